"""Overlapping neighbourhoods of the predictand's points, within which evidence of a signal is pooled."""

import numpy as np

from seasonal import geo
from seasonal.arrays import Array

# The standard deviation of the weights: about the reach of one response of seasonal rain to the sea.
_REACH_KM = 600.0
_SPACING = 1.6
_LEAST_WEIGHT = 0.02
_MOST_NEIGHBOURHOODS = 120


def neighbourhoods(lat: Array, lon: Array) -> Array | None:
    """`(neighbourhood, point)` weights from 0 to 1; None if the points make one neighbourhood, or have no positions.

    The centres come from cubes that are fixed to the Earth, so a place has much the same ones in any domain.
    """
    placed = np.isfinite(lat + lon)
    at = geo.on_sphere(lat[placed], lon[placed])
    if not placed.any() or np.linalg.norm(at - at.mean(0), axis=1).max() < _REACH_KM:
        return None
    reach = _REACH_KM
    while (cube := _cubes(at, _SPACING * reach)).max() >= _MOST_NEIGHBOURHOODS:
        reach *= 1.25
    centres = np.column_stack([np.bincount(cube, axis) for axis in at.T]) / np.bincount(cube)[:, None]
    squares = (at**2).sum(1) - 2 * centres @ at.T + (centres**2).sum(1)[:, None]
    # A point with no position belongs a little to them all.
    weights = np.full((len(centres), len(lat)), 2 * _LEAST_WEIGHT, np.float32)
    weights[:, placed] = np.exp(-squares / (2 * reach**2))
    return np.where(weights >= _LEAST_WEIGHT, weights, 0)


def _cubes(at: Array, size: float) -> Array:
    return np.unique(np.floor(at / size) @ np.array([1, 1e3, 1e6]), return_inverse=True)[1]
