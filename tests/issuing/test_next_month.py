import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

import seasonal
from seasonal import gazetteer
from seasonal.batch.jobs import Sweep, plan
from seasonal.issuing.next_month import rolled
from seasonal.seasons import MONTHS, Season, pair
from tests.issuing.office import PLACES, PROJECT, override

CLUSTERS = '\n[zones]\nmethod = "cluster"\ncount = 2\n'


def overridden(folder="results"):
    outlook = seasonal.open_results(folder).consensus()
    return outlook.zone.values[outlook.reason.values != ""].tolist()


@pytest.mark.parametrize("months", [1, 2, 11, 12, 13, -1])
def test_every_date_moves_by_the_same_months(tmp_path, months):
    def starts(text):
        tables = tomllib.loads(text)
        target, predictor = (Season.parse(table["season"]) for table in (tables["predictand"], *tables["predictors"]))
        year = tables["forecast"]["year"]
        return np.array([target.start(year), predictor.start(year + pair(predictor, target).offset)])

    for first in (1, 10, 12):
        text = PROJECT.replace("JFM", str(Season(first, 3))).replace("Nov", MONTHS[first - 3])
        assert (starts(rolled(text, tmp_path / "project.toml", months).text) - starts(text) == months).all()


def test_next_retires_what_was_said_of_one_forecast_and_keeps_a_copy(office):
    office.edit("# Our project", '# Our project\ntitle = "Rain, JFM 2020"')
    office.add(
        '\n[maps]\nissue_date = 2019-12-05\ntitle = "January outlook"\n[bulletin]\ntext = "Sow early."\n' + override()
    )
    before = office.file.read_text()
    assert "'January outlook' may still name" in office("next . --months 11")
    tables = tomllib.loads(text := office.file.read_text())
    assert (tables["title"], tables["maps"], tables["bulletin"]) == (
        "Rain, DJF 2020/21",
        {"title": "January outlook"},
        {},
    )
    assert tables["consensus"] == {"season": "DJF 2020/21"} and "# monthly" in text
    assert Path("results_history/project_JFM_2020.toml").read_text() == before


def test_an_override_is_never_applied_to_another_season(office):
    office.add(override())
    office.run()
    assert overridden() == ["Harare"]
    office.edit('"JFM"', '"FMA"')
    for line in ("run . --no-figures --out other", "run . --no-figures", "run . --no-figures", "restyle .", "issue ."):
        assert "is for JFM 2020, and is not applied to FMA 2020" in office(line)
    assert overridden() == overridden("other") == overridden("issued/FMA_2020") == []
    office.add('season = "Feb-Apr 2020"\n')
    office.run()
    assert overridden() == ["Harare"]
    jobs = plan([office.file], Sweep((Season.parse("FMA"), Season.parse("OND"))))
    assert ["overrides" in job.tables["consensus"] for job in jobs] == [True, False]


def test_an_override_is_never_applied_to_other_zones(office):
    office.add(CLUSTERS + override("Zone 2"))
    office.run()
    assert overridden() == ["Zone 2"]
    office.edit("count = 2", "count = 3")
    assert "is for other zones" in office.run()
    assert overridden() == []


def test_zones_are_named_by_place_stop_at_the_border_and_can_be_frozen(office):
    office.add(CLUSTERS + 'naming = "place"\n')
    office.run()
    results = seasonal.open_results("results")
    zones = {name: set(members) for name, members in results.run.zones.items()}
    assert zones == {"Eastern Zimbabwe": set(list(PLACES)[:3]), "South-western Zimbabwe": set(list(PLACES)[3:])}
    country = gazetteer.country_outline("Zimbabwe")
    for name, shape in results.zone_shapes().items():
        assert shape.difference(country).area < 0.01 * shape.area
        assert all(shapely.intersects_xy(shape, *PLACES[station][::-1]) for station in zones[name])
    office.add(override("South-western Zimbabwe"))
    office("zones . --rename", "South-western Zimbabwe=Eastern Zimbabwe", code=2)
    office("zones . --rename", "South-western Zimbabwe=Matabeleland")
    office.run()
    assert overridden() == ["Matabeleland"]
    office("next ."), office.run()
    assert set(seasonal.open_results("results").run.zones["Matabeleland"]) == zones["South-western Zimbabwe"]


@pytest.mark.parametrize("index", ["", 'index = "mean"\n'])
def test_a_grids_frozen_zones_hold_the_same_cells_and_its_record_is_scored(office, index):
    rain = pd.read_csv("rain.csv").set_index(["Station", "Year"])[list(MONTHS)]
    series = np.array([rain.loc[name].values.ravel() for name in PLACES]).T
    cells = {
        "time": pd.date_range("1995-01", periods=len(series), freq="MS"),
        "lat": [-20, -18.0],
        "lon": [27, 30, 33.0],
    }
    xr.DataArray(series[:, [3, 4, 0, 5, 1, 2]].reshape(-1, 2, 3), cells, name="rain").to_netcdf("rain.nc")
    office.edit("rain.csv", "rain.nc")
    office.add(CLUSTERS + index + "[consensus]\n")
    office.run()
    before = seasonal.open_results("results").consensus().objective.values
    office("zones . --rename", "Zone 1=North")
    office.add(override("North"))
    office.run(), office("issue .")
    after = seasonal.open_results("results").consensus()
    np.testing.assert_allclose(after.objective.values, before)
    assert overridden() == ["North"] and "JFM 2020" in office("verify issued rain.nc")
