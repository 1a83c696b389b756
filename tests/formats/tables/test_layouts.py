import numpy as np
import pandas as pd
import pytest

from seasonal.errors import DataError
from tests.formats.tables.writing import LAYOUTS, RAIN, as_text, assert_is_the_record, read, series, told

TWELVE = ",".join(f"{n}.5" for n in range(1, 13))
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_record_without_a_warning(tmp_path, layout):
    record = read(tmp_path, as_text(layout(RAIN)))
    assert_is_the_record(record)
    assert not told(record, "warning")


@pytest.mark.parametrize(
    "headings",
    [
        "STATION,YEAR,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC",
        "Nom de la station,Année,janv.,févr.,mars,avr.,mai,juin,juil.,août,sept.,oct.,nov.,déc.",
        "Poste,An,Jan,Fév,Mar,Avr,Mai,Jui,Jui,Aoû,Sep,Oct,Nov,Déc",
        "Estación,Año,Enero,Febrero,Marzo,Abril,Mayo,Junio,Julio,Agosto,Setiembre,Octubre,Noviembre,Diciembre",
        "Estação,Ano,Jan,Fev,Março,Abr,Mai,Jun,Jul,Ago,Set,Out,Nov,Dez",
        "Kituo,Mwaka," + MONTHS,
        "station_id,yr,J,F,M,A,M,J,J,A,S,O,N,D",
        "Site,Year,1,2,3,4,5,6,7,8,9,10,11,12",
        "Site,Year," + ",".join(f"M{n:02d}" for n in range(1, 13)),
        "Site,Year," + ",".join(f"rain_{month} (mm)" for month in MONTHS.split(",")),
    ],
)
def test_headings_of_month_columns(tmp_path, headings):
    record = read(tmp_path, headings + "".join(f"\n{name},{year},{TWELVE}" for name in "AB" for year in (2000, 2001)))
    assert list(record.values.station.values) == ["A", "B"]
    np.testing.assert_array_equal(record.values[:, 1], np.tile(np.arange(1.5, 13), 2))
    assert str(record.values.time.values[-1]).startswith("2001-12-01")


def test_months_in_any_order_beside_totals(tmp_path):
    record = read(
        tmp_path, "Annual,APR,AUG,FEB,Jan-Feb,JAN,Region,Year\n99,4,8,2,3,1,North,2000\n98,5,9,3,5,2,North,2001"
    )
    assert list(series(record).values()) == [1, 2, 4, 8, 2, 3, 5, 9]
    assert "Annual, Jan-Feb" in told(record)


def test_day_columns_drop_the_days_that_do_not_exist(tmp_path):
    days = list(range(1, 32))
    rows = [["Posto", "Ano", "Mês", "Total", *(f"Dia{d}" for d in days)], ["A", 2001, 2, 406, *days[:28], 888, 888, 0]]
    record = read(tmp_path, as_text([*rows, ["A", 2001, 4, 465, *days]], ";"))
    assert record.values.size == 58
    assert series(record)["2001-02-28/2001-03-01"] == 28
    assert "do not exist, such as 30 February, are left out: line 3." in told(record, "warning")


def test_a_damaged_day_heading_is_named(tmp_path):
    rows = [["Station", "Year", "Month", *range(1, 10), "1O", *range(11, 32)], ["A", 2001, 1, *range(31)]]
    with pytest.raises(DataError, match="none is headed 10"):
        read(tmp_path, as_text(rows))


def test_a_row_per_day_with_month_columns(tmp_path):
    rows = [[2001, day, *(100 * m + day if day <= 28 else "" for m in range(1, 13))] for day in range(1, 32)]
    record = read(tmp_path, f"Year,Day,{MONTHS}\n" + as_text(rows))
    assert record.values.size == 365
    assert series(record)["2001-03-05/2001-03-06"] == 305


@pytest.mark.parametrize(
    "text",
    [
        "year,month,dekad,rain\n2001,2,1,1\n2001,2,2,2\n2001,2,3,3",
        "year,dekad,rain\n2001,4,1\n2001,5,2\n2001,6,3",
        "ID,A\nLON,30\nLAT,5\nDEKADAL/ELEV,900\n2001021,1\n2001022,2\n2001023,3",
        "date,A\n2001-02-01,1\n2001-02-11,2\n2001-02-21,3",
        "date,A\n2001-02-10,1\n2001-02-20,2\n2001-02-28,3",
        "Year,Month,D1,D2,D3\n2001,Feb,1,2,3",
        "Year,Jan1,Jan2,Jan3,Feb1,Feb2,Feb3\n2001,,,,1,2,3",
        "Station,Year," + ",".join(map(str, range(1, 37))) + "\nA,2001,,,,1,2,3" + "," * 30,
    ],
)
def test_dekads(tmp_path, text):
    expected = {"2001-02-01/2001-02-11": 1, "2001-02-11/2001-02-21": 2, "2001-02-21/2001-03-01": 3}
    assert series(read(tmp_path, text)) == expected


def test_cdt_keeps_ids_and_the_order_of_its_coordinate_rows(tmp_path):
    text = "Stations,007,67475\nLON,30.5,31\nLAT,-5,-6\nDAILY/ELEV,900,-99\n19810101,1,2\n19810102,3,4\n"
    values = read(tmp_path, text).values
    assert values.station.values.tolist() == ["007", "67475"]
    assert (values.lat.values.tolist(), values.lon.values.tolist()) == ([-5, -6], [30.5, 31])
    assert values.values.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("words", [("STN", "LAT", "LON"), ("station", "latitude", "long")])
def test_cpt_v9_stations(tmp_path, words):
    text = "{}  Hilltop\tLakeside\n{}  -1.3 -0.1\n{}  36.8 34.7\n2001 412.0 530.5\n2002 1 2\n".format(*words)
    record = read(tmp_path, text)
    assert record.values.attrs["undated"] == 1
    assert record.values.lat.values.tolist() == [-1.3, -0.1]
    assert series(record, 1) == {"2001-01-01/2002-01-01": 530.5, "2002-01-01/2003-01-01": 2}


@pytest.mark.parametrize("corner", ["NAME", "YEAR", "YEARS"])
def test_cpt_v9_indices(tmp_path, corner):
    values = read(tmp_path, f"{corner} Nino3.4 DMI\n2001 -0.5 0.25\n2002 1.5 -1\n").values
    assert values["index"].values.tolist() == ["Nino3.4", "DMI"]
    assert values.values.tolist() == [[-0.5, 0.25], [1.5, -1]]


def test_rows_of_ids_names_and_units(tmp_path):
    text = "ID,,11,12\nName,,Hill,Lake\nLat,,1,2\nLon,,3,4\nYear,Month,mm,mm\n2001,1,5.5,6\n2001,2,7,8"
    values = read(tmp_path, text).values
    assert (values.station.values.tolist(), values.station_name.values.tolist()) == (["11", "12"], ["Hill", "Lake"])
    assert (values.values.tolist(), values.units) == ([[5.5, 6], [7, 8]], "mm")


@pytest.mark.parametrize("names", ["Maio,Sal,Praia", "Dia,Mon,N", "W,X,Y", "1,2,3", "Rain Forest,B,C,D,E,F"])
def test_stations_whose_names_look_like_other_things(tmp_path, names):
    count = len(names.split(","))
    text = f"Year,{names}" + "".join(f"\n{year}" + f",{year % 7}.5" * count for year in range(2001, 2006))
    assert read(tmp_path, text).values.station.values.tolist() == names.split(",")


def test_several_variables_need_a_choice(tmp_path):
    text = "day,month,year,t_max,prec (mm)\n1,1,2001,30.5,0\n2,1,2001,31,4.5"
    with pytest.raises(DataError, match="several variables: t_max, prec") as refusal:
        read(tmp_path, text)
    assert refusal.value.key == ("variable",)
    with pytest.raises(DataError, match="Did you mean 'prec'"):
        read(tmp_path, text, variable="precc")
    record = read(tmp_path, text, variable="PREC")
    assert (record.values.name, record.values.units, record.variables) == ("prec", "mm", ("t_max", "prec"))
    assert series(record) == {"2001-01-01/2001-01-02": 0, "2001-01-02/2001-01-03": 4.5}


def test_a_column_that_names_the_variable(tmp_path):
    text = (
        "-BEGIN HEADER-\nMade up\n-END HEADER-\nPARAMETER,YEAR,JAN,FEB,MAR,ANN\nT2M,2001,20,21,22,21\nPR,2001,1,2,3,6"
    )
    record = read(tmp_path, text, variable="pr")
    assert (list(series(record).values()), record.variables) == ([1, 2, 3], ("T2M", "PR"))


def test_select_keeps_one_kind_of_row(tmp_path):
    text = "station,year,model,value\nA,2001,cca,1\nA,2001,pcr,2\nA,2002,cca,3\nA,2002,pcr,4"
    with pytest.raises(DataError, match="`select`"):
        read(tmp_path, text)
    assert list(series(read(tmp_path, text, select={"model": "pcr"})).values()) == [2, 4]


def test_a_long_grid_with_gaps(tmp_path):
    points = [(lat, lon) for lat in (1.5, 1, 0.5) for lon in (359.5, 0, 0.5)][1:]
    rows = [[year, lat, lon, year + lat, -lon] for year in (2001, 2002) for lat, lon in points]
    values = read(
        tmp_path, as_text([["year", "lat", "lon", "observed", "predicted"], *rows]), variable="observed"
    ).values
    assert (values.lat.values.tolist(), values.lon.values.tolist()) == ([0.5, 1, 1.5], [-0.5, 0, 0.5])
    np.testing.assert_array_equal(values[1], [[2002.5] * 3, [2003] * 3, [np.nan, 2003.5, 2003.5]])


def test_scattered_points_are_no_grid(tmp_path):
    rows = [[2001, 1.1 * n**2, 30 + n**1.5, n] for n in range(6)]
    assert read(tmp_path, as_text([["year", "lat", "lon", "rain"], *rows])).values.sizes == {"time": 1, "station": 6}


def test_row_numbers_and_remarks_are_not_stations(tmp_path):
    days = pd.date_range("2001-01-01", periods=8)
    rows = [[n + 1, day.date(), n + 0.5, "AB"[n % 2]] for n, day in enumerate(days)]
    assert read(tmp_path, as_text([["id", "date", "rain", "observer"], *rows])).values.shape == (8, 1)
    assert read(tmp_path, as_text([["date", "rain", "observer"], *rows])).values.shape == (8, 1)


def test_blocks_of_one_station_each(tmp_path):
    block = "Station: {}, Lat: {}, Lon: 30.5\nYear," + MONTHS + f"\n2001,{TWELVE}\n2002,{TWELVE}\nMean,{TWELVE}\n\n"
    values = read(tmp_path, block.format("Good Hope", -12.5) + block.format("Kitwe", "13°30'S")).values
    assert (values.station.values.tolist(), values.lat.values.tolist()) == (["Good Hope", "Kitwe"], [-12.5, -13.5])
    assert values.shape == (24, 2)


def test_a_station_and_year_that_are_written_once(tmp_path):
    text = "Station,Year,Month,Rain\nA,2001,1,1\n,,2,2\n,2002,1,3\n,,2,4\nB,2001,1,5\n,,2,6"
    np.testing.assert_array_equal(read(tmp_path, text).values.T, [[1, 2, 3, 4], [5, 6, np.nan, np.nan]])


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (f"2001,{TWELVE}\n2002,{TWELVE}", "2001-01-01/2001-02-01"),
        (f"A,2001,{TWELVE}\nA,2002,{TWELVE}\nB,2001,{TWELVE}\nB,2002,{TWELVE}", "2001-01-01/2001-02-01"),
        ("2001 11 1.5\n2001 12 2\n2002 1 3", "2001-11-01/2001-12-01"),
        ("2001 12 30 1.5\n2001 12 31 2\n2002 1 1 2\n2002 1 2 2\n2002 2 1 3", "2001-12-30/2001-12-31"),
        ("2001-01-30,1.5\n2001-01-31,2", "2001-01-30/2001-01-31"),
        ("2001\t1.5\n2002\t2", "2001-01-01/2002-01-01"),
    ],
)
def test_tables_without_headings(tmp_path, text, first):
    assert next(iter(series(read(tmp_path, text)).items())) == (first, 1.5)


def test_settings_settle_what_cannot_be_guessed(tmp_path):
    text = "a,b,c,d,e\n7,-5,30,2001,1.5\n7,-5,30,2002,2\n8,-6,31,2001,3"
    values = read(tmp_path, text, header_row=1, columns={"station": 1, "lat": "b", "lon": "C", "year": "d"}).values
    assert (values.station.values.tolist(), values.lat.values.tolist(), values[0, 1]) == (["7", "8"], [-5, -6], 3)
    numbered = "Year," + ",".join(map(str, range(1, 13))) + f"\n2001,{TWELVE}"
    assert "set `layout`" in told(read(tmp_path, numbered), "warning")
    assert read(tmp_path, numbered, layout="station-columns").values.shape == (1, 12)


def test_a_form_for_each_year(tmp_path):
    days = "".join(f"{day},{TWELVE}\n" for day in range(1, 29))
    record = read(tmp_path, f"Year: 2001\nDay,{MONTHS}\n{days}\nAño,2003\nDay,{MONTHS}\n{days}Total,{TWELVE}")
    assert record.values.size == 2 * 12 * 28
    assert series(record)["2003-02-28/2003-03-01"] == 2.5


def test_the_finer_of_two_places_is_the_station(tmp_path):
    record = read(tmp_path, "Province,District,Year,Total\nP,D,2001,1\nP,E,2001,2\nP,D,2002,3\nP,E,2002,4")
    assert record.values.station.values.tolist() == ["D", "E"]
    assert record.values.values.tolist() == [[1, 2], [3, 4]]


def test_a_column_called_value_needs_no_choice(tmp_path):
    record = read(tmp_path, "Estación,Fecha,Valor,Grado\nA,2001-01,1.5,50\nA,2001-02,2,50")
    assert (list(series(record).values()), record.variables) == ([1.5, 2], ("Valor", "Grado"))
