"""Small made-up xarray data and settings for whole runs."""

import numpy as np
import pandas as pd
import xarray as xr


def months(first_year, last_year):
    return pd.date_range(f"{first_year}-01-01", f"{last_year}-12-01", freq="MS")


def climate(years=24, seed=0, names=("Hill", "Lake", "Port", "Farm", "Mine", "Ford")):
    """Monthly `sst`, and rain as a `grid` and at `stations`, whose OND follows July's SST. The SST has a year more."""
    rng = np.random.default_rng(seed)
    signal = np.repeat(rng.normal(size=years + 1), 12)[:, None, None]
    sst = xr.DataArray(
        26 + signal * rng.uniform(0.5, 1, (4, 6)) + 0.4 * rng.normal(size=(len(signal), 4, 6)),
        {"time": months(1991, 1991 + years), "lat": [-4.0, 0.0, 4.0, 8.0], "lon": [-10.0, -5.0, 0.0, 5.0, 10.0, 15.0]},
        name="sst",
        attrs={"units": "degC"},
    )
    rain = rng.gamma(12, 8 * np.exp(0.25 * signal[:-12]), (12 * years, 2, 3)).round(1)
    time, labels = months(1991, 1990 + years), {"name": "rain", "attrs": {"units": "mm"}}
    grid = xr.DataArray(rain, {"time": time, "lat": [5.0, 6.0], "lon": [-1.0, 0.0, 1.0]}, **labels)
    places = {"lat": ("station", [5.0, 5.1, 5.2, 6.0, 6.1, 6.2]), "lon": ("station", [-1.0, 0.0, 1.0] * 2)}
    stations = xr.DataArray(
        rain.reshape(-1, 6), {"time": time, "station": list(names), **places}, ("time", "station"), **labels
    )
    return {"sst": sst, "grid": grid, "stations": stations}


def settings(file="stations", *methods, predictand=None, **tables):
    return {
        "predictand": {"file": file, "season": "OND", **(predictand or {})},
        "predictors": [{"file": "sst", "season": "Jul"}],
        "models": [{"method": method} for method in methods],
        **tables,
    }


def write_project(folder, extra=""):
    data = climate()
    data["sst"].to_netcdf(folder / "sst.nc")
    data["stations"].to_netcdf(folder / "rain.nc")
    text = '[predictand]\nfile = "rain.nc"\nseason = "OND"\n[[predictors]]\nfile = "sst.nc"\nseason = "Jul"\n'
    (folder / "project.toml").write_text(text + extra, encoding="utf-8")
    return folder / "project.toml"
