"""Split the lines of a text table into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path

import numpy as np

from seasonal.errors import DataError
from seasonal.formats import limits
from seasonal.formats.tables.cells import BATCH, LONGEST, Batch, Cells, gather, gather_batches, shortened, spread
from seasonal.formats.tables.parse_dates import parse_months
from seasonal.formats.tables.vocabulary import TIME_ROLES, meaning
from seasonal.formats.text import Decoded
from seasonal.messages import Text

_NAMED = {"tab": "\t", "space": " "}
_NAMES = {"\t": Text("tabs"), ";": Text("semicolons"), "|": Text("bars"), ",": Text("commas"), " ": Text("spaces")}
_DECLARED = re.compile(r'\s*"?sep=([,;|\t])"?[,;\t ]*$', re.I)
_CLEAN = re.compile(r'"?[-+−]?\d[\d./:-]*(,\d+)?"?')
# A quoted text; a number that the next one runs into, as in "0.2-999.9"; or a word with its units in brackets.
_WORD = re.compile(r'"[^"]*"|[-+]?\d*\.\d+(?=-\d)|-?\d+(?=-\d+\.\d|-999)|(?:^# +)?\S+(?: [(\[][^\s)\]]*[)\]])?')
_NEEDS_CARE = re.compile(r'["(\[#]|\d-')


def split_text(decoded: Decoded, path: Path, separator: str | None) -> Cells:
    """`separator` is as the setting gives it; None to work it out."""
    limits.check_lines(decoded.text, path.name)
    lines = decoded.text.split("\n")
    separator = _NAMED.get(separator or "", separator)
    if declared := _DECLARED.match(lines[0]):
        lines[0], separator = "", separator or declared[1]
    comments = _comments(lines) if "#" in decoded.text else set()
    data = [line for at, line in enumerate(lines) if at not in comments] if comments else lines
    separator = separator or _separator(data)
    if len(longest := max(lines, key=len)) > limits.COLUMNS:
        limits.check_cells(1, len(longest.split(separator.strip(" ") or None)), path.name)
    if comments:
        _join_prose(lines, comments, data, separator)
    if separator == " ":
        parts = gather(_spaced(lines, data), path.name)
    elif '"' in decoded.text:
        parts = gather(_delimited(lines, separator, path), path.name)
    else:
        parts = gather_batches(_unquoted(lines, separator), path.name, decoded.text.count(separator) + len(lines))
    understood: dict[str, str] = {Text("Encoding"): decoded.encoding, Text("Separator"): _NAMES[separator]}
    return Cells(*parts, path, None, separator, understood, decoded.findings)


def split_words(line: str) -> list[str]:
    """The cells of a line in which spaces separate them."""
    return [word.strip('"') for word in _WORD.findall(line)] if _NEEDS_CARE.search(line) else line.split()


def _comments(lines: list[str]) -> set[int]:
    """The lines that begin with #, unless all the rows of data do."""
    found = {at for at, line in enumerate(lines) if line.lstrip().startswith("#")}
    return found if any(re.search(r"\d", line) for at, line in enumerate(lines) if at not in found) else set()


def _join_prose(lines: list[str], comments: set[int], data: list[str], separator: str) -> None:
    """Make each comment one cell, so that its words are not taken for headings; unless they are the headings."""

    def cells(line: str) -> list[str]:
        return split_words(line) if separator == " " else line.split(separator)

    counts = Counter(len(cells(data[at])) for at in spread(len(data), 200) if re.search(r"\d", data[at]))
    width = counts.most_common(1)[0][0] if counts else 0
    for at in comments:
        words = [word.strip() for word in cells(lines[at].strip().lstrip("#").strip(" "))]
        timed = any(meaning(word) in TIME_ROLES or parse_months(word) for word in words[:12])
        fits = (
            abs(len(words) - width) <= 1 and timed
            if separator == " "
            else len(words) == width or (timed and len(words) > 2)
        )
        if not fits or lines[at].count('"') % 2:
            prose = lines[at].strip().replace('"', "'")
            lines[at] = (
                f'"{prose}"' if separator == " " else prose.replace(separator, ", " if separator == ";" else "; ")
            )


def _separator(lines: list[str]) -> str:
    """The separator that leaves most cells as clean numbers. Spaces must win by far, as names and dates hold them."""
    sample = [lines[at][:2000] for at in spread(len(lines), 200) if re.search(r"\d", lines[at][:2000])]

    def clean(separator: str | None) -> int:
        quoted = (re.sub(r'"[^"]*"', lambda cell: "0" if _CLEAN.fullmatch(cell[0]) else "a", line) for line in sample)
        return sum(bool(_CLEAN.fullmatch(cell.strip())) for line in quoted for cell in line.split(separator))

    scores = {mark: clean(mark) for mark in "\t;|," if 3 * sum(mark in line for line in sample) > len(sample)}
    if not scores:
        return " "
    best = max(scores, key=scores.__getitem__)
    usual = Counter(line.count(best) for line in sample).most_common(1)[0][0]
    headed = any(line.count(best) == usual > 0 and not re.search(r"\d", line) for line in lines[:50])
    return " " if 2 * scores[best] <= clean(None) > 0 and not headed else best


def _unquoted(lines: list[str], separator: str) -> Iterator[Batch]:
    """Many lines are split at once, which is several times faster than the csv module."""
    size = BATCH // (lines[len(lines) // 2].count(separator) + 1) + 1
    for start in range(0, len(lines), size):
        chunk = lines[start : start + size]
        letters = np.fromiter(map(len, chunk), np.intp)
        numbers = np.flatnonzero(letters) + start + 1
        if chunk := list(filter(None, chunk)):
            joined = separator.join(chunk)
            words = joined.split(separator)
            padded = not joined.isascii() or " " in joined or (separator != "\t" and "\t" in joined)
            lengths = np.fromiter(map(str.count, chunk, repeat(separator)), np.intp) + 1
            words = list(map(str.strip, words)) if padded else words
            yield shortened(words) if letters.max() > LONGEST else words, numbers, lengths
    yield [], [], []


def _delimited(lines: list[str], separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    swallowed = re.compile(rf"\n.*\d{re.escape(separator)}|\n.*{re.escape(separator)}-?\d")
    start = 1
    try:
        for row in reader:
            if reader.line_num > start and any(swallowed.search(cell[:2000]) for cell in row):
                raise csv.Error
            yield start, row
            start = reader.line_num + 1
    except csv.Error:
        raise DataError(
            Text("a quotation mark is never closed, or a cell is far too long."),
            code="unclosed_quotation",
            file=path.name,
            place=Text("line {start}", start=start),
            remedy=Text("Mend the line."),
        ) from None


def _spaced(lines: list[str], data: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Where the columns line up, a short line's cells go to the columns that they stand in."""
    sample = [data[at] for at in spread(len(data), 200) if len(re.findall(r"\d+", data[at])) > 1]
    width = Counter(len(split_words(line)) for line in sample).most_common(1)[0][0] if sample else 0
    full = [[word.span() for word in _WORD.finditer(line)] for line in sample if len(split_words(line)) == width]
    edges: list[dict[int, int]] = [{}, {}]
    for column, spans in enumerate(zip(*full, strict=False)):
        for side in (0, 1):
            edge, count = Counter(span[side] for span in spans).most_common(1)[0]
            if count >= 0.9 * len(spans):
                edges[side][edge] = column
    aligned = len({*edges[0].values(), *edges[1].values()}) == width
    for number, line in enumerate(lines, 1):
        words = split_words(line)
        if aligned and 0 < len(words) < width:
            places = [edges[1].get(word.end(), edges[0].get(word.start(), -1)) for word in _WORD.finditer(line)]
            if places == sorted(set(places)) and places[0] >= 0:
                by_column = dict(zip(places, words, strict=False))
                words = [by_column.get(column, "") for column in range(width)]
        yield number, words
