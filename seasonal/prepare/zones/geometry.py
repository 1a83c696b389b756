"""The geometry of zones: which points a polygon holds, and polygons for groups of points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from seasonal import gazetteer
from seasonal.arrays import Array
from seasonal.geo import cell_edges, unbroken, wrap
from seasonal.prepare.points import Points

_LEAST_REACH = 0.1  # degrees
# With more of its points than this far from any country, a predictand is not one of the land.
_MOST_AT_SEA = 0.2


def places(points: Points) -> tuple[Array, Array]:
    """Longitudes, from -180 where the region allows, and latitudes."""
    return unbroken(wrap(points.coordinate("lon"))), points.coordinate("lat").astype(float)


def _near(lon: Array, shape: Any) -> Array:
    """Longitudes in the polygon's own convention."""
    west = shape.bounds[0] - max(0.0, 360 - (shape.bounds[2] - shape.bounds[0])) / 2
    return lon - 360 * np.floor((lon - west) / 360)


def _edges(centres: Array) -> Array:
    return cell_edges(centres, lone_width=2 * _LEAST_REACH)


def inside(shapes: Sequence[Any], points: Points) -> Array:
    """`(zone, point)` booleans. A zone too small to hold the centre of a grid cell takes the cell that it lies in."""
    lon, lat = places(points)
    members = np.array([shapely.intersects_xy(shape, _near(lon, shape), lat) for shape in shapes])
    if points.kind == "grid":
        series = [np.median(np.diff(_edges(points.used[axis].values))) for axis in ("lon", "lat")]
        for zone in np.flatnonzero(~members.any(1)).tolist():
            middle = shapes[zone].representative_point()
            apart = np.maximum(abs(_near(lon, shapes[zone]) - middle.x) / series[0], abs(lat - middle.y) / series[1])
            members[zone] = apart <= 0.5
    return members


def outlines(members: Array, points: Points) -> tuple[Any, ...] | None:
    """A polygon for each row of `(zone, point)` booleans, or None if a zone has no point with coordinates."""
    lon, lat = places(points)
    placed = np.isfinite(lon + lat)
    if not (members & placed).any(1).all():
        return None
    if points.kind == "grid":
        return tuple(_merged_cells(points, zone, lon[0] - points.coordinate("lon")[0]) for zone in members)
    sites, site = np.unique(np.column_stack([lon, lat])[placed], axis=0, return_inverse=True)
    reach = _reach(sites)
    cells = _thiessen(sites, reach)
    return tuple(_polygons(shapely.union_all(cells[site[zone[placed]]]).intersection(reach)) for zone in members)


def within_borders(shapes: Sequence[Any], points: Points) -> tuple[Any, ...]:
    """The shapes, stopped at the borders and coasts of the countries that hold the points. Every point stays inside."""
    lon, lat = places(points)
    lon, lat = lon[np.isfinite(lon + lat)], lat[np.isfinite(lon + lat)]
    countries = gazetteer.countries_at(lat, lon)
    if (countries < 0).mean() > _MOST_AT_SEA:
        return tuple(shapes)
    land, dots = shapely.Polygon(), shapely.points(wrap(lon), lat)
    found, counts = np.unique(countries[countries >= 0], return_counts=True)
    for country in found[np.argsort(-counts, kind="stable")]:
        # A town on a border may fall on the wrong side of the outline, and must not bring in the neighbour.
        shapely.prepare(land)
        if land.is_empty or not shapely.dwithin(land, dots[countries == country], 1.5 * _LEAST_REACH).all():
            land = land.union(gazetteer.outline_of(int(country)))
    west, south, east, north = shapely.total_bounds(list(shapes))
    turns = [shapely.transform(land, lambda xy, shift=shift: xy + np.array([shift, 0])) for shift in (-360, 0, 360)]
    land = shapely.union_all(shapely.intersection(turns, shapely.box(west - 1, south - 1, east + 1, north + 1)))
    shapely.prepare(land)
    lon = _near(lon, shapely.box(west, south, east, north))
    # The outlines are only so exact, and they lack the smallest islands.
    off = ~shapely.contains_xy(land, lon, lat)
    if points.kind == "grid":
        half = [np.median(np.diff(_edges(points.used[axis].values))) / 2 for axis in ("lon", "lat")]
        around = shapely.box(lon[off] - half[0], lat[off] - half[1], lon[off] + half[0], lat[off] + half[1])
    else:
        around = shapely.buffer(shapely.points(lon[off], lat[off]), _LEAST_REACH)
    land = shapely.union_all([land, *around])
    cut = [_polygons(shape.intersection(land)) for shape in shapes]
    return tuple(shape if part.is_empty else part for shape, part in zip(shapes, cut, strict=True))


def sampled(shapes: Sequence[Any]) -> tuple[Array, Array, Array]:
    """Even samples of the shapes' area, and one more in each: `(zone, sample)` booleans, longitudes and latitudes."""
    west, south, east, north = shapely.total_bounds(list(shapes))
    mesh = np.meshgrid(np.linspace(west, east, 50), np.linspace(south, north, 50))
    middles = shapely.get_coordinates(shapely.point_on_surface(list(shapes))).T
    lon, lat = (np.append(axis, middle) for axis, middle in zip(mesh, middles, strict=True))
    members = np.array([shapely.intersects_xy(shape, lon, lat) for shape in shapes])
    return members[:, members.any(0)], lon[members.any(0)], lat[members.any(0)]


def _polygons(shape: Any) -> Any:
    """Without the lines and points that an intersection leaves where shapes only touch."""
    return shapely.union_all([part for part in shapely.get_parts(shape) if part.area > 0])


def _merged_cells(points: Points, zone: Array, shift: float) -> Any:
    lat, lon = (_edges(points.used[axis].values) for axis in ("lat", "lon"))
    lat, lon = np.clip(lat, -90, 90), lon + 360 * round(shift / 360)
    mask = np.zeros(points.used.shape, dtype=np.int8)
    mask[points.used.values] = zone
    change = np.diff(mask, prepend=0, append=0, axis=1)
    (rows, starts), (_, stops) = np.nonzero(change > 0), np.nonzero(change < 0)
    return shapely.union_all(shapely.box(lon[starts], lat[rows], lon[stops], lat[rows + 1])).simplify(0)


def _reach(sites: Array) -> Any:
    """The land that the stations speak for: what lies between them, and a margin of about their spacing."""
    dots = shapely.points(sites)
    spacing = shapely.STRtree(dots).query_nearest(dots, exclusive=True, return_distance=True)[1]
    margin = max(_LEAST_REACH, float(np.quantile(spacing, 0.75)) * 0.8 if len(spacing) else 0.25)
    return shapely.union_all(shapely.buffer(dots, 3 * margin)).buffer(-2 * margin)


def _thiessen(sites: Array, extent: Any) -> Array:
    """The part of the plane nearest to each of the distinct `(site, 2)` longitudes and latitudes."""
    if len(sites) == 1:
        return np.array([extent.envelope])
    # A degree of longitude is shorter than one of latitude.
    scale = np.array([max(np.cos(np.deg2rad(sites[:, 1].mean())), 0.1), 1.0])
    frame = shapely.transform(extent.envelope, lambda xy: xy * scale)
    cells = shapely.voronoi_polygons(shapely.multipoints(sites * scale), extend_to=frame, ordered=True)
    return shapely.make_valid(shapely.transform(shapely.get_parts(cells), lambda xy: xy / scale))


def station_areas(shape: Any, lon: Array, lat: Array) -> Array:
    """The area of the zone that is nearest to each of its stations (Thiessen's weights), in square degrees."""
    sites, site, sharing = np.unique(
        np.column_stack([_near(lon, shape), lat]), axis=0, return_inverse=True, return_counts=True
    )
    areas = shapely.area(shapely.intersection(_thiessen(sites, shape), shape)) * np.cos(np.deg2rad(sites[:, 1]))
    return (areas / sharing)[site]
