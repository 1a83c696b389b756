"""From a set of variables with named dimensions to a record."""

import re
from math import prod
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, note, warning
from seasonal.formats import limits
from seasonal.formats.assembly import as_fractions, assemble
from seasonal.formats.netcdf.categories import stack_categories
from seasonal.formats.netcdf.leads import joined_starts
from seasonal.formats.netcdf.load import load
from seasonal.formats.netcdf.overview import overview
from seasonal.formats.netcdf.roles import choose_variable, data_variables
from seasonal.formats.netcdf.source import Variable, VariableSet
from seasonal.formats.netcdf.space import read_layout
from seasonal.formats.netcdf.times import read_times
from seasonal.formats.periods import DAY, Periods, wanted_steps
from seasonal.formats.record import Record, WantedPart
from seasonal.formats.units import parse_depth
from seasonal.messages import Text
from seasonal.project.reading import Reading

_ATTRIBUTES = ("units", "long_name", "standard_name", "cell_methods")


def interpret(
    source: VariableSet,
    reading: Reading,
    selection: WantedPart,
    format: str,
    files: tuple[Path, ...],
    others: Array | None = None,
) -> Record:
    """`others` are the dates in the files that are read along with this one."""
    label = source.label
    source = stack_categories(source, reading.variable)
    variable, chosen = choose_variable(source, reading.variable)
    if 0 in variable.shape or len(set(variable.dims)) < len(variable.dims):
        raise DataError(
            Text("'{variable}' has no series of values.", variable=variable.name),
            code="no_series",
            file=label,
            remedy=Text("Check the request that made the file."),
        )
    limits.check_axis(max(variable.shape, default=1), variable.name, label)
    time = read_times(source, variable, others)
    layout = read_layout(source, variable, time.dims, reading.select, selection.domain)
    steps = wanted_steps(time.periods, selection.months, label)
    unreal: tuple[Finding, ...] = ()
    if not time.real_days:
        steps, unreal = _without_unreal_days(time.periods, steps, label)
    limits.check_values(len(steps) * prod(map(len, layout.kept.values())), label)
    values = load(variable, time.dims, steps, layout, selection.progress, label)
    if not layout.kept or (layout.has_categories and len(layout.kept) == 1):
        values = values[..., np.newaxis]
    attrs = {key: variable.text(key) for key in _ATTRIBUTES if variable.text(key)}
    checked: tuple[Finding, ...] = ()
    if attrs.get("units") == "m" and _is_daily_mean(source, variable, time.periods):
        attrs["units"] = "m/day"
        cause = Text("The values are monthly means of daily totals, so 'm' is read as metres a day.")
        report = note if variable.text("GRIB_stepType") else warning
        checked = (report(label, cause, code="metres_a_day", remedy=Text("If not, set `units`.")),)
    if layout.has_categories:
        values, checked = as_fractions(values, label)
        attrs["units"] = "1"
    values, periods = joined_starts(values, time.periods.take(steps), label)
    array, findings = assemble(values, periods, layout.points, variable.name, attrs, label)
    _refuse_running_totals(array, label)
    depth = parse_depth(attrs.get("units", ""))
    doubted = depth and depth.per and not reading.units and np.any(periods.end - periods.start > DAY)
    return Record(
        array,
        format,
        files,
        understood={
            Text("Dimensions"): ", ".join(variable.dims),
            Text("Dates from"): time.description,
            **layout.understood,
        },
        findings=(*chosen, *layout.findings, *unreal, *checked, *findings),
        variables=tuple(data_variables(source)),
        overview=overview(variable, time.dims) if doubted else None,
        members=layout.members,
    )


def _is_daily_mean(source: VariableSet, variable: Variable, periods: Periods) -> bool:
    """ERA5's monthly totals are for the mean day. Files from ECMWF's older converter do not say so."""
    if variable.text("GRIB_stepType") in ("avgad", "avgas"):
        return True
    history = f"{source.attrs.get('history', '')} {variable.text('cell_methods')}"
    monthly = periods.issued is None and not periods.guessed and np.all(periods.end - periods.start >= 28 * DAY)
    return bool(variable.name == "tp" and monthly and "grib_to_netcdf" in history and not re.search("sum|mul", history))


def _refuse_running_totals(array: xr.DataArray, label: str) -> None:
    """Copernicus's daily forecasts give all the rain since the start, which would be added up again."""
    if array.name != "tp" or "issued" not in array.coords:
        return
    run = array.values[array["issued"].values == array["issued"].values[0]]
    rises = np.diff(run, axis=0)
    if len(run) >= 20 and np.any(rises > 0) and not np.any(rises < -1e-3 * np.nanmax(run)):
        raise DataError(
            Text("'tp' is the total since the model's start, and not each day's rain."),
            code="accumulated_since_start",
            file=label,
            remedy=Text("Download the monthly statistics instead, or take the differences between the steps."),
        )


def _without_unreal_days(periods: Periods, steps: Array, label: str) -> tuple[Array, tuple[Finding, ...]]:
    """Days such as 30 February have been dated as the month's last day, which the step before them already is."""
    start, end = periods.start.ravel()[steps], periods.end.ravel()[steps]
    unreal = np.append(False, start[1:] == start[:-1]) & (end - start == DAY)
    cause = Text(
        "{count} days of the model's calendar, such as 30 February, do not exist and are left out.", count=unreal.sum()
    )
    return steps[~unreal], (note(label, cause, code="unreal_days_left_out"),) if unreal.any() else ()
