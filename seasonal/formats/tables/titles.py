"""What the titles above a table, or above each block of its rows, say of the station."""

import re

import numpy as np

from seasonal.formats.tables.coordinates import parse_angle
from seasonal.formats.tables.header import HeadedTable
from seasonal.formats.tables.rows import DataRows
from seasonal.formats.tables.vocabulary import meaning, names_statistic, variable_word

_FIELD = re.compile(r"([^\W\d][^:=\t,;]{0,30}?)\s*[:=\t]+\s*(.+?)(?=\s*[\t;]|,\s|\s+[^\W\d]{3,}\s*[:=]|$)")
_POSITION = re.compile(r"\b(l[a-z]{2,8})\.? +(-?\d[\d.,°º'′\" ]*(?:[NSEWO]\b)?)(?=[\s,;]|$)", re.I)

# By the place of a block's first row among the rows of data: its station, lat and lon, each with its title's row.
Blocks = dict[int, dict[str, tuple[str, int]]]


def titled_blocks(table: HeadedTable, rows: DataRows, *, times_repeat: bool) -> Blocks:
    """Where the times repeat and no title says "Station:", a bare name over each block is taken for its station."""
    blocks: Blocks = {0: {}}
    bare: Blocks = {}
    for row in (*range(table.first), *rows.asides):
        if row != table.header and row < rows.at[-1]:
            start = int(np.searchsorted(rows.at, row))
            for key, text in _fields(table, row).items():
                blocks.setdefault(start, {}).setdefault(key, (text, row))
            if name := _bare_name(table, row):
                bare[start] = {"station": (name, row)}
    if times_repeat and 0 in bare and len(bare) > 1 and not any("station" in block for block in blocks.values()):
        return {start: blocks.get(start, {}) | named for start, named in bare.items()}
    return {start: fields for start, fields in blocks.items() if not start or "station" in fields}


def _fields(table: HeadedTable, row: int) -> dict[str, str]:
    """What a row such as "Station: Galle, Lat: 6.03" says."""
    line = (" " if table.cells.separator == " " else "\t").join(table.cells.filled(row))[:500].lstrip("# ")
    fields = {meaning(field[1]): field[2].strip(" ,") for field in _FIELD.finditer(line)}
    unmarked = {meaning(field[1]): field[2].strip(" ,") for field in _POSITION.finditer(line)}
    for axis in ("lat", "lon"):
        if axis in unmarked and parse_angle(unmarked[axis], axis) is not None:
            fields[axis] = unmarked[axis]
    found = {axis: fields[axis] for axis in ("lat", "lon") if axis in fields}
    return found | next(({"station": fields[word]} for word in ("id", "station", "name") if word in fields), {})


def _bare_name(table: HeadedTable, row: int) -> str:
    filled = table.cells.filled(row)
    text = " ".join(filled)
    alone = (len(filled) == 1 or table.cells.separator == " ") and re.fullmatch(r"[^\W\d][^\d:=]{1,40}", text)
    return text if alone and not variable_word(text) and not names_statistic(text) else ""
