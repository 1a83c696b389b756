"""Predictive distributions. Each holds one distribution for every `(year, point)`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.statistics import interpolate, shares_between

# On a large grid Student's t is read from a table, which is ten times quicker, and right to 1e-8.
_MANY = 5000
_TABLE_END, _TABLE_STEPS = 8, 2048


@lru_cache(8)
def _t_table(dof: float) -> Array:
    return special.stdtr(dof, np.linspace(-_TABLE_END, _TABLE_END, 2 * _TABLE_END * _TABLE_STEPS + 1))


def _t_cdf(dof: float | Array, score: Array) -> Array:
    if score.size < _MANY or isinstance(dof, np.ndarray) or dof % 1:
        return special.stdtr(dof, score)
    outside = ~(np.abs(score) < _TABLE_END - 1e-6)
    place = (np.where(outside, 0, score) + _TABLE_END) * _TABLE_STEPS
    table, index = _t_table(dof), place.astype(np.intp)
    low = table.take(index)
    chance = low + (place - index) * (table.take(index + 1) - low)
    chance[outside] = special.stdtr(dof, score[outside])
    return chance


class Distribution(Protocol):
    @property
    def centre(self) -> Array:
        """The value that is issued, `(year, point)`: the mean, or the median under a transformation."""

    def cdf(self, value: Array) -> Array:
        """P(Y < value). Strictly less, since a value on a threshold is in the higher category."""

    def quantile(self, level: float) -> Array: ...


def quantiles(distribution: Distribution, levels: Sequence[float]) -> Array:
    """`(level, year, point)`. A distribution that finds them faster together has a method of this name."""
    together: Callable[[Sequence[float]], Array] | None = getattr(distribution, "quantiles", None)
    return together(levels) if together else np.array([distribution.quantile(level) for level in levels])


@dataclass(frozen=True)
class StudentT:
    """`scale` broadcasts against `centre`. One `dof` for all keeps quantiles cheap, but an array serves too."""

    centre: Array
    scale: Array
    dof: float | Array

    def cdf(self, value: Array) -> Array:
        return _t_cdf(self.dof, (value - self.centre) / np.maximum(self.scale, 1e-100))

    def quantile(self, level: float) -> Array:
        return self.centre + special.stdtrit(self.dof, level) * self.scale


@dataclass(frozen=True)
class QuantileCurve:
    """Given by quantiles: `values` is `(level, year, point)` and never falls with `levels`, which broadcast against it.

    Between and beyond them it is linear in the normal score, so that the tails are Gaussian.
    """

    centre: Array
    levels: Array
    values: Array

    @cached_property
    def _scores(self) -> Array:
        scores = special.ndtri(np.clip(self.levels, 1e-12, 1 - 1e-12))
        return scores if scores.ndim == 3 else scores[:, None, None]

    def cdf(self, value: Array) -> Array:
        return special.ndtr(interpolate(value, self.values, self._scores))

    def quantile(self, level: float) -> Array:
        return interpolate(np.asarray(special.ndtri(level)), self._scores, self.values)


@dataclass(frozen=True)
class Mixture:
    """A pool of distributions. `weights` is `(member,)` and adds to one. Quantiles are read from `steps` values."""

    members: tuple[Distribution, ...]
    weights: Array
    steps: int = 41

    @property
    def centre(self) -> Array:
        return np.tensordot(self.weights, [member.centre for member in self.members], 1)

    def cdf(self, value: Array) -> Array:
        return np.tensordot(self.weights, [member.cdf(value) for member in self.members], 1)

    def quantile(self, level: float) -> Array:
        return self._curve.quantile(level)

    @cached_property
    def _curve(self) -> QuantileCurve:
        """The exact cdf on a ladder of values that spans the members: far cheaper than solving for each quantile."""
        ladder = []
        for score in np.linspace(-3.2, 3.2, self.steps):
            ends = np.array([member.quantile(float(special.ndtr(score))) for member in self.members])
            share = 0.5 + score / 6.4
            ladder.append((1 - share) * ends.min(0) + share * ends.max(0))
        # Just above each value, so that a mass there (as at zero) is counted in.
        levels = [self.cdf(value + 1e-9 * (1 + np.abs(value))) for value in ladder]
        return QuantileCurve(self.centre, np.array([np.zeros_like(levels[0]), *levels]), np.array([ladder[0], *ladder]))


@dataclass(frozen=True)
class Shifted:
    """`base` plus `offset`, which broadcasts against `(year, point)`."""

    base: Distribution
    offset: Array

    @property
    def centre(self) -> Array:
        return self.base.centre + self.offset

    def cdf(self, value: Array) -> Array:
        return self.base.cdf(value - self.offset)

    def quantile(self, level: float) -> Array:
        return self.base.quantile(level) + self.offset


@dataclass(frozen=True)
class BoundedAtZero:
    """Whatever `base` puts below zero is a mass at zero."""

    base: Distribution

    @property
    def centre(self) -> Array:
        return np.maximum(self.base.centre, 0)

    def cdf(self, value: Array) -> Array:
        return np.where(value > 0, self.base.cdf(value), 0.0)

    def quantile(self, level: float) -> Array:
        return np.maximum(self.base.quantile(level), 0)

    def quantiles(self, levels: Sequence[float]) -> Array:
        found = quantiles(self.base, levels)
        return np.maximum(found, 0, out=found)


@dataclass(frozen=True)
class WithConstants:
    """`base` at the points that are `varying`; at the others, the `(year, point)` values of `constant` for certain."""

    base: Distribution
    varying: Array
    constant: Array

    @property
    def centre(self) -> Array:
        return self._join(self.constant, self.base.centre)

    def cdf(self, value: Array) -> Array:
        return self._join(self.constant < value, self.base.cdf(value[..., self.varying]))

    def quantile(self, level: float) -> Array:
        return self._join(self.constant, self.base.quantile(level))

    def quantiles(self, levels: Sequence[float]) -> Array:
        return self._join(
            np.broadcast_to(self.constant, (len(levels), *self.constant.shape)), quantiles(self.base, levels)
        )

    def _join(self, fixed: Array, free: Array) -> Array:
        joined = fixed.astype(float)
        joined[..., self.varying] = free
        return joined


def category_probabilities(distribution: Distribution, threshold: Array) -> Array:
    """`(year, category, point)` probabilities for `(2, point)` thresholds."""
    return shares_between(distribution.cdf(threshold[0][None]), distribution.cdf(threshold[1][None]), axis=1)
