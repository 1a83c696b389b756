"""A forecast office on made-up stations in Zimbabwe, driven through the command line."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from seasonal.cli import main
from seasonal.seasons import MONTHS

PLACES = {
    "Harare": (-17.8, 31.0),
    "Mutare": (-19.0, 32.6),
    "Chipinge": (-20.2, 32.6),
    "Hwange": (-18.4, 26.5),
    "Bulawayo": (-20.1, 28.6),
    "Plumtree": (-20.5, 27.8),
}
PROJECT = """# Our project
[predictand]
file = "rain.csv"  # monthly
season = "JFM"
units = "mm"

[[predictors]]
file = "index.csv"
season = "Nov"

[training]
years = [1995, 2018]

[forecast]
year = 2020

[[models]]
method = "mlr"
"""


def override(zone="Harare", odds=(50, 35, 15), more=""):
    return f'\n[[consensus.overrides]]\nzone = "{zone}"\nprobabilities = {list(odds)}\nreason = "Warm seas"\n{more}'


def digest(folder):
    return {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in Path(folder).rglob("*") if path.is_file()}


def write_data():
    """The rain follows the index, but at Plumtree. The first three stations also vary together, as do the others."""
    random, years = np.random.default_rng(3), range(1994, 2022)
    index = dict(zip(years, random.standard_normal(len(years)), strict=True))
    rows = [[year, *(index[year] + 0.05 * random.standard_normal(12))] for year in years]
    pd.DataFrame(rows, columns=["Year", *MONTHS]).round(2).to_csv("index.csv", index=False)
    rows = []
    for year in years[1:]:
        shared = np.repeat(30 * random.standard_normal((2, 12)), 3, axis=0)
        for (name, place), own in zip(PLACES.items(), shared, strict=True):
            signal = 30 * index[year - 1] * (name != "Plumtree")
            rows.append([name, *place, year, *(200 + signal + own + 4 * random.standard_normal(12))])
    pd.DataFrame(rows, columns=["Station", "Lat", "Lon", "Year", *MONTHS]).round(1).to_csv("rain.csv", index=False)


class Office:
    def __init__(self, capsys):
        self._capsys, self.file = capsys, Path("project.toml").absolute()
        write_data()
        self.file.write_text(PROJECT, encoding="utf-8")

    def __call__(self, line, *more, code=0):
        """What the command printed, on one line."""
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), *more])
        printed = " ".join(" ".join(self._capsys.readouterr()).split())
        assert code in (None, stop.value.code), printed
        return printed

    def run(self, more="", code=0):
        return self(f"run . --no-figures {more}", code=code)

    def add(self, text):
        self.file.write_text(self.file.read_text(encoding="utf-8") + text, encoding="utf-8")

    def edit(self, old, new):
        text = self.file.read_text(encoding="utf-8")
        assert old in text
        self.file.write_text(text.replace(old, new), encoding="utf-8")
