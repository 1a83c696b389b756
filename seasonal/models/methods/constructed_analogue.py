"""The constructed analogue: the mixture of all past years that rebuilds this year's predictors."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.diagnostics import explain_modes
from seasonal.models.error_variance import student_t
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, Range, Scale, choices, shortfall
from seasonal.models.selection.shrinkage import ShrunkSettings, ridge_share, select_by_values
from seasonal.settings import setting


class ConstructedSettings(ShrunkSettings):
    x_modes: Range = setting(10, "The number of predictor EOFs to rebuild, or a range to search.")
    scale: Scale = setting("correlation", "How the predictors' points are scaled.", advanced=True)


def forecast(settings: ConstructedSettings, fold: Fold) -> Fit:
    modes, inner = fold.predictors.modes(settings.scale), len(fold.inner)
    counts = choices(settings.x_modes, min(modes.rank, fold.inner.fewest - 2))
    variance = modes.singular**2

    def kept(count: int, shrinkage: float) -> Array:
        """The `(split, mode)` share that is rebuilt: 1 - shrinkage of the first mode, and less of the weaker ones."""
        share = variance / np.maximum(variance + ridge_share(shrinkage) * variance[:, :1], 1e-300)
        return share * (np.arange(share.shape[1]) < count)

    def weights(count: int, shrinkage: float) -> Array:
        return (modes.series @ (kept(count, shrinkage) * modes.target)[:, :, None])[:, :, 0]

    def hindcasts(index: int, points: Array) -> Array:
        tried = [weights(counts[index], shrinkage)[:inner] for shrinkage in settings.shrinkages]
        return (fold.inner.mean + tried) @ fold.y[:, points]

    choice = select_by_values([{"x_modes": count} for count in counts], settings.shrinkages, hindcasts, fold)
    count = counts[choice.index]
    mixture, terms = weights(count, choice.shrinkage), float(kept(count, choice.shrinkage)[-1].sum())
    predicted = (fold.splits.mean + mixture) @ fold.y
    leverage = 1 / len(fold.y) + (mixture[inner:] ** 2).sum(1)
    distribution = student_t(predicted[inner:].copy(), predicted[:inner], fold, terms, leverage)
    explained = choice.explained | explain_modes("x", modes, min(count, 3), fold)
    if fold.explain:
        title = "Weight of each year's anomaly in the constructed analogue"
        explained["analogue_weight"] = Diagnostic(mixture[inner:], ("forecast_year", "year"), title)
    notes = shortfall("x_modes", settings.x_modes, counts) if fold.predictors.fields() else ()
    return Fit(distribution, choice.chosen, explained, notes)


METHOD = Method(
    "Constructed analogue: the weighted sum of past years that matches this year's predictors.",
    "Analogues",
    ConstructedSettings,
    forecast,
    cost=0.05,
)
