"""Small made-up data, and projects over them."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from seasonal.prepare.conversion import convert
from seasonal.prepare.pipeline import prepare
from seasonal.prepare.points import Points
from seasonal.project.files import parse_project
from seasonal.project.sources import Predictand


def months(first=1981, last=2015):
    return pd.date_range(f"{first}-01-01", f"{last}-12-01", freq="MS")


def stations(values, time, name="rain", units="mm", lat=None, lon=None):
    count = values.shape[1]
    coords = {
        "time": time,
        "station": [f"S{number}" for number in range(count)],
        "lat": ("station", -10 - np.arange(count) // 3.0 if lat is None else lat),
        "lon": ("station", 30 + np.arange(count) % 3.0 if lon is None else lon),
    }
    return xr.DataArray(values, coords, ("time", "station"), name, {"units": units})


def rain(count=6, first=1981, last=2015, seed=0):
    time = months(first, last)
    return stations(np.random.default_rng(seed).gamma(4, 25, (len(time), count)), time)


def grid(values, time, lat, lon, name="sst", units="degC"):
    coords = {"time": time, "lat": np.asarray(lat, float), "lon": np.asarray(lon, float)}
    return xr.DataArray(values, coords, ("time", "lat", "lon"), name, {"units": units})


def sst(first=1981, last=2016, lat=(-10, -5, 0, 5, 10), lon=range(0, 360, 30), seed=1):
    time = months(first, last)
    return grid(np.random.default_rng(seed).normal(26, 1, (len(time), len(lat), len(lon))), time, lat, lon)


def prepared(y=None, x=None, predictand=None, predictor=None, history=False, folder=Path(), more=None, **tables):
    """DJF rainfall from July sea temperatures, unless told otherwise."""
    predictors = predictor if isinstance(predictor, list) else [predictor or {}]
    project = parse_project(
        {
            "predictand": {"file": "y", "season": "DJF", **(predictand or {})},
            "predictors": [{"file": "x", "season": "Jul", **table} for table in predictors],
            **tables,
        }
    )
    arrays = {"y": rain() if y is None else y, "x": sst() if x is None else x, **(more or {})}
    return prepare(project, folder, arrays=arrays, history=history)


def converted(array, folder, **settings):
    array.to_netcdf(folder / "data.nc")
    return convert(Predictand(file="data.nc", **settings), folder)


def said(result, level=None):
    return " ".join(finding.message for finding in result.findings if level in (None, finding.level))


def by_pandas(array, first, length, how="sum"):
    """`(year, point)` seasonal values of monthly data, labelled by the first month's year."""
    table = pd.DataFrame(array.values.reshape(len(array), -1), array.indexes["time"])
    rolled = table.rolling(length).agg(how).shift(1 - length)
    rolled = rolled[rolled.index.month == first]
    return rolled.set_axis(rolled.index.year)


def points_at(lat, lon, ids=None):
    coords = {"station": ids or [f"P{n}" for n in range(len(lat))], "lat": ("station", lat), "lon": ("station", lon)}
    return Points(xr.DataArray(np.ones(len(lat), bool), coords, ("station",)))
