"""Made-up forecasts whose true skill and distribution are known."""

import numpy as np
from scipy.special import ndtr, ndtri

from seasonal.models.quadrature import distribution_scores
from seasonal.verification.pairs import FIELDS, ForecastPairs


def gaussian_cases(years=30, points=6, correlation=0.6, seed=0, *, gaps=0.0, boldness=1.0):
    """Forecasts that are reliable if `boldness` is 1; `correlation` may differ by point."""
    rng = np.random.default_rng(seed)
    signal = rng.normal(size=(years, points)) * correlation
    spread = np.sqrt(1 - np.square(correlation))
    observed = signal + spread * rng.normal(size=(years, points))
    observed[rng.random(observed.shape) < gaps] = np.nan
    return cases_of(boldness * signal, observed, spread, area=rng.uniform(0.5, 1, points))


def cases_of(predicted, observed, spread=0.9, area=None):
    """Gaussian forecasts of a standard normal predictand."""
    years, points = observed.shape
    threshold = np.broadcast_to(ndtri([1 / 3, 2 / 3])[:, None], (years, 2, points))
    cumulative = ndtr((threshold - predicted[:, None]) / spread)
    whole = distribution_scores(lambda level: predicted + spread * ndtri(level), ndtri, observed)
    return ForecastPairs(
        years=np.arange(1981, 1981 + years),
        observed=observed,
        probability=np.diff(cumulative, axis=1, prepend=0, append=1),
        threshold=threshold,
        reference_probability=np.full((years, 3, points), 1 / 3),
        area=np.ones(points) if area is None else area,
        predicted=predicted,
        reference_value=np.zeros((years, points)),
        lower=predicted + spread * ndtri(0.1),
        upper=predicted + spread * ndtri(0.9),
        **{FIELDS[name]: values for name, values in whole.items()},
    )
