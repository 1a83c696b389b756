"""Find room on a map for labels, so that they cover neither the stations nor each other."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from seasonal.arrays import Array
from seasonal.figures.maps import basemap
from seasonal.figures.maps.axes import MapAxes
from seasonal.figures.maps.fill import station_radius
from seasonal.figures.maps.geometry import PointGeometry

# Where a label may stand, the best first.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), *((x, y) for y in (0.6, -0.6, 1, -1) for x in (1, -1))])


class LabelPlacer:
    """What is still free on a map. Lengths are in points from the map's bottom left."""

    def __init__(self, axes: MapAxes, geometry: PointGeometry) -> None:
        self.axes, self._shapes = axes, geometry.shapes
        self.size = 72 * np.array(axes.inches)
        self.anchors = axes.project(geometry.lon, geometry.lat)
        self.points = self._in_points(self.anchors)
        self.shown = axes.context.inside(geometry) & np.all((self.points >= 0) & (self.points <= self.size), axis=1)
        self.radius = station_radius(axes, geometry) if geometry.kind == "stations" else 0.0
        self._areas = np.zeros(len(self.points))
        if geometry.shapes is not None:
            self._areas = shapely.area(geometry.shapes) * self.size.prod() / shapely.box(*axes.get_extent()).area
        self.clear()

    @cached_property
    def _features(self) -> Array:
        """Points of what a label should rather not hide: the zones, or else the coasts and borders."""
        extent, detail = self.axes.reach()
        if self._shapes is not None:
            zones = shapely.multipolygons(basemap.cut(self._shapes, extent, 4 * detail))
            lon, lat = np.mgrid[extent.west : extent.east : 110j, extent.south : extent.north : 110j].reshape(2, -1)
            shapely.prepare(zones)
            inside = shapely.intersects_xy(zones, lon, lat)
            return self._in_points(self.axes.project(lon[inside], lat[inside]))
        own = self.axes.context.boundaries
        borders = basemap.layer("borders", extent, detail) if own is None else basemap.cut(own, extent, detail)
        shapes = np.concatenate([basemap.layer("land", extent, detail), borders])
        lines = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
        vertices = shapely.get_coordinates(shapely.segmentize(lines[shapely.length(lines) > 0], 7 * detail))
        return self._in_points(self.axes.projection.forward(vertices))

    def _in_points(self, positions: Array) -> Array:
        return (self.axes.transData.transform(positions) - self.axes.bbox.p0) * 72 / self.axes.figure.dpi

    def clear(self) -> None:
        """Give up every box that has been reserved."""
        dots = self.points[self.shown & (self._areas < 150)]
        self._taken = np.hstack([dots - 0.85 * (self.radius or 3), dots + 0.85 * (self.radius or 3)])

    def take(self, point: int, size: Array, gaps: Sequence[float], *, force: bool = False) -> Array | None:
        """Reserve a box beside a station or on a zone, as near as `gaps` allow; its centre's offset, or None."""
        # A label that would hide much of its zone stands beside it, as at a station.
        is_beside = size.prod() > 0.3 * self._areas[point]
        if is_beside:
            rim = (self.radius or np.sqrt(self._areas[point]) / 2 + 3) * _SIDES / np.hypot(*_SIDES.T)[:, None]
            offsets = np.vstack([rim + _SIDES * (size / 2 + gap) for gap in gaps])
        else:
            offsets = np.vstack([[0, 0], _SIDES * size / 4, _SIDES * size / 2])
        low, high = self.points[point] + offsets - size / 2, self.points[point] + offsets + size / 2
        overlap = np.minimum(high[:, None], self._taken[:, 2:]) - np.maximum(low[:, None], self._taken[:, :2])
        cost = overlap.clip(0).prod(axis=2).sum(axis=1) + 1e4 * np.any((low < 1) | (high > self.size - 1), axis=1)
        if cost.min() > 0 and not force:
            return None
        (x, y), (left, bottom), (right, top) = self._features.T, low.min(axis=0), high.max(axis=0)
        near = self._features[(x > left) & (x < right) & (y > bottom) & (y < top)]
        hidden = np.all((near > low[:, None]) & (near < high[:, None]), axis=2).sum(axis=1)
        best = int(np.argmin(1000 * cost + is_beside * hidden + 0.4 * np.arange(len(offsets))))
        self._taken = np.vstack([self._taken, np.concatenate([low[best] - 1, high[best] + 1])])
        return offsets[best]

    def crowded_first(self, wanted: Array) -> Array:
        """The numbers of the wanted points; those with the fewest places to choose from come first."""
        chosen = np.flatnonzero(wanted & self.shown)
        distance = np.linalg.norm(self.points[chosen, None] - self.points[chosen], axis=-1)
        return chosen[np.argsort(-np.exp(-distance / 30).sum(axis=1), kind="stable")]
