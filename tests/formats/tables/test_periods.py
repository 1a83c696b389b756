import pandas as pd
import pytest

from seasonal.errors import DataError
from tests.formats.tables.writing import as_text, read, series, told

DAYS = pd.date_range("1999-12-25", periods=25)
MONTHS = pd.date_range("1999-01-01", periods=15, freq="MS")


def dated(folder, dates, **settings):
    return read(folder, as_text([["Date", "A"], *([date, n + 0.5] for n, date in enumerate(dates))]), **settings)


def assert_steps(record, starts):
    assert list(record.values.time.values) == list(starts)
    assert list(record.values.end.values) == list(starts.shift(1))


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d%m%Y",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%Y",
        "%d-%b-%Y",
        "%d %B %Y",
        "%b %d, %Y",
        "%A, %B %d, %Y",
        "%d%b%Y",
        "%Y-%m-%dT06:00:00Z",
        "%d/%m/%Y 00:00",
        "%m/%d/%Y 12:00:00 AM",
        "%d/%m/%y",
        "%d-%b-%y",
    ],
)
def test_spellings_of_days(tmp_path, form):
    assert_steps(dated(tmp_path, DAYS.strftime(form)), DAYS)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m",
        "%Y%m",
        "%m/%Y",
        "%Y.%m",
        "%b %Y",
        "%b-%y",
        "%Y-%b",
        "%YM%m",
        "%Y-%m-15",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d/%m/%y",
        "%m/%d/%y",
    ],
)
def test_spellings_of_months(tmp_path, form):
    assert_steps(dated(tmp_path, MONTHS.strftime(form)), MONTHS)


@pytest.mark.parametrize(
    "dates", [("1er août 2001", "2 août 2001"), ("1 de agosto de 2001", "2 de agosto de 2001"), ("37104", "37105")]
)
def test_other_languages_and_spreadsheet_day_numbers(tmp_path, dates):
    assert list(series(dated(tmp_path, dates))) == ["2001-08-01/2001-08-02", "2001-08-02/2001-08-03"]


def test_days_of_the_year(tmp_path):
    record = read(tmp_path, "YEAR,DOY,rain\n2000,60,1\n2000,61,2\n2001,60,3")
    assert [days[:10] for days in series(record)] == ["2000-02-29", "2000-03-01", "2001-03-01"]


def test_an_order_that_nothing_settles_is_asked_for(tmp_path):
    dates = ["01/02/2001", "02/02/2001", "03/02/2001"]
    with pytest.raises(DataError, match=r"line 2.*2001-02-01 or 2001-01-02.*date_order") as refusal:
        dated(tmp_path, dates)
    assert refusal.value.key == ("date_order",)
    assert list(series(dated(tmp_path, dates, date_order="mdy")))[-1] == "2001-03-01/2001-04-01"
    assert list(series(dated(tmp_path, dates, date_order="dmy")))[-1] == "2001-02-03/2001-02-04"


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["13/01/2001", "14/01/2001", "01/15/2001"], "line 4, column 1: '01/15/2001' is not a date"),
        (["2001-02-27", "2001-02-28", "2001-02-30"], "line 4: there is no such day"),
        (["2OO1-02-26", "2001-02-27", "2001-02-28"], "line 2, column 1: '2OO1-02-26'"),
        (["2001-02-26", "", "2001-02-28"], "line 3, column 1: the date is empty"),
        (["2001-02-26", "2001-02-27", "2001-03"], "line 4, column 1: '2001-03' is not the same kind"),
        (["2001-01-01", "2001-01-08", "2001-01-15"], "about every 7 days"),
    ],
)
def test_faulty_dates(tmp_path, dates, message):
    with pytest.raises(DataError, match=message):
        dated(tmp_path, dates)


def test_step_says_what_a_date_stands_for(tmp_path):
    dates = ["2001-01-01", "2002-01-01"]
    assert dated(tmp_path, dates).values.attrs["undated"] == 1
    assert next(iter(series(dated(tmp_path, dates, step="month")))) == "2001-01-01/2001-02-01"


def test_two_digit_years_are_told(tmp_path):
    record = read(tmp_path, "Year,A\n99,1.5\n00,2\n01,3")
    assert [days[:4] for days in series(record)] == ["1999", "2000", "2001"]
    assert "two digits" in told(record, "warning")


@pytest.mark.parametrize(
    ("year", "year_of", "years"),
    [("2001/02", None, "1122"), ("2001-2002", None, "1122"), ("2001", "first", "1122"), ("2002", "last", "1122")],
)
def test_a_row_across_new_year(tmp_path, year, year_of, years):
    record = read(tmp_path, f"Season,Nov,Dec,Jan,Feb\n{year},1,2,3,4", year_of=year_of)
    assert "".join(days[3] for days in series(record)) == years
    assert list(series(record).values()) == [1, 2, 3, 4]


def test_a_row_across_new_year_with_a_plain_year_is_asked_about(tmp_path):
    text = "Year,Nov,Dec,Jan,Feb\n2001,1,2,3,4"
    with pytest.raises(DataError, match=r"from Nov to Feb.*year_of"):
        read(tmp_path, text)
    assert list(series(read(tmp_path, text, year_of="each")).values()) == [3, 4, 1, 2]


def test_long_rows_that_begin_late_in_a_split_year(tmp_path):
    rows = ["2000/01,Jan,1", "2000/01,Feb,2", "2001/02,Nov,3", "2001/02,Dec,4", "2001/02,Jan,5", "2001/02,Feb,6"]
    record = read(tmp_path, "\n".join(["season,month,rain", *rows]))
    assert [days[:7] for days in series(record)] == ["2001-01", "2001-02", "2001-11", "2001-12", "2002-01", "2002-02"]


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("Year,DJF,MAM,JJA,SON\n2002,1,,,", {}),
        ("Year,MAM,JJA,SON,DJF\n2001,,,,1", {}),
        ("Year,DJF,JFM,OND,NDJ\n2002,1,,,", {"year_of": "last"}),
        ("year,season,rain\n2001,DJF,1", {}),
        ("year,season,rain\n2002,Dec-Feb,1", {"year_of": "last"}),
        ("Season,A\nDJF 2001/02,1", {}),
        ("Date,A\n2001-12/2002-02,1", {}),
    ],
)
def test_seasons(tmp_path, text, settings):
    assert series(read(tmp_path, text, **settings)) == {"2001-12-01/2002-03-01": 1}
