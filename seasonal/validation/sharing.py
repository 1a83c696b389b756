"""Which variables reach every fold as they are, so that the folds can share their EOFs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.fold import Fold
from seasonal.models.predictors import PredictorBlock, joint_gram
from seasonal.models.shared_eofs import SharedEofs
from seasonal.models.splits import Splits
from seasonal.validation.folds import FoldRows, inner_folds
from seasonal.validation.training_data import TrainingData


@dataclass(frozen=True)
class Sharing:
    """`blocks` are the untreated predictors by name, and `has_predictand` says that the predictand is untreated."""

    data: TrainingData
    found: SharedEofs
    blocks: dict[str, PredictorBlock]
    has_predictand: bool

    def offer(self, fold: Fold, rows: FoldRows) -> Fold:
        """The fold, able to ask for its own splits' EOFs. It can reach no value by that."""
        predictors = replace(fold.predictors, shared=partial(self._of_predictors, rows))
        own = partial(self._of_predictand, rows) if self.has_predictand else None
        return replace(fold, predictors=predictors, shared_modes=own)

    def _of_predictors(self, rows: FoldRows, names: Sequence[str], scale: str, splits: Splits) -> eofs.Modes | None:
        if not self.blocks.keys() >= set(names):
            return None
        make = partial(joint_gram, [self.blocks[name] for name in names], self.data.validation.balance_fields, scale)
        return self.found.modes((tuple(names), scale), make, rows.train, rows.new, splits)

    def _of_predictand(self, rows: FoldRows, scale: str, splits: Splits) -> eofs.Modes | None:
        def make(sets: Splits, origin: int) -> Array:
            return eofs.gram_matrices(self.data.y, self.data.area, sets, scale, origin)

        # The new years' values are withheld, so they get no score.
        return self.found.modes(scale, make, rows.train, rows.new[:0], splits)


def sharing(data: TrainingData, folds: Sequence[FoldRows]) -> Sharing | None:
    """None for retroactive folds, of which no two learn from the same years."""
    if data.validation.scheme != "leave-k-out":
        return None
    sets = []
    for rows in folds:
        own = inner_folds(data.years[rows.train], data.validation).with_new_years(1).train
        sets.append(np.zeros((len(own), len(data.y)), bool))
        sets[-1][:, rows.train] = own
    blocks = {
        block.name: block
        for block, treatment in zip(data.blocks, data.treatments, strict=True)
        if not (treatment.detrend or treatment.screen) and np.isfinite(block.values).all()
    }
    treated = data.treatment.detrend or data.treatment.transform != "none" or data.predictand_for_fold is not None
    has_predictand = not treated and bool(np.isfinite(data.y).all())
    return Sharing(data, SharedEofs(np.concatenate(sets), len(data.years)), blocks, has_predictand)
