import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.stats.multitest import multipletests

from seasonal.progress import SILENT
from seasonal.statistics import false_discovery_marks
from seasonal.verification import bootstrap
from seasonal.verification.assess import assess
from seasonal.verification.significance import domain_statistic, point_tests, search_test
from tests.verification.made_up import cases_of, gaussian_cases


def red_noise(rng, persistence, shape):
    white = rng.normal(size=(shape[0] + 20, shape[1]))
    return signal.lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], white, axis=0)[20:]


def test_false_discovery_control_agrees_with_statsmodels():
    p = np.random.default_rng(0).uniform(size=200) ** 3
    marks = false_discovery_marks(np.append(p, np.nan), 0.05)
    assert marks.tolist() == [*multipletests(p, 0.05, "fdr_bh")[0], False]
    assert not false_discovery_marks(np.array([0.04, 0.5, np.nan])).any()


def test_a_point_s_p_value_is_near_that_of_the_t_test():
    cases = gaussian_cases(years=40, points=30, correlation=0.25)
    found = point_tests(cases, np.random.default_rng(0), SILENT)["pearson"]
    flat = (signal.detrend(values, axis=0) for values in (cases.predicted, cases.observed))
    assert found == pytest.approx(stats.pearsonr(*flat, alternative="greater").pvalue, abs=0.04)


@pytest.mark.parametrize(("persistence", "gaps"), [(0, 0), (0, 0.5), (0.6, 0)])
def test_unrelated_series_pass_about_one_time_in_twenty(persistence, gaps):
    rng = np.random.default_rng(1)
    predicted, observed = (red_noise(rng, persistence, (40, 1500)) for _ in range(2))
    observed[rng.random(observed.shape) < gaps] = np.nan
    found = point_tests(cases_of(predicted, observed), rng, SILENT)["pearson"]
    assert 0.025 < np.mean(found <= 0.05) < 0.075


def test_copies_of_a_point_add_no_evidence():
    one = gaussian_cases(points=1, correlation=0.2)
    p_values = [
        assess(cases_of(one.predicted.repeat(n, 1), one.observed.repeat(n, 1)), resample=True, seed=0).summary
        for n in (1, 50)
    ]
    assert p_values[0].field_p_value == p_values[1].field_p_value > 0.01
    np.testing.assert_allclose(p_values[0].lower.sel(score="rpss"), p_values[1].lower.sel(score="rpss"))


def kendall(x, y, axis):
    signs = [np.sign(values[..., None] - values[..., None, :]) for values in (x, y)]
    return (signs[0] * signs[1]).sum(axis=(-1, -2)) / abs(signs[0]).sum(axis=(-1, -2))


@pytest.mark.parametrize(
    ("score", "statistic"),
    [("pearson", lambda x, y, axis: stats.pearsonr(x, y, axis=axis).statistic), ("kendall", kendall)],
)
def test_the_bootstrap_interval_agrees_with_scipy(score, statistic):
    cases = gaussian_cases(years=50, points=1, seed=2)
    summary = assess(cases, resample=True, seed=0).summary.isel(region=0).sel(score=score)
    expected = stats.bootstrap(
        (cases.predicted[:, 0], cases.observed[:, 0]),
        statistic,
        n_resamples=2000,
        paired=True,
        confidence_level=bootstrap.CONFIDENCE,
        method="percentile",
        random_state=0,
    ).confidence_interval
    assert [summary.lower.item(), summary.upper.item()] == pytest.approx(expected, abs=0.02)


def test_persistent_years_are_drawn_in_blocks():
    rng, years = np.random.default_rng(0), np.arange(60)
    assert bootstrap.block_length(red_noise(rng, 0, (60, 1)), years) == 1
    series = red_noise(rng, 0.7, (60, 1))
    length = bootstrap.block_length(series, years)
    blocked, plain = (bootstrap.year_counts(60, each, rng) for each in (length, 1))
    assert (blocked.sum(axis=1) == 60).all()
    assert (blocked @ series).std() > 1.3 * (plain @ series).std()


def test_the_search_test_allows_for_picking_the_best_predictor():
    rng = np.random.default_rng(5)
    x, noise, years = rng.normal(size=(200, 30)), rng.normal(size=30), np.arange(1990, 2020)

    def p_value(y):
        def best(order):
            assert sorted(order) == list(range(30))
            return (x @ y[order]).max()

        return search_test(best, years, permutations=99, seed=0)

    assert stats.pearsonr(x, noise, axis=1).pvalue.min() < 0.02
    assert p_value(noise) > 0.1
    assert p_value(x[7] + 0.3 * noise) == 0.01
    assert search_test(lambda order: np.nan, years, permutations=9, seed=0) == 1


def test_the_domain_statistic_is_the_domain_s_rpss():
    cases = gaussian_cases(gaps=0.1)
    assert domain_statistic(cases) == pytest.approx(assess(cases, resample=False, seed=0).scores["rpss"])
