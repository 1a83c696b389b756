"""How long a monthly station table of 60 years takes to read, in each main layout, and how that grows with its rows.

    python benchmarks/read_tables.py [--stations 2000] [--only LAYOUT]

Times are CPU seconds of `seasonal.formats.read`, without start-up. The exit code is 1 if a table of the given size
takes 5 s or more, or if ten times the stations take more than 15 times as long.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.formats import read
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS

YEARS = range(1961, 2021)


def month_columns(rain: Array) -> Iterator[str]:
    yield ",".join(["ID", "Lat", "Lon", "Year", *MONTHS])
    for station, years in enumerate(rain):
        for year, months in zip(YEARS, years.tolist(), strict=True):
            yield f"S{station},{station % 60 - 30.5},{station % 97 + 0.25},{year},{','.join(map(str, months))}"


def station_columns(rain: Array) -> Iterator[str]:
    yield ",".join(["Date", *(f"S{station}" for station in range(len(rain)))])
    for year, month in np.ndindex(rain.shape[1:]):
        yield f"{YEARS[year]}-{month + 1:02d},{','.join(map(str, rain[:, year, month].tolist()))}"


def long_form(rain: Array) -> Iterator[str]:
    yield "station,date,rain"
    dates = [f"{year}-{month:02d}" for year in YEARS for month in range(1, 13)]
    for station, years in enumerate(rain):
        for date, value in zip(dates, years.ravel().tolist(), strict=True):
            yield f"S{station},{date},{value}"


LAYOUTS = {"month-columns": month_columns, "station-columns": station_columns, "long": long_form}


def seconds(layout: str, stations: int, decimals: int, folder: Path) -> float:
    rain = np.random.default_rng(0).gamma(1.5, 60, (stations, len(YEARS), 12)).round(decimals)
    path = folder / "rain.csv"
    with path.open("w", encoding="utf-8") as file:
        file.writelines(line + "\n" for line in LAYOUTS[layout](rain))
    start = time.process_time()
    record = read(path, Reading())
    spent = time.process_time() - start
    np.testing.assert_array_equal(record.values.to_numpy().T, rain.reshape(stations, -1))
    return spent


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stations", type=int, default=2000)
    parser.add_argument("--only", choices=list(LAYOUTS))
    options = parser.parse_args()
    held = True
    print(f"{'layout':<16}{'1 decimal':>12}{'7 decimals':>12}{'10x stations':>14}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as folder:
        seconds("long", 2, 1, Path(folder))  # the first read imports the reader
        for layout in [options.only] if options.only else LAYOUTS:
            cases = ((options.stations, 1), (options.stations, 7), (10 * options.stations, 1))
            usual, precise, large = (seconds(layout, *case, Path(folder)) for case in cases)
            print(f"{layout:<16}{usual:>11.2f}s{precise:>11.2f}s{large:>13.2f}s{large / usual:>8.1f}", flush=True)
            held &= max(usual, precise) < 5 and large < 15 * usual
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main())
