"""Made-up files with the habits of ECMWF's and CDT's."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from seasonal.errors import DataError
from seasonal.formats import from_xarray, read

GRID = {"lat": [0.0, 1.0], "lon": [30.0, 31.0]}


@pytest.mark.parametrize(
    ("attrs", "history", "units"),
    [
        ({"GRIB_stepType": "avgas"}, "", "m/day"),
        ({}, "by grib_to_netcdf-2.25", "m/day"),
        ({}, "cdo monsum; by grib_to_netcdf-2.25", "m"),
        ({}, "", "m"),
    ],
)
def test_era5_monthly_rain_is_for_the_mean_day(attrs, history, units):
    rain = xr.DataArray(np.ones((3, 2, 2)), {"time": pd.date_range("1991", periods=3, freq="MS"), **GRID})
    data = rain.assign_attrs(units="m", **attrs).to_dataset(name="tp").assign_attrs(history=history)
    assert from_xarray(data).values.units == units


def test_totals_since_the_start_are_refused():
    times = {"forecast_reference_time": pd.to_datetime(["1993-09-01"]), "step": pd.to_timedelta(range(1, 40), "D")}
    rain = xr.DataArray(np.random.default_rng(0).gamma(1, 0.003, (1, 39, 2, 2)), {**times, **GRID}, name="tp")
    assert from_xarray(rain).values.sizes["time"] == 39
    with pytest.raises(DataError, match="since the model's start"):
        from_xarray(rain.cumsum("step").assign_coords(times))


@pytest.mark.parametrize(
    ("dates", "ends"),
    [
        (("199101", "199102"), ("1991-02-01", "1991-03-01")),
        (("1991012", "1991013"), ("1991-01-21", "1991-02-01")),
        (("19910101", "19910102"), ("1991-01-02", "1991-01-03")),
    ],
)
def test_files_that_are_dated_by_their_names_alone(tmp_path, dates, ends):
    for number, date in enumerate(dates):
        xr.DataArray(np.full((2, 2), float(number)), GRID, name="precip").to_netcdf(tmp_path / f"rr_mrg_{date}_ALL.nc")
    values = read(tmp_path / "rr_*.nc").values
    assert list(values.end.values) == list(pd.to_datetime(ends))
    assert values[:, 0, 0].values.tolist() == [0, 1]
