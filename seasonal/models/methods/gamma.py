"""Gamma regression of the positive amounts, with a logistic regression for the chance of none."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.amount_distributions import GammaWithZeros
from seasonal.models.error_variance import no_signal_from
from seasonal.models.families.classifiers import observed
from seasonal.models.families.log_linear import choose_design, explain_log_linear, fit_log_linear, fit_mean
from seasonal.models.features.designs import designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.models.predictors import Design
from seasonal.models.selection.shrinkage import ShrunkDesignSettings, ridge_share
from seasonal.models.solvers.glm import Gamma, Ordinal, fit_glm

_FEWEST_WET = 4


def _chance_of_zero(design: Design, shrinkage: float, fold: Fold) -> Array | float:
    """`(new year, point)`, and zero at a point that has never been dry."""
    weight, zero = observed(fold), fold.y <= 0
    count = weight.sum(0)
    share = (weight * zero).sum(0) / count
    if not (some := share > 0).any():
        return 0.0
    # A few dry years are easily separated from the rest, so their slopes always have a prior deviation of one at most.
    ridge = 1 + (ridge_share(shrinkage) * count * share * (1 - share))[some]
    fit = fit_glm(Ordinal(), design.train, zero[:, some], weight[:, some], ridge=ridge, progress=fold.progress)
    chance = np.zeros((len(design.new), len(share)))
    chance[:, some] = Ordinal().probabilities(fit.predictor(design.new))[1]
    return np.minimum(chance, 1 - 1 / (count + 1) ** 2)


def _shape(left_out: Array, wet: Array, y: Array) -> Array:
    """Thom's estimate, `(point,)`, from the deviance of the left-out years. Too few wet years give an exponential."""
    deviance = Gamma().terms(np.log(left_out)[None], np.where(wet > 0, y, left_out))[0]
    gap = np.maximum(2 * deviance.sum(0) / np.maximum(wet.sum(0), 1), 1e-8)
    return np.where(wet.sum(0) >= _FEWEST_WET, (1 + np.sqrt(1 + gap / 3)) / gap, 1)


def forecast(settings: ShrunkDesignSettings, fold: Fold) -> Fit:
    tried, wet = designs_to_try(settings, fold), observed(fold) * (fold.y > 0)
    choice = choose_design(settings, tried, fold)
    design = tried.designs[choice.index]
    fit = fit_log_linear(Gamma(), design, wet, choice.shrinkage, fold)
    dry = _chance_of_zero(design, choice.shrinkage, fold)
    distribution = GammaWithZeros(fit.mean, _shape(fit.left_out, wet, fold.y), dry)
    flat, never = fit_mean(wet, fold), 1 - wet.sum(0) / observed(fold).sum(0)
    null = GammaWithZeros(flat.mean, _shape(flat.left_out, wet, fold.y), np.minimum(never, 1 - 1e-9))
    no_signal = no_signal_from(null, ((1 - never) * fit.left_out)[fold.inner.target], fold)
    explained = explain_log_linear(fit, tried, choice, fold)
    return Fit(distribution, choice.chosen, explained, tried.notes, no_signal=no_signal)


METHOD = Method(
    "Gamma regression for skewed amounts, such as rainfall, with a separate chance of none.",
    "Probabilities",
    ShrunkDesignSettings,
    forecast,
    raw=True,
    non_negative=True,
    cost=0.1,
    regression="gamma",
)
