"""Every product says the same about skill, warnings and dry places."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

import seasonal
from seasonal.cli.commands.run.printing import summarise
from seasonal.figures.maps import forecast_map, load_style
from seasonal.figures.place import place_figure
from seasonal.gazetteer import country_outline
from seasonal.project.maps import Maps
from seasonal.report.bulletin import bulletin_pages
from seasonal.report.page import render_report
from seasonal.report.tables import place_table
from seasonal.results.folder import open_results
from seasonal.results.netcdf import write_dataset
from seasonal.workflow.products import product_findings
from tests.figures.known import Picture, amended, grid, known_results, stations, words

CELLS = grid(np.arange(30.0, 48, 0.5), np.arange(-4.0, 12, 0.5))
KENYA, UGANDA, ETHIOPIA = (
    CELLS.copy(data=shapely.contains_xy(country_outline(name), *np.meshgrid(CELLS.lon, CELLS.lat)))
    for name in ("Kenya", "Uganda", "Ethiopia")
)
LAND = CELLS.where(KENYA | UGANDA | ETHIOPIA)
PLACES = stations(["never", "wet", "dry"], [28, 29, 30], [-17, -20, -18])


def said(results):
    """The words of the map, and those of the bulletin."""
    pages = " ".join(map(words, bulletin_pages(results)))
    return words(forecast_map(results)), pages.replace("\xa0", " ")


def test_regional_skill_is_published_where_it_holds(tmp_path):
    results = known_results(tmp_path, LAND + xr.where(KENYA, -1, 1))
    results = amended(results, skill_source="predictors", trusted_places=["Kenya"], trusted=KENYA)
    on_map, bulletin = said(results)
    assert "has proven skill in Kenya." in on_map and "Do not base" not in on_map
    assert "A drier season than usual is the most likely outcome in Kenya (about" in bulletin
    assert "A wetter season" not in bulletin
    assert "Uganda Above normal *" in bulletin and "Southern Kenya Below normal 71" in bulletin
    assert "Éthiopie" in words(
        forecast_map(amended(results, trusted_places=["southern Ethiopia"]), options=Maps(language="fr"))
    )


def test_a_trends_skill_is_named_and_not_disowned(tmp_path):
    results = amended(
        known_results(tmp_path, PLACES + 1, quantity="temperature", has_skill=False), skill_source="trend"
    )
    on_map, bulletin = said(results)
    assert "long-term trend" in on_map and "Do not base" not in on_map
    assert "A warmer season" in bulletin and "long-term trend" in bulletin and "no reliable" not in bulletin


@pytest.mark.parametrize(("over_trend", "is_said"), [(0.03, True), (0.4, False)])
def test_skill_that_is_mostly_a_trends_is_not_credited_to_the_predictors(tmp_path, over_trend, is_said):
    scores = {"rpss": 0.47, "rpss_over_trend": over_trend}
    results = amended(known_results(tmp_path, PLACES + 1), skill_source="predictors", scores=scores)
    assert ("Most of this forecast’s skill comes from the long-term trend" in words(forecast_map(results))) == is_said


def test_the_bulletin_of_one_country_names_its_provinces(tmp_path):
    bulletin = said(known_results(tmp_path, CELLS.where(KENYA) + 1))[1]
    assert "Rift Valley Above normal" in bulletin and "Nyanza Above normal" in bulletin


def test_extrapolation_is_shown_for_the_models_that_use_the_predictor(tmp_path):
    finding = {"level": "warning", "source": "sst", "message": "Far out.", "code": "extrapolation"}
    settings = {
        "predictors": [{"file": "x.nc", "name": name} for name in ("sst", "wind")],
        "models": [{"name": "model", "method": "mlr"}, {"name": "rival", "method": "mlr", "predictors": ["wind"]}],
    }
    rival = known_results(tmp_path / "b", PLACES + 1)
    results = amended(known_results(tmp_path / "a", PLACES + 1, settings=settings), findings=[finding], rival=rival)
    assert all("The predictors are beyond" in text for text in said(results))
    assert "The predictors are beyond" not in words(forecast_map(results, "rival"))
    assert "Warnings about this forecast:\n  sst: Far out." in summarise(results)


@pytest.mark.parametrize(
    ("shift", "rival", "is_flagged"),
    [(0.8, {}, True), (0.05, {}, False), (0.8, {"rpss": -0.1}, False), (0.8, {"has_skill": False}, False)],
    ids=["opposed", "hardly leaning", "masked", "no skill"],
)
def test_models_that_contradict_each_other(tmp_path, shift, rival, is_flagged):
    other = known_results(tmp_path / "b", LAND + xr.where(KENYA, shift, -0.8), **rival)
    results = amended(known_results(tmp_path / "a", LAND - 0.8), rival=other)
    findings = product_findings(results, figures=False)
    assert [finding.code for finding in findings] == ["models_disagree"] * is_flagged
    if is_flagged:
        share = round(100 * int(KENYA.sum()) / int(LAND.count()))
        assert f"in Kenya ({share}% of the forecast): 'model' favours below normal where 'rival'" in findings[0].cause
        assert all("favours the opposite outcome in Kenya" in text for text in said(results))


@pytest.mark.parametrize("saved", [(np.nan,) * 3, (0, 0, 1)], ids=["empty", "as earlier releases saved it"])
def test_a_place_where_it_never_rains_reads_as_dry_everywhere(tmp_path, saved):
    normal, settings = PLACES + np.array([0, 300, 300]), {"maps": {"dry_mask": False}}
    results = known_results(tmp_path / "results", PLACES + np.array([0, 1, -1]), normal=normal, settings=settings)
    forecast = results.forecast()
    forecast["probability"].loc[{"station": "never"}] = xr.DataArray(list(saved), dims="category")
    write_dataset(forecast, results.folder() / "forecast.nc")
    hindcast = results.hindcast().assign(
        forecast[["probability", "threshold"]].isel(year=0, drop=True) + 0 * results.hindcast().observed
    )
    write_dataset(hindcast.assign(no_signal=hindcast.observed), results.folder() / "hindcast.nc")
    results = open_results(results.path)

    assert load_style().looks.dry.colour in Picture(forecast_map(results)).colours(28, -17, reach=5)
    assert "No forecast is given for never, because this season is normally dry" in said(results)[1]
    assert list(place_table(results, "model").rows[0][:4]) == ["never", "dry", "dry", "dry"]
    tables = {path.stem: pd.read_csv(path) for path in seasonal.export(results, "csv", tmp_path / "out")}
    for table in (tables["model_forecast"], tables["model_hindcast"]):
        assert (table.probability_above.isna() == (table.station == "never")).all() and "no_signal" not in table
    assert tables["model_forecast"].dry_season.tolist() == [1, 0, 0]
    shapes = json.loads(seasonal.export(results, "geojson", tmp_path / "out")[0].read_text(encoding="utf-8"))
    never = shapes["features"][0]["properties"]
    assert (never["dry_season"], never["probability_above"]) == (1, None)


def test_the_report_and_the_charts_round_alike(tmp_path):
    results = known_results(tmp_path, PLACES + np.array([-1, 4, 0]))
    rows = place_table(results, "model").rows
    # 71.5, 20.8 and 7.6% would be 72, 21 and 8 if each were rounded alone.
    assert [list(row[1:4]) for row in rows] == [["71", "21", "8"], ["1", "1", "98"], ["33", "34", "33"]]
    assert "Below normal: 71%" in words(place_figure(results, None, "never"))


def test_a_rainless_season_is_given_no_chance_where_there_has_never_been_one(tmp_path):
    results = known_results(tmp_path, PLACES - 3.5)
    assert results.forecast()["quantile"].sel(level=0.05).max() < 0 < results.hindcast().observed.min()
    assert "Exactly zero" not in words(place_figure(results, None, "dry"))


def test_a_real_run_exports_a_rainless_station_as_dry_and_keys_its_name(tmp_path):
    rng, names = np.random.default_rng(0), ["ዳሎል", "b", "c"]
    amounts = np.c_[np.zeros(25), rng.gamma(20, 20, (25, 2))]
    data = {
        "y": xr.DataArray(amounts, {"year": range(1991, 2016), "station": names}, name="rain", attrs={"units": "mm"}),
        "x": xr.DataArray(rng.normal(size=26), {"year": range(1991, 2017)}, name="index"),
    }
    settings = {"predictand": {"file": "y", "season": "OND"}, "predictors": [{"file": "x", "season": "Aug"}]}
    results = seasonal.forecast(settings | {"models": [{"method": "mlr"}]}, data)
    files = {path.name: path for kind in ("csv", "cpt") for path in seasonal.export(results, kind, tmp_path)}
    row = pd.read_csv(files["mlr_forecast.csv"], index_col="station").loc[names[0]]
    assert row.dry_season == 1 and np.isnan(row.probability_above)
    assert not [
        name for name in [*files, *pd.read_csv(files["mlr_hindcast.csv"])] if "no_signal" in name or "judged" in name
    ]
    assert names[0] in pd.read_csv(files["mlr_names.csv"]).name.tolist()
    total = results.run.predictand.understood["Typical total"]
    assert f"<dt>Typical total</dt><dd>{total}</dd>" in render_report(results, [], {})
