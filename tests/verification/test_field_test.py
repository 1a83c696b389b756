from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

from seasonal.validation.likeness import likeness
from seasonal.verification.field_test import field_test
from tests.problems import model, problem, series
from tests.verification.made_up import cases_of


def run_test(x, y, regions=None):
    cases = replace(cases_of(y, y), likeness=likeness(problem(y, series(x)), model("mlr")))
    return field_test(cases, np.ones((1, y.shape[1])) if regions is None else regions, np.random.default_rng(0))


def test_a_correlation_is_found_about_as_often_as_by_a_t_test():
    rng, ours, plain = np.random.default_rng(0), [], []
    for _ in range(100):
        x = rng.normal(size=30)
        y = 0.4 * x + np.sqrt(0.84) * rng.normal(size=30)
        ours.append(run_test(x, y[:, None]).signal.p_value)
        plain.append(stats.pearsonr(x, y).pvalue)
    assert np.mean(np.array(ours) <= 0.05) > 0.8 * np.mean(np.array(plain) <= 0.05)


@pytest.mark.parametrize(("persistence", "trend"), [(0, 0), (0.5, 2)])
def test_the_best_of_many_regions_passes_one_time_in_twenty(persistence, trend):
    rng, regions, found = np.random.default_rng(1), np.vstack([np.ones(12), np.eye(12)]), []
    for _ in range(150):
        values = signal.lfilter([1], [1, -persistence], rng.normal(size=(40, 13)), axis=0)[10:]
        values += trend * np.linspace(0, 1, 30)[:, None]
        found.append(run_test(values[:, 0], np.exp(values[:, 1:]), regions).signal)
    assert np.mean([test.own.min() <= 0.05 for test in found]) > 0.3
    assert stats.binomtest(sum(test.p_value <= 0.05 for test in found), 150, 0.05, alternative="greater").pvalue > 0.05


def test_a_skilful_corner_is_found_in_a_field_that_hides_it():
    rng = np.random.default_rng(2)
    x, corner = rng.normal(size=30), np.arange(400) < 10
    y = rng.normal(size=(30, 400)) + 2 * rng.normal(size=(30, 1)) * ~corner + 0.7 * x[:, None] * corner
    found = run_test(x, y, np.array([np.ones(400), corner, ~corner])).signal
    assert found.p_value < 0.01
    assert (found.own <= 0.05).tolist() == [False, True, False]


def test_a_curved_response_is_found_and_a_trend_is_kept_apart():
    rng = np.random.default_rng(3)
    x, time = rng.normal(size=40), np.linspace(-2, 2, 40)
    assert run_test(x, (x**2)[:, None] + 0.3 * rng.normal(size=(40, 3))).signal.p_value < 0.02
    drifting = run_test(x + time, time[:, None] + rng.normal(size=(40, 3)))
    assert drifting.trend.p_value <= 0.01 < 0.05 < drifting.signal.p_value
