"""The climatology that a fold may know: its thresholds, and the probabilities of a forecast with no signal."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from seasonal.arrays import Array
from seasonal.project.schema import Categories
from seasonal.statistics import Sample

TERCILES = (1 / 3, 2 / 3)
_FEWEST_FOR_LIMITS = 10


@dataclass(frozen=True)
class Climatology:
    """`threshold` is `(2, point)` and `probability` `(category, point)`. `sample` holds the observed values."""

    sample: Sample
    mean: Array
    threshold: Array
    probability: Array

    def in_single_precision(self) -> Self:
        """Every fold's sample is kept for the reference's CRPS, and together they are a run's largest array."""
        return replace(self, sample=replace(self.sample, ordered=self.sample.ordered.astype(np.float32)))


def climatology_rows(years: Array, categories: Categories) -> Array | None:
    """Which of a fold's years define normal. None if it sees too few of the period, and must use all its years."""
    if categories.climatology is None:
        return np.ones(len(years), bool)
    first, last = categories.climatology
    inside = (years >= first) & (years <= last)
    return inside if inside.sum() >= max(3, min(_FEWEST_FOR_LIMITS, (last - first + 1) // 2)) else None


def climatology_values(values: Array, years: Array, categories: Categories) -> Array:
    """A fold's `(year, point)` values with NaN outside the period. A point with little there keeps all its years."""
    inside = climatology_rows(years, categories)
    if inside is None or inside.all():
        return values
    sparse = np.isfinite(values[inside]).sum(0) < min(_FEWEST_FOR_LIMITS, inside.sum() // 2 + 1)
    return np.where(inside[:, None] | sparse, values, np.nan) if sparse.any() else values[inside]


def learn_climatology(values: Array, years: Array, categories: Categories) -> Climatology:
    sample = Sample.of(climatology_values(values, years, categories))
    count = np.where(sample.count > 0, sample.count, np.nan)
    levels = categories.quantiles or TERCILES
    if categories.thresholds:
        threshold = np.array(categories.thresholds)[:, None] * (count / count)
    else:
        threshold = np.array([sample.quantile(level) for level in levels])
    below = np.array([(sample.ordered < limit).sum(0) for limit in threshold]) / count
    if not categories.thresholds:
        # Ties on a threshold, as of dry seasons at zero, give the categories other sizes than the quantiles ask for.
        tied = np.array([(sample.ordered == limit).sum(0) for limit in threshold])
        degenerate = (tied > 2) | (threshold <= sample.ordered[0]) | np.isnan(count)
        below = np.where(degenerate, below, np.array(levels)[:, None])
    probability = np.diff(np.maximum.accumulate(below), axis=0, prepend=0, append=1)
    return Climatology(sample, np.nansum(sample.ordered, axis=0) / count, threshold, probability)
