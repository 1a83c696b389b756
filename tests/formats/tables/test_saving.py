"""However a table is saved, it gives the clean file's record; however it is damaged, it gives our error."""

import datetime
import gzip
import struct
import zipfile

import numpy as np
import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from seasonal.errors import DataError
from seasonal.formats.tables import read_cells, read_table
from seasonal.project.reading import Reading
from tests.formats.tables.writing import (
    LAYOUTS,
    RAIN,
    as_text,
    assert_is_the_record,
    month_columns,
    read,
    series,
    told,
    write_ods,
    write_xlsx,
)

ONE_FOLDER = [HealthCheck.function_scoped_fixture]
TITLES = [[], [["Monthly rainfall (mm), 1991-1994"], []], [["Source:", "Met service"], ["Printed", "2024-05-01"], []]]
FOOTERS = [[], [[], ["Source: made up in 2024"]], [["Printed on", "2024-05-01"]], [["Mean", "", "", "", 1.5, 2.5]]]


@settings(max_examples=100, suppress_health_check=ONE_FOLDER)
@given(
    layout=st.sampled_from(LAYOUTS),
    seed=st.integers(0, 1000),
    separator=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    missing=st.sampled_from(["", "NA", "NaN", "#N/A", "s/d"]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman"]),
    title=st.sampled_from(TITLES),
    footer=st.sampled_from(FOOTERS),
    packed=st.booleans(),
)
def test_write_then_read(tmp_path, layout, seed, separator, decimal, missing, end, encoding, title, footer, packed):
    random = np.random.default_rng(seed)
    rain = np.where(random.random(RAIN.shape) < 0.1, np.nan, random.gamma(1, 400, RAIN.shape).round(seed % 4))
    rows = layout(rain)
    footer = [row[: len(rows[0])] for row in footer]
    data = as_text([*title, *rows, *footer], separator, decimal, missing, end).encode(encoding)
    assert_is_the_record(read(tmp_path, gzip.compress(data) if packed else data), rain)


@settings(max_examples=200, suppress_health_check=ONE_FOLDER)
@given(layout=st.sampled_from(LAYOUTS), separator=st.sampled_from(",; "), seed=st.integers(0, 10**6))
def test_a_damaged_table_is_read_or_refused(tmp_path, layout, separator, seed):
    random = np.random.default_rng(seed)
    data = as_text(layout(RAIN), separator).encode()
    for _ in range(random.integers(1, 5)):
        at = random.integers(random.choice([80, len(data)]) + 1)
        junk = random.choice([b"", b"\n", b'"', b",", b" ", b"-", b"9" * 30, b"Year", b"\xff", b"1e999", b"Lat"])
        data = data[:at] + junk + data[at + random.choice([0, 1, 5, 60, 5000]) :]
    try:
        assert not np.isinf(read(tmp_path, data).values).any()
    except DataError as error:
        assert "rain.csv" in str(error)


@settings(suppress_health_check=ONE_FOLDER)
@given(at=st.floats(0, 1), cut=st.booleans(), inside=st.booleans())
def test_a_damaged_workbook_is_read_or_refused(tmp_path, at, cut, inside):
    def damaged(data):
        place = int(at * (len(data) - 1))
        return data[:place] + (b"" if cut else b"<9" + data[place + 2 :])

    path = write_xlsx(tmp_path / "rain.xlsx", {"Rain": month_columns(RAIN)})
    if inside:
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, data in parts.items():
                archive.writestr(name, damaged(data) if "sheet1" in name else data)
    else:
        path.write_bytes(damaged(path.read_bytes()))
    try:
        assert read_table(path, Reading()).values.dims == ("time", "station")
    except DataError as error:
        assert "rain.xlsx" in str(error)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_workbooks(tmp_path, layout):
    sheets = {
        "Read me": [["Made up"], ["Version", 2]],
        "Rain": [["Rainfall"], [], *(["", *row] for row in layout(RAIN))],
    }
    record = read_table(write_xlsx(tmp_path / "rain.dat", sheets), Reading())
    assert_is_the_record(record)
    assert record.sheets == ("Read me", "Rain")
    assert_is_the_record(read_table(write_ods(tmp_path / "rain.ods", layout(RAIN)), Reading()))


def write_xls(path, rows):
    """The least Excel 97 file: one stream of records in a compound file of 512-byte sectors."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def cell(row, column, value):
        if isinstance(value, str):
            return record(0x204, struct.pack("<HHHHB", row, column, 0, len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, struct.pack("<HHHd", row, column, 0, value))

    def entry(name, kind, child, start, size):
        title = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiI4x", title, len(title), kind, 1, -1, -1, child, start, size)

    book, sheet = (record(0x809, struct.pack("<HH12x", 0x600, kind)) for kind in (5, 16))
    book += record(0x85, struct.pack("<IHBB4s", 40, 0, 4, 0, b"Rain")) + record(0x0A)
    sheet += b"".join(cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row)) + record(0x0A)
    stream = (book + sheet).ljust(4096, b"\0")
    head = struct.pack(
        "<8s16x5H10x8i", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0
    )
    sectors = struct.pack("<10i", -3, -2, *range(3, 10), -2).ljust(512, b"\xff")
    folder = (entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)).ljust(512, b"\0")
    path.write_bytes((head + bytes(4)).ljust(512, b"\xff") + sectors + folder + stream)
    return path


def test_xls(tmp_path):
    assert_is_the_record(read_table(write_xls(tmp_path / "rain.xls", month_columns(RAIN)), Reading()))


def test_a_workbook_with_real_dates_and_typed_numbers(tmp_path):
    rows = [["Date", 63740], [datetime.date(2001, 2, 1), 1.234], [datetime.datetime(2001, 2, 2, 6), "2,5"]]
    record = read_table(write_xlsx(tmp_path / "rain.xlsx", {"Rain": rows}), Reading())
    assert series(record) == {"2001-02-01/2001-02-02": 1.234, "2001-02-02/2001-02-03": 2.5}
    assert record.values.station.values.tolist() == ["63740"]


def test_sheets_with_different_tables_need_a_choice(tmp_path):
    path = write_xlsx(tmp_path / "rain.xlsx", {"Heat": month_columns(RAIN + 1), "Rain": month_columns(RAIN)})
    with pytest.raises(DataError, match=r"several sheets: 'Heat', 'Rain'. Set `sheet`"):
        read_table(path, Reading())
    with pytest.raises(DataError, match="Did you mean 'Rain'"):
        read_table(path, Reading(sheet="Rian"))
    assert_is_the_record(read_table(path, Reading(sheet="rain")))


def test_a_fault_in_a_sheet_is_placed_by_row_and_letter(tmp_path):
    rows = [[], *month_columns(RAIN)]
    rows[3][5] = "1O.5"
    with pytest.raises(DataError, match=r"rain.xlsx, sheet 'Rain', row 4, column F: '1O.5'"):
        read_table(write_xlsx(tmp_path / "rain.xlsx", {"Rain": rows, "Notes": [["Made up"]]}), Reading())


def test_a_sheet_that_would_fill_memory_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    for path in (tmp_path / "far.xlsx", write_ods(tmp_path / "far.ods", [[1.0, 2.0]], repeat=10**9)):
        with pytest.raises(DataError, match="The limits are"):
            read_table(path, Reading())


def test_spaces_between_cells_and_inside_names(tmp_path):
    text = "Rainfall by station and year\n" + as_text(month_columns(RAIN), " ", ",").replace('"', "")
    assert_is_the_record(read(tmp_path, text))


def test_gaps_in_aligned_columns_stay_in_their_columns(tmp_path):
    text = "Year     A     B     C\n2001   1.5  22.5   3.5\n2002  14.5         6.5\n2003   7.5   8.5 119.5\n"
    np.testing.assert_array_equal(read(tmp_path, text).values[1], [14.5, np.nan, 6.5])
    with pytest.raises(DataError, match="line 3: there are 3 cells in place of 4"):
        read(tmp_path, "Year A B C\n2001 1.5 22.5 3.5\n2002 14.5 6.5\n2003 7.5 8.5 119.5\n")


def test_what_is_left_out_is_told(tmp_path):
    record = read(tmp_path, "sep=;\n# Year;A;B\n2001;1;2\n# 2002;3;4\n# Year;A;B\n2003;5;6\nTotal;6;8\nChecked;1;1\n")
    assert record.values.values.tolist() == [[1, 2], [5, 6]]
    assert "no values: line 4" in told(record)
    assert "totals or means: line 7" in told(record)
    assert "no date: line 8" in told(record, "warning")


def test_cells_keep_their_line_numbers(tmp_path):
    (tmp_path / "p.csv").write_text('a;b\n\n"x;\ny"; 2 \nz', encoding="utf-8")
    cells = read_cells(tmp_path / "p.csv", Reading())
    assert (cells.text.tolist(), cells.lines.tolist()) == ([["a", "b"], ["x;\ny", "2"], ["z", ""]], [1, 3, 5])
