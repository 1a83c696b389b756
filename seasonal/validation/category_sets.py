"""Further sets of categories: their limits in a fold, and their probabilities from the fold's distribution."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models.distributions import BoundedAtZero, Distribution
from seasonal.project.category_sets import CategorySet
from seasonal.validation.calibration import climatological_forecast
from seasonal.validation.climatology import Climatology
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.training_data import TrainingData

# As for the main categories, none that can happen is given less than this.
_LEAST_PROBABILITY = 1e-6


@dataclass(frozen=True)
class SetLimits:
    """`threshold` is `(limit, point)`, and `usual` the `(category, point)` probabilities with no signal.

    A forecast's distribution is read at the values `read_at`, which are the thresholds but for the step described in
    `learn_limits`.
    """

    threshold: Array
    usual: Array
    read_at: Array


def learn_limits(chosen: CategorySet, climatology: Climatology, *, zero_bound: bool, calibrated: bool) -> SetLimits:
    """The limits are Hazen's quantiles of the fold's climatology, or the amounts that are given.

    A calibrated forecast has its tails at Weibull's positions, so with no signal it puts about 21% under Hazen's lowest
    quintile. It is therefore read where that no-signal forecast reaches 20%, as it is for the main categories. An
    amount is read as it is, and so is a limit on which values are tied, as rainless seasons are at zero. Their usual
    probabilities are then those of the no-signal forecast.
    """
    sample = climatology.sample
    usual: Distribution = climatological_forecast(climatology, zero_bound=zero_bound)
    usual = BoundedAtZero(usual) if zero_bound else usual
    observed = np.where(sample.count > 0, 1.0, np.nan)
    if chosen.thresholds:
        threshold = np.array(chosen.thresholds)[:, None] * observed
        return SetLimits(threshold, _shares(usual.cdf(threshold)) * observed, threshold)
    levels = np.array(chosen.levels)[:, None]
    threshold = np.array([sample.quantile(level) for level in chosen.levels])
    reached = np.concatenate([usual.quantile(level) for level in chosen.levels])
    tied = np.array([(sample.ordered == limit).sum(0) > 1 for limit in threshold])
    # A level that is finer than the record can tell apart has the record's lowest or highest value as its limit.
    within = np.abs(levels - 0.5) * sample.count <= (sample.count - 1) / 2 + 1e-9
    plain = ~tied & within & (np.abs(usual.cdf(reached) - levels) < 1e-6)
    if zero_bound:
        plain &= threshold > 0
    shares = _shares(np.where(plain, levels, usual.cdf(threshold))) * observed
    return SetLimits(threshold, shares, np.where(plain & calibrated, reached, threshold))


def set_probabilities(distribution: Distribution | None, limits: SetLimits, years: int) -> Array:
    """`(year, category, point)`. With no distribution, as where nothing varies, they are the usual probabilities."""
    if distribution is None:
        return np.repeat(limits.usual[None], years, axis=0)
    below = np.stack([distribution.cdf(values[None]) for values in limits.read_at], axis=1)
    least = np.where(np.isnan(limits.usual), np.nan, _LEAST_PROBABILITY * (limits.usual > 0))
    probability = np.maximum(_shares(below), least)
    return probability / probability.sum(1, keepdims=True)


def _shares(below: Array) -> Array:
    """The categories' probabilities, from the `(..., limit, point)` probabilities of being under each limit."""
    return np.diff(np.maximum.accumulate(below, axis=-2), axis=-2, prepend=0, append=1)


def read_sets(data: TrainingData, forecast: FoldForecast) -> dict[str, Array]:
    """A fold's `(new year, category or limit, point)` arrays, with the project's sets one after another."""
    years, calibrated = len(forecast.probability), data.validation.calibrate
    each = [
        learn_limits(chosen, forecast.climatology, zero_bound=data.zero_bound, calibrated=calibrated)
        for chosen in data.categories.sets
    ]
    parts = {
        "set_probability": [set_probabilities(forecast.distribution, limits, years) for limits in each],
        "set_threshold": [np.repeat(limits.threshold[None], years, axis=0) for limits in each],
        "set_climatological_probability": [set_probabilities(None, limits, years) for limits in each],
    }
    return {name: np.concatenate(arrays, axis=1) for name, arrays in parts.items()}
