"""The climatology that a fold may know: its thresholds, and the probabilities of a forecast with no signal."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.models.transforms import fit_gamma
from seasonal.project.schema import Categories
from seasonal.statistics import MOST_TIES, Sample, shares_between

TERCILES = (1 / 3, 2 / 3)
_FEWEST_FOR_LIMITS = 10


@dataclass(frozen=True)
class Climatology:
    """`threshold` is `(2, point)` and `probability` `(category, point)`. `sample` holds the observed values.

    `tied`, `(point,)`, marks the points where several of them lie on a limit.
    """

    sample: Sample
    mean: Array
    threshold: Array
    probability: Array
    tied: Array

    @property
    def levels(self) -> Array:
        """`(2, point)`: the probability of being under each threshold."""
        return np.array([self.probability[0], self.probability[0] + self.probability[1]])

    @property
    def has_categories(self) -> Array:
        """`(point,)`: false where both limits lie on the lowest value, so that no season can be anything but above."""
        return ~((self.threshold[1] <= self.sample.ordered[0]) & (self.threshold[0] == self.threshold[1]))

    @property
    def is_constant(self) -> bool:
        return not (np.fmax.reduce(self.sample.ordered) > self.sample.ordered[0]).any()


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


def learn_climatology(values: Array, years: Array, categories: Categories, *, zero_bound: bool = False) -> Climatology:
    sample = Sample.of(climatology_values(values, years, categories))
    count = np.where(sample.count > 0, sample.count, np.nan)
    mean = (sample.ordered.sum(0) if sample.is_whole else np.nansum(sample.ordered, axis=0)) / count
    if categories.limits == "fitted":
        sample = _fitted(sample, mean, zero_bound)
    levels = categories.quantiles or TERCILES
    if categories.thresholds:
        threshold = np.array(categories.thresholds)[:, None] * (count / count)
    else:
        threshold = np.array([sample.quantile(level) for level in levels])
    # Ties on a threshold, as of dry seasons at zero, give the categories other sizes than the quantiles ask for.
    # They are counted only at the few points where the next value on one side is the same.
    half = 0.5 / len(sample.ordered)
    sides = [
        sample.quantile(level + step) == limit
        for level, limit in zip(levels, threshold, strict=True)
        for step in (-half, half)
    ]
    odd = np.any(sides, axis=0) | (threshold[0] <= sample.ordered[0]) | np.isnan(count) | bool(categories.thresholds)
    ordered, limits = sample.ordered[:, None, odd], threshold[:, odd]
    tied, below = np.zeros(threshold.shape, bool), np.array(levels)[:, None] + np.zeros(len(count))
    tied[:, odd] = (ordered == limits).sum(0) > MOST_TIES
    counted = tied[:, odd] | (limits <= ordered[0]) | np.isnan(count[odd]) | bool(categories.thresholds)
    below[:, odd] = np.where(counted, (ordered < limits).sum(0) / count[odd], below[:, odd])
    probability = shares_between(below[0], below[1], axis=0)
    return Climatology(sample, mean, threshold, probability, np.asarray(tied.any(0)))


def _fitted(sample: Sample, mean: Array, zero_bound: bool) -> Sample:
    """The sample with each value moved to the fitted distribution's quantile of the same rank."""
    ordered, count = sample.ordered, np.maximum(sample.count, 1)
    scores = special.ndtri((np.arange(len(ordered))[:, None] + 0.5) / count)
    spread = np.sqrt(np.nansum((ordered - mean) ** 2, axis=0) / np.maximum(count - 1, 1))
    fitted = fit_gamma(ordered).inverse(scores) if zero_bound else mean + spread * scores
    return replace(sample, ordered=np.where((spread > 1e-12 * np.abs(mean)) & np.isfinite(ordered), fitted, ordered))
