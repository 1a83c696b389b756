import numpy as np
import pytest

from seasonal.errors import DataError
from seasonal.formats.tables.coordinates import parse_angle
from tests.formats.tables.writing import read, told, write_xlsx

DATA = "Year,São Brás,007,Lost\n2001,1,2,3\n2002,4,5,6"


@pytest.mark.parametrize(
    "text", ["-12.5", "12,5 S", "S12.5", "12°30'S", "12º 30' 00\" Sul", "-12 30", "12:30s", "1230S", "123000S", "12.5-"]
)
def test_spellings_of_a_latitude(text):
    assert parse_angle(text, "lat") == -12.5


def test_sides_and_seconds():
    assert parse_angle("0°30'36\"W", "lon") == parse_angle("-0 30 36", "lon") == pytest.approx(-0.51)
    assert (parse_angle("5 O", "lon"), parse_angle("5 L", "lon")) == (-5, 5)
    assert [parse_angle(text, "lat") for text in ("12 E", "12°75'", "-12N", "north")] == [None] * 4


def test_a_heading_may_give_the_side(tmp_path):
    values = read(tmp_path, "ID,Lat (°S),Lon W,Year,Rain\nA,12.5,40,2001,1").values
    assert (values.lat.item(), values.lon.item()) == (-12.5, -40)


@pytest.mark.parametrize(("place", "message"), [("95,30", "column 2: '95'"), ("5,400", "column 3: '400'")])
def test_impossible_coordinates(tmp_path, place, message):
    with pytest.raises(DataError, match=f"line 3, {message} is an impossible"):
        read(tmp_path, f"ID,Lat,Lon,Year,Rain\nA,1,2,2001,1\nB,{place},2001,2")


def test_unknown_and_changing_positions(tmp_path):
    rows = ["A,19,-99,2001,1", "A,20,-99,2002,1", "B,-999,-999,2001,2", "C,,,2001,3", "D,0,0,2001,4"]
    record = read(tmp_path, "\n".join(["ID,Lat,Lon,Year,Rain", *rows]))
    np.testing.assert_array_equal(record.values.lon, [-99, np.nan, np.nan, np.nan])
    assert "No position is known for B, C, D" in told(record, "warning")
    assert "More than one position is given for A" in told(record, "warning")


@pytest.mark.parametrize(
    "listed",
    [
        "Stations of the north\nNo;Nom;Longitude;Latitude\n1;7;31;-6\n2;SAO_BRAS;30,5;5°30'S\n3;Other;1;99",
        "STN,sao bras,7\nLAT,-5.5,-6\nLON,30.5,31",
        [["id", "x", "y"], [7, 31, -6], ["São Brás", 30.5, -5.5]],
    ],
)
def test_coordinates_from_a_second_file(tmp_path, listed):
    path = tmp_path / "stations"
    path.write_text(listed, encoding="utf-8") if isinstance(listed, str) else write_xlsx(path, {"List": listed})
    record = read(tmp_path, DATA, coordinates=str(path))
    np.testing.assert_array_equal([record.values.lat, record.values.lon], [[-5.5, -6, np.nan], [30.5, 31, np.nan]])
    assert record.files[1] == path
    assert "Lost" in told(record, "warning")


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ("id,lat,lon\nX,1,2", "lists none of the stations"),
        ("id,a,b\nLost,1,2", "no columns headed Lat and Lon"),
        ("id,lat,lon\nLost,1,2\nLost,3,2", "Lost is listed twice"),
    ],
)
def test_faults_in_the_second_file(tmp_path, listed, message):
    (tmp_path / "list.csv").write_text(listed, encoding="utf-8")
    with pytest.raises(DataError, match=f"list.csv.*{message}"):
        read(tmp_path, DATA, coordinates=str(tmp_path / "list.csv"))


def test_minutes_and_sides_in_columns_of_their_own(tmp_path):
    values = read(tmp_path, "ID,Lat deg,Lat min,NS,Lon,EW,Year,Jan,Feb\nA,12,30,S,40.25,W,2001,1,2").values
    assert (values.lat.item(), values.lon.item()) == (-12.5, -40.25)
