"""Station tables in text files and workbooks, in the layouts that people keep them in.

`read_table` gives a record. For tables of other things there are `read_cells` and `read_numbers`.

`interpret` takes a table through these stages, each of which uses what the earlier ones found:

1. `opening` gives the `Cells`, from a text file (`splitting`, `markup`, `ghcn`) or a sheet (`workbook`).
2. `header` finds the headings, the rows of coordinates, and the first row of data.
3. `roles` says which columns hold the year, the month, the station and so on; `climdex` heads RClimDex's columns,
   and `month_labels` gives the months their usual names (`month_names`).
4. `layouts` chooses the columns of values, and whether they are stations, variables or times (`time_headings`).
5. `rows` keeps the rows of data, and reports the rest.
6. `periods` dates each value (`parse_dates`). Only then can `stations` tell which unheaded column names the station.
7. `numbers` reads the values, with their decimal mark and missing-value marks; `description` finds their units.
8. `stations` names and locates each value's station (`titles`, `coordinates`).
9. `pivot` puts the values on `(time, station)`, and deals with those that are given twice.

`sheets` joins the tables of a workbook's sheets. `vocabulary` has the words that headings are known by.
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
