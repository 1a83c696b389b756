import numpy as np
import pytest

from seasonal.errors import DataError
from seasonal.formats.indices import is_index_file, read_index
from seasonal.project.reading import Reading
from tests.formats.tables.writing import series, told

MONTHS = "   JAN   FEB   MAR   APR   MAY   JUN   JUL   AUG   SEP   OCT   NOV   DEC\n"
VALUES = np.arange(-6, 6) / 4
YEAR = "".join(f"{value:6.2f}" for value in VALUES) + "\n"
PSL = f" 2001 2002\n 2001{YEAR} 2002  1.00{' -9.00' * 11}\n -9\n Made-up index\n 1991 2020 base period\n"


def read(folder, text, **settings):
    assert is_index_file(text)
    (folder / "made.data").write_text(text, encoding="utf-8")
    return read_index(folder / "made.data", Reading(**settings))


@pytest.mark.parametrize(
    ("text", "publisher"),
    [
        (PSL, "PSL"),
        (f"    {MONTHS}2001{YEAR}2002  1.00{' 99.90' * 11}\n", "JMA"),
        (f"ANOMALY\n\nYEAR{MONTHS}2001{YEAR}2002   1.0{'-999.9' * 11}\n2003{'-999.9' * 12}", "CPC"),
    ],
)
def test_tables_of_years_and_months(tmp_path, text, publisher):
    record = read(tmp_path, text)
    assert publisher in record.format
    assert record.values.dims == ("time", "index")
    assert list(series(record).values()) == [*VALUES, 1]
    assert list(series(record))[-1] == "2002-01-01/2002-02-01"


def test_two_tables_in_a_file(tmp_path):
    text = f"SOI\n ANOMALY\nYEAR{MONTHS}2001{YEAR}SOI\n STANDARDIZED  DATA\nYEAR{MONTHS}2001{'   0.5' * 12}\n"
    with pytest.raises(DataError, match="anomaly, standardized data"):
        read(tmp_path, text)
    assert set(series(read(tmp_path, text, variable="standardised")).values()) == {0.5}


def test_each_anom_is_named_after_the_column_before_it(tmp_path):
    text = "YR MON NINO3 ANOM NINO3.4 ANOM\n2001 1 25.0 -0.5 26.0 0.25\n2001 2 25.5 -0.1 27.0 0.75\n"
    assert list(series(read(tmp_path, text, variable="nino3.4 anom")).values()) == [0.25, 0.75]
    assert list(series(read(tmp_path, text, variable="NINO3")).values()) == [25, 25.5]


@pytest.mark.parametrize("start", [0, 6])
def test_running_seasons_are_dated_by_their_middle_month(tmp_path, start):
    rows = [f"{('DJFMAMJJASONDJ')[n % 12 : n % 12 + 3]} {2001 + n // 12} 26.5 {n / 10}" for n in range(start, 14)]
    values = series(read(tmp_path, "\n".join(["SEAS YR TOTAL ANOM", *rows]), variable="ANOM"))
    assert (values["2001-11-01/2002-02-01"], values["2001-12-01/2002-03-01"]) == (1.1, 1.2)


def test_a_station_is_no_index():
    assert not is_index_file(f"Rainfall\nYear{MONTHS}2001{' 120.5' * 12}\n")
    assert not is_index_file(f"Minimum temperature\nYear{MONTHS}2001{YEAR}")


def test_a_damaged_psl_file(tmp_path):
    assert "promises years up to 2003" in told(read(tmp_path, PSL.replace("2001 2002", "2001 2003")), "warning")
    with pytest.raises(DataError, match=r"line 3.*'1\.O0' is not a number"):
        read(tmp_path, PSL.replace("2002  1.00", "2002  1.O0"))
