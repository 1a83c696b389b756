"""A whole `seasonal run --no-figures` of the default model at a regional centre's size: wall time and peak memory.

    python -m benchmarks.regional

40 years and 10,980 predictor points, with 10,000 and then 100,000 predictand points. Memory is measured on Linux only.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from seasonal.arrays import Array

PROJECT = '[predictand]\nfile = "y.nc"\nseason = "Oct"\n[[predictors]]\nfile = "x.nc"\nseason = "Aug"\n'


def write_grid(path: Path, values: Array, month: int, step: float, units: str) -> None:
    years, rows, columns = values.shape
    coords = {
        "time": pd.to_datetime([f"{1981 + year}-{month}-15" for year in range(years)]),
        "lat": (np.arange(rows) - rows // 2) * step,
        "lon": np.arange(columns) * step,
    }
    xr.DataArray(values.astype("float32"), coords, name="value", attrs={"units": units}).to_netcdf(path)


def peak_megabytes() -> float:
    if sys.platform != "linux":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def main() -> None:
    rng = np.random.default_rng(1)
    scores = rng.normal(size=(41, 12)) / np.arange(1, 13)

    def field(*shape: int) -> Array:
        return np.tensordot(scores, rng.normal(size=(12, *shape)), 1) + 0.5 * rng.normal(size=(41, *shape))

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "project.toml").write_text(PROJECT, encoding="utf-8")
        write_grid(folder / "x.nc", 25 + field(61, 180), 8, 1.0, "degC")
        for shape in ((100, 100), (250, 400)):
            write_grid(folder / "y.nc", 300 * np.exp(0.2 * field(*shape)[:40]), 10, 0.1, "mm")
            began = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "seasonal", "run", folder, "--no-figures"], check=True, capture_output=True
            )
            print(f"{shape[0] * shape[1]:7,} points: {time.perf_counter() - began:5.1f} s, {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
