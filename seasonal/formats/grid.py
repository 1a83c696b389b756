"""Order the rows and columns of a latitude-longitude grid, and cut them to a domain."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, note
from seasonal.project.domain import Domain

SAME_PLACE = 1e-4  # degrees; coordinates are often stored in single precision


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
        note(label, f"Longitude {lon[at]:g} repeats another column and is left out.") for at in repeated[:3]
    )
    if domain is not None:
        whole = _unbroken(lon[columns])
        rows, columns = rows[domain.has_latitude(lat[rows])], columns[domain.has_longitude(lon[columns])]
        if not rows.size or not columns.size:
            raise DataError(
                f"{label} has no grid point in the domain ({domain}). It covers latitudes {lat.min():g} to "
                f"{lat.max():g}, longitudes {whole.min():g} to {whole.max():g}. Change the domain.",
                ("domain",),
            )
    eastward = _unbroken(lon[columns])
    order = np.argsort(eastward)
    return Grid(lat[rows], eastward[order], rows, columns[order], findings)


def _check(lat: Array, lon: Array, label: str) -> None:
    if not lat.size or not lon.size:
        raise DataError(f"{label} has a grid with no points. Make or download the file again.")
    for name, values, limit in (("latitude", lat, 90.0), ("longitude", lon, 720.0)):
        wrong = ~(np.abs(values) <= limit + SAME_PLACE)
        if wrong.any():
            raise DataError(
                f"{label} has the {name} {values[wrong][0]:g}, which is impossible. The grid must be in degrees of "
                "latitude and longitude, not in a map projection."
            )
        ordered = np.sort(values)
        twice = ordered[1:][np.diff(ordered) == 0]
        if twice.size and not (name == "longitude" and twice.size == 1 and values[0] == values[-1] and lon.size > 3):
            raise DataError(f"{label} has the {name} {twice[0]:g} twice. Correct the file's coordinates.")


def _distinct_columns(lon: Array) -> Array:
    """The first column at each longitude, 0 and 360 being the same."""
    turn = round(360 / SAME_PLACE)
    return np.sort(np.unique(np.round(lon / SAME_PLACE).astype(np.int64) % turn, return_index=True)[1])


def _unbroken(lon: Array) -> Array:
    """The same longitudes, in the file's convention unless that splits the region in two."""
    ordered = np.sort(lon)
    if ordered[-1] - ordered[0] >= 360:
        lon = lon % 360
        ordered = np.sort(lon)
    gaps = np.diff(ordered)
    if not gaps.size or gaps.max() < 1.5 * (ordered[0] + 360 - ordered[-1]):
        return lon
    west = ordered[gaps.argmax() + 1]
    moved = np.where(lon < west, lon + 360, lon)
    return np.round(moved - 360 * (moved.max() > 360), 10)
