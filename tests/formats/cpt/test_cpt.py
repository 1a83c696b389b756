import gzip

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from seasonal.errors import DataError
from seasonal.formats import read
from seasonal.formats.cpt.dates import parse_period
from seasonal.formats.cpt.write import write_cpt
from seasonal.formats.periods import MONTH
from seasonal.formats.record import WantedPart
from seasonal.project.domain import Domain
from seasonal.project.reading import Reading
from tests.formats.samples import damaged, days, told

HEAD = "xmlns:cpt=http://iri.columbia.edu/CPT/v10/\n"
SIZE = "cpt:nrow=2, cpt:ncol=2, cpt:row=Y, cpt:col=X"
STATIONS = f"""{HEAD}cpt:field=prcp, cpt:nrow=2, cpt:ncol=2, cpt:row=T, cpt:col=station, cpt:units=mm, cpt:missing=-99
\tHill top\tLakeside
cpt:Name\tHILL, KE\tLAKE, KE
cpt:X\t36.8\t-99
cpt:Y\t-1.3\t-0.1
cpt:elev\t\t
2001-03/05\t412.5\t5.305E+002
2003-03/05\t-99.0\t488.1
"""
V9 = "01 Jan 2001  150 155\n5  1 -999\n0  3 4\n01 Jan 2002  150 155\n5  5 6\n0  7 8\n"


def block(tags, base=0, lon="150\t155"):
    return f"{tags}\n\t{lon}\n5\t{base + 1}\t{base + 2}\n0\t{base + 3}\t{base + 4}\n"


GRID = HEAD + block(f"cpt:field=sst, cpt:T=2001-05, {SIZE}, cpt:units=C") + block("cpt:T=2002-05", 10)


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    path = tmp_path_factory.mktemp("cpt") / "x.tsv"

    def open_text(text, selection=None, **settings):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read(path, Reading(**settings), selection or WantedPart())

    return open_text


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("1998", "1998-01-01", "1999-01-01"),
        ("1998-06", "1998-06-01", "1998-07-01"),
        ("1998-05-01T00:00", "1998-05-01", "1998-05-02"),
        ("1998-06/09", "1998-06-01", "1998-10-01"),
        ("1998-11/1999-03", "1998-11-01", "1999-04-01"),
        ("1998-11/03", "1998-11-01", "1999-04-01"),
        ("1998-6-1/1998-9-30", "1998-06-01", "1998-10-01"),
        ("1998-06-01/09-30", "1998-06-01", "1998-10-01"),
        ("1998-06-11/20", "1998-06-11", "1998-06-21"),
        ("1999-12-01/2000-02-28", "1999-12-01", "2000-03-01"),
    ],
)
def test_dates(text, start, end):
    assert [str(day) for day in parse_period(text, "", 1)] == [start, end]


def test_a_grid_with_tags_that_carry_over(opened):
    record = opened(gzip.compress(GRID.encode()))
    assert record.values.values.tolist() == [[[3, 4], [1, 2]], [[13, 14], [11, 12]]]
    assert (days(record), record.values.attrs["units"]) == (["2001-05-01", "2002-05-01"], "C")
    assert opened(GRID, WantedPart(Domain(south=5, west=155))).values.values.ravel().tolist() == [2, 12]


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text,
        lambda text: text.replace("\n", "\t\t\r\n\r\n"),
        lambda text: text.replace(".", ","),
        lambda text: text.replace("\t", ";"),
        lambda text: text.replace("HILL, KE\tLAKE, KE", '"HILL, KE"\t"LAKE, KE"').replace("\t", ","),
        lambda text: text.replace("cpt:field", '"cpt:field').replace("=-99", '=-99"'),
        lambda text: text.replace("\t-99.0", "\t"),
        lambda text: text.encode("utf-16"),
    ],
)
def test_stations_however_they_were_saved(opened, resave):
    record = opened(resave(STATIONS))
    np.testing.assert_array_equal(record.values, [[412.5, 530.5], [np.nan, 488.1]])
    assert record.values.station.values.tolist() == ["Hill top", "Lakeside"]
    assert record.values.station_name.values.tolist() == ["HILL, KE", "LAKE, KE"]
    assert record.values.lon.values.tolist() == [36.8, -99]
    assert days(record, "end") == ["2001-06-01", "2003-06-01"]


def test_an_index_is_chosen_by_name(opened):
    text = f"{HEAD}cpt:nrow=2, cpt:ncol=2, cpt:row=T, cpt:col=index\n NINO DMI\n2001 1 2\n2002 -999 4\n"
    record = opened(text, variable="dmi")
    assert record.values.values.tolist() == [[2], [4]]
    assert record.values.attrs["undated"] == 1
    assert "-999" in told(record)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 2, 1, 3)])
@pytest.mark.parametrize(("second", "chosen"), [("slp", "slp"), ("sst", "sst_2")])
def test_stacked_and_interleaved_fields(opened, order, second, chosen):
    blocks = [block(f"cpt:field=sst, cpt:T={year}-05, {SIZE}") for year in (2001, 2002)]
    blocks += [block(f"cpt:field={second}, cpt:T={year}-04", year, "10 20") for year in (2001, 2002)]
    text = f"{HEAD}cpt:nfields=2\n" + "".join(blocks[at] for at in order)
    assert opened(text, variable=chosen).values.sel(lat=5, lon=10).values.tolist() == [2002, 2003]
    with pytest.raises(DataError, match=f"several fields: sst, {chosen}"):
        opened(text)


def test_lags_are_steps_and_one_start_moves_on_with_the_years(opened):
    text = HEAD + block(f"cpt:S=2001-04-01T00:00, cpt:T=2001-05, {SIZE}")
    text += "".join(block(f"cpt:T={date}") for date in ("2001-06", "2002-05", "2002-06"))
    assert days(opened(text), "issued") == ["2001-04-01", "2001-04-01", "2002-04-01", "2002-04-01"]
    assert days(opened(text, WantedPart(months=frozenset({6})))) == ["2001-06-01", "2002-06-01"]


def test_members_are_averaged_and_a_level_is_chosen(opened):
    text = HEAD + block(f"cpt:T=2001-05, cpt:Z=850 mb, cpt:M=1, {SIZE}") + block("cpt:M=2", 10)
    assert opened(text).values.values.ravel().tolist() == [8, 9, 6, 7]
    text += block("cpt:Z=200 mb", 20)
    assert opened(text, select={"Z": 200}).values.values.ravel().tolist() == [23, 24, 21, 22]
    with pytest.raises(DataError, match="850 mb, 200 mb"):
        opened(text)


def test_probabilities(opened):
    text = f"{HEAD}cpt:ncats=3\ncpt:nrow=1, cpt:ncol=2, cpt:row=T, cpt:col=index, cpt:missing=-1, "
    text += "".join(f"cpt:C={number}\n A B\n2001-05 {share} -1\n" for number, share in ((1, 20), (2, 30), (3, 50)))
    np.testing.assert_allclose(opened(text).values[0].T, [[0.2, 0.3, 0.5], [np.nan] * 3])
    with pytest.raises(DataError, match="has categories 1, 2"):
        opened(text[: text.index("cpt:C=3")])


def test_a_version_9_grid(opened):
    record = opened(V9)
    np.testing.assert_array_equal(record.values, [[[3, 4], [1, np.nan]], [[7, 8], [5, 6]]])
    assert (record.format, days(record, "end")) == ("CPT v9", ["2001-02-01", "2002-02-01"])


def test_dates_that_the_head_promises_are_missed(opened):
    assert "2003-05" in told(opened(GRID.replace(HEAD, f"{HEAD}cpt:T\t2001-05\t2002-05\t2003-05\n")))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GRID.replace("\t12", "\t1O.5"), "line 8: '1O.5' is not a number"),
        (GRID.replace("11\t12", "1,100\t1.5"), "line 8: '1,100' is not a number"),
        (GRID.replace("\t12", ""), "line 8: there are 1 values where there should be 2"),
        (GRID[: GRID.rindex("0\t13")], "line 6: cpt:nrow is 2, but 1 rows follow"),
        (GRID.replace("2002-05", "May-02"), "line 6: 'May-02' is not a CPT date"),
        (GRID.replace("2002-05", "2001-05"), "2001-05 is given twice"),
        (GRID.replace("cpt:nrow=2, ", ""), "cpt:nrow is not given"),
        (GRID + block("cpt:T=2003-05", lon="150 160"), "same grid"),
        (STATIONS.replace("Lakeside", "Hill top"), "more than one station named Hill top"),
        (HEAD + block(f"cpt:Mode=1, {SIZE}"), "loadings"),
        (" Goodness Index:  Pearson\n 1 1 0.2\n", "not a data file"),
        (V9[:-7], "line 4: this date has 1 latitudes"),
    ],
)
def test_faults_are_placed(opened, text, cause):
    with pytest.raises(DataError, match=cause):
        opened(text)


@given(
    kind=st.sampled_from(["grid", "station", "index"]),
    probabilities=st.booleans(),
    issued=st.booleans(),
    first=st.integers(0, 11),
    length=st.integers(1, 12),
    years=st.sets(st.integers(-80, 80), min_size=1, max_size=4),
    seed=st.integers(0, 99),
)
def test_what_is_written_is_read_back(tmp_path_factory, kind, probabilities, issued, first, length, years, seed):
    start = (12 * np.array(sorted(years)) + first).astype("datetime64[M]")
    times = {"time": start, "end": start + length * MONTH, **({"issued": start - 2 * MONTH} if issued else {})}
    coords = {name: ("time", months.astype("datetime64[s]")) for name, months in times.items()}
    coords |= {
        "grid": {"lat": [-0.25, 1.5], "lon": [-10.0, 0.125]},
        "station": {"station": ["007", "B"], "lat": ("station", [-1.0, 2.5]), "lon": ("station", [3.0, -1.0])},
        "index": {"index": ["NINO3.4", "DMI"]},
    }[kind]
    dims = ("lat", "lon") if kind == "grid" else (kind,)
    rng, shape = np.random.default_rng(seed), (len(years), *[2] * len(dims))
    gaps = np.where(rng.random(shape) < 0.2, np.nan, 1)
    if probabilities:
        values = np.moveaxis(rng.dirichlet([1, 1, 1], shape) * gaps[..., None], -1, 1)
        coords["category"], dims = ["below", "normal", "above"], ("category", *dims)
    else:
        values = rng.normal(size=shape) * 10.0 ** rng.integers(-8, 6) * gaps
    array = xr.DataArray(values, coords, ("time", *dims), "prcp", {"units": "1" if probabilities else "mm/day"})
    path = tmp_path_factory.getbasetemp() / "written.tsv"
    write_cpt(array, path)
    back = read(path).values
    xr.testing.assert_allclose(back, array, rtol=1e-10, atol=0)
    assert (back.name, back.attrs["units"]) == ("prcp", array.attrs["units"])


def test_the_written_text_is_what_cpt_expects(opened, tmp_path):
    values = opened(STATIONS).values.assign_coords(station=["São Tomé/1", "Sao Tome 1"])
    values[0, 0] = -999
    write_cpt(values, tmp_path / "out.tsv")
    assert (tmp_path / "out.tsv").read_text().splitlines() == [
        HEAD.strip(),
        "cpt:nfields=1",
        "cpt:field=prcp, cpt:nrow=2, cpt:ncol=2, cpt:row=T, cpt:col=station, cpt:missing=-9999, cpt:units=mm",
        "\tSao_Tome_1\t2_Sao_Tome_1",
        "cpt:Y\t-1.3\t-0.1",
        "cpt:X\t36.8\t-99",
        "2001-03/05\t-999\t530.5",
        "2003-03/05\t-9999\t488.1",
    ]


@pytest.mark.parametrize("text", [GRID, STATIONS, V9], ids=["grid", "stations", "v9"])
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(opened, text, data):
    try:
        assert opened(data.draw(damaged(text.encode()))).values.dims[0] == "time"
    except DataError as error:
        assert "x.tsv" in str(error)
