"""Divide a domain into regions that have names."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seasonal.arrays import Array
from seasonal.gazetteer.countries import countries_at, country_name, main_body, provinces_at
from seasonal.gazetteer.layers import NOWHERE
from seasonal.gazetteer.names import AREA_PARTS, OTHER_PLACES, WHOLE, Side, part_of_country, province_of
from seasonal.geo import western_edge, wrap
from seasonal.messages import Text, joined

HALVES: tuple[Side, ...] = ((1, 0), (-1, 0), (0, 1), (0, -1))
QUARTERS: tuple[Side, ...] = ((1, 1), (1, -1), (-1, 1), (-1, -1))
# A country is large enough to have halves along an axis if it spans this many degrees.
_LEAST_SPAN = 2.5
# Points further than this many degrees from a country's main body are in a far territory, such as Alaska.
_OFFSHORE = 3.0
_FEWEST_POINTS, _MANY_POINTS, _FAIR_SHARE = 3, 100, 0.02
_SLIVER = 0.004


@dataclass(frozen=True)
class Region:
    """`members` is true at the region's points, `(point,)`."""

    name: Text
    members: Array


@dataclass(frozen=True)
class Territory:
    """The points of a country, of one of its far territories, or with `NOWHERE` for a country, of the whole domain.

    `sides` is `(point, 2)`: whether each lies north (1) or south (-1) of the centre, and east or west; 0 if neither.
    """

    country: int
    points: Array
    sides: Array
    province: str = ""

    def part(self, side: Side) -> Array:
        return self.points[((self.sides == side) | (np.array(side) == 0)).all(axis=1)]

    def name(self, side: Side) -> Text:
        """A domain that holds only the north of Tanzania does not speak of Tanzania as a whole."""
        if self.country == NOWHERE:
            return AREA_PARTS[side]
        if self.province:
            return province_of(self.province, self.country)
        northward, eastward = (int(mean) for mean in np.trunc(self.sides.mean(axis=0)))
        return part_of_country(self.country, (side[0] or northward, side[1] or eastward))


@dataclass(frozen=True)
class DomainPoints:
    """Arrays are `(point,)`. A point whose `area` is zero is not part of the domain."""

    lat: Array
    lon: Array
    area: Array

    @classmethod
    def of(cls, lat: ArrayLike, lon: ArrayLike, area: ArrayLike | None) -> "DomainPoints":
        lat, lon = (np.asarray(values, dtype=float).ravel() for values in (lat, lon))
        weights = np.ones(len(lat)) if area is None else np.nan_to_num(np.asarray(area, dtype=float).ravel())
        return cls(lat, lon, weights)

    @property
    def placed(self) -> Array:
        return np.flatnonzero((self.area > 0) & np.isfinite(self.lon) & (np.abs(self.lat) <= 90))

    def whole(self) -> Territory:
        """The domain, divided at the middle of its bounding box."""
        points = self.placed
        axes = self.lat[points], wrap(self.lon[points], western_edge(self.lon[points]) - 1e-6)
        sides = [np.where(axis >= (axis.min() + axis.max()) / 2, 1, -1) * (np.ptp(axis) > 0) for axis in axes]
        return Territory(NOWHERE, points, np.column_stack(sides))

    def territories(self) -> Iterator[Territory]:
        """Countries are divided at their own centres, whatever part of them the domain holds."""
        placed = self.placed
        countries = countries_at(self.lat[placed], self.lon[placed])
        sides, is_far = np.zeros((len(placed), 2), int), np.zeros(len(placed), bool)
        present = np.unique(countries[countries != NOWHERE]).tolist()
        for country in present:
            own, (box, centre) = countries == country, main_body(country)
            at = np.column_stack([wrap(self.lon[placed[own]], centre[0] - 180), self.lat[placed[own]]])
            is_far[own] = np.any((at < box[:2] - _OFFSHORE) | (at > box[2:] + _OFFSHORE), axis=1)
            sides[own] = np.where(at >= centre, 1, -1) * (box[2:] - box[:2] >= _LEAST_SPAN)
        sides[is_far] = 0
        provinces = np.full(len(placed), "", dtype=object)
        if is_far.any():
            provinces[is_far] = provinces_at(self.lat[placed[is_far]], self.lon[placed[is_far]])
        for country in present:
            own = np.flatnonzero(countries == country)
            for province in sorted(set(provinces[own])):
                here = own[provinces[own] == province]
                yield Territory(country, placed[here], sides[here, ::-1], province)


def named_regions(lat: ArrayLike, lon: ArrayLike, area: ArrayLike | None = None) -> list[Region]:
    """Regions in which skill might be tested: countries and their halves, or else the halves of the domain.

    `area` weighs the points, and a point with none is in no region. The regions depend on the positions alone. They
    overlap, but no two are the same, and none is the whole domain.
    """
    domain = DomainPoints.of(lat, lon, area)
    if not domain.placed.size:
        return []
    total = domain.area[domain.placed].sum()

    def share(points: Array) -> float:
        return domain.area[points].sum() / total

    def is_fair(points: Array) -> bool:
        return len(points) >= _MANY_POINTS or (len(points) >= _FEWEST_POINTS and share(points) >= _FAIR_SHARE)

    def halves(territory: Territory) -> list[tuple[Text, Array]]:
        """A half counts only if the other half is a fair region too."""
        parts = {side: territory.part(side) for side in HALVES}
        fair = [side for side in HALVES if is_fair(parts[side]) and is_fair(parts[-side[0], -side[1]])]
        return [(territory.name(side), parts[side]) for side in fair]

    territories = [territory for territory in domain.territories() if is_fair(territory.points)]
    found = [part for each in territories for part in [(each.name(WHOLE), each.points), *halves(each)]]
    # An island, one province or the open sea is not divided by any country's borders or centre.
    at_sea = sum(share(each.points) for each in territories) < 0.5
    if at_sea or (not any(0.1 <= share(points) <= 0.75 for _, points in found) and len(territories) < 3):
        found += halves(domain.whole())
    distinct = {
        points.tobytes(): (name, points) for name, points in reversed(found) if len(points) < len(domain.placed)
    }
    regions = []
    for name, points in reversed(distinct.values()):
        members = np.zeros(len(domain.area), bool)
        members[points] = True
        regions.append(Region(name, members))
    return regions


def named_parts(lat: ArrayLike, lon: ArrayLike, area: ArrayLike | None, most: int) -> list[Region]:
    """A division of the domain for a table: the provinces of one country, or else countries, the largest in halves.

    Slivers are put together as other places. There are none if it takes over `most`, or one is nearly all.
    """
    domain = DomainPoints.of(lat, lon, area)
    total = domain.area.sum()

    def share(points: Array) -> float:
        return domain.area[points].sum() / total

    territories = sorted(domain.territories(), key=lambda territory: country_name(territory.country))
    if sum(share(territory.points) for territory in territories) < 0.8:
        return []
    largest = max(territories, key=lambda territory: share(territory.points))
    if share(largest.points) >= 0.85:
        provinces = provinces_at(domain.lat[largest.points], domain.lon[largest.points])
        divisions = [[(joined([name]), largest.points[provinces == name]) for name in sorted(set(provinces) - {""})]]
    else:
        whole = [(territory.name(WHOLE), territory.points) for territory in territories]
        halved = [
            (territory.name(side), territory.part(side))
            for territory in territories
            for side in (_longer_halves(territory) if share(territory.points) >= 0.05 else [WHOLE])
        ]
        divisions = [halved, whole]
    for division in divisions:
        numbers = np.arange(len(domain.area))
        parts = [Region(name, np.isin(numbers, points)) for name, points in division if share(points) >= _SLIVER]
        rest = (domain.area > 0) & ~np.any([part.members for part in parts], axis=0)
        others = [Region(OTHER_PLACES, rest)] if domain.area[rest].sum() >= _SLIVER * total else []
        is_divided = max((domain.area[part.members].sum() for part in parts), default=total) < 0.85 * total
        if is_divided and len(parts) + len(others) <= most:
            return parts + others
    return []


def _longer_halves(territory: Territory) -> list[Side]:
    """The halves across the country's longer axis, if the domain holds a good part of each."""
    west, south, east, north = main_body(territory.country)[0]
    halves = HALVES[:2] if north - south >= 0.75 * (east - west) else HALVES[2:]
    sizes = [len(territory.part(side)) for side in halves]
    return list(halves) if sum(sizes) == len(territory.points) and min(sizes) >= 0.25 * sum(sizes) else [WHOLE]
