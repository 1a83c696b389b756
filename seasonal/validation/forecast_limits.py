"""The forecasts' own category limits, for a variance-adjusted contingency table (Mason and Baddour 2008, Table 7.1)."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.models.method import ModelSettings
from seasonal.progress import Progress
from seasonal.statistics import Sample
from seasonal.validation.fitting import FoldForecast, forecast_fold
from seasonal.validation.folds import FoldRows
from seasonal.validation.training_data import TrainingData

_GROUPS = 5
# Forecasts that differ by less than this share of their size are equal: files keep them in single precision.
_ROUNDING = 1e-6


def own_limits(forecasts: Array, climatological_probability: Array) -> Array:
    """`(2, point)` limits that cut `(year, point)` forecasts into categories of these `(category, point)` sizes.

    They are Hazen's quantiles, moved apart by a hair. So forecasts that are all alike are near normal, and not above.
    """
    sample, points = Sample.of(forecasts), np.arange(forecasts.shape[1])
    levels, last = np.cumsum(climatological_probability, axis=0)[:2], np.maximum(sample.count - 1, 0)
    position = np.clip(np.nan_to_num(levels) * sample.count - 0.5, 0, last)
    below = position.astype(int)
    low, high = sample.ordered[below, points], sample.ordered[np.minimum(below + 1, last), points]
    limits = low + (position - below) * (high - low)
    hair = _ROUNDING * np.abs(limits).max(axis=0) + np.finfo(np.float32).tiny
    return np.where(np.isnan(levels), np.nan, limits + [[-1], [1]] * hair)


def limits_in_fold(
    data: TrainingData, model: ModelSettings, rows: FoldRows, forecast: FoldForecast, progress: Progress
) -> dict[str, Array]:
    """The limits of a fold's `forecast`, from hindcasts of the fold's own training years.

    The other folds' hindcasts will not do, since they were learnt from the years that this fold withholds. Only each
    hindcast's signal counts: the mean of its training years changes from one group to the next, and means nothing.
    """
    # The normal years beyond the training years include some that the fold withholds.
    inside = replace(data, memo={}, member_forecasts={}, normal_years=data.normal_years[:0])
    group, signals = np.arange(len(rows.train)) % _GROUPS, []
    for number in range(_GROUPS):
        part = FoldRows(rows.train[group != number], rows.train[group == number])
        inner = forecast_fold(inside, model, part, progress=progress)
        if inner.distribution is not None:
            signals.append(inner.distribution.centre - inner.no_signal)
    values = forecast.no_signal + (np.concatenate(signals) if signals else np.zeros((1, 1)))
    return {"forecast_threshold": own_limits(values, forecast.climatology.probability)[None]}
