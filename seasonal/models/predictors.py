"""A fold's predictors, and the forms in which methods take them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.splits import Splits

# The name of the last block, where a fold adds the year to the project's predictors.
YEAR = "the year"


@dataclass(frozen=True)
class StandardIndices:
    """Known modes of the sea, such as El Niño. `prior`, `(index,)`, is how often each matters; the first most.

    In a block, `values` are the `(point, index)` weights that make them; from `Predictors`, the `(row, index)` series.
    """

    names: tuple[str, ...]
    values: Array
    prior: Array


@dataclass(frozen=True)
class PredictorBlock:
    """One predictor at one lag. In a fold, `values` is `(training and new year, point)`, filled and detrended.

    The lags of one predictor share a `group`, and come latest first. A field (`is_field`) has too many points to be
    taken one by one. `labels` names each series; a grid has none. `links` maps "nearest" and "bilinear" to the
    `(predictand point, k)` indices and weights that carry it to the predictand's points, if the method needs them.
    A field of sea temperatures has the standard `indices` that it covers. `is_model` marks a dynamical model's output.
    """

    name: str
    group: str
    values: Array
    area: Array
    is_field: bool
    labels: tuple[str, ...] = ()
    links: Mapping[str, tuple[Array, Array]] = field(default_factory=dict)
    indices: StandardIndices | None = None
    is_model: bool = False


@dataclass(frozen=True)
class Design:
    """A few predictors, standardised on the training years: `train` is `(year, term)`, `new` is `(new year, term)`.

    `has_modes` says that some of the terms are a field's principal components.
    """

    train: Array
    new: Array
    names: tuple[str, ...]
    has_modes: bool = False

    @property
    def rows(self) -> Array:
        """`(training and new year, term)`, as `fold.splits.target` counts them."""
        return np.concatenate([self.train, self.new])


def standard_design(values: Array, names: Sequence[str], years: int) -> Design:
    """The design of `(training and new year, term)` values."""
    values = eofs.standardise(values, years)
    return Design(values[:years], values[years:], tuple(names))


def joined(parts: Sequence[Design]) -> Design:
    train, new = (np.concatenate(sides, axis=1) for sides in zip(*((p.train, p.new) for p in parts), strict=True))
    names = tuple(name for part in parts for name in part.names)
    return Design(train, new, names, any(part.has_modes for part in parts))


def joint_gram(
    blocks: Sequence[PredictorBlock], balance: bool, scale: str, splits: Splits, origin: int | None = None
) -> Array:
    """The sum of the blocks' `eofs.gram_matrices`. With `balance`, each has the same total variance."""
    total = np.zeros(1)
    for block in blocks:
        gram = eofs.gram_matrices(block.values, block.area, splits, scale, origin)
        if balance:
            variance = eofs.total_variance(gram, splits) / (splits.train.sum(1) - 1)
            gram /= np.where(variance > 0, variance, np.inf)[:, None, None]
        total = total + gram
    return total


@dataclass(frozen=True)
class Predictors:
    """`splits` are the fold's inner folds and then its new years.

    `memo` keeps the decompositions. It may outlive the fold, so that a permutation test can reuse them.
    `shared(blocks, scale, splits)` gives the blocks' modes, if other folds need them too; otherwise None.
    """

    blocks: tuple[PredictorBlock, ...]
    splits: Splits
    balance: bool = True
    memo: dict[Any, Any] = field(default_factory=dict)
    shared: Callable[[Sequence[PredictorBlock], str, Splits], eofs.Modes | None] | None = None

    @property
    def years(self) -> int:
        return int(self.splits.train.shape[1])

    @property
    def values(self) -> Array:
        """All the predictors' points side by side: the "x_point" of a diagnostic."""
        return np.concatenate([block.values for block in self.blocks], axis=1)

    @property
    def groups(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(block.group for block in self.blocks))

    def only(self, blocks: Sequence[PredictorBlock]) -> "Predictors":
        return replace(self, blocks=tuple(blocks))

    def without_inner_folds(self) -> "Predictors":
        """With the new years' splits alone, which is much cheaper where the inner folds' own EOFs are not needed."""
        new = self.splits.target >= self.years
        return replace(self, splits=Splits(self.splits.train[new], self.splits.target[new]))

    def fields(self) -> list["Predictors"]:
        """Each field with its lags, on its own."""
        groups = dict.fromkeys(block.group for block in self.blocks if block.is_field)
        return [self.only([block for block in self.blocks if block.group == group]) for group in groups]

    def views(self) -> list["Predictors"]:
        """The predictors all together, and then each group alone, so that a good one is not drowned by the rest."""
        alone = [self.only([block for block in self.blocks if block.group == group]) for group in self.groups]
        return [self, *alone] if len(alone) > 1 else alone

    def indices(self) -> StandardIndices | None:
        """The standard indices, averaged over the fields that have them. Of several lags, the latest counts."""
        latest = {block.group: block for block in reversed(self.blocks)}
        found: dict[str, list[tuple[Array, float]]] = {}
        for block in reversed(latest.values()):
            if (own := block.indices) is not None:
                series = eofs.standardise(block.values @ own.values, self.years)
                for name, column, prior in zip(own.names, series.T, own.prior, strict=True):
                    found.setdefault(name, []).append((column, prior))
        if not found:
            return None
        found = dict(sorted(found.items(), key=lambda entry: -entry[1][0][1]))
        values = np.column_stack([np.mean([column for column, _ in each], axis=0) for each in found.values()])
        priors = np.array([max(prior for _, prior in each) for each in found.values()])
        return StandardIndices(tuple(found), values, priors)

    def series(self) -> Design:
        """The predictors that are not fields."""
        blocks = [block for block in self.blocks if not block.is_field]
        values = np.concatenate([self.blocks[0].values[:, :0], *(block.values for block in blocks)], axis=1)
        values = eofs.standardise(values, self.years)
        return Design(values[: self.years], values[self.years :], tuple(n for block in blocks for n in block.labels))

    def gram(self, scale: str = "correlation") -> Array:
        """`(split, row, row)` inner products over all the predictors; each has the same weight, if `balance` is set."""
        return joint_gram(self.blocks, self.balance, scale, self.splits)

    def whole_gram(self, scale: str = "correlation") -> Array:
        """The `(row, row)` `gram` of the one split that learns from all the training years."""
        return replace(self, splits=Splits(np.ones((1, self.years), bool), np.zeros(1, int))).gram(scale)[0]

    def modes(self, scale: str = "correlation") -> eofs.Modes:
        """The joint (extended) EOFs of all the predictors, in every split."""
        key = (tuple(block.name for block in self.blocks), scale, self.splits.train.tobytes())
        if key not in self.memo:
            known = (
                self.shared(self.blocks, scale, self.splits) if self.shared and not self.splits.train.all() else None
            )
            self.memo[key] = known or eofs.decompose(self.gram(scale), self.splits)
        modes: eofs.Modes = self.memo[key]
        return modes

    def components(self, count: int, scale: str = "correlation") -> Design:
        """At most `count` joint principal components of all the training years, with stable signs."""
        modes = self.without_inner_folds().modes(scale)
        count = max(1, min(count, modes.rank))
        series = modes.series[-1, :, :count]
        factor = eofs.stable_signs(eofs.correlation_maps(series, self.values)) * np.sqrt(self.years - 1)
        label = "+".join(dict.fromkeys(block.group for block in self.blocks))
        names = tuple(f"{label} PC{number + 1}" for number in range(count))
        return Design(series * factor, modes.target[:, :count] * factor, names, has_modes=True)

    def design(self, modes: int, scale: str = "correlation") -> Design:
        """Every series, then at most `modes` principal components of each field, all from the whole training period."""
        return joined([self.series(), *(part.components(modes, scale) for part in self.fields())])

    def most_modes(self, terms: int) -> int:
        """The most components of each field that keep a design within `terms` columns; 1 if there is no field."""
        fields = self.fields()
        if not fields:
            return 1
        points = max(sum(block.values.shape[1] for block in part.blocks) for part in fields)
        return max(1, min(points, (terms - len(self.series().names)) // len(fields)))
