"""The definitions that several layers share: quantiles, ranks, categories, the RPS and false discoveries."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from seasonal.arrays import Array, runs

# With more values than this on a category limit, the categories have their observed sizes, not the quantiles'.
MOST_TIES = 2
# Few enough to stay in the processor's cache.
_VALUES_AT_ONCE = 16_000
_STEPS = 2048


@dataclass(frozen=True)
class Sample:
    """Each point's values in rising order, `(year, point)`, with its `count` of valid values first."""

    ordered: Array
    count: Array

    @classmethod
    def of(cls, values: Array) -> Self:
        ordered = np.sort(values, axis=0)
        # NaN is sorted last.
        whole = len(ordered) and np.isfinite(ordered[[0, -1]]).all()
        return cls(ordered, np.full(ordered.shape[1:], len(ordered)) if whole else np.isfinite(values).sum(0))

    @cached_property
    def is_whole(self) -> bool:
        """Whether no point has a gap."""
        return bool(self.count.size and (self.count == len(self.ordered)).all())

    def quantile(self, level: float) -> Array:
        """Hazen's quantile, `(point,)`."""
        position = min(max(level * len(self.ordered) - 0.5, 0), len(self.ordered) - 1)
        low, high = self.ordered[int(position)], self.ordered[min(int(position) + 1, len(self.ordered) - 1)]
        found = low + (position % 1) * (high - low)
        if self.is_whole:
            return found
        points = self._with_gaps
        last = np.maximum(self.count[points] - 1, 0)
        positions = np.clip(level * self.count[points] - 0.5, 0, last)
        below = positions.astype(int)
        low, high = self.ordered[below, points], self.ordered[np.minimum(below + 1, last), points]
        found[points] = low + (positions - below) * (high - low)
        return found

    @cached_property
    def _with_gaps(self) -> Array:
        return np.flatnonzero(self.count < len(self.ordered))


def mean_ranks(values: Array) -> Array:
    """Ranks from 1 along the first axis; ties share their mean rank, and NaN stays NaN."""
    order = np.argsort(values, axis=0)
    ordered = np.take_along_axis(values, order, 0)
    place = np.arange(len(values)).reshape((-1,) + (1,) * (values.ndim - 1))
    edge = np.ones((1, *values.shape[1:]), bool)
    rises = ordered[1:] != ordered[:-1]
    first = np.maximum.accumulate(np.where(np.concatenate([edge, rises]), place, 0), axis=0)
    last = np.minimum.accumulate(np.where(np.concatenate([rises, edge]), place, len(values))[::-1], axis=0)[::-1]
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, (first + last) / 2 + 1, 0)
    return np.where(np.isnan(values), np.nan, ranks)


def interpolate(x: Array, knots: Array, values: Array) -> Array:
    """Piecewise-linear interpolation along the first axis of `knots` and `values`, extended beyond the ends.

    `knots` never fall. Where several are equal and `x` is on them, the first counts. Beyond the ends the slope is that
    of the outer quarter, since the last two knots alone are too noisy; where that is a jump, the result is infinite.
    """
    shape = np.broadcast_shapes(x.shape, knots.shape[1:], values.shape[1:])
    count = len(knots)
    knots, values = (np.broadcast_to(part, (count, *shape)) for part in (knots, values))
    passed = (knots < x).sum(0)
    reach = max(1, count // 4)
    low = np.where(passed == count, count - 1 - reach, np.maximum(passed - 1, 0))
    high = np.where(passed == 0, reach, np.minimum(passed, count - 1))
    anchor = np.minimum(passed, count - 1)

    def pick(part: Array, index: Array) -> Array:
        return np.take_along_axis(part, index[None], 0)[0]

    run, rise = pick(knots, high) - pick(knots, low), pick(values, high) - pick(values, low)
    beyond = x - pick(knots, anchor)
    with np.errstate(divide="ignore", invalid="ignore"):
        return pick(values, anchor) + np.where((beyond == 0) | (rise == 0), 0.0, beyond * rise / run)


def false_discovery_marks(p_values: Array, rate: float = 0.05) -> Array:
    """Which p-values survive Benjamini and Hochberg's (1995) control. NaN is no test."""
    ordered = np.sort(p_values[np.isfinite(p_values)])
    passed = ordered[ordered <= rate * np.arange(1, len(ordered) + 1) / max(len(ordered), 1)]
    return p_values <= (passed[-1] if len(passed) else -1)


def categorise(values: Array, lower: Array, upper: Array) -> Array:
    """0 below normal, 1 near normal or 2 above. A value on a limit is in the higher category. NaN counts as below."""
    above = values >= upper
    return np.add((values >= lower) | above, above, dtype=np.int8)


def shares_between(lower: Array, upper: Array, axis: int) -> Array:
    """The three categories' probabilities along a new `axis`, from the probabilities of being under each limit."""
    upper = np.maximum(upper, lower)
    return np.stack([lower, upper - lower, 1 - upper], axis=axis)


def ranked_probability_score(probability: Array, category: Array) -> Array:
    """Each forecast's RPS, from 0 (perfect) to 1: the mean of (P(Y <= k) - [category <= k])^2 over k = 0 and 1.

    `probability` is `(..., category, point)`, and the observed `category` is `(..., point)` (Epstein 1969).
    """
    below = probability[..., 0, :]
    return ((below - (category <= 0)) ** 2 + (below + probability[..., 1, :] - (category <= 1)) ** 2) / 2


def piecewise(x: Array, knots: Array, values: Array) -> Array:
    """Linear interpolation of `(row, point)` x in `(knot, point)` tables, with the end pieces extended.

    Any of the three may have one column for all the points. Where several knots are equal and x is on them, the first
    counts; beyond an end piece that is a jump, the result is infinite.
    """
    if len(x) > 2 and knots.shape[1] > _STEPS and x.shape[1] == knots.shape[1] == values.shape[1]:
        # A few gaps or ties in a large grid leave nearly all its points with the same knots.
        usual = knots[:, [np.argpartition(knots.sum(0), knots.shape[1] // 2)[knots.shape[1] // 2]]]
        if 4 * len(odd := np.flatnonzero((knots != usual).any(0))) < knots.shape[1]:
            between = piecewise(x, usual, values)
            between[:, odd] = piecewise(x[:, odd], knots[:, odd], values[:, odd])
            return between
    knots, values = np.ascontiguousarray(knots), np.ascontiguousarray(values)
    width = max(x.shape[1], knots.shape[1], values.shape[1]) if x.size and knots.size and values.size else 0
    between = np.empty((len(x), width))
    shared = _piece_finder(knots[:, 0], x.size) if knots.shape[1] == 1 else None
    for part in runs(width, max(_VALUES_AT_ONCE // max(len(x), 1), 64)):
        own, columns = x if x.shape[1] == 1 else x[:, part], np.arange(*part.indices(width))
        piece = shared(own) if shared else _count_below(knots[1:-1, None, part], own).astype(np.intp)
        (left, right), (low, high) = (_ends(table, piece, columns) for table in (knots, values))
        with np.errstate(divide="ignore", invalid="ignore"):
            found = np.add(low, (own - left) / (right - left) * (high - low), out=between[:, part])
        if not np.isfinite(found).all():
            np.copyto(found, low, where=(own == left) | (low == high))
    return between


def _count_below(knots: Array, x: Array) -> Array:
    return (knots < x).view(np.uint8).sum(0, dtype=np.uint8 if len(knots) < 256 else np.intp)


def _ends(table: Array, piece: Array, columns: Array) -> tuple[Array, Array]:
    width, flat = table.shape[1], table.ravel()
    place = piece if width == 1 else piece * width + columns
    return flat.take(place, mode="clip"), flat[width:].take(place, mode="clip")


def _piece_finder(knots: Array, count: int) -> Callable[[Array], Array]:
    """For `count` values to come. Many are placed by a table of even steps, ten times as fast as by a search."""
    inner = knots[1:-1]
    if count < _STEPS or not len(inner) or not 0 < inner[-1] - inner[0] < np.inf:
        return inner.searchsorted

    def step(x: Array) -> Array:
        """Below the first knot it is negative, and for NaN it is anything: `take` clips it to the table."""
        place = (x - inner[0]) * (_STEPS / (inner[-1] - inner[0]))
        with np.errstate(invalid="ignore"):
            return np.clip(place, -1, _STEPS, out=place).astype(np.intp)

    in_step, padded = np.bincount(step(inner), minlength=_STEPS + 1), np.append(inner, np.inf)
    before = in_step.cumsum() - in_step

    def find(x: Array) -> Array:
        piece = before.take(step(x), mode="clip")
        for _ in range(in_step.max()):
            piece += padded.take(piece, mode="clip") < x
        return piece

    return find
