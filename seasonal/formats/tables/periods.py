"""Join what the rows and the columns say about time into the period of each value."""

from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

import numpy as np
import pandas as pd

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, note, warning
from seasonal.formats.flags import is_customary
from seasonal.formats.periods import (
    DAY,
    Periods,
    dekads,
    is_leap,
    of_pentad_days,
    of_stamps,
    of_years,
    pentads,
    whole_months,
    year_pentads,
)
from seasonal.formats.tables.cells import first_places
from seasonal.formats.tables.header import HeadedTable
from seasonal.formats.tables.layouts import TableLayout
from seasonal.formats.tables.numbers import parse_number
from seasonal.formats.tables.parse_dates import (
    Moment,
    full_year,
    parse_day_and_month,
    parse_months,
    parse_year,
    read_dates,
    short_years,
    whole,
)
from seasonal.formats.tables.roles import Roles
from seasonal.formats.tables.rows import filled_down
from seasonal.formats.tables.vocabulary import TIME_ROLES, role_name
from seasonal.messages import Text
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS, Season

_MOST = {"month": 12, "day": 31, "dekad": 36, "pentad": 73, "doy": 366}
_DEKADS = {"i": 1, "ii": 2, "iii": 3, "d1": 1, "d2": 2, "d3": 3}


@dataclass(frozen=True)
class Times:
    """`steps` is `(row, column)`, or `(row, 1)` if the columns are not times: the place of each value's period in
    `periods`, or -1 for a day that does not exist. `of_row` is the same for rows that have the same time.
    """

    steps: Array
    of_row: Array
    periods: Periods
    findings: tuple[Finding, ...]


def find_times(table: HeadedTable, roles: Roles, layout: TableLayout, rows: Array, reading: Reading) -> Times:
    label = table.cells.label
    by_row, of_row, findings = _row_moments(table, roles, rows, reading)
    by_column = np.array(layout.moments or [Moment()])
    joined = np.where(by_column > 0, by_column, by_row[:, None])
    year, month, day, dekad, doy, length, split, pentad = np.moveaxis(joined, -1, 0)
    if doy.any() and _has_366_days(table, roles, layout, rows, year[of_row], month[of_row], doy[of_row]):
        doy = np.where(is_leap(year) | (doy < 60), doy, np.where(doy == 60, 366, doy - 1))  # 366 then does not exist
        cause = Text("Every year counts 366 days, as in R-Instat: 1 March is always day 61.")
        findings.append(note(label, cause, code="leap_day_always_counted"))
    if by_column[:, Moment._fields.index("dekad")].any():
        day = np.zeros_like(day)
    if month.any() or length.any():
        in_columns = any(moment.month for moment in layout.moments)
        if (not roles.has("date") and layout.kind != "date-columns") or length.any():
            shift, told = _year_shift(year, month, length, split, reading, label, in_columns=in_columns)
            year, findings = year + shift, findings + told
    elif (day.any() or dekad.any()) and not doy.any() and dekad.max() <= 3:
        raise DataError(
            Text("{file} has days or dekads but no months.", file=label),
            ("columns",),
            code="days_without_months",
            remedy=Text("Name the month's column with `columns`."),
        )
    counted = (roles.has("day", "doy") and not roles.has("date")) or layout.kind == "day-columns"
    sixths = set(np.unique(day).tolist()) == set(range(1, 7)) and len(np.unique(12 * year + month)) > 2
    if sixths and reading.step in (None, "pentad"):
        pentad = day
        cause = Text("Days 1 to 6 of each month are read as its pentads.")
        findings += (
            []
            if reading.step
            else [warning(label, cause, code="days_read_as_pentads", remedy=Text("`step` changes it."))]
        )
    if pentad.any():
        periods, exists = _pentads(year.ravel(), month.ravel(), pentad.ravel(), label), np.ones(year.shape, bool)
    else:
        periods, exists = _periods(year, month, day, dekad, doy, length, reading.step, label, counted=counted)
    keys = np.stack([periods.start, periods.end]).astype(np.int64)
    _, first, step = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    steps = np.full(year.shape, -1)
    steps[exists] = step.ravel()
    if split.any() and periods.undated:
        findings.append(
            note(label, Text("A year such as 1991/92 is counted as its first, 1991."), code="split_year_as_first")
        )
    return Times(steps[of_row], of_row, periods.take(first), tuple(findings))


def _has_366_days(
    table: HeadedTable, roles: Roles, layout: TableLayout, rows: Array, year: Array, month: Array, doy: Array
) -> bool:
    """Whether day 60 is kept for 29 February in every year. The times are `(row, column)` or `(row, 1)`."""
    common = ~is_leap(year)

    def numbers(day: int) -> list[float]:
        at, column = np.nonzero(np.broadcast_to(common & (doy == day), (len(rows), len(layout.columns))))
        cells = table.cells.text[rows[at[:2000]], np.array(layout.columns)[column[:2000]]].tolist()
        return [number for cell in cells if (number := parse_number(cell)) is not None and not is_customary(number)]

    if "366" in table.headings[roles.of["doy"]]:
        return True
    if month.any():  # day 91 is then 31 March, and not 1 April
        ends = np.array([0, 31, 60, 91, 121, 152, 182, 213, 244, 274, 305, 335, 366])
        return bool(np.any(common & (month > 2) & (doy == ends[month])))
    sixtieth, last = numbers(60), numbers(366)
    if sixtieth:
        return not any(sixtieth) and any(last)
    absent = not np.any(common & (doy == 60)) or bool(layout.moments)
    return bool(last) or (absent and min(len(numbers(59)), len(numbers(61))) >= 2)


def _pentads(year: Array, month: Array, pentad: Array, label: str) -> Periods:
    """Six to a month, counted within the month or up to 72 through the year; or 73 to a year."""
    if pentad.max() == 73:
        return year_pentads(year, pentad)
    if pentad.max() > 6 or not month.any():
        counted, pentad = (pentad + 5) // 6, (pentad + 5) % 6 + 1
        cause = Text("The pentads are read as six to a month, 72 to a year, since none is numbered 73.")
        told = () if counted.max() == 12 else (warning(label, cause, code="pentads_of_months"),)
        return replace(_pentads(year, counted, pentad, label), findings=told)
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    return pentads(months.astype("datetime64[D]") + 5 * (pentad - 1) * DAY)


def _row_moments(table: HeadedTable, roles: Roles, rows: Array, reading: Reading) -> tuple[Array, Array, list[Finding]]:
    """The rows' different times, as `(time, part of a Moment)` in order of appearance; and each row's place there."""
    parts, findings = [], []
    key = np.zeros(len(rows), np.int64)
    for role in TIME_ROLES:
        if role in roles.of:
            moments, codes, told = _column_moments(table, role, roles.of[role], rows, reading)
            parts.append((np.array(moments), codes))
            findings += told
            key = key * len(moments) + codes
    of_row = pd.factorize(key)[0]
    first = first_places(of_row)
    by_row = np.zeros((len(first), len(Moment._fields)), np.int64)
    for moments_array, codes in parts:
        part = moments_array[codes[first]]
        by_row = np.where(part > 0, part, by_row)
    return by_row, of_row, findings


def _column_moments(
    table: HeadedTable, role: str, column: int, rows: Array, reading: Reading
) -> tuple[list[Moment], Array, list[Finding]]:
    words, codes = filled_down(table, rows, column, role)

    def place(at: int) -> str:
        return table.cells.place(rows[np.argmax(codes == at)], column)

    if role == "date":
        moments, findings = read_dates(words, reading.date_order, place, table.cells.label)
        if len({(bool(m.day), bool(m.dekad)) for m in moments}) > 1:
            at = next(
                at
                for at, m in enumerate(moments)
                if (not m.day, not m.dekad) != (not moments[0].day, not moments[0].dekad)
            )
            raise DataError(
                Text("'{word}' is not the same kind of date as '{first}'.", word=words[at], first=words[0]),
                code="date_kinds_mixed",
                file=table.cells.label,
                place=place(at),
                remedy=Text("Write all alike."),
            )
        return moments, codes, findings
    short = role == "year" and all(whole(word, 0, 99) is not None for word in words)
    moments = []
    for at, word in enumerate(words):
        moment = Moment(full_year(whole(word, 0, 99) or 0)) if short else _moment(word, role)
        if moment is None:
            raise DataError(
                Text("'{word}' is not a {role}.", word=word[:40], role=role_name(role)),
                code="not_a_time",
                file=table.cells.label,
                place=place(at),
                remedy=Text("Correct it."),
            )
        moments.append(moment)
    return moments, codes, [short_years(words[0], moments[0].year, table.cells.label)] if short else []


def _moment(word: str, role: str) -> Moment | None:
    if role == "year":
        return parse_year(word)
    if role in ("month", "season") and (named := parse_months(word) or parse_day_and_month(word)):
        return named
    number = whole(word, 1, _MOST.get(role, 0)) or (_DEKADS.get(word.lower()) if role == "dekad" else None)
    return Moment(**{role: number}) if number else None


def _year_shift(
    year: Array, month: Array, length: Array, split: Array, reading: Reading, label: str, *, in_columns: bool
) -> tuple[Array, list[Finding]]:
    """What to add to the written year to get the year of each value's first month."""
    crosses = month + length > 13
    orders: dict[int, list[int]] = {}
    for written, first in dict.fromkeys(zip(year.ravel().tolist(), month.ravel().tolist(), strict=True)):
        orders.setdefault(written, []).append(first)
    order = max(orders.values(), key=len)
    turns = np.concatenate([[0], np.cumsum(np.diff(order) < 0)])
    wraps = turns[-1] == 1 and order[-1] < order[0]
    if length.any():
        if reading.year_of or split.any() or not crosses.any():
            later = (month < order[0]) & bool(wraps and (split.any() or reading.year_of in ("first", "last")))
            last = reading.year_of == "last" and not split.any()
            return later.astype(int) - (last & (crosses | bool(wraps))), []
        return _season_shift(month, length, crosses, list(orders.values()), label)
    if split.any() and not wraps and min(order) < 7:
        raise DataError(
            Text("{file} has years such as 1991/92, but its months do not run across New Year in order.", file=label),
            code="split_year_months_unordered",
            remedy=Text("Put them in order, or write calendar years."),
        )
    in_turn = wraps and all((b - a) % 12 == 1 for a, b in pairwise(order))
    if not wraps or not (split.any() or reading.year_of in ("first", "last") or (in_columns and in_turn)):
        return np.zeros_like(year), []
    if not split.any() and reading.year_of is None:
        start, end = MONTHS[order[0] - 1], MONTHS[order[-1] - 1]
        raise DataError(
            Text("the months run from {start} to {end}, so a row may span two years.", start=start, end=end),
            ("year_of",),
            code="year_of_unclear",
            file=label,
            remedy=Text(
                "Set year_of = 'first' if the year written is that of {start}, 'last' if that of {end}, or 'each' "
                "if all are in the same year.",
                start=start,
                end=end,
            ),
        )
    if reading.year_of == "each" and not split.any():
        return np.zeros_like(year), []
    return (month < order[0]).astype(int) - (reading.year_of == "last" and not split.any()), []


def _season_shift(
    month: Array, length: Array, crosses: Array, orders: list[list[int]], label: str
) -> tuple[Array, list[Finding]]:
    """A season across New Year that is listed before the year's others, as DJF often is, began the year before."""
    inside = set(month[~crosses].tolist())
    whole_years = [order for order in orders if inside.intersection(order)]
    leading = [first for order in whole_years for first in takewhile(lambda first: first not in inside, order)]
    early = np.isin(month, leading) & crosses
    at = np.flatnonzero(early if early.any() else crosses)[0]
    season = Season(int(month.flat[at]), int(length.flat[at]))
    cause = Text(
        "{season} of 2000 is read as {period}.", season=season, period=season.label(1999 if early.any() else 2000)
    )
    return -early.astype(int), [
        (note if len(inside) > 2 else warning)(
            label, cause, code="year_of_guessed", remedy=Text("If that is wrong, set `year_of`.")
        )
    ]


def _periods(
    year: Array,
    month: Array,
    day: Array,
    dekad: Array,
    doy: Array,
    length: Array,
    step: str | None,
    label: str,
    *,
    counted: bool,
) -> tuple[Periods, Array]:
    """The periods of the values whose day exists, and which those are. `counted` days have a column of their own."""
    exists = np.ones(year.shape, bool)
    if dekad.max() > 3:
        month, dekad = (dekad + 2) // 3, (dekad + 2) % 3 + 1
    if not month.any() and not doy.any():
        return of_years(year[exists], None), exists
    months = (12 * (year - 1970) + np.maximum(month, 1) - 1).astype("datetime64[M]")
    findings = []
    if step in (None, "dekad") and set(np.unique(day).tolist()) == {1, 2, 3} and len(np.unique(months)) > 2:
        dekad = day
        findings.append(
            (note if step else warning)(
                label,
                Text("Days 1, 2 and 3 of each month are read as its dekads."),
                code="days_read_as_dekads",
                remedy=Text("`step` changes it."),
            )
        )
    if dekad.any():
        return replace(
            dekads(months[exists].astype("datetime64[D]") + 10 * (dekad[exists] - 1) * DAY), findings=tuple(findings)
        ), exists
    if doy.any():
        days = (year - 1970).astype("datetime64[Y]").astype("datetime64[D]") + (doy - 1) * DAY
        exists = days.astype("datetime64[Y]") == months.astype("datetime64[Y]")
    elif day.any():
        days = months.astype("datetime64[D]") + (day - 1) * DAY
        exists = days.astype("datetime64[M]") == months
    else:
        spans = whole_months(months[exists], np.maximum(length[exists], 1))
        return (of_years(year[exists], None) if step == "year" else spans), exists
    days = days[exists]
    if not days.size:
        raise DataError(
            Text("{file} has only dates that do not exist.", file=label),
            ("date_order",),
            code="no_real_dates",
            remedy=Text("Check the file, and `date_order`."),
        )
    if step == "day" or (step is None and counted and 1 in np.diff(np.unique(days)).astype(int)):
        return Periods(days.astype("datetime64[s]"), (days + DAY).astype("datetime64[s]")), exists
    if step is None:
        return of_stamps(days, label), exists
    if step == "pentad":
        return of_pentad_days(days, np.unique(days)), exists
    return {"dekad": dekads(days), "month": whole_months(days), "year": of_years(year[exists], None)}[step], exists
