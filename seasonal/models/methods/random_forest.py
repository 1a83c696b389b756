"""A random forest, with the probabilities of a quantile regression forest (Wilks 7.8.1)."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.diagnostics import explain_search
from seasonal.models.distributions import QuantileCurve
from seasonal.models.error_variance import no_signal_from
from seasonal.models.families.machine_learning import ModeSettings, leading_scores
from seasonal.models.features.designs import designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method
from seasonal.models.predictors import Design
from seasonal.models.selection.goodness import best, score_probabilities
from seasonal.models.selection.inner_cv import inner_blocks
from seasonal.models.solvers.trees import grow, tree_inputs
from seasonal.settings import setting
from seasonal.statistics import interpolate

_BLENDS = (1.0, 0.7, 0.4, 0.1)
_LEVELS = np.array([0.02, *np.arange(1, 12) / 12, 0.98])


class ForestSettings(ModeSettings):
    trees: int = setting(200, "The number of trees.", ge=20, le=5000)
    min_years: int = setting(4, "The fewest years in a leaf.", advanced=True, ge=1)
    climatology: float | None = setting(
        None, "The share of climatology in the forecast. Default: searched from 0.1 to 1.", advanced=True, ge=0.01, le=1
    )


def _year_weights(settings: ForestSettings, design: Design, scores: Array, fold: Fold) -> tuple[Array, Array]:
    """The `(split, year)` share of each training year in the target's leaves, and each term's importance.

    An inner fold hears only the trees whose sample lacks its target, and only the years that it may see.
    """
    x, years, splits = tree_inputs(design), len(fold.y), fold.splits
    rng, tried = np.random.RandomState(fold.seed), int(np.ceil(np.sqrt(x.shape[1])))
    weights, importance = np.zeros(splits.train.shape), np.zeros(x.shape[1])
    for _ in range(settings.trees):
        fold.progress.check()
        counts = np.bincount(rng.randint(years, size=years), minlength=len(x))
        tree = grow(x, scores, counts[:years], rng, min_samples_leaf=settings.min_years, max_features=tried).tree_
        leaf = tree.apply(x)
        shares = (leaf[splits.target, None] == leaf[:years]) * counts[:years] * splits.train
        weights += shares * ((counts[splits.target] == 0) / np.maximum(shares.sum(1), 1))[:, None]
        importance += tree.compute_feature_importances(normalize=False)
    total = weights.sum(1, keepdims=True)
    return np.where(total > 0, weights / np.maximum(total, 1e-12), splits.mean), importance / max(
        importance.sum(), 1e-12
    )


def _quantiles(weights: Array, y: Array) -> Array:
    """`(level, new year, point)`, of `(year, point)` values with `(new year, year)` weights; Hazen's if equal."""
    order = np.argsort(y, axis=0, kind="stable")
    shares, values = weights.T[order].transpose(0, 2, 1), np.take_along_axis(y, order, 0)[:, None]
    middles = shares.cumsum(0) - shares / 2
    quantiles = [interpolate(np.clip(level, middles[0], middles[-1]), middles, values) for level in _LEVELS]
    return np.maximum.accumulate(quantiles)


def _curve(weights: Array, fold: Fold) -> QuantileCurve:
    quantiles = fold.in_parts(lambda part: _quantiles(weights, fold.y[:, part]), weights.size)
    return QuantileCurve(weights @ fold.y, _LEVELS, quantiles)


def forecast(settings: ForestSettings, fold: Fold) -> Fit:
    search, inner, even = designs_to_try(settings, fold, room=len(fold.y) ** 2), len(fold.inner), fold.splits.mean
    scores = leading_scores(inner_blocks(fold)[-1:], settings.y_modes, fold)[1][0]
    forests = [_year_weights(settings, design, scores, fold) for design in search.designs]
    blends = _BLENDS if settings.climatology is None else (settings.climatology,)
    candidates = [(number, blend) for number in range(len(forests)) for blend in blends]
    happened = (fold.category[:, None, :] == np.arange(3)[:, None]) * 1.0
    # Departures from the inner fold's own frequencies, which lean away from the category that was withheld.
    shifts = [np.tensordot((weights - even)[:inner], happened, 1) for weights, _ in forests]
    goodness = np.array(
        [score_probabilities(fold.reference + (1 - b) * shifts[n][None], fold)[0] for n, b in candidates]
    )
    labels = [{**search.options[number], "climatology": blend} for number, blend in candidates]
    (number, blend), chosen = candidates[best(goodness)], labels[best(goodness)]
    weights, importance = forests[number]
    explained = explain_search(labels, goodness, fold, "Ranked probability skill") | search.explain(number, fold)
    if fold.explain:
        terms = {"term": search.designs[number].names}
        explained["importance"] = Diagnostic(
            importance, ("term",), "Share of the variance that the trees explain", terms
        )
    weights = blend * even + (1 - blend) * weights
    null = no_signal_from(_curve(even[-1:], fold), weights[:inner] @ fold.y, fold)
    return Fit(_curve(weights[inner:], fold), chosen, explained, search.notes, no_signal=null)


METHOD = Method(
    "A random forest: many trees vote for the past years that are most alike, which give the probabilities.",
    "Machine learning",
    ForestSettings,
    forecast,
    cost=0.05,
)
