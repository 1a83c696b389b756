import numpy as np
import pandas as pd
import pytest

from seasonal.errors import DataError
from seasonal.formats.tables import read_table
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS
from tests.formats.tables.writing import (
    RAIN,
    STATIONS,
    YEARS,
    as_text,
    assert_is_the_record,
    long_form,
    month_columns,
    told,
    write_xlsx,
)


def read_book(folder, sheets, **settings):
    return read_table(write_xlsx(folder / "rain.xlsx", sheets), Reading(**settings))


def lone(station):
    return [["Year", *MONTHS], *([year, *RAIN[y, :, station]] for y, year in enumerate(YEARS))]


def test_a_sheet_for_each_station_is_named_by_the_sheet(tmp_path):
    listed = tmp_path / "places.csv"
    listed.write_text(as_text([["Name", "Lat", "Lon"], *([name, *at] for name, at in STATIONS.items())]), "utf-8")
    sheets = {"Notes": [["Made up"]], **{name: lone(s) for s, name in enumerate(STATIONS)}}
    record = read_book(tmp_path, sheets, coordinates=str(listed))
    assert_is_the_record(record)
    assert "read as a station" in told(record, "warning") and "'Notes'" in told(record, "warning")


@pytest.mark.parametrize(("layout", "column"), [(month_columns, 0), (month_columns, 3), (long_form, 3)])
def test_a_table_that_is_split_over_sheets(tmp_path, layout, column):
    headings, *rows = layout(RAIN)
    sheets = {}
    for row in rows:
        sheets.setdefault(str(row[column]), [headings]).append(row)
    assert_is_the_record(read_book(tmp_path, sheets))


def test_a_sheet_for_each_year_is_dated_by_the_sheet(tmp_path):
    sheets = {
        f"Rain {year}": [
            ["Station", "Lat", "Lon", *MONTHS],
            *([name, *at, *RAIN[y, :, s]] for s, (name, at) in enumerate(STATIONS.items())),
        ]
        for y, year in enumerate(YEARS)
    }
    assert_is_the_record(read_book(tmp_path, sheets))


@pytest.mark.parametrize("form", ["grid", "list"])
def test_yearly_forms_of_one_station(tmp_path, form):
    days = pd.date_range("1991-01-01", "1992-12-31")
    rain = pd.Series(np.arange(len(days)) / 2, days)

    def rows(year):
        if form == "list":
            return [["Date", "Rain"], *([f"{day:%d}-{MONTHS[day.month - 1]}", mm] for day, mm in rain[year].items())]
        grid = rain[year].groupby([lambda day: day.day, lambda day: day.month]).first().unstack()
        return [["Day", *MONTHS], *grid.reset_index().to_numpy().tolist()]

    values = read_book(tmp_path, {year: rows(year) for year in ("1991", "1992")}).values
    assert list(values.time.values) == list(days)
    np.testing.assert_array_equal(values, rain.to_frame())


@pytest.mark.parametrize(
    "names",
    [("Tmax", "Tmin"), ("Sheet1", "Sheet2"), ("raw", "filled"), ("Kitwe", "Mean"), ("OND", "MAM"), ("Nino34", "DMI")],
)
def test_variables_and_versions_are_not_taken_for_stations(tmp_path, names):
    with pytest.raises(DataError, match="Set `sheet`"):
        read_book(tmp_path, {name: lone(s) for s, name in enumerate(names)})


def test_a_fault_on_one_of_the_sheets_is_told(tmp_path):
    faulty = lone(1)
    faulty[2][1] = "1O.5"
    with pytest.raises(DataError, match=r"sheet 'Ndola', row 3, column B: '1O.5'"):
        read_book(tmp_path, {"Kitwe": lone(0), "Ndola": faulty})
