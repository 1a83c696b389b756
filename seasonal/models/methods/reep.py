"""Regression estimation of event probabilities: least squares on whether each category happened."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.families.classifiers import (
    floor_probabilities,
    frequencies,
    linear_probabilities,
    observed,
    occurrences,
)
from seasonal.models.features.designs import designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method
from seasonal.models.selection.shrinkage import (
    ShrunkDesignSettings,
    ridge_share,
    ridge_weights,
    select_by_probabilities,
)


def forecast(settings: ShrunkDesignSettings, fold: Fold) -> Fit:
    tried = designs_to_try(settings, fold)

    def hindcasts(index: int, part: Fold) -> Array:
        return linear_probabilities(ridge_weights(tried.designs[index], settings.shrinkages, fold), part)

    choice = select_by_probabilities(tried.options, settings.shrinkages, hindcasts, fold)
    design = tried.designs[choice.index]
    penalty = ridge_share(choice.shrinkage) * (len(fold.y) - 1) + 1e-8
    to_slopes = np.linalg.solve(design.train.T @ design.train + penalty * np.eye(len(design.names)), design.train.T)
    probability = floor_probabilities(linear_probabilities(design.new @ to_slopes, fold), choice.shrinkage, fold)
    explained = choice.explained | tried.explain(choice.index, fold)
    if fold.explain:
        departures = occurrences(fold) - frequencies(fold)[:, None, :] * observed(fold)
        for name, category, side in (("coefficient", 2, "above"), ("lower_coefficient", 0, "below")):
            title = f"Change in the probability of {side} normal per standard deviation of the predictor"
            slopes = to_slopes @ departures[category]
            explained[name] = Diagnostic(slopes, ("term", "point"), title, {"term": design.names})
    return Fit(probability, choice.chosen, explained, tried.notes)


METHOD = Method(
    "Regression estimation of event probabilities: a straight line through whether each category happened.",
    "Probabilities",
    ShrunkDesignSettings,
    forecast,
    classifier=True,
    cost=0.05,
)
