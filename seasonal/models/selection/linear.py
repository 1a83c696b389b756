"""Selection and forecast for the methods whose prediction is a set of weights on the training years."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models.diagnostics import explain_search
from seasonal.models.distributions import StudentT
from seasonal.models.error_variance import student_t
from seasonal.models.fold import Fold
from seasonal.models.selection.goodness import Selection, best, score_weights


@dataclass(frozen=True)
class Candidate:
    """`weights` is `(split, year)` over `fold.splits`, and gives the anomaly from each split's mean.

    `terms` is the number of slopes, and `leverage`, `(split,)`, that of the predicted year without the mean's 1/n.
    """

    settings: Mapping[str, Any]
    weights: Array
    terms: float
    leverage: Array


def select_by_weights(
    candidates: Sequence[Candidate], fold: Fold, damping: Array | None = None
) -> tuple[Selection, StudentT]:
    """The best candidate in the inner folds, and its forecast of the new years."""
    inner = len(fold.inner)
    goodness = np.zeros(1)
    if len(candidates) > 1 or fold.explain:
        goodness = score_weights(np.array([candidate.weights[:inner] for candidate in candidates]), fold, damping)
    winner = candidates[index := best(goodness)]
    if damping is None:
        predicted = (fold.splits.mean + winner.weights) @ fold.y
    else:
        predicted = fold.splits.mean @ fold.y + damping * (winner.weights @ fold.y)
    leverage = 1 / len(fold.y) + winner.leverage[inner:]
    distribution = student_t(predicted[inner:].copy(), predicted[:inner], fold, winner.terms, leverage)
    explained = explain_search([candidate.settings for candidate in candidates], goodness, fold)
    return Selection(index, dict(winner.settings), explained), distribution
