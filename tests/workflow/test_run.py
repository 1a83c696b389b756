import hashlib
import json

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import seasonal
from seasonal import workflow
from seasonal.errors import Cancelled
from seasonal.progress import Progress
from seasonal.project.files import load_project
from tests.fields import climate, settings, write_project

DATA = climate()


def test_the_results_folder_keeps_its_contract(tmp_path):
    extra = '[validation]\nscheme = "retroactive"\ninitial_years = 16\n[[models]]\nmethod = "cca"'
    steps = []
    results = seasonal.run(write_project(tmp_path, extra), figures=False, progress=lambda done, _: steps.append(done))
    assert results.path == tmp_path / "results"
    assert steps == sorted(steps)

    record = json.loads((results.path / "run.json").read_text())
    assert set(record["models"]["cca"]["chosen"]) == {"x_modes", "y_modes", "modes"}
    assert {"path": "sst.nc", "sha256": hashlib.sha256((tmp_path / "sst.nc").read_bytes()).hexdigest()} in record[
        "inputs"
    ]
    assert (record["lead"], record["forecast_years"], record["seed"]) == (2, [2015], 0)

    for part in ("hindcast", "forecast", "skill", "verification", "diagnostics"):
        xr.testing.assert_equal(xr.load_dataset(results.path / "cca" / f"{part}.nc"), getattr(results, part)("cca"))
    hindcast, forecast = results.hindcast(), results.forecast()
    assert list(hindcast.year) == list(range(1991, 2015))
    assert hindcast.predicted.dropna("year").year[0] == 2007
    assert list(forecast.category) == ["below", "normal", "above"]
    totals = DATA["stations"].sel(time=DATA["stations"].time.dt.month > 9).groupby("time.year").sum()
    np.testing.assert_allclose(hindcast.observed, totals)
    np.testing.assert_allclose(forecast.threshold[0], np.quantile(totals, [1 / 3, 2 / 3], axis=0, method="hazen"))
    np.testing.assert_allclose(forecast.percent_of_normal, 100 * forecast.predicted / totals.mean("year"))
    np.testing.assert_allclose(
        forecast.standardised_anomaly, (forecast.predicted - totals.mean("year")) / totals.std("year", ddof=1)
    )
    np.testing.assert_allclose(forecast["quantile"].sel(level=0.9), forecast.upper)
    gamma = stats.gamma(*stats.gamma.fit(totals[:, 0], floc=0))
    assert forecast.spi[0, 0] == pytest.approx(stats.norm.ppf(gamma.cdf(forecast.predicted[0, 0])), abs=0.01)


@pytest.mark.parametrize("method", ["auto", "cca"])
def test_the_order_of_points_and_the_longitude_convention_change_nothing(method):
    def turned(field):
        return field.assign_coords(lon=field.lon % 360).sortby("lon").isel(lat=slice(None, None, -1))

    other = {
        "sst": turned(DATA["sst"]),
        "grid": turned(DATA["grid"]),
        "stations": DATA["stations"][:, [3, 0, 5, 1, 4, 2]],
    }
    for file in ("grid", "stations"):
        first, second = (
            seasonal.forecast(settings(file, method, validation={"goodness": "kendall"}), data)
            for data in (DATA, other)
        )
        for part in ("hindcast", "forecast", "skill"):
            ours, theirs = (getattr(results, part)() for results in (first, second))
            xr.testing.assert_allclose(theirs.reindex_like(ours), ours, rtol=0, atol=1e-8)


def test_constant_and_empty_points_and_absent_years_are_handled_and_reported():
    rain = DATA["grid"].sel(time=DATA["grid"].time.dt.year != 1999).copy()
    rain[:, 0, 0], rain[:, 1, 1] = 0, np.nan
    rain.loc["2003-11", 6, 1] = np.nan
    results = seasonal.forecast(settings("grid", "cca"), DATA | {"grid": rain})
    hindcast = results.hindcast()
    assert hindcast.probability.sel(year=1999).isnull().all()
    assert hindcast.probability[..., 1, 1].isnull().all()
    assert (hindcast.predicted[:, 0, 0].dropna("year") == 0).all()
    assert np.isnan(hindcast.observed.sel(year=2003, lat=6, lon=1))
    assert np.isfinite(hindcast.predicted.sel(year=2003, lat=6, lon=1))
    told = " ".join(finding["message"] for finding in results.record["findings"])
    assert "1999" in told
    assert "filled" in told


def test_a_regional_index_is_standardised_without_the_withheld_years():
    changed = DATA["stations"].copy()
    changed.loc["2001":"2005", "Hill"] *= 5
    tables = settings("stations", "pcr", zones={"index": "standardised"})
    first, second = (
        seasonal.forecast(tables, DATA | {"stations": rain}).hindcast() for rain in (DATA["stations"], changed)
    )
    for name in ("predicted", "probability", "threshold"):
        np.testing.assert_allclose(first[name].sel(year=2003), second[name].sel(year=2003))
    assert not np.allclose(first.predicted.sel(year=2010), second.predicted.sel(year=2010))


def test_a_cancelled_run_leaves_the_last_results(tmp_path):
    path = write_project(tmp_path)
    before = seasonal.run(path, figures=False).record
    steps = []
    progress = Progress(lambda done, _: steps.append(done), lambda: bool(steps) and steps[-1] > 0.4)
    with pytest.raises(Cancelled):
        workflow.run(load_project(path), tmp_path, tmp_path / "results", figures=False, progress=progress)
    assert seasonal.open_results(tmp_path / "results").record == before


def test_results_without_a_folder_go_with_their_object():
    results = seasonal.forecast(settings(), DATA)
    folder = results.path
    assert results.skill().rpss.mean() > 0.2
    del results
    assert not folder.exists()


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"models": [{"method": "pcr", "predictors": "wind"}]}, "there is no predictor named 'wind'"),
        ({"models": [{"method": "combination", "models": ["pcr"]}]}, "'pcr' is not one of the project's other models"),
        ({"categories": {"climatology": [1931, 1960]}}, "too little of 1931-1960"),
        ({"categories": {"thresholds": [5000, 6000]}}, "in one outer category"),
        ({"validation": {"reference": "pcr"}}, "there is no model 'pcr'"),
        ({"predictors": [{"file": "sst", "season": "Jul"}], "forecast": {"year": 2030}}, "2030"),
    ],
)
def test_settings_that_do_not_fit_the_data_are_refused(tables, words):
    with pytest.raises(seasonal.InputError, match=words):
        seasonal.forecast(settings(**tables), DATA)


def test_perfect_prog_forecasts_a_year_that_has_not_been_observed():
    rain = DATA["grid"]
    model = xr.concat([rain * 1.1, rain[-12:].assign_coords(time=DATA["sst"].time[-12:])], "time").assign_attrs(
        units="mm"
    )
    predictors = [
        {"file": "model", "name": "model", "season": "OND", "synchronous": True},
        {"file": "grid", "name": "analysis", "season": "OND", "synchronous": True, "training_only": True},
    ]
    models = [{"method": "mos", "correction": "perfect_prog", "observed": "analysis"}]
    results = seasonal.forecast(settings("grid", predictors=predictors, models=models), DATA | {"model": model})
    np.testing.assert_allclose(results.forecast().predicted.sel(year=2015), rain[-3:].sum("time"))
    with pytest.raises(seasonal.ProjectError, match="'analysis' is training_only"):
        seasonal.forecast(settings("grid", predictors=predictors), DATA | {"model": model})


def test_mos_warns_of_points_far_from_the_model():
    far = DATA["stations"].assign_coords(lon=("station", [-1.0, 0.0, 1.0, 2.0, 3.0, 60.0]))
    warnings = seasonal.forecast(settings("stations", "mos"), DATA | {"stations": far}).record["warnings"]
    assert any(text.startswith("mos: The predictor has no data near 1 station (Ford)") for text in warnings)
