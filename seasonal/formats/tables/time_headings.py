"""Find the columns whose headings are years, dates, months, dekads or days."""

import re

from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.tables.header import HeadedTable, mostly
from seasonal.formats.tables.numbers import is_number, is_value, parse_number
from seasonal.formats.tables.parse_dates import Moment, is_date, parse_months, parse_year, read_dates
from seasonal.formats.tables.roles import Roles
from seasonal.formats.tables.vocabulary import fold, meaning, split_units, variable_word
from seasonal.messages import Text
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS, month_number

Groups = dict[str, dict[int, Moment]]  # for each variable, the time of each of its columns


def year_columns(table: HeadedTable, roles: Roles, _: Reading) -> tuple[Groups, list[Finding]]:
    groups: Groups = {}
    for column in [] if roles.has("year", "date") else roles.free:
        found = re.fullmatch(r"(\D*?)[ _.-]*(\d.*)", table.headings[column])
        year = parse_year(found[2]) if found and not parse_months(found[1]) else None
        if found and year:
            groups.setdefault(found[1], {})[column] = year
    enough = {name: group for name, group in groups.items() if len(group) > 1}
    dated = sum(is_date(table.headings[column]) for column in roles.free[:200])
    return (enough if sum(map(len, enough.values())) >= dated else {}), []


def date_columns(table: HeadedTable, roles: Roles, reading: Reading) -> tuple[Groups, list[Finding]]:
    columns = [] if roles.has("year", "date") else [column for column in roles.free if is_date(table.headings[column])]
    if len(columns) < 2:
        return {}, []
    cells, words = table.cells, [table.headings[column] for column in columns]
    header = table.header or 0
    moments, findings = read_dates(words, reading.date_order, lambda at: cells.place(header, columns[at]), cells.label)
    return {"": dict(zip(columns, moments, strict=True))}, findings


def _numbered(table: HeadedTable, roles: Roles) -> dict[str, dict[int, int]]:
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


def _doubt(table: HeadedTable, name: str, count: int, role: str, reading: Reading) -> list[Finding]:
    if reading.layout or reading.step == role or (_says(name, role) and (name, count) != ("p", 6)):
        return []
    causes = {
        "month": Text("{count} numbered or unheaded columns are read as months.", count=count),
        "dekad": Text("{count} numbered or unheaded columns are read as dekads.", count=count),
        "pentad": Text("{count} numbered or unheaded columns are read as pentads.", count=count),
        "day": Text("{count} numbered or unheaded columns are read as days.", count=count),
    }
    remedy = Text("If they are stations, set `layout`.")
    return [warning(table.cells.label, causes[role], code="columns_read_as_times", remedy=remedy)]


def _may_count(name: str, role: str, roles: Roles, reading: Reading) -> bool:
    """S1 to S12 are stations, unless the rows name the stations."""
    plain = name in ("", "x", "v") or _says(name, role) or variable_word(name)
    return bool(plain or reading.layout or roles.has("station", "lat"))


def day_columns(table: HeadedTable, roles: Roles, reading: Reading) -> tuple[Groups, list[Finding]]:
    if not roles.has("month", "date") or roles.has("day", "doy", "dekad", "pentad") or columns_are_located(table):
        return {}, []
    groups: Groups = {}
    findings: list[Finding] = []
    for name, group in _numbered(table, roles).items():
        sure = reading.layout or _says(name, "day") or roles.has("station")
        if _counts_to(group, 3) and (_says(name, "dekad") or reading.layout):
            groups[name] = {column: Moment(dekad=dekad) for column, dekad in group.items()}
        elif _counts_to(group, 6) and (_says(name, "pentad") or reading.step == "pentad"):
            groups[name] = {column: Moment(pentad=pentad) for column, pentad in group.items()}
            findings = _doubt(table, name, 6, "pentad", reading) if name == "p" and not sure else []
        elif _counts_to(group, 31) and _may_count(name, "day", roles, reading):
            groups[name] = {column: Moment(day=day) for column, day in group.items()}
            findings = [] if sure else _doubt(table, name, 31, "day", reading)
        elif sure and len(group) > 25 and set(group.values()) <= set(range(1, 32)):
            if absent := sorted(set(range(1, 31)) - set(group.values())):
                raise DataError(
                    Text("the columns are days, but none is headed {absent}.", absent=listing(absent)),
                    code="day_columns_absent",
                    file=table.cells.label,
                    place=table.cells.place(table.header or 0),
                    remedy=Text("Correct the headings."),
                )
            groups[name] = {column: Moment(day=day) for column, day in group.items()}
    return groups, findings


def columns_are_located(table: HeadedTable) -> bool:
    """A latitude over each column makes the columns stations, whatever they are called."""
    row = table.labelled.get("lat")
    return row is not None and 2 * len(table.cells.filled(row)) > len(table.cells.filled(table.header or 0)) + 1


def month_columns(table: HeadedTable, roles: Roles, reading: Reading) -> tuple[Groups, list[Finding]]:
    if not roles.has("year", "date") or roles.has("month", "season", "doy", "pentad") or columns_are_located(table):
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
        elif (_counts_to(group, 72) or _counts_to(group, 73)) and _may_count(name, "pentad", roles, reading):
            groups[name] = {column: Moment(pentad=pentad) for column, pentad in group.items()}
            findings = [] if roles.has("station") else _doubt(table, name, len(group), "pentad", reading)
    return groups, findings


def _named_months(table: HeadedTable, roles: Roles) -> Groups:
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
        if {number for _, number in group.values()} == set(range(1, 7)) and len(group) >= 2 * len(
            {m for m, _ in group.values()}
        ):
            groups[name] = {column: Moment(month=m, pentad=n) for column, (m, n) in group.items()}
        elif len(group) >= 6 or (
            (len(group) > 1 or not name) and 2 * len(group) > len(numeric_columns(table, roles.free)) - 1
        ):
            groups[name] = {column: Moment(month=m, dekad=n if dekads else 0) for column, (m, n) in group.items()}
    lone = sum(map(len, groups.values())) == 1 and len(numeric_columns(table, roles.free)) > 1
    return {} if lone else groups


def _initials(table: HeadedTable, roles: Roles) -> Groups:
    columns = [column for column in roles.free if len(table.headings[column]) == 1]
    letters = "".join(table.headings[column] for column in columns).upper()
    for year in ("JFMAMJJASOND", "EFMAMJJASOND"):
        if len(letters) >= 5 and letters in year * 2:
            first = (year * 2).index(letters)
            return {"": {column: Moment(month=(first + at) % 12 + 1) for at, column in enumerate(columns)}}
    return {}


def _named_seasons(table: HeadedTable, roles: Roles) -> Groups:
    found = {column: parse_months(split_units(table.headings[column])[0]) for column in roles.free}
    seasons = {column: moment for column, moment in found.items() if moment and moment.length}
    return {"": seasons} if 2 * len(seasons) > len(numeric_columns(table, roles.free)) else {}


def _fill_gaps(group: dict[int, Moment], table: HeadedTable, roles: Roles) -> list[Finding]:
    """Add to `group` the misspelt months, such as "Agu" or "Jui", whose places among the others show what they are."""
    if len(group) < 6 or any(moment.dekad or moment.pentad or moment.length for moment in group.values()):
        return []
    shifts = {(moment.month - column) % 12 for column, moment in group.items()}
    if len(shifts) > 1:
        return []
    shift, findings = shifts.pop(), []
    inner, january = range(min(group), max(group) + 1), min(group) - group[min(group)].month + 1
    year = {column: fold(table.headings[column]) for column in roles.free if 0 <= column - january < 12}
    if len(year) == 12 and all(
        name[:1] == MONTHS[at - january][0].lower() for at, name in year.items() if at not in group
    ):
        inner = range(january, january + 12)  # another language, such as "Okt, Nop, Des"
    elif len(group) < 8:
        return []
    for column in roles.free:
        month = (column + shift - 1) % 12 + 1
        near = column in inner or (
            month in (1, 12) and fold(table.headings[column])[:1] in "jed" and table.headings[column]
        )
        if near and min(group) - 1 <= column <= max(group) + 1 and Moment(month=month) not in group.values():
            group[column] = Moment(month=month)
            findings.append(
                note(
                    table.cells.label,
                    Text(
                        "'{column}' is read as {month}, by its place.",
                        column=table.name(column),
                        month=MONTHS[month - 1],
                    ),
                    code="month_heading_guessed",
                )
            )
    for column in sorted(group):
        group[column] = group.pop(column)
    return findings


def numeric_columns(table: HeadedTable, columns: list[int]) -> list[int]:
    """The columns that hold numbers, or are headed and empty. A few numbers are enough: faults must be told."""

    def holds_numbers(cells: list[str]) -> bool:
        return mostly(cells, is_number, 0.2) or mostly(cells, is_value)

    samples = {column: table.sample(column, 20) for column in columns}
    return [column for column, cells in samples.items() if (holds_numbers(cells) if cells else table.headings[column])]
