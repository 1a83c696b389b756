"""Excel workbooks of plain tables.

XlsxWriter makes the sheets and their headings. It would take ten microseconds over each cell, so the rows beneath are
put into its file as text.
"""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd

from seasonal.results.export.cells import written

# Under the heading.
SHEET_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
# What XML cannot hold, and the mark with which Excel writes it.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def write_workbook(path: Path, sheets: Mapping[str, Iterable[pd.DataFrame]]) -> None:
    """Each sheet is given by its title, as one or more blocks of rows with the same columns."""
    from xlsxwriter import Workbook

    frame, rows = io.BytesIO(), {}
    with Workbook(frame, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for number, (title, given) in enumerate(sheets.items(), 1):
            sheet, first = book.add_worksheet(title), next(blocks := iter(given))
            rows[f"xl/worksheets/sheet{number}.xml"] = chain([first], blocks)
            sheet.freeze_panes(1, 0)
            for column, name in enumerate(first):
                longest = max((len(cell) for cell in first[name].head(200) if isinstance(cell, str)), default=10)
                sheet.set_column(column, column, min(max(len(str(name)), longest) + 2, 70))
                sheet.write_string(0, column, name, bold)
    with ZipFile(frame) as source, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            with target.open(name, "w") as part:
                if name not in rows:
                    part.write(source.read(name))
                    continue
                head, end, tail = source.read(name).partition(b"</sheetData>")
                part.write(re.sub(rb"<dimension [^>]*>", b"", head))  # it is optional, and has only the heading
                part.writelines(row.encode("utf-8") for row in _rows(rows[name]))
                part.write(end + tail)


def _rows(blocks: Iterable[pd.DataFrame]) -> Iterator[str]:
    row = 2
    for block in blocks:
        cells = [written(block[name].to_numpy(), "<c><v>{}</v></c>".format, _text, "<c/>") for name in block]
        for start in range(0, len(block), 10_000):
            some = zip(*(column[start : start + 10_000].tolist() for column in cells), strict=True)
            yield "".join(f'<row r="{at}">{"".join(one)}</row>' for at, one in enumerate(some, row + start))
        row += len(block)


def _text(text: str) -> str:
    """Written by type, so that no text is taken for a formula or a link."""
    safe = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST_TEXT])
    return f'<c t="inlineStr"><is><t xml:space="preserve">{escape(safe)}</t></is></c>'
