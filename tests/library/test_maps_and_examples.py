import doctest
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import cartopy.crs as crs
import numpy as np
import pytest
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import seasonal
from seasonal.cli import main

ROOT = Path(__file__).parents[2]
SOUTH_EAST = {"south": 24, "north": 31, "west": -88, "east": -79}


@pytest.mark.parametrize("projection", [None, crs.Mercator(central_longitude=180)])
@pytest.mark.parametrize("on_grid", [True, False])
def test_each_place_gets_its_colour_on_the_callers_axes(projection, on_grid):
    odds = np.array([[[0.7, 0.2, 0.1]] * 2 + [[0.1, 0.2, 0.7]] * 2] * 2)
    places = {"lat": [-20.0, -15.0], "lon": [172.0, 176.0, -180.0, -176.0], "category": ["below", "normal", "above"]}
    probability = xr.DataArray(odds, places)
    if not on_grid:
        probability = (
            probability.stack(station=["lat", "lon"]).reset_index("station").assign_coords(station=list("abcdefgh"))
        )
    figure = Figure(layout="constrained")
    canvas, axes = FigureCanvasAgg(figure), figure.add_subplot(projection=projection)
    assert seasonal.plot_terciles(probability[..., ::-1], ax=axes, title="$a_$") is figure
    canvas.draw()
    for lon, is_dry in ((176, True), (184, False)):
        at = (lon, -20) if projection is None else projection.transform_point(lon, -20, crs.PlateCarree())
        if projection is None and not axes.get_xlim()[0] < lon < axes.get_xlim()[1]:
            at = (lon - 360, -20)
        x, y = axes.transData.transform(at).astype(int)
        red, _, blue, _ = np.asarray(canvas.buffer_rgba())[-y, x].astype(int)
        assert (red - blue > 40, blue - red > 40) == (is_dry, not is_dry)


def test_fifteen_lines_go_from_two_files_to_a_validated_map(files, monkeypatch):
    monkeypatch.chdir(files)
    script, *later = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8"), re.DOTALL
    )
    names = {}
    exec(script, names)
    assert len(script.splitlines()) <= 15
    assert names["model"].get_params()["method"] == "cca"
    assert names["checked"].has_skill
    assert Path("outlook.png").stat().st_size > 20_000
    exec("\n".join(later), names)
    assert names["results"].models == ("pcr", "climatology")


def test_the_docstrings_examples_hold(files, monkeypatch):
    monkeypatch.chdir(files)
    rain = seasonal.read("rainfall.nc", season="JFM", domain=SOUTH_EAST).sel(year=slice(1990, None))
    sst = seasonal.read("pacific_sst.nc", season="NDJFM", synchronous=True)[:, ::2, ::2]
    hindcast = seasonal.Model("pcr", x_modes=1).cross_validate(sst, rain)
    names = {
        "seasonal": seasonal,
        "scores": seasonal.scores,
        "np": np,
        "xr": xr,
        "rain": rain,
        "sst": sst,
        "hindcast": hindcast,
    }
    public = [
        getattr(seasonal, name)
        for name in ("read", "Model", "verify", "plot_terciles", "run", "forecast", "export", "figure")
    ]
    runner = doctest.DocTestRunner()
    for one in (*public, *(getattr(seasonal.scores, name) for name in seasonal.scores.__all__)):
        tests = doctest.DocTestFinder().find(one, globs=names)
        assert any(test.examples for test in tests), one
        assert not sum(runner.run(test).failed for test in tests)


def test_the_figures_of_a_whole_run_are_drawn_from_a_path():
    folder = ROOT / "tests" / "fixtures" / "format_1" / "results"
    for name, maps, word in (("comparison", None, "logistic"), ("consensus", {"title": "Our own"}, "Our own")):
        figure = seasonal.figure(str(folder), name, maps=maps)
        assert figure._repr_png_().startswith(b"\x89PNG")
        assert any(word in text.get_text() for text in figure.findobj(lambda one: hasattr(one, "get_text")))


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, seasonal, seasonal.cli; seasonal.cli.build_app(); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_new_writes_a_project_that_checks_and_replaces_none(files, tmp_path, monkeypatch):
    def command(*words):
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return stop.value.code

    monkeypatch.chdir(files)
    out = tmp_path / "new" / "winter.toml"
    assert command("new", "nino34.txt", "--out", out) == command("new", "nino34.txt", "absent.csv", "--out", out) == 2
    assert command("new", "nino34.txt", "rainfall.nc", "--out", out, "--season", "JFM") == command("check", out) == 0
    tables = tomllib.loads(text := out.read_text(encoding="utf-8"))
    assert (out.parent / tables["predictand"]["file"]).resolve() == (files / "rainfall.nc").resolve()
    assert (tables["predictand"]["season"], tables["predictors"][0]["season"]) == ("JFM", "Nov")
    assert command("new", "nino34.txt", "rainfall.nc", "--out", out) == 2
    assert out.read_text(encoding="utf-8") == text
