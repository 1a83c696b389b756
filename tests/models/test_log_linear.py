"""The Poisson and gamma regressions, and their distributions."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from seasonal.models.amount_distributions import Counts, GammaWithZeros
from tests.problems import fit, model, problem, series

pytestmark = pytest.mark.filterwarnings("error:::seasonal")

X = np.r_[np.random.default_rng(0).normal(size=120), -1, 1]
MEAN = 8 * np.exp(0.4 * X)[:, None]
TRAIN, NEW = np.arange(120), [120, 121]


def forecast(method, y, **settings):
    return fit(problem(y * 1.0, series(X), zero_bound=True), model(method, **settings), TRAIN, NEW, explain=True)


@pytest.mark.parametrize(
    ("mean", "dispersion", "oracle"),
    [
        (0.3, 1, stats.poisson(0.3)),
        (40, 1, stats.poisson(40)),
        (6, 3, stats.nbinom(3, 1 / 3)),
        (200, 401, stats.nbinom(0.5, 1 / 401)),
        (15, 0.25, stats.binom(20, 0.75)),
    ],
)
def test_counts_agree_with_scipy_and_a_threshold_is_not_below_itself(mean, dispersion, oracle):
    counts = Counts(np.full((1, 1), float(mean)), np.array([dispersion]))
    for value, most in ((0, -1), (1, 0), (5.5, 5), (15, 14), (45, 44)):
        assert counts.cdf(np.array([[value]])).item() == pytest.approx(oracle.cdf(most))
    levels = [0.001, 0.05, 0.5, 0.8, 0.999]
    assert [counts.quantile(level).item() for level in levels] == oracle.ppf(levels).tolist()


def test_a_gamma_with_zeros_agrees_with_scipy():
    distribution, wet = GammaWithZeros(np.array([[30.0]]), np.array([2.0]), 0.2), stats.gamma(2, scale=15)
    assert distribution.centre.item() == pytest.approx(24)
    assert distribution.cdf(np.array([[0]])).item() == distribution.quantile(0.15).item() == 0
    assert distribution.cdf(np.array([[20]])).item() == pytest.approx(0.2 + 0.8 * wet.cdf(20))
    assert distribution.quantile(0.6).item() == pytest.approx(wet.median())


@pytest.mark.parametrize(
    ("method", "family"), [("poisson", sm.families.Poisson()), ("gamma", sm.families.Gamma(sm.families.links.Log()))]
)
def test_the_unshrunk_mean_agrees_with_statsmodels(method, family):
    y, x = 1 + np.random.default_rng(1).poisson(MEAN), sm.add_constant(X)
    expected = sm.GLM(y[TRAIN, 0], x[TRAIN], family).fit().predict(x[NEW])
    np.testing.assert_allclose(forecast(method, y, shrinkage=0).distribution.centre[:, 0], expected, rtol=1e-5)


@pytest.mark.parametrize("dispersion", [0.5, 4])
def test_poisson_learns_the_dispersion_unless_told_not_to(dispersion):
    rng, mean = np.random.default_rng(2), np.repeat(MEAN, 30, axis=1)
    y = rng.negative_binomial(mean / 3, 1 / 4) if dispersion > 1 else rng.binomial(np.round(2 * mean).astype(int), 0.5)
    assert forecast("poisson", y).distribution.base.dispersion.mean() == pytest.approx(dispersion, rel=0.12)
    pure = forecast("poisson", y, dispersion="none").distribution
    np.testing.assert_array_equal(pure.quantile(0.9), stats.poisson(pure.centre).ppf(0.9))


def test_poisson_says_when_the_values_are_not_counts():
    y = np.random.default_rng(3).poisson(MEAN)
    assert not forecast("poisson", y).notes
    assert "not counts" in forecast("poisson", y / 7).notes[0].message


def test_gamma_learns_the_shape_and_how_the_chance_of_none_moves():
    rng, mean = np.random.default_rng(4), np.repeat(MEAN, 30, axis=1)
    dry = 1 / (1 + np.exp(1 + X))[:, None]
    y = rng.gamma(3, mean / 3) * (rng.random(mean.shape) > dry)
    learnt = forecast("gamma", y).distribution.base
    assert learnt.shape.mean() == pytest.approx(3, rel=0.1)
    np.testing.assert_allclose(learnt.dry.mean(1), dry[NEW, 0], atol=0.06)
    np.testing.assert_allclose(learnt.wet_mean.mean(1), MEAN[NEW, 0], rtol=0.1)


@pytest.mark.parametrize("method", ["poisson", "gamma", "constructed_analogue", "ocn"])
def test_a_rank_correlation_as_goodness_does_not_switch_the_shrinkage_off(method):
    y = np.random.default_rng(5).poisson(8, (122, 20)) * 1.0
    case = problem(y, series(X), validation={"goodness": "kendall"})
    assert fit(case, model(method), range(40), NEW).chosen["shrinkage"] >= 0.75
