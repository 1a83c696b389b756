from functools import partial

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from seasonal.errors import ProjectError
from seasonal.models.solvers.robust import fit_line, m_estimate, regression_quantile, theil_sen
from tests.problems import fit, model, problem, series
from tests.wilks import CANANDAIGUA_MIN, ITHACA_MIN

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(0)
X = RNG.normal(size=(32, 3)) @ [[1, 0.5, 0], [0, 1, 0.5], [0, 0, 1]]
Y = 10 + X @ RNG.normal(size=(3, 6)) + RNG.standard_t(2, size=(32, 6))


def test_wilks_theil_sen_line():
    line = fit_line(theil_sen, ITHACA_MIN[:, None], CANANDAIGUA_MIN[:, None])[:, 0]
    assert line == pytest.approx([12.80, 0.600])
    case = problem(CANANDAIGUA_MIN[:, None], series(np.append(ITHACA_MIN, [0, 10])))
    assert fit(case, model("theil_sen", shrinkage=0), range(31), [31, 32]).distribution.centre[:, 0] == pytest.approx(
        [12.8, 18.8]
    )


def test_wilks_table_7_5_fits_perfectly_and_fails_on_the_withheld_year():
    snow = np.array([52.3, 64.9, 50.2, 74.2, 49.5, 64.7, 65.6])
    deficit = [59.6, 57.9, 110.6, 196.4, 175.3, 211.9, 220.7]
    personnel = [557969, 570302, 582845, 592044, 597125, 601515, 606500]
    sheep, scores = [12699, 12947, 12997, 12140, 11487, 10443, 9932], [992, 994, 989, 963, 965, 977, 1001]
    every = np.column_stack([np.arange(1980, 1987), deficit, personnel, sheep, scores])
    # A line through every year is the least-squares line too.
    line = fit_line(regression_quantile, every[:6], snow[:6, None])[:, 0]
    # The equations are nearly singular, and the exact solution for his table is 3% from the one that he prints.
    assert line == pytest.approx([1161771, -601.7, -1.733, 0.0567, -0.3799, 2.882], rel=0.04)
    predicted = line[0] + every @ line[1:]
    assert predicted[:6] == pytest.approx(snow[:6], abs=1e-4)
    assert predicted[6] < 0
    with pytest.raises(ProjectError, match="5 predictors are too many"):
        fit(problem(snow[:, None], series(every)), model("mlr"), range(6), [6])


def test_theil_sen_agrees_with_scipy():
    theirs = [stats.theilslopes(y, X[:, 0], method="joint")[1::-1] for y in Y.T]
    np.testing.assert_allclose(fit_line(theil_sen, X[:, :1], Y).T, theirs)


@pytest.mark.parametrize("level", [0.1, 0.5, 0.7])
def test_regression_quantiles_reach_the_minimum_of_the_linear_programme(level):
    y, rows = Y.copy(), sm.add_constant(X)
    y[:, 0], y[:, 1] = np.maximum(y[:, 0] - 10, 0), y[:, 1].round()
    residuals = y - rows @ fit_line(partial(regression_quantile, level=level), X, y)
    least = [-optimize.linprog(-one, A_eq=rows.T, b_eq=np.zeros(4), bounds=(level - 1, level)).fun for one in y.T]
    assert (residuals * (level - (residuals < 0))).sum(0) == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize(
    ("loss", "norm"),
    [
        ("huber", sm.robust.norms.HuberT()),
        ("bisquare", sm.robust.norms.TukeyBiweight()),
        ("truncated", sm.robust.norms.TrimmedMean(2.795)),
    ],
)
def test_m_estimates_agree_with_statsmodels(loss, norm):
    rows = sm.add_constant(X)
    theirs = [sm.RLM(y, rows, norm).fit(start_params=sm.RLM(y, rows).fit().params).params for y in Y.T]
    np.testing.assert_allclose(fit_line(partial(m_estimate, loss=loss), X, Y).T, theirs, atol=3e-3)


@pytest.mark.parametrize("solver", [theil_sen, regression_quantile, m_estimate])
def test_outliers_and_a_copied_predictor_do_not_move_the_line(solver):
    y = 10 + X @ [[2], [-1], [1]] + 0.05 * np.sin(np.arange(32))[:, None]
    y[[3, 17]] += 80
    line = fit_line(solver, np.column_stack([X[:, 0], 2 * X[:, 0], X[:, 1:]]), y)[:, 0]
    assert line == pytest.approx([10, 2, 0, -1, 1], abs=0.1)


def test_quantiles_follow_a_changing_spread_and_do_not_cross_beyond_it():
    x = np.append(np.linspace(1, 10, 80)[np.random.default_rng(1).permutation(80)], [2, 9, -30])
    y = (x[:80] * np.random.default_rng(2).normal(size=80))[:, None]
    issued = fit(problem(y, series(x)), model("quantile", pooling=0, shrinkage=0), range(80), [80, 81, 82])
    quantiles = np.array([issued.distribution.quantile(level)[:, 0] for level in (0.1, 0.3, 0.5, 0.7, 0.9)])
    assert (np.diff(quantiles, axis=0) > 0).all()
    assert (quantiles[-1] - quantiles[0])[:2] == pytest.approx(2 * 1.28 * x[80:82], rel=0.35)


def test_the_shrinkage_is_the_one_whose_plain_refits_err_least():
    x, y = X[:, 0], X[:, :1] + 3 * np.random.default_rng(4).standard_t(4, size=(32, 3))
    issued = fit(problem(y, series(x), validation={"window": 1}), model("theil_sen"), range(30), [30, 31])

    def signal(train, new):
        lines = [stats.theilslopes(one, x[train], method="joint") for one in y[train].T]
        return np.transpose([line.intercept + line.slope * x[new] for line in lines]) - np.median(y[train], axis=0)

    years = np.arange(30)
    signals = np.concatenate([signal(np.setdiff1d(years, block), block) for block in np.split(years, 6)])
    anomalies = y[:30] - (y[:30].sum(0) - y[:30]) / 29
    ladder = np.array(model("theil_sen").shrinkages)
    best = ladder[np.argmin([((anomalies - (1 - one) * signals) ** 2 / y[:30].var(0)).sum() for one in ladder])]
    assert 0.05 < issued.chosen["shrinkage"] == best < 1
    expected = np.median(y[:30], axis=0) + (1 - best) * signal(years, [30, 31])
    np.testing.assert_allclose(issued.distribution.centre, expected)


@pytest.mark.parametrize("method", ["lad", "robust", "theil_sen", "quantile"])
def test_a_line_that_is_shrunk_in_full_gives_climatology(method):
    case = problem(np.exp(Y / 9), series(X), validation={"calibrate": True})
    whole, none = (fit(case, model(method, shrinkage=one), range(30), [30, 31]) for one in (1, 0))
    np.testing.assert_allclose(whole.probability, 1 / 3, atol=1e-3)
    assert np.abs(none.probability - 1 / 3).max() > 0.2


def test_too_many_predictors_are_refused():
    with pytest.raises(ProjectError, match="12 predictors are too many"):
        fit(problem(Y[:14], series(np.random.default_rng(3).normal(size=(15, 12)))), model("lad"), range(14), [14])
