"""Longitudes, the edges of grid cells, and distances. Angles are in degrees."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seasonal.arrays import Array

EARTH_RADIUS_KM = 6371.0
KM_IN_A_DEGREE = EARTH_RADIUS_KM * np.pi / 180


def wrap(lon: ArrayLike, west: ArrayLike = -180.0) -> Any:
    """The same longitudes, from `west` up to a turn east of it. Of a difference of longitudes, the shorter way."""
    return np.add(west, np.mod(np.subtract(lon, west), 360))


def western_edge(lon: ArrayLike) -> float:
    """The longitude, from -180 to 180, that lies just east of the widest gap."""
    ring = np.unique(wrap(np.asarray(lon, dtype=float)))
    ring = ring[np.isfinite(ring)]
    return float(ring[np.argmax(np.diff(ring, prepend=ring[-1] - 360))])


def unbroken(lon: Array) -> Array:
    """The same longitudes, written so that no seam splits the region: 336..358 and 1..58 become -24..58.

    They stay in their own convention unless a gap among them is clearly wider than the one at their own seam, and
    than their usual spacing: only such a gap is the outside of the region. NaN is left alone.
    """
    known = lon[np.isfinite(lon)]
    if known.size and np.ptp(known) >= 360:
        lon, known = lon % 360, known % 360
    gaps = np.diff(np.unique(known))
    if not gaps.size:
        return lon
    seam = 360 - np.ptp(known)
    if gaps.max() < 1.5 * max(seam, np.median([*gaps, seam])):
        return lon
    moved = np.where(lon < np.unique(known)[gaps.argmax() + 1], lon + 360, lon)
    return np.round(moved - 360 * (np.nanmax(moved) > 360), 10)


def cell_edges(centres: Array, lone_width: float) -> Array:
    """The `n + 1` edges of `n` cells in rising order: midway between centres, and as far again beyond the ends."""
    centres = np.asarray(centres, dtype=float)
    if centres.size == 1:
        return centres + np.array([-0.5, 0.5]) * lone_width
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def on_sphere(lat: ArrayLike, lon: ArrayLike) -> Array:
    """`(..., 3)` positions in kilometres from the Earth's centre, in which a KD-tree finds the nearest place."""
    north, east = np.broadcast_arrays(np.deg2rad(lat, dtype=float), np.deg2rad(lon, dtype=float))
    return EARTH_RADIUS_KM * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def distance_km(lat: ArrayLike, lon: ArrayLike, other_lat: ArrayLike, other_lon: ArrayLike) -> Array:
    """Along the great circle; NaN where a position is unknown. The arguments broadcast."""
    chord = np.linalg.norm(on_sphere(lat, lon) - on_sphere(other_lat, other_lon), axis=-1)
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / (2 * EARTH_RADIUS_KM), 1))
