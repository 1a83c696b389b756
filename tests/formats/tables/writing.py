"""Write one made-up record in each layout, and read it back."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import xlsxwriter

from seasonal.formats.tables import read_table
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS

STATIONS = {"São Brás": (-12.25, 30.5), "Good Hope": (-13.5, -31.75), "Kitwe": (4.75, 28.25)}
YEARS = (1991, 1992, 1994)
RAIN = np.random.default_rng(0).gamma(2, 60, (len(YEARS), 12, len(STATIONS))).round(1)


def month_columns(rain):
    rows = [
        [name, *at, year, *rain[y, :, s]]
        for s, (name, at) in enumerate(STATIONS.items())
        for y, year in enumerate(YEARS)
    ]
    return [["ID", "Lat", "Lon", "Year", *MONTHS], *rows]


def station_columns(rain):
    lat, lon = zip(*STATIONS.values(), strict=True)
    rows = [[f"{year}-{m + 1:02d}-01", *rain[y, m]] for y, year in enumerate(YEARS) for m in range(12)]
    return [["Date", *STATIONS], ["Lat", *lat], ["Lon", *lon], *rows]


def long_form(rain):
    names = list(STATIONS)
    rows = [[names[s], *STATIONS[names[s]], YEARS[y], m + 1, rain[y, m, s]] for y, m, s in np.ndindex(rain.shape)]
    return [["station", "latitude", "longitude", "year", "month", "rain"], *rows]


def year_columns(rain):
    rows = [[name, *at, MONTHS[m], *rain[:, m, s]] for s, (name, at) in enumerate(STATIONS.items()) for m in range(12)]
    return [["Station", "Lat", "Lon", "Month", *YEARS], *rows]


def date_columns(rain):
    rows = [[name, *at, *rain[..., s].ravel()] for s, (name, at) in enumerate(STATIONS.items())]
    return [["Station", "Lat", "Lon", *(f"{year}-{m:02d}" for year in YEARS for m in range(1, 13))], *rows]


LAYOUTS = [month_columns, station_columns, long_form, year_columns, date_columns]


def as_text(rows, separator=",", decimal=".", missing="", end="\n"):
    def cell(value):
        if isinstance(value, float):
            return missing if np.isnan(value) else str(float(value)).replace(".", decimal)
        return value

    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end).writerows([map(cell, row) for row in rows])
    return text.getvalue()


def write_xlsx(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, [None if cell != cell else cell for cell in row])
    return path


def write_ods(path, rows, repeat=1):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    opening = f'<table:table-row table:number-rows-repeated="{repeat}">'
    table = "".join(f"{opening}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Rain">'
            f"{table}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def read(folder, content, **settings):
    path = folder / "rain.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, Reading(**settings))


def assert_is_the_record(record, rain=RAIN):
    values = record.values
    assert list(values.station.values) == list(STATIONS)
    assert list(zip(values.lat.values, values.lon.values, strict=True)) == list(STATIONS.values())
    starts = pd.to_datetime([f"{year}-{month}-01" for year in YEARS for month in range(1, 13)])
    assert list(values.time.values) == list(starts)
    assert list(values.end.values) == list(starts + pd.offsets.MonthBegin())
    np.testing.assert_array_equal(values, rain.reshape(-1, len(STATIONS)))


def series(record, point=0):
    """One point's values that are not missing, by "first day/day after the last"."""
    values = record.values[:, point].dropna("time")
    days = zip(values.time.values, values.end.values, values.values, strict=True)
    return {f"{str(start)[:10]}/{str(end)[:10]}": float(value) for start, end, value in days}


def told(record, level=None):
    return " ".join(finding.message for finding in record.findings if level in (None, finding.level))
