"""Work out which columns hold the values, and what each of them stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from seasonal.errors import DataError, suggestion
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.tables.cells import NotATable
from seasonal.formats.tables.dates import Moment, is_date, parse_months, parse_year, read_dates
from seasonal.formats.tables.header import Table, mostly, no_dates
from seasonal.formats.tables.numbers import is_number, is_value, parse_number
from seasonal.formats.tables.roles import Roles, find_column
from seasonal.formats.tables.words import fold, meaning, names_index, split_units, variable_word
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS, month_number

Groups = dict[str, dict[int, Moment]]  # for each variable, the time of each of its columns


@dataclass(frozen=True)
class Layout:
    """`kind` is a value of the `layout` setting. `moments` has the time of each of `columns`, where they are times."""

    kind: str
    columns: list[int]
    moments: list[Moment]
    variable: str = ""
    variables: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()


def find_layout(table: Table, roles: Roles, reading: Reading) -> Layout:
    label = table.cells.label
    searches = {
        "year-columns": _year_columns,
        "date-columns": _date_columns,
        "day-columns": _day_columns,
        "month-columns": _month_columns,
    }
    for kind, search in searches.items():
        if reading.layout in (None, kind):
            groups, findings = search(table, roles, reading)
            if groups:
                return _time_layout(kind, groups, table, reading, findings)
            if reading.layout:
                raise DataError(f"{label}: the headings do not fit layout = '{kind}'. Change it.", ("layout",))
    if not roles.has("year", "date"):
        raise NotATable(no_dates(label), ("columns",))
    return _series_layout(table, roles, reading)


def choose(names: Sequence[str], wanted: str | None, label: str) -> str:
    """The variable that is wanted, or the only one."""
    if wanted is None and len(names) == 1:
        return names[0]
    if wanted is None:
        raise DataError(f"{label} has several variables: {listing(names, 20)}. Set `variable` to one.", ("variable",))
    for plain in (str, fold):
        for name in names:
            if plain(name) == plain(wanted):
                return name
    raise DataError(f"{label} has no variable '{wanted}'. {suggestion(wanted, names)}", ("variable",))


def _time_layout(kind: str, groups: Groups, table: Table, reading: Reading, findings: list[Finding]) -> Layout:
    names = [name for name in groups if meaning(name) != "aside"] or list(groups)
    name = choose(names, reading.variable, table.cells.label) if len(names) > 1 else names[0]
    variable = name if len(names) > 1 or variable_word(name) else ""
    others = tuple(names) if len(names) > 1 else ()
    return Layout(kind, list(groups[name]), list(groups[name].values()), variable, others, tuple(findings))


def _year_columns(table: Table, roles: Roles, _: Reading) -> tuple[Groups, list[Finding]]:
    groups: Groups = {}
    for column in [] if roles.has("year", "date") else roles.free:
        found = re.fullmatch(r"(\D*?)[ _.-]*(\d.*)", table.headings[column])
        year = parse_year(found[2]) if found and not parse_months(found[1]) else None
        if found and year:
            groups.setdefault(found[1], {})[column] = year
    enough = {name: group for name, group in groups.items() if len(group) > 1}
    dated = sum(is_date(table.headings[column]) for column in roles.free[:200])
    return (enough if sum(map(len, enough.values())) >= dated else {}), []


def _date_columns(table: Table, roles: Roles, reading: Reading) -> tuple[Groups, list[Finding]]:
    columns = [] if roles.has("year", "date") else [column for column in roles.free if is_date(table.headings[column])]
    if len(columns) < 2:
        return {}, []
    cells, words = table.cells, [table.headings[column] for column in columns]
    header = table.header or 0
    moments, findings = read_dates(words, reading.date_order, lambda at: cells.place(header, columns[at]), cells.label)
    return {"": dict(zip(columns, moments, strict=True))}, findings


def _numbered(table: Table, roles: Roles) -> dict[str, dict[int, int]]:
    """Columns headed 1, 2, 3... or D01, D02, D03..., by the word before the number. Unheaded ones count up."""
    if table.header is None:
        last = max(roles.of.values(), default=0)
        after = [column for column in roles.free if column > last and table.sample(column)]
        return {"": {column: column - after[0] + 1 for column in after}} if after else {}
    groups: dict[str, dict[int, int]] = {}
    for column in roles.free:
        heading = split_units(table.headings[column])[0]
        if (number := parse_number(heading)) is not None and number.is_integer():
            groups.setdefault("", {})[column] = int(number)
        elif found := re.fullmatch(r"(\D*?) ?(\d{1,3})(?:st|nd|rd|th)?", fold(heading)):
            groups.setdefault(found[1], {})[column] = int(found[2])
    return groups


def _counts_to(group: dict[int, int], most: int) -> bool:
    return sorted(group.values()) == list(range(1, most + 1))


def _says(name: str, role: str) -> bool:
    """Whether the word before a column's number shows that it counts months, days or dekads."""
    return meaning(name) == role or name == role[0] or (name, role) in (("j", "day"), ("dec", "dekad"))


def _doubt(table: Table, name: str, count: int, role: str, reading: Reading) -> list[Finding]:
    if reading.layout or _says(name, role):
        return []
    told = f"{count} numbered or unheaded columns are read as {role}s. If they are stations, set `layout`."
    return [warning(table.cells.label, told)]


def _may_count(name: str, role: str, roles: Roles, reading: Reading) -> bool:
    """S1 to S12 are stations, unless the rows name the stations."""
    plain = name in ("", "x", "v") or _says(name, role) or variable_word(name)
    return bool(plain or reading.layout or roles.has("station", "lat"))


def _day_columns(table: Table, roles: Roles, reading: Reading) -> tuple[Groups, list[Finding]]:
    if not roles.has("month", "date") or roles.has("day", "doy", "dekad") or _located_columns(table):
        return {}, []
    groups: Groups = {}
    findings: list[Finding] = []
    for name, group in _numbered(table, roles).items():
        sure = reading.layout or _says(name, "day") or roles.has("station")
        if _counts_to(group, 3) and (_says(name, "dekad") or reading.layout):
            groups[name] = {column: Moment(dekad=dekad) for column, dekad in group.items()}
        elif _counts_to(group, 31) and _may_count(name, "day", roles, reading):
            groups[name] = {column: Moment(day=day) for column, day in group.items()}
            findings = [] if sure else _doubt(table, name, 31, "day", reading)
        elif sure and len(group) > 25 and set(group.values()) <= set(range(1, 32)):
            if absent := sorted(set(range(1, 31)) - set(group.values())):
                raise DataError(
                    f"{table.cells.place(table.header or 0)}: the columns are days, but none is headed "
                    f"{listing(absent)}. Correct the headings."
                )
            groups[name] = {column: Moment(day=day) for column, day in group.items()}
    return groups, findings


def _located_columns(table: Table) -> bool:
    """A latitude over each column makes the columns stations, whatever they are called."""
    row = table.labelled.get("lat")
    return row is not None and 2 * len(table.cells.filled(row)) > len(table.cells.filled(table.header or 0)) + 1


def _month_columns(table: Table, roles: Roles, reading: Reading) -> tuple[Groups, list[Finding]]:
    if not roles.has("year", "date") or roles.has("month", "season", "doy") or _located_columns(table):
        return {}, []
    if roles.has("date") and not mostly(table.sample(roles.of["date"]), parse_year):
        return {}, []
    for search in (_named_months, _initials, _named_seasons):
        groups = search(table, roles)
        if groups:
            return groups, [told for group in groups.values() for told in _fill_gaps(group, table, roles)]
    findings: list[Finding] = []
    for name, group in _numbered(table, roles).items():
        if _counts_to(group, 12) and _may_count(name, "month", roles, reading):
            groups[name] = {column: Moment(month=month) for column, month in group.items()}
            findings = [] if roles.has("station") else _doubt(table, name, 12, "month", reading)
        elif _counts_to(group, 36) and _may_count(name, "dekad", roles, reading):
            groups[name] = {column: Moment(month=(n + 2) // 3, dekad=(n + 2) % 3 + 1) for column, n in group.items()}
            findings = [] if roles.has("station") else _doubt(table, name, 36, "dekad", reading)
    return groups, findings


def _named_months(table: Table, roles: Roles) -> Groups:
    """ "Jan", "rain_jan", "01 Jan", and the dekads "Jan1" and "Jan D2"."""
    parts: dict[str, dict[int, tuple[int, int]]] = {}
    for column in roles.free:
        words = re.findall(r"\d+|[^\d ]+", fold(split_units(table.headings[column])[0])[:60])
        months = [word for word in words if month_number(word)]
        numbers = [int(word) for word in words if word.isdecimal()]
        if len(months) == 1 and len(numbers) <= 1:
            name = " ".join(word for word in words if word != months[0] and not word.isdecimal())
            parts.setdefault(name, {})[column] = (month_number(months[0]) or 0, sum(numbers))
    groups: Groups = {}
    for name, group in parts.items():
        dekads = {number for _, number in group.values()} == {1, 2, 3} and len(group) > len(
            {m for m, _ in group.values()}
        )
        if len(group) >= 6 or ((len(group) > 1 or not name) and 2 * len(group) > len(_numeric(table, roles.free)) - 1):
            groups[name] = {column: Moment(month=m, dekad=n if dekads else 0) for column, (m, n) in group.items()}
    lone = sum(map(len, groups.values())) == 1 and len(_numeric(table, roles.free)) > 1
    return {} if lone else groups


def _initials(table: Table, roles: Roles) -> Groups:
    columns = [column for column in roles.free if len(table.headings[column]) == 1]
    letters = "".join(table.headings[column] for column in columns).upper()
    for year in ("JFMAMJJASOND", "EFMAMJJASOND"):
        if len(letters) >= 5 and letters in year * 2:
            first = (year * 2).index(letters)
            return {"": {column: Moment(month=(first + at) % 12 + 1) for at, column in enumerate(columns)}}
    return {}


def _named_seasons(table: Table, roles: Roles) -> Groups:
    found = {column: parse_months(split_units(table.headings[column])[0]) for column in roles.free}
    seasons = {column: moment for column, moment in found.items() if moment and moment.length}
    return {"": seasons} if 2 * len(seasons) > len(_numeric(table, roles.free)) else {}


def _fill_gaps(group: dict[int, Moment], table: Table, roles: Roles) -> list[Finding]:
    """Add to `group` the misspelt months, such as "Agu" or "Jui", whose places among the others show what they are."""
    if len(group) < 8 or any(moment.dekad or moment.length for moment in group.values()):
        return []
    shifts = {(moment.month - column) % 12 for column, moment in group.items()}
    if len(shifts) > 1:
        return []
    shift, findings = shifts.pop(), []
    inner = range(min(group), max(group) + 1)
    for column in roles.free:
        month = (column + shift - 1) % 12 + 1
        near = column in inner or (
            month in (1, 12) and fold(table.headings[column])[:1] in "jed" and table.headings[column]
        )
        if near and min(group) - 1 <= column <= max(group) + 1 and Moment(month=month) not in group.values():
            group[column] = Moment(month=month)
            findings.append(
                note(table.cells.label, f"'{table.name(column)}' is read as {MONTHS[month - 1]}, by its place.")
            )
    for column in sorted(group):
        group[column] = group.pop(column)
    return findings


def _numeric(table: Table, columns: list[int]) -> list[int]:
    """The columns that hold numbers, or are headed and empty. A few numbers are enough: faults must be told."""

    def holds_numbers(cells: list[str]) -> bool:
        return mostly(cells, is_number, 0.2) or mostly(cells, is_value)

    samples = {column: table.sample(column, 20) for column in columns}
    return [column for column, cells in samples.items() if (holds_numbers(cells) if cells else table.headings[column])]


def _headed(table: Table, roles: Roles, columns: list[int]) -> list[int]:
    """Those of the columns of numbers that have headings. Totals and means count where there is nothing else."""
    headed = [column for column in columns if table.headings[column]]
    for column in columns:
        if headed and not table.headings[column] and min(roles.of.values()) < column < headed[-1]:
            raise DataError(
                f"{table.cells.place(table.header or 0, column)}: a column of numbers has no heading. Add one."
            )
    totals = [column for column, heading in enumerate(table.headings[:60]) if meaning(heading) == "summary"]
    return headed or _numeric(table, totals) or columns[-1:]


def _series_layout(table: Table, roles: Roles, reading: Reading) -> Layout:
    """Each column is a whole series: of a station, or of a variable."""
    label = table.cells.label
    columns = _numeric(table, roles.free)
    if table.header is None:
        columns = [column for column in columns if column > min(roles.of.values())]
    else:
        columns = _headed(table, roles, columns)
    if not columns:
        raise NotATable(f"{label} has dates but no column of numbers. Check the file, and `separator`.", ("separator",))
    names = [split_units(table.name(column))[0] for column in columns]
    chosen = find_column(table, reading.variable) if reading.variable and not roles.has("element") else None
    quantities = {word for name in names if (word := variable_word(name))}
    by_rows = roles.has("station", "lat", "element")
    shared = len(quantities) == 1 and all(map(variable_word, names)) and not any(fold(n) in quantities for n in names)
    varied = mostly(names, variable_word, 0.2) and not (
        shared or _located_columns(table) or mostly(names, names_index, 1)
    )
    if reading.layout == "station-columns" or (reading.layout is None and not by_rows and not varied):
        wide = Layout("station-columns", columns, [], quantities.pop() if shared else "")
        if chosen in columns and chosen is not None:
            return replace(wide, columns=[chosen], variables=tuple(names))
        if reading.variable and not variable_word(reading.variable) and len(columns) > 1:
            choose(names, reading.variable, label)
        return wide
    if chosen is None and reading.variable is None and not by_rows and len(names) > 1:
        raise DataError(
            f"{label} has several variables: {listing(names, 20)}. Set `variable` to one; or, if they are stations, "
            "set layout = 'station-columns'.",
            ("variable",),
        )
    if chosen is None:
        plain = [name for name in names if re.fullmatch("values?|valeurs?|valor(es)?", fold(name))]
        wanted = None if roles.has("element") else reading.variable
        chosen = columns[names.index(choose(plain if plain and not wanted else names, wanted, label))]
    return Layout("long", [chosen], [], split_units(table.name(chosen))[0], tuple(names) if len(names) > 1 else ())
