"""Order the rows and columns of a latitude-longitude grid, and cut them to a domain."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, note
from seasonal.geo import unbroken
from seasonal.messages import Text
from seasonal.project.domain import Domain

SAME_PLACE = 1e-4  # degrees; coordinates are often stored in single precision
_LATITUDE, _LONGITUDE = Text("latitude"), Text("longitude")


@dataclass(frozen=True)
class Grid:
    """Ascending `lat` and `lon`, and the `rows` and `columns` of the file that hold them."""

    lat: Array
    lon: Array
    rows: Array
    columns: Array
    findings: tuple[Finding, ...] = ()

    def cut(self, values: Array) -> Array:
        """From `(..., file's rows, file's columns)` to `(..., lat, lon)`."""
        return values[..., self.rows[:, None], self.columns]


def arrange_grid(lat: Array, lon: Array, domain: Domain | None, label: str) -> Grid:
    """The part of a grid inside `domain`. Longitudes run eastward without a break, even across a seam."""
    _check(lat, lon, label)
    rows = np.argsort(lat)
    columns = _distinct_columns(lon)
    repeated = np.setdiff1d(np.arange(lon.size), columns)
    findings = tuple(
        note(
            label,
            Text("Longitude {lon:g} repeats another column and is left out.", lon=lon[at]),
            code="longitude_repeated",
        )
        for at in repeated[:3]
    )
    if domain is not None:
        whole = unbroken(lon[columns])
        rows, columns = rows[domain.has_latitude(lat[rows])], columns[domain.has_longitude(lon[columns])]
        if not rows.size or not columns.size:
            raise DataError(
                Text(
                    "{file} has no grid point in the domain ({domain}). It covers latitudes {south:g} to "
                    "{north:g}, longitudes {west:g} to {east:g}.",
                    file=label,
                    domain=domain,
                    south=lat.min(),
                    north=lat.max(),
                    west=whole.min(),
                    east=whole.max(),
                ),
                ("domain",),
                code="domain_outside_grid",
                remedy=Text("Change the domain."),
            )
    eastward = unbroken(lon[columns])
    order = np.argsort(eastward)
    return Grid(lat[rows], eastward[order], rows, columns[order], findings)


def _check(lat: Array, lon: Array, label: str) -> None:
    if not lat.size or not lon.size:
        raise DataError(
            Text("{file} has a grid with no points.", file=label),
            code="empty_grid",
            remedy=Text("Make or download the file again."),
        )
    for axis, values, limit in ((_LATITUDE, lat, 90.0), (_LONGITUDE, lon, 720.0)):
        wrong = ~(np.abs(values) <= limit + SAME_PLACE)
        if wrong.any():
            raise DataError(
                Text(
                    "{file} has the {axis} {value:g}, which is impossible.",
                    file=label,
                    axis=axis,
                    value=values[wrong][0],
                ),
                code="impossible_coordinate",
                remedy=Text("The grid must be in degrees of latitude and longitude, not in a map projection."),
            )
        ordered = np.sort(values)
        twice = ordered[1:][np.diff(ordered) == 0]
        if twice.size and not (axis is _LONGITUDE and twice.size == 1 and values[0] == values[-1] and lon.size > 3):
            raise DataError(
                Text("{file} has the {axis} {value:g} twice.", file=label, axis=axis, value=twice[0]),
                code="coordinate_twice",
                remedy=Text("Correct the file's coordinates."),
            )


def _distinct_columns(lon: Array) -> Array:
    """The first column at each longitude, 0 and 360 being the same."""
    turn = round(360 / SAME_PLACE)
    return np.sort(np.unique(np.round(lon / SAME_PLACE).astype(np.int64) % turn, return_index=True)[1])
