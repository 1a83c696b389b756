"""Climatology: the forecast that every other must beat."""

import numpy as np

from seasonal.models.distributions import QuantileCurve
from seasonal.models.error_variance import no_signal_from
from seasonal.models.families.classifiers import observed
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, ModelSettings
from seasonal.statistics import Sample


def forecast(settings: ModelSettings, fold: Fold) -> Fit:
    values = np.where(observed(fold) > 0, fold.y, np.nan)
    sample, years, new = Sample.of(values), len(values), len(fold.new_years)
    levels = (np.arange(years) + 0.5) / years
    quantiles = np.array([sample.quantile(level) for level in levels])[:, None, :]
    centre = np.repeat(np.nanmean(values, axis=0)[None], new, axis=0)
    distribution = QuantileCurve(centre, levels, np.broadcast_to(quantiles, (years, *centre.shape)))
    null = no_signal_from(QuantileCurve(centre[:1], levels, quantiles), fold.inner.mean @ fold.y, fold)
    return Fit(distribution, probability=np.repeat(fold.reference[None], new, axis=0), no_signal=null)


METHOD = Method(
    "Climatology: the usual probabilities and the training years' distribution, whatever the predictors.",
    "Baselines",
    ModelSettings,
    forecast,
    raw=True,
    cost=0.01,
    ignores_predictors=True,
)
