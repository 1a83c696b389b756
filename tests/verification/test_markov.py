import numpy as np
import pytest
from scipy.signal import lfilter

from seasonal.verification.diagnostics.markov import anomalies, markov_test

pytestmark = pytest.mark.filterwarnings("error")


def simulated(forcing, feedback, points):
    """Forty years of an ARMA process, on an annual cycle and a trend."""
    noise = np.random.default_rng(0).normal(size=(600, points))
    months = np.arange(480)[:, None]
    return anomalies(lfilter(forcing, feedback, noise, axis=0)[120:] + 9 * np.cos(months * np.pi / 6) + months / 50)


def test_a_markov_process_is_rejected_as_often_as_the_level_says():
    found = markov_test(simulated([1], [1, -0.8], 400))
    assert 0.02 < (found.p_value < 0.05).mean() < 0.09
    assert np.median(found.p_value) == pytest.approx(0.5, abs=0.08)
    assert np.median(found.memory) == pytest.approx(0.8, abs=0.015)


def test_a_smoothed_forcing_needs_the_extended_model():
    found = markov_test(simulated([1, 0.5], [1, -0.8], 40))
    assert (found.p_value < 0.05).all()
    assert (found.extended_p_value < 0.05).mean() < 0.2


def test_an_oscillation_fits_neither_model():
    found = markov_test(simulated([1], [1, -1.6, 0.85], 10))
    assert max(found.p_value.max(), found.extended_p_value.max()) < 0.01
