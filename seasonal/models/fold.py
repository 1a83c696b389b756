"""All that a method may see: a fold's training years, and the predictors of the years to forecast."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from seasonal.arrays import Array, runs
from seasonal.models import eofs
from seasonal.models.distributions import Distribution
from seasonal.models.predictors import Predictors
from seasonal.models.splits import Splits
from seasonal.monthly_values import Months
from seasonal.progress import SILENT, Progress

_VALUES_AT_ONCE = 200_000


@dataclass(frozen=True)
class Rules:
    """The `[validation]` settings that bear on a fit, as the project file's schema describes them."""

    goodness: Literal["mse", "pearson", "spearman", "kendall"] = "mse"
    area_weighted: bool = True
    clip_in_search: bool = False
    inflate_variance: bool = False
    damp_patterns: bool = False
    calibrate: bool = False


@dataclass(frozen=True)
class Member:
    """Another model's forecast, in the predictand's own units. A classifier has no distribution."""

    name: str
    probability: Array
    distribution: Distribution | None


@dataclass(frozen=True)
class Pool:
    """The models that a combination pools.

    `forecasts` are for the fold's new years. `inner_hindcasts(train, test)` takes two sets of the fold's training rows,
    and has every member forecast the second from the first.
    """

    forecasts: Sequence[Member]
    inner_hindcasts: Callable[[Array, Array], Sequence[Member]]


@dataclass(frozen=True)
class Fold:
    """`years` are the training years, ascending with gaps; `new_years` may lie before, among or after them.

    `y` is `(year, point)`, with its gaps filled, transformed and detrended; no point is constant, though one may become
    so in an inner fold. `known` marks the values that were observed, and is None if all were. `zero_bound` says that
    `y` cannot be negative. `area` is each point's relative area.

    `category` is the `(year, point)` category 0, 1 or 2 of the untransformed values, and `reference` the climatological
    `(category, point)` probabilities, which are zero for a category that ties make impossible.

    `inner` is the cross-validation inside the training years, for selection and error variance.
    `history` is `(training and new year, month, point)`: the predictand's last months before the forecast is issued,
    latest first, with gaps filled; None unless the method needs it and the file has such months.
    `months` are the monthly anomalies of the predictors that have them, by group, if the method needs them.
    `neighbourhoods` are `(neighbourhood, point)` weights of points that lie near each other; None if they all do.
    `first_series` is set where a test has kept only so many of the predictors that are series, and no field.
    `explain` is set for the final fit, whose diagnostics are saved. Long loops call `progress.check()`.
    `shared_modes(scale, splits)` gives the modes of `y`, if other folds need them too; otherwise None.
    """

    years: Array
    new_years: Array
    y: Array
    known: Array | None
    zero_bound: bool
    area: Array
    category: Array
    reference: Array
    predictors: Predictors
    inner: Splits
    rules: Rules = Rules()
    history: Array | None = None
    months: Mapping[str, Months] = field(default_factory=dict)
    neighbourhoods: Array | None = None
    pool: Pool | None = None
    first_series: int | None = None
    explain: bool = False
    seed: int = 0
    progress: Progress = SILENT
    shared_modes: Callable[[str, Splits], eofs.Modes | None] | None = None

    @property
    def splits(self) -> Splits:
        """The inner folds, followed by one split for each new year, which trains on all the years."""
        return self.predictors.splits

    @property
    def point_weights(self) -> Array:
        """Each point's weight in a selection; they add to one."""
        weights = self.area if self.rules.area_weighted else self.area * 0 + 1
        return weights / weights.sum()

    def modes(self, scale: str) -> eofs.Modes:
        """The EOFs of `y` in every split."""
        known = self.shared_modes(scale, self.splits) if self.shared_modes else None
        return known or eofs.decompose(eofs.gram_matrices(self.y, self.area, self.splits, scale), self.splits)

    def at_points(self, points: Array | slice) -> Self:
        return replace(
            self,
            y=self.y[:, points],
            known=None if self.known is None else self.known[:, points],
            area=self.area[points],
            category=self.category[:, points],
            reference=self.reference[:, points],
            history=None if self.history is None else self.history[:, :, points],
            neighbourhoods=None if self.neighbourhoods is None else self.neighbourhoods[:, points],
            shared_modes=None,
        )

    def in_parts(self, work: Callable[[slice], Array], values_per_point: int) -> Array:
        """`work` on runs of points that fit the processor's cache, joined along the last axis."""
        size = _VALUES_AT_ONCE // max(values_per_point, 1)
        return np.concatenate([work(part) for part in runs(self.y.shape[1], size, self.progress)], axis=-1)
