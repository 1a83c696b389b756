"""Probabilities in a text table or a workbook: a column for each category, or a row for each."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES
from seasonal.findings import Finding
from seasonal.formats.assembly import as_fractions
from seasonal.formats.category_names import category_columns
from seasonal.formats.named_period import GivenPeriod, named_period
from seasonal.formats.record import Record
from seasonal.formats.tables import Cells
from seasonal.formats.tables.interpret import interpret
from seasonal.formats.tables.opening import open_sheets
from seasonal.formats.tables.vocabulary import meaning
from seasonal.project.reading import Reading

_ROWS_SEARCHED = 30
_PLACES = re.compile(r"zones?|zona|regi[oó]n|index|district", re.IGNORECASE)


def read_probability_table(path: Path, label: str, given: GivenPeriod) -> Record | None:
    """None if no sheet has headings for the three categories."""
    for cells in open_sheets(path, Reading())[0]:
        for row in range(min(len(cells.text) - 1, _ROWS_SEARCHED)):
            headings = cells.text[row].tolist()
            if (tables := _one_for_each_category(cells, row, headings)) is not None:
                guesses: list[Finding] = []
                records = [_read(*table, row, given, label, guesses) for table in tables]
                return _stacked(records, label, guesses)
    return None


def _one_for_each_category(cells: Cells, row: int, headings: list[str]) -> list[tuple[Cells, int]] | None:
    """The rows and the column that hold each category's probabilities."""
    words = [heading.lower() for heading in headings]
    if {"category", "probability"} <= set(words):
        labels = cells.text[:, words.index("category")]
        names = sorted(set(labels[row + 1 :].tolist()))
        if (order := category_columns(names)) is None:
            return None
        picks = ((labels == names[k]) | (np.arange(len(labels)) <= row) for k in order)
        parts = (replace(cells, text=cells.text[p], lines=cells.lines[p], lengths=cells.lengths[p]) for p in picks)
        return [(part, words.index("probability")) for part in parts]
    # Our own exports have limits and climatological probabilities beside the forecast's.
    marked = [word if word.startswith("prob") else "" for word in words]
    columns = category_columns(marked) or category_columns(headings)
    return None if columns is None else [(cells, column) for column in columns]


def _read(cells: Cells, column: int, row: int, given: GivenPeriod, label: str, guesses: list[Finding]) -> Record:
    """One column, through the general reader, which knows the ways in which people write places and dates."""
    text = cells.text.copy()
    headings = text[row].tolist()
    # "AN" is above normal here, though it is also the French for year.
    categories = category_columns(headings) or ()
    text[row, list(categories)] = CATEGORIES[: len(categories)]
    roles = [meaning(heading) for heading in text[row].tolist()]
    text[row, column] = "chance"
    text[row + 1 :, column] = np.strings.rstrip(text[row + 1 :, column], "% ")
    zone = next((number for number, heading in enumerate(headings) if _PLACES.fullmatch(heading)), None)
    if zone is not None and not {"station", "lat"} & set(roles):
        text[row, zone] = "station"
    seasons = [number for number, role in enumerate(roles) if role == "season"]
    dated_seasons = bool(seasons) and re.search(r"\d{4}", text[row + 1, seasons[0]]) is not None
    if not dated_seasons and not {"year", "date"} & set(roles):
        names = [cells.path.stem, *(cell for title in text[:row].tolist() for cell in title)]
        year = named_period([*names, *(text[row + 1, number] for number in seasons)], given, label, guesses)[1]
        added = [""] * row + ["year"] + [str(year)] * (len(text) - row - 1)
        text = np.column_stack([np.array(added, dtype=text.dtype), text])
        cells = replace(cells, lengths=cells.lengths + 1)
    reading = Reading(variable="chance", layout="long", header_row=int(cells.lines[row]))
    return interpret(replace(cells, text=text), reading)


def _stacked(records: list[Record], label: str, guesses: list[Finding]) -> Record:
    arrays = xr.align(*(record.values for record in records), join="outer")
    values, findings = as_fractions(np.stack([array.values for array in arrays], axis=1), label)
    array = arrays[0].expand_dims(category=list(CATEGORIES), axis=1).copy(data=values)
    return replace(records[0], values=array, findings=(*dict.fromkeys(guesses), *records[0].findings, *findings))
