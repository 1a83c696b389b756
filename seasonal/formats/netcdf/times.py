"""The periods of a variable's steps: from dates and bounds, years, or a model's starts and leads."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, ProjectError
from seasonal.findings import note
from seasonal.formats import periods as spans
from seasonal.formats.netcdf import dates
from seasonal.formats.netcdf.roles import TIME_ROLES, find, role_of, role_of_dimension
from seasonal.formats.netcdf.source import Source, Variable
from seasonal.formats.periods import Periods
from seasonal.seasons import Season, month_number


@dataclass(frozen=True)
class TimeAxes:
    """The variable's dimensions that count time (none, one or two), and the periods on them, in that shape."""

    dims: tuple[str, ...]
    periods: Periods
    description: str


def time_coordinates(source: Source, variable: Variable) -> dict[str, Variable]:
    """By role, the coordinates that date the variable: those of its dimensions, and then those with a single value."""
    found: dict[str, Variable] = {}
    for dim in variable.dims:
        role = role_of_dimension(source, dim)
        if role in TIME_ROLES and role not in found:
            coordinate = source.coordinate(dim) or find(source, role, dim) or find(source, "time", dim)
            if coordinate is None:
                raise DataError(f"{source.label}: the dimension '{dim}' has no dates or values. Add them to the file.")
            found[role] = coordinate
    if "lead" in found and "time" in found and "start" not in found:
        found["start"] = found.pop("time")
    singles = {
        role_of(one): one
        for one in source.variables.values()
        if np.prod(one.shape) == 1 and one.name != variable.name and not set(one.dims) & set(variable.dims)
    }
    for role in TIME_ROLES:
        if role in singles and not found.keys() & {"time", "year" if role != "month" else "time"}:
            found.setdefault(role, singles[role])
    return found


def read_times(source: Source, variable: Variable, others: Array | None) -> TimeAxes:
    """`others` are the dates in the files that are read along with this one."""
    label, found = source.label, time_coordinates(source, variable)
    season = _stated_season(source, variable, *found.values())
    if "start" in found and "lead" in found and not ("time" in found and found["time"].name in variable.dims):
        used = [found["start"], found["lead"]]
        periods = _of_leads(found["start"], found["lead"], label)
    elif "time" in found or "start" in found:
        used = [found.get("time") or found["start"]]
        periods = _of_dates(source, used[0], season, others)
        if "time" in found and "start" in found and found["start"].name in variable.dims:
            used.insert(0, found["start"])
            issued = dates.read_dates(found["start"], label).reshape(-1, 1)
            start, end, issued = np.broadcast_arrays(periods.start.reshape(1, -1), periods.end.reshape(1, -1), issued)
            periods = replace(periods, start=start, end=end, issued=issued)
        elif "time" in found:
            periods = _with_starts(source, used[0], periods)
        else:
            told = f"'{used[0].name}' holds start dates and there is no lead time, so they date the values."
            periods = replace(periods, findings=(*periods.findings, note(label, told)))
    elif "year" in found:
        used = [found[role] for role in ("year", "month") if role in found]
        periods = _of_years(found["year"], found.get("month"), season, label)
    else:
        raise DataError(
            f"{label}: '{variable.name}' has no dates (its dimensions are {', '.join(variable.dims) or 'none'}). "
            "It needs a time or year coordinate with a value for each year."
        )
    dims = tuple(dim for one in used for dim in one.value_dims if dim in variable.dims)
    words = (" ".join(filter(None, (one.name, one.text("units") and f"({one.text('units')})"))) for one in used)
    return TimeAxes(dims, periods, " and ".join(words))


def _stated_season(source: Source, *variables: Variable) -> Season | None:
    for attrs in (*(variable.attrs for variable in variables), source.attrs):
        if isinstance(attrs.get("season"), str):
            try:
                return Season.parse(attrs["season"])
            except ProjectError:  # another program's attribute, such as "winter"
                continue
    return None


def _of_years(year: Variable, month: Variable | None, season: Season | None, label: str) -> Periods:
    names = year.strings()
    if not all(name.isdecimal() and 0 < int(name) < 9999 for name in names):
        raise DataError(f"{label}: '{year.name}' must hold whole years, such as 1998.")
    years = np.array([int(name) for name in names], dtype=np.int64)
    if month is None:
        return spans.of_years(years, season)
    months = np.array([int(name) if name.isdecimal() else month_number(name) or 0 for name in month.strings()])
    if not np.all((months >= 1) & (months <= 12)):
        raise DataError(f"{label}: '{month.name}' must hold months, from 1 to 12.")
    return spans.whole_months((12 * (years[:, None] - 1970) + months - 1).astype("datetime64[M]"))


def _of_dates(source: Source, time: Variable, season: Season | None, others: Array | None) -> Periods:
    label = source.label
    if dates.holds_years(time):
        return _of_years(time, None, season, label)
    if "climatology" in time.attrs:
        raise DataError(f"{label} holds a climatology: means over many years. Use the file with each year's values.")
    stamps = dates.read_dates(time, label).ravel()
    limits = _limits(source, time)
    if limits is not None and np.all(np.abs(limits[1] - limits[0]) >= np.timedelta64(23, "h")):
        return spans.of_bounds(*limits)
    periods = spans.of_stamps(stamps, label, season, others)
    length = _months_averaged(time)
    return spans.whole_months(stamps, length) if length > 1 and periods.guessed else periods


def _months_averaged(time: Variable) -> int:
    """NOAA PSL's `avg_period`, such as 0000-03-00."""
    parts = time.text("avg_period").split("-")
    return int(parts[1]) if len(parts) == 3 and parts[1].isdecimal() else 1


def _limits(source: Source, time: Variable) -> tuple[Array, Array] | None:
    """The start and end of each step: CF bounds, a pair of coordinates, or the IRI Data Library's `pointwidth`."""
    label, variables = source.label, source.variables
    for name in (time.text("bounds"), f"{time.name}_bnds", f"{time.name}_bounds"):
        if name in variables and variables[name].shape in ((*time.shape, 2), (2, *time.shape)):
            limits = dates.read_dates(variables[name], label, like=time)
            first, last = (limits if limits.shape[-1] == 2 else limits.T).reshape(-1, 2).T
            return first, last
    for names in (("Ti", "Tf"), (time.name, "end")):
        if all(name in variables and variables[name].dims == time.dims for name in names):
            first, last = (dates.read_dates(variables[name], label).ravel() for name in names)
            return first, last
    width = time.numeric("pointwidth")
    if not (time.is_numeric and width.size and width[0] > 0):
        return None
    middle = time.numbers().ravel()
    first, last = (dates.to_dates(middle + side * width[0] / 2, time, label) for side in (-1, 1))
    # Only a width of several months says more than the dates do.
    if np.all(last - first > 45 * spans.DAY):
        return spans.month_of(first + 10 * spans.DAY).astype(first.dtype), spans.month_of(last + 10 * spans.DAY).astype(
            last.dtype
        )
    return None


def _with_starts(source: Source, time: Variable, periods: Periods) -> Periods:
    """Add the model's start dates, where they stand beside the dates that the values are for."""
    start = find(source, "start", *time.dims) or find(source, "start")
    if start is None:
        start = next((one for one in source.variables.values() if one.shape == (1,) and role_of(one) == "start"), None)
    if start is None or start.name == time.name:
        return periods
    issued = dates.read_dates(start, source.label).ravel()
    return replace(periods, issued=np.broadcast_to(issued, periods.start.shape))


def _of_leads(start: Variable, lead: Variable, label: str) -> Periods:
    issued = dates.read_dates(start, label).reshape(-1, 1)
    if not lead.is_numeric and lead.dtype.kind != "m":
        raise DataError(f"{label}: the lead times in '{lead.name}' must be numbers of months or days.")
    unit = 1.0 if lead.dtype.kind == "m" else dates.seconds_in(lead.text("units"))
    values = (lead.stored() / np.timedelta64(1, "s") if lead.dtype.kind == "m" else lead.numbers()).reshape(1, -1)
    if not np.all(np.abs(values * (unit or 2.6e6)) < 1e9):
        raise DataError(f"{label}: some lead times in '{lead.name}' are missing or impossible.")
    if unit is None:
        periods = _of_monthly_leads(issued, lead, values, label)
    else:
        valid = issued + np.round(values * unit).astype(np.int64)
        if not values.any():  # an analysis, as ERA5 is in GRIB
            return spans.of_stamps(valid, label)
        if np.all(values * unit >= 20 * 86400) and np.all(valid == spans.month_of(valid)):
            periods = spans.whole_months(spans.month_of(valid) - 1)  # GRIB dates a monthly mean by its end
        else:
            periods = spans.of_stamps(valid, label)
            if values.max() * unit <= 86400:  # a reanalysis's accumulations
                return periods
    return replace(periods, issued=np.broadcast_to(issued, periods.start.shape))


def _of_monthly_leads(issued: Array, lead: Variable, values: Array, label: str) -> Periods:
    width = (
        max(round([*lead.numeric("pointwidth").clip(1, 120), 1.0][0]), 1)
        if np.isfinite(lead.numeric("pointwidth")).all()
        else 1
    )
    edge = values - width / 2
    findings = ()
    if np.allclose(edge, edge.round(), atol=0.01):  # the IRI Data Library's leads are to the middle of the period
        ahead = edge.round()
    elif "month" in lead.name.lower():  # Copernicus counts the month of the start as 1
        ahead = np.floor(values) - (values.min() >= 1)
    else:
        ahead = np.floor(values)
        findings = (
            note(label, f"In '{lead.name}', a lead of 0 is read as the month of the start, and 1 as the next."),
        )
    return replace(spans.whole_months(spans.month_of(issued) + ahead.astype(np.int64), width), findings=findings)
