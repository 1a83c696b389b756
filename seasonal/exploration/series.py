"""Means, trends and correlations of `(year, point)` values that may have gaps."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.statistics import false_discovery_marks
from seasonal.verification.moments import ratio

FALSE_DISCOVERY_RATE = 0.05
FEWEST_YEARS = 10
_MOST_PERSISTENCE = 0.8


def mean_of(values: Array) -> Array:
    known = np.isfinite(values)
    return ratio(values.sum(0, where=known), known.sum(0))


def spread_of(values: Array) -> Array:
    return np.sqrt(ratio(np.nansum((values - mean_of(values)) ** 2, axis=0), np.isfinite(values).sum(0) - 1))


def area_mean(values: Array, weights: Array) -> Array:
    """`(year,)`. The anomalies are averaged, so that a year in which a wet station is missing does not look dry."""
    usual = mean_of(values)
    weights, known = weights * np.isfinite(usual), np.isfinite(values)
    anomaly = ratio(np.where(known, values - usual, 0) @ weights, known @ weights)
    return anomaly + ratio(np.nan_to_num(usual) @ weights, weights.sum())


def trend_line(values: Array, years: Array, at: Array) -> Array:
    """Each point's least-squares line through its own years, `(at, point)`."""
    time = np.where(np.isfinite(values), years[:, None], np.nan)
    middle, mean = mean_of(time), mean_of(values)
    slope = ratio(np.nansum((time - middle) * (values - mean), axis=0), np.nansum((time - middle) ** 2, axis=0))
    return mean + np.nan_to_num(slope) * (at[:, None] - middle)


@dataclass(frozen=True)
class Correlated:
    """Each is `(point,)`. `significant` is 1 where the p-value survives the control of false discoveries."""

    correlation: Array
    p_value: Array
    significant: Array


def correlate(values: Array, series: Array, years: Array, *, detrend: bool) -> Correlated:
    """Pearson's correlation of each point with a series, over the years that both have, and its two-sided t test.

    Persistence in both makes the years count for fewer (Bretherton et al. 1999).
    """
    from scipy.special import stdtr

    known = np.isfinite(values) & np.isfinite(series)[:, None]
    used = known.sum(0) >= FEWEST_YEARS
    known, units = known[:, used], []
    for side in (values[:, used], series[:, None]):
        both = np.where(known, side, np.nan)
        rest = np.nan_to_num(both - (trend_line(both, years, years) if detrend else mean_of(both)))
        length = np.linalg.norm(rest, axis=0)
        units.append(ratio(rest, length * (length > 1e-9 * np.abs(mean_of(both)))))
    r = np.clip((units[0] * units[1]).sum(0), -1, 1)
    adjacent = np.diff(years) == 1
    persistence = np.clip(np.prod([(u[1:] * u[:-1])[adjacent].sum(0) for u in units], axis=0), 0, _MOST_PERSISTENCE)
    freedom = np.maximum(known.sum(0) * (1 - persistence) / (1 + persistence) - 2 - detrend, 1)
    correlation, p_value = np.full((2, len(used)), np.nan)
    correlation[used] = r
    p_value[used] = 2 * stdtr(freedom, -np.abs(r) * np.sqrt(freedom / np.maximum(1 - r**2, 1e-15)))
    marks = false_discovery_marks(p_value, FALSE_DISCOVERY_RATE)
    return Correlated(correlation, p_value, np.where(np.isfinite(p_value), marks, np.nan))
