"""A table as cells of text, whether it came from a text file or a sheet."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding
from seasonal.formats import limits
from seasonal.messages import Text

TEXT = np.dtypes.StringDType()
LONGEST = 250  # letters kept of a cell: no name, number or date has more, and patterns stay quick
BATCH = 50_000  # cells held as Python strings at a time
Batch = tuple[list[str], Sequence[int] | Array, Sequence[int] | Array]  # trimmed cells; their rows' lines and lengths


class NotATable(DataError):
    """There is no table of data here at all, as on a sheet of notes. A table with a fault raises a plain DataError."""


@dataclass(frozen=True)
class Cells:
    """`text` is `(row, column)`: trimmed strings, "" where empty. Empty rows are left out.

    `lines` is each row's number in the file, and `lengths` the number of cells that it had there.
    """

    text: Array
    lines: Array
    lengths: Array
    path: Path
    sheet: str | None = None
    separator: str | None = None
    understood: Mapping[str, str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    @property
    def label(self) -> str:
        return (
            self.path.name
            if self.sheet is None
            else Text("{file}, sheet '{sheet}'", file=self.path.name, sheet=self.sheet)
        )

    def numbered(self, lines: int | Text) -> Text:
        """A number, or a listing of numbers, as the file counts: "line 3" in text, and "row 3" on a sheet."""
        return Text("line {line}", line=lines) if self.sheet is None else Text("row {row}", row=lines)

    def place(self, row: int, column: int | None = None) -> Text:
        """Where a row or a cell is, within the file or sheet that `label` names."""
        where = self.numbered(self.lines[row])
        if column is None:
            return where
        return Text("{row}, column {column}", row=where, column=column + 1 if self.sheet is None else _letters(column))

    def row(self, row: int) -> list[str]:
        return self.text[row].tolist()

    def filled(self, row: int) -> list[str]:
        return [cell for cell in self.row(row) if cell]


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def gather(rows: Iterable[tuple[int, Sequence[str]]], label: str) -> tuple[Array, Array, Array]:
    """The `text`, `lines` and `lengths` of `Cells`, from rows with their line numbers."""
    return gather_batches(_batches(rows), label)


def _batches(rows: Iterable[tuple[int, Sequence[str]]]) -> Iterator[Batch]:
    words: list[str] = []
    lines: list[int] = []
    lengths: list[int] = []
    for line, row in rows:
        words += row
        lines.append(line)
        lengths.append(len(row))
        if len(words) >= BATCH:
            yield _trimmed(words), lines, lengths
            words, lines, lengths = [], [], []
    yield _trimmed(words), lines, lengths


def _trimmed(words: list[str]) -> list[str]:
    return shortened(list(map(str.strip, words)))


def shortened(words: list[str]) -> list[str]:
    if max(map(len, words), default=0) <= LONGEST:
        return words
    return [word if len(word) <= LONGEST else word[:LONGEST] + "…" for word in words]


def gather_batches(batches: Iterable[Batch], label: str, most: int = 0) -> tuple[Array, Array, Array]:
    """Given the `most` cells that there can be, they are stored in one piece, which saves copying them."""
    limits.check_cells(most, 1, label)
    store, size = np.zeros(most, dtype=TEXT), 0
    pieces, lines, lengths = [], [], []
    for words, some_lines, some_lengths in batches:
        if most:
            store[size : size + len(words)] = words
        else:
            pieces.append(np.array(words, dtype=TEXT))
        size += len(words)
        lines.append(np.array(some_lines, dtype=np.intp))
        lengths.append(np.array(some_lengths, dtype=np.intp))
        limits.check_cells(size, 1, label)
    flat = store[:size] if most else np.concatenate(pieces)
    counts = np.concatenate(lengths)
    counts, numbers = counts[counts > 0], np.concatenate(lines)[counts > 0]
    width = int(counts.max(initial=1))
    limits.check_cells(len(counts), width, label)
    if np.all(counts == width):
        text = flat.reshape(-1, width)
    else:
        text = np.zeros((len(counts), width), dtype=TEXT)
        text[np.arange(width) < counts[:, None]] = flat
    used = text.astype(bool).any(axis=1)
    return (text, numbers, counts) if used.all() else (text[used], numbers[used], counts[used])


def distinct(cells: Array) -> tuple[list[str], Array]:
    """The different texts of a column, in order of appearance, and the place of each cell among them."""
    if len(cells) < BATCH:
        return _looked_up(cells)
    # A long column repeats itself: a station from row to row, a date from station to station. Comparing it with
    # itself at that distance is much quicker than looking each cell up.
    ahead = cells[len(cells) // 2 :][:BATCH]
    lag = int(np.argmax(ahead[1:] == ahead[0])) + 1
    fresh = np.concatenate([np.ones(lag, bool), cells[lag:] != cells[:-lag]])
    if fresh.mean() > 0.3:
        return _looked_up(cells)
    words, codes = _looked_up(cells[fresh])
    latest = np.pad(np.where(fresh, np.cumsum(fresh) - 1, 0), (0, -len(cells) % lag))
    return words, codes[np.maximum.accumulate(latest.reshape(-1, lag)).ravel()[: len(cells)]]


def _looked_up(cells: Array) -> tuple[list[str], Array]:
    places: dict[str, int] = defaultdict(count().__next__)
    batches = (cells[start : start + BATCH].tolist() for start in range(0, len(cells), BATCH))
    codes = np.fromiter(map(places.__getitem__, chain.from_iterable(batches)), np.intp, len(cells))
    return list(places), codes


def first_places(codes: Array) -> Array:
    """Where each code first stands, for codes that are given in order of appearance."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def spread(total: int, most: int) -> Array:
    """Up to `most` of the numbers below `total`, evenly spaced."""
    return np.arange(total) if total <= most else np.arange(most) * (total - 1) // (most - 1)
