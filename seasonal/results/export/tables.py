"""CSV files and Excel workbooks, with a row for each point and year."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from math import prod
from pathlib import Path

import pandas as pd
import xarray as xr

from seasonal.arrays import runs
from seasonal.findings import Finding, warning
from seasonal.messages import Text
from seasonal.outlook.locations import point_dims
from seasonal.results.export.bundle import Bundle, File, columns, units_of
from seasonal.results.export.cells import rounded, written
from seasonal.results.export.workbook import SHEET_ROWS, write_workbook
from seasonal.results.folder import Results
from seasonal.results.standing import forecast_warnings
from seasonal.spreadsheet import as_text

_LABELS = ("station", "station_name", "index", "zone", "lat", "lon", "year", "season", "member", "pattern_year")
# So many rows are in memory at a time.
_BLOCK_ROWS = 250_000


def _blocks(bundle: Bundle, part: str) -> Iterator[pd.DataFrame]:
    """A part's table, some points at a time."""
    data = bundle.parts[part]
    first, *others = order = [*point_dims(data), *(dim for dim in ("year", "member") if dim in data.dims)]
    each = prod(data.sizes[dim] for dim in others)
    for run in runs(data.sizes[first], max(_BLOCK_ROWS // each, 1)):
        yield _table(bundle, data.isel({first: run}), order)


def _table(bundle: Bundle, data: xr.Dataset, order: list[str]) -> pd.DataFrame:
    """Rows with no value at all, such as a grid's sea, are left out."""
    values = {name: column.copy(data=rounded(column.values)) for name, column in columns(data)}
    rows = xr.Dataset(values).to_dataframe(order).reset_index()
    rows = rows.dropna(how="all", subset=[name for name, column in values.items() if column.dtype.kind == "f"])
    rows = rows.assign(**{name: rows[name].astype(float).round(6) for name in ("lat", "lon") if name in rows})
    if "year" in rows and bundle.results.season:
        rows = rows.assign(season=str(bundle.results.season))
    if "reason" in rows:
        rows = rows.assign(reason=rows["reason"].where(rows["year"] == data["year"].values[-1], ""))
    rows = rows[[*(name for name in _LABELS if name in rows), *values]]
    return rows if (units := units_of(data)) is None else rows.assign(units=units)


def csv_files(bundle: Bundle) -> Iterator[File]:
    return ((f"{bundle.name(part)}.csv", partial(_write_csv, bundle, part)) for part in bundle.parts)


def _write_csv(bundle: Bundle, part: str, path: Path) -> None:
    # The byte-order mark is how Excel knows UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        for number, rows in enumerate(_blocks(bundle, part)):
            cells = [written(rows[name].to_numpy(), "%.12g".__mod__, _quoted, "") for name in rows]
            if not number:
                stream.write(",".join(map(_quoted, rows)) + os.linesep)
            for run in runs(len(rows), 10_000):
                lines = map(",".join, zip(*(column[run].tolist() for column in cells), strict=True))
                stream.write(os.linesep.join(lines) + os.linesep)


def _quoted(text: str) -> str:
    cell = as_text(text)
    return '"{}"'.format(cell.replace('"', '""')) if any(mark in cell for mark in ',"\r\n') else cell


def unsuited_to_excel(results: Results) -> Finding | None:
    """A warning if the hindcasts need several sheets, which Excel is slow to open."""
    if (rows := results.run.predictand.points * len(results.run.training_years)) <= SHEET_ROWS:
        return None
    cause = Text(
        "Excel does not suit these results: they have {rows:,} rows, and a sheet holds {most:,}.",
        rows=rows,
        most=SHEET_ROWS,
    )
    return warning("xlsx", cause, code="too_large_for_excel", remedy=Text("Export them as csv or geotiff."))


def xlsx_files(bundle: Bundle) -> Iterator[File]:
    yield f"{bundle.name()}.xlsx", partial(_write_workbook, bundle)


def _write_workbook(bundle: Bundle, path: Path) -> None:
    sheets: dict[str, Iterable[pd.DataFrame]] = {}
    for part, data in bundle.parts.items():
        blocks = _blocks(bundle, part)
        is_long = unsuited_to_excel(bundle.results) is not None or any(
            one.size > SHEET_ROWS for _, one in columns(data)
        )
        sheets |= _several_sheets(part.capitalize(), blocks) if is_long else {part.capitalize(): blocks}
    write_workbook(path, {**sheets, "About": [_about(bundle)]})


def _several_sheets(title: str, blocks: Iterable[pd.DataFrame]) -> dict[str, Iterable[pd.DataFrame]]:
    rows = pd.concat(blocks)
    parts = enumerate(runs(max(len(rows), 1), SHEET_ROWS), 1)
    return {title if number == 1 else f"{title} {number}": _in_blocks(rows.iloc[part]) for number, part in parts}


def _in_blocks(rows: pd.DataFrame) -> list[pd.DataFrame]:
    return [rows.iloc[part] for part in runs(max(len(rows), 1), _BLOCK_ROWS)]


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
        rows += [("member", data.attrs["comment"], "")] if "member" in data.dims else []
        rows += [("pattern_year", data["pattern_year"].attrs["long_name"], "")] if "pattern_year" in data.coords else []
        rows += [(name, one.attrs.get("long_name", ""), one.attrs.get("units", "")) for name, one in columns(data)]
    return pd.DataFrame(dict.fromkeys(rows).keys(), columns=["item", "meaning", "units (1: a fraction or a score)"])
