"""From longitude and latitude to the plane of a map, and from shapes to matplotlib's paths."""

import numpy as np
import shapely
from matplotlib.path import Path

from seasonal.arrays import Array
from seasonal.figures.maps.extent import Extent


class Projection:
    """Longitude and latitude as they are. Vertices are `(vertex, 2)`."""

    curved = False

    def forward(self, vertices: Array) -> Array:
        return vertices

    def inverse(self, vertices: Array) -> Array:
        return vertices

    def aspect(self, extent: Extent) -> float:
        """The drawn length of a unit of y against one of x."""
        return extent.stretch

    def box(self, extent: Extent) -> Extent:
        """The rectangle of the plane that holds `extent`."""
        return _bounds(self.forward(_outline(extent)))

    def extent(self, box: Extent) -> Extent:
        """The longitudes and latitudes that a rectangle of the plane takes in."""
        return _bounds(self.inverse(_outline(box)))

    def path(self, shapes: Array) -> Path:
        """Polygons, with their holes, or lines, as one path."""
        parts = shapely.get_parts(shapes)
        polygons = shapely.orient_polygons(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON])
        lines = np.concatenate([shapely.get_rings(polygons), parts[shapely.get_dimensions(parts) == 1]])
        if self.curved:
            lines = shapely.segmentize(lines[shapely.length(lines) > 0], 0.5)
        vertices, line = shapely.get_coordinates(lines, return_index=True)
        codes = np.where(np.diff(line, prepend=-1) > 0, Path.MOVETO, Path.LINETO)
        return Path(self.forward(vertices), codes)


class EqualArea(Projection):
    """Albers's conic projection, fitted to an extent."""

    curved = True

    def __init__(self, extent: Extent) -> None:
        import cartopy.crs

        self._lon, lat = extent.centre
        # A cone cannot be fitted to parallels that mirror each other about the equator.
        lat = lat if abs(lat) > 1 else 1
        parallels = (lat - extent.height / 3, lat + extent.height / 3)
        self._plane = cartopy.crs.AlbersEqualArea(0, lat, standard_parallels=parallels)
        self._globe = self._plane.as_geodetic()

    def forward(self, vertices: Array) -> Array:
        lon = np.clip(vertices[:, 0] - self._lon, -179.9, 179.9)
        return self._plane.transform_points(self._globe, lon, np.clip(vertices[:, 1], -90, 90))[:, :2]

    def inverse(self, vertices: Array) -> Array:
        return self._globe.transform_points(self._plane, *vertices.T)[:, :2] + np.array([self._lon, 0])

    def aspect(self, extent: Extent) -> float:
        return 1.0


def projection_for(extent: Extent, name: str = "auto") -> Projection:
    """`name` is latlon, equal_area or auto. A cone cannot show the poles or half the globe, so those stay in latlon."""
    fits = extent.width < 150 and max(extent.north, -extent.south) < 80
    needed = extent.width > 20 and abs(extent.centre[1]) > 33
    return EqualArea(extent) if fits and (name == "equal_area" or (name == "auto" and needed)) else Projection()


def _outline(box: Extent) -> Array:
    x, y = np.meshgrid(np.linspace(box.west, box.east, 21), np.linspace(box.south, box.north, 21))
    return np.column_stack([x.ravel(), y.ravel()])


def _bounds(vertices: Array) -> Extent:
    finite = vertices[np.isfinite(vertices).all(axis=1)]
    return Extent(*map(float, finite.min(axis=0)), *map(float, finite.max(axis=0)))
