"""Months, stations and days are what they seem, however they are labelled."""

import numpy as np
import pandas as pd
import pytest

from seasonal import DataError, formats
from seasonal.formats.tables import month_names
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS
from tests.formats.tables.writing import RAIN, YEARS, as_text, read, series

ONE = RAIN[..., 0]
LABELS = [
    " ".join(f"{month}_Average" for month in MONTHS),
    "I II III IV V VI VII VIII IX X XI XII",
    "Januari Februari Machi Aprili Mei Juni Julai Agosti Septemba Oktoba Novemba Desemba",
    "Ocak ŞUBAT Mart Nisan MAYIS Haziran Temmuz Ağustos Eylül Ekim Kasım Aralık",
    "янв фев мар апр май июн июл авг сен окт ноя дек",
    "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر",
    "ม.ค. ก.พ. มี.ค. เม.ย. พ.ค. มิ.ย. ก.ค. ส.ค. ก.ย. ต.ค. พ.ย. ธ.ค.",
    "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu",
    "siječanj veljača ožujak travanj svibanj lipanj srpanj kolovoz rujan listopad studeni prosinac",
    " ".join(f"{month}月" for month in range(1, 13)),
]
UNKNOWN = [f"{letter}zq" for letter in "qwertyuiopas"]


def wide(labels, order=range(12)):
    rows = [[year, *ONE[y, list(order)]] for y, year in enumerate(YEARS)]
    return as_text([["Year", *(labels[at] for at in order)], *rows])


def long(labels, order=range(12), heading="Statistics"):
    rows = [[ONE[y, at], year, labels[at], "EXA"] for y, year in enumerate(YEARS) for at in order]
    return as_text([["Rain", "Year", heading, "ISO3"], *rows])


def assert_monthly(record):
    np.testing.assert_array_equal(record.values, ONE.reshape(-1, 1))
    assert record.values.time.dt.month.values.tolist() == [*range(1, 13)] * 3


@pytest.mark.parametrize("labels", LABELS, ids=range(len(LABELS)))
@pytest.mark.parametrize("layout", [wide, long])
def test_months_are_known_by_name_and_not_by_place(tmp_path, labels, layout):
    assert_monthly(read(tmp_path, layout(labels.split(), [3, 0, 11, 5, 1, 2, 10, 4, 6, 9, 8, 7])))


def test_months_within_dates_and_beside_years(tmp_path):
    names = LABELS[3].split()
    rows = [[f"{names[at]} {year}", ONE[y, at]] for y, year in enumerate(YEARS) for at in range(12)]
    assert_monthly(read(tmp_path, as_text([["Date", "Rain"], *rows])))
    by_year = read(tmp_path, as_text([["Ay", 2001, 2002, 2003], *([names[at], *ONE[:, at]] for at in range(12))]))
    np.testing.assert_array_equal(by_year.values, ONE.reshape(-1, 1))


def test_one_month_that_is_spelt_otherwise(tmp_path):
    text = long([f"{month} Average" for month in MONTHS])
    assert_monthly(read(tmp_path, text.replace("Jan ", "January\xa0", 1)))
    assert_monthly(read(tmp_path, wide(["Genvier", *LABELS[4].split()[1:]])))
    with pytest.raises(DataError, match="line 7"):
        read(tmp_path, text.replace("Jun ", "Jnu ", 1))


def test_months_under_a_heading_for_stations(tmp_path):
    for labels in (MONTHS, LABELS[0].split()):
        assert_monthly(read(tmp_path, long(labels, heading="Name")))


def test_a_few_months_in_another_language(tmp_path):
    record = read(tmp_path, "Tahun,Okt,Nov,Des\n2001,1.5,2,3\n2002,4,5,6")
    assert record.values.time.dt.month.values.tolist() == [10, 11, 12] * 2


def test_the_usual_names_need_no_locales(tmp_path, monkeypatch):
    monkeypatch.delattr(month_names, "_languages")
    for layout in (wide, long):
        assert_monthly(read(tmp_path, layout(MONTHS)))
    assert read(tmp_path, "Year,Kitwe,Ndola,Mansa\n2001,1.5,2,3\n2002,4,5,6").values.shape == (2, 3)


@pytest.mark.parametrize(
    ("layout", "as_months", "as_stations"),
    [
        (wide, {"layout": "month-columns"}, {"layout": "station-columns"}),
        (long, {"columns": {"month": 3}}, {"columns": {"station": 3}}),
    ],
)
def test_twelve_unknown_labels_are_a_question(tmp_path, layout, as_months, as_stations):
    with pytest.raises(DataError) as caught:
        read(tmp_path, layout(UNKNOWN))
    assert caught.value.key == tuple(as_months)
    assert_monthly(read(tmp_path, layout(UNKNOWN), **as_months))
    assert read(tmp_path, layout(UNKNOWN), **as_stations).values.station.values.tolist() == UNKNOWN


def test_unknown_months_that_were_sorted_are_refused(tmp_path):
    with pytest.raises(DataError) as caught:
        read(tmp_path, long(sorted(UNKNOWN), heading="Month"))
    assert caught.value.code == "unknown_months"


def monthly_files(folder, headings, row):
    for month, towns in ((1, "AB"), (2, "BC")):
        rows = [[*row(number, town), 2002, month, 10.5 * ord(town) + month] for number, town in enumerate(towns, 1)]
        (folder / f"rain_{month}.csv").write_text(as_text([[*headings, "Year", "Month", "Rain"], *rows]))
    return folder / "rain_*.csv"


@pytest.mark.parametrize("counter", ["No.", "S/N", "", "Ordem"])
def test_a_row_counter_is_not_the_station(tmp_path, counter):
    files = monthly_files(tmp_path, [counter, "Gage"], lambda n, town: [n, f"{town}town"])
    values = formats.read(files, Reading(variable="Rain")).values
    assert values.dropna("station").to_pandas().to_dict("list") == {"Btown": [694.0, 695.0]}


@pytest.mark.parametrize(
    ("headings", "row"),
    [(["ID", "Lat", "Lon"], lambda n, town: [n, ord(town) - 60, 30]), (["ID", "Name"], lambda n, town: [n, town * 3])],
)
def test_a_station_that_differs_between_files_is_a_conflict(tmp_path, headings, row):
    with pytest.raises(DataError) as caught:
        formats.read(monthly_files(tmp_path, headings, row))
    assert caught.value.code == "station_differs_between_files"


def test_names_stay_as_typed(tmp_path):
    names = ["ลำปาง", "Estação Nº 2", "Km² ½"]
    assert read(tmp_path, as_text([["Year", *names], [2001, 1.5, 2, 3]])).values.station.values.tolist() == names


@pytest.mark.parametrize("always_366", [True, False])
@pytest.mark.parametrize("last_month", [5, 12])
def test_days_of_the_year(tmp_path, always_366, last_month):
    days = pd.date_range("2002-01-01", "2004-12-31")
    days = days[days.month <= last_month]
    doy = days.day_of_year + (always_366 & ~days.is_leap_year & (days.month > 2))
    table = pd.DataFrame({"year": days.year, "doy": doy, "rain": days.day + 0.5})
    for text in (table.to_csv(index=False), table.pivot(index="doy", columns="year", values="rain").to_csv()):
        values = read(tmp_path, text).values.dropna("time")
        assert list(values.time.values) == list(days)
        np.testing.assert_array_equal(values[:, 0], days.day + 0.5)


SIXTHS = [(month, pentad) for month in range(1, 13) for pentad in range(1, 7)]


@pytest.mark.parametrize(
    "rows",
    [
        [["Year", "Month", "Pentad", "Rain"], *([2004, m, p, m + p / 10] for m, p in SIXTHS)],
        [["Year", "Month", "Day", "Rain"], *([2004, m, p, m + p / 10] for m, p in SIXTHS)],
        [["Year", "Pentad", "Rain"], *([2004, 6 * m + p - 6, m + p / 10] for m, p in SIXTHS)],
        [["Date", "Rain"], *([f"2004{m:02d}{p}", m + p / 10] for m, p in SIXTHS)],
        [["Date", "Rain"], *([f"2004-{m:02d}-{5 * p - 4:02d}", m + p / 10] for m, p in SIXTHS)],
        [
            ["Year", "Month", *(f"P{p}" for p in range(1, 7))],
            *([2004, m, *(m + np.arange(1, 7) / 10)] for m in range(1, 13)),
        ],
        [["Year", *(f"{MONTHS[m - 1]}{p}" for m, p in SIXTHS)], [2004, *(m + p / 10 for m, p in SIXTHS)]],
    ],
)
def test_six_pentads_a_month(tmp_path, rows):
    found = series(read(tmp_path, as_text(rows)))
    assert (len(found), found["2004-02-06/2004-02-11"], found["2004-02-26/2004-03-01"]) == (72, 2.2, 2.6)


def test_pentads_of_the_year(tmp_path):
    found = series(read(tmp_path, as_text([["Year", "Pentad", "Rain"], *([2004, p, p + 0.5] for p in range(1, 74))])))
    assert (found["2004-02-25/2004-03-02"], found["2004-12-27/2005-01-01"]) == (12.5, 73.5)
    middles = [pd.Timestamp(span[:10]) + pd.Timedelta(days=2) for span in found]
    rows = [[f"{day:%Y-%m-%d}", value] for day, value in zip(middles, found.values(), strict=True)]
    assert series(read(tmp_path, as_text([["Date", "Rain"], *rows]))) == found


def test_traces_are_zero(tmp_path):
    (tmp_path / "rain.csv").write_text("Date,Rain\n2001-01-01,-1\n2001-01-02,8888\n2001-01-03,TTU\n2001-01-04,2.5")
    record = formats.read(tmp_path / "rain.csv", Reading(trace=[-1, 8888, "ttu"]))
    assert record.values.values.ravel().tolist() == [0, 0, 0, 2.5]
