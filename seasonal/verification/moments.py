"""Arithmetic on terms and their sums.

Most scores are functions of sums over cases. A *term* is a `(..., year, point)` array that is zero where a case is
missing. Summed over years it scores points; over points, years; and with years counted more than once, a bootstrap
sample. So each formula is written once, for sums of shape `(..., n)`.
"""

from typing import NamedTuple

import numpy as np

from seasonal.arrays import CATEGORIES, Array

NamedArrays = dict[str, Array]

# A variance this small beside the mean square is rounding error.
_ROUNDING = 1e-12


def ratio(top: Array, bottom: Array) -> Array:
    """NaN where `bottom` is not positive."""
    return top / np.where(bottom > 0, bottom, np.nan)


def term(valid: Array, *parts: Array | float) -> Array:
    """The parts stacked on a new first axis, with zero in the cases that are not `valid`."""
    stacked = np.empty((len(parts), *valid.shape))
    for row, part in zip(stacked, parts, strict=True):
        row[...] = part
    stacked.reshape(len(parts), -1)[:, np.flatnonzero(~valid)] = 0
    return stacked


class Moments(NamedTuple):
    """The rows of a `moments` term, or of its sums."""

    cases: Array
    x: Array
    y: Array
    xx: Array
    yy: Array
    xy: Array


def moments(valid: Array, x: Array, y: Array) -> Array:
    """The term whose sums give variances and a covariance."""
    return term(valid, *Moments(np.ones(1), x, y, x * x, y * y, x * y))


def covariances(sums: Array) -> tuple[Array, Array, Array]:
    """The variance of x, that of y, and their covariance, from summed `moments`."""
    mean = Moments(*ratio(sums, Moments(*sums).cases))
    return _variance(mean.xx, mean.x), _variance(mean.yy, mean.y), mean.xy - mean.x * mean.y


def _variance(mean_square: Array, mean: Array) -> Array:
    variance = mean_square - mean * mean
    return np.where(variance <= _ROUNDING * mean_square, 0.0, variance)


def correlation(sums: Array) -> Array:
    xx, yy, xy = covariances(sums)
    return np.clip(ratio(xy, np.sqrt(xx * yy)), -1, 1)


def centred(values: Array, valid: Array) -> tuple[Array, Array]:
    """`(year, point)` departures from each point's mean, zero where not `valid`, and their root mean square."""
    count = np.maximum(valid.sum(axis=0), 1)
    mean = np.where(valid, values, 0.0).sum(axis=0) / count
    departure = np.where(valid, values - mean, 0.0)
    spread = np.sqrt((departure * departure).sum(axis=0) / count)
    varies = spread > _ROUNDING * np.abs(mean)
    return departure * varies, spread * varies


def by_category(**scores: Array) -> NamedArrays:
    """`(category, n)` scores under names such as `brier_below`."""
    return {f"{name}_{category}": values[k] for name, values in scores.items() for k, category in enumerate(CATEGORIES)}
