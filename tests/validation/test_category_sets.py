"""Further sets of categories in a fold, against plain calculations."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from seasonal.validation.category_sets import read_sets
from seasonal.validation.hindcast import validate
from tests.problems import fit, model, planted, problem, series

QUINTILES = [0.2, 0.4, 0.6, 0.8]
CALIBRATED = {"calibrate": True}


def of_sets(y, x, *sets, **others):
    named = [{"name": f"set {number}", **one} for number, one in enumerate(sets)]
    return problem(y, series(x, points=y.shape[1]), categories={"sets": named}, **others)


def last_year(case, method="mlr"):
    count = len(case.y) - 1
    forecast = fit(case, model(method), range(count), [count])
    return forecast, {name.removeprefix("set_"): values[0] for name, values in read_sets(case, forecast).items()}


def test_the_probabilities_are_those_of_the_regressions_own_t_distribution():
    x, y = planted(31, strength=0.7)
    forecast, found = last_year(of_sets(y, x[:, 0], {"quantiles": QUINTILES}, {"thresholds": [55.0, 70.0]}))
    limits = np.quantile(y[:30], QUINTILES, axis=0, method="hazen")
    np.testing.assert_allclose(found["threshold"], [*limits, [55] * 4, [70] * 4])
    t = forecast.distribution
    expected = [
        np.diff(stats.t.cdf(np.array(each), t.dof, t.centre[0], t.scale[0]), axis=0, prepend=0, append=1)
        for each in (limits, [[55.0], [70.0]])
    ]
    np.testing.assert_allclose(found["probability"], np.concatenate(expected), atol=1e-5)


def test_terciles_as_a_further_set_are_the_main_forecast():
    x, y = planted(31, points=20, strength=0.8)
    case = of_sets(y**2, x[:, 0], {"quantiles": [1 / 3, 2 / 3]}, validation=CALIBRATED, zero_bound=True)
    forecast, found = last_year(case)
    np.testing.assert_allclose(found["threshold"], forecast.climatology.threshold)
    np.testing.assert_allclose(found["probability"], forecast.probability[0], atol=1e-3)
    assert np.abs(forecast.probability - 1 / 3).max() > 0.2


def test_an_amount_has_the_probability_that_the_saved_quantiles_give_it():
    x, y = planted(31, points=1, strength=0.8)
    forecast = fit(problem(y, series(x[:, 0]), validation=CALIBRATED), model("mlr"), range(30), [30])
    amounts = [forecast.distribution.quantile(level).item() for level in (0.05, 0.5, 0.9)]
    _, found = last_year(of_sets(y, x[:, 0], {"thresholds": amounts}, validation=CALIBRATED))
    np.testing.assert_allclose(found["probability"][:, 0], [0.05, 0.45, 0.4, 0.1], atol=1e-8)


@pytest.mark.parametrize("rainless", [0, 3, 6, 9, 15, 30])
def test_no_signal_gives_the_climatological_odds_also_with_ties_at_zero(rainless):
    y = np.random.default_rng(1).gamma(2, 50, (31, 5))
    y[:rainless, 1:] = 0
    sets = {"quantiles": QUINTILES}, {"quantiles": [0.05, 0.1, 0.9]}, {"thresholds": [1.0, 100.0]}
    _, found = last_year(
        of_sets(y, np.arange(31.0), *sets, validation=CALIBRATED, zero_bound=True), method="climatology"
    )
    usual = found["climatological_probability"]
    np.testing.assert_allclose(found["probability"][:9], usual[:9], atol=1e-3)
    np.testing.assert_allclose(usual[:9, 0], [0.2] * 5 + [0.05, 0.05, 0.8, 0.1])
    # No season is under a limit of zero. Each other limit has its share of the years under it.
    under = np.where(found["threshold"][:4, 1] > 0, QUINTILES, 0)
    np.testing.assert_allclose(usual[:4, 1].cumsum(), under, atol=0.5 / 30)
    assert (found["probability"][:5, 1][usual[:5, 1] == 0] == 0).all()
    counted = [(y[:30] < amount).mean(0) for amount in (1, 100)]
    np.testing.assert_allclose(usual[9:11].cumsum(0), counted, atol=1 / 30)
    np.testing.assert_allclose(found["probability"][9:], usual[9:], atol=2e-3)


@pytest.mark.parametrize("scheme", [{}, {"scheme": "retroactive", "initial_years": 15}])
def test_nothing_from_a_withheld_year_reaches_its_limits_or_probabilities(scheme):
    x, y = planted(20, points=3)
    case = of_sets(y, x[:, 0], {"quantiles": QUINTILES}, {"thresholds": [60.0]}, validation=CALIBRATED | scheme)
    changed = y.copy()
    changed[slice(17, None) if scheme else slice(15, 20)] *= 3

    def hindcasts(case):
        return validate(case, model("mlr"), readers=[lambda _, one: read_sets(case, one)], threads=1)[0].parts

    before, after = hindcasts(case), hindcasts(replace(case, y=changed))
    for name in ("set_probability", "set_threshold", "set_climatological_probability"):
        np.testing.assert_array_equal(before[name][17], after[name][17])
        other = 19 if scheme else 5
        assert np.abs(before[name][other] - after[name][other]).max() > 0.01
