"""Regional indices of the predictand (Mason and Baddour, equation 7.1)."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array

LEAST_WEIGHT = 0.5
# One shower at a nearly rainless point would be thousands of its standard deviations. So an amount's counts as at least
# this share of the zone's mean one.
LEAST_SPREAD = 0.05


@dataclass(frozen=True)
class RegionalIndex:
    """Called with the rows of the training years, it gives `(year, zone)` values defined by those years alone.

    `values` is `(year, point)` and `weights` is `(zone, point)`. In a year with gaps the points that are present share
    the weight, if they hold at least half of it. A plain mean then averages their anomalies, so that it does not drop
    whenever a wet station is missing. Where the values are a part of others, they are `scaled_as` those are, so that
    the parts' indices add up.
    """

    values: Array
    weights: Array
    standardised: bool
    zero_bound: bool = False
    scaled_as: Array | None = None

    @property
    def depends_on_years(self) -> bool:
        """A plain mean of complete records is the same whichever years are the training years."""
        return self.standardised or bool(np.isnan(self.values).any())

    def __call__(self, train: Array) -> Array:
        known = np.isfinite(self.values)
        count = known[train].sum(0)
        mean = np.nansum(self.values[train], axis=0) / np.maximum(count, 1)
        anomalies = np.where(known, self.values - mean, 0)
        weights = shares = self.weights * (count > 0)
        if self.standardised:
            spread, least = self._spreads(train)
            weights = self.weights * (spread > 0)
            shares = weights / np.where(spread > 0, np.maximum(spread, least), 1)
        index = anomalies @ shares.T / np.maximum(known @ weights.T, 1e-300)
        if not self.standardised:
            index += weights @ mean / np.maximum(weights.sum(1), 1e-300)
            index = np.maximum(index, 0) if self.zero_bound else index
        return np.where(known @ self.weights.T >= LEAST_WEIGHT - 1e-9, index, np.nan)

    def _spreads(self, train: Array) -> tuple[Array, Array]:
        """Each point's standard deviation, which is zero if it is constant; and the `(zone, 1)` least that counts."""
        whole, count = (
            (self.values if self.scaled_as is None else self.scaled_as)[train],
            np.isfinite(self.values[train]).sum(0),
        )
        usual = np.nansum(whole, axis=0) / np.maximum(count, 1)
        spread = np.sqrt(np.nansum((whole - usual) ** 2, axis=0) / np.maximum(count - 1, 1))
        spread *= spread > 1e-10 * np.abs(usual)
        return spread, LEAST_SPREAD * self.zero_bound * (self.weights @ spread)[:, None]

    def nearly_constant(self, train: Array) -> int:
        """The number of points whose standard deviation is raised to the least."""
        spread, least = self._spreads(train)
        return int(((self.weights > 0) & (spread > 0) & (spread < least)).any(0).sum()) if self.standardised else 0


def zone_means(values: Array, weights: Array) -> Array:
    """`(..., zone)` weighted means of the `(..., point)` values that are present."""
    present = np.isfinite(values) @ weights.T
    return np.where(
        present >= LEAST_WEIGHT - 1e-9, np.nan_to_num(values) @ weights.T / np.maximum(present, 1e-300), np.nan
    )
