"""Join records of the same points in time: the files of a pattern, or hindcasts and a separate forecast."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note
from seasonal.formats.assembly import PointAxes, assemble
from seasonal.formats.grid import SAME_PLACE
from seasonal.formats.periods import DAY, YEAR, Periods
from seasonal.formats.record import Record
from seasonal.geo import wrap
from seasonal.messages import Text


def join(records: Sequence[Record], *, same_stations: bool = True) -> Record:
    """One record with the steps of all. A step that two of them give must have the same values in both.

    Without `same_stations`, a station that a record lacks is missing for that record's steps.
    """
    if len(records) == 1:
        return records[0]
    if any(record.values.attrs.get("undated") for record in records):
        records = [_new_year_as_undated(record) for record in records]
    first = records[0]
    label = listing(dict.fromkeys(map(_name, records)), 2)
    for record in records[1:]:
        _check_alike(first, record)
    if "lat" in first.values.dims:
        points = PointAxes.grid(first.values["lat"].values, first.values["lon"].values)
        parts = [_on_grid(record, first) for record in records]
    else:
        points, parts = _on_names(records, same_stations, label)
    periods, dated = _periods([record.values for record in records], label)
    units = next((record.values.attrs["units"] for record in records if record.values.attrs.get("units")), "")
    attrs = {**first.values.attrs, "units": units}
    values, repeats = assemble(np.concatenate(parts), periods, points, str(first.values.name), attrs, label)
    distinct = {(finding.code, finding.message): finding for record in reversed(records) for finding in record.findings}
    return replace(
        first,
        values=values,
        terciles=all(record.terciles for record in records),
        files=tuple(dict.fromkeys(path for record in records for path in record.files)),
        findings=(*reversed(distinct.values()), *dated, *repeats, *_other_names(records, label)),
    )


def _name(record: Record) -> str:
    return record.files[0].name if record.files else str(record.values.name)


def _new_year_as_undated(record: Record) -> Record:
    """A lone step on 1 January is read as January, but beside many such years it is one more of them."""
    values = record.values
    start = values["time"].values
    if len(start) > 1 or start != start.astype("datetime64[Y]") or values["end"].values - start != 31 * DAY:
        return record
    end = (start.astype("datetime64[Y]") + YEAR).astype(start.dtype)
    return replace(record, values=values.assign_coords(end=("time", end)).assign_attrs(undated=1))


def _check_alike(first: Record, other: Record) -> None:
    file, other_file = _name(first), _name(other)
    if first.values.dims != other.values.dims:
        shape, other_shape = _shape(first), _shape(other)
        raise DataError(
            Text(
                "{file} and {other_file} cannot be joined: one is {shape} and the other {other_shape}.",
                file=file,
                other_file=other_file,
                shape=shape,
                other_shape=other_shape,
            ),
            code="join_shapes_differ",
            remedy=Text("Use files of the same kind."),
        )
    units = [str(record.values.attrs.get("units", "")) for record in (first, other)]
    if all(units) and len({text.lower().replace(" ", "") for text in units}) > 1:
        raise DataError(
            Text(
                "{file} and {other_file} cannot be joined: one is in {units} and the other in {other_units}.",
                file=file,
                other_file=other_file,
                units=units[0],
                other_units=units[1],
            ),
            ("units",),
            code="join_units_differ",
            remedy=Text("Convert one; or, if these are two spellings of the same units, set `units`."),
        )
    if bool(first.values.attrs.get("undated")) != bool(other.values.attrs.get("undated")):
        raise DataError(
            Text(
                "{file} and {other_file} cannot be joined: only one of them says which months its values are for.",
                file=file,
                other_file=other_file,
            ),
            code="join_dating_differs",
            remedy=Text("Date both in the same way."),
        )


def _shape(record: Record) -> str:
    """Such as "time by station"."""
    return reduce(
        lambda first, second: Text("{first} by {second}", first=first, second=second), map(str, record.values.dims)
    )


def _other_names(records: Sequence[Record], label: str) -> tuple[Finding, ...]:
    names = dict.fromkeys(str(record.values.name) for record in records)
    cause = Text(
        "The variable has different names in the files ({names}); they are joined as one.", names=listing(names)
    )
    return (note(label, cause, code="join_names_differ"),) if len(names) > 1 else ()


def _on_grid(record: Record, first: Record) -> Array:
    lat, lon, own_lat, own_lon = (r.values[axis].values for r in (first, record) for axis in ("lat", "lon"))
    if lat.shape == own_lat.shape and lon.shape == own_lon.shape:
        columns = np.argsort(wrap(own_lon, lon[0] - 2 * SAME_PLACE))
        apart = np.concatenate([lat - own_lat, wrap(lon - own_lon[columns])])
        if np.abs(apart).max() <= 2 * SAME_PLACE:
            return record.values.values[..., columns] if columns[0] else record.values.values
    raise DataError(
        Text(
            "{file} and {other_file} cannot be joined: their grids differ ({grid}, against {other_grid}).",
            file=_name(first),
            other_file=_name(record),
            grid=_extent(lat, lon),
            other_grid=_extent(own_lat, own_lon),
        ),
        ("domain",),
        code="join_grids_differ",
        remedy=Text("Set a domain that both cover, or download both on one grid."),
    )


def _extent(lat: Array, lon: Array) -> Text:
    return Text(
        "{rows} latitudes from {south:g} to {north:g} by {columns} longitudes from {west:g} to {east:g}",
        rows=lat.size,
        south=lat[0],
        north=lat[-1],
        columns=lon.size,
        west=lon[0],
        east=lon[-1],
    )


def _on_names(records: Sequence[Record], same_stations: bool, label: str) -> tuple[PointAxes, list[Array]]:
    dim = str(records[0].values.dims[-1])
    own_names = [record.values[dim].values.tolist() for record in records]
    if dim == "index" and same_stations and all(len(names) == 1 for names in own_names):
        own_names = [own_names[0]] * len(records)  # a lone series is often named after its file
    place = {name: at for at, name in enumerate(dict.fromkeys(name for names in own_names for name in names))}
    along: dict[str, Array] = {}
    parts = []
    for record, names in zip(records, own_names, strict=True):
        if same_stations and len(names) < len(place):
            raise DataError(
                Text(
                    "{file} cannot be joined: {other_file} has no {dimension} {names}.",
                    file=label,
                    other_file=_name(record),
                    dimension=dim,
                    names=listing(sorted(set(place) - set(names))),
                ),
                code="join_points_differ",
                remedy=Text("The files must have the same ones."),
            )
        columns = np.array([place[name] for name in names])
        parts.append(np.full((*record.values.shape[:-1], len(place)), np.nan))
        parts[-1][..., columns] = record.values.values
        for key, blank in (("lat", np.nan), ("lon", np.nan), ("station_name", "")):
            if key in record.values.coords:
                known = along.setdefault(key, np.full(len(place), blank, dtype=object))
                unset = (known[columns] == "") | (known[columns] != known[columns])
                known[columns[unset]] = record.values[key].values[unset]
    typed = {key: values.astype(str if key == "station_name" else float) for key, values in along.items()}
    return PointAxes.named(dim, list(place), label, **typed), parts


def _periods(arrays: list[xr.DataArray], label: str) -> tuple[Periods, tuple[Finding, ...]]:
    start, end = (np.concatenate([array[key].values for array in arrays]) for key in ("time", "end"))
    periods = Periods(start, end, undated=bool(arrays[0].attrs.get("undated")))
    have_starts = ["issued" in array.coords for array in arrays]
    if all(have_starts):
        return replace(periods, issued=np.concatenate([array["issued"].values for array in arrays])), ()
    cause = Text(
        "Only some of the files give the model's start dates, so these are not used, and lead times are not checked."
    )
    return periods, (note(label, cause, code="join_starts_incomplete"),) if any(have_starts) else ()
