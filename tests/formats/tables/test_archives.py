"""Tables as archives, web sites and typists write them."""

import pytest

from seasonal import DataError, formats
from seasonal.formats.tables import read_table
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS
from tests.formats.tables.writing import RAIN, as_text, assert_is_the_record, month_columns, read, series, write_xlsx

ROWS = "2001,1,3.5\n2001,2,4\n"


def codes(record):
    return {finding.code for finding in record.findings if finding.level == "warning"}


@pytest.mark.parametrize(
    ("title", "heading", "units"),
    [
        ("RAINFALL IN MM/DAY", "Value", "mm/day"),
        ("Monthly Rainfall (Inches)", "Value", "in"),
        ("Monthly rainfall in mm per day", "Value", "mm/day"),
        ("Rain in mm Year 2001", "Value", "mm"),
        ("# pr [kg m-2 s-1] from a model", "Value", "mm/s"),
        ("Rainfall in India as YYYY MM", "Value", ""),
        ("RR : precipitation amount in 0.1 mm", "RR", "0.1 mm"),
        ("Rain (mm/fortnight)", "Value", "mm/fortnight"),
        ("", "Rain (mm d⁻¹)", "mm/day"),
        ("", "RAIN_MM_PER_DAY", "mm/day"),
        ("", "precip mm.day-1", "mm/day"),
        ("", "Lluvia (pulgadas)", "in"),
        ("", "Rain (l/m²)", "mm"),
        ("", "Rain (points/day)", "points/day"),
        ("", "Rain (Kitwe)", ""),
    ],
)
def test_units_in_titles_and_headings(tmp_path, title, heading, units):
    assert read(tmp_path, f"{title}\nYear,Month,{heading}\n{ROWS}").values.attrs["units"] == units


@pytest.mark.parametrize(("variable", "units"), [("PRECTOTCORR", "mm/day"), ("PRECTOTCORR_SUM", "mm"), ("T2M", "°C")])
def test_each_parameter_has_its_own_units(tmp_path, variable, units):
    block = (
        "PRECTOTCORR  Rain (mm/day)\nPRECTOTCORR_SUM  Rain Sum (mm)\nT2M  Temperature at 2 Meters (C)\n-END HEADER-\n"
    )
    by_column = "YEAR,MO,PRECTOTCORR,PRECTOTCORR_SUM,T2M\n2001,1,3.5,108.5,20.1\n2001,2,1.5,42,21.1"
    names = ("PRECTOTCORR", "PRECTOTCORR_SUM", "T2M")
    by_row = as_text([["PARAMETER", "YEAR", *MONTHS], *([name, 2001, *[1.5] * 12] for name in names)])
    for table in (by_column, by_row):
        assert read(tmp_path, block + table, variable=variable).values.attrs["units"] == units


def test_columns_in_different_units_are_refused(tmp_path):
    with pytest.raises(DataError) as caught:
        read(tmp_path, "Year,Kitwe (mm),Ndola (in)\n2001,300.5,12.1\n2002,280,11")
    assert caught.value.code == "units_differ"


def dly_line(element, days):
    return f"ZZ000012345200202{element}" + "".join(days + ["-9999   "] * (31 - len(days))) + "\n"


DLY = dly_line("PRCP", ["  174  S", "    0T S", " 9000 XS"]) + dly_line("TMAX", ["  305  S", "  -12  S"])


@pytest.mark.parametrize(
    "text",
    [
        DLY,
        "ZZ000012345,20020201,PRCP,174,,,S,\nZZ000012345,20020202,PRCP,0,T,,S,\nZZ000012345,20020203,PRCP,9000,,X,S,",
        'STATION,DATE,PRCP,PRCP_ATTRIBUTES\nZZ000012345,2002-02-01,  174,",,S"\nZZ000012345,2002-02-02,0,"T,,S"\n'
        'ZZ000012345,2002-02-03,9000,",X,S"',
    ],
)
def test_the_daily_archive_is_in_tenths(tmp_path, text):
    record = read(tmp_path, text, variable="PRCP")
    assert series(record) == {"2002-02-01/2002-02-02": 174, "2002-02-02/2002-02-03": 0}
    assert record.values.attrs["units"] == "0.1 mm"
    assert codes(record) == {"archive_units", "failed_archive_checks"}


@pytest.mark.parametrize(("value", "units"), [("17.4", ""), ("17.0", ""), ("0.69", "in")])
def test_orders_from_the_archive_are_not_in_tenths(tmp_path, value, units):
    text = f"STATION,DATE,PRCP\nZZ000012345,2002-02-01,{value}\nZZ000012345,2002-02-02,0"
    assert read(tmp_path, text).values.attrs["units"] == units


def test_a_dly_file_that_is_cut_short(tmp_path):
    with pytest.raises(DataError, match="line 2"):
        read(tmp_path, DLY[:-40], variable="PRCP")


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_comments_are_not_headings(tmp_path, separator):
    comments = '# data for a 5" box, all points kept; by year\n# pr [mm/day] made up for a test\n'
    rows = as_text([[2001, *RAIN[0, :, 0]], [2002, *RAIN[1, :, 0]]], separator)
    for headings in ("", "#" + as_text([["Year", *MONTHS]], separator)):
        record = read(tmp_path, comments + headings + rows + "# end of 2002, 12 values")
        assert record.values.values.ravel().tolist() == RAIN[:2, :, 0].ravel().tolist()
        assert record.values.attrs["units"] == "mm/day"


@pytest.mark.parametrize("corner", ["Date", "Day", None])
def test_a_form_of_days_with_a_footer_under_its_values(tmp_path, corner):
    days = [[day, *[day + 0.5 if day <= 28 else None] * 12] for day in range(1, 32)]
    footer = [
        ["NBJ", *[28] * 12],
        ["Total", *[420] * 12],
        [None, "YEAR = 5040.0  Wet days = 336"],
        [None, "** = not read"],
    ]
    values = read_table(
        write_xlsx(tmp_path / "a.xlsx", {"2002": [[corner, *MONTHS], *days, *footer]}), Reading()
    ).values
    assert values.shape == (365, 1) and values.sum() == 5040


def test_a_footer_under_columns_of_years(tmp_path):
    record = read(tmp_path, "Station,2001,2002,2003\nKitwe,1.5,2,3\nNdola,4,5,6\n,Source: the gauges,,")
    assert record.values.values.tolist() == [[1.5, 4], [2, 5], [3, 6]]


def test_doubled_tabs_in_the_headings(tmp_path):
    text = as_text(month_columns(RAIN), "\t")
    assert_is_the_record(read(tmp_path, text.replace("ID\t", "ID\t\t").replace("Mar\t", "Mar\t\t\t")))


@pytest.mark.parametrize("position", ["Lat: see map, Lon: 28.2", "Latitude: 8612345, Longitude: 612345"])
def test_a_position_in_the_title_never_refuses_the_data(tmp_path, position):
    record = read(tmp_path, f"Station: Kitwe\n{position}\nYear,Month,Rain\n{ROWS}")
    assert list(series(record).values()) == [3.5, 4] and "position_not_understood" in codes(record)


@pytest.mark.parametrize("cell", ["30.4*", "*30.4", "30.4 E", "30,4*", "30.4#"])
def test_an_estimate_is_a_number(tmp_path, cell):
    record = read(tmp_path, f"Year;Month;Rain\n2001;1;3\n2001;2;{cell}")
    assert list(series(record).values()) == [3, 30.4] and "marked_numbers" in codes(record)


@pytest.mark.parametrize(
    ("page", "row", "cell"),
    [
        (
            "<html><style>td{{x:1}}</style><h1>Rain (mm)</h1><table>{}</table>",
            "<tr>{}</tr>",
            "<td><b>{}</b>&nbsp;</td>",
        ),
        ("<table><tr><th colspan=16>Rain (mm){}", "<TR>{}", "<TD>{}</TD>"),
        (
            '<Workbook><Table><Row><Cell ss:Index="2"><Data>Rain (mm)</Data></Cell></Row>{}</Table>',
            "<Row>{}</Row>",
            '<Cell><Data ss:Type="String">{}</Data></Cell>',
        ),
    ],
)
def test_a_web_page_saved_as_a_workbook(tmp_path, page, row, cell):
    rows = "".join(row.format("".join(map(cell.format, cells))) for cells in month_columns(RAIN))
    (tmp_path / "rain.xls").write_text(page.format(rows), "utf-8")
    record = formats.read(tmp_path / "rain.xls")
    assert_is_the_record(record)
    assert record.values.attrs["units"] == "mm"


def test_a_table_away_from_the_corner_keeps_its_places(tmp_path):
    rows = [[], [], [None, None, "Year", "Rain"], [None, None, 2001, 1.5], [None, None, 2002, "1O"]]
    with pytest.raises(DataError, match="row 5, column D"):
        read_table(write_xlsx(tmp_path / "a.xlsx", {"a": rows}), Reading())
