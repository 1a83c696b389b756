"""What the Poisson and gamma regressions share: a log link, and its search."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models.diagnostics import explain_regression
from seasonal.models.features.designs import Designs
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic
from seasonal.models.predictors import Design
from seasonal.models.selection.goodness import Selection
from seasonal.models.selection.shrinkage import ShrunkDesignSettings, ridge_share, ridge_weights, select_by_values
from seasonal.models.solvers.glm import Family, fit_glm

# The exponential runs away outside the predictors' range, so a mean stays within this factor of the fitted ones.
_MOST_EXTRAPOLATION = 3.0


@dataclass(frozen=True)
class LogLinear:
    """The `(new year, point)` mean, each training year's mean as if it had been left out, and the slopes."""

    mean: Array
    left_out: Array
    slopes: Array


def choose_design(settings: ShrunkDesignSettings, tried: Designs, fold: Fold) -> Selection:
    """The inner folds take one step from the fit with no predictor, and for a log link that is a ridge regression."""

    def hindcasts(index: int, points: Array) -> Array:
        weights = ridge_weights(tried.designs[index], settings.shrinkages, fold)
        return np.maximum((fold.inner.mean + weights) @ fold.y[:, points], 0)

    return select_by_values(tried.options, settings.shrinkages, hindcasts, fold)


def fit_log_linear(family: Family, design: Design, weight: Array, shrinkage: float, fold: Fold) -> LogLinear:
    """Fit log(mean) = intercept + slopes . x to the years that have `(year, point)` weight.

    A year's linear predictor, had it been left out, is taken one Newton step from the full fit (Pregibon 1981):
    eta - u v / (1 - w v), with u the year's score, w its information, and v = x' C x the variance of its eta.
    """
    y = np.where(weight > 0, fold.y, 1)
    null = family.intercepts(y, weight)[:, None, :]
    information = family.terms(null, y[:1])[2][0, 0, 0] * weight.sum(0)
    ridge = (ridge_share(shrinkage) + 1e-8) * information + 1e-8
    fit = fit_glm(family, design.train, y, weight, ridge=ridge, progress=fold.progress)
    eta = fit.predictor(design.train)
    _, score, curvature = family.terms(eta, y)
    rows = np.column_stack([np.ones(len(y)), design.train])
    variance = (rows[:, :, None] * rows[:, None, :]).reshape(len(y), -1) @ fit.covariance.reshape(y.shape[1], -1).T
    reach = np.log(_MOST_EXTRAPOLATION)
    pull = weight * score[0] * variance / np.maximum(1 - weight * curvature[0, 0] * variance, 1e-3)
    new = np.clip(fit.predictor(design.new)[0], eta[0].min(0) - reach, eta[0].max(0) + reach)
    return LogLinear(np.exp(new), np.exp(eta[0] - np.clip(pull, -reach, reach)), fit.slopes)


def fit_mean(weight: Array, fold: Fold) -> LogLinear:
    """The fit to no predictor."""
    count, total = weight.sum(0), (weight * fold.y).sum(0)
    mean = np.maximum(total / np.maximum(count, 1), 1e-100)
    left_out = np.maximum((total - weight * fold.y) / np.maximum(count - weight, 1), mean / _MOST_EXTRAPOLATION)
    return LogLinear(mean[None], left_out, np.zeros((0, len(mean))))


def explain_log_linear(fit: LogLinear, tried: Designs, choice: Selection, fold: Fold) -> dict[str, Diagnostic]:
    regression = explain_regression(tried.designs[choice.index], fold, fit.slopes)
    return choice.explained | tried.explain(choice.index, fold) | regression
