"""Made-up tables in the shapes that met services' own programs and registers give them."""

import numpy as np
import pandas as pd
import pytest

from seasonal.errors import DataError
from seasonal.formats.tables.cells import BATCH, TEXT, distinct
from seasonal.seasons import MONTHS
from tests.formats.tables.writing import RAIN, STATIONS, YEARS, as_text, assert_is_the_record, read, station_columns

DAYS = pd.date_range("1991-01-01", "1992-12-31")
DAILY = np.random.default_rng(0).gamma(0.5, 8, len(DAYS)).round(1)


def assert_is_daily(record):
    assert list(record.values.time.values) == list(DAYS)
    np.testing.assert_array_equal(record.values[:, 0], DAILY)


def years_of(station):
    return [[year, *RAIN[y, :, station]] for y, year in enumerate(YEARS)]


def test_coordinates_below_the_data(tmp_path):
    headings, lat, lon, *rows = station_columns(RAIN)
    assert_is_the_record(read(tmp_path, as_text([headings, *rows, [], lon, lat, ["Source: made up"]])))


def test_cdt_labels_a_row_with_the_time_step(tmp_path):
    rows = station_columns(RAIN)
    rows[1][0] = "MONTHLY/LAT"
    assert_is_the_record(read(tmp_path, as_text(rows)))


def test_rclimdex_columns_are_variables_and_not_stations(tmp_path):
    rows = [
        [day.year, day.month, day.day, mm, 30.5, -99.9 if mm else 18.5] for day, mm in zip(DAYS, DAILY, strict=True)
    ]
    with pytest.raises(DataError, match="prcp, tmax, tmin"):
        read(tmp_path, as_text(rows, " "))
    assert_is_daily(read(tmp_path, as_text(rows, " "), variable="prcp"))
    gauges = [[*row[:4], *DAILY[[at - 1, at - 2]]] for at, row in enumerate(rows)]
    assert read(tmp_path, as_text(gauges, " ")).values.sizes["station"] == 3


@pytest.mark.parametrize(
    "headings", ["recordedFrom,describedBy,obsDatetime,obsValue,Units", "Eg gh id,Eg el abbreviation,Date,Value,Unit"]
)
def test_climsoft_and_clidata(tmp_path, headings):
    rows = [["G1", kind, day, mm + kind - 5, "in"] for kind in (2, 5) for day, mm in zip(DAYS, DAILY, strict=True)]
    rows = [[*row[:3], round(row[3], 1), row[4]] for row in rows]
    record = read(tmp_path, f"{headings}\n{as_text(rows)}", variable="5")
    assert_is_daily(record)
    assert record.values.station.item() == "G1" and record.values.units == "in"


def test_days_with_no_year_beside_columns_of_years(tmp_path):
    rain = pd.Series(DAILY, DAYS)
    rows = [
        [f"{day:%d}-{MONTHS[day.month - 1]}", rain.get(f"1991-{day:%m-%d}", ""), mm] for day, mm in rain["1992"].items()
    ]
    assert_is_daily(read(tmp_path, as_text([["Date", 1991, 1992], *rows])))


def test_blocks_under_bare_names_and_positions(tmp_path):
    rows = []
    for s, (name, (lat, lon)) in enumerate(STATIONS.items()):
        rows += [[name], [f"Latitude {lat}  Longitude {lon}"], ["Year", *MONTHS], *years_of(s), []]
    assert_is_the_record(read(tmp_path, as_text(rows)))


def test_stations_over_repeated_headings(tmp_path):
    rows = [[date, one, 30.5, other, 31.5] for date, one, other, _ in station_columns(RAIN)[3:]]
    rows.insert(0, ["Date", "Rain", "Tmax", "Rain", "Tmax"])
    values = read(tmp_path, as_text([["", "Kitwe", "", "Ndola", ""], *rows]), variable="rain").values
    assert list(values.station.values) == ["Kitwe", "Ndola"]
    np.testing.assert_array_equal(values, RAIN.reshape(-1, 3)[:, :2])
    with pytest.raises(DataError, match="columns 2, 4 are all headed 'Rain'"):
        read(tmp_path, as_text(rows), variable="rain")


def test_no_month_is_lost_in_another_language(tmp_path):
    headings = "Tahun,Jan,Feb,Mar,Apr,Mei,Jun,Jul,Ags,Sep,Okt,Nop,Des\n"
    np.testing.assert_array_equal(read(tmp_path, headings + as_text(years_of(0))).values[:, 0], RAIN[..., 0].ravel())


def test_monthly_day_numbers_with_no_heading(tmp_path):
    rows = station_columns(RAIN)
    for row in rows[3:]:
        row[0] = (pd.Timestamp(row[0]) - pd.Timestamp("1899-12-30")).days
    rows[0][0] = ""
    assert_is_the_record(read(tmp_path, as_text(rows)))


@pytest.mark.parametrize(
    ("title", "units"), [("Pluie en 1/10 mm", "0.1 mm"), ("Rain (0.1 mm)", "0.1 mm"), ("Rain, T is under 0.1 mm", "mm")]
)
def test_tenths_of_a_millimetre(tmp_path, title, units):
    assert read(tmp_path, as_text([[title], ["Year", *MONTHS], *years_of(0)])).values.units == units


@pytest.mark.parametrize("arrange", [np.repeat, np.tile])
def test_long_columns_that_nearly_repeat_themselves(arrange):
    numbers = np.delete(arrange(np.arange(701), BATCH // 500), [5, 9000])
    numbers[[3, 30_000, -1]] = 999
    words, codes = distinct(numbers.astype(TEXT))
    expected, order = pd.factorize(numbers)
    assert words == list(map(str, order))
    np.testing.assert_array_equal(codes, expected)
