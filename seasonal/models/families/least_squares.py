"""Least squares on a design whose modes come from all the training years."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.diagnostics import explain_regression
from seasonal.models.features.designs import Designs, DesignSettings, designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Fit
from seasonal.models.predictors import Design
from seasonal.models.selection.linear import Candidate, select_by_weights


def least_squares(settings: dict[str, int], design: Design, fold: Fold) -> Candidate:
    """The regression on a design, in every split."""
    return least_squares_in_splits(settings, design.rows[None], fold)


def least_squares_in_splits(settings: dict[str, int], rows: Array, fold: Fold) -> Candidate:
    """The regression on each split's own `(split, training and new year, term)` predictors."""
    splits, years = fold.splits, len(fold.y)
    anomalies = rows - splits.mean[:, None, :] @ rows[:, :years]
    targets = anomalies[np.arange(len(splits)), splits.target, None]
    weights = (targets @ np.linalg.pinv(anomalies[:, :years] * splits.train[:, :, None], rcond=1e-9))[:, 0]
    return Candidate(settings, weights, rows.shape[2], (weights**2).sum(1))


def candidates_of(tried: Designs, fold: Fold) -> list[Candidate]:
    return [least_squares(option, design, fold) for option, design in zip(tried.options, tried.designs, strict=True)]


def forecast_least_squares(settings: DesignSettings, fold: Fold) -> Fit:
    """Least squares on the best of the designs."""
    tried = designs_to_try(settings, fold)
    choice, distribution = select_by_weights(candidates_of(tried, fold), fold)
    explained = choice.explained | tried.explain(choice.index, fold)
    explained |= explain_regression(tried.designs[choice.index], fold)
    return Fit(distribution, choice.chosen, explained, tried.notes)
