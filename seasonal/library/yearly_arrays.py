"""A caller's arrays as the predictand and the predictors of a project."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from seasonal import formats
from seasonal.errors import DataError, InputError
from seasonal.findings import Finding, listing, note
from seasonal.formats.record import Record
from seasonal.formats.units import parse_depth
from seasonal.library.arguments import wrong_type
from seasonal.library.reading import LATER_KEYS, read
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.opened_source import OpenedSource
from seasonal.prepare.points import Points
from seasonal.prepare.time_series import TimeSeries, first_day
from seasonal.prepare.units import Measure
from seasonal.project.reading import Reading
from seasonal.project.sources import Source
from seasonal.reporting import tell
from seasonal.seasons import Season

PredictorArrays = xr.DataArray | xr.Dataset | Iterable[xr.DataArray] | Mapping[str, xr.DataArray]

_HOW_TO_READ = Text("Give an xarray DataArray with a `year` dimension, such as `seasonal.read` makes from a file.")


def season_in(array: xr.DataArray | xr.Dataset) -> Season | None:
    return Season.parse(str(array.attrs["season"])) if array.attrs.get("season") else None


def with_years(array: xr.DataArray, name: str) -> xr.DataArray:
    """The array on `year`, in rising order. The years must be labelled, since they are never paired by position."""
    if "year" not in array.coords or array["year"].dtype.kind not in "iuf" or (array["year"] % 1 != 0).any():
        cause = Text("its years are not labelled with whole numbers.")
        remedy = Text("Label them, as in `array.assign_coords(year=range(1991, 2021))`.")
        raise DataError(cause, code="years_unlabelled", file=name, remedy=remedy)
    if "year" not in array.dims:
        array = array.swap_dims({array["year"].dims[0]: "year"}) if array["year"].ndim else array.expand_dims("year")
    years, counts = np.unique(array["year"], return_counts=True)
    if not array.size:
        cause, remedy = Text("it holds no values."), Text("Check the years and the places that were selected.")
        raise DataError(cause, code="empty_array", file=name, remedy=remedy)
    if counts.max() > 1:
        cause = Text("these years are given twice: {years}.", years=listing(years[counts > 1]))
        remedy = Text("Give one value for each year. `seasonal.read` makes seasons from months.")
        raise DataError(cause, code="year_twice", file=name, remedy=remedy)
    return array.sortby("year").assign_coords(year=years.astype(int))


def on_usual_points(array: xr.DataArray) -> xr.DataArray:
    """With `lat` and `lon` under those names, and with a dimension for a lone station, row of a grid or series."""
    array = array.rename({old: new for old, new in (("latitude", "lat"), ("longitude", "lon")) if old in array.coords})
    own = set(array.dims) - {"year", "category", "boundary"}
    if not own and "station" in array.coords:
        placed = {name: ("station", [array[name].item()]) for name in ("lat", "lon") if name in array.coords}
        return array.expand_dims("station").assign_coords(placed)
    if own <= {"lat", "lon"} and {"lat", "lon"} <= set(array.coords):
        return array.expand_dims([dim for dim in ("lat", "lon") if dim not in own])
    return array if own else array.drop_vars("index", errors="ignore").expand_dims(index=["series"])


def as_read(given: object, argument: str, name: str | None = None) -> xr.DataArray:
    """An array laid out as `read` gives it. One that came from `read` keeps what was found out about it there."""
    if isinstance(given, xr.Dataset) and len(given.data_vars) == 1:
        given = next(iter(given.data_vars.values()))
    if not isinstance(given, xr.DataArray):
        raise wrong_type(argument, given, _HOW_TO_READ)
    name = name or str(given.name or argument)
    if "year" in given.dims or "quantity" in given.attrs or ("year" in given.coords and not given["year"].ndim):
        given = with_years(given, name)
    if "quantity" not in given.attrs:
        keys = {"season": str(given.attrs["season"])} if given.attrs.get("season") else {}
        try:
            fresh: xr.DataArray = read(given.rename(name), **keys)
        except DataError as error:
            if error.code == "season_needed":
                raise error.replace(remedy=Text('Make seasons first: `seasonal.read(array, season="OND")`.')) from None
            raise
        return fresh.rename(name)
    bare = given.copy(deep=False).rename("value")
    bare.attrs = {}
    record = formats.from_xarray(bare, Reading(flags="declared"), name=name)
    points, years = TimeSeries.of(record.values).points, record.values["time"].dt.year.values
    array = points.unflatten(record.values.values.reshape(len(years), -1), ("year",)).assign_coords(year=years)
    findings = tell(record.findings, str(given.attrs.get("findings", "")))
    return array.rename(name).assign_attrs(given.attrs, findings=findings)


def predictor_arrays(given: PredictorArrays) -> dict[str, xr.DataArray]:
    """Each predictor under a name of its own, laid out as `read` gives it."""
    return {name: as_read(one, "X", name) for name, one in named_predictors(given).items()}


def named_predictors(given: PredictorArrays) -> dict[str, Any]:
    named: list[tuple[Any, Any]]
    if isinstance(given, xr.DataArray):
        named = [(given.name, given)]
    elif isinstance(given, xr.Dataset):
        named = [(name, _without_padding(one)) for name, one in given.data_vars.items()]
    elif isinstance(given, Mapping):
        named = list(given.items())
    elif isinstance(given, list | tuple):
        named = [(one.name if isinstance(one, xr.DataArray) else None, one) for one in given]
    else:
        remedy = Text("Give an xarray DataArray, or a list or Dataset of them. `seasonal.read` makes one from a file.")
        raise wrong_type("X", given, remedy)
    if not named:
        raise InputError(Text("there is no predictor."), code="no_predictor", place="X", remedy=_HOW_TO_READ)
    arrays: dict[str, Any] = {}
    for wanted, one in named:
        arrays[unused(str(wanted or "X"), arrays)] = one
    return arrays


def _without_padding(array: xr.DataArray) -> xr.DataArray:
    """A Dataset puts its variables on the union of their grids. This is the variable on its own grid."""
    for dim in array.dims:
        if dim != "year" and array.notnull().any():
            array = array.dropna(dim, how="all")
    return array


def unused(name: str, taken: Mapping[str, object]) -> str:
    names = (name if number == 1 else f"{name} ({number})" for number in range(1, len(taken) + 2))
    return next(one for one in names if one not in taken)


def table_of(array: xr.DataArray, file: str, name: str) -> dict[str, Any]:
    """The table of a project that describes an array from `as_read`."""
    attributes = array.attrs
    table = {"file": file, "name": name, "season": attributes.get("season") or None}
    table |= {"aggregate": "mean"} if attributes.get("aggregate") == "mean" else {}
    return table | {key: attributes[key] for key in LATER_KEYS if key in attributes}


def zero_bound_of(array: xr.DataArray) -> tuple[bool, list[Finding]]:
    """Attributes outlive arithmetic, so anomalies of rainfall may still say that they cannot be negative."""
    if not (bound := bool(array.attrs.get("zero_bound"))) or not (array < 0).any():
        return bound, []
    cause = Text("Some values are negative, so they are taken to be anomalies, with no bound at zero.")
    return False, [note(str(array.name), cause, code="anomalies_assumed")]


def points_of(array: xr.DataArray) -> Points:
    return Points(xr.ones_like(array.isel(year=0, drop=True), dtype=bool).drop_attrs(deep=False).rename(None))


def opened(array: xr.DataArray) -> OpenedSource:
    """An array from `as_read` as a source that has been read and checked, with each year dated by its season."""
    attributes, season = array.attrs, season_in(array)
    months = 12 * array["year"].values + (season.first - 1 if season else 0)
    ahead = attributes.get("months_ahead") if season else None
    series = TimeSeries(
        array.values.reshape(len(months), -1),
        first_day(months),
        first_day(months + (season.length if season else 12)),
        points_of(array),
        issued=None if ahead is None else first_day(months - int(ahead)),
        undated=season is None,
    )
    quantity, units = attributes["quantity"], str(attributes.get("units", ""))
    depth = parse_depth(units) if quantity == "rainfall" else None
    signed = bool((series.values < 0).any())
    measure = Measure(quantity, units, depth.unit if depth else "", depth.per if depth else "", signed)
    return OpenedSource(Source(), Record(array, "xarray", ()), series, measure, FindingLog(""), own_units=False)
