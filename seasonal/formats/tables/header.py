"""Find a table's headings among the title rows, coordinate rows and units above its data."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from seasonal.arrays import Array
from seasonal.errors import DataError, Key
from seasonal.formats.tables.cells import TEXT, Cells, NotATable, distinct, spread
from seasonal.formats.tables.numbers import is_number, is_value
from seasonal.formats.tables.parse_dates import is_date, parse_day_and_month, parse_months, parse_year
from seasonal.formats.tables.vocabulary import PLACE_WORDS, TIME_ROLES, as_units, meaning
from seasonal.messages import Text

_TOP = 300  # rows that are searched for the headings
_FOOT = 20  # rows at the end that are searched for coordinates
_WIDE = 60  # cells of a row that are enough to judge it
_SAMPLE = 100  # rows, spread through the table, that show what a row of data is like
_FULL_ROWS = 4  # rows of data, at least half as full as usual, that end the search where no heading names a time
_LEADING = 4  # cells at the start of a row in which its date is looked for
_DATE_DRIFT = 2  # columns by which a name with spaces in it may move the date
_WORDS_IN_DATA = 3  # cells after the date that a row of data may spend on words, before half must be values
_TIME_SHARE = 0.5  # of a column's cells that are years or dates, if it is the time column
_VALUE_SHARE = 0.3  # of a row's cells that are values, if it is data in a table with no time column
_UNITS_SHARE = 0.5  # of a row's cells that are units, if it is the row of units
_DATED_SHARE = 0.3  # of the headings that have a year in them, if the table needs none from its title
_FEWEST_YEARS, _FEWEST_MONTHS, _FEWEST_DATES = 3, 3, 4  # in one row, if they are its headings


@dataclass(frozen=True)
class HeadedTable:
    """`header` is the row of the headings, if there is one; data begin at row `first`.

    `labelled` are rows above the data that hold something for each column: lat, lon, height, id, station, name, units.
    """

    cells: Cells
    headings: list[str]
    header: int | None
    first: int
    labelled: Mapping[str, int]
    _coded: dict[int, tuple[list[str], Array]] = field(default_factory=dict, init=False)

    @property
    def titles(self) -> list[int]:
        return [row for row in range(self.first) if row != self.header and row not in self.labelled.values()]

    def sample(self, column: int, most: int = 100) -> list[str]:
        """Some of a column's cells that are not empty, from all through the data."""
        cells = self.cells.text[self.first :, column]
        found = [cell for cell in cells[spread(len(cells), most)].tolist() if cell]
        return found if 2 * len(found) > min(most, len(cells)) else cells[cells != ""][:most].tolist()

    def coded(self, rows: Array, column: int) -> tuple[list[str], Array]:
        """`distinct` of a column at these rows. The column's text is gone through only once."""
        if column not in self._coded:
            self._coded[column] = distinct(self.cells.text[:, column])
        words, codes = self._coded[column]
        places, used = pd.factorize(codes[rows])
        return [words[code] for code in used], places

    def has_days_alone(self, column: int) -> bool:
        """Whether a column runs "01-Jan", "02-Jan", which one by one could be January 2001 and 2002."""
        days = [parse_day_and_month(cell) for cell in self.cells.text[self.first :, column][:20].tolist()]
        return all(days) and len({day.month for day in days if day}) <= 2

    def name(self, column: int) -> str:
        return self.headings[column] or Text("column {number}", number=column + 1)


def mostly(words: list[str], test: Callable[[str], object], share: float = 0.6) -> bool:
    return bool(words) and sum(bool(test(word)) for word in words) >= share * len(words)


def is_time(text: str) -> bool:
    return parse_year(text) is not None or is_date(text)


def find_table(cells: Cells, header_row: int | None) -> HeadedTable:
    if len(cells.text) < 2:
        raise NotATable(
            Text("{file} has no rows of data: it has one line at most.", file=cells.label),
            code="too_few_lines",
            remedy=Text("Check that it is the right file."),
        )
    if cells.text.shape[1] < 2:
        raise NotATable(
            Text("{file} is not a table of data: it has only one column.", file=cells.label),
            ("separator",),
            code="one_column",
            remedy=Text("If it should have more, set `separator`."),
        )
    header, first = _given(cells, header_row) if header_row is not None else _search(cells)
    labelled = {}
    for row in range(min(first, _TOP)):
        if row != header and (label := _row_label(cells, row)):
            labelled[label] = row
    if first >= len(cells.text):
        raise no_data_rows(cells.label)
    if not labelled.keys() & {"lat", "lon"} and (below := _coordinates_below(cells, first)):
        rest = np.setdiff1d(np.arange(len(cells.text)), list(below.values()))
        order = np.insert(rest, first, list(below.values()))
        cells = replace(cells, text=cells.text[order], lines=cells.lines[order], lengths=cells.lengths[order])
        labelled |= {label: row for row, label in enumerate(below, first)}
        first += len(below)
    if header is not None and cells.separator == "\t":
        cells = _tabs_evened(cells, [header, *labelled.values()], first)
    if header is None:
        return HeadedTable(cells, [""] * cells.text.shape[1], None, first, labelled)
    table = HeadedTable(cells, _headings(cells, header, first), header, first, labelled)
    return _with_title_years(_lined_up(table))


def _tabs_evened(cells: Cells, rows: list[int], first: int) -> Cells:
    """Typists double a tab to make headings stand over their values. Such rows are put over the columns with data."""
    used = np.flatnonzero((cells.text[first:][spread(len(cells.text) - first, _SAMPLE)] != "").any(axis=0))
    usual = np.median(cells.lengths[first:])
    for row in rows:
        filled = cells.filled(row)
        columns = used if cells.text[row, 0] or len(filled) == len(used) else used[1:]
        if cells.lengths[row] != usual and len(filled) == len(columns) and not all(cells.text[row, columns].tolist()):
            text, lengths = cells.text.copy(), cells.lengths.copy()
            text[row], lengths[row] = "", max(usual, columns[-1] + 1)
            text[row, columns] = filled
            cells = replace(cells, text=text, lengths=lengths)
    return cells


def _coordinates_below(cells: Cells, first: int) -> dict[str, int]:
    """Rows of latitudes, longitudes and heights at the foot of the table."""
    last = range(max(first + 1, len(cells.text) - _FOOT), len(cells.text))
    found = [(label, row) for row in last if (label := _row_label(cells, row)) in ("lat", "lon", "height")]
    below = {label: row for label, row in found if label}
    return below if {"lat", "lon"} <= below.keys() and len(below) == len(found) else {}


def _given(cells: Cells, header_row: int) -> tuple[int | None, int]:
    if header_row == 0:
        return None, 0
    if header_row not in cells.lines:
        raise DataError(
            Text("{lines} is empty.", lines=cells.numbered(header_row)),
            ("header_row",),
            code="header_row_empty",
            file=cells.label,
            remedy=Text("Change `header_row`."),
        )
    header = int(np.searchsorted(cells.lines, header_row))
    return header, _first_data(cells, header, len(cells.text))


def _search(cells: Cells) -> tuple[int | None, int]:
    top = range(min(len(cells.text), _TOP))
    sample = cells.text[spread(len(cells.text), _SAMPLE)]
    counts = (sample != "").sum(axis=1)
    with_numbers = np.array([any(map(is_number, row)) for row in sample[:, :_WIDE].tolist()])
    usual = float(np.median(counts[with_numbers] if with_numbers.any() else counts))
    longest = int(cells.lengths[len(cells.text) // 2 :].max())

    def fits(row: int) -> bool:
        too_long = cells.separator == " " and cells.lengths[row] > longest
        half_full = 2 * (len(cells.filled(row)) + 1) > usual + 1
        return half_full and not too_long

    key = _time_column(sample[with_numbers] if with_numbers.any() else sample)
    data: list[int] = []
    scores, named, full = [], None, 0
    for row in top:
        scores.append(_heading_score(cells.row(row)))
        if scores[row][0] and named is None and fits(row) and len(cells.filled(row)) > 1:
            named, data, full = row, [], 0  # what looked like data was a title with a date in it
        elif not scores[row][0] and _is_data(cells, row, key) and not _row_label(cells, row):
            data.append(row)
            full += fits(row)
        if data and (named is not None or full >= _FULL_ROWS):
            break
    if not data:
        if named is None:
            raise no_dates(cells.label, "header_row")
        return named, named + 1
    above = [row for row in range(data[0]) if scores[row][0] > 1 or (_may_head(cells, row) and fits(row))]
    if not above:
        return None, _first_data(cells, -1, data[0])
    header = max(above, key=lambda row: (fits(row), len(cells.filled(row)) > 1, scores[row], row))
    return header, _first_data(cells, header, data[0])


def no_dates(label: str, setting: str) -> NotATable:
    return NotATable(
        Text(
            "{file} is not a table of climate data that can be read: no column or heading gives years or dates.",
            file=label,
        ),
        (setting,),
        code="no_dates",
        remedy=Text("If it has them, set `header_row`, or name the column, as in columns = {{ year = 'Yr' }}."),
    )


def no_data_rows(label: str, key: Key = ()) -> NotATable:
    return NotATable(
        Text("{file} has no rows of data under its headings.", file=label),
        key,
        code="no_data_rows",
        remedy=Text("Check that it is the right file."),
    )


def _first_data(cells: Cells, header: int, latest: int) -> int:
    """The first row of numbers under the headings, even if its date is faulty: that must be told, not skipped."""
    for row in range(header + 1, latest):
        filled = cells.filled(row)[:_WIDE]
        numeric = (len(filled) > 1 and 2 * sum(map(is_number, filled)) >= len(filled)) or any(
            map(is_time, filled[:_LEADING])
        )
        if numeric and not _row_label(cells, row) and not filled[0].startswith("#"):
            return row
    return latest


def _time_column(sample: Array) -> int | None:
    for column in range(min(sample.shape[1], _WIDE)):
        if mostly(sample[:, column].tolist(), is_time, _TIME_SHARE):
            return column
    return None


def _is_data(cells: Cells, row: int, key: int | None) -> bool:
    filled = cells.filled(row)[:_WIDE]
    if key is None:
        return len(filled) > 1 and any(map(is_number, filled)) and mostly(filled[1:], is_value, _VALUE_SHARE)
    # Where spaces separate the cells, a name of several words pushes the date along.
    near = (
        cells.row(row)[max(key - _DATE_DRIFT, 0) : key + _DATE_DRIFT + 1]
        if cells.separator == " " and key
        else [cells.text[row, key]]
    )
    return any(map(is_time, near)) and (
        len(filled) == 1 or 2 * sum(map(is_value, filled)) + key + 1 >= len(filled) - _WORDS_IN_DATA
    )


def _heading_score(row: list[str]) -> tuple[int, int]:
    """How many cells name a time, and how many name something else that is known."""
    cells = [cell for cell in row[:_WIDE] if cell]
    if len(cells) > 1 and all(cell.startswith("#") for cell in cells):
        return 0, 0  # the row of tags under the headings of humanitarian data
    meanings = Counter(map(meaning, cells))
    months = sum(parse_months(cell) is not None for cell in cells)
    years = [year.year for cell in cells if (year := parse_year(cell.lstrip("XY")))]
    runs = len(years) if len(years) >= _FEWEST_YEARS and np.median(np.abs(np.diff(years))) == 1 else 0
    dates = sum(map(is_date, cells))
    timed = (
        sum(meanings[role] for role in TIME_ROLES)
        + runs
        + (months if months >= _FEWEST_MONTHS else 0)
        + (dates if dates >= _FEWEST_DATES else 0)
    )
    return timed, sum(meanings[word] for word in (*PLACE_WORDS, "lat", "lon"))


def _row_label(cells: Cells, row: int) -> str | None:
    """What a row holds for each column, if it is not a row of data or of headings for different things."""
    filled = cells.filled(row)
    label, *rest = (filled[::-1] if is_value(filled[0]) else filled)[:_WIDE]
    kind = meaning(label)
    if kind in ("lat", "lon", "height") and rest and all(meaning(cell) is None for cell in rest):
        return kind
    if kind in PLACE_WORDS and rest and not any(meaning(cell) in (*TIME_ROLES, "lat") for cell in rest):
        return kind
    if mostly([label, *rest], as_units, _UNITS_SHARE) and not any(map(is_number, rest)):
        return "units"
    return None


def _may_head(cells: Cells, row: int) -> bool:
    filled = cells.filled(row)[:_WIDE]
    fractions = [cell for cell in filled if re.fullmatch(r"-?\d+[.,]\d*[1-9]\d*", cell)]
    lone_title = len(filled) == 1 and cells.text[row, 0] != ""
    if fractions or lone_title or set(filled) == {"-"}:
        return False
    return _row_label(cells, row) not in ("lat", "lon", "height", "units")


def _headings(cells: Cells, header: int, first: int) -> list[str]:
    """The header's cells. A gap takes a known heading from the row under or over it, as in a pivot table."""
    headings = [" ".join(cell.split()) for cell in cells.row(header)]
    for row in (first - 1, header + 1, header - 1):
        if 0 <= row < first and row != header and not _row_label(cells, row):
            for column, cell in enumerate(cells.row(row)[:_WIDE]):
                known = meaning(cell)
                if (known in TIME_ROLES and meaning(headings[column]) in PLACE_WORDS and row > header) or (
                    known and not headings[column]
                ):
                    headings[column] = cell
    return headings


def _lined_up(table: HeadedTable) -> HeadedTable:
    """Mend rows that have more cells than there are headings, for a reason that is plain."""
    cells, header = table.cells, table.header or 0
    count, lengths = int(cells.lengths[header]), cells.lengths[table.first :]
    usual = int(np.median(lengths))
    if count >= usual and (cells.separator != " " or count >= lengths.max()):
        return table
    opening = cells.text[table.first :, 0][:3].tolist()
    timed = any(meaning(heading) in ("year", "date") for heading in table.headings)
    if usual == count + 1 and (
        (not timed and is_time(opening[0])) or (opening == ["1", "2", "3"] and _ends_full(table))
    ):
        # The first column has no heading, as R and some index files write it.
        return replace(table, headings=["", *table.headings[:-1]])
    if cells.separator != " ":
        return table
    text, lengths = cells.text.copy(), cells.lengths.copy()
    for row in table.first + np.flatnonzero(cells.lengths[table.first :] > count):
        words = _names_joined(text[row, : lengths[row]].tolist(), count)
        text[row], lengths[row] = words + [""] * (text.shape[1] - len(words)), len(words)
    return replace(table, cells=replace(cells, text=text, lengths=lengths))


def _with_title_years(table: HeadedTable) -> HeadedTable:
    """A form of days and months has its year in a title, such as "Year: 2001", or in the name of its sheet.

    The year is made a last column.
    """
    cells = table.cells
    meanings = [meaning(heading) for heading in table.headings[:_WIDE]]
    of_sheet = re.fullmatch(r"\D*((?:18|19|20)\d\d(?:[-_]\d\d|[-_]\d{4})?)\D*", cells.sheet or "")
    sheet_year = of_sheet[1] if of_sheet and parse_year(of_sheet[1]) else ""
    by_months = sheet_year and sum(bool(parse_months(heading)) for heading in table.headings[:_WIDE]) >= _FEWEST_MONTHS
    if "year" in meanings or not (by_months or {"day", "month", "date"} & set(meanings)):
        return table
    columns = [column for column, word in enumerate(meanings) if word != "height" and not table.has_days_alone(column)]
    if any(mostly(table.sample(column, 10), is_time) for column in columns):
        return table
    years, latest = np.zeros((len(cells.text), 1), dtype=TEXT), np.zeros(len(cells.text), np.intp)
    years[0] = sheet_year
    for row in np.flatnonzero(~np.strings.isdecimal(cells.text[:, 0])).tolist():
        for word, year in re.findall(r"(\w+)[ :=]+(\d{4})(?![\d/-]|[.,]\d)", " ".join(cells.filled(row)[:_WIDE])):
            if meaning(word) == "year" and parse_year(year):
                years[row], latest[row] = year, row
    years = years[np.maximum.accumulate(latest)]
    if not years[table.first, 0] or cells.separator == " " or mostly(table.headings[1:_WIDE], _has_year, _DATED_SHARE):
        return table
    years[(cells.text == cells.text[table.header]).all(axis=1)] = "Year"
    widened = replace(cells, text=np.hstack([cells.text, years]), lengths=np.full(len(years), cells.text.shape[1] + 1))
    return replace(table, cells=widened, headings=[*table.headings, "Year"])


def _has_year(heading: str) -> bool:
    return is_time(heading) or is_time(heading[-4:])


def _ends_full(table: HeadedTable) -> bool:
    """Whether the extra cell holds something, and is not the work of a separator at the end of each line."""
    return bool(table.sample(int(table.cells.lengths[table.header or 0])))


def _names_joined(words: list[str], count: int) -> list[str]:
    """Put back together a name such as GOOD HOPE, which the spaces between cells have split."""
    extra = len(words) - count
    for at in range(len(words) - extra - 1, -1, -1):
        if not any(is_value(word) or is_date(word) for word in words[at : at + extra + 1]):
            return [*words[:at], " ".join(words[at : at + extra + 1]), *words[at + extra + 1 :]]
    return words
