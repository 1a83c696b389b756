"""A made-up set of dynamical models, and the rainfall that they forecast."""

import numpy as np
import pandas as pd
import xarray as xr

LAT, LON = [-12.0, -11.0, -10.0], [30.0, 31.0, 32.0]
TRUTH = dict(zip(range(1981, 2021), np.random.default_rng(5).standard_normal(40), strict=True))


def model(first=1981, last=2010, skill=1.0, seed=0, members=None, shift=0.0):
    """July's rainfall, forecast from June. `members` are the labels of a further dimension."""
    years, rng = range(first, last + 1), np.random.default_rng([seed, first])
    signal = np.array([skill * TRUTH[year] for year in years]) + 0.4 * rng.standard_normal(len(years))
    noise = rng.standard_normal((len(years), len(members or "1"), 3, 3))
    coords = {
        "time": pd.to_datetime([f"{year}-07-01" for year in years]),
        "issued": ("time", pd.to_datetime([f"{year}-06-01" for year in years])),
        "M": members or [1],
        "lat": LAT,
        "lon": LON,
    }
    values = 200 + shift + 20 * signal[:, None, None, None] + 8 * noise
    array = xr.DataArray(values, coords, ("time", "M", "lat", "lon"), "precip", {"units": "mm"})
    return array if members else array.isel(M=0, drop=True)


def observed(last=2010):
    return model(1981, last, seed=99).drop_vars("issued")


def write(folder, files):
    for name, array in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        array.to_netcdf(folder / name)


def tables(*predictors, **more):
    return {"predictand": {"file": "rain.nc", "season": "Jul"}, "predictors": list(predictors), **more}
