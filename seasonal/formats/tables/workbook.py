"""The sheets of an xlsx, xls or ods workbook, as cells of text."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from seasonal.errors import DataError, suggestion
from seasonal.formats import limits
from seasonal.formats.tables.cells import Cells, gather
from seasonal.messages import Text

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SPARSE_CELLS, _SPARSE_COLUMNS = 25_000_000, 2000
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c (?:[^<>]*? )?r="([A-Z]{1,7})(\d{1,12})"[^<>/]*>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_REPEATED = re.compile(rb'-repeated="(\d{1,12})"')


def is_workbook(path: Path) -> bool:
    return limits.read_bytes(path, 4) in (_ZIP, _OLE)


def read_sheets(path: Path, sheet: str | None) -> tuple[list[Cells], tuple[str, ...]]:
    """The sheet that is asked for, or else every visible one that is not empty; and the names of all."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    data = limits.read_bytes(path)
    with _as_our_error(path):
        if data.startswith(_ZIP):
            _check_size(zipfile.ZipFile(io.BytesIO(data)), path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        about = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = tuple(each.name for each in about)
        wanted = [each.name for each in about if each.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            wanted = [name for name in names if name.strip().casefold() == sheet.strip().casefold()][:1]
            if not wanted:
                raise DataError(
                    Text("{file} has no sheet '{sheet}'.", file=path.name, sheet=sheet),
                    ("sheet",),
                    code="unknown_sheet",
                    remedy=suggestion(sheet, names),
                )
        sheets = [_cells(book.get_sheet_by_name(name), path) for name in wanted]
    if not any(len(cells.text) for cells in sheets):
        raise DataError(
            Text("{file} is empty.", file=path.name if sheet is None else sheets[0].label),
            ("sheet",),
            code="empty_sheet",
        )
    return [cells for cells in sheets if len(cells.text)], names


@contextmanager
def _as_our_error(path: Path) -> Iterator[None]:
    from python_calamine import CalamineError, PasswordError

    faults = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, RuntimeError)
    try:
        yield
    except PasswordError:
        raise DataError(
            Text("{file} is locked with a password.", file=path.name),
            code="workbook_locked",
            remedy=Text("Save a copy without one."),
        ) from None
    except BaseException as error:
        # A panic in the library's Rust code arrives as a class that cannot be imported.
        if not isinstance(error, faults) and type(error).__name__ != "PanicException":
            raise
        raise DataError(
            Text("{file} is damaged, or is not an xlsx, xls or ods workbook.", file=path.name),
            code="damaged_workbook",
            remedy=Text("If it is a zip file, unpack it; otherwise open it in a spreadsheet and save it again."),
        ) from None


def _check_size(archive: zipfile.ZipFile, path: Path) -> None:
    """The library makes room for the whole rectangle of cells, so one stray far cell could use up all memory."""
    limits.check_archive(archive, path)
    for part in archive.infolist():
        content = archive.read(part)
        if part.filename == "content.xml":
            _check_extent(*_ods_extent(content), content.count(b"value-type"), path)
        elif b"sheetData" in content:
            _check_extent(*_xlsx_extent(content), content.count(b"v>") // 2 + content.count(b"is>") // 2, path)


def _check_extent(rows: int, columns: int, filled: int, path: Path) -> None:
    limits.check_cells(rows, columns, path.name)
    if rows * columns > 100 * filled and (rows * columns > _SPARSE_CELLS or columns > _SPARSE_COLUMNS):
        raise DataError(
            Text(
                "{file} reaches to row {rows:,} and column {columns:,}, but is nearly empty. The limits for such a "
                "sheet are {most_cells:,} cells and {most_columns:,} columns.",
                file=path.name,
                rows=rows,
                columns=columns,
                most_cells=_SPARSE_CELLS,
                most_columns=_SPARSE_COLUMNS,
            ),
            code="too_many_cells",
            remedy=Text("Delete stray cells far from the table: Ctrl+End goes to the last."),
        )


def _xlsx_extent(content: bytes) -> tuple[int, int]:
    rows, letters = set(), set()
    for cell in _XLSX_CELL.finditer(content):
        letters.add(cell[1])
        rows.add(cell[2])
    last = max(letters, key=lambda name: (len(name), name), default=b"")
    return max(map(int, rows), default=0), sum((code - 64) * 26**power for power, code in enumerate(last[::-1]))


def _ods_extent(content: bytes) -> tuple[int, int]:
    row = column = rows = columns = 0
    for tag in _ODS_TAG.finditer(content):
        count = int(repeated[1]) if (repeated := _REPEATED.search(tag[2])) else 1
        if tag[1] == b"table":
            row = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in tag[2]:
                rows, columns = max(rows, row), max(columns, column)
    return rows, columns


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """One at a time, since a stray cell may stand a million empty rows below the table."""
    if sheet.start is not None:
        # The library gives the empty rows above the first cell, but not the empty columns before it.
        margin = [""] * sheet.start[1]
        for number, row in enumerate(sheet.iter_rows(), 1):
            if row.count("") < len(row):
                yield number, margin + list(map(_text, row))


def _cells(sheet: Any, path: Path) -> Cells:
    parts = gather(_filled_rows(sheet), path.name)
    return Cells(*parts, path, sheet.name, understood={Text("Sheet"): sheet.name})


def _text(value: object) -> str:
    if type(value) is float:
        text = repr(value).removesuffix(".0")
        # A fourth decimal shows that a stored 1.234 is not a thousand and more, whatever the typed cells look like.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)
