import numpy as np
import pytest

from seasonal.errors import DataError
from seasonal.formats.tables import parse_number
from tests.formats.tables.writing import read, told


def column(folder, *cells, **settings):
    return read(folder, "Year;A" + "".join(f"\n{2001 + n};{cell}" for n, cell in enumerate(cells)), **settings)


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1,5", "1.234", "1 234,5", "1.234,5"], [1.5, 1234, 1234.5, 1234.5]),
        (["1.5", "1,234", "1,234.5", "1'234.5"], [1.5, 1234, 1234.5, 1234.5]),
        (["1,234", "0,123"], [1.234, 0.123]),
        (["−1.5", "1.5E+02", "+.5", "12 mm", "3-"], [-1.5, 150, 0.5, 12, -3]),
        (["TR", "trace", "T", "<0.1", "2"], [0, 0, 0, 0, 2]),
        (["", "NA", "n/a", "***", "-", "M", "0"], [*[np.nan] * 6, 0]),
    ],
)
def test_spellings_of_numbers(tmp_path, cells, numbers):
    np.testing.assert_array_equal(column(tmp_path, *cells).values[:, 0], numbers)


@pytest.mark.parametrize("text", ["1O.5", "1.2.3", "1_000", "inf", "1e999", "12 13", "1,23,4", "(5)", "nil"])
def test_text_in_a_number_cell_is_refused_with_its_place(tmp_path, text):
    assert parse_number(text) is None
    with pytest.raises(DataError, match=r"rain\.csv, line 3, column 2: .* is not a number"):
        column(tmp_path, "1.5", text, "2.5")


def test_marks_are_told_and_may_be_declared(tmp_path):
    record = column(tmp_path, "1", "TR", "--", "broken", "2", "3", missing=["Broken"])
    assert "Traces are read as zero: 'TR' (1)" in told(record)
    assert "Dashes are read as missing" in told(record, "warning")
    assert np.isnan(record.values[3, 0])
    assert np.isnan(column(tmp_path, "1", "T", missing="T").values[1, 0])


@pytest.mark.parametrize("mark", ".,")
def test_a_thousand_or_a_fraction_is_asked_about(tmp_path, mark):
    with pytest.raises(DataError, match=r"line 3, column 2.*decimal") as refusal:
        column(tmp_path, "850", f"1{mark}234")
    assert refusal.value.key == ("decimal",)
    for decimal in ".,":
        value = column(tmp_path, "850", f"1{mark}234", decimal=decimal).values[1, 0]
        assert value == (1.234 if decimal == mark else 1234)


def test_a_repeated_row_is_a_warning_and_a_conflict_an_error(tmp_path):
    text = "ID,Year,Jan,Feb\nA,2001,1,2\nB,2001,3,4\na ,2001,1,"
    record = read(tmp_path, text + "2")
    assert record.values.values.tolist() == [[1, 3], [2, 4]]
    assert "used once: A (line 4)" in told(record, "warning")
    with pytest.raises(DataError, match=r"lines 2 and 4: A has two different values for 2001-02 \(2 and 5\)"):
        read(tmp_path, text + "5")


def test_a_name_spelt_in_two_ways_is_a_warning(tmp_path):
    record = read(tmp_path, "ID,Year,Jan,Feb\nSao Bras,2001,1,2\nSão-Brás,2002,3,4")
    assert "'Sao Bras' and 'São-Brás'" in told(record, "warning")


def test_a_short_row_is_missing_and_told(tmp_path):
    record = read(tmp_path, "Year,Jan,Feb,Mar\n2001,1,2,3\n2002,4")
    np.testing.assert_array_equal(record.values[:, 0], [1, 2, 3, 4, np.nan, np.nan])
    assert "Too few cells on line 3" in told(record, "warning")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Year,A,A\n2001,1,2", "line 2, columns 2 and 3: A has two different values"),
        ("Year,A,B\n2001,1,2\n2002,3,5,4\n2003,1,2", "line 3: there are 4 cells, but 3 columns"),
        ("Year,Rain\n2001,1,5\n2002,3,5\n2003,1,2", "line 2: there are 3 cells, but 2 columns"),
        ('Year,A,B\n2001,"1,2\n2002,3,4\n', "line 2: a quotation mark is never closed"),
        ("Year,A,B\n2001,1,2\n20O2,3,4\n2003,5,6", "line 3, column 1: '20O2' is not a year"),
        ("Year,A,B\n2001,1,2\n2002,3,4\n20003,5,6", "line 4, column 1: '20003' is not a year"),
        ("Year,Month,A\n2001,12,2\n2001,13,4", "line 3, column 2: '13' is not a month"),
        ("ID,Year,Rain\nA,2001,1\nA,2002,1\n,2003,4\nB,2001,2", "line 4, column 1: the station is empty"),
        ("Year,Jan,Feb,Mar\n2001,1,2,3\nYear,Apr,May,Jun\n2001,4,5,6", "line 3: a second table begins"),
        ("Year,A,B\n2001,1,2\n2002,1,2\nYear,B,A\n2003,4,5", "line 4: a second table begins"),
        ("Year,A,B\n2001,1.5,x1\n2002,2.5,x2\n2003,3,4.5", "line 2, column 3: 'x1' is not a number"),
        ("Year,A,B\n2001,,\n2002,NA,", "has no values"),
        ("Year\t\tA\tB\n2001\t1.5\t2\t4\n2002\t2\t3\t5", "line 1, column 2: a column of numbers has no heading"),
        ("date,hour,rain\n2001-01-01,6,0\n2001-01-01,18,1\n2001-01-02,6,1\n2001-01-02,18,2", "two different values"),
        pytest.param("Year,A\n2001," + "1" * 10**5 + "x\n2002,1", "line 2, column 2", id="a very long cell"),
        ("Year,Jan,Feb\n", "no rows of data"),
        ("modes,goodness\n1,0.1\n2,0.3", "no column or heading gives years or dates"),
        ("date,rain\n1,0.1\n2,0.3", "Each row needs its year"),
    ],
)
def test_faults_are_placed(tmp_path, text, message):
    with pytest.raises(DataError, match=message):
        read(tmp_path, text)
