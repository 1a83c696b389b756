"""Poisson regression, for counts such as rain days."""

from typing import Literal

import numpy as np

from seasonal.messages import Text
from seasonal.models.amount_distributions import Counts, GammaWithZeros
from seasonal.models.distributions import Distribution
from seasonal.models.error_variance import no_signal_from
from seasonal.models.families.classifiers import observed
from seasonal.models.families.log_linear import LogLinear, choose_design, explain_log_linear, fit_log_linear, fit_mean
from seasonal.models.features.designs import designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, fit_note
from seasonal.models.selection.shrinkage import ShrunkDesignSettings
from seasonal.models.solvers.glm import Poisson
from seasonal.settings import setting

_NOT_COUNTS = fit_note(
    Text(
        "The values are not all whole numbers, so they are not counts. They were given a gamma distribution with the "
        "fitted mean and variance; the method 'gamma' is made for amounts."
    ),
    code="not_counts",
)


class PoissonSettings(ShrunkDesignSettings):
    dispersion: Literal["estimated", "none"] = setting(
        "estimated", "Learn each point's ratio of variance to mean, or hold it at one as a pure Poisson does."
    )


def forecast(settings: PoissonSettings, fold: Fold) -> Fit:
    tried, weight = designs_to_try(settings, fold), observed(fold)
    choice = choose_design(settings, tried, fold)
    design = tried.designs[choice.index]
    fit = fit_log_linear(Poisson(), design, weight, choice.shrinkage, fold)
    whole_numbers = not (weight * np.abs(fold.y - np.round(fold.y)) > 1e-4).any()

    def around(line: LogLinear) -> Distribution:
        dispersion = np.ones(fold.y.shape[1])
        if settings.dispersion == "estimated":
            # A ratio of sums, since one event in a year of tiny mean would swamp a mean of ratios.
            dispersion = (weight * (fold.y - line.left_out) ** 2).sum(0) / (weight * line.left_out).sum(0)
            dispersion = np.maximum(dispersion, 1e-6 * fold.y.mean(0))
        return Counts(line.mean, dispersion) if whole_numbers else GammaWithZeros(line.mean, line.mean / dispersion)

    no_signal = no_signal_from(around(fit_mean(weight, fold)), fit.left_out[fold.inner.target], fold)
    notes = tried.notes if whole_numbers else (*tried.notes, _NOT_COUNTS)
    return Fit(around(fit), choice.chosen, explain_log_linear(fit, tried, choice, fold), notes, no_signal=no_signal)


METHOD = Method(
    "Poisson regression for counts, such as rain days or storms, allowing for a wider or narrower spread.",
    "Probabilities",
    PoissonSettings,
    forecast,
    raw=True,
    non_negative=True,
    cost=0.1,
    regression="poisson",
)
