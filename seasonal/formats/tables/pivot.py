"""Put each value at its period and point, and deal with those that are given twice or have no day."""

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, warning
from seasonal.formats import limits
from seasonal.formats.flags import is_customary
from seasonal.formats.periods import period_name
from seasonal.formats.tables.header import HeadedTable
from seasonal.formats.tables.layouts import TableLayout
from seasonal.formats.tables.periods import Times
from seasonal.formats.tables.stations import TableStations
from seasonal.messages import Text, joined


def place_values(
    values: Array, table: HeadedTable, layout: TableLayout, rows: Array, times: Times, stations: TableStations
) -> tuple[Array, list[Finding]]:
    """From `(row, column)` to `(step, point)`."""
    cells, shape = table.cells, (len(times.periods.start), len(stations.ids))
    limits.check_values(shape[0] * shape[1], cells.label)
    exists = np.broadcast_to(times.steps >= 0, values.shape)
    findings = _without_a_day(np.where(exists, np.nan, values), table, layout, rows) if not exists.all() else []
    source = np.flatnonzero(exists & ~np.isnan(values))
    target = np.broadcast_to(times.steps * shape[1] + stations.index, values.shape).ravel()[source]
    given = values.ravel()[source]
    if not given.size:
        raise DataError(
            Text("{file} has no values: every cell is empty or missing.", file=cells.label),
            code="no_values",
            remedy=Text("Check that it is the right file."),
        )
    owner = np.full(shape[0] * shape[1], -1)
    owner[target[::-1]] = np.arange(len(given))[::-1]
    earlier = owner[target]
    again = np.flatnonzero(earlier != np.arange(len(given)))
    differs = again[~np.isclose(given[again], given[earlier[again]], rtol=1e-6, atol=0)]
    if differs.size:
        step, point = divmod(target[differs[0]], shape[1])
        periods = times.periods
        when = str(periods.start[step])[:4] if periods.undated else period_name(periods.start[step], periods.end[step])
        pair = [divmod(source[at], values.shape[1]) for at in (earlier[differs[0]], differs[0])]
        both = [(rows[row], layout.columns[column]) for row, column in pair]
        raise _conflict(table, both, stations.ids[point], when, differs.size / given.size)
    if again.size:
        row, before = source[again] // values.shape[1], source[earlier[again]] // values.shape[1]
        whose = listing(stations.ids[point] for point in np.unique(target[again] % shape[1]))
        where = (
            cells.numbered(listing(cells.lines[rows[np.unique(row)]])) if (row != before).any() else Text("two columns")
        )
        findings.append(
            warning(
                cells.label,
                Text(
                    "Repeated with the same values, and used once: {stations} ({where}).", stations=whose, where=where
                ),
                code="values_repeated",
            )
        )
    return np.where(owner >= 0, given[owner], np.nan).reshape(shape), findings


def _conflict(table: HeadedTable, both: list[tuple[int, int]], station: str, when: str, share: float) -> DataError:
    cells = table.cells
    (first, column), (second, other) = both
    cause = Text(
        "{station} has two different values for {when} ({first} and {second}).",
        station=station,
        when=when,
        first=cells.text[first, column],
        second=cells.text[second, other],
    )
    if first == second:
        place = Text("{row}, columns {first} and {second}", row=cells.place(first), first=column + 1, second=other + 1)
        return DataError(
            cause, code="columns_conflict", file=cells.label, place=place, remedy=Text("Rename or remove one.")
        )
    remedy = Text("Remove or correct one of the rows.")
    if share > 0.2:
        hint = Text("If a column tells such rows apart, give its role with `columns`, or keep one kind with `select`.")
        remedy = joined([remedy, hint])
    lines = {"first": cells.lines[first], "second": cells.lines[second]}
    place = (
        Text("lines {first} and {second}", **lines)
        if cells.sheet is None
        else Text("rows {first} and {second}", **lines)
    )
    return DataError(cause, code="rows_conflict", file=cells.label, place=place, remedy=remedy)


def _without_a_day(values: Array, table: HeadedTable, layout: TableLayout, rows: Array) -> list[Finding]:
    """A form has a box for 30 February. A zero or a flag in it means nothing; any other value is a mistake."""
    stray = [number for number in np.unique(values[np.isfinite(values)]) if number and not is_customary(number)]
    if not stray:
        return []
    row = np.nonzero(np.isin(values, stray))[0]
    if not layout.moments:
        raise DataError(
            Text("there is no such day in the calendar."),
            code="no_such_day",
            file=table.cells.label,
            place=table.cells.place(rows[row[0]]),
            remedy=Text("Correct the date."),
        )
    cells = table.cells
    cause = Text(
        "Values for days that do not exist, such as 30 February, are left out: {lines}.",
        lines=cells.numbered(listing(cells.lines[rows[np.unique(row)]])),
    )
    return [
        warning(
            cells.label,
            cause,
            code="unreal_days_left_out",
            remedy=Text("Check that those rows have not slipped sideways."),
        )
    ]
