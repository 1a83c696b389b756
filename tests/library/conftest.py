import shutil
import warnings
from pathlib import Path

import pytest
import xarray as xr

import seasonal

EXAMPLES = Path(__file__).parents[2] / "example_projects"


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    """The files of the bundled examples, in one folder."""
    folder = tmp_path_factory.mktemp("library")
    shutil.copytree(EXAMPLES / "pacific_sst_winter_rain", folder, dirs_exist_ok=True)
    # One model, and fewer years and places, to be quick.
    project = (folder / "project.toml").read_text(encoding="utf-8").replace("[1963,", "[1992,")
    (folder / "project.toml").write_text(project[: project.rindex("[[models]]")], encoding="utf-8")
    rain = xr.load_dataset(folder / "rainfall.nc").sel(time=slice("1990", None))
    rain.isel(station=slice(None, None, 3)).drop_encoding().to_netcdf(folder / "rainfall.nc")
    shutil.copy(EXAMPLES / "us_winter_rain" / "nino34.txt", folder)
    return folder


@pytest.fixture(autouse=True)
def quiet():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", seasonal.SeasonalWarning)
        yield
