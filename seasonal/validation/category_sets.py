"""Further sets of categories: their limits in a fold, and their probabilities from the fold's distribution."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models.distributions import BoundedAtZero, Distribution
from seasonal.project.category_sets import CategorySet
from seasonal.validation.calibration import climatological_forecast
from seasonal.validation.climatology import Climatology
from seasonal.validation.fitting import LEAST_PROBABILITY, FoldForecast
from seasonal.validation.training_data import TrainingData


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


def set_probabilities(distribution: Distribution, limits: SetLimits, possible: Array) -> Array:
    """`(year, category, point)`. None that is `possible` is given a probability of zero."""
    below = np.stack([distribution.cdf(values[None]) for values in limits.read_at], axis=1)
    probability = np.maximum(_shares(below), np.where(np.isnan(limits.usual), np.nan, LEAST_PROBABILITY * possible))
    return probability / probability.sum(1, keepdims=True)


def _shares(below: Array) -> Array:
    """The categories' probabilities, from the `(..., limit, point)` probabilities of being under each limit."""
    return np.diff(np.maximum.accumulate(below, axis=-2), axis=-2, prepend=0, append=1)


def read_sets(data: TrainingData, forecast: FoldForecast) -> dict[str, Array]:
    """A fold's `(new year, category or limit, point)` arrays, with the project's sets one after another."""
    each = [_read_set(chosen, data, forecast) for chosen in data.categories.sets]
    return {f"set_{name}": np.concatenate([parts[name] for parts in each], axis=1) for name in each[0]}


def _read_set(chosen: CategorySet, data: TrainingData, forecast: FoldForecast) -> dict[str, Array]:
    """A season under way is read at the limits themselves, and has the observed months plus climatology to beat."""
    joined, distribution = forecast.joined, forecast.distribution
    calibrated = data.validation.calibrate and joined is None
    limits = learn_limits(chosen, forecast.climatology, zero_bound=data.zero_bound, calibrated=calibrated)
    threshold, usual = (
        np.repeat(one[None], len(forecast.probability), axis=0) for one in (limits.threshold, limits.usual)
    )
    parts, reference, possible = {"threshold": threshold, "climatological_probability": usual}, usual, usual > 0
    if joined is not None:
        if data.zero_bound:
            # Rain cannot be taken back.
            possible[:, :-1] &= joined.so_far[:, None] < threshold
        parts["reference_probability"] = reference = set_probabilities(joined.reference, limits, possible)
    # A fold in which nothing varies has no distribution.
    probability = reference if distribution is None else set_probabilities(distribution, limits, possible)
    return {"probability": probability, **parts}
