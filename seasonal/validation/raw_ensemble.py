"""An ensemble's forecast before any calibration, and its spread. `members` are `(year, member, point)`."""

from collections.abc import Sequence

import numpy as np

from seasonal.arrays import Array
from seasonal.statistics import Sample, categorise
from seasonal.validation.folds import FoldRows

_FEWEST_YEARS = 5


def counted_probabilities(members: Array, rows: FoldRows, levels: Sequence[float]) -> Array:
    """`(new year, category, point)`: the share of the members in each category of the model's own training years."""
    past, new = members[rows.train], members[rows.new]
    sample = Sample.of(past.reshape(-1, past.shape[-1]))
    category = categorise(new, *(sample.quantile(level) for level in levels))
    known = np.isfinite(new) & (np.isfinite(past).any(1).sum(0) >= _FEWEST_YEARS)
    counts = np.stack([(known & (category == each)).sum(1) for each in range(3)], axis=1)
    return counts / np.where(known.any(1), known.sum(1), np.nan)[:, None]


def spread_and_error(
    members: Array, observed: Array, folds: Sequence[FoldRows], area: Array, nearest: Array
) -> tuple[float, ...]:
    """The spread, the error of the ensemble mean, and their ratio, over the hindcasts of the `(year, point)` observed.

    `nearest` is the model's point for each observed point.

    The spread is the root of the mean variance about the ensemble mean (JMA, equation C.2.9). The error is a root mean
    square, after each fold's mean bias is taken off. If the observation behaves as one more of M members, the squared
    error is (M + 1) / (M - 1) times the squared spread; the ratio allows for this, so that it is then one.
    """
    count = np.isfinite(members).sum(1)
    count = np.where(count > 1, count, np.nan)[: len(observed)]
    members = members[: len(observed)]
    mean = np.nansum(members, axis=1) / count
    variance = np.nansum((members - mean[:, None]) ** 2, axis=1) / count
    count, mean, variance = (values[:, nearest] for values in (count, mean, variance))
    error, departure = np.full(observed.shape, np.nan), mean - observed
    for rows in folds:
        years = np.isfinite(departure[rows.train]).sum(0)
        bias = np.nansum(departure[rows.train], axis=0) / np.where(years >= _FEWEST_YEARS, years, np.nan)
        error[rows.new] = departure[rows.new] - bias
    weight = np.isfinite(error) * area
    if not weight.any():
        return np.nan, np.nan, np.nan
    spread, actual, expected = (
        float(np.sqrt(np.nansum(squares * weight) / weight.sum()))
        for squares in (variance, error**2, variance * (count + 1) / (count - 1))
    )
    return spread, actual, expected / actual if actual else np.nan
