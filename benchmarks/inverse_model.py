"""The linear inverse model's forecasts of Niño 3.4, beside those of persistence.

    python -m benchmarks.inverse_model "ersst/*.nc" [KEY=NUMBER...]

The files hold monthly sea surface temperatures as `sst`. Each row is a starting month. Each cell has the correlation of
the hindcasts of a three-month season that begins so many months after it: `lim` first, and then `persistence`.
"""

import sys
import warnings
from glob import glob

import xarray as xr

import seasonal
from seasonal.seasons import Season

STARTS, LEADS = (1, 4, 7, 10), (0, 3, 6, 9)
SCHEMES = {"leave-5-out": {}, "retroactive": {"scheme": "retroactive", "initial_years": 30}}


def main(pattern: str, *keys: str) -> None:
    sst = xr.concat([xr.load_dataset(name)["sst"] for name in sorted(glob(pattern))], "time").sortby("lat")  # noqa: PTH207
    nino = sst.sel(lat=slice(-5, 5), lon=slice(190, 240)).mean(("lat", "lon"), keep_attrs=True)
    arrays = {"nino": nino, "sst": sst.sel(lat=slice(-30, 30))}
    lim = {"method": "lim"} | {key: int(value) for key, value in (one.split("=") for one in keys)}
    warnings.simplefilter("ignore", seasonal.SeasonalWarning)
    for scheme, validation in SCHEMES.items():
        print(
            f"\n| {scheme} | " + " | ".join(f"lead {lead}" for lead in LEADS) + " |\n" + "|---" * (len(LEADS) + 1) + "|"
        )
        for month in STARTS:
            start, cells = Season(month, 1), []
            for lead in LEADS:
                settings = {
                    "predictand": {"file": "nino", "season": str(Season(start.shifted(lead + 1).first, 3))},
                    "predictors": [{"file": "sst", "season": str(start)}],
                    "validation": validation,
                    "models": [lim, {"method": "persistence", "months": 1, "shrinkage": 0}],
                }
                models = seasonal.forecast(settings, arrays).run.models
                cells.append(" / ".join(f"{one.scores['pearson']:z.2f}" for one in models.values()))
            print(f"| {start} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
