import numpy as np
import pandas as pd
import pytest
import xarray as xr

import seasonal

YEARS = np.arange(1981, 2021)
STATIONS = {"Dry in El Niño": (-18.0, 30.0), "Wet in El Niño": (-20.0, 32.0), "Rising": (-21.0, 28.0)}
SETTINGS = {"predictand": {"file": "rain", "season": "DJF"}, "predictors": [{"file": "sst", "season": "Sep"}]}


@pytest.fixture(scope="session")
def world():
    """September's central Pacific dries one station's next DJF, and wets another's. The sea has one year more."""
    random = np.random.default_rng(3)
    nino = random.normal(size=len(YEARS))
    nino[-1] = 2.0
    time, lat, lon = pd.date_range("1981-01", "2020-09", freq="MS"), np.arange(-30.0, 31, 5), np.arange(0.0, 360, 10)
    sst = 26 + 0.3 * random.normal(size=(len(time), len(lat), len(lon)))
    sst += 0.02 * (time.year.values - 2000)[:, None, None]
    sst[time.month == 9] += nino[:, None, None] * (np.abs(lat) <= 5)[:, None] * ((lon >= 190) & (lon <= 240))
    months = pd.date_range("1981-01", "2020-02", freq="MS")
    before = nino[np.maximum(months.year.values - (months.month.values < 9) - 1981, 0)]
    usual = 10 + 150 * np.cos(np.pi * (months.month.values - 1) / 12) ** 4
    factor = np.column_stack([1 - 0.25 * before, 1 + 0.1 * before, 1 + 0.02 * (months.year.values - 2000)])
    rain = usual[:, None] * factor * random.uniform(0.9, 1.1, factor.shape)
    rain[(months.year == 1990) & (months.month == 12), 1] = np.nan
    lats, lons = zip(*STATIONS.values(), strict=True)
    places = {"station": list(STATIONS), "lat": ("station", list(lats)), "lon": ("station", list(lons))}
    return {
        "sst": xr.DataArray(sst, {"time": time, "lat": lat, "lon": lon}, name="sst", attrs={"units": "degC"}),
        "rain": xr.DataArray(rain, {"time": months, **places}, ("time", "station"), "rain", {"units": "mm"}),
    }


@pytest.fixture(scope="session")
def plain(world):
    """The `(year, station)` DJF totals of 1981-2019, and the `(year, lat, lon)` Septembers of 1981-2020."""
    rain = world["rain"].values
    return np.array([rain[12 * at + 11 : 12 * at + 14].sum(0) for at in range(39)]), world["sst"].values[8::12]


@pytest.fixture(scope="session")
def explore(world):
    return lambda **tables: seasonal.explore(SETTINGS | tables, world)


@pytest.fixture(scope="session")
def found(explore):
    return explore()
