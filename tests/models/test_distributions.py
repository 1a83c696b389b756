import numpy as np
import pytest
from scipy import stats

from seasonal.models.distributions import BoundedAtZero, Mixture, QuantileCurve, StudentT, category_probabilities
from seasonal.models.transforms import Transformed, fit_gamma, fit_transform
from seasonal.statistics import mean_ranks, piecewise

LEVELS = (0.01, 0.2, 0.5, 0.75, 0.99)


def t(centre, scale, dof=12):
    return StudentT(np.array([centre], float), np.array([scale], float), dof)


def test_a_mixtures_quantiles_invert_its_cdf():
    mixture = Mixture((t([0, 5], [1, 3]), t([4, 5], [0.7, 1], 5)), np.array([0.3, 0.7]))
    for level in LEVELS:
        value = mixture.quantile(level)[0]
        exact = 0.3 * stats.t.cdf(value, 12, [0, 5], [1, 3]) + 0.7 * stats.t.cdf(value, 5, [4, 5], [0.7, 1])
        np.testing.assert_allclose(exact, level, atol=4e-3)


def test_a_mixture_keeps_a_mass_at_zero():
    mixture = Mixture((BoundedAtZero(t([0], [1])), BoundedAtZero(t([0], [2]))), np.array([0.5, 0.5]))
    assert mixture.quantile(0.45) == 0 < mixture.quantile(0.55)
    np.testing.assert_allclose(
        category_probabilities(mixture, np.array([[0], [1e-9]]))[0, :, 0], [0, 0.5, 0.5], atol=1e-6
    )


def test_a_curve_through_normal_quantiles_is_normal_even_beyond_them():
    levels = np.linspace(0.1, 0.9, 9)
    curve = QuantileCurve(np.full((1, 1), 3), levels, stats.norm.ppf(levels, 3, 2)[:, None, None])
    for value in (-4, 2.2, 11):
        assert curve.cdf(np.array([[value]])) == pytest.approx(stats.norm.cdf(value, 3, 2))
    assert curve.quantile(0.999) == pytest.approx(stats.norm.ppf(0.999, 3, 2))


def test_ranks_agree_with_scipy():
    values = np.random.default_rng(0).integers(0, 6, (15, 3, 2)).astype(float)
    values[3, 1] = np.nan
    np.testing.assert_array_equal(mean_ranks(values), stats.rankdata(values, axis=0, nan_policy="omit"))


def test_thoms_estimate_is_close_to_maximum_likelihood():
    wet = np.random.default_rng(1).gamma(3, 20, 60)
    fitted = fit_gamma(np.r_[wet, np.zeros(20), np.nan][:, None])
    shape, _, scale = stats.gamma.fit(wet, floc=0)
    np.testing.assert_allclose([fitted.shape[0], fitted.scale[0], fitted.dry[0]], [shape, scale, 0.25], rtol=2e-3)


def test_box_cox_finds_scipys_power():
    values = (10 + np.random.default_rng(2).normal(size=(200, 1)) * 2) ** 2
    assert fit_transform("box-cox", values).power[0] == pytest.approx(stats.boxcox(values[:, 0])[1], abs=0.03)


@pytest.mark.parametrize("name", ["log", "sqrt", "box-cox", "gamma", "empirical"])
def test_a_transformation_maps_back_and_keeps_a_mass_at_zero(name):
    values = np.random.default_rng(3).gamma(2, 30, (30, 2))
    values[:9, 1] = 0
    transform = fit_transform(name, values)
    scores = transform.scores(values)
    np.testing.assert_allclose(transform.inverse(scores), values, atol=1e-6)
    climate = BoundedAtZero(Transformed(StudentT(scores.mean(0)[None], scores.std(0)[None], 29), transform))
    assert (climate.cdf(np.zeros((1, 2))) == 0).all()
    assert 0.2 < climate.cdf(np.full((1, 2), 1e-9))[0, 1] < 0.4
    np.testing.assert_allclose(climate.cdf(climate.quantile(0.7)), 0.7, atol=1e-9)


@pytest.mark.parametrize("own_knots", [0, 30, 3000])
def test_many_values_are_interpolated_as_numpy_does_it(own_knots):
    rng = np.random.default_rng(5)
    knots, values = (np.sort(rng.normal(size=(12, width)), axis=0) for width in (3000 if own_knots else 1, 3000))
    knots[:, own_knots:] = knots[:, -1:]
    knots[5] = knots[4] + 1e-9
    x = rng.uniform(knots[0], knots[-1], (8, 3000))
    x[0], x[1] = knots[5], np.nan
    each = np.broadcast_to(knots, values.shape)
    expected = np.array([np.interp(*column) for column in zip(x.T, each.T, values.T, strict=True)]).T
    np.testing.assert_allclose(piecewise(x, knots, values), expected, atol=1e-9)
