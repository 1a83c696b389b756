import netCDF4
import numpy as np
import xarray as xr

from seasonal.results.netcdf import read_dataset, write_dataset

DATA = xr.Dataset({"rain": (("lat", "lon"), np.eye(2))}, {"lat": [0.0, 1.0], "lon": [30.0, 31.0]})


def test_another_program_can_add_to_a_file(tmp_path):
    write_dataset(DATA.assign_coords(category=["below"], boundary=["lower"], level=[0.5]), path := tmp_path / "a.nc")
    with netCDF4.Dataset(path, "a") as file:
        file.createVariable("mask", "i4", ("lat",))[:] = [0, 1]
        assert all(file[name].long_name for name in file.dimensions)
    with xr.open_dataset(path) as read:
        assert read["mask"].values.tolist() == [0, 1] and read["rain"].equals(DATA["rain"])


def test_a_file_is_written_even_with_no_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    write_dataset(DATA, path := tmp_path / "prévision.nc")
    assert read_dataset(path).equals(DATA)
