"""Work out which columns hold the values, and what each of them stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from seasonal.errors import DataError, suggestion
from seasonal.findings import Finding, listing
from seasonal.formats.tables.cells import NotATable
from seasonal.formats.tables.header import HeadedTable, mostly, no_dates
from seasonal.formats.tables.parse_dates import Moment, is_date
from seasonal.formats.tables.roles import Roles, find_column
from seasonal.formats.tables.time_headings import (
    Groups,
    columns_are_located,
    date_columns,
    day_columns,
    month_columns,
    numeric_columns,
    year_columns,
)
from seasonal.formats.tables.vocabulary import fold, meaning, names_index, split_units, variable_word
from seasonal.messages import Text
from seasonal.project.reading import Reading


@dataclass(frozen=True)
class TableLayout:
    """`kind` is a value of the `layout` setting. `moments` has the time of each of `columns`, where they are times.

    `stations` names the columns, where their own headings do not.
    """

    kind: str
    columns: list[int]
    moments: list[Moment]
    variable: str = ""
    variables: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    stations: tuple[str, ...] = ()


def find_layout(table: HeadedTable, roles: Roles, reading: Reading) -> TableLayout:
    label = table.cells.label
    searches = {
        "year-columns": year_columns,
        "date-columns": date_columns,
        "day-columns": day_columns,
        "month-columns": month_columns,
    }
    for kind, search in searches.items():
        if reading.layout in (None, kind):
            groups, findings = search(table, roles, reading)
            if groups:
                return _time_layout(kind, groups, table, reading, findings)
            if reading.layout:
                raise DataError(
                    Text("the headings do not fit layout = '{kind}'.", kind=kind),
                    ("layout",),
                    code="layout_does_not_fit",
                    file=label,
                    remedy=Text("Change it."),
                )
    if not roles.has("year", "date"):
        raise no_dates(label, "columns")
    return _series_layout(table, roles, reading)


def choose(names: Sequence[str], wanted: str | None, label: str) -> str:
    """The variable that is wanted, or the only one."""
    if wanted is None and len(names) == 1:
        return names[0]
    if wanted is None:
        raise DataError(
            Text("{file} has several variables: {names}.", file=label, names=listing(names, 20)),
            ("variable",),
            code="several_variables",
            remedy=Text("Set `variable` to one."),
        )
    for plain in (str, fold):
        for name in names:
            if plain(name) == plain(wanted):
                return name
    raise DataError(
        Text("{file} has no variable '{wanted}'.", file=label, wanted=wanted),
        ("variable",),
        code="unknown_variable",
        remedy=suggestion(wanted, names),
    )


def _time_layout(
    kind: str, groups: Groups, table: HeadedTable, reading: Reading, findings: list[Finding]
) -> TableLayout:
    names = [name for name in groups if meaning(name) != "aside"] or list(groups)
    name = choose(names, reading.variable, table.cells.label) if len(names) > 1 else names[0]
    variable = name if len(names) > 1 or variable_word(name) else ""
    others = tuple(names) if len(names) > 1 else ()
    return TableLayout(kind, list(groups[name]), list(groups[name].values()), variable, others, tuple(findings))


def _headed(table: HeadedTable, roles: Roles, columns: list[int]) -> list[int]:
    """Those of the columns of numbers that have headings. Totals and means count where there is nothing else."""
    headed = [column for column in columns if table.headings[column]]
    for column in columns:
        if headed and not table.headings[column] and min(roles.of.values()) < column < headed[-1]:
            raise DataError(
                Text("a column of numbers has no heading."),
                code="column_without_heading",
                file=table.cells.label,
                place=table.cells.place(table.header or 0, column),
                remedy=Text("Add one."),
            )
    totals = [column for column, heading in enumerate(table.headings[:60]) if meaning(heading) == "summary"]
    return headed or numeric_columns(table, totals) or columns[-1:]


def _is_end(table: HeadedTable, column: int) -> bool:
    """Whether a column with no heading has the last day of each row's period, as in 19910131."""
    return mostly(table.sample(column, 20), lambda cell: len(cell) == 8 and is_date(cell), 1)


def _over(table: HeadedTable, roles: Roles, columns: list[int]) -> tuple[str, ...]:
    """The stations of columns that have one heading, from the row above, where each name spans its variables."""
    above = table.cells.row(table.header - 1) if table.header else []
    names = tuple(next(filter(None, above[column::-1]), "") for column in columns)
    if "" in names or len(set(names)) < len(names) or roles.has("station"):
        raise DataError(
            Text(
                "columns {columns} are all headed '{heading}'.",
                columns=listing(column + 1 for column in columns),
                heading=table.name(columns[0]),
            ),
            code="heading_twice",
            file=table.cells.label,
            place=table.cells.place(table.header or 0),
            remedy=Text("Give each a heading of its own."),
        )
    return names


def _series_layout(table: HeadedTable, roles: Roles, reading: Reading) -> TableLayout:
    """Each column is a whole series: of a station, or of a variable."""
    label = table.cells.label
    columns = numeric_columns(table, roles.free)
    if table.header is None:
        after = [column for column in columns if column > min(roles.of.values()) and not _is_end(table, column)]
        columns = after or columns[-1:]
    else:
        columns = _headed(table, roles, columns)
    if not columns:
        raise NotATable(
            Text("{file} has dates but no column of numbers.", file=label),
            ("separator",),
            code="no_numbers",
            remedy=Text("Check the file, and `separator`."),
        )
    names = [split_units(table.name(column))[0] for column in columns]
    chosen = find_column(table, reading.variable) if reading.variable and not roles.has("element") else None
    twins = [column for column in columns if chosen is not None and table.name(column) == table.name(chosen)]
    if len(twins) > 1 and variable_word(table.name(twins[0])):
        return TableLayout(
            "station-columns", twins, [], names[columns.index(twins[0])], stations=_over(table, roles, twins)
        )
    quantities = {word for name in names if (word := variable_word(name))}
    by_rows = roles.has("station", "lat", "element")
    shared = len(quantities) == 1 and all(map(variable_word, names)) and not any(fold(n) in quantities for n in names)
    varied = mostly(names, variable_word, 0.2) and not (
        shared or columns_are_located(table) or mostly(names, names_index, 1)
    )
    if reading.layout == "station-columns" or (reading.layout is None and not by_rows and not varied):
        wide = TableLayout("station-columns", columns, [], quantities.pop() if shared else "")
        if chosen in columns and chosen is not None:
            return replace(wide, columns=[chosen], variables=tuple(names))
        if reading.variable and not variable_word(reading.variable) and len(columns) > 1:
            choose(names, reading.variable, label)
        return wide
    if chosen is None and reading.variable is None and not by_rows and len(names) > 1:
        raise DataError(
            Text("{file} has several variables: {names}.", file=label, names=listing(names, 20)),
            ("variable",),
            code="several_variables",
            remedy=Text("Set `variable` to one; or, if they are stations, set layout = 'station-columns'."),
        )
    if chosen is None:
        plain = [name for name in names if re.fullmatch("(obs ?)?values?|valeurs?|valor(es)?", fold(name))]
        wanted = None if roles.has("element") else reading.variable
        chosen = columns[names.index(choose(plain if plain and not wanted else names, wanted, label))]
    return TableLayout("long", [chosen], [], split_units(table.name(chosen))[0], tuple(names) if len(names) > 1 else ())
