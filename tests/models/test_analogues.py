"""Analogues, phases and the baselines against plain references."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy.spatial.distance import cdist

from seasonal.errors import ProjectError
from seasonal.library.arguments import project_of
from seasonal.statistics import categorise
from seasonal.validation.training_data import Treatment
from seasonal.workflow.checks import check
from tests.problems import field, fit, model, planted, problem, series

pytestmark = pytest.mark.filterwarnings("error:::seasonal")

RNG = np.random.default_rng(0)
X = RNG.normal(size=(32, 3)) @ np.array([[1, 0.9, 0], [0, 0.4, 2], [0, 0, 5]])
Y = RNG.normal(50, 8, (32, 2))
TRAIN, NEW = np.arange(30), [30, 31]


@pytest.mark.parametrize("distance", ["mahalanobis", "euclidean"])
def test_the_analogues_are_the_nearest_years(distance):
    scaled = X / X[TRAIN].std(0)
    options = {"VI": np.linalg.inv(np.cov(scaled[TRAIN].T))} if distance == "mahalanobis" else {}
    nearest = cdist(scaled[NEW], scaled[TRAIN], distance, **options).argsort(1)[:, :9]
    case, settings = problem(Y, series(X)), {"distance": distance, "analogues": 9, "shrinkage": 0}
    counted = fit(case, model("analogue", probabilities="counted", **settings), TRAIN, NEW, explain=True)
    np.testing.assert_array_equal(counted.explained["analogue_years"].values, 1981 + nearest)
    assert counted.chosen["analogue_years"]["2012"] == (1981 + nearest[1]).tolist()
    category = categorise(Y, *counted.climatology.threshold)[nearest]
    shares = np.stack([(category == k).mean(1) for k in range(3)], axis=1)
    np.testing.assert_allclose(counted.probability, shares, atol=1e-3 if shares.min() else 0.012)
    fitted = fit(case, model("analogue", probabilities="fitted", **settings), TRAIN, NEW)
    for issued in (counted, fitted):
        np.testing.assert_allclose(issued.distribution.centre, Y[nearest].mean(1))


def test_counted_analogues_follow_a_trend_that_was_removed():
    case = problem(Y + 3 * np.arange(32)[:, None], series(X), treatment=Treatment(detrend=True))
    assert fit(case, model("analogue", probabilities="counted"), TRAIN, NEW).probability[:, 2].min() > 0.9


def test_the_constructed_analogue_rebuilds_the_predictors_and_carries_the_predictand_along():
    issued = fit(problem(Y, series(X)), model("constructed_analogue", shrinkage=0), TRAIN, NEW, explain=True)
    weights = issued.explained["analogue_weight"].values
    np.testing.assert_allclose(X[TRAIN].mean(0) + weights @ X[TRAIN], X[NEW])
    np.testing.assert_allclose(issued.distribution.centre, Y[TRAIN].mean(0) + weights @ Y[TRAIN])


def test_five_phases_from_two_months_and_three_from_one():
    before, latest = np.tile([[-15, 15, 10, -10, 0], [-15, 15, -10, 10, 0]], 7) * 1.0
    y = np.tile([1.0, 2, 3, 4, 5], 7)[:, None]
    lags = series(latest, "soi"), replace(series(before, "soi before"), group="soi")
    settings = model("soi_phase", shrinkage=0)
    issued = fit(problem(y, *lags), settings, TRAIN, range(30, 35))
    assert list(issued.chosen["phase"].values()) == [
        *("negative", "positive", "rapidly falling", "rapidly rising", "near zero")
    ]
    assert issued.chosen["analogue_years"]["2013"] == list(range(1983, 2011, 5))
    np.testing.assert_allclose(issued.distribution.centre, y[30:])
    assert [note.code for note in issued.notes] == ["own_phases"]
    single = fit(problem(y, lags[0]), settings, TRAIN, range(30, 35))
    assert list(single.chosen["phase"].values()) == ["negative", "positive", "negative", "positive", "near zero"]
    assert "three phases" in single.notes[1].message
    assert "sst PC1" in fit(problem(y, field(planted(35)[0])), settings, TRAIN, [30]).notes[1].message


def test_listed_phases_are_taken_as_they_are():
    listed = np.random.default_rng(3).integers(1, 6, 32).astype(float)
    settings = model("soi_phase", phases="listed", shrinkage=0)
    issued = fit(problem(Y, series(X[:, 0]), series(listed, "phase")), settings, TRAIN, NEW)
    np.testing.assert_allclose(issued.distribution.centre, [Y[TRAIN][listed[TRAIN] == listed[n]].mean(0) for n in NEW])
    assert [note.code for note in issued.notes] == ["predictor_unused"]
    rain, index = (xr.DataArray(values, {"year": 1981 + np.arange(32)}, name="one") for values in (Y[:, 0], listed - 1))
    tables = project_of(predictand={"file": "y"}, predictors=[{"file": "x"}], models=[settings.model_dump()])
    with pytest.raises(ProjectError) as refusal:
        check(tables, Path(), arrays={"y": rain, "x": index})
    assert refusal.value.code == "phases_not_listed"


def test_a_phase_never_seen_before_gives_climatology():
    latest, before = np.r_[X[:31, 0], 9], X[:, 0]
    case = problem(Y, series(latest, "soi"), replace(series(before, "soi before"), group="soi"))
    issued = fit(case, model("soi_phase", shrinkage=0, probabilities="counted"), TRAIN, [31], explain=True)
    assert issued.chosen["analogue_years"] == {"2012": []}
    np.testing.assert_allclose(issued.probability, 1 / 3)


def test_climatology_is_the_reference_with_the_observed_quantiles():
    y = np.column_stack([Y[:, 0], np.maximum(Y[:, 1] - 50, 0)])
    case = problem(y, series(X), zero_bound=True, treatment=Treatment("mean", True, "sqrt"))
    issued = fit(case, model("climatology"), TRAIN, NEW)
    np.testing.assert_allclose(issued.probability, [issued.climatology.probability] * 2, rtol=1e-15)
    np.testing.assert_allclose(issued.distribution.quantile(0.75)[1], np.quantile(y[TRAIN], 0.75, 0, method="hazen"))


def test_ocn_averages_the_latest_training_years_before_the_target():
    train = np.r_[0:18, 23:32]
    issued = fit(problem(Y, series(X)), model("ocn", years=6, shrinkage=0), train, [20])
    np.testing.assert_allclose(issued.distribution.centre[0], Y[12:18].mean(0))


def test_persistence_carries_the_standardised_anomaly_of_the_latest_months():
    history = np.random.default_rng(1).normal(5, 2, (32, 3, 2))
    issued = fit(problem(Y, series(X), history=history), model("persistence", months=2, shrinkage=0), TRAIN, NEW)
    latest = history[:, :2].mean(1)
    scores = (latest[NEW] - latest[TRAIN].mean(0)) / latest[TRAIN].std(0)
    np.testing.assert_allclose(issued.distribution.centre, Y[TRAIN].mean(0) + scores * Y[TRAIN].std(0))


def test_without_months_the_nearest_earlier_training_year_persists():
    case, settings = problem(Y, series(X)), model("persistence", shrinkage=0)
    issued = fit(case, settings, np.r_[0:18, 23:32], [20])
    np.testing.assert_allclose(issued.distribution.centre[0], Y[17])
    assert "earlier training year" in issued.notes[0].message
    np.testing.assert_allclose(fit(case, settings, range(3, 32), [0]).distribution.centre[0], Y[3:].mean(0))
