"""The linear inverse model's retroactive forecasts of Niño 3.4, beside those of persistence and of `pcr`.

    python -m benchmarks.inverse_model FOLDER

The folder's NetCDF files hold monthly sea surface temperatures as `sst`. Each row is a starting month, and each column
the months between it and a three-month season. The scores are printed as Markdown tables.
"""

import sys
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

import seasonal
from seasonal.seasons import Season

STARTS, LEADS = [Season(month, 1) for month in (1, 4, 7, 10)], (0, 3, 6, 9)
MODELS = [
    {"method": "lim"},
    {"method": "persistence", "months": 1, "shrinkage": 0},
    {"method": "persistence", "name": "damped"},
    {"method": "pcr"},
]


def main(folder: str) -> None:
    sst = xr.concat([xr.load_dataset(path)["sst"] for path in sorted(Path(folder).glob("*.nc"))], "time").sortby("lat")
    nino = sst.sel(lat=slice(-5, 5), lon=slice(190, 240)).mean(("lat", "lon"), keep_attrs=True)
    arrays, runs = {"nino": nino, "sst": sst.sel(lat=slice(-30, 30))}, {}
    warnings.simplefilter("ignore", seasonal.SeasonalWarning)
    for start, lead in product(STARTS, LEADS):
        settings = {
            "predictand": {"file": "nino", "season": str(Season(start.shifted(lead + 1).first, 3))},
            "predictors": [{"file": "sst", "season": str(start)}],
            "validation": {"scheme": "retroactive", "initial_years": 30},
            "models": MODELS,
        }
        runs[start, lead] = seasonal.forecast(settings, arrays).run.models
    for score, rival in (("pearson", "persistence"), ("rpss", "damped")):
        print(f"\n| {score}: lim / {rival} |", *(f"lead {lead} |" for lead in LEADS))
        print("|---" * (len(LEADS) + 1) + "|")
        for start in STARTS:
            pairs = ([runs[start, lead][name].scores[score] for name in ("lim", rival)] for lead in LEADS)
            print(f"| {start} |", *(f"{ours:z.2f} / {theirs:z.2f} |" for ours, theirs in pairs))
        means = {name: np.mean([run[name].scores[score] for run in runs.values()]) for name in ("lim", rival, "pcr")}
        print("\nMeans:", ", ".join(f"{name} {mean:.2f}" for name, mean in means.items()))


if __name__ == "__main__":
    main(*sys.argv[1:])
