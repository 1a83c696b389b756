"""Station tables in text files and workbooks, in the layouts that people keep them in.

`read_table` gives a record. For tables of other things there are `read_cells` and `read_numbers`.
"""

from dataclasses import replace
from pathlib import Path

from seasonal.errors import DataError
from seasonal.findings import note
from seasonal.formats.record import Record
from seasonal.formats.tables.cells import Cells, NotATable
from seasonal.formats.tables.interpret import interpret
from seasonal.formats.tables.numbers import parse_number, read_numbers
from seasonal.formats.tables.opening import open_sheets, read_cells, several_sheets
from seasonal.formats.tables.workbook import is_workbook
from seasonal.project.reading import Reading

__all__ = ["Cells", "is_workbook", "parse_number", "read_cells", "read_numbers", "read_table"]


def read_table(path: Path, reading: Reading) -> Record:
    """A table of any layout. A workbook needs `sheet` only if its sheets hold different tables."""
    sheets, names = open_sheets(path, reading)
    tables: list[tuple[Cells, Record | DataError]] = []
    refusals = []
    for cells in sheets:
        try:
            tables.append((cells, interpret(cells, reading)))
        except NotATable as error:
            refusals.append(error)
        except DataError as error:
            tables.append((cells, error))
    if not tables:
        raise refusals[0]
    cells, record = tables[0]
    if not all(_same(record, other) for _, other in tables[1:]):
        raise several_sheets([cells for cells, _ in tables])
    if isinstance(record, DataError):
        raise record
    chosen = note(path.name, f"Sheet '{cells.sheet}' is read: no other has different data. `sheet` changes it.")
    return replace(record, sheets=names, findings=(chosen, *record.findings) if len(sheets) > 1 else record.findings)


def _same(one: Record | DataError, other: Record | DataError) -> bool:
    return isinstance(one, Record) and isinstance(other, Record) and one.values.equals(other.values)
