"""Hasselmann's test as the way to choose the number of predictors."""

import numpy as np
import pytest
import statsmodels.api as sm

from seasonal.models.method import CountedSettings
from seasonal.models.registry import all_methods
from tests.problems import field, fit, model, planted, problem, series

pytestmark = pytest.mark.filterwarnings("error")

COUNTED = [name for name, method in all_methods().items() if issubclass(method.settings, CountedSettings)]


def by_statsmodels(x, y):
    """Of the regressions on the first columns that pass the F test, the one with the best expected forecast skill."""
    fits = [sm.OLS(y[:30], sm.add_constant(x[:30, :count])).fit() for count in range(1, x.shape[1] + 1)]
    passed = [one for one in fits if one.f_pvalue < 0.05]
    if not passed:
        return 0, y[:30].mean()
    best = max(passed, key=lambda one: one.rsquared - 2 * one.df_model * (1 - one.rsquared) / one.df_resid)
    return int(best.df_model), best.params @ np.r_[1, x[30, : int(best.df_model)]]


@pytest.mark.parametrize("method", ["mlr", "pcr"])
def test_one_series_is_forecast_as_by_the_f_tests_of_statsmodels(method):
    counts = set()
    for seed in range(16):
        rng = np.random.default_rng(seed)
        x = rng.normal(size=(31, 5)) @ rng.normal(size=(5, 5))
        ordered = (x - x[:30].mean(0)) / x[:30].std(0)
        if method == "pcr":
            ordered = ordered @ np.linalg.svd(ordered[:30])[2].T
        y = 0.6 * (ordered / ordered.std(0))[:, : seed % 4].sum(1) + rng.normal(size=31)
        issued = fit(problem(y[:, None], series(x)), model(method, selection="hasselmann"), range(30), [30])
        count, forecast = by_statsmodels(ordered, y)
        assert issued.chosen["predictors_kept"] == count
        assert issued.distribution.centre.item() == pytest.approx(forecast)
        counts.add(count)
    assert counts >= {0, 1, 2, 3}


def test_the_limit_for_many_points_is_that_of_unrelated_predictors():
    rng = np.random.default_rng(0)
    x, area = rng.normal(size=(31, 3)), rng.uniform(0.2, 1, 25)
    y = rng.normal(size=(31, 1)) + rng.normal(size=(31, 25))
    issued = fit(problem(y, series(x), area=area), model("mlr", selection="hasselmann"), range(30), [30], explain=True)
    rho_squared, limit = issued.explained["nested_test"].values.T
    fitted = [[sm.OLS(one, sm.add_constant(x[:30, :k])).fit().rsquared for one in y[:30].T] for k in (1, 2, 3)]
    np.testing.assert_allclose(rho_squared, 29 * np.average(fitted, axis=1, weights=area))
    noise = rng.normal(size=(4000, 30, 3))
    basis = np.linalg.qr(noise - noise.mean(1, keepdims=True))[0]
    by_chance = ((basis.mT @ ((y[:30] - y[:30].mean(0)) / y[:30].std(0, ddof=1))) ** 2).cumsum(1) @ area / area.sum()
    np.testing.assert_allclose((by_chance > limit).mean(0), 0.05, atol=0.012)


@pytest.mark.parametrize("method", COUNTED)
def test_a_method_keeps_the_signal_and_gives_climatology_without_one(method):
    (x, y), noise = planted(31, 3), np.random.default_rng(1).normal(size=(31, 6))
    settings, calibrated = model(method, selection="hasselmann", x_modes=(1, 3)), {"calibrate": True}
    issued = fit(problem(y, field(x), validation=calibrated), settings, range(30), [30], explain=True)
    assert issued.chosen["predictors_kept"] == issued.chosen["x_modes"] == 1
    issued = fit(problem(y, field(noise), validation=calibrated), settings, range(30), [30], explain=True)
    assert [note.code for note in issued.notes] == ["none_significant"]
    np.testing.assert_allclose(issued.probability, 1 / 3, atol=1e-3)


def test_series_come_before_the_eofs_and_later_ones_are_dropped():
    (x, y), noise = planted(31, 3), np.random.default_rng(1).normal(size=(31, 8))
    case = problem(y, field(noise[:, 1:]), series(np.column_stack([x[:, 0], noise[:, 0]])))
    for method in ("mlr", "logistic", "lad"):
        issued = fit(case, model(method, selection="hasselmann", x_modes=(1, 3)), range(30), [30], explain=True)
        alone = fit(problem(y, series(x[:, 0])), model(method), range(30), [30])
        np.testing.assert_allclose(issued.probability, alone.probability)
        assert issued.explained["nested_test"].coords["number_of_predictors"] == [1, 2, 3, 4, 5]
