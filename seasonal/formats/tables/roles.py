"""Work out which columns say where and when: from the settings, then the headings, then the cells."""

import re
from dataclasses import dataclass
from itertools import pairwise

from seasonal.errors import DataError, suggestion
from seasonal.findings import Finding, note
from seasonal.formats.tables.header import HeadedTable, is_time, mostly
from seasonal.formats.tables.numbers import is_value
from seasonal.formats.tables.parse_dates import is_date, parse_months, parse_year, whole
from seasonal.formats.tables.vocabulary import (
    PLACE_WORDS,
    TIME_ROLES,
    fold,
    meaning,
    role_name,
    split_units,
    variable_word,
)
from seasonal.messages import Text, joined
from seasonal.project.reading import Reading


@dataclass(frozen=True)
class Roles:
    """`of` gives the column of each role that the table has. `free` columns have none, and may hold values."""

    of: dict[str, int]
    free: list[int]
    findings: tuple[Finding, ...]

    def has(self, *roles: str) -> bool:
        return any(role in self.of for role in roles)


def find_column(table: HeadedTable, wanted: str | int) -> int | None:
    """The column with this heading, in any letter case and with or without its units, or with this number."""
    if isinstance(wanted, int):
        return wanted - 1 if 1 <= wanted <= len(table.headings) else None
    for plain in (str, str.casefold, fold, lambda text: fold(split_units(text)[0])):
        for column in range(len(table.headings)):
            if plain(table.name(column)) == plain(wanted.strip()):
                return column
    return None


def need_column(table: HeadedTable, wanted: str | int, key: str) -> int:
    column = find_column(table, wanted)
    if column is None:
        choices = [table.name(column) for column in range(len(table.headings))]
        raise DataError(
            Text("{file} has no column '{wanted}'.", file=table.cells.label, wanted=wanted),
            (key,),
            code="unknown_column",
            remedy=suggestion(str(wanted), choices),
        )
    return column


def find_roles(table: HeadedTable, reading: Reading) -> Roles:
    given: dict[str, int] = {role: need_column(table, wanted, "columns") for role, wanted in reading.columns.items()}
    meanings = {column: meaning(text) for column, text in enumerate(table.headings) if column not in given.values()}
    folded = {fold(text): column for column, text in enumerate(table.headings)}
    if "x" in folded and "y" in folded and "lat" not in meanings.values():
        northings = table.sample(folded["y"])
        if len(set(northings)) < 0.6 * len(northings) and not folded.keys() & {"w", "z"}:
            meanings |= {folded["x"]: "lon", folded["y"]: "lat"}
    if reading.variable is not None:
        chosen = find_column(table, reading.variable)
        if chosen is not None and meanings.get(chosen) not in (*TIME_ROLES, *PLACE_WORDS):
            meanings[chosen] = None
    found: dict[str, int] = {}
    for column, word in meanings.items():
        if word is not None:
            meanings[column] = word = _by_content(table, column, word, meanings)
        if word is not None:
            found.setdefault(word, column)
    of = {role: found[role] for role in (*TIME_ROLES, "lat", "lon", "element") if role in found}
    places = [found[word] for word in PLACE_WORDS if word in found]
    if "station" not in given and places:
        of["station"] = places[0]
    if names := [found[word] for word in ("name", "station") if found.get(word) not in (None, of.get("station"))]:
        of["name"] = names[0]
    of |= given
    free = [column for column, word in meanings.items() if word is None]
    guessed = _unheaded_times(table, of, free)
    guesses = [
        Text("{column} as the {role}", column=table.name(column), role=role_name(role))
        for role, column in guessed.items()
        if role != "date"
    ]
    findings = (
        note(
            table.cells.label,
            Text("Going by their cells, read {guesses}.", guesses=joined(guesses, ", ")),
            code="roles_guessed",
            remedy=Text("`columns` changes it."),
        ),
    )
    free = [column for column in free if column not in guessed.values()]
    of |= guessed
    has_years = "year" in of or mostly([table.headings[column] for column in free[:60]], parse_year)
    if "date" in of and has_years and table.has_days_alone(of["date"]):
        of["month"] = of.pop("date")
    return Roles(_one_clock(of, given), free, findings if guesses else ())


def _by_content(table: HeadedTable, column: int, word: str, meanings: dict[int, str | None]) -> str | None:
    """A heading's meaning, corrected by what stands under it. None frees the column."""
    cells = table.sample(column)
    others = {other for at, other in meanings.items() if at != column}
    measured = mostly(cells, lambda cell: re.fullmatch(r"-?\d{1,3}[.,]\d*[1-9]\d*", cell), 0.3)
    if measured and word not in ("lat", "lon", "height", "summary"):
        return None  # a station may be called Dia or Mon
    if word in TIME_ROLES:
        return _time_role(cells, word, others) if cells else "aside"
    if word in PLACE_WORDS:
        if not others & {"year", "date"} and mostly(cells, is_time) and _is_corner(table, column, cells):
            return "date"
        if word == "area" and _counts_rows(table, column):
            return "aside"
        if not cells or (_counts_rows(table, column) and others & {"year", "date"} and _times_vary(table, meanings)):
            return "aside"
    return word


def _time_role(cells: list[str], word: str, others: set[str | None]) -> str | None:
    if word != "year" and mostly(cells, parse_year, 0.9):
        return "year"
    if mostly(cells, is_date) and not mostly(cells, parse_year):
        return "date"
    if word in ("date", "season") and mostly(cells, parse_months):
        return "season"
    if word == "date" and "month" in others and mostly(cells, lambda cell: whole(cell, 1, 31), 0.9):
        return "day"
    if word == "date" and others & {"year", "date"}:
        return None if mostly(cells, is_value) else "aside"  # "data" is a date in Portuguese only
    if word == "day" and "month" not in others and any(whole(cell, 32, 366) for cell in cells):
        return "doy"
    if word == "season" and not mostly(cells, parse_months):
        return "aside"
    return word


def _is_corner(table: HeadedTable, column: int, cells: list[str]) -> bool:
    """Whether a heading such as STN or ID labels the row of stations, with years or dates under it."""
    first = not any(table.headings[:column])
    return first and len(set(cells)) > 0.02 * len(cells) and not mostly(table.headings[column + 1 :], is_time)


def _counts_rows(table: HeadedTable, column: int) -> bool:
    cells = table.cells.text[table.first :, column][:500].tolist()
    numbers = [number for cell in cells if (number := whole(cell, 0, 10**9)) is not None]
    return len(numbers) > max(2, 0.9 * len(cells)) and len(set(numbers)) == len(numbers)


def _times_vary(table: HeadedTable, meanings: dict[int, str | None]) -> bool:
    return any(len(set(table.sample(column))) > 1 for column, word in meanings.items() if word in TIME_ROLES)


def _unheaded_times(table: HeadedTable, of: dict[str, int], free: list[int]) -> dict[str, int]:
    """Columns of dates, years, months and days whose headings are absent or not known."""
    found: dict[str, int] = {}
    if "date" in of:
        return found
    if "year" not in of and sum(is_time(table.headings[column].lstrip("XY")) for column in free[:60]) < 3:
        timed = [column for column in free[:60] if mostly(table.sample(column, 20), is_time)]
        if timed:
            column = next((column for column in timed if len(set(table.sample(column))) > 1), timed[0])
            found["year" if mostly(table.sample(column), parse_year) else "date"] = column
        elif 0 in free and _counts_days(table, 0):
            found["date"] = 0
    if "date" in found or "month" in of or "season" in of:
        return found
    year = found.get("year", of.get("year"))
    if year is not None and "day" not in of and (day := _days_beside_months(table, free, year)) is not None:
        return found | {"day": day}
    for column in free[:-1][:8]:
        # "MM" is as often millimetres.
        if fold(table.headings[column]) == "mm" and mostly(table.sample(column), lambda cell: whole(cell, 1, 12), 1):
            return found | {"month": column}
    for column in free[:8]:
        if mostly(table.sample(column), parse_months, 0.8) and len(set(table.sample(column))) > 1:
            return found | {"month": column}
    counters = [column for column in free[:-1][:8] if not variable_word(table.headings[column])]
    if year is not None and year + 1 in counters and _runs_through(table, year + 1, year, 12):
        found["month"] = year + 1
        if year + 2 in counters and _runs_through(table, year + 2, year + 1, 31):
            found["day"] = year + 2
    return found


def _days_beside_months(table: HeadedTable, free: list[int], year: int) -> int | None:
    """In a form with a column for each month, the column that runs from 1 to 31 within a year."""
    months = [column for column in free[:60] if parse_months(table.headings[column])]
    for column in [column for column in free[:60] if column not in months] if len(months) >= 3 else ():
        rows = table.cells.text[table.first :, [year, column]][:31].tolist()
        if [whole(day, 1, 31) for _, day in rows] == list(range(1, 32)) and len({y for y, _ in rows} - {""}) == 1:
            return column
    return None


def _counts_days(table: HeadedTable, column: int) -> bool:
    """Whether a column has a spreadsheet's day numbers, a month apart. Codes of stations may well be 1 apart."""
    days = [whole(cell, 10_000, 60_000) for cell in table.cells.text[table.first :, column][-30:].tolist()]
    steps = [after - before for before, after in pairwise(filter(None, days))]
    return len(steps) >= 12 and sum(28 <= step <= 31 for step in steps) >= 0.8 * len(steps)


def _runs_through(table: HeadedTable, column: int, slower: int, most: int) -> bool:
    """Whether a column counts up to at most `most` while the `slower` one stands still."""
    pairs = table.cells.text[table.first :, [slower, column]][:400].tolist()
    numbers = [whole(cell, 1, most) for _, cell in pairs]
    steps = [
        b - a for a, b, x, y in zip(numbers, numbers[1:], pairs, pairs[1:], strict=False) if a and b and x[0] == y[0]
    ]
    return (
        numbers.count(None) <= 0.1 * len(numbers)
        and 1 in steps
        and steps.count(1) >= 0.7 * (len(steps) - steps.count(0))
    )


def _one_clock(of: dict[str, int], given: dict[str, int]) -> dict[str, int]:
    """Of columns that tell the time twice over, keep those that leave least doubt."""
    drop: set[str] = set()
    if "date" in of:
        in_parts = "date" not in given and ({"year", "month", "day"} <= of.keys() or "year" in given)
        drop |= {"date"} if in_parts else {"year", "month", "season", "doy", "pentad"}
    if "month" in of and "month" not in drop:
        drop |= {"season"} | ({"doy"} if "day" in of else set())
    if "day" in of or "doy" in of:
        drop |= {"dekad", "pentad"}
    if "pentad" in of:
        drop.add("dekad")
    return {role: column for role, column in of.items() if role not in drop}
