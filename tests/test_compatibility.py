"""What was released keeps working: the files and names in fixtures/format_1 are never regenerated."""

import inspect
import json
import shutil
from pathlib import Path

import pytest
import tomlkit
import typer
import xarray as xr

import seasonal
from seasonal.cli import build_app
from seasonal.project.files import load_project, parse_project

FIXTURES = Path(__file__).parent / "fixtures" / "format_1"
RELEASED = json.loads((FIXTURES / "interface.json").read_text(encoding="utf-8"))
PARTS = ("hindcast", "forecast", "skill", "verification", "diagnostics")


def test_the_results_open_whole():
    results = seasonal.open_results(FIXTURES / "results")
    assert results.models == ("regression", "logistic")
    assert results.project.consensus == load_project(FIXTURES).consensus
    assert results.consensus().probability.sel(year=2011, zone="Zone 1").values.tolist() == [0.25, 0.35, 0.4]
    assert set(results.zone_shapes()) == set(results.zone_weights().zone.values) == {"Zone 1", "Zone 2"}
    for model in results.models:
        for part in PARTS:
            saved = xr.load_dataset(FIXTURES / "results" / model / f"{part}.nc")
            xr.testing.assert_equal(getattr(results, part)(model), saved)


@pytest.mark.parametrize("file_format", ["csv", "cpt", "geojson", "bulletin"])
def test_the_results_can_be_exported(file_format, tmp_path):
    files = seasonal.export(seasonal.open_results(FIXTURES / "results"), file_format, tmp_path)
    assert files
    assert all(path.stat().st_size for path in files)


def test_the_project_runs_and_gives_all_that_it_gave(tmp_path):
    folder = shutil.copytree(FIXTURES, tmp_path / "copy")
    # The released numbers are those of forecasts that are not read against their no-signal twins.
    text = (folder / "project.toml").read_text(encoding="utf-8")
    tables = tomlkit.parse(text)
    tables.setdefault("validation", {})["calibrate"] = False
    (folder / "project.toml").write_text(tomlkit.dumps(tables), encoding="utf-8")
    then, now = seasonal.open_results(FIXTURES / "results"), seasonal.run(folder, figures=False)
    assert then.record.keys() <= now.record.keys()
    for part in ("hindcast", "forecast"):
        saved = getattr(then, part)()
        xr.testing.assert_allclose(getattr(now, part)()[list(saved)], saved)


def test_every_released_setting_still_loads():
    assert len(parse_project(RELEASED["settings"]).models) == 35


def test_every_released_function_and_flag_still_exists():
    assert set(RELEASED["names"]) <= set(seasonal.__all__)
    for name, arguments in RELEASED["functions"].items():
        assert list(inspect.signature(getattr(seasonal, name)).parameters)[: len(arguments)] == arguments
    commands = typer.main.get_command(build_app()).commands
    for name, flags in RELEASED["commands"].items():
        assert set(flags) <= {flag for option in commands[name].params for flag in option.opts}
