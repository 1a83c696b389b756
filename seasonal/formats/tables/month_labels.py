"""Find the months where a table does not give them their usual names, and never take them for twelve stations."""

import re
from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.tables.header import HeadedTable, is_time, mostly
from seasonal.formats.tables.month_names import months_of, own_words
from seasonal.formats.tables.numbers import is_value, parse_number
from seasonal.formats.tables.parse_dates import parse_day_and_month, parse_months, parse_year, whole
from seasonal.formats.tables.roles import Roles, find_roles
from seasonal.formats.tables.time_headings import columns_are_located, month_columns, numeric_columns
from seasonal.formats.tables.vocabulary import PLACE_WORDS, TIME_ROLES, meaning, names_index, split_units, variable_word
from seasonal.messages import Text
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS, month_number

_MOST = 16  # labels: the months, and a few totals beside them
_SEARCHED = 12  # columns
_DIGITS = re.compile(r"(?<!\w)\d{4}(?!\w)|^\d\d?(?=\W)")  # the year and the day of a date


def with_month_names(table: HeadedTable, roles: Roles, reading: Reading) -> tuple[HeadedTable, Roles]:
    """The table with the usual names in place of its own labels of months, and its roles as they then are."""
    for rename in (_in_column, _in_headings):
        if renamed := rename(table, roles, reading):
            table, reading, finding = renamed
            roles = find_roles(table, reading)
            return table, replace(roles, findings=(*roles.findings, finding))
    return table, roles


_Renamed = tuple[HeadedTable, Reading, Finding] | None


def _recognised(labels: list[str], *, expected: bool) -> dict[str, int]:
    """Other languages are tried only for labels that may well be months."""
    usual = any(month_number(word) for words in own_words(labels) for word in words)
    likely = expected or usual or len(labels) >= 10 or not any(map(str.isascii, labels))
    return months_of(labels, any_language=likely) if 3 <= len(labels) <= _MOST else {}


def _told(table: HeadedTable, months: dict[str, int], *, by_order: bool) -> Finding:
    pairs = listing(
        (Text("'{label}' as {month}", label=label, month=MONTHS[at - 1]) for label, at in months.items()), 3
    )
    if by_order:
        cause = Text("The names of the months are not known, and are read by their order: {pairs}.", pairs=pairs)
        remedy = Text("If they do not run from January to December, rename them.")
        return warning(table.cells.label, cause, code="months_by_order", remedy=remedy)
    return note(table.cells.label, Text("Read as months: {pairs}.", pairs=pairs), code="month_names_translated")


def _in_headings(table: HeadedTable, roles: Roles, reading: Reading) -> _Renamed:
    yearly = roles.has("year") or (roles.has("date") and mostly(table.sample(roles.of["date"]), parse_year))
    if not yearly or table.header is None or roles.has("month", "season", "doy", "dekad", "pentad"):
        return None
    if reading.layout not in (None, "month-columns") or columns_are_located(table) or len(roles.free) > 3 * _MOST:
        return None
    groups, _ = month_columns(table, roles, reading)
    found = max(map(len, groups.values()), default=0)
    columns = [column for column in numeric_columns(table, roles.free) if table.headings[column]]
    if found >= min(len(columns), 12):
        return None
    labels = [split_units(table.headings[column])[0] for column in columns]
    months = _recognised(labels, expected=reading.layout is not None) if len(set(labels)) == len(labels) else {}
    if len(months) == 11 <= len(labels) - 1 and all(labels[month - 1] == label for label, month in months.items()):
        months = dict(zip(labels, range(1, 13), strict=False))  # the one that is spelt otherwise, by its place
    by_order = not months and not found and _are_twelve(table, columns)
    if by_order and reading.layout:
        months = dict(zip(labels, range(1, 13), strict=False))
    elif by_order and not roles.has("day") and not _named_otherwise(table, labels, reading):
        raise DataError(
            Text("there are twelve columns for each year ({labels}), which may be months.", labels=listing(labels, 3)),
            ("layout",),
            code="twelve_unknown_columns",
            file=table.cells.label,
            place=table.cells.place(table.header),
            remedy=Text(
                "Set layout = 'month-columns' if they run from January to December, or layout = 'station-columns' if "
                "they are stations."
            ),
        )
    if len(months) <= found or len(months) > 12:
        return None
    headings = list(table.headings)
    for column, label in zip(columns, labels, strict=True):
        if label in months:
            units = split_units(headings[column])[1]
            headings[column] = MONTHS[months[label] - 1] + f" ({units})" * bool(units)
    if by_order:
        for column, month in zip(columns, MONTHS, strict=False):
            headings[column] = month
    return replace(table, headings=headings), reading, _told(table, months, by_order=by_order)


def _are_twelve(table: HeadedTable, columns: list[int]) -> bool:
    """Twelve columns, or thirteen of which the last is the others' total or mean."""
    if len(columns) != 13:
        return len(columns) == 12
    rows = table.cells.text[table.first :][:30, columns].tolist()
    values = np.array([list(map(parse_number, row)) for row in rows], dtype=float)
    totals = values[:, :12].sum(1)
    return any(np.isclose(totals / parts, values[:, 12], rtol=0.02).mean() > 0.5 for parts in (1, 12))


def _named_otherwise(table: HeadedTable, labels: list[str], reading: Reading) -> bool:
    """Whether something shows that the labels are stations, indices or variables."""
    numbered = mostly(
        labels, lambda label: re.fullmatch(r"(s|st|stn|sta\w*|site|gauge|zone)\W?\d+|\d{4,}", label.lower())
    )
    variables = len({variable_word(label) for label in labels} - {None}) > 1
    said = reading.coordinates or reading.variable in labels or reading.step == "year"
    return bool(
        numbered or variables or said or mostly(labels, names_index) or table.labelled.keys() & set(PLACE_WORDS)
    )


def _in_column(table: HeadedTable, roles: Roles, reading: Reading) -> _Renamed:
    dates = table.sample(roles.of["date"]) if roles.has("date") else []
    if roles.has("season", "doy") or (dates and mostly(dates, is_time, 1)):
        return None
    said = roles.of.get("month", roles.of.get("date"))
    body = np.arange(table.first, len(table.cells.text))
    unnamed = [column for column in range(min(len(table.headings), _SEARCHED)) if column not in roles.of.values()]
    # A heading such as "Name" or "Series" may stand over the months too.
    placed = [roles.of[role] for role in ("station", "name") if role in roles.of and role not in reading.columns]
    for column in unnamed + placed if said is None else [said]:
        cells = table.sample(column)
        if not cells or mostly(cells, is_value) or (all(map(_is_usual, cells)) and column not in placed):
            continue
        words, codes = table.coded(body, column)
        dated = not roles.has("year") and mostly(words, lambda word: re.search(r"(?<!\d)\d{4}(?!\d)", word))
        bare = [_DIGITS.sub("", word).strip(" -/.,") if dated else word for word in words]
        labels = [label for label in dict.fromkeys(bare) if label and meaning(label) not in ("summary", *TIME_ROLES)]
        if column in placed and (len(labels) != 12 or not months_of(labels, any_language=False)):
            continue
        if len(labels) > _MOST or (all(map(_is_usual, labels)) and column not in placed):
            continue
        months = _recognised(labels, expected=said is not None) if said is not None or len(labels) >= 6 or dated else {}
        by_order = not months and not dated and len(labels) == 12 and not mostly(labels, _is_usual, 0.5)
        if by_order and said is not None:
            months = _by_order(table, labels, codes, column)
        elif by_order and _would_be_stations(table, roles, column, labels, reading):
            raise DataError(
                Text(
                    "there are twelve labels for each year ({labels}), which may be months.", labels=listing(labels, 3)
                ),
                ("columns",),
                code="twelve_unknown_labels",
                file=table.cells.label,
                place=table.cells.place(table.first, column),
                remedy=Text(
                    "Set columns = {{ month = {column} }} if they run from January to December, or "
                    "columns = {{ station = {column} }} if they are stations.",
                    column=column + 1,
                ),
            )
        if months:
            # A misspelt "Jnu Average" is to be refused as a month, and not left out as a row of means.
            strange = {label: " ".join(own) for label, own in zip(labels, own_words(labels), strict=True) if not dated}
            usual = [
                word.replace(label, MONTHS[months[label] - 1]) if label in months else strange.get(label, word)
                for word, label in zip(words, bare, strict=True)
            ]
            text = table.cells.text.copy()
            text[body, column] = np.array(usual, dtype=text.dtype)[codes]
            role = {"date" if dated else "month": column + 1}
            named = reading.model_copy(update={"columns": role | reading.columns})
            return replace(table, cells=replace(table.cells, text=text)), named, _told(table, months, by_order=by_order)
    return None


def _is_usual(label: str) -> bool:
    return bool(parse_months(label) or whole(label, 1, 12) or parse_day_and_month(label))


def _by_order(table: HeadedTable, labels: list[str], codes: Array, column: int) -> dict[str, int]:
    """The order shows the months only if the first year is whole, and the rows have not been sorted by name."""
    turns = codes[np.append(True, codes[1:] != codes[:-1])]
    firsts = np.flatnonzero(turns == turns[0])
    whole_year = len(firsts) < 2 or len(set(turns[: firsts[1]].tolist())) >= 12
    numbered = all(re.search(r"\d", label) for label in labels)
    if not whole_year or (labels == sorted(labels) and not numbered):
        raise DataError(
            Text(
                "the names of the months are not known ({labels}), and their order does not show them.",
                labels=listing(labels, 3),
            ),
            code="unknown_months",
            file=table.cells.label,
            place=table.cells.place(table.first, column),
            remedy=Text("Write them as numbers from 1 to 12."),
        )
    return dict(zip(labels, range(1, 13), strict=True))


def _would_be_stations(table: HeadedTable, roles: Roles, column: int, labels: list[str], reading: Reading) -> bool:
    """Whether nothing but these labels tells the rows of a year apart."""
    if "station" in reading.columns or roles.has("day") or _named_otherwise(table, labels, reading):
        return False
    if month_columns(table, roles, reading)[0]:
        return False
    keys = [roles.of[role] for role in ("station", "lat", "lon", "year", "element") if role in roles.of]
    rows = table.cells.text[table.first :][:5000]
    alike = len({tuple(row) for row in rows[:, keys].tolist()})
    return 6 * alike <= len({tuple(row) for row in rows[:, [*keys, column]].tolist()})
