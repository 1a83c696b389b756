"""What a run says must be true."""

import numpy as np
import pytest
import xarray as xr

import seasonal

YEARS = np.arange(1981, 2017)
RNG = np.random.default_rng(0)
INDEX = RNG.normal(size=len(YEARS))
NOISE = RNG.normal(size=(len(YEARS) - 1, 30))
# Ten stations each in Kenya, in the Congo basin and in the Sahara.
LAT = np.repeat([0.5, -2.0, 24.0], 10) + RNG.uniform(-1, 1, 30)
LON = np.repeat([38.0, 22.0, 20.0], 10) + RNG.uniform(-1, 1, 30)


def run(y, x=INDEX, *, name="rain", units="mm", **tables):
    where = {
        "station": [f"s{k}" for k in range(y.shape[1])],
        "lat": ("station", LAT[: y.shape[1]]),
        "lon": ("station", LON[: y.shape[1]]),
    }
    data = {
        "y": xr.DataArray(y, {"year": YEARS[:-1], **where}, ("year", "station"), name, {"units": units}),
        "x": xr.DataArray(x, {"year": YEARS}, "year", "index"),
    }
    settings = {"predictand": {"file": "y", "season": "OND"}, "predictors": [{"file": "x", "season": "Aug"}]} | tables
    return seasonal.forecast(settings, data, significance=True)


def codes(results):
    return {finding.code for finding in results.run.findings}


def test_skill_in_one_country_is_named_and_the_desert_is_not_judged():
    y = 300 + 60 * NOISE + 50 * INDEX[:-1, None] * (np.arange(30) < 10)
    y[:, 20:] = np.maximum(NOISE[:, 20:] - 1, 0)
    results = run(y, models=[{"method": "auto"}, {"method": "mlr"}])
    record, skill = results.run.models["auto"], results.skill()
    assert (record.has_skill, record.skill_source, record.trusted_places) == (True, "predictors", ["Kenya"])
    assert "can be used in Kenya" in record.verdict[0]
    assert skill.trusted.values.tolist() == [1] * 10 + [0] * 20
    assert record.scores["rps"] == pytest.approx(skill.rps[:20].mean())
    own = results.verification().isel(region=0).sel(score="rpss")
    compared = next(row for row in results.run.comparison.models if row.name == "auto")
    assert compared.intervals["rpss"] == [own.lower.item(), own.upper.item()]
    assert results.forecast().probability[..., 20:].isnull().all()
    assert "no_categories" in codes(results)


@pytest.mark.parametrize("scheme", ["leave-k-out", "retroactive"])
def test_a_warming_is_published_as_a_trend(scheme):
    y = 25 + 0.04 * np.arange(35)[:, None] + 0.2 * NOISE[:, :1] + 0.1 * NOISE[:, 1:7]
    record = run(y, name="temperature", units="degC", validation={"scheme": scheme}).run.models["auto"]
    assert (record.has_skill, record.skill_source) == (False, "trend")
    assert record.scores["rpss_over_trend"] < 0.15 < 0.3 < record.scores["rpss"]
    assert "trend" in record.verdict[0]


def test_the_signals_correlation_is_not_swamped_by_the_folds_means():
    results = run(300 + 60 * NOISE + 20 * INDEX[:-1, None])
    hindcast, scores = results.hindcast(), results.run.models["auto"].scores
    plain = xr.corr(hindcast.predicted - hindcast.no_signal, hindcast.observed, "year")
    np.testing.assert_allclose(results.skill().signal_correlation, plain)
    assert scores["signal_correlation"] > scores["pearson"] + 0.1


@pytest.mark.parametrize(("latest", "flagged"), [(4.5, True), (-4.5, True), (1.5, False)])
def test_a_predictor_beyond_the_record_is_flagged(latest, flagged):
    results = run(300 + 60 * NOISE[:, :2], np.append(INDEX[:-1], latest), models=[{"method": "mlr"}])
    assert ("extrapolation" in codes(results)) == flagged


def test_the_normal_period_reaches_beyond_the_training_years():
    y = 300 + 60 * NOISE[:, :3]
    results = run(
        y, training={"years": [1990, 2008]}, categories={"climatology": [1986, 2015]}, forecast={"year": 2016}
    )
    assert results.run.climatology == (1986, 2015)
    np.testing.assert_allclose(
        results.forecast().threshold[0], np.quantile(y[5:], [1 / 3, 2 / 3], axis=0, method="hazen")
    )


def test_a_regions_interval_for_rain_stays_above_zero():
    series = run(np.exp(4 + 1.3 * NOISE[:, :1] + 0.1 * NOISE[:, 1:4])).verification().isel(region=0)
    assert series.series_lower.min() == 0


def test_a_combination_is_not_called_optimistic_since_its_members_are_selected_in_each_fold():
    results = run(300 + 60 * NOISE[:, :2], conventions="cpt", models=[{"method": "mlr"}, {"method": "combination"}])
    assert [model.optimistic for model in results.run.models.values()] == [True, False]
