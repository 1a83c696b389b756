"""No signal, no change of odds: for every method, whatever the shape of the climate."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from seasonal.models.registry import all_methods, get_method
from seasonal.validation.training_data import Treatment
from tests.problems import fit, model, problem, series

pytestmark = pytest.mark.filterwarnings("error")

CALIBRATED = {"calibrate": True}
WITH_VALUES = [name for name, method in all_methods().items() if not method.classifier]
# These can be told to give up all their signal.
SHRUNK = [name for name in WITH_VALUES if "shrinkage" in get_method(name).settings.model_fields]
POINTS = 60


def climates(years, seed=0):
    """Skewed rain, rain with rainless seasons, and counts, side by side."""
    rng, shape = np.random.default_rng(seed), (years, POINTS)
    rainless = rng.gamma(2, 50, shape) * (rng.random(shape) > 0.15)
    return np.hstack([rng.gamma(2, 100, shape), rainless, rng.poisson(2, shape)]), rng.normal(size=years)


def forecast(method, y, x, train, new, *, settings=None, explain=False, **options):
    case = problem(y, series(x, points=y.shape[1]), validation=CALIBRATED, **{"zero_bound": True} | options)
    return fit(case, model(method, **settings or {}), train, new, explain=explain)


@pytest.mark.parametrize("method", WITH_VALUES)
def test_noise_leans_neither_wet_nor_dry_and_the_forecast_agrees_with_itself(method):
    y, x = climates(40)
    made = forecast(method, y, x, range(32), range(32, 40), explain=method == "combination")
    climatology, distribution = made.climatology, made.distribution
    lean = (made.probability - climatology.probability).reshape(8, 3, 3, POINTS).mean((0, 3))
    # A median or quantile line is poor at counts, most of which are tied.
    assert np.abs(lean[:, :2]).max() < 0.035
    assert np.abs(lean[:, 2]).max() < (0.09 if get_method(method).settings.__name__ == "QuantileSettings" else 0.06)
    rain = slice(0, POINTS)
    assert distribution.centre[:, rain].mean() / y[:32, rain].mean() == pytest.approx(1, abs=0.04)
    assert distribution.quantile(0.001)[:, rain].min() > 0, "no season was rainless, so none is forecast to be"
    below = distribution.cdf(climatology.threshold[0][None])
    np.testing.assert_allclose(below[:, rain], made.probability[:, 0, rain], atol=2e-3)
    # A mixture's quantiles are read from a ladder of values, so they are less exact.
    value, step = distribution.quantile(0.7), 2e-3 * y.std(0) * (10 if method == "combination" else 1)
    assert (distribution.cdf(value - step)[:, rain] <= 0.7).all()
    assert (distribution.cdf(value + step)[:, rain] >= 0.7).all()


@pytest.mark.parametrize("method", SHRUNK)
@pytest.mark.parametrize("treatment", [Treatment(), Treatment(transform="log")], ids=["plain", "log"])
def test_with_all_signal_given_up_the_forecast_is_the_climatology(method, treatment):
    y, x = climates(61, seed=1)
    y[[3, 40, 41], 5] = np.nan
    period = {"climatology": (2011, 2040)}
    made = forecast(method, y, x, range(60), [60], settings={"shrinkage": 1}, treatment=treatment, categories=period)
    rain = slice(0, POINTS)
    np.testing.assert_allclose(made.probability[0, :, rain], 1 / 3, atol=0.012)
    assert np.abs(made.probability[0] - made.climatology.probability).mean() < 0.01
    np.testing.assert_allclose(made.distribution.centre[0, rain], np.nanmean(y[30:60, rain], axis=0), rtol=0.03)


def test_a_weak_signal_is_the_formula_written_out():
    y, x = climates(31, seed=2)
    y = y[:, :POINTS]
    plain = fit(problem(y, series(x)), model("mlr"), range(30), [30]).distribution
    made = forecast("mlr", y, x, range(30), [30], zero_bound=False)
    others = np.abs(np.arange(30)[:, None] - np.arange(30)) > 2
    errors = y[:30] - others @ y[:30] / others.sum(1, keepdims=True)
    null = stats.t(28, y[:30].mean(0), np.sqrt((errors**2).mean(0)))
    weak = ((plain.hindcasts - y[:30]) ** 2).mean(0) > 0.9 * (errors**2).mean(0)
    expected = stats.t(28, plain.centre[0], plain.scale[0]).cdf(null.ppf(1 / 3))
    assert weak.sum() > 40
    np.testing.assert_allclose(made.probability[0, 0, weak], expected[weak], atol=1e-3)


@pytest.mark.parametrize(("method", "detrend"), [("auto", False), ("mlr", True), ("quantile", True)])
def test_a_warming_is_not_counted_twice_against_a_recent_normal(method, detrend):
    rng = np.random.default_rng(3)
    y = 25 + 0.02 * np.arange(61)[:, None] + 0.3 * rng.normal(size=(61, 300))
    options = {
        "zero_bound": False,
        "categories": {"climatology": (2011, 2040)},
        "treatment": Treatment(detrend=detrend),
    }
    made = forecast(method, y, rng.normal(size=61), range(60), [60], **options).distribution
    assert made.centre.mean() == pytest.approx(26.2, abs=0.06)
    assert np.mean(made.quantile(0.9) - made.quantile(0.1)) == pytest.approx(2 * 1.2816 * 0.3, rel=0.15)


@pytest.mark.parametrize("zero_bound", [True, False])
def test_fitted_limits_are_the_distributions_terciles(zero_bound):
    y, x = climates(41)
    made = forecast("climatology", y[:, :3], x, range(40), [40], categories={"limits": "fitted"}, zero_bound=zero_bound)
    for point, values in enumerate(y[:40, :3].T):
        oracle = (
            stats.gamma(*stats.gamma.fit(values, floc=0))
            if zero_bound
            else stats.norm(values.mean(), values.std(ddof=1))
        )
        assert made.climatology.threshold[:, point] == pytest.approx(oracle.ppf([1 / 3, 2 / 3]), rel=3e-3)


@pytest.mark.parametrize(("scheme", "seen"), [("leave-k-out", [1979, 1980, 2013]), ("retroactive", [1979, 1980])])
def test_a_fold_sees_only_the_normal_years_that_it_would_not_withhold(scheme, seen):
    y, x = climates(35)
    years, y = np.arange(1979, 2014), y[:, :4]
    inside = (years > 1980) & (years <= 2010)
    case = problem(
        y[inside], series(x[inside]), categories={"climatology": (1979, 2013)}, validation={"scheme": scheme}
    )
    case = replace(case, normal_years=years[~inside], normal_values=y[~inside])
    limits = fit(case, model("mlr"), range(27), [29]).climatology.threshold
    used = np.isin(years, [*range(1981, 2008), *seen])
    np.testing.assert_allclose(limits, np.quantile(y[used], [1 / 3, 2 / 3], axis=0, method="hazen"))


def test_a_trend_alone_is_climatology_on_noise_and_follows_a_warming():
    rng = np.random.default_rng(4)
    y = rng.normal(size=(41, 200)) + 0.08 * np.arange(41)[:, None] * (np.arange(200) < 100)
    above = forecast("climatology", y, rng.normal(size=41), range(40), [40], zero_bound=False).trend_probability[0, 2]
    limits = np.quantile(y[:40, :100], 2 / 3, axis=0, method="hazen")
    assert above[:100].mean() == pytest.approx(stats.norm.sf(limits, 3.2).mean(), abs=0.05)
    assert above[100:].mean() == pytest.approx(1 / 3, abs=0.02)


def test_with_no_signal_an_interval_holds_its_share_of_new_years():
    y = np.random.default_rng(5).gamma(3, 100, (26, 4000))
    made = forecast("climatology", y, np.arange(26.0), range(25), [25]).distribution
    lower, upper = (stats.gamma(3, scale=100).cdf(made.quantile(level)) for level in (0.1, 0.9))
    assert np.mean(upper - lower) == pytest.approx(0.8, abs=0.01)
