import numpy as np
import pytest
import xarray as xr
from scipy.signal import lfilter

from seasonal.cli import main
from seasonal.errors import DataError
from seasonal.project.sources import Source
from seasonal.workflow.markov import map_markov


@pytest.fixture
def folder(tmp_path):
    """March 1980 to February 2011: red noise in the north and an oscillation in the south, with land, ice and a gap."""
    noise = np.random.default_rng(2).normal(size=(372, 2, 4))
    values = 20 + np.stack(
        [lfilter([1], f, noise[:, n], axis=0) for n, f in enumerate([[1, -1.6, 0.85], [1, -0.7]])], 1
    )
    values[:, 1, 2], values[:, 1, 3], values[100, 1, 0] = np.nan, -1.8, np.nan
    time = (np.datetime64("1980-03") + np.arange(372)).astype("datetime64[ns]")
    coords = {"time": time, "lat": [0.0, 5.0], "lon": [200.0, 205.0, 210.0, 215.0]}
    xr.DataArray(values, coords, name="sst", attrs={"units": "degC"}).to_netcdf(tmp_path / "sst.nc")
    return tmp_path


def test_each_point_has_its_verdict_and_what_was_done_is_told(folder):
    found = map_markov(Source(file="sst.nc"), folder)
    assert found.years == (1981, 2010)
    np.testing.assert_array_equal(found.tests["verdict"], [[2, 2, 2, 2], [0, 0, np.nan, np.nan]])
    assert found.tests["relaxation_time"][1, :2].values == pytest.approx(-1 / np.log(0.7), rel=0.3)
    told = " ".join(finding.message for finding in found.findings)
    assert "of the time: 1 point." in told
    assert "straight lines at 1 point." in told


def test_a_short_record_is_refused(folder):
    with pytest.raises(DataError, match="at least 15 whole years, and has 11"):
        map_markov(Source(file="sst.nc"), folder, (2000, 2020))


def test_the_command_maps_a_domain(folder, capsys):
    with pytest.raises(SystemExit) as stop:
        main(
            ["markov", str(folder / "sst.nc"), "--out", str(folder / "map.png"), "--domain", "-2", "2", "-161", "-149"]
        )
    assert stop.value.code == 0
    assert "3 of 3" in next(line for line in capsys.readouterr().out.splitlines() if "Not valid" in line)
    assert (folder / "map.png").read_bytes().startswith(b"\x89PNG")
