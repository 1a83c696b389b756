"""The corrections of a dynamical model, against plain references."""

from dataclasses import replace

import numpy as np
import pytest

from seasonal.errors import ProjectError
from tests.problems import field, fit, model, problem

pytestmark = pytest.mark.filterwarnings("error:::seasonal")

RNG = np.random.default_rng(0)
TRUTH = RNG.gamma(12, 25, (42, 3))
X = 0.8 * TRUTH + RNG.normal(40, 30, TRUTH.shape)
Y = TRUTH + RNG.normal(0, 30, TRUTH.shape)
TRAIN, NEW = np.arange(40), [40, 41]


def forecast(x=X, y=Y, others=(), **settings):
    return fit(problem(y, field(x, "gcm", points=3), *others), model("mos", **settings), TRAIN, NEW, explain=True)


def lines(x, new):
    return np.array([np.polyval(np.polyfit(x[TRAIN, k], Y[TRAIN, k], 1), new[:, k]) for k in range(3)]).T


def test_the_three_corrections():
    anomaly, mean = X[NEW] - X[TRAIN].mean(0), Y[TRAIN].mean(0)
    np.testing.assert_allclose(forecast(correction="mean").distribution.centre, mean + anomaly)
    scaled = anomaly * Y[TRAIN].std(0) / X[TRAIN].std(0)
    np.testing.assert_allclose(forecast(correction="mean_variance").distribution.centre, mean + scaled)
    np.testing.assert_allclose(forecast(shrinkage=0).distribution.centre, lines(X, X[NEW]))


def test_the_interpolation_uses_its_own_links():
    corners = np.array([[0, 1], [1, 2], [2, 0]])
    block = field(X, points=3)
    block = replace(block, links={**block.links, "bilinear": (corners, np.tile([0.75, 0.25], (3, 1)))})
    for how, x in (("nearest", X), ("bilinear", X[:, corners] @ [0.75, 0.25])):
        issued = fit(problem(Y, block), model("mos", interpolation=how, shrinkage=0), TRAIN, NEW)
        np.testing.assert_allclose(issued.distribution.centre, lines(x, x[NEW]))


@pytest.mark.parametrize("correction", ["regression", "mean_variance", "kalman"])
def test_the_scaling_corrections_are_blind_to_units(correction):
    expected = forecast(correction=correction).probability
    np.testing.assert_allclose(forecast(X / 8e9, correction=correction).probability, expected, atol=1e-9)


def test_the_mean_correction_rescales_other_units_and_says_so():
    same, daily = forecast(correction="mean"), forecast(X / 92, correction="mean")
    assert not same.notes
    assert "other units" in daily.notes[0].message
    np.testing.assert_allclose(daily.distribution.centre, same.distribution.centre, rtol=0.05)


def test_perfect_prog_learns_from_observations_and_trusts_the_model():
    settings = {"correction": "perfect_prog", "observed": "analysis"}
    unseen = np.where(np.arange(42)[:, None] < 40, TRUTH, np.nan)
    issued = forecast(others=[field(unseen, "analysis", points=3)], **settings)
    np.testing.assert_allclose(issued.distribution.centre, lines(TRUTH, X[NEW]))
    celsius = [field(TRUTH / 100 + 20, "analysis", points=3)]
    kelvin = forecast(X / 100 + 293.15, others=celsius, **settings)
    assert "another zero" in kelvin.notes[0].message
    np.testing.assert_allclose(kelvin.distribution.centre, issued.distribution.centre, atol=30)


def test_perfect_prog_says_what_it_lacks():
    with pytest.raises(ProjectError, match="needs two predictors"):
        forecast(correction="perfect_prog")
    with pytest.raises(ProjectError, match="Did you mean 'analysis'"):
        forecast(others=[field(TRUTH, "analysis", points=3)], correction="perfect_prog", observed="analyses")


def test_a_kalman_filter_with_no_drift_is_a_bayesian_regression():
    x, y = (X - X[TRAIN].mean(0)) / X[TRAIN].std(0, ddof=1), Y[TRAIN] - Y[TRAIN].mean(0)
    slope = (x[TRAIN] * y).sum(0) / (39 + 1 / 0.25)
    issued = forecast(correction="kalman", drift=0, shrinkage=0)
    np.testing.assert_allclose(issued.distribution.centre, Y[TRAIN].mean(0) + slope * x[NEW])


def test_the_kalman_filter_follows_a_change_in_the_bias():
    y = Y + 200 * (np.arange(42) >= 25)[:, None]
    adaptive, fixed = forecast(y=y, correction="kalman"), forecast(y=y)
    assert adaptive.chosen["drift"] > 0
    assert abs((adaptive.distribution.centre - y[NEW]).mean()) < abs((fixed.distribution.centre - y[NEW]).mean()) / 2


def test_a_model_that_never_varies_gives_the_mean_and_unused_predictors_are_noted():
    issued = forecast(np.full(X.shape, 0.1), others=[field(X, "second", points=3)])
    np.testing.assert_allclose(issued.distribution.centre, [Y[TRAIN].mean(0)] * 2)
    assert "Only gcm" in issued.notes[0].message
