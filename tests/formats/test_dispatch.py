"""Finding, recognising and joining files."""

import gzip

import numpy as np
import pytest
import xarray as xr

from seasonal.errors import DataError
from seasonal.formats import from_xarray, join, read
from seasonal.formats.record import WantedPart
from seasonal.project.reading import Reading
from tests.formats.samples import days, monthly_grid, told


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><html><title>404 Not Found</title></html>", "web page"),
        (b"%PDF-1.4", "PDF"),
        (b'{"type": "FeatureCollection"}', "GeoJSON"),
        (gzip.compress(b"year,rain\n" * 9)[:-9], "gzip"),
        (gzip.compress(b"CDF\x01" + np.random.default_rng(0).bytes(90_000))[:-9], "gzip"),
        (gzip.compress(b"CDF\x01" + bytes(40 * 2**20)), "unpacks to more than"),
    ],
    ids=["empty", "html", "pdf", "json", "gzip", "gzipped NetCDF", "expansion"],
)
def test_what_is_not_data_is_named(tmp_path, content, cause):
    (tmp_path / "x.nc").write_bytes(content)
    with pytest.raises(DataError, match=f"x.nc .*{cause}"):
        read(tmp_path / "x.nc")


def test_wrong_names_get_a_suggestion(tmp_path):
    (tmp_path / "chirps").mkdir()
    (tmp_path / "chirps" / "rainfall.tif").touch()
    for name, mend in [
        ("chirps/Rainfal.tif", "Did you mean 'rainfall.tif'"),
        ("chrips/*.tif", "Did you mean 'chirps'"),
        ("chirps", r"is a folder.*chirps/\*\.tif"),
        ("chirps/*.nc", "No file matches"),
        ("a**b", "No file matches"),
        ("x" * 300, "does not exist"),
    ]:
        with pytest.raises(DataError, match=mend):
            read(tmp_path / name)


def test_brackets_in_names_are_literal(tmp_path):
    folder = tmp_path / "data [old]"
    folder.mkdir()
    monthly_grid().to_netcdf(folder / "rain [1].nc")
    (folder / "rain [1].nc.aux.xml").touch()
    for name in ("rain [1].nc", "rain [1]*", "*"):
        assert read(folder / name).files == (folder / "rain [1].nc",)


@pytest.mark.parametrize(("freq", "last_end"), [("MS", "2000-04-01"), ("D", "2000-01-04")])
def test_files_of_one_step_each(tmp_path, freq, last_end):
    grid = monthly_grid(steps=3, freq=freq)
    for step, name in enumerate("cab"):
        grid[step].to_netcdf(tmp_path / f"{name}.nc")
    record = read(tmp_path / "*.nc")
    np.testing.assert_array_equal(record.values, grid)
    assert days(record, "end")[-1] == last_end
    with pytest.raises(DataError, match="None of the 3 files"):
        read(tmp_path / "*.nc", selection=WantedPart(months=frozenset({8})))


def test_declared_flags_and_units_apply_to_any_format():
    grid = monthly_grid()
    grid[0, 0, 0] = -7
    values = from_xarray(grid, Reading(missing=-7, units="cm")).values
    assert (int(values.isnull().sum()), values.attrs["units"], grid[0, 0, 0]) == (1, "cm", -7)


def test_a_forecast_file_joins_in_either_longitude_convention():
    grid = monthly_grid(lon=[0, 90, 180, 270])
    later = grid[20:].assign_coords(lon=[0, 90, -180, -90])
    record = join([from_xarray(grid[:22]), from_xarray(later)])
    np.testing.assert_array_equal(record.values, grid)
    assert "Given twice with the same values, and used once: 2001-09, 2001-10" in told(record)


def test_a_lone_january_joins_januaries():
    grid = monthly_grid(steps=4, freq="YS")
    np.testing.assert_array_equal(join([from_xarray(grid[:3]), from_xarray(grid[3:])]).values, grid)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda grid: grid + 1, "2000-01 is given twice, with different values"),
        (lambda grid: grid.assign_coords(lat=grid.lat + 0.5), "grids differ"),
        (lambda grid: grid.assign_attrs(units="m"), "one is in mm and the other in m"),
        (lambda grid: grid.mean(["lat", "lon"]), "same kind"),
    ],
)
def test_what_cannot_be_joined(change, cause):
    with pytest.raises(DataError, match=cause):
        join([from_xarray(monthly_grid()), from_xarray(change(monthly_grid()))])


def test_stations_join_by_name(tmp_path):
    def stations(year, **values):
        array = xr.DataArray([list(values.values())], {"year": [year], "station": list(values)}, name="rain")
        array.to_netcdf(tmp_path / f"{year}.nc")
        return read(tmp_path / f"{year}.nc")

    first, second, third = stations(2000, A=1.0, B=2.0), stations(2001, B=4.0, A=3.0), stations(2002, B=5.0)
    assert join([first, second]).values.values.tolist() == [[1, 2], [3, 4]]
    with pytest.raises(DataError, match=r"2002\.nc has no station A"):
        join([first, third])
    np.testing.assert_array_equal(read(tmp_path / "*.nc").values, [[1, 2], [3, 4], [np.nan, 5]])
