"""Where a field's points lie: as grid cells, as stations or as zones."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import shapely
import xarray as xr

from seasonal.arrays import Array
from seasonal.figures.maps.extent import Extent, without_jumps
from seasonal.geo import cell_edges, western_edge, wrap
from seasonal.outlook.locations import point_dims, point_names, positions

Shapes = Mapping[str, shapely.Geometry]


@dataclass(frozen=True)
class GridCells:
    """A grid's cell edges from west to east and south to north, and the point in each cell, `(row, column)`."""

    lon_edges: Array
    lat_edges: Array
    points: Array


@dataclass(frozen=True)
class PointGeometry:
    """Arrays are `(point,)`, in the C order of the data. `lon` and `lat` are NaN for a point that cannot be placed."""

    dims: tuple[str, ...]
    lon: Array
    lat: Array
    names: list[str] = field(default_factory=list)
    cells: GridCells | None = None
    shapes: Array | None = None

    @property
    def kind(self) -> Literal["grid", "zones", "stations"]:
        return "grid" if self.cells is not None else "stations" if self.shapes is None else "zones"

    @property
    def placed(self) -> Array:
        return np.isfinite(self.lon) & (np.abs(self.lat) <= 90)

    def values(self, data: xr.DataArray) -> Array:
        """`(point, ...)` values of an array on these points."""
        values = data.transpose(*self.dims, ...).values
        return values.reshape(len(self.lon), *values.shape[len(self.dims) :])

    def footprint(self, shown: Array) -> Extent:
        """The box that the `shown` points cover, or that all cover if none is shown."""
        shown = shown & self.placed if np.any(shown & self.placed) else self.placed
        if self.cells is not None:
            rows, columns = np.nonzero(shown[self.cells.points])
            lon, lat = self.cells.lon_edges, self.cells.lat_edges
            box = Extent(lon[columns.min()], lat[rows.min()], lon[columns.max() + 1], lat[rows.max() + 1])
            if lon[-1] - lon[0] > 359 and box.width > 300:
                # A region of a global grid may lie across the grid's own seam.
                step = float(np.diff(lon).max())
                narrow = Extent.around(self.lon[shown], self.lat[shown])
                if narrow.width < 250:
                    return narrow.resized(narrow.width + step, box.height)
            return box
        if self.shapes is not None:
            return Extent.around_shapes(self.shapes[shown])
        return Extent.around(self.lon[shown], self.lat[shown])

    def at(self, lon: float, lat: float) -> int | None:
        """The number of the cell or zone that holds a position."""
        if self.cells is not None:
            west = self.cells.lon_edges[0]
            column = np.searchsorted(self.cells.lon_edges, wrap(lon, west), side="right") - 1
            row = np.searchsorted(self.cells.lat_edges, lat, side="right") - 1
            rows, columns = self.cells.points.shape
            return int(self.cells.points[row, column]) if 0 <= row < rows and column < columns else None
        holding = np.flatnonzero(covers(self.shapes, lon, lat))
        return int(holding[0]) if holding.size else None


def covers(shapes: shapely.Geometry | Array, lon: Array | float, lat: Array | float) -> Array:
    """Whether the shapes hold the positions, in any convention of longitude."""
    return np.any([shapely.intersects_xy(shapes, lon % 360 + turn, lat) for turn in (-360, 0)], axis=0)


def geometry_of(data: xr.DataArray | xr.Dataset, shapes: Shapes | None = None) -> PointGeometry:
    """The points of an array on a grid, stations or an index. An index is drawn as zones if `shapes` has its names."""
    dims = point_dims(data)
    lat, lon = positions(data)
    if len(dims) == 2:
        return PointGeometry(
            dims, lon, lat, cells=_cells(data["lon"].values.astype(float), data["lat"].values.astype(float))
        )
    found = [(shapes or {}).get(str(label)) for label in data[dims[0]].values]
    if dims == ("station",) or all(shape is None for shape in found):
        return PointGeometry(dims, lon, lat, point_names(data))
    polygons = np.array([shapely.Polygon() if shape is None else without_jumps(shape) for shape in found])
    lon, lat = np.array([_heart(polygon) for polygon in polygons]).T
    return PointGeometry(dims, lon, lat, point_names(data), shapes=polygons)


def can_map(data: xr.DataArray | xr.Dataset, shapes: Shapes | None = None) -> bool:
    """Whether any of the points has a position or a polygon."""
    return bool(geometry_of(data, shapes).placed.any())


def _heart(shape: shapely.Geometry) -> tuple[float, float]:
    """The point of the largest part that is farthest from its edge: the best place for a label."""
    if shape.is_empty:
        return np.nan, np.nan
    parts = shapely.get_parts(shape)
    largest = parts[np.argmax(shapely.area(parts))]
    tolerance = max(np.sqrt(largest.area) / 30, 1e-6)
    return shapely.maximum_inscribed_circle(largest.simplify(tolerance), tolerance).coords[0]


def _cells(lon: Array, lat: Array) -> GridCells:
    spacing = np.median(np.abs(np.diff(lon))) if lon.size > 1 else 0
    around = np.sort(lon % 360)
    is_global = lon.size > 1 and np.diff(around, append=around[0] + 360).max() < 1.5 * spacing
    west = lon.min() if is_global else western_edge(lon)
    lon = west + (lon - west + 1e-6) % 360 - 1e-6
    columns, rows = np.argsort(lon), np.argsort(lat)
    lone = float(spacing or (np.abs(np.diff(lat)).min() if lat.size > 1 else 0.5))
    points = rows[:, None] * lon.size + columns
    return GridCells(cell_edges(lon[columns], lone), np.clip(cell_edges(lat[rows], lone), -90, 90), points)
