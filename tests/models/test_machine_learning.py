import warnings

import numpy as np
import pytest
from sklearn.ensemble import RandomForestRegressor
from sklearn.neural_network import MLPRegressor
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor
from statsmodels.nonparametric.smoothers_lowess import lowess

from seasonal.errors import Cancelled
from seasonal.progress import Progress
from seasonal.validation.fitting import forecast_fold
from seasonal.validation.folds import FoldRows
from tests.problems import fit, model, problem, series
from tests.wilks import CANANDAIGUA_MIN, DATE, ITHACA_MAX, ITHACA_MIN

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(0)
X = RNG.normal(size=(60, 2))
X = (X - X[:40].mean(0)) / X[:40].std(0, ddof=1)
Y = np.abs(X[:, 0]) + 0.7 * X[:, 1] + 0.2 * RNG.normal(size=60)
Y = (Y - Y[:40].mean()) / Y[:40].std()


def centre(method, x=X, y=Y[:, None], **settings):
    return fit(problem(y, series(x)), model(method, **settings), range(40), range(40, 60)).distribution.centre


def test_loess_agrees_with_statsmodels():
    theirs = lowess(Y[:40], X[:40, 0], frac=0.5, it=0, xvals=X[40:, 0])
    np.testing.assert_allclose(centre("loess", X[:, :1], span=0.5, damp=False)[:, 0], theirs, atol=1e-6)


def test_local_parabolas_follow_a_parabola_exactly():
    y = (X**2).sum(1, keepdims=True)
    np.testing.assert_allclose(centre("loess", y=y, span=0.5, degree=2), y[40:], atol=1e-6)


def test_a_tree_on_all_the_modes_is_a_tree_on_the_points():
    y = np.column_stack([Y, -Y + X[:, 0], X[:, 1] ** 2])
    theirs = DecisionTreeRegressor(max_leaf_nodes=4, min_samples_leaf=5).fit(X[:40], y[:40] / y[:40].std(0))
    np.testing.assert_allclose(
        centre("tree", y=y, splits=3, damp=False), theirs.predict(X[40:]) * y[:40].std(0), atol=1e-5
    )


def test_wilks_tree_first_divides_at_an_ithaca_minimum_of_12_5():
    x = np.column_stack([DATE, ITHACA_MAX, ITHACA_MIN])
    case = problem(CANANDAIGUA_MIN[:, None], series(np.vstack([x, [9, 30, 12.4], [9, 30, 12.6]])))
    issued = fit(case, model("tree", splits=1, damp=False), range(31), [31, 32])
    means = [CANANDAIGUA_MIN[side].mean() for side in (ITHACA_MIN < 12.5, ITHACA_MIN > 12.5)]
    assert issued.distribution.centre[:, 0] == pytest.approx(means, abs=1e-4)
    assert issued.chosen["divided_by"] == ["index 2 at -0.04 s.d."]


def test_support_vector_regression_agrees_with_scikit_learn():
    theirs = SVR(C=1, epsilon=0.2, gamma=1 / (2 * 2 * 1.0**2)).fit(X[:40], Y[:40]).predict(X[40:])
    # Ours penalises the intercept a little, and scikit-learn's does not.
    assert np.abs(centre("svr", cost=1, width=1, damp=False)[:, 0] - theirs).mean() < 0.03


def test_the_network_agrees_with_scikit_learn():
    theirs = MLPRegressor(
        hidden_layer_sizes=5, activation="tanh", solver="lbfgs", alpha=1.0, max_iter=2000, random_state=0
    )
    ours = centre("neural_network", decay=1, damp=False, steps=600, networks=1)[:, 0]
    assert np.abs(ours - theirs.fit(X[:40], Y[:40]).predict(X[40:])).mean() < 0.05


def test_the_forest_agrees_with_scikit_learn():
    theirs = RandomForestRegressor(100, min_samples_leaf=4, random_state=0).fit(X[:40], Y[:40]).predict(X[40:])
    assert np.abs(centre("random_forest", climatology=0.01)[:, 0] - theirs).mean() < 0.12


def test_a_forest_that_is_all_climatology_gives_thirds():
    issued = fit(problem(Y[:, None], series(X)), model("random_forest", climatology=1, trees=20), range(40), [40])
    np.testing.assert_allclose(issued.probability, 1 / 3)


def test_damping_takes_a_fit_to_noise_back_to_the_mean():
    noise = np.random.default_rng(1).normal(size=(60, 8))
    damped, plain = (centre("svr", y=noise, cost=3, width=0.5, damp=damp).std(0).mean() for damp in (True, False))
    assert damped < 0.4 * plain


@pytest.mark.parametrize("method", ["tree", "random_forest", "svr", "neural_network", "stepwise", "lasso", "quantile"])
def test_it_can_be_stopped_midway_and_leaves_the_warning_filters_alone(method, monkeypatch):
    checks = iter(range(100))
    progress = Progress(cancelled=lambda: next(checks) > 5)
    with monkeypatch.context() as patch, pytest.raises(Cancelled):
        patch.delattr(warnings, "catch_warnings")
        forecast_fold(
            problem(Y[:, None], series(X)), model(method), FoldRows(np.arange(40), np.array([40])), progress=progress
        )
