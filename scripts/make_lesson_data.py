"""Makes the data of the manual's lessons: `python scripts/make_lesson_data.py FOLDER`.

Every value is made up. The stations do not exist, and the files say nothing about any real climate. Because the truth
is known, a lesson can show whether Seasonal finds it. This needs only Python itself, so that it can run while the
manual is built.
"""

import argparse
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from random import Random

YEARS = range(1981, 2022)
FORECAST_YEAR = YEARS[-1]
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
USUAL_RAIN = (190, 160, 95, 30, 8, 3, 2, 2, 7, 30, 90, 165)
STATIONS = {
    "Acacia": (-16.6, 30.6), "Aloe": (-16.9, 29.4), "Baobab": (-17.1, 31.9), "Cassava": (-17.7, 30.8),
    "Cotton": (-17.9, 28.3), "Ebony": (-18.1, 32.3), "Fig": (-18.4, 29.7), "Guava": (-18.5, 26.9),
    "Maize": (-18.9, 31.2), "Mango": (-19.2, 28.3), "Marula": (-19.5, 32.3), "Millet": (-19.7, 29.9),
    "Mopane": (-19.9, 27.6), "Palm": (-20.3, 31.1), "Sorghum": (-20.7, 28.7), "Tamarind": (-20.9, 31.9),
    "Teak": (-21.3, 30.3), "Thorn": (-21.7, 29.5),
}  # fmt: skip
# Each model's first year, its correlation with the signal in the rainfall, and its rainfall as a share of the true one.
MODELS = {"Alpha": (1981, 0.9, 1.0), "Beta": (1993, 0.8, 1.5), "Gamma": (1981, 0.0, 0.9)}
MEMBERS = 6

Series = dict[int, float]


def _noise(rng: Random) -> Series:
    return {year: rng.gauss(0, 1) for year in YEARS}


def _station_table(title: str, years: Iterable[int], value: Callable[[str, int, int], str]) -> str:
    lines = [f"# {title}. MADE UP for training.", ",".join(("Station", "Lat", "Lon", "Year", *MONTHS))]
    for year in years:
        for name, (lat, lon) in STATIONS.items():
            lines.append(f"{name},{lat},{lon},{year}," + ",".join(value(name, year, month) for month in range(12)))
    return "\n".join(lines) + "\n"


def _cpt_grids(tags: str, lats: Sequence[int], lons: Sequence[int], grids: dict[str, list[list[float]]]) -> str:
    """A file in CPT's format. The keys of `grids` are their own tags, such as their dates."""
    lines = ["xmlns:cpt=http://iri.columbia.edu/CPT/v10/", "cpt:nfields=1"]
    for own, rows in grids.items():
        lines.append(f"{tags}, {own}, cpt:nrow={len(lats)}, cpt:ncol={len(lons)}, cpt:row=Y, cpt:col=X")
        lines.append("\t".join(("", *map(str, lons))))
        lines += ["\t".join((str(lat), *(f"{x:.2f}" for x in row))) for lat, row in zip(lats, rows, strict=True)]
    return "\n".join(lines) + "\n"


def _rainfall(rng: Random, signal: Series) -> dict[str, str]:
    """The signal is strongest in the south. One station opened late, some months are lost, and one is mistyped."""
    weather, cells = _noise(rng), {}
    for name, (lat, _) in STATIONS.items():
        south = (-lat - 16.6) / 5
        for year in YEARS:
            season = (0.12 + 0.12 * south) * signal[year] + 0.12 * weather[year] + rng.gauss(0, 0.1)
            for month, usual in enumerate(USUAL_RAIN):
                amount = usual * (1.1 - 0.5 * south) * math.exp(season * (month < 3) + rng.gauss(0, 0.25))
                lost = rng.random() < 0.004 or (name == "Ebony" and year < 2001)
                cells[name, year, month] = "-99" if lost else f"{amount:.1f}"
    cells["Millet", 1997, 0] = "1482"

    def table(years: Iterable[int]) -> str:
        return _station_table("Monthly rainfall (mm)", years, lambda *cell: cells[cell])

    return {"rainfall.csv": table(YEARS[:-1]), f"rainfall_{FORECAST_YEAR}.csv": table(YEARS[-1:])}


def _sea(rng: Random, el_nino: Series) -> str:
    """Each November's anomalies in the tropical Pacific: a warm tongue on the equator, broad waves, and noise."""
    lats, lons, grids = range(20, -21, -5), range(140, 281, 5), {}
    for year in YEARS:
        phase, wave = rng.uniform(0, 2 * math.pi), rng.gauss(0, 0.3)
        grids[f"cpt:T={year - 1}-11"] = [
            [
                1.2 * el_nino[year] * math.exp(-((lat / 12) ** 2) - ((lon - 225) / 55) ** 2)
                + wave * math.sin(lon / 25 + lat / 12 + phase)
                + rng.gauss(0, 0.15)
                for lon in lons
            ]
            for lat in lats
        ]
    return _cpt_grids("cpt:field=sst, cpt:units=degC", lats, lons, grids)


def _models(rng: Random, signal: Series) -> dict[str, str]:
    lats, lons, files = range(-14, -25, -2), range(24, 37, 2), {}
    for name, (first, skill, bias) in MODELS.items():
        error, grids = _noise(rng), {}
        for year in range(first, YEARS.stop):
            own = 0.15 * (skill * signal[year] + math.sqrt(1 - skill**2) * error[year])
            for member in range(1, MEMBERS + 1):
                level = own + rng.gauss(0, 0.06)
                grids[year, f"cpt:S={year - 1}-12-01, cpt:T={year}-01/03, cpt:M={member}"] = [
                    [bias * (1200 + 42 * lat) * math.exp(level + rng.gauss(0, 0.08)) for _ in lons] for lat in lats
                ]
        for kind, future in (("hindcast", False), ("forecast", True)):
            part = {tags: rows for (year, tags), rows in grids.items() if (year == FORECAST_YEAR) == future}
            files[f"models/{name}_{kind}.tsv"] = _cpt_grids("cpt:field=prcp, cpt:units=mm", lats, lons, part)
    return files


def _temperature(rng: Random) -> str:
    """A steady warming, and weather that nothing predicts."""
    weather = _noise(rng)

    def value(_: str, year: int, month: int) -> str:
        usual = 21 + 4 * math.cos(math.pi * month / 6)
        return f"{usual + 0.04 * (year - 2000) + 0.35 * weather[year] + rng.gauss(0, 0.4):.1f}"

    return _station_table("Monthly mean temperature (degC)", YEARS[:-1], value)


def _random_series(rng: Random, count: int = 40) -> str:
    lines = [",".join(("Date", *(f"R{number}" for number in range(1, count + 1))))]
    lines += [",".join((f"{year - 1}-11", *(f"{rng.gauss(0, 1):.2f}" for _ in range(count)))) for year in YEARS]
    return "\n".join(lines) + "\n"


def lesson_files() -> dict[str, str]:
    """Each file's name and text. They are the same every time."""
    rng = Random(1)
    el_nino = _noise(rng) | {FORECAST_YEAR: 1.2}
    signal = {year: -value for year, value in el_nino.items()}
    return {
        "README.txt": "These files are for the lessons in the Seasonal manual. Every value in them is made up.\n",
        **_rainfall(rng, signal),
        "sst.tsv": _sea(rng, el_nino),
        **_models(rng, signal),
        "temperature.csv": _temperature(rng),
        "random.csv": _random_series(rng),
    }


def write(folder: Path) -> None:
    for name, text in lesson_files().items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Make the made-up data of the manual's lessons.")
    parser.add_argument("folder", type=Path, help="a new or empty folder")
    target = parser.parse_args().folder
    if target.is_file() or (target.is_dir() and any(target.iterdir())):
        parser.error(f"{target} is not an empty folder.")
    write(target)
