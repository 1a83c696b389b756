"""Integrals over a distribution that is known by its quantiles."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from seasonal.arrays import Array
from seasonal.models.distributions import Distribution, quantiles

Quantile = Callable[[float], Array]

# The midpoint rule in arcsin(sqrt(p)), which crowds the levels into the tails, where quantiles change fastest.
_ANGLES = (np.arange(16) + 0.5) * np.pi / 32
_LEVELS = np.sin(_ANGLES) ** 2
_WEIGHTS = np.sin(2 * _ANGLES) / np.sin(2 * _ANGLES).sum()
_RULE = list(zip(_LEVELS.tolist(), _WEIGHTS.tolist(), strict=True))
# The rule overstates a variance by about 1%; this makes it exact for a Gaussian.
_UNIT_VARIANCE = float(_WEIGHTS @ ndtri(_LEVELS) ** 2)


def tabulated(distribution: Distribution, *others: float) -> Quantile:
    """Its quantiles, found all at once, for the integrals here and for any `others` levels."""
    levels = [*_LEVELS.tolist(), *others]
    return dict(zip(levels, quantiles(distribution, levels), strict=True)).__getitem__


def mean_of(quantile: Quantile) -> Array:
    return sum((weight * quantile(level) for level, weight in _RULE), np.zeros(1))


def crps_and_variance(quantile: Quantile, observed: Array) -> tuple[Array, Array]:
    """Each forecast's CRPS, as twice the integral of the quantile loss, and its variance; both `(year, point)`."""
    # Single precision is far finer than the rule itself, and halves the memory to be passed over at each level.
    loss, first, second = np.zeros((3, *observed.shape), np.float32)
    for level, weight in _RULE:
        excess = (quantile(level) - observed).astype(np.float32)
        weighted = weight * excess
        loss += np.maximum(weighted, 0) - level * weighted
        first += weighted
        second += weighted * excess
    return 2 * loss, np.maximum(second - first * first, 0) / _UNIT_VARIANCE


def distribution_scores(forecast: Quantile, climatology: Quantile, observed: Array) -> dict[str, Array]:
    """The parts of `ForecastPairs` that need a whole distribution."""
    crps, variance = crps_and_variance(forecast, observed)
    return {"crps": crps, "variance": variance, "climatological_crps": crps_and_variance(climatology, observed)[0]}
