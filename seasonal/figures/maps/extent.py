"""The part of the Earth that a map shows. Longitudes run on past 180, so that no map has a seam."""

from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from seasonal.arrays import Array
from seasonal.geo import western_edge, wrap
from seasonal.project.domain import Domain

_SINGLE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.POLYGON)


class Extent(NamedTuple):
    """Degrees, with `east` greater than `west`."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def of_domain(cls, domain: Domain) -> "Extent":
        return cls(domain.west, domain.south, domain.west + domain.width, domain.north)

    @classmethod
    def around(cls, lon: Array, lat: Array) -> "Extent":
        """The narrowest box that holds the points."""
        west = western_edge(lon)
        return cls(west, float(np.min(lat)), west + float(np.max((lon - west + 1e-9) % 360)), float(np.max(lat)))

    @classmethod
    def around_shapes(cls, shapes: Array) -> "Extent":
        return cls.around(*shapely.get_coordinates(shapely.segmentize(shapes, 5)).T)

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def height(self) -> float:
        return self.north - self.south

    @property
    def centre(self) -> tuple[float, float]:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def stretch(self) -> float:
        """How much longer a degree of latitude is drawn than one of longitude, for true shapes at the centre."""
        return 1.0 if self.width > 200 else float(1 / np.cos(np.radians(min(abs(self.centre[1]), 65))))

    def resized(self, width: float, height: float) -> "Extent":
        """About the same centre, moved as far as is needed to stay between the poles."""
        lon, lat = self.centre
        width, height = min(width, 360), min(height, 180)
        lat = min(max(lat, height / 2 - 90), 90 - height / 2)
        return Extent(lon - width / 2, lat - height / 2, lon + width / 2, lat + height / 2)

    def padded(self, share: float, least: float = 0.0) -> "Extent":
        """With a margin of `share` of the longer side, and at least `least` degrees each way."""
        margin = 2 * share * max(self.width, self.height)
        return self.resized(max(self.width + margin, least), max(self.height + margin, least))

    def wrap(self, lon: Array) -> Array:
        """Longitudes in the turn of the globe that is centred on the box."""
        start = self.centre[0] - 180
        return wrap(lon, start)

    def gather(self, shapes: Array) -> Array:
        """The shapes' parts, repeated in every turn of the globe in which they reach the box."""
        # Splitting and moving both copy every vertex, so they are done only where they are needed.
        is_split = np.isin(shapely.get_type_id(shapes), _SINGLE_TYPES).all()
        parts = np.atleast_1d(shapes) if is_split else shapely.get_parts(shapes)
        west, south, east, north = shapely.bounds(parts).T
        within = (north >= self.south) & (south <= self.north)
        turns = []
        for turn in (-720, -360, 0, 360, 720):
            seen = parts[within & (east + turn >= self.west) & (west + turn <= self.east)]
            turns.append(shapely.transform(seen, partial(np.add, [turn, 0])) if turn else seen)
        return np.concatenate(turns)


WORLD = Extent(-180, -90, 180, 90)


def without_jumps(shape: shapely.Geometry) -> shapely.Geometry:
    """A shape whose edges jump from 179 to -179, redrawn to cross the date line and not the rest of the world."""
    parts = shapely.get_parts(shape)
    for number, part in enumerate(parts):
        steps = np.abs(np.diff(shapely.get_coordinates(part)[:, 0]))
        if np.any((steps > 300) & (steps < 360)):
            parts[number] = shapely.transform(part, lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
    return (
        shapely.multipolygons(parts)
        if np.all(shapely.get_dimensions(parts) == 2)
        else shapely.geometrycollections(parts)
    )
