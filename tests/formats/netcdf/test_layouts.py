"""Grids, stations and probabilities in NetCDF files, and faults in the files."""

import gzip
from concurrent.futures import ThreadPoolExecutor

import netCDF4
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from seasonal.errors import Cancelled, DataError
from seasonal.formats import from_xarray, read
from seasonal.formats.netcdf import load
from seasonal.formats.record import WantedPart
from seasonal.progress import Progress
from seasonal.project.domain import Domain
from seasonal.project.reading import Reading
from tests.formats.samples import damaged, days, monthly_grid, told


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("netcdf")


def saved(data, folder, **options):
    data.to_netcdf(folder / "x.nc", **options)
    return folder / "x.nc"


@given(
    order=st.permutations(["time", "lat", "lon"]),
    flip=st.booleans(),
    roll=st.integers(0, 11),
    signed=st.booleans(),
    west=st.sampled_from([-60, 300, 150, 0]),
    months=st.frozensets(st.integers(1, 12), min_size=1),
    kind=st.sampled_from(["NETCDF4", "NETCDF3_CLASSIC"]),
)
def test_the_cut_is_the_same_however_a_grid_is_stored(folder, order, flip, roll, signed, west, months, kind):
    grid = monthly_grid(lon=np.arange(0.0, 360, 30))
    stored = grid.assign_coords(lon=(grid.lon + 180) % 360 - 180) if signed else grid
    stored = stored.roll(lon=roll, roll_coords=True).isel(lat=slice(None, None, -1 if flip else 1)).transpose(*order)
    selection = WantedPart(Domain(south=0, north=5, west=west, east=(west + 90) % 360), months)
    values = read(saved(stored, folder, format=kind), selection=selection).values
    lon = (west + np.arange(0, 91, 30)) % 360
    expected = grid.sel(lat=[0, 1], lon=lon, time=grid.time.dt.month.isin(list(months)))
    np.testing.assert_array_equal(values, expected)
    np.testing.assert_array_equal(values.lon % 360, lon)
    assert set(np.diff(values.lon)) == {30}


def test_small_blocks_give_the_same_values_and_can_be_cancelled(tmp_path, monkeypatch):
    monkeypatch.setattr(load, "_BLOCK", 30)
    path, fractions = saved(monthly_grid(), tmp_path), []
    record = read(path, selection=WantedPart(progress=Progress(lambda fraction, _: fractions.append(fraction))))
    np.testing.assert_array_equal(record.values, monthly_grid())
    assert len(fractions) == 12
    with pytest.raises(Cancelled):
        read(path, selection=WantedPart(progress=Progress(cancelled=lambda: True)))


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        ([336, 348, 0, 12], [-24, -12, 0, 12]),
        ([120, 180, 240, 290], [120, 180, 240, 290]),
        ([-170, -110, 130, 160], [130, 160, 190, 250]),
        ([-180, -90, 0, 90], [-180, -90, 0, 90]),
    ],
)
def test_longitudes_ascend_without_a_break(stored, expected):
    grid = monthly_grid(lon=stored)
    values = from_xarray(grid).values
    assert values.lon.values.tolist() == expected
    np.testing.assert_array_equal(values, grid.assign_coords(lon=grid.lon % 360).sel(lon=np.array(expected) % 360))


def test_a_repeated_column_is_dropped_once():
    record = from_xarray(monthly_grid(lon=[0, 120, 240, 360]))
    assert record.values.lon.values.tolist() == [0, 120, 240]
    assert "360 repeats" in told(record)


def test_packed_values_and_flags(tmp_path):
    grid = monthly_grid()
    grid[0, 0, 0] = np.nan
    grid.attrs["valid_range"] = np.array([0.0, 50.0])
    packing = {"dtype": "int16", "scale_factor": 0.01, "add_offset": 25.0, "_FillValue": 32766}
    np.testing.assert_allclose(read(saved(grid, tmp_path, encoding={"rain": packing})).values, grid, atol=1e-9)


def test_a_valid_range_marks_missing_values_only_where_nothing_else_does(tmp_path):
    grid = monthly_grid().assign_attrs(valid_max=40.0)
    path = saved(grid, tmp_path, encoding={"rain": {"_FillValue": None}})
    np.testing.assert_array_equal(read(path).values, grid.where(grid <= 40))
    np.testing.assert_array_equal(from_xarray(grid).values, grid)


def test_choosing_a_variable_and_a_level(tmp_path):
    grid = monthly_grid()
    assert read(saved(xr.Dataset({"stn": grid, "pre": grid}), tmp_path)).values.name == "pre"
    winds = xr.concat([grid, 2 * grid], "level").assign_coords(level=[850, 200]).expand_dims(zlev=[0.0])
    path = saved(xr.Dataset({"u": winds, "v": -winds}), tmp_path)
    record = read(path, Reading(variable="V", select={"level": 200}))
    np.testing.assert_array_equal(record.values, -2 * grid)
    assert record.variables == ("u", "v")
    for reading, cause in [
        (Reading(), "several variables: u, v"),
        (Reading(variable="uu"), "Did you mean 'u'"),
        (Reading(variable="u"), "select = { level = 850 }"),
        (Reading(variable="u", select={"level": 500}), "Choose from: 850, 200"),
        (Reading(variable="u", select={"levl": 500}), "Did you mean 'level'"),
    ]:
        with pytest.raises(DataError, match=cause):
            read(path, reading)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_stations_with_time_last(tmp_path, kind):
    coords = {
        "time": monthly_grid().time[:3],
        "code": ("site", ["007 ", "012"], {"cf_role": "timeseries_id"}),
        "site_name": ("site", ["Ségou", "Gao"]),
        "latitude": ("site", np.array([13.4, 16.3], "f4")),
        "longitude": ("site", [-6.2, np.nan]),
    }
    data = xr.Dataset({"rr": (("site", "time"), [[1.0, 2, 3], [4, 5, 6]]), "height": ("site", [288.0, 260])}, coords)
    values = read(saved(data, tmp_path, format=kind)).values
    assert values.dims == ("time", "station")
    assert values.values.tolist() == [[1, 4], [2, 5], [3, 6]]
    assert values.station.values.tolist() == ["007", "012"]
    assert values.station_name.values.tolist() == ["Ségou", "Gao"]
    assert values.lat.values.tolist() == [13.4, 16.3]


def test_probabilities_come_in_order_and_as_fractions(tmp_path):
    ones = xr.ones_like(monthly_grid())
    parts = {"above normal": 50 * ones, "below normal": 20 * ones, "near normal": 30 * ones}
    stacked = xr.concat(parts.values(), "category").assign_coords(category=list(parts))
    for data in (stacked, xr.Dataset({f"prob_{name.split()[0]}": part for name, part in parts.items()})):
        values = read(saved(data, tmp_path)).values
        assert values.dims == ("time", "category", "lat", "lon")
        np.testing.assert_allclose(values[3, :, 1, 2], [0.2, 0.3, 0.5])
    with pytest.raises(DataError, match="add to about 200"):
        from_xarray(2 * stacked)


def test_two_dimensional_coordinates_serve_only_if_regular():
    grid = monthly_grid()
    lat, lon = np.meshgrid(grid.lat, grid.lon, indexing="ij")
    data = xr.DataArray(grid.values, {"time": grid.time, "nav_lon": (("j", "i"), lon)}, ("time", "j", "i"))
    np.testing.assert_array_equal(from_xarray(data.assign_coords(nav_lat=(("j", "i"), lat))).values.lon, grid.lon)
    with pytest.raises(DataError, match="curvilinear"):
        from_xarray(data.assign_coords(nav_lat=(("j", "i"), lat + lon / 10)))


def test_arrays_on_years_a_bare_series_and_a_point():
    record = from_xarray(xr.DataArray([1.0, 2.0], {"year": [1990, 1991]}, name="nino", attrs={"season": "Nov"}))
    assert (record.values.dims, days(record)) == (("time", "index"), ["1990-11-01", "1991-11-01"])
    point = from_xarray(monthly_grid().isel(lat=0, lon=1)).values
    assert (point.dims, point.lon.values.tolist()) == (("time", "station"), [31])
    times = xr.date_range("2000-02-15", periods=2, freq="30D", calendar="360_day", use_cftime=True)
    assert days(from_xarray(xr.DataArray([1.0, 2.0], {"time": times}))) == ["2000-02-01", "2000-03-01"]
    with pytest.raises(DataError, match="my data: 'value' has no dates"):
        from_xarray(xr.DataArray([1.0, 2.0]), name="my data")


def test_a_domain_or_season_outside_the_file_says_what_it_holds():
    with pytest.raises(DataError, match="covers latitudes -1 to 1, longitudes 30 to 33"):
        from_xarray(monthly_grid(), selection=WantedPart(Domain(south=40)))
    with pytest.raises(DataError, match="no values for Jul: it holds only Jan, Feb"):
        from_xarray(monthly_grid(steps=2), selection=WantedPart(months=frozenset({7})))


def test_a_name_that_the_library_cannot_open(tmp_path, monkeypatch):
    path = saved(monthly_grid(), tmp_path).rename(tmp_path / "précipitations.nc")
    opener = netCDF4.Dataset

    def as_on_windows(name, **options):
        if not str(name).isascii():
            raise FileNotFoundError(2, "No such file or directory")
        return opener(name, **options)

    monkeypatch.setattr(netCDF4, "Dataset", as_on_windows)
    np.testing.assert_array_equal(read(path).values, monthly_grid())


def test_gzipped_files_and_threads(tmp_path):
    path = tmp_path / "data.gz"
    path.write_bytes(gzip.compress(saved(monthly_grid(), tmp_path).read_bytes()))
    with ThreadPoolExecutor(4) as pool:
        for record in pool.map(read, [path] * 8):
            np.testing.assert_array_equal(record.values, monthly_grid())


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT"])
@pytest.mark.parametrize("unlimited", [[], ["time"]])
def test_a_file_that_lacks_its_last_bytes_is_refused(tmp_path, kind, unlimited):
    path = saved(monthly_grid(), tmp_path, format=kind, unlimited_dims=unlimited)
    assert read(path).values.shape == (24, 3, 4)
    path.write_bytes(path.read_bytes()[:-4])
    with pytest.raises(DataError, match="incomplete"):
        read(path)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, kind, data):
    path = saved(monthly_grid(steps=3), tmp_path_factory.mktemp("damaged"), format=kind)
    path.write_bytes(data.draw(damaged(path.read_bytes())))
    try:
        assert read(path).values.dims[0] == "time"
    except DataError as error:
        assert "x.nc" in str(error)
