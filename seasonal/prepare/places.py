"""Choosing and naming points: domains, lists of stations, longitudes."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import suggestion
from seasonal.findings import listing
from seasonal.geo import unbroken, wrap
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.points import Points
from seasonal.project.domain import Domain, limits_text
from seasonal.project.sources import Source
from seasonal.spelling import name_key


def noun(points: Points) -> Text:
    return noun_of(points.kind)


def noun_of(kind: str) -> Text:
    return {"grid": Text("grid point"), "station": Text("station"), "index": Text("series")}[kind]


def names(points: Points, which: Array | None = None) -> list[str]:
    """What people call the points, or those of them numbered `which`."""
    chosen = slice(None) if which is None else which
    if points.kind != "grid":
        return [str(name) for name in points.coordinate(points.kind)[chosen]]
    lat, lon = points.coordinate("lat")[chosen], wrap(points.coordinate("lon")[chosen])
    return [f"{abs(y):.4g}°{'NS'[int(y < 0)]} {abs(x):.5g}°{'EW'[int(x < 0)]}" for y, x in zip(lat, lon, strict=True)]


def mention(points: Points, which: Array) -> Text:
    """Such as "2 stations (Maun, Kasane)", from a boolean `(point,)`. Grid points are only counted."""
    number = counted(int(which.sum()), noun(points))
    return (
        number
        if points.kind == "grid"
        else Text("{number} ({names})", number=number, names=listing(names(points, which)))
    )


def only(points: Points, keep: Array) -> Points:
    """The points where `keep` is true, on the same grid or list of stations."""
    used = points.used.values.copy()
    used[points.used.values] = keep
    return Points(points.used.copy(data=used))


def extent(lat: Array, lon: Array) -> Text:
    lon = unbroken(lon)
    south, north, west, east = (round(float(end(axis)), 2) for axis in (lat, lon) for end in (np.nanmin, np.nanmax))
    return limits_text(south, north, west, east)


def find_stations(ids: Sequence[str], full_names: Sequence[str], wanted: Sequence[str]) -> dict[str, list[int]]:
    """The positions that each wanted word names: by ID, or failing that by ID or name in any letter case."""
    exact = {name: [position] for position, name in enumerate(ids)}
    loose: dict[str, list[int]] = {}
    for position, words in enumerate(zip(ids, full_names, strict=True)):
        for word in set(map(name_key, words)):
            loose.setdefault(word, []).append(position)
    return {word: exact.get(word) or loose.get(name_key(word), []) for word in wanted}


def labels(array: xr.DataArray) -> tuple[list[str], list[str]]:
    """The IDs of the stations or series, and their names."""
    ids = [str(name) for name in array[array.dims[-1]].values]
    return ids, [str(name) for name in array["station_name"].values] if "station_name" in array.coords else ids


def choose_points(array: xr.DataArray, source: Source, domain: Domain | None, log: FindingLog) -> xr.DataArray:
    """A record's values, cut to the domain and the stations that the table asks for."""
    if "lat" not in array.dims:
        array = _listed(array, source, log)
        return array if domain is None else _stations_inside(array, domain, log)
    if source.include or source.exclude:
        setting = "include" if source.include else "exclude"
        raise log.error(
            Text("this is a grid, and `{setting}` names stations.", setting=setting),
            setting,
            code="stations_of_grid",
            remedy=Text("Use `domain` instead."),
        )
    lat, lon = array["lat"].values, array["lon"].values
    if domain is not None:
        rows, columns = domain.has_latitude(lat), domain.has_longitude(lon)
        if not (rows.any() and columns.any()):
            raise _outside(domain, Text("grid point"), lat, lon, log)
        if not (rows.all() and columns.all()):
            array, lon = array.isel(lat=rows, lon=columns), lon[columns]
    mended = unbroken(lon)
    if mended is lon:
        return array
    return array.assign_coords(lon=("lon", mended, array["lon"].attrs)).isel(lon=np.argsort(mended))


def _listed(array: xr.DataArray, source: Source, log: FindingLog) -> xr.DataArray:
    if not (source.include or source.exclude):
        return array
    ids, full_names = labels(array)
    keep = np.full(len(ids), not source.include)
    for setting, wanted in (("include", source.include), ("exclude", source.exclude)):
        for word, positions in find_stations(ids, full_names, wanted).items():
            if not positions:
                cause = (
                    Text("there is no '{name}' to include.", name=word)
                    if setting == "include"
                    else Text("there is no '{name}' to exclude.", name=word)
                )
                raise log.error(cause, setting, code="unknown_station", remedy=suggestion(word, ids + full_names))
            keep[positions] = setting == "include"
    if not keep.any():
        raise log.error(
            Text("`exclude` leaves nothing."), "exclude", code="all_excluded", remedy=Text("Shorten the list.")
        )
    log.note(
        Text(
            "{count:,} of the {total:,} stations or series are used, as listed in the project.",
            count=keep.sum(),
            total=len(ids),
        ),
        code="stations_listed",
    )
    return array.isel({array.dims[-1]: keep})


def _stations_inside(array: xr.DataArray, domain: Domain, log: FindingLog) -> xr.DataArray:
    if "lat" not in array.coords or not np.isfinite(array["lat"].values).any():
        raise log.error(
            Text("the file gives no latitudes and longitudes, so `domain` cannot be applied."),
            "domain",
            code="no_coordinates",
            remedy=Text("Remove it, or name a file of station `coordinates`."),
        )
    lat, lon = array["lat"].values, array["lon"].values
    inside = domain.has_latitude(lat) & domain.has_longitude(lon)
    if not inside.any():
        raise _outside(domain, Text("station"), lat, lon, log)
    unplaced = array[array.dims[-1]].values[np.isnan(lat + lon)]
    if len(unplaced):
        log.warn(
            Text("Left out of the domain for lack of coordinates: {names}.", names=listing(unplaced)),
            code="stations_unplaced",
        )
    if not inside.all():
        log.note(
            Text(
                "The domain holds {count:,} of the {stations}.",
                count=inside.sum(),
                stations=counted(len(lat), "station"),
            ),
            code="stations_in_domain",
        )
    return array.isel({array.dims[-1]: inside})


def _outside(domain: Domain, what: str, lat: Array, lon: Array, log: FindingLog) -> Exception:
    covered = Text("The file covers {extent}.", extent=extent(lat, lon)) if lat.size and lon.size else ""
    return log.error(
        joined([Text("no {point} lies in {domain}.", point=what, domain=domain.text), covered]),
        "domain",
        code="outside_domain",
        remedy=Text("Move or widen the domain; south and west are negative."),
    )
