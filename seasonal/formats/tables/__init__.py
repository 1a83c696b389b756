"""Station tables in text files and workbooks, in the layouts that people keep them in.

`read_table` gives a record. For tables of other things there are `read_cells` and `read_numbers`.
"""

from dataclasses import replace
from pathlib import Path

from seasonal.formats.record import Record
from seasonal.formats.tables.cells import Cells
from seasonal.formats.tables.interpret import interpret
from seasonal.formats.tables.numbers import parse_number, read_numbers
from seasonal.formats.tables.opening import open_sheets, read_cells
from seasonal.formats.tables.sheets import read_several
from seasonal.formats.tables.workbook import is_workbook
from seasonal.project.reading import Reading

__all__ = ["Cells", "is_workbook", "parse_number", "read_cells", "read_numbers", "read_table"]


def read_table(path: Path, reading: Reading) -> Record:
    """A table of any layout. A workbook needs `sheet` only if its sheets hold different tables."""
    sheets, names = open_sheets(path, reading)
    record = interpret(sheets[0], reading) if len(sheets) == 1 else read_several(sheets, reading)
    return replace(record, sheets=names)
