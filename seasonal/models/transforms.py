"""Transformations that make each point's values more nearly normal, fitted to a fold's training years."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.models.distributions import Distribution
from seasonal.statistics import interpolate, mean_ranks

NEED_NON_NEGATIVE = ("log", "sqrt", "box-cox", "gamma")
_POWERS = np.linspace(0, 2, 41)


class Transform(Protocol):
    def scores(self, values: Array) -> Array:
        """The training values as the model is to see them."""

    def limit(self, values: Array) -> Array:
        """The score below which everything maps back to less than `values`."""

    def inverse(self, scores: Array) -> Array: ...


@dataclass(frozen=True)
class Power:
    """Box and Cox's (u^power - 1) / power of u = (y + shift) / unit. What maps back below zero is a mass at zero."""

    power: Array
    shift: Array
    unit: Array

    def _forward(self, values: Array) -> Array:
        if not np.all(self.power == 0.5):
            return special.boxcox((values + self.shift) / self.unit, self.power)
        # The square root is the default model's, and ten times quicker than a general power.
        scores = (values + self.shift if self.shift.any() else values) * (4 / self.unit)
        return np.subtract(np.sqrt(scores, out=scores), 2, out=scores)

    def scores(self, values: Array) -> Array:
        """Zeros stand for the lower tail of a normal, and score its mean: at its edge they would make half the mass.

        With a share d of zeros, let c = ndtri(d) and phi be the normal density there. A normal of deviation s that is
        cut at `edge` has the mean edge + s (phi / (1 - d) - c) above the cut, which gives s from the wet years, and
        the mean edge - s (phi / d + c) below it, which is the zeros' score.
        """
        scores = self._forward(values)
        if values.min() > 0:
            return scores
        wet = values > 0
        edge, dry = self._forward(np.zeros(1)), np.maximum(1 - wet.mean(0), 1e-9)
        cut = special.ndtri(dry)
        density = np.exp(-(cut**2) / 2) / np.sqrt(2 * np.pi)
        edge = np.where(wet.all(0), 0, edge)
        spread = ((scores * wet).sum(0) / wet.sum(0) - edge) / (density / (1 - dry) - cut)
        return np.where(wet, scores, edge - spread * (cut + density / dry))

    def limit(self, values: Array) -> Array:
        return np.where(values > 0, self._forward(np.maximum(values, 0)), -np.inf)

    def inverse(self, scores: Array) -> Array:
        if np.all(self.power == 0.5):
            root = np.maximum(scores, -2.0)
            root += 2
            values = np.square(root, out=root) * (self.unit / 4)
            return np.maximum(values - self.shift, 0) if self.shift.any() else values
        # The cap keeps a wild extrapolation on the logarithmic scale finite.
        unbounded = special.inv_boxcox(np.where(self.power == 0, np.minimum(scores, 50), scores), self.power)
        return np.maximum(np.nan_to_num(unbounded) * self.unit - self.shift, 0)


@dataclass(frozen=True)
class GammaScores:
    """Normal scores of a gamma distribution with a share `dry` of zeros, which score at the middle of that share."""

    shape: Array
    scale: Array
    dry: Array

    def scores(self, values: Array) -> Array:
        return np.clip(np.where(values > 0, self.limit(values), special.ndtri(self.dry / 2)), -5, 5)

    def limit(self, values: Array) -> Array:
        wet = special.gammainc(self.shape, np.maximum(values, 0) / self.scale)
        return special.ndtri(np.where(values > 0, self.dry + (1 - self.dry) * wet, 0))

    def inverse(self, scores: Array) -> Array:
        above = special.ndtr(-np.minimum(scores, 30)) / np.maximum(1 - self.dry, 1e-12)
        return self.scale * special.gammainccinv(self.shape, np.minimum(above, 1))


@dataclass(frozen=True)
class NormalScores:
    """The normal score of rank / (n + 1), linear between the `ordered` training values. Ties become a mass."""

    ordered: Array

    @property
    def _knots(self) -> Array:
        return special.ndtri(np.arange(1, len(self.ordered) + 1) / (len(self.ordered) + 1))[:, None, None]

    def scores(self, values: Array) -> Array:
        return special.ndtri(mean_ranks(values) / (len(values) + 1))

    def limit(self, values: Array) -> Array:
        return interpolate(values, self.ordered[:, None, :], self._knots)

    def inverse(self, scores: Array) -> Array:
        return interpolate(scores, self._knots, self.ordered[:, None, :])


@dataclass(frozen=True)
class Transformed:
    """A distribution of scores, seen in the predictand's own units. Its centre is the median."""

    base: Distribution
    transform: Transform

    @property
    def centre(self) -> Array:
        return self.transform.inverse(self.base.centre)

    def cdf(self, value: Array) -> Array:
        return self.base.cdf(np.clip(self.transform.limit(value), -1e30, 1e30))

    def quantile(self, level: float) -> Array:
        return self.transform.inverse(self.base.quantile(level))


def fit_gamma(values: Array) -> GammaScores:
    """Thom's estimate from each point's positive values; NaN is ignored. With fewer than two kinds, an exponential."""
    wet = values > 0
    count = np.maximum(wet.sum(0), 1)
    mean = np.where(wet.any(0), np.where(wet, values, 0).sum(0) / count, 1)
    gap = 4 * (np.log(mean) - np.log(np.where(wet, values, 1)).sum(0) / count)
    usable = gap > 1e-10
    gap = np.where(usable, gap, 1)
    shape = np.where(usable, (1 + np.sqrt(1 + gap / 3)) / gap, 1)
    return GammaScores(shape, mean / shape, (values <= 0).sum(0) / np.maximum(np.isfinite(values).sum(0), 1))


def fit_transform(name: str, values: Array) -> Transform:
    """Fit a transformation to `(year, point)` values in which no point is constant."""
    if name == "gamma":
        return fit_gamma(values)
    if name == "empirical":
        return NormalScores(np.sort(values, axis=0))
    unit = values.mean(0)
    if name == "sqrt":
        return Power(np.array(0.5), np.array(0.0), unit)
    # Zero has no logarithm, and a trace would be a wild outlier.
    shift = np.maximum(0.01 * unit - values.min(0), 0)
    if name == "log":
        return Power(np.array(0.0), shift, unit)
    scaled = (values + shift) / unit
    log_mean = np.log(scaled).mean(0)
    likelihood = [(power - 1) * log_mean - np.log(special.boxcox(scaled, power).var(0)) / 2 for power in _POWERS]
    return Power(_POWERS[np.argmax(likelihood, axis=0)], shift, unit)
