"""Name and select one station, zone or grid point of a dataset."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import InputError, suggestion
from seasonal.geo import KM_IN_A_DEGREE, distance_km, wrap
from seasonal.messages import Text
from seasonal.spelling import name_key

Data = TypeVar("Data", xr.Dataset, xr.DataArray)

_POSITION = re.compile(r"([-+]?\d+(?:\.\d*)?)\s*°?\s*([NS]?)[\s,;]+([-+]?\d+(?:\.\d*)?)\s*°?\s*([EWO]?)")


@dataclass(frozen=True)
class Place:
    """`labels` are the place's coordinates on the point dimensions; `lat` and `lon` are NaN if unknown."""

    name: str
    labels: Mapping[str, str | float]
    lat: float
    lon: float

    def select(self, data: Data) -> Data:
        """This place's values in any of a model's datasets."""
        return data.sel(self.labels, method="nearest" if "lat" in self.labels else None)


def point_dims(data: xr.Dataset | xr.DataArray) -> tuple[str, ...]:
    """`("lat", "lon")`, `("station",)`, `("index",)` or `("zone",)`."""
    for dims in (("lat", "lon"), ("station",), ("index",), ("zone",)):
        if all(dim in data.dims for dim in dims):
            return dims
    raise InputError(
        Text("The data are not on a grid (lat and lon), on stations or on an index, so they have no places."),
        code="no_places",
    )


def positions(data: xr.Dataset | xr.DataArray) -> tuple[Array, Array]:
    """The latitude and longitude of every point, `(point,)` in C order; NaN where unknown."""
    dims = point_dims(data)
    if len(dims) == 2:
        lat, lon = np.meshgrid(data["lat"].values.astype(float), data["lon"].values.astype(float), indexing="ij")
        return lat.ravel(), lon.ravel()
    if "lat" in data.coords and "lon" in data.coords:
        return data["lat"].values.astype(float), data["lon"].values.astype(float)
    return np.full(data.sizes[dims[0]], np.nan), np.full(data.sizes[dims[0]], np.nan)


def point_areas(data: xr.Dataset | xr.DataArray) -> Array:
    """The weight of every point, `(point,)`: the cosine of a grid cell's latitude, and 1 for a station or a zone."""
    lat = positions(data)[0]
    return np.cos(np.radians(lat)) if len(point_dims(data)) == 2 else np.ones(len(lat))


def point_names(data: xr.Dataset | xr.DataArray) -> list[str]:
    """What people call each station or zone: its name where the data have one, otherwise its ID."""
    ids = data[point_dims(data)[0]].values
    names = data["station_name"].values if "station_name" in data.coords else ids
    return [str(name).strip() or str(identifier) for name, identifier in zip(names, ids, strict=True)]


def latitude_name(lat: float) -> str:
    lat = round(lat, 3)
    return f"{abs(lat):g}°{'N' if lat > 0 else 'S' if lat < 0 else ''}"


def longitude_name(lon: float, west: str = "W") -> str:
    lon = round(float(wrap(lon)), 3)
    return f"{abs(lon):g}°{'' if abs(lon) in (0, 180) else 'E' if lon > 0 else west}"


def place_at(data: xr.Dataset | xr.DataArray, point: int) -> Place:
    """The place of point number `point`, counted in C order."""
    dims = point_dims(data)
    lat, lon = (float(axis[point]) for axis in positions(data))
    if len(dims) == 2:
        return Place(f"{latitude_name(lat)}, {longitude_name(lon)}", {"lat": lat, "lon": lon}, lat, lon)
    return Place(point_names(data)[point], {dims[0]: data[dims[0]].values[point]}, lat, lon)


def places(data: xr.Dataset | xr.DataArray) -> list[Place]:
    """Every station or zone; none for a grid, whose points are found by position."""
    dims = point_dims(data)
    if len(dims) == 2:
        return []
    rows = zip(point_names(data), data[dims[0]].values, *positions(data), strict=True)
    return [Place(name, {dims[0]: label}, float(lat), float(lon)) for name, label, lat, lon in rows]


def find_place(data: xr.Dataset | xr.DataArray, where: Place | str | tuple[float, float]) -> Place:
    """A place by its ID or name, or the point nearest to `(lat, lon)`, "-3.5, 36.7" or "3.5S 36.7E"."""
    if isinstance(where, Place):
        return where
    if not isinstance(where, str):
        return _nearest(data, *where)
    known = places(data)
    spellings = [(str(*place.labels.values()), place) for place in known] + [(place.name, place) for place in known]
    for fold in (str, name_key):
        for spelling, place in spellings:
            if fold(spelling) == fold(where.strip()):
                return place
    if position := _POSITION.fullmatch(where.strip().upper().replace("−", "-")):
        lat, south, lon, west = position.groups()
        return _nearest(data, float(lat) * (-1 if south == "S" else 1), float(lon) * (-1 if west in ("W", "O") else 1))
    by_position = Text('Give a latitude and a longitude, such as "-3.5, 36.7".')
    remedy = suggestion(where, dict(spellings)) if known else by_position
    raise InputError(
        Text("There is no place '{name}' in these results.", name=where), code="unknown_place", remedy=remedy
    )


def _nearest(data: xr.Dataset | xr.DataArray, lat: float, lon: float) -> Place:
    lats, lons = positions(data)
    distance = distance_km(lat, lon, lats, lons) / KM_IN_A_DEGREE
    if np.isnan(distance).all():
        raise InputError(
            Text("These places have no coordinates, so none can be found by position."),
            code="no_coordinates",
            remedy=Text("Give a name instead."),
        )
    place = place_at(data, int(np.nanargmin(distance)))
    steps = [np.abs(np.diff(data[dim].values)) for dim in ("lat", "lon") if data.sizes.get(dim, 1) > 1]
    reach = max(float(np.median(step)) for step in steps) if steps else 5.0
    if np.nanmin(distance) > reach:
        raise InputError(
            Text(
                "{lat}, {lon} is outside the area of these results: the nearest place is {name}.",
                lat=latitude_name(lat),
                lon=longitude_name(lon),
                name=place.name,
            ),
            code="position_outside_area",
            remedy=Text("Give the latitude first; south and west are negative."),
        )
    return place
