"""A costly learner, run on the predictand's few leading modes in place of its many points."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.error_variance import student_t
from seasonal.models.features.designs import DesignSettings, designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Range
from seasonal.models.predictors import Design
from seasonal.models.selection.inner_cv import DampedSettings, InnerBlock, inner_blocks, select_by_refit
from seasonal.models.splits import Splits
from seasonal.settings import setting


class ModeSettings(DesignSettings):
    x_modes: Range = setting(4, "The number of EOFs taken from each field, or a range to search.")
    y_modes: int = setting(4, "The number of the predictand's EOFs that are learnt.", ge=1, le=100)


class LearnerSettings(ModeSettings, DampedSettings):
    pass


@dataclass(frozen=True)
class LearningTask:
    """Each block learns its own `scores`, `(block, year, mode)`, in the years of `train`, `(block, year)`.

    The scores have a mean of zero and a total variance of one there, and are zero in the other years.
    """

    design: Design
    train: Array
    scores: Array


@dataclass(frozen=True)
class Learnt:
    """One candidate: its `(block, training and new year, mode)` predictions.

    `found` is what its last block learnt, in plain values for the record.
    """

    settings: Mapping[str, Any]
    predicted: Array
    found: Mapping[str, Any] | None = None


def leading_scores(every: Sequence[InnerBlock], count: int, fold: Fold) -> tuple[Array, Array]:
    """The `train` and `scores` of a task. Each block has EOFs of its own, so that its targets play no part in them."""
    train = np.array([one.train for one in every])
    splits = Splits(train, np.zeros(len(every), int))
    modes = eofs.decompose(eofs.gram_matrices(fold.y, fold.area, splits, "correlation"), splits)
    count = max(1, min(count, int((modes.singular > 0).sum(1).max())))
    scores = modes.series[:, :, :count] * modes.singular[:, None, :count]
    # A mode's sign is arbitrary, but a network that starts from fixed weights is not blind to it.
    scores *= np.where((scores**3).sum(1, keepdims=True) < 0, -1, 1)
    variance = (scores**2).sum((1, 2)) / train.sum(1)
    return train, scores / np.sqrt(np.where(variance > 0, variance, np.inf))[:, None, None]


def forecast_on_modes(settings: LearnerSettings, fold: Fold, learn: Callable[[LearningTask], Sequence[Learnt]]) -> Fit:
    """The best of what `learn` makes of each design, carried back to the points by their regression on the modes."""
    every, search = inner_blocks(fold), designs_to_try(settings, fold, room=len(fold.y) ** 2)
    train, scores = leading_scores(every, settings.y_modes, fold)
    candidates = [
        (number, learnt)
        for number, design in enumerate(search.designs)
        for learnt in learn(LearningTask(design, train, scores))
    ]
    predicted = np.array([learnt.predicted for _, learnt in candidates])
    weights = [
        one.train / one.train.sum() + predicted[:, number, one.targets] @ np.linalg.pinv(scores[number], rcond=1e-7)
        for number, one in enumerate(every)
    ]
    labels = [{**search.options[number], **learnt.settings} for number, learnt in candidates]
    whole = np.concatenate(weights, axis=1)
    choice, centre, hindcasts = select_by_refit(
        labels, lambda points: whole @ fold.y[:, points], fold, damp=settings.damp
    )
    number, winner = candidates[choice.index]
    terms = min(len(search.designs[number].names), len(fold.y) / 3)
    return Fit(
        student_t(centre, hindcasts, fold, terms),
        {**choice.chosen, **(winner.found or {})},
        choice.explained | search.explain(number, fold),
        search.notes,
    )
