"""Which variables reach every fold as they are, so that the folds can share their EOFs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.fold import Fold
from seasonal.models.predictors import PredictorBlock, joint_gram
from seasonal.models.shared_eofs import SharedEofs
from seasonal.models.splits import Splits
from seasonal.validation.fold_data import PreparedFold
from seasonal.validation.folds import FoldRows, inner_folds
from seasonal.validation.training_data import TrainingData


@dataclass(frozen=True)
class Sharing:
    """What is shared is what the fold holds just as the record has it."""

    data: TrainingData
    found: SharedEofs

    def offer(self, prepared: PreparedFold, rows: FoldRows) -> Fold:
        """The fold, able to ask for its own splits' EOFs. It can reach no value by that."""
        predictors = replace(prepared.fold.predictors, shared=partial(self._of_predictors, rows))
        return replace(prepared.fold, predictors=predictors, shared_modes=partial(self._of_predictand, prepared, rows))

    def _of_predictors(
        self, rows: FoldRows, blocks: Sequence[PredictorBlock], scale: str, splits: Splits
    ) -> eofs.Modes | None:
        names, seen = tuple(block.name for block in blocks), np.concatenate([rows.train, rows.new])
        whole = [self._whole_blocks[name] for name in names if name in self._whole_blocks]
        if len(whole) < len(blocks):
            return None
        if not all(np.array_equal(own.values, one.values[seen]) for own, one in zip(blocks, whole, strict=True)):
            return None
        make = partial(joint_gram, whole, self.data.validation.balance_fields, scale)
        return self.found.modes((names, scale), make, rows.train, rows.new, splits)

    def _of_predictand(self, prepared: PreparedFold, rows: FoldRows, scale: str, splits: Splits) -> eofs.Modes | None:
        """Points with gaps are filled in each fold, so only the others' part of the Gram matrices is shared."""
        fold, whole, points = prepared.fold, self._whole_points, prepared.points
        filled = ~whole[points]

        def make(sets: Splits, origin: int) -> Array:
            return eofs.gram_matrices(np.where(whole, self.data.y, 0), self.data.area, sets, scale, origin)

        if 2 * filled.sum() > len(filled) or not ((fold.y == self.data.y[rows.train][:, points]) | filled).all():
            return None
        if not filled.any():  # the new years' values are withheld, so they get no score
            return self.found.modes(scale, make, rows.train, rows.new[:0], splits)
        if (grams := self.found.grams(scale, make, rows.train, splits)) is None:
            return None
        return eofs.decompose(grams + eofs.gram_matrices(fold.y[:, filled], fold.area[filled], splits, scale), splits)

    @cached_property
    def _whole_blocks(self) -> dict[str, PredictorBlock]:
        return {block.name: block for block in self.data.blocks if np.isfinite(block.values).all()}

    @cached_property
    def _whole_points(self) -> Array:
        return np.asarray(np.isfinite(self.data.y).all(0))


def sharing(data: TrainingData, folds: Sequence[FoldRows]) -> Sharing | None:
    """None for retroactive folds, of which no two learn from the same years."""
    if data.validation.scheme != "leave-k-out":
        return None
    sets = []
    for rows in folds:
        own = inner_folds(data.years[rows.train], data.validation).with_new_years(1).train
        sets.append(np.zeros((len(own), len(data.y)), bool))
        sets[-1][:, rows.train] = own
    return Sharing(data, SharedEofs(np.concatenate(sets), len(data.years)))
