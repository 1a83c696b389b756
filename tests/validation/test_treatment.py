"""What a fold does before a method sees the data: gaps, climatology and trend."""

import numpy as np
import pytest
from scipy import stats

from seasonal.project.schema import Categories
from seasonal.validation.climatology import learn_climatology
from seasonal.validation.gaps import fill_gaps
from seasonal.validation.training_data import Treatment
from tests.problems import fit, model, planted, problem, series

YEARS = np.arange(1981, 2011)


@pytest.mark.parametrize(("how", "usual"), [("mean", np.nanmean), ("median", np.nanmedian)])
def test_gaps_take_the_training_years_usual_value(how, usual):
    values = np.random.default_rng(0).gamma(2, size=(12, 2))
    values[[3, 11], 0] = np.nan
    np.testing.assert_allclose(fill_gaps(values, 10, how)[[3, 11], 0], usual(values[:10, 0]))


def test_a_gap_is_regressed_on_the_best_neighbour_that_has_a_value():
    rng = np.random.default_rng(1)
    signal = rng.normal(size=(20, 1))
    values = 50 + signal * [3, 2, 4, -5] + rng.normal(size=(20, 4)) * [0.1, 0.1, 2, 0.01]
    values[[4, 9], 0] = values[9, 1] = np.nan
    filled = fill_gaps(values, 18, "neighbours")
    for row, neighbour in ((4, 1), (9, 2)):
        both = np.isfinite(values[:18, [0, neighbour]]).all(1)
        line = stats.linregress(values[:18][both, neighbour], values[:18][both, 0])
        assert filled[row, 0] == pytest.approx(line.intercept + line.slope * values[row, neighbour])


def test_thresholds_are_hazens_quantiles_of_the_observed_years_in_the_period():
    values = np.random.default_rng(2).gamma(2, size=(30, 3))
    values[[12, 15], 1] = np.nan
    climate = learn_climatology(values, YEARS, Categories(climatology=(1991, 2020), quantiles=(0.2, 0.9)))
    np.testing.assert_allclose(climate.threshold, np.nanquantile(values[10:], [0.2, 0.9], axis=0, method="hazen"))
    np.testing.assert_allclose(climate.probability.T, [[0.2, 0.7, 0.1]] * 3)


def test_a_fold_that_sees_too_little_of_the_period_uses_all_its_years():
    values = np.arange(30.0)[:, None]
    assert learn_climatology(values, YEARS, Categories(climatology=(2008, 2037))).mean == 14.5


def test_ties_and_absolute_thresholds_give_the_true_frequencies():
    values = np.r_[np.zeros(15), np.arange(1, 16)][:, None]
    np.testing.assert_allclose(learn_climatology(values, YEARS, Categories()).probability[:, 0], [0, 2 / 3, 1 / 3])
    absolute = learn_climatology(values, YEARS, Categories(thresholds=(1, 13)))
    np.testing.assert_allclose(absolute.probability[:, 0], [0.5, 0.4, 0.1])


def test_the_trend_is_taken_from_both_sides_and_put_back():
    x, y = planted(30, 2, x_points=1)
    time = np.arange(30)[:, None]
    x, y = x + 0.2 * time, y - 1.5 * time
    detrend = Treatment(detrend=True)
    issued = fit(problem(y, series(x), treatment=detrend, x_treatment=detrend), model("mlr"), np.arange(25), [29])
    design = np.c_[np.ones(30), time, x]
    np.testing.assert_allclose(issued.distribution.centre[0], design[29] @ np.linalg.lstsq(design[:25], y[:25])[0])
