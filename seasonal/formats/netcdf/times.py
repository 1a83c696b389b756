"""The periods of a variable's steps: from dates and bounds, years, or a model's starts and leads."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, ProjectError
from seasonal.findings import note, warning
from seasonal.formats import periods as spans
from seasonal.formats.file_dates import period_in_name
from seasonal.formats.netcdf import dates
from seasonal.formats.netcdf.leads import of_leads
from seasonal.formats.netcdf.roles import TIME_ROLES, find, role_of, role_of_dimension
from seasonal.formats.netcdf.source import Variable, VariableSet
from seasonal.formats.periods import Periods
from seasonal.messages import Text
from seasonal.seasons import Season, month_number

_LONGEST_LEAD = 2 * 366 * spans.DAY


@dataclass(frozen=True)
class TimeAxes:
    """The variable's dimensions that count time (none, one or two), and the periods on them.

    `real_days` is false for a calendar that has days such as 30 February.
    """

    dims: tuple[str, ...]
    periods: Periods
    description: str
    real_days: bool


def time_coordinates(source: VariableSet, variable: Variable) -> dict[str, Variable]:
    """By role, the coordinates that date the variable: those of its dimensions, and then those with a single value."""
    found: dict[str, Variable] = {}
    for dim in variable.dims:
        role = role_of_dimension(source, dim)
        if role in TIME_ROLES and role not in found:
            coordinate = source.coordinate(dim) or find(source, role, dim) or find(source, "time", dim)
            if coordinate is None:
                raise DataError(
                    Text("the dimension '{dimension}' has no dates or values.", dimension=dim),
                    code="dimension_without_dates",
                    file=source.label,
                    remedy=Text("Add them to the file."),
                )
            found[role] = coordinate
    start_alone = found.keys() == {"start"} and not _single(source, variable, "lead")
    if start_alone and (target := find(source, "time", *found["start"].dims)):
        found["time"] = target
    if found.keys() & {"time", "year"}:
        if "lead" in found and "start" not in found and "time" in found:
            found["start"] = found.pop("time")
        return found
    singles = {role: one for role in TIME_ROLES if (one := _single(source, variable, role))}
    if "lead" in found and "start" not in singles and "time" in singles:
        singles["start"] = singles.pop("time")
    found = singles | found
    return {role: found[role] for role in ("start", "lead")} if {"start", "lead"} <= found.keys() else found


def _single(source: VariableSet, variable: Variable, role: str) -> Variable | None:
    """A coordinate with one value that holds for all of the variable."""
    apart = (
        one for one in source.variables.values() if one is not variable and set(one.dims).isdisjoint(variable.dims)
    )
    return next((one for one in apart if set(one.shape) <= {1} and role_of(one) == role), None)


def read_times(source: VariableSet, variable: Variable, others: Array | None) -> TimeAxes:
    """`others` are the dates in the files that are read along with this one."""
    label, found = source.label, time_coordinates(source, variable)
    season = _stated_season(source, variable, *found.values())
    time, start = found.get("time"), found.get("start")
    if time and start and start.dims != time.dims and set(start.dims) & set(variable.dims):
        used, periods = [start, time], _every_start(_of_dates(source, time, season, others), start, label)
    elif time:
        start = find(source, "start", *time.dims) or _single(source, variable, "start")
        used, periods = [time], _of_dates(source, time, season, others)
        if start and not periods.undated:
            issued = np.broadcast_to(dates.read_dates(start, label).ravel(), periods.start.shape)
            # A climate run or a reanalysis may also give its start, but is no forecast.
            periods = replace(periods, issued=issued) if np.all(periods.start - issued < _LONGEST_LEAD) else periods
    elif start and "lead" in found:
        used, periods = [start, found["lead"]], of_leads(start, found["lead"], label)
    elif start:
        used, periods = [start], _of_starts_alone(source, start, season, others)
    elif "year" in found:
        used = [found[role] for role in ("year", "month") if role in found]
        periods = _of_years(found["year"], found.get("month"), season, label)
    elif len(variable.dims) == 2 and (named := _of_name(label, others)):
        return TimeAxes((), named, Text("the file's name"), real_days=True)
    else:
        raise DataError(
            Text(
                "'{variable}' has no dates (its dimensions are {dimensions}).",
                variable=variable.name,
                dimensions=", ".join(variable.dims) or Text("none"),
            ),
            code="no_dates",
            file=label,
            remedy=Text("It needs a time or year coordinate with a value for each year."),
        )
    dims = tuple(dim for one in used for dim in one.value_dims if dim in variable.dims)
    words = ", ".join(f"{one.name} ({one.text('units')})".removesuffix(" ()") for one in used)
    return TimeAxes(dims, periods, words, real_days=len(used) > 1 or dates.has_real_days(used[0]))


def _of_name(name: str, others: Array | None) -> Periods | None:
    """A year alone is not enough: it may be that of a version or a climatology."""
    try:
        periods = period_in_name(name, others)
    except DataError:
        return None
    told = note(
        name,
        Text("There is no time coordinate, so the date is taken from the file's name."),
        code="date_from_file_name",
    )
    return None if periods.undated else replace(periods, findings=(*periods.findings, told))


def _every_start(periods: Periods, start: Variable, label: str) -> Periods:
    """For a table of starts by the dates that they forecast."""
    first, end, issued = np.broadcast_arrays(periods.start, periods.end, dates.read_dates(start, label).reshape(-1, 1))
    return replace(periods, start=first, end=end, issued=issued)


def _of_starts_alone(source: VariableSet, start: Variable, season: Season | None, others: Array | None) -> Periods:
    """A model's output whose lead times have been averaged away."""
    issued = dates.read_dates(start, source.label).ravel()
    months = spans.month_of(issued)
    if season is not None and len(np.unique(months.astype(np.int64) % 12)) == 1:
        ahead = (season.first - 1 - months.astype(np.int64)) % 12
        return replace(spans.whole_months(months + ahead * spans.MONTH, season.length), issued=issued)
    periods = _of_dates(source, start, None, others)
    cause = Text(
        "'{variable}' holds the dates when a model was started, and there is no lead time. The values are dated by "
        "the start, and not by the season that they forecast.",
        variable=start.name,
    )
    return replace(periods, findings=(*periods.findings, warning(source.label, cause, code="dated_by_start")))


def _stated_season(source: VariableSet, *variables: Variable) -> Season | None:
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
        raise DataError(
            Text("'{variable}' must hold whole years, such as 1998.", variable=year.name),
            code="years_not_whole",
            file=label,
        )
    years = np.array([int(name) for name in names], dtype=np.int64)
    if month is None:
        return spans.of_years(years, season)
    months = np.array([int(name) if name.isdecimal() else month_number(name) or 0 for name in month.strings()])
    if not np.all((months >= 1) & (months <= 12)):
        raise DataError(
            Text("'{variable}' must hold months, from 1 to 12.", variable=month.name),
            code="impossible_months",
            file=label,
        )
    return spans.whole_months((12 * (years[:, None] - 1970) + months - 1).astype("datetime64[M]"))


def _of_dates(source: VariableSet, time: Variable, season: Season | None, others: Array | None) -> Periods:
    label = source.label
    if dates.holds_years(time):
        return _of_years(time, None, season, label)
    if "climatology" in time.attrs:
        raise DataError(
            Text("{file} holds a climatology: means over many years.", file=label),
            code="climatology_file",
            remedy=Text("Use the file with each year's values."),
        )
    stamps = dates.read_dates(time, label).ravel()
    limits = _limits(source, time)
    if limits is not None and np.all(np.abs(limits[1] - limits[0]) >= np.timedelta64(23, "h")):
        return spans.of_bounds(*limits)
    return spans.of_stamps(stamps, label, season, others)


def _limits(source: VariableSet, time: Variable) -> tuple[Array, Array] | None:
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
    # The width is one for all steps, so it says more than the dates do only where it spans whole months.
    whole = np.all(last - first >= 27 * spans.DAY) and spans.near_month_starts(first, last)
    return (first, last) if whole else None
