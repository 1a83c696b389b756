"""A table as cells of text, whether it came from a text file or a sheet."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding
from seasonal.formats import limits

TEXT = np.dtypes.StringDType()
_BATCH = 100_000  # cells held as Python strings at a time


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
        return self.path.name if self.sheet is None else f"{self.path.name}, sheet '{self.sheet}'"

    @property
    def unit(self) -> str:
        return "line" if self.sheet is None else "row"

    def place(self, row: int, column: int | None = None) -> str:
        """Where a row or a cell is, as a message begins."""
        where = f"{self.label}, {self.unit} {self.lines[row]}"
        if column is None:
            return where
        return f"{where}, column {column + 1 if self.sheet is None else _letters(column)}"

    def row(self, row: int) -> list[str]:
        return self.text[row].tolist()

    def filled(self, row: int) -> list[str]:
        return [cell for cell in self.row(row) if cell]


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def gather(rows: Iterable[tuple[int, Sequence[str]]], label: str) -> tuple[Array, Array, Array]:
    """The `text`, `lines` and `lengths` of `Cells`, from rows with their line numbers."""
    pieces, lines, lengths = [], [], []
    batch: list[str] = []
    for line, row in chain(rows, [(0, ())]):
        batch += row
        lines.append(line)
        lengths.append(len(row))
        if len(batch) >= _BATCH or not line:
            pieces.append(np.array(list(map(str.strip, batch)), dtype=TEXT))
            limits.check_cells(sum(map(len, pieces)), 1, label)
            batch = []
    counts = np.array(lengths)
    present = counts > 0
    counts, numbers = counts[present], np.array(lines)[present]
    width = int(counts.max(initial=1))
    limits.check_cells(len(counts), width, label)
    if np.all(counts == width):
        text = np.concatenate(pieces).reshape(-1, width)
    else:
        text = np.zeros((len(counts), width), dtype=TEXT)
        text[np.arange(width) < counts[:, None]] = np.concatenate(pieces)
    used = (text != "").any(axis=1)
    return (text, numbers, counts) if used.all() else (text[used], numbers[used], counts[used])


def distinct(cells: Array) -> tuple[list[str], Array]:
    """The different texts of a column, in order of appearance, and the place of each cell among them."""
    words = cells.tolist()
    places = {word: place for place, word in enumerate(dict.fromkeys(words))}
    return list(places), np.fromiter(map(places.__getitem__, words), np.intp, len(words))


def spread(count: int, most: int) -> Array:
    """Up to `most` of the numbers below `count`, evenly spaced."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).astype(np.intp))
