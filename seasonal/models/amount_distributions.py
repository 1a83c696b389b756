"""Predictive distributions of amounts and counts, which cannot be negative."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from seasonal.arrays import Array


@dataclass(frozen=True)
class GammaWithZeros:
    """Zero with the probability `dry`, and otherwise a gamma with the mean `wet_mean`. `shape` broadcasts."""

    wet_mean: Array
    shape: Array
    dry: Array | float = 0.0

    @property
    def centre(self) -> Array:
        return (1 - self.dry) * self.wet_mean

    def cdf(self, value: Array) -> Array:
        wet = special.gammainc(self.shape, np.maximum(value, 0) * self.shape / self.wet_mean)
        return np.where(value > 0, self.dry + (1 - self.dry) * wet, 0.0)

    def quantile(self, level: float) -> Array:
        wet = np.maximum(level - self.dry, 0) / (1 - self.dry)
        return special.gammaincinv(self.shape, wet) * self.wet_mean / self.shape


@dataclass(frozen=True)
class Counts:
    """Whole numbers whose variance is `dispersion`, `(point,)`, times their mean.

    That is a negative binomial above one, a Poisson at one, and a binomial below.
    """

    centre: Array
    dispersion: Array

    def cdf(self, value: Array) -> Array:
        return _at_most(*np.broadcast_arrays(np.ceil(value) - 1, self.centre, self.dispersion))

    def quantile(self, level: float) -> Array:
        """Bisection, from a bracket round Cornish and Fisher's estimate, which is seldom out by more than one."""
        mean, dispersion = (part.ravel() for part in np.broadcast_arrays(self.centre, self.dispersion))
        score = special.ndtri(np.clip(level, 1e-12, 1 - 1e-12))
        guess = mean + score * np.sqrt(mean * dispersion) + (2 * dispersion - 1) * (score**2 - 1) / 6
        # The answer is above `low` and at most `high`.
        low, high = np.full(len(mean), -1.0), np.full(len(mean), np.inf)
        trial, open_, stride = np.maximum(np.round(guess), 0), np.arange(len(mean)), 1.0
        while len(open_):
            enough = _at_most(trial, mean[open_], dispersion[open_]) >= min(level, 1 - 1e-12)
            high[open_[enough]], low[open_[~enough]] = trial[enough], trial[~enough]
            unsolved = high[open_] - low[open_] > np.maximum(1, 1e-12 * low[open_])
            open_, enough = open_[unsolved], enough[unsolved]
            middle = np.floor((low[open_] + high[open_]) / 2)
            trial = np.where(enough, np.maximum(high[open_] - stride, middle), np.minimum(low[open_] + stride, middle))
            stride *= 2
        return high.reshape(self.centre.shape)


def _at_most(count: Array, mean: Array, dispersion: Array) -> Array:
    """P(Y <= count), for arrays of one shape."""
    chance = (count >= 0).astype(float)
    excess = dispersion - 1
    size = mean / np.maximum(np.abs(excess), 1e-9)
    plain = (count >= 0) & (np.abs(excess) < 1e-6)
    over, under = (count >= 0) & (excess >= 1e-6), (count >= 0) & (excess <= -1e-6) & (count < size)
    chance[plain] = special.gammaincc(count[plain] + 1, mean[plain])
    chance[over] = special.betainc(size[over], count[over] + 1, 1 / dispersion[over])
    chance[under] = special.betainc(size[under] - count[under], count[under] + 1, dispersion[under])
    return chance
