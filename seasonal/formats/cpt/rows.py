"""The cells and numbers in the lines of a CPT file, also after a spreadsheet has saved it."""

import re
from collections.abc import Sequence

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.messages import Text

Line = tuple[int, str]  # its number in the file, and its text

_BLANKS = ("", "na", "n/a", "nan", "#n/a", "null")
_SPACED_NUMBERS = re.compile(r"\d +[-+.]?\d")
_SAMPLE = 40


def content_lines(text: str) -> list[Line]:
    """The lines that have anything in them, with tabs in place of a spreadsheet's semicolons or commas."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t;,"\xa0')]
    sample = "\n".join(line for _, line in lines[:_SAMPLE] if "=" not in line and "cpt:name" not in line.lower())
    separator = ";" if ";" in sample else "," if "," in sample and not _SPACED_NUMBERS.search(sample) else None
    if separator is None or "\t" in sample:
        return lines
    outside_quotes = re.compile(rf'("[^"]*")|{separator}')
    return [(number, outside_quotes.sub(lambda found: found[1] or "\t", line)) for number, line in lines]


def cells(text: str, count: int | None = None) -> list[str]:
    """A line's cells. If `count` are expected, cells left empty between tabs are kept, and names may hold spaces."""
    words = text.replace('"', "").split()
    if count is None or len(words) == count or "\t" not in text:
        return words
    parts = [part.strip().strip('"').strip() for part in text.split("\t")]
    if len(filled := [part for part in parts if part]) == count:
        return filled
    return parts[:count] if len(parts) >= count and not any(parts[count:]) else words


def row(line: Line, count: int, label: str, *, coordinates: bool = False) -> list[str]:
    """A leading label and `count` cells."""
    found = cells(line[1], count + 1)
    if len(found) != count + 1:
        given = len(found) - 1
        raise DataError(
            Text("there are {given} coordinates where there should be {count}.", given=given, count=count)
            if coordinates
            else Text("there are {given} values where there should be {count}.", given=given, count=count),
            code="cpt_row_length",
            file=label,
            place=Text("line {line}", line=line[0]),
            remedy=Text("The file is cut short, or a value is left out: write the missing-value flag in its place."),
        )
    return found


def numbers(words: Sequence[str], line: int, label: str, blanks: Sequence[object] = ()) -> Array:
    """`blanks` are further words that mean 'missing'."""
    try:
        return np.array(words, dtype=float)
    except ValueError:
        missing = {*_BLANKS, *(word.lower() for word in blanks if isinstance(word, str))}
        # Beside decimal points, a comma would be that of thousands, or a slip.
        comma = "," if any("." in word for word in words) else "."
        return np.array([np.nan if word.lower() in missing else _number(word, comma, line, label) for word in words])


def _number(word: str, comma: str, line: int, label: str) -> float:
    try:
        # Fortran may write an exponent with D.
        return float(word.lower().replace("d", "e").replace(",", comma).replace("−", "-"))
    except ValueError:
        raise DataError(
            Text("'{word}' is not a number.", word=word[:40]),
            code="not_a_number",
            file=label,
            place=Text("line {line}", line=line),
            remedy=Text("Correct it; or, if it means 'missing', add it to `missing`."),
        ) from None


def table(lines: Sequence[Line], columns: int, label: str, blanks: Sequence[object] = ()) -> Array:
    """`(line, 1 + columns)`: a grid's rows, each led by its latitude."""
    try:
        values = np.loadtxt([text for _, text in lines], ndmin=2, comments=None)
    except ValueError:
        values = np.empty((0, 0))  # the slower way below reads what it can, and says where the fault is
    if values.shape == (len(lines), columns + 1):
        return values
    return np.array([numbers(row(line, columns, label), line[0], label, blanks) for line in lines])


def without_flag(values: Array, flag: float | Array) -> Array:
    return np.where(np.isinf(values) | (np.abs(values - flag) <= np.abs(flag) / 1e6), np.nan, values)
