"""Which forecast belongs to each observed point."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.geo import KM_IN_A_DEGREE, cell_edges, distance_km, wrap
from seasonal.messages import Text
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.places import extent, find_stations, mention, names, noun, only
from seasonal.prepare.points import Points
from seasonal.prepare.zones import geometry
from seasonal.verifier.forecast import ForecastSet

_SAME_STATION = 2.0  # km
_MOVED_STATION = 50.0  # km
_SAME_CELL = 1e-3  # degrees


@dataclass(frozen=True)
class Match:
    """`index` is the forecast's point for each observed point, or -1. `same` says that they are the same places."""

    index: Array
    same: bool


def match(forecast: ForecastSet, observed: Points, log: FindingLog) -> Match:
    """By polygon, by grid cell, or by station ID, name and position. What is left over is reported."""
    theirs = forecast.points
    if forecast.shapes is not None:
        members = geometry.inside(forecast.shapes, observed)
        found = Match(np.where(members.any(axis=0), members.argmax(axis=0), -1), False)
        how: str = Text("Each observed point is given the forecast of the zone that it lies in.")
    elif theirs.kind == "grid":
        index = cells(theirs, observed)
        apart = _distance(theirs, index[index >= 0], observed, index >= 0)
        found = Match(
            index,
            observed.kind == "grid"
            and _same_spacing(theirs, observed)
            and bool((apart < _SAME_CELL * KM_IN_A_DEGREE).all()),
        )
        how = (
            ""
            if found.same
            else Text("Each observed {point} is given the forecast of the cell that it lies in.", point=noun(observed))
        )
    else:
        found, how = Match(_stations(theirs, observed, log), True), ""
    if (found.index < 0).all():
        raise DataError(
            Text(
                "{file} and the observations have no place in common. The forecasts are for {forecast}, "
                "and the observations for {observed}.",
                file=forecast.label,
                forecast=_whereabouts(theirs),
                observed=_whereabouts(observed),
            ),
            code="no_common_place",
            remedy=Text(
                "Use the same station IDs in both, or give the stations' --coordinates; a table of zones' forecasts "
                "needs --zones."
            ),
        )
    if how:
        log.note(how, code="points_matched")
    if (unforecast := found.index < 0).any():
        log.note(
            Text("Observed but not forecast, and so not scored: {points}.", points=mention(observed, unforecast)),
            code="not_forecast",
        )
    unobserved = ~np.isin(np.arange(theirs.size), found.index)
    if unobserved.any():
        say = log.note if theirs.kind == "grid" and not found.same else log.warn
        what = mention(theirs, unobserved)
        if forecast.shapes and theirs.kind == "index":
            zones = listing(names(theirs, unobserved))
            what = Text("{number} ({names})", number=counted(int(unobserved.sum()), "zone"), names=zones)
        say(Text("Forecast but not observed, and so not scored: {points}.", points=what), code="not_observed")
    return found


def _whereabouts(points: Points) -> str:
    lat, lon = points.coordinate("lat"), points.coordinate("lon")
    which = mention(points, np.ones(points.size, bool))
    return (
        Text("{points} at {extent}", points=which, extent=extent(lat, lon)) if np.isfinite(lat + lon).any() else which
    )


def _spacing(grid: Points, axis: str) -> float:
    """A grid of one row or column is taken to have square cells."""
    steps = [np.diff(grid.used[name].values) for name in (axis, "lat", "lon")]
    return next((float(np.median(step)) for step in steps if len(step)), 2 * _SAME_CELL)


def _same_spacing(one: Points, other: Points) -> bool:
    return all(abs(_spacing(one, axis) - _spacing(other, axis)) < _SAME_CELL for axis in ("lat", "lon"))


def cells(grid: Points, points: Points) -> Array:
    """The number of the grid's point whose cell holds each of `points`, or -1."""
    places, inside = [], np.ones(points.size, bool)
    for axis in ("lat", "lon"):
        centres, at = grid.used[axis].values.astype(float), points.coordinate(axis).astype(float)
        edges = cell_edges(centres, _spacing(grid, axis))
        first, last = edges[0] - 1e-6, edges[-1] + 1e-6
        at = wrap(at, first) if axis == "lon" else at
        inside &= (at >= first) & (at <= last)
        places.append(np.searchsorted(edges[1:-1], at, "right"))
    number = np.full(grid.used.shape, -1)
    number[grid.used.values] = np.arange(grid.size)
    return np.where(inside, number[places[0], places[1]], -1)


def _distance(one: Points, these: Array, other: Points, those: Array) -> Array:
    """Kilometres between pairs of points; NaN where a position is unknown."""
    lat, lon = (one.coordinate(axis)[these] for axis in ("lat", "lon"))
    return distance_km(lat, lon, other.coordinate("lat")[those], other.coordinate("lon")[those])


def _full_names(points: Points) -> list[str]:
    return (
        [str(name) for name in points.coordinate("station_name")]
        if "station_name" in points.used.coords
        else names(points)
    )


def _stations(forecast: Points, observed: Points, log: FindingLog) -> Array:
    ids, full_names = names(observed), _full_names(observed)
    found = find_stations(names(forecast), _full_names(forecast), [*ids, *full_names])
    index = np.full(observed.size, -1)
    for words in (ids, full_names):
        for point, word in enumerate(words):
            if word and index[point] < 0 and len(found[word]) == 1 and found[word][0] not in index:
                index[point] = found[word][0]
    moved = index >= 0
    moved[moved] = _distance(forecast, index[moved], observed, moved) > _MOVED_STATION
    if moved.any():
        log.warn(
            Text(
                "Over {km:g} km from the forecast station of the same name: {points}.",
                km=_MOVED_STATION,
                points=mention(observed, moved),
            ),
            code="station_moved",
        )
    by_position = np.zeros(observed.size, bool)
    for point in np.flatnonzero((index < 0) & np.isfinite(observed.coordinate("lat"))).tolist():
        free = np.setdiff1d(np.arange(forecast.size), index)
        distance = np.nan_to_num(_distance(forecast, free, observed, np.array([point])), nan=np.inf)
        if len(free) and distance.min() <= _SAME_STATION:
            index[point], by_position[point] = free[distance.argmin()], True
    if by_position.any():
        log.note(
            Text(
                "Matched by position, to within {km:g} km: {points}.",
                km=_SAME_STATION,
                points=mention(observed, by_position),
            ),
            code="matched_by_position",
        )
    if (
        forecast.size == observed.size == 1
        and index[0] < 0
        and np.isnan(_distance(forecast, index, observed, index)[0])
    ):
        log.warn(
            Text(
                "The one forecast series, {forecast}, is taken to be the observed one, {observed}.",
                forecast=names(forecast)[0],
                observed=ids[0],
            ),
            code="lone_series_matched",
        )
        index[0] = 0
    return index


def sampled_at(yearly: Yearly, forecast: ForecastSet, log: FindingLog) -> Yearly:
    """Gridded observations at the stations that were forecast."""
    field, stations = yearly.field, forecast.points
    index = cells(field.points, stations)
    if (index < 0).all():
        raise log.error(
            Text(
                "none of the places in {forecasts} lies on this grid. They are {places}, and the grid has {grid}.",
                forecasts=forecast.label,
                places=_whereabouts(stations),
                grid=_whereabouts(field.points),
            ),
            code="places_off_grid",
            remedy=Text("A table of zones' forecasts needs --zones."),
        )
    sampled = counted(int((index >= 0).sum()), noun(stations))
    log.note(Text("The observations at {points} are those of their grid cells.", points=sampled), code="grid_sampled")
    used = only(stations, index >= 0).used.assign_attrs(sampled=1)
    return replace(yearly, field=replace(field, values=field.values[:, index[index >= 0]], points=Points(used)))
