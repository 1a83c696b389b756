import os
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import typer.core
import xarray as xr

from seasonal.cli import main
from seasonal.cli.data_flags import FLAGS
from seasonal.formats import yearly
from seasonal.project.reading import Reading
from tests.prepare.made_up import by_pandas, rain, sst


@pytest.fixture
def seasonal(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rain().to_netcdf("rain.nc")
    sst().to_netcdf("sst.nc")

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        printed = capsys.readouterr()
        return stop.value.code, " ".join((printed.err if stop.value.code else printed.out).split())

    return run


def test_every_reading_setting_has_a_flag():
    assert set(FLAGS) - {"domain"} == set(Reading.model_fields)


def test_inspect(seasonal):
    code, text = seasonal("inspect sst.nc --domain -5 5 -60 30")
    assert code == 0
    assert "Years 1981-2016" in text and "Time step monthly" in text and "12 grid points (3 by 4)" in text


@pytest.mark.parametrize("suffix", ["nc", "csv", "tsv"])
def test_what_convert_writes_is_read_back(seasonal, suffix):
    assert seasonal(f"convert rain.nc first.{suffix} --season Dec-Feb --missing -999")[0] == 0
    code, text = seasonal(f"convert first.{suffix} second.nc")
    assert code == 0 and "year_of" not in text
    values = xr.load_dataset("second.nc")["value"]
    expected = by_pandas(rain(), 12, 3).dropna()
    assert values.season == "DJF" and values.year.values.tolist() == expected.index.tolist()
    np.testing.assert_allclose(values, expected, rtol=1e-6)
    np.testing.assert_allclose(values.lat, rain().lat)


def test_names_stay_text_in_a_spreadsheet(seasonal):
    rain(2).assign_coords(station=["=1+1", "Maun"]).to_netcdf("odd.nc")
    seasonal("convert odd.nc odd.csv --season Jan")
    assert set(pd.read_csv("odd.csv")["station"]) == {"'=1+1", "Maun"}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("rain.nc ./rain.nc --season DJF", "would be lost"),
        ("r*.nc rain.nc --season DJF", "would be lost"),
        ("rain.nc out.xyz --season DJF", "must end in"),
        ("rain.nc out.nc", "--season"),
        ("rain.nc out.nc --season DFJ", "not a season"),
        ("rain.nc out.nc --season DJF --aggregate max", "--aggregate"),
        ("rain.nc out.nc --season DJF --select level", "NAME=VALUE"),
        ("rain.nc sst.nc/out.nc --season DJF", "cannot be written"),
    ],
)
def test_convert_refuses_and_loses_nothing(seasonal, tmp_path, line, words):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    code, text = seasonal(f"convert {line}")
    assert code == 2 and words in text
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_failed_write_leaves_the_old_file(seasonal, tmp_path, monkeypatch):
    def fail(values, season, path):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(yearly, "_write_csv", fail)
    assert "No space" in seasonal("convert rain.nc out.csv --season DJF")[1]
    assert (tmp_path / "out.csv").read_text() == "old" and len(list(tmp_path.iterdir())) == 3


def test_check(seasonal, tmp_path):
    tables = '[predictand]\nfile="rain.nc"\nseason="JFM"\n[[predictors]]\nfile="sst.nc"\nseason="Nov"\n'
    (tmp_path / "project.toml").write_text(
        f'{tables}[zones]\nmethod="cluster"\ncount=2\nnaming="number"\n[[models]]\nmethod="pcr"'
    )
    code, text = seasonal("check project.toml")
    assert code == 0
    for words in ("Nov 2016 goes with JFM 2017", "Lead time 1 month", "34 years, 1982-2015", "Zone 2", "can be run"):
        assert words in text


def test_a_quoted_pattern_is_not_expanded_as_it_would_be_on_windows(tmp_path, monkeypatch, capsys):
    for year in (2001, 2002):
        (tmp_path / f"rain_{year}.csv").write_text(f"date,A\n{year}-01,1\n{year}-02,2\n{year}-03,3\n")
    # The library that reads the arguments asks its own `os` which system this is.
    arguments = sys.modules[typer.core._main.__module__]
    monkeypatch.setattr(arguments, "os", SimpleNamespace(**{**vars(os), "name": "nt"}))
    monkeypatch.setattr(sys, "argv", ["seasonal", "inspect", str(tmp_path / "rain_*.csv")])
    monkeypatch.setattr("seasonal.cli.gc", SimpleNamespace(set_threshold=lambda *_: None, freeze=lambda: None))
    with pytest.raises(SystemExit) as end:
        main()
    assert end.value.code == 0 and "2001-2002" in capsys.readouterr().out
