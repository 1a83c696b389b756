"""Filling gaps from a fold's training years alone."""

import numpy as np

from seasonal.arrays import Array
from seasonal.statistics import Sample

_FEWEST_PAIRS = 8
_GAPS_AT_ONCE = 2_000_000


def fill_gaps(values: Array, years: int, how: str) -> Array:
    """`(row, point)` values with their gaps filled, by what the first `years` rows teach.

    A point with no training value is set to zero throughout: it is then constant, and plays no part.
    """
    gaps = np.isnan(values)
    if not gaps.any():
        return values
    train = values[:years]
    count = (~gaps[:years]).sum(0)
    usual = Sample.of(train).quantile(0.5) if how == "median" else np.nansum(train, axis=0) / np.maximum(count, 1)
    filled = np.where(gaps, usual, values)
    if how == "neighbours":
        needy = np.flatnonzero(gaps.any(0))
        step = max(1, _GAPS_AT_ONCE // values.shape[1])
        for start in range(0, len(needy), step):
            _fill_from_neighbours(filled, values - usual, years, needy[start : start + step], usual)
    filled[:, count == 0] = 0
    return filled


def _fill_from_neighbours(filled: Array, anomalies: Array, years: int, needy: Array, mean: Array) -> None:
    """Regress each gap on the best-correlated point that has a value in that row. Without one, the mean stays."""
    valid = np.isfinite(anomalies)
    has, x = valid[:years].astype(float), np.nan_to_num(anomalies[:years])
    own_has, y = has[:, needy].T, x[:, needy].T
    pairs = own_has @ has
    count = np.maximum(pairs, 1)
    y_mean, x_mean = y @ has / count, own_has @ x / count
    covariance = y @ x / count - y_mean * x_mean
    x_variance, y_variance = own_has @ x**2 / count - x_mean**2, y**2 @ has / count - y_mean**2
    usable = (pairs >= _FEWEST_PAIRS) & (covariance > 0) & (x_variance > 1e-12 * x_mean**2) & (y_variance > 0)
    correlation = np.where(usable, covariance / np.sqrt(np.where(usable, x_variance * y_variance, 1)), 0)
    for row in np.flatnonzero(~valid[:, needy].all(1)):
        gaps = np.flatnonzero(~valid[row, needy])
        offers = correlation[gaps] * valid[row]
        served = offers.max(1) > 0
        pair = (gaps[served], offers.argmax(1)[served])
        estimate = y_mean[pair] + covariance[pair] / x_variance[pair] * (anomalies[row, pair[1]] - x_mean[pair])
        filled[row, needy[pair[0]]] = mean[needy[pair[0]]] + estimate
