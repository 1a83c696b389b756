"""Tell the rows of data from footers, totals and repeated headings, and keep those that the settings ask for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, suggestion
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.tables.cells import Cells, NotATable
from seasonal.formats.tables.header import HeadedTable, is_time, no_data_rows
from seasonal.formats.tables.layouts import TableLayout, choose
from seasonal.formats.tables.numbers import is_number, is_value, parse_number
from seasonal.formats.tables.parse_dates import parse_date, parse_day_and_month, parse_months, parse_year, whole
from seasonal.formats.tables.roles import Roles, need_column
from seasonal.formats.tables.vocabulary import TIME_ROLES, fold, meaning, names_statistic, role_name
from seasonal.messages import Text, joined
from seasonal.project.reading import Reading


@dataclass(frozen=True)
class DataRows:
    """`at` are the rows of data; `asides` are rows of text among them. `element` is the variable that was chosen."""

    at: Array
    asides: list[int]
    element: str
    elements: tuple[str, ...]
    findings: tuple[Finding, ...]


def find_rows(table: HeadedTable, roles: Roles, layout: TableLayout, reading: Reading) -> DataRows:
    cells = table.cells
    body = np.arange(table.first, len(cells.text))
    sound = _sound(table, roles, layout, body)
    if not sound.any():
        raise _nothing_dated(table, roles)
    last = body[sound][-1]
    kinds: dict[str, list[int]] = {"data": [], "text": [], "summary": [], "headings": [], "undated": []}
    for row in body[~sound].tolist():
        kinds[_kind(table, roles, layout, row, after_data=row > last)].append(row)
    sound[np.array(kinds["data"], dtype=np.intp) - table.first] = True
    at = body[sound]
    findings = _check_lengths(table, roles, layout, at)
    findings += _left_out(cells, kinds)
    for heading, wanted in reading.select.items():
        at = _selected(table, at, need_column(table, heading, "select"), wanted)
    element = ""
    elements: list[str] = []
    if "element" in roles.of:
        elements, codes = filled_down(table, at, roles.of["element"], "element")
        element = choose(elements, reading.variable, cells.label)
        at = at[codes == elements.index(element)]
    return DataRows(at, kinds["text"], element, tuple(elements), tuple(findings))


def _left_out(cells: Cells, kinds: Mapping[str, list[int]]) -> list[Finding]:
    where = {
        kind: cells.numbered(listing(cells.lines[rows])) for kind, rows in kinds.items() if rows and kind != "data"
    }
    label, findings = cells.label, []
    if lines := where.get("text"):
        findings.append(
            note(label, Text("Left out, as holding no values: {lines}.", lines=lines), code="text_rows_left_out")
        )
    if lines := where.get("summary"):
        findings.append(
            note(
                label, Text("Left out, as holding totals or means: {lines}.", lines=lines), code="summary_rows_left_out"
            )
        )
    if lines := where.get("headings"):
        findings.append(
            note(
                label,
                Text("Left out, as holding the headings again: {lines}.", lines=lines),
                code="heading_rows_left_out",
            )
        )
    if lines := where.get("undated"):
        findings.append(
            warning(label, Text("Left out, as holding no date: {lines}.", lines=lines), code="undated_rows_left_out")
        )
    return findings


def filled_down(table: HeadedTable, rows: Array, column: int, role: str) -> tuple[list[str], Array]:
    """As `HeadedTable.coded`. A cell that is written once for a run of rows, as a merged cell is, serves them all."""
    words, codes = table.coded(rows, column)
    if "" not in words:
        return words, codes
    empty = codes == words.index("")
    if empty[0] or np.any(~empty[1:] & (codes[1:] == codes[:-1])) or empty.mean() < 0.4:
        raise DataError(
            Text("the {role} is empty.", role=role_name(role)),
            code="empty_cell",
            file=table.cells.label,
            place=table.cells.place(rows[empty.argmax()], column),
            remedy=Text("Fill it in."),
        )
    return table.coded(rows[np.maximum.accumulate(np.where(empty, 0, np.arange(len(rows))))], column)


def _key(roles: Roles) -> str | None:
    return next((role for role in ("date", "year") if role in roles.of), None)


def _sound(table: HeadedTable, roles: Roles, layout: TableLayout, body: Array) -> Array:
    """Which rows are plainly data. The few others are looked at one by one."""
    text = table.cells.text[table.first :]
    tests = {
        "date": lambda word: is_time(word) or parse_date(word, "dmy"),
        "year": lambda word: parse_year(word) or (len(word) <= 2 and whole(word, 0, 99) is not None),
        "month": lambda word: parse_months(word) or whole(word, 1, 12) or parse_day_and_month(word),
        "season": parse_months,
        "day": lambda word: whole(word, 1, 31),
        "station": lambda word: meaning(word) != "summary",
    }
    finest = next((role for role in reversed(TIME_ROLES) if role in roles.of), None)
    sound = np.ones(len(body), bool)
    for role, test in tests.items():
        if role in roles.of:
            words, codes = table.coded(body, roles.of[role])
            may_be_empty = role not in ("date", finest)
            sound &= np.array([bool(test(word)) if word else may_be_empty for word in words])[codes]
    comments = np.strings.startswith(text[:, 0], "#")
    if comments.mean() < 0.5:
        sound &= ~comments
    # A footer may begin under the values, and leave empty the cells that say where and when.
    labels = list(range(layout.columns[0])) or [column for role, column in roles.of.items() if role != "year"]
    for at in np.flatnonzero(sound)[::-1][:50] if labels else ():
        written = [cell for cell in text[at, layout.columns].tolist() if cell]
        if any(text[at, labels].tolist()) or 2 * sum(map(is_value, written)) > len(written):
            break
        sound[at] = False
    if _key(roles) is None:
        heading = table.headings[layout.columns[0]]
        values = text[:, layout.columns]
        return (
            sound
            & (values != "").any(axis=1)
            & ((values[:, 0] != heading) | (values[:, -1] != table.headings[layout.columns[-1]]))
        )
    # A footer such as "Printed on, 2024-05-01" may have a date where the rows have theirs, and no value.
    for at in np.flatnonzero(sound)[::-1][:20] if roles.has("station") else ():
        stations = text[:, roles.of["station"]]
        if any(map(is_number, text[at, layout.columns].tolist())) or (at and stations[at] == stations[at - 1]):
            break
        sound[at] = stations[at] in stations[:at]
    return sound


def _nothing_dated(table: HeadedTable, roles: Roles) -> NotATable:
    cells = table.cells
    if _key(roles) is None:
        return no_data_rows(cells.label, ("columns",))
    written = {role: cells.text[table.first, roles.of[role]][:40] for role in TIME_ROLES if role in roles.of}
    times = joined((Text("{role} '{cell}'", role=role_name(role), cell=cell) for role, cell in written.items()), ", ")
    return NotATable(
        Text("no row has a whole date; this one has {times}.", times=times),
        ("columns",),
        code="no_whole_date",
        file=cells.label,
        place=cells.place(table.first),
        remedy=Text(
            "Each row needs its year, as in 2001-12-31. Correct the file, or name the right columns with `columns`."
        ),
    )


def _kind(table: HeadedTable, roles: Roles, layout: TableLayout, row: int, *, after_data: bool) -> str:
    """What a row without a sound date is. A row of data is kept, so that its date is refused where dates are read."""
    cells = table.cells.row(row)
    if table.header is not None and list(map(fold, cells)) == list(map(fold, table.cells.row(table.header))):
        return "headings"
    values = [cells[column] for column in layout.columns]
    keys = [cells[roles.of[role]] for role in TIME_ROLES if role in roles.of]
    if meaning(cells[0]) == "year" and sum(map(bool, values)) == 1 < len(values):
        return "text"  # the title of the next year's form
    headed = any(meaning(key) in TIME_ROLES for key in keys) or sum(bool(parse_months(cell)) for cell in values) > 2
    if headed and any(values) and not after_data:
        raise DataError(
            Text("a second table begins, with other headings."),
            code="second_table",
            file=table.cells.label,
            place=table.cells.place(row),
            remedy=Text("Put it in a file of its own."),
        )
    prose = table.cells.separator == " " and 2 * sum(map(is_number, cells)) < table.cells.lengths[row] - 1
    if cells[0].startswith("#") or not any(map(is_number, values)) or (prose and not any(map(is_time, keys))):
        return "text"
    if any(re.fullmatch(r"\d{4} ?[-–] ?\d{4}", key) and not parse_year(key) for key in keys):
        return "summary"
    chosen = set(layout.columns)
    if any(names_statistic(cell) for column, cell in enumerate(cells) if cell and column not in chosen):
        return "summary"
    if meaning(table.cells.filled(row)[0]) in ("id", "station", "name", "lat", "lon", "height") and not after_data:
        return "text"
    # In a form of days, the year is the title's, and so stands beside a footer too.
    keys = keys[-1:] if roles.has("day") and layout.kind == "month-columns" else keys
    return "undated" if after_data and not any(re.search(r"\d", key) for key in keys) else "data"


def _check_lengths(table: HeadedTable, roles: Roles, layout: TableLayout, rows: Array) -> list[Finding]:
    """A row with too many or too few cells may have its values in the wrong columns."""
    cells = table.cells
    headed = max((column + 1 for column, heading in enumerate(table.headings) if heading), default=0)
    usual = int(np.median(cells.lengths[rows]))
    width = max(headed, layout.columns[-1] + 1) if table.header is not None else max(usual, layout.columns[-1] + 1)
    if cells.separator is not None and cells.text.shape[1] > width:
        written = cells.lengths[table.header] if table.header is not None else usual
        for row in rows[(cells.text[rows, width:] != "").any(axis=1) & (cells.lengths[rows] > written)]:
            if any(map(is_number, cells.row(row)[width:])):
                raise DataError(
                    Text("there are {count} cells, but {width} columns.", count=cells.lengths[row], width=width),
                    code="too_many_cells_in_row",
                    file=cells.label,
                    place=cells.place(row),
                    remedy=Text(
                        "Look for a decimal comma, or a name that holds the separator, and put quotation marks "
                        "round it."
                    ),
                )
    needed = layout.columns[27] + 1 if len(layout.columns) == 31 and layout.moments else layout.columns[-1] + 1
    short = cells.lengths[rows] < needed
    if not short.any():
        return []
    if cells.separator == " ":
        stations = cells.text[rows, roles.of["station"]] if roles.has("station") else np.zeros(len(rows))
        unfinished = np.append(stations[1:] != stations[:-1], True) & bool(layout.moments)
        if (unplaced := short & ~unfinished & (len(layout.columns) > 1)).any():
            row = rows[unplaced.argmax()]
            raise DataError(
                Text(
                    "there are {count} cells in place of {needed}, and nothing shows which are absent.",
                    count=cells.lengths[row],
                    needed=needed,
                ),
                code="too_few_cells_in_row",
                file=cells.label,
                place=cells.place(row),
                remedy=Text("Write -999 for each missing value."),
            )
    cause = Text(
        "Too few cells on {lines}: the last values are read as missing.",
        lines=cells.numbered(listing(cells.lines[rows[short]])),
    )
    return [warning(cells.label, cause, code="short_rows")]


def _selected(table: HeadedTable, rows: Array, column: int, wanted: float | str) -> Array:
    words, codes = table.coded(rows, column)
    same = [parse_number(word) == wanted or word.casefold() == str(wanted).casefold() for word in words]
    if not any(same):
        raise DataError(
            Text("no row has {column} '{wanted}'.", column=table.name(column), wanted=wanted),
            ("select",),
            code="unknown_selected_value",
            file=table.cells.label,
            remedy=suggestion(str(wanted), words),
        )
    return rows[np.array(same)[codes]]
