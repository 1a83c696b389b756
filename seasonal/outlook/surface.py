"""A continuous surface through the values at stations or grid points. It is for display only."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array, runs
from seasonal.geo import EARTH_RADIUS_KM, on_sphere

_NEIGHBOURS = 8


@dataclass(frozen=True)
class Surface:
    """A fine mesh on `lat` and `lon`. Each node is a weighted mean of a few points; both are `(node, neighbour)`."""

    lat: Array
    lon: Array
    points: Array
    weights: Array

    def share(self, chosen: Array) -> Array:
        """How much of each node's weight is on the `chosen` points, `(node,)`."""
        return (self.weights * chosen[self.points]).sum(axis=1)

    def mean(self, values: Array, used: Array) -> Array:
        """`(node, ...)` means of the `(point, ...)` values that are `used`; NaN where none is near."""
        weights = self.weights * used[self.points]
        total = weights.sum(axis=1, keepdims=True)
        weights = weights / np.where(total > 0, total, np.nan)
        return np.einsum("nk,nk...->n...", weights, np.nan_to_num(values)[self.points])


def spacing_km(lat: Array, lon: Array) -> float:
    """The usual distance from a station to its nearest neighbour."""
    places = np.unique(on_sphere(lat, lon), axis=0)
    distance = np.linalg.norm(places[:: max(len(places) // 200, 1), None] - places, axis=-1)
    return float(np.median(np.where(distance > 0, distance, np.inf).min(axis=1)))


def between_stations(lat: Array, lon: Array, used: Array, mesh_lat: Array, mesh_lon: Array, reach_km: float) -> Surface:
    """Inverse-distance weights that fade to nothing at the first station left out (Franke and Nielson 1980).

    The surface passes through each `used` station's value and never leaves their range. It ends `reach_km` from them.
    """
    stations = np.flatnonzero(used)
    places, nodes = on_sphere(lat[stations], lon[stations]), on_sphere(mesh_lat[:, None], mesh_lon).reshape(-1, 3)
    count = min(_NEIGHBOURS + 1, len(stations))
    nearest = np.empty((len(nodes), count), int)
    for run in runs(len(nodes), 2_000_000 // len(stations)):
        nearest[run] = np.argpartition(nodes[run] @ -places.T, count - 1, axis=1)[:, :count]
    squares = sum((at[:, None] - own.take(nearest)) ** 2 for at, own in zip(nodes.T, places.T, strict=True))
    distance = np.maximum(np.sqrt(squares), 1e-3)
    radius = 1.001 * distance.max(axis=1, keepdims=True) if count > _NEIGHBOURS else 3 * EARTH_RADIUS_KM
    weights = (1 / distance - 1 / radius) ** 2
    weights *= (distance.min(axis=1, keepdims=True) <= reach_km) / weights.sum(axis=1, keepdims=True)
    return Surface(mesh_lat, mesh_lon, stations[nearest], weights)


def between_cells(lat_edges: Array, lon_edges: Array, points: Array, mesh_lat: Array, mesh_lon: Array) -> Surface:
    """Bilinear weights among the cells' centres. `points` is the point in each cell, `(row, column)`."""

    def along(edges: Array, mesh: Array) -> tuple[Array, Array]:
        centres = (edges[1:] + edges[:-1]) / 2
        first, share = np.divmod(np.interp(mesh, centres, np.arange(len(centres))), 1)
        cells = np.minimum(first.astype(int)[:, None] + [0, 1], len(centres) - 1)
        return cells, np.column_stack([1 - share, share])

    (rows, by_row), (columns, by_column) = along(lat_edges, mesh_lat), along(lon_edges, mesh_lon)
    corners = points[rows[:, None, :, None], columns[None, :, None, :]]
    weights = by_row[:, None, :, None] * by_column[None, :, None, :]
    return Surface(mesh_lat, mesh_lon, corners.reshape(-1, 4), weights.reshape(-1, 4))
