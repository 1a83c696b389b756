"""Work out which station, index or grid point each value belongs to, and where it is."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.tables.cells import TEXT, distinct, first_places
from seasonal.formats.tables.coordinates import angle_columns, read_angles, whole_angles
from seasonal.formats.tables.header import HeadedTable, mostly
from seasonal.formats.tables.layouts import TableLayout
from seasonal.formats.tables.numbers import is_value
from seasonal.formats.tables.roles import Roles
from seasonal.formats.tables.rows import DataRows, filled_down
from seasonal.formats.tables.titles import Blocks, titled_blocks
from seasonal.formats.tables.vocabulary import PLACE_WORDS, TIME_ROLES, meaning, split_units
from seasonal.messages import Text
from seasonal.spelling import name_key

_MOVED = 0.02  # degrees; less is rounding


@dataclass(frozen=True)
class TableStations:
    """`index` is `(row, 1)` or `(1, column)`: the place of each value's point in `ids`. Unknown coordinates are NaN.

    `named` is false where the table gives coordinates alone, which may then be those of a grid.
    """

    index: Array
    ids: list[str]
    lat: Array
    lon: Array
    names: list[str] | None = None
    named: bool = True
    findings: tuple[Finding, ...] = ()


def with_station_column(
    table: HeadedTable, roles: Roles, layout: TableLayout, rows: Array, time_of_row: Array
) -> Roles:
    """Where the times repeat and no heading says why, a column that tells the rows apart is taken for the station."""
    if layout.kind == "station-columns" and len(layout.columns) > 1:
        return roles

    def repeats(column: int) -> int:
        words, codes = table.coded(rows, column)
        return len(rows) if "" in words else len(rows) - len(pd.unique(time_of_row * len(words) + codes))

    columns = [at for at in range(min(len(table.headings), 60)) if at not in (*layout.columns[:60], *roles.of.values())]
    if roles.has("station"):
        # A province may stand before its districts.
        columns = [column for column in columns if meaning(table.headings[column]) in PLACE_WORDS]
        left = repeats(roles.of["station"]) if columns else 0
    else:
        left = len(rows) - len(pd.unique(time_of_row))
    before = min((roles.of[role] for role in TIME_ROLES if role in roles.of), default=layout.columns[0])
    best, fewest = None, len(rows) / 4
    # A number that counts the rows tells them apart too, but belongs to another station in the next month or file.
    counters = [column for column in columns if left > fewest and _counts(table, column, rows, time_of_row)]
    last_resort = [] if roles.has("lat", "station") else counters
    for column in [*(column for column in columns if column not in counters), *last_resort] if left > fewest else []:
        cells = table.sample(column)
        labels = not mostly(cells, is_value) or (column < before and mostly(cells, str.isdecimal))
        numbers_rows = roles.has(*TIME_ROLES) and time_of_row.any() and len(table.coded(rows, column)[0]) == len(rows)
        if labels and not numbers_rows and repeats(column) < fewest and (best is None or column not in counters):
            best, fewest = column, repeats(column)
    if best is None:
        return roles
    label, name = table.cells.label, table.name(best)
    if best in counters:
        cause = Text("'{column}' is read as the station, though it may only count the rows.", column=name)
        remedy = Text("Check that each number is always the same station, or name the column with `columns`.")
        finding = warning(label, cause, code="counter_as_station", remedy=remedy)
    else:
        cause = Text("'{column}' is read as the station.", column=name)
        finding = note(label, cause, code="station_column_guessed", remedy=Text("`columns` changes it."))
    return replace(roles, of={**roles.of, "station": best}, findings=(*roles.findings, finding))


def _counts(table: HeadedTable, column: int, rows: Array, time_of_row: Array) -> bool:
    """Whether a column goes up by one from row to row within each time, and is small or headed as a counter is."""
    words, codes = table.coded(rows, column)
    if not all(word.isdecimal() and len(word) < 8 for word in words):
        return False
    order = np.argsort(time_of_row, kind="stable")
    numbers, together = np.array(list(map(int, words)))[codes][order], np.diff(time_of_row[order]) == 0
    aside = meaning(table.headings[column]) == "aside"
    return bool(np.all(np.diff(numbers)[together] == 1) and (aside or numbers.min() <= 1))


def find_stations(
    table: HeadedTable, roles: Roles, layout: TableLayout, rows: DataRows, time_of_row: Array, *, located: bool
) -> TableStations:
    """With `located` false, the table's own coordinates are not read."""
    if roles.has("station") or ("lat" in roles.of and "lon" in roles.of):
        return _by_rows(table, roles, rows.at, located=located or not roles.has("station"))
    if layout.kind == "station-columns" and (len(layout.columns) > 1 or layout.variables):
        return _by_columns(table, layout, located=located)
    blocks = titled_blocks(table, rows, times_repeat=time_of_row.max() < 0.75 * len(time_of_row))
    if layout.kind == "station-columns" and not any("station" in block for block in blocks.values()):
        return _by_columns(table, layout, located=located)
    return _by_titles(table, rows, blocks, located=located)


def _merged(spellings: list[str], label: str) -> tuple[list[str], Array, list[Finding]]:
    """The stations, where spellings that differ only in letter case or spacing are one."""
    first: dict[str, str] = {}
    composed = [unicodedata.normalize("NFC", spelling) for spelling in spellings]
    # An apostrophe keeps a spreadsheet from taking a name for a number or a formula.
    tidy = [" ".join(re.sub(r"^'(?=[=+@\d-])", "", spelling).split()) for spelling in composed]
    ids, codes = distinct(np.array([first.setdefault(name_key(name), name) for name in tidy], dtype=TEXT))
    others = [
        Text("'{spelling}' as '{name}'", spelling=name, name=ids[code])
        for name, code in zip(tidy, codes, strict=True)
        if name != ids[code]
    ]
    return (
        ids,
        codes,
        [note(label, Text("Read {others}.", others=listing(others)), code="station_spellings_merged")]
        if others
        else [],
    )


def _by_rows(table: HeadedTable, roles: Roles, rows: Array, *, located: bool) -> TableStations:
    cells = table.cells
    angles = {axis: np.full(len(rows), np.nan) for axis in ("lat", "lon")}
    for axis in angles if located else ():
        if axis in roles.of:
            column = roles.of[axis]

            def place(at: int, column: int = column) -> str:
                return cells.place(rows[at], column)

            written = table.coded(rows, column) if roles.has("station") else filled_down(table, rows, column, axis)
            if len(parts := angle_columns(cells.text[table.first :], table.headings, column)) > 1:
                written = whole_angles(cells.text[:, parts][rows])
            angles[axis] = read_angles(*written, axis, table.headings[column], cells.label, place)
    if not roles.has("station"):
        pairs, first, index = np.unique(angles["lat"] + 1j * angles["lon"], return_index=True, return_inverse=True)
        ids = [f"{pair.real:.10g}, {pair.imag:.10g}" for pair in pairs]
        return TableStations(index[:, None], ids, angles["lat"][first], angles["lon"][first], named=False)
    spellings, codes = filled_down(table, rows, roles.of["station"], "station")
    ids, merged, findings = _merged(spellings, cells.label)
    index = merged[codes]
    known = {axis: _last_known(read, index, len(ids)) for axis, read in angles.items()}
    moved = np.any([np.abs(known[axis][index] - read) > _MOVED for axis, read in angles.items()], axis=0)
    if moved.any():
        whose = listing(ids[at] for at in np.unique(index[moved]))
        cause = Text("More than one position is given for {stations}. The last is used.", stations=whose)
        findings.append(warning(cells.label, cause, code="station_moved"))
    names = None
    if "name" in roles.of:
        names = cells.text[rows[first_places(index)], roles.of["name"]].tolist()
    return TableStations(index[:, None], ids, known["lat"], known["lon"], names, findings=tuple(findings))


def _last_known(angles: Array, index: Array, count: int) -> Array:
    known = np.full(count, np.nan)
    given = ~np.isnan(angles)
    known[index[given]] = angles[given]
    return known


def _by_columns(table: HeadedTable, layout: TableLayout, *, located: bool) -> TableStations:
    cells, columns = table.cells, layout.columns
    full = {label: row for label, row in table.labelled.items() if np.mean(cells.text[row, columns] != "") > 0.5}
    headings = list(layout.stations) or [split_units(table.name(column))[0] for column in columns]
    if table.header is None and len(columns) == 1:
        headings = [cells.path.stem]
    spellings = [cells.text[full[word], columns].tolist() for word in PLACE_WORDS if word in full]
    if headings not in spellings:
        spellings.insert(len(spellings) if "id" in full or len(set(headings)) < len(headings) else 0, headings)
    ids, index, findings = _merged(
        [text or heading for text, heading in zip(spellings[0], headings, strict=True)], cells.label
    )
    first = first_places(index)
    angles = {axis: np.full(len(ids), np.nan) for axis in ("lat", "lon")}
    for axis in angles if located else ():
        if axis in table.labelled:
            row = table.labelled[axis]

            def place(at: int, row: int = row) -> str:
                return cells.place(row, columns[at])

            angles[axis] = read_angles(
                *distinct(cells.text[row, columns]), axis, cells.filled(row)[0], cells.label, place
            )[first]
    names = [spellings[1][at] for at in first] if len(spellings) > 1 and len(set(spellings[1])) > 1 else None
    return TableStations(index[None], ids, angles["lat"], angles["lon"], names, findings=tuple(findings))


def _by_titles(table: HeadedTable, rows: DataRows, blocks: Blocks, *, located: bool) -> TableStations:
    """One station, or one for each block of rows, named by the title above it or else by the file."""
    cells = table.cells
    ids, codes, findings = _merged(
        [block.get("station", (cells.path.stem,))[0] for block in blocks.values()], cells.label
    )
    angles = {axis: np.full(len(ids), np.nan) for axis in ("lat", "lon")}
    for code, block in zip(codes, blocks.values(), strict=True):
        for axis in block.keys() & angles.keys() if located else ():
            text, row = block[axis]
            try:
                angles[axis][code] = read_angles([text], np.zeros(1, np.intp), axis, "", cells.label, str)[0]
            except DataError:
                cause = Text(
                    "The position '{text}' on {place} is not understood.", text=text[:40], place=cells.place(row)
                )
                remedy = Text("Write degrees, such as -12.5 or 12°30'S, or give `coordinates`.")
                findings.append(warning(cells.label, cause, code="position_not_understood", remedy=remedy))
    index = codes[np.searchsorted(list(blocks), np.arange(len(rows.at)), side="right") - 1]
    return TableStations(index[:, None], ids, angles["lat"], angles["lon"], findings=tuple(findings))
