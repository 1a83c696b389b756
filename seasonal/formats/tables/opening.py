"""Open a text table or a workbook as cells."""

from pathlib import Path

from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.tables.cells import Cells
from seasonal.formats.tables.ghcn import dly_cells, is_dly, with_archive_headings
from seasonal.formats.tables.markup import markup_cells
from seasonal.formats.tables.splitting import split_text
from seasonal.formats.tables.workbook import is_workbook, read_sheets
from seasonal.formats.text import decode_file, is_markup
from seasonal.messages import Text
from seasonal.project.reading import Reading


def open_sheets(path: Path, reading: Reading) -> tuple[list[Cells], tuple[str, ...]]:
    """The sheets that may be meant, of which a text file has one; and the names of all a workbook's sheets."""
    if is_workbook(path):
        return read_sheets(path, reading.sheet)
    decoded = decode_file(path, reading.encoding)
    if is_markup(decoded.text):
        return [markup_cells(decoded, path)], ()
    if is_dly(decoded.text):
        return [dly_cells(decoded, path)], ()
    return [with_archive_headings(split_text(decoded, path, reading.separator))], ()


def read_cells(path: Path, reading: Reading) -> Cells:
    """The cells of a text table, or of a workbook's chosen or only sheet."""
    sheets, _ = open_sheets(path, reading)
    if len(sheets) > 1:
        raise several_sheets(sheets)
    return sheets[0]


def several_sheets(sheets: list[Cells]) -> DataError:
    names = listing((f"'{cells.sheet}'" for cells in sheets), 20)
    return DataError(
        Text("{file} has tables on several sheets: {names}.", file=sheets[0].path.name, names=names),
        ("sheet",),
        code="several_sheets",
        remedy=Text("Set `sheet` to one."),
    )
