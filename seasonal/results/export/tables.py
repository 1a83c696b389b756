"""CSV files and Excel workbooks, with a row for each point and year."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from seasonal.outlook.locations import point_dims
from seasonal.results.export.bundle import Bundle, File, columns
from seasonal.results.standing import forecast_warnings
from seasonal.spreadsheet import as_text

_LABELS = ("station", "station_name", "index", "zone", "lat", "lon", "year", "season")
# Under a heading, an Excel sheet has room for one more than this.
_SHEET_ROWS = 1_048_574


def table(bundle: Bundle, part: str) -> pd.DataFrame:
    """Rows with no value at all, such as a grid's sea, are left out."""
    data = bundle.parts[part]
    values = dict(columns(data))
    order = [*point_dims(data), *(["year"] if "year" in data.dims else [])]
    rows = xr.Dataset(values).to_dataframe(order).reset_index()
    rows = rows.dropna(how="all", subset=[name for name, column in values.items() if column.dtype.kind == "f"])
    if "year" in rows and bundle.results.season:
        rows = rows.assign(season=str(bundle.results.season))
    if "reason" in rows:
        rows = rows.assign(reason=rows["reason"].where(rows["year"] == data["year"].values[-1], ""))
    rows = rows[[*(name for name in _LABELS if name in rows), *values]]
    return rows.assign(units=data["threshold"].attrs.get("units", "")) if "threshold" in data else rows


def csv_files(bundle: Bundle) -> Iterator[File]:
    return ((f"{bundle.name(part)}.csv", partial(_write_csv, bundle, part)) for part in bundle.parts)


def _write_csv(bundle: Bundle, part: str, path: Path) -> None:
    rows = table(bundle, part)
    texts = {name: rows[name].map(as_text) for name in rows.select_dtypes(exclude="number")}
    # The byte-order mark is how Excel knows UTF-8.
    rows.assign(**texts).to_csv(path, index=False, float_format="%.10g", encoding="utf-8-sig")


def xlsx_files(bundle: Bundle) -> Iterator[File]:
    yield f"{bundle.name()}.xlsx", partial(_write_workbook, bundle)


def _write_workbook(bundle: Bundle, path: Path) -> None:
    from xlsxwriter import Workbook

    with path.open("wb") as stream, Workbook(stream, {"constant_memory": True}) as book:
        for part in bundle.parts:
            rows = table(bundle, part)
            for number, start in enumerate(range(0, max(len(rows), 1), _SHEET_ROWS), 1):
                title = part.capitalize() + f" {number}" * (number > 1)
                _add_sheet(book, title, rows.iloc[start : start + _SHEET_ROWS])
        _add_sheet(book, "About", _about(bundle))


def _about(bundle: Bundle) -> pd.DataFrame:
    run = bundle.results.run
    rows = [
        ("Title", run.title, ""),
        ("Model", bundle.model, ""),
        ("Run", run.created, ""),
        ("Climatology", "{}-{}".format(*run.climatology), ""),
        ("Verdict", " ".join(run.models[bundle.model].verdict), ""),
        *(("Warning", f"{one.source}: {one.message}", "") for one in forecast_warnings(bundle.results)),
        ("year", "The year of the season's first month", ""),
    ]
    for data in bundle.parts.values():
        rows += [(name, one.attrs.get("long_name", ""), one.attrs.get("units", "")) for name, one in columns(data)]
    return pd.DataFrame(dict.fromkeys(rows).keys(), columns=["item", "meaning", "units (1: a fraction or a score)"])


def _add_sheet(book: Any, title: str, rows: pd.DataFrame) -> None:
    sheet, bold = book.add_worksheet(title), book.add_format({"bold": True, "bottom": 1})
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(rows):
        longest = max((len(str(cell)) for cell in rows[name].head(200) if isinstance(cell, str)), default=10)
        sheet.set_column(column, column, min(max(len(str(name)), longest) + 2, 70))
        sheet.write_string(0, column, name, bold)
    for row, cells in enumerate(rows.itertuples(index=False), 1):
        for column, cell in enumerate(cells):
            # Written by type, so that no text is taken for a formula or a link.
            if isinstance(cell, str):
                sheet.write_string(row, column, cell)
            elif math.isfinite(cell):
                sheet.write_number(row, column, cell)
