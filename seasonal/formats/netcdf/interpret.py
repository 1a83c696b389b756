"""From a set of variables with named dimensions to a record."""

from math import prod
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, note
from seasonal.formats import limits
from seasonal.formats.assembly import as_fractions, assemble
from seasonal.formats.netcdf.categories import stack_categories
from seasonal.formats.netcdf.load import load
from seasonal.formats.netcdf.roles import choose_variable, data_variables
from seasonal.formats.netcdf.source import Source
from seasonal.formats.netcdf.space import read_layout
from seasonal.formats.netcdf.times import read_times
from seasonal.formats.periods import DAY, Periods, wanted_steps
from seasonal.formats.record import Record, Selection
from seasonal.project.reading import Reading


def interpret(
    source: Source,
    reading: Reading,
    selection: Selection,
    format: str,
    files: tuple[Path, ...],
    others: Array | None = None,
) -> Record:
    """`others` are the dates in the files that are read along with this one."""
    label = source.label
    source = stack_categories(source, reading.variable)
    variable, chosen = choose_variable(source, reading.variable)
    if 0 in variable.shape or len(set(variable.dims)) < len(variable.dims):
        raise DataError(f"{label}: '{variable.name}' has no series of values. Check the request that made the file.")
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
    attrs = {key: variable.text(key) for key in ("units", "long_name", "standard_name") if variable.text(key)}
    checked: tuple[Finding, ...] = ()
    if attrs.get("units") == "m" and variable.text("GRIB_stepType") == "avgad":
        attrs["units"] = "m/day"
        checked = (note(label, "The values are monthly means of daily totals, so 'm' is read as metres a day."),)
    if layout.has_categories:
        values, checked = as_fractions(values, label)
        attrs["units"] = "1"
    array, findings = assemble(values, time.periods.take(steps), layout.points, variable.name, attrs, label)
    return Record(
        array,
        format,
        files,
        understood={"Dimensions": ", ".join(variable.dims), "Dates from": time.description, **layout.understood},
        findings=(*chosen, *layout.findings, *unreal, *checked, *findings),
        variables=tuple(data_variables(source)),
    )


def _without_unreal_days(periods: Periods, steps: Array, label: str) -> tuple[Array, tuple[Finding, ...]]:
    """Days such as 30 February have been dated as the month's last day, which the step before them already is."""
    start, end = periods.start.ravel()[steps], periods.end.ravel()[steps]
    unreal = np.append(False, start[1:] == start[:-1]) & (end - start == DAY)
    told = f"{unreal.sum()} days of the model's calendar, such as 30 February, do not exist and are left out."
    return steps[~unreal], (note(label, told),) if unreal.any() else ()
