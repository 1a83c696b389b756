"""One small made-up case, run in the ways whose numbers are pinned. `python -m tests.pins.cases` writes the pins.

Write them only to change a result on purpose, in a commit of its own that says why.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import seasonal
from seasonal.models.registry import all_methods

PINS = Path(__file__).with_name("pins.json")
_RETROACTIVE = {"scheme": "retroactive", "initial_years": 22, "step": 2}
CASES = {
    **{name: {"validation": _RETROACTIVE, "models": [{"method": name}]} for name in all_methods()},
    **{f"{name}, leave-k-out": {"models": [{"method": name}]} for name in ("auto", "cca")},
    **{f"{name}, cpt": {"conventions": "cpt", "models": [{"method": name}]} for name in ("mlr", "pcr", "cca")},
    "pcr, gamma and trend": {
        "validation": _RETROACTIVE,
        "predictand": {"transform": "gamma", "detrend": True},
        "models": [{"method": "pcr"}],
    },
}


def _monthly(values, lat, lon, name, units):
    time = pd.date_range("1990-01-01", periods=len(values), freq="MS")
    return xr.DataArray(values, {"time": time, "lat": lat, "lon": lon}, ("time", "lat", "lon"), name, {"units": units})


def made_up():
    """Skewed rain with one gap, and a sea whose first pattern leads it."""
    # RandomState's stream is frozen; a Generator's may change between releases of NumPy.
    rng = np.random.RandomState(7)
    signal = np.repeat(rng.normal(size=27), 12)[:, None, None]
    sea = 26 + signal * rng.uniform(0.3, 1, (2, 3)) + 0.6 * rng.normal(size=(27 * 12, 2, 3))
    rain = np.exp(4 + 0.25 * signal * [[1, 0.6, -0.5]] + 0.45 * rng.normal(size=(27 * 12, 1, 3)))[:-12]
    rain[10 * 12 + 10, 0, 1] = np.nan
    return {
        "rain": _monthly(rain, [20.0], [30.0, 31, 32], "rain", "mm"),
        "sea": _monthly(sea, [19.0, 21], [30.0, 31, 32], "sst", "degC"),
    }


def numbers(case, *, as_released=False):
    """The hindcasts and the forecast of one case, as flat lists without the years that have none."""
    tables = CASES[case]
    predictand = {"file": "rain", "season": "OND", **tables.get("predictand", {})}
    settings = tables | {"predictand": predictand, "predictors": [{"file": "sea", "season": "Aug"}]}
    if as_released:
        settings["validation"] = tables.get("validation", {}) | {"calibrate": False}
        plain = dict.fromkeys(("indices", "local", "smooth", "drift", "dynamical"), False)
        members = [{"method": name} for name in ("auto", "pcr", "cca") if case == "combination"]
        keys = {name: {"shrinkage": 0} for name in ("lad", "robust", "theil_sen", "quantile")}
        keys |= {"auto": plain, "lim": {"monthly": False}}
        settings["models"] = [one | keys.get(one["method"], {}) for one in tables["models"] + members]
    results = seasonal.forecast(settings, made_up())
    found = {}
    for part in ("hindcast", "forecast"):
        dataset = getattr(results, part)()
        for name in ("predicted", "probability", "lower", "upper"):
            if name in dataset:
                values = dataset[name].values.ravel()
                found[f"{part} {name}"] = [float(f"{value:.7g}") for value in values[np.isfinite(values)]]
    return found


if __name__ == "__main__":
    lines = [
        f"{json.dumps(f'{case}: {name}')}: {json.dumps(values)}"
        for case in CASES
        for name, values in numbers(case).items()
    ]
    PINS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
