"""Least squares on a design whose modes come from all the training years."""

import numpy as np

from seasonal.models.diagnostics import explain_regression
from seasonal.models.features.designs import Designs, DesignSettings, designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Fit
from seasonal.models.predictors import Design
from seasonal.models.selection.linear import Candidate, select_by_weights


def least_squares(settings: dict[str, int], design: Design, fold: Fold) -> Candidate:
    """The regression on a design, in every split."""
    splits = fold.splits
    mean = splits.mean @ design.train
    centred = (design.train - mean[:, None, :]) * splits.train[:, :, None]
    weights = ((design.rows[splits.target] - mean)[:, None, :] @ np.linalg.pinv(centred, rcond=1e-9))[:, 0]
    return Candidate(settings, weights, len(design.names), (weights**2).sum(1))


def candidates_of(tried: Designs, fold: Fold) -> list[Candidate]:
    return [least_squares(option, design, fold) for option, design in zip(tried.options, tried.designs, strict=True)]


def forecast_least_squares(settings: DesignSettings, fold: Fold) -> Fit:
    """Least squares on the best of the designs."""
    tried = designs_to_try(settings, fold)
    choice, distribution = select_by_weights(candidates_of(tried, fold), fold)
    explained = choice.explained | tried.explain(choice.index, fold)
    explained |= explain_regression(tried.designs[choice.index], fold)
    return Fit(distribution, choice.chosen, explained, tried.notes)
