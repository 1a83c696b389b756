"""The methods and reductions that work on lags."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, signal
from statsmodels.tsa.api import VAR
from statsmodels.tsa.stattools import acf

from tests.problems import field, fit, model, planted, problem, series

pytestmark = pytest.mark.filterwarnings("error")


def with_lags(values, kind=field):
    """The blocks of `(year, lag, point)` values."""
    return [replace(kind(values[:, lag], f"sea {lag}"), group="sea") for lag in range(values.shape[1])]


def travelling_wave(years=60, lags=6):
    """A wave that goes round twelve points in twelve steps and fades by a tenth in each, and its value two steps on."""
    rng = np.random.default_rng(0)
    forcing = rng.normal(size=(years, 60)) + 1j * rng.normal(size=(years, 60))
    amplitude = signal.lfilter([1], [1, -0.9 * np.exp(2j * np.pi / 12)], forcing)[:, ::-1]
    values = (amplitude[:, :, None] * np.exp(2j * np.pi * np.arange(12) / 12)).real
    values += 0.1 * rng.normal(size=values.shape)
    return values[:, 2 : 2 + lags], values[:, 0, :3]


def test_the_inverse_model_recovers_the_period_and_decay_of_a_wave():
    x, y = travelling_wave()
    issued = fit(problem(y, *with_lags(x)), model("lim", patterns=1), range(45), range(45, 60), explain=True)
    assert issued.explained["pop_period"].values[0] == pytest.approx(12, rel=0.1)
    assert np.exp(-1 / issued.explained["pop_decay"].values[0]) == pytest.approx(0.9, abs=0.04)
    real, imaginary = issued.explained["pop_map"].values[:2, :12]
    assert abs(np.corrcoef(np.roll(real, 3), imaginary)[0, 1]) > 0.95, "the two maps are a quarter of a wave apart"
    assert np.corrcoef(issued.distribution.centre.ravel(), y[45:].ravel())[0, 1] > 0.7
    assert [note.code for note in issued.notes] == ["not_propagated"]


def test_without_lags_the_inverse_model_is_the_yearly_autoregression_of_statsmodels():
    x = travelling_wave(1, 50)[0][0, ::-1, :2]
    issued = fit(problem(x[:, :1], series(x)), model("lim"), range(49), [49], explain=True)
    value = np.linalg.eigvals(VAR(x[:49] - x[:49].mean(0)).fit(1, trend="n").coefs[0])[0]
    assert issued.explained["pop_period"].values == pytest.approx([2 * np.pi / abs(np.angle(value))])
    assert "from one year to the next" in issued.notes[0].message


def test_ssa_of_one_series_uses_the_eigenvectors_of_its_toeplitz_matrix():
    x, y = travelling_wave()
    x = (x[:, :, 0] - x[:45, :, 0].mean(0)) / x[:45, :, 0].std(0)
    case = problem(y, *with_lags(x[:, :, None], series))
    design = fit(case, model("mlr", reduction="ssa", x_modes=2), range(45), [45], explain=True).explained["design"]
    covariance = [np.diag(x[:45].T @ x[:45], lag).mean() for lag in range(6)]
    theirs = x[:45] @ linalg.eigh(linalg.toeplitz(covariance))[1][:, :-3:-1]
    assert design.coords["term"] == ("sea SSA1", "sea SSA2")
    np.testing.assert_allclose(np.abs(design.values), np.abs(theirs / theirs.std(0, ddof=1)), atol=1e-8)


def test_one_complex_mode_holds_a_travelling_wave_that_one_eof_cannot():
    x, y = travelling_wave()

    def error(reduction):
        issued = fit(problem(y, *with_lags(x)), model("pcr", reduction=reduction, x_modes=1), range(45), range(45, 60))
        return ((issued.distribution.centre - y[45:]) ** 2).mean() / y.var()

    assert error("complex") < 0.8 * error("eof")


@pytest.mark.parametrize("method", ["pcr", "lad", "stepwise", "loess"])
@pytest.mark.parametrize("reduction", ["ssa", "complex"])
def test_a_reduction_learns_nothing_from_the_other_new_years(method, reduction):
    x, y = travelling_wave(26, 3)
    other = x.copy()
    other[25] = 7 - 3 * x[25]
    first, second = (
        fit(problem(y, *with_lags(values), series(y[::-1, 0])), model(method, reduction=reduction), range(24), [24, 25])
        for values in (x, other)
    )
    np.testing.assert_allclose(first.probability[0], second.probability[0], atol=1e-9)
    assert not np.allclose(first.probability[1], second.probability[1])


def test_a_reduction_without_lags_says_that_it_used_eofs():
    x, y = planted()
    plain, asked = (fit(problem(y, field(x)), model("pcr", reduction=how), range(29), [29]) for how in ("eof", "ssa"))
    np.testing.assert_array_equal(plain.probability, asked.probability)
    assert "ordinary EOFs were used" in asked.notes[-1].message


def test_cliper_regresses_each_point_on_its_own_months():
    history = np.random.default_rng(1).normal(size=(62, 4, 2))
    y = 20 + history[:, 0] * [2, -1] + history[:, 1] * [1, 3]
    issued = fit(problem(y, series(np.arange(62.0)), history=history), model("cliper"), range(60), [60, 61])
    assert issued.chosen["months"] >= 2
    np.testing.assert_allclose(issued.distribution.centre, y[60:], atol=0.1)
    assert not issued.notes


def test_without_months_cliper_lets_the_last_year_fade():
    y = signal.lfilter([1], [1, -0.7], np.random.default_rng(2).normal(size=43))[:, None]
    issued = fit(problem(y, series(np.arange(43.0))), model("cliper"), range(40), [40, 42])
    mean, memory = y[:40].mean(), acf(y[:40, 0], nlags=1)[1]
    assert issued.distribution.centre[:, 0] == pytest.approx(mean + (y[39] - mean) * memory ** np.array([1, 3]))
    assert "latest earlier training year" in issued.notes[0].message
