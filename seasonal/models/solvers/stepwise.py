"""Searches for the best few of many predictors, at all points at once (Wilks 7.4; Mason and Baddour 7.3.3).

Every stopping rule is a penalty on the number of predictors: a subset's cost is the logarithm of its sum of squared
errors plus the penalty for its size, and a search moves only while the cost falls. A subset is a row of predictor
numbers, in the order in which they entered, padded with -1.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal, Self

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.progress import SILENT, Progress

Search = Literal["forward", "backward", "stepwise", "swapping", "all-subsets"]
Rule = Literal["f", "adjusted-r2", "aic", "aicc", "bic"]

# Keeps predictors that are copies of each other solvable; they are then the first to leave.
_RIDGE = 1e-10
# Sums of squares are shares of the total, and below this they are rounding error.
_PERFECT = 1e-8
_SUBSETS_AT_ONCE = 200


def size_penalty(rule: Rule, years: int, significance: float = 0.05) -> Array:
    """The penalty for 0 to `years - 3` predictors. `significance` is that of the F test."""
    size = np.arange(max(years - 2, 1))
    free = np.maximum(years - size - 1, 1)
    if rule == "f":
        steps = np.log1p(special.stdtrit(free, significance / 2) ** 2 / free)
        return steps.cumsum() - steps[0]
    if rule == "adjusted-r2":
        return -np.log(free)
    correction = 2 * (size + 1) * (size + 2) / np.maximum(free - 1, 1) if rule == "aicc" else 0
    return ((np.log(years) if rule == "bic" else 2) * (size + 1) + correction) / years


@dataclass(frozen=True)
class CrossProducts:
    """Correlations: `among` is `(term, term)` and `cross` `(point, term)`. A last term of zeros is for padding."""

    among: Array
    cross: Array

    @classmethod
    def of(cls, x: Array, y: Array) -> Self:
        """From `(year, term)` and `(year, point)` anomalies whose columns are of unit length, or zero."""
        x = np.pad(x, ((0, 0), (0, 1)))
        return cls(x.T @ x, y.T @ x)

    def solve(self, subsets: Array, points: Array) -> tuple[Array, Array, Array]:
        """For `(point, place)` subsets: the inverse of their correlations, their slopes, and the errors they leave."""
        matrix = self.among[subsets[:, :, None], subsets[:, None, :]]
        matrix += np.eye(subsets.shape[1]) * np.where(subsets < 0, 1, _RIDGE)[:, None, :]
        inverse = 1 / matrix if subsets.shape[1] <= 1 else np.linalg.inv(matrix)
        cross = self.cross[points[:, None], subsets]
        slopes = np.einsum("pij,pj->pi", inverse, cross)
        return inverse, slopes, 1 - (slopes * cross).sum(1)


def _log(errors: Array) -> Array:
    return np.log(np.maximum(errors, _PERFECT))


def _gain(cross: Array, variance: Array) -> Array:
    """The fall in the errors from each predictor, given the parts of it that the subset does not explain."""
    return cross**2 / np.where(variance > 1e-7, variance, np.inf)


def _step(moments: CrossProducts, subsets: Array, points: Array, how: Search, penalty: Array, most: int) -> Array:
    """Make one move at each of `points`, in place: a removal, else a swap, else an entry. Says which moved."""
    size, rows = (subsets[points] >= 0).sum(1), np.arange(len(points))
    current = subsets[points, : size.max()]
    inverse, slopes, errors = moments.solve(current, points)
    cost, moved = _log(errors) + penalty[size] - 1e-9, np.zeros(len(points), bool)
    pivots = np.einsum("pii->pi", inverse)
    without = errors[:, None] + np.where(current >= 0, slopes**2 / pivots, np.inf)
    if how in ("backward", "stepwise") and current.size:
        weakest = without.argmin(1)
        moved = (size > most) | (_log(without[rows, weakest]) + penalty[size - 1] < cost)
        later = np.arange(subsets.shape[1]) >= weakest[moved, None]
        closed = np.pad(subsets[points[moved], 1:], ((0, 0), (0, 1)), constant_values=-1)
        subsets[points[moved]] = np.where(later, closed, subsets[points[moved]])
    if how == "backward":
        return moved
    overlap = moments.among[current]
    shares = inverse @ overlap
    cross = moments.cross[points] - np.einsum("pi,pim->pm", slopes, overlap)
    variance = np.diag(moments.among) - np.einsum("pim,pim->pm", shares, overlap)
    if how == "swapping" and current.size:
        gain = _gain(
            cross[:, None] + shares * (slopes / pivots)[:, :, None], variance[:, None] + shares**2 / pivots[:, :, None]
        )
        swapped = (without[:, :, None] - gain).reshape(len(points), -1)
        place, term = np.divmod(swapped.argmin(1), gain.shape[2])
        moved = _log(swapped.min(1)) + penalty[size] < cost - 1e-6
        subsets[points[moved], place[moved]] = term[moved]
    gain = _gain(cross, variance)
    enters = ~moved & (size < most) & (_log(errors - gain.max(1)) + penalty[np.minimum(size + 1, most)] < cost)
    subsets[points[enters], size[enters]] = gain.argmax(1)[enters]
    return moved | enters


def _every_subset(moments: CrossProducts, penalty: Array, most: int, progress: Progress) -> Array:
    points, terms = len(moments.cross), len(moments.among) - 1
    subsets, least = np.full((points, most), -1), np.full(points, penalty[0])
    for size in range(1, most + 1):
        every = np.array(list(combinations(range(terms), size)))
        for start in range(0, len(every), _SUBSETS_AT_ONCE):
            progress.check()
            some = every[start : start + _SUBSETS_AT_ONCE]
            inverse = np.linalg.inv(moments.among[some[:, :, None], some[:, None, :]] + _RIDGE * np.eye(size))
            cross = moments.cross.T[some]
            cost = _log(1 - ((inverse @ cross) * cross).sum(1)) + penalty[size]
            better = cost.min(0) < least - 1e-9
            subsets[better, :size], least[better] = some[cost.argmin(0)[better]], cost.min(0)[better]
    return subsets


def search(moments: CrossProducts, how: Search, penalty: Array, most: int, progress: Progress = SILENT) -> Array:
    """Each point's subset of at most `most` predictors, `(point, most)`. Backward elimination needs all penalties."""
    points, terms = np.arange(len(moments.cross)), len(moments.among) - 1
    if how == "all-subsets":
        return _every_subset(moments, penalty, most, progress)
    subsets = np.tile(np.arange(terms) if how == "backward" else np.full(most, -1), (len(points), 1))
    while points.size:
        progress.check()
        points = points[_step(moments, subsets, points, how, penalty, most)]
    return subsets[:, :most]
