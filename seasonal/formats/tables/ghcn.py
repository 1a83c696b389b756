"""NOAA's daily station archives: GHCN-Daily as `.dly` and CSV files, whose values are in tenths, and GSOD."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, warning
from seasonal.formats.tables.cells import TEXT, Cells, gather
from seasonal.formats.tables.header import HeadedTable
from seasonal.formats.text import Decoded
from seasonal.messages import Text

_ID = r"[A-Z]{2}[0-9A-Z][0-9A-Z_-]{8}"
_DLY = re.compile(rf"({_ID})(\d{{4}})(\d\d)([A-Z][A-Z0-9]{{3}})(?=[ \d-]{{4}}\d)")
_BY_DAY = re.compile(rf"{_ID},\d{{8}},[A-Z][A-Z0-9]{{3}},-?\d+,")
_HEADINGS = ["ID", "DATE", "ELEMENT", "DATA_VALUE", "M_FLAG", "Q_FLAG", "S_FLAG", "OBS_TIME"]
_TENTHS = dict.fromkeys(("PRCP", "EVAP", "MDPR"), "0.1 mm") | dict.fromkeys(("TMAX", "TMIN", "TAVG", "TOBS"), "0.1 °C")
_GSOD = {"PRCP": ("in", 99.99), "TEMP": ("°F", 9999.9), "MAX": ("°F", 9999.9), "MIN": ("°F", 9999.9)}


def is_dly(text: str) -> bool:
    return bool(_DLY.match(text[:1000].lstrip()))


def dly_cells(decoded: Decoded, path: Path) -> Cells:
    """A line is a month of one element. Each day has five characters for its value, and three flags."""

    def rows() -> Iterator[tuple[int, list[str]]]:
        yield 0, ["ID", "Year", "Month", "Element", *map(str, range(1, 32)), "Q_FLAGS"]
        for number, line in enumerate(map(str.strip, decoded.text.split("\n")), 1):
            if line and (not (start := _DLY.match(line)) or not 266 <= len(line) <= 269):
                raise DataError(
                    Text("this is not a whole line of a GHCN-Daily file."),
                    code="ghcn_bad_line",
                    file=path.name,
                    place=Text("line {line}", line=number),
                    remedy=Text("Download the file again."),
                )
            if line and start:
                days = [line[at : at + 5].replace("-9999", "") for at in range(21, 269, 8)]
                yield number, [*start.groups(), *days, line[27::8].ljust(31).replace(" ", "_")]

    understood: dict[str, str] = {Text("Archive"): "GHCN-Daily"}
    return Cells(*gather(rows(), path.name), path, understood=understood, findings=decoded.findings)


def with_archive_headings(cells: Cells) -> Cells:
    """The archive's files of a year or a station have no headings."""
    if cells.text.shape[1] != len(_HEADINGS) or not len(cells.text) or not _BY_DAY.match(",".join(cells.row(0))):
        return cells
    text = np.vstack([np.array([_HEADINGS], dtype=TEXT), cells.text])
    return replace(cells, text=text, lines=np.append(0, cells.lines), lengths=np.append(len(_HEADINGS), cells.lengths))


def archive_values(
    values: Array, table: HeadedTable, rows: Array, columns: list[int], element: str, stations: list[str]
) -> tuple[Array, str, list[Finding]]:
    """Daily `(row, column)` values less those that failed the archive's checks, and their units; "" for other tables.

    The same headings are used for orders in mm and in inches, which have one decimal and two.
    """
    headings, label, element = [heading.upper() for heading in table.headings], table.cells.label, element.upper()
    if "FRSHTT" in headings and element in _GSOD:
        units, flag = _GSOD[element]
        return np.where(values == flag, np.nan, values), units, [_read_in(units, element, label)]
    flagged = f"{element}_ATTRIBUTES" in headings
    known = all(re.fullmatch(rf"(GHCND:)?{_ID}", name) and re.search(r"\d{4}", name) for name in stations)
    if not (flagged or known):
        return values, "", []
    text, findings = table.cells.text[rows], []
    failed = np.zeros(values.shape, bool)
    if "Q_FLAGS" in headings:
        failed = np.array([list(flags) for flags in text[:, headings.index("Q_FLAGS")].tolist()]) != "_"
    elif "Q_FLAG" in headings:
        failed |= text[:, [headings.index("Q_FLAG")]] != ""
    elif flagged:
        marks = text[:, headings.index(f"{element}_ATTRIBUTES")].tolist()
        failed |= np.array([[bool(re.match(r"[^,]?,[A-Z],", mark))] for mark in marks])
    if count := int((failed & np.isfinite(values)).sum()):
        cause = Text("Values that failed the archive's quality checks are read as missing: {count:,}.", count=count)
        findings.append(warning(label, cause, code="failed_archive_checks"))
    units = _TENTHS.get(element, "")
    if np.any(values[np.isfinite(values)] % 1) or (np.strings.find(text[:, columns], ".") >= 0).any():
        hundredths = np.any(np.abs(values * 10 - np.round(values * 10)) > 0.01)
        units = "in" if hundredths and units == "0.1 mm" else ""
    elif units == "0.1 °C" and not np.any(np.abs(values) > 130):
        units = ""  # an order in whole degrees Fahrenheit looks the same as a cold station
    return np.where(failed, np.nan, values), units, findings + [_read_in(units, element, label)] * bool(units)


def _read_in(units: str, element: str, label: str) -> Finding:
    cause = Text("This is the layout of NOAA's daily archive, so {name} is read in {units}.", name=element, units=units)
    return warning(label, cause, code="archive_units", remedy=Text("Set `units` to confirm or to change it."))
