"""Peak memory and CPU time to read one country from a multi-gigabyte global NetCDF file.

    python benchmarks/read_large_grid.py [--years 5] [--folder DIR]

The file has the grid of CHIRPS (7200 by 2000 cells of 0.05 degrees, monthly) and made-up values. It takes 0.69 GB a
year in a temporary folder, and is deleted afterwards. Each read runs in a new process. Needs Linux or macOS.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import netCDF4
import numpy as np

from seasonal import formats
from seasonal.formats.record import WantedPart
from seasonal.project.domain import Domain

ETHIOPIA = Domain(south=3, north=15, west=33, east=48)
CASES = {
    "Ethiopia, JJAS": WantedPart(ETHIOPIA, frozenset({6, 7, 8, 9})),
    "Ethiopia, every month": WantedPart(ETHIOPIA),
    "Fiji across the seam, every month": WantedPart(Domain(south=-21, north=-12, west=176, east=-178)),
}
LIMIT_MB = 1024


def write_global_file(path: Path, years: int) -> None:
    with netCDF4.Dataset(path, "w") as file:
        axes = {
            "time": np.arange(12 * years) + 0.5,
            "latitude": np.arange(2000) * 0.05 - 49.975,
            "longitude": np.arange(7200) * 0.05 - 179.975,
        }
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f4", (name,))[:] = values
        file["time"].units = "months since 1981-01-01"
        rain = file.createVariable("precip", "f4", tuple(axes), chunksizes=(1, 500, 1800), fill_value=-9999)
        field = np.random.default_rng(0).gamma(2, 40, (2000, 7200)).astype("f4")
        for step in range(12 * years):
            rain[step] = field + step


def measure(path: Path, case: str) -> tuple[tuple[int, ...], float, float]:
    """The shape that was read, CPU seconds, and the whole process's peak memory in MB."""
    began = time.process_time()
    shape = formats.read(path, selection=CASES[case]).values.shape
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return shape, time.process_time() - began, peak


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--years", type=int, default=5)
    parser.add_argument("--folder", help="where to put the temporary file")
    options = parser.parse_args()
    peaks = []
    with (
        TemporaryDirectory(dir=options.folder) as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        path = Path(folder, "global.nc")
        pool.submit(write_global_file, path, options.years).result()
        print(f"File: {path.stat().st_size / 1e9:.1f} GB")
        for case in CASES:
            shape, seconds, peak = pool.submit(measure, path, case).result()
            print(f"{case:36} {shape!s:18} {seconds:5.1f} s of CPU {peak:6.0f} MB at the peak")
            peaks.append(peak)
    return int(max(peaks) > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
