"""The weather roulette, and the variance-adjusted contingency table."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import seasonal
from seasonal import scores
from seasonal.figures.verification import Scored, ranked_hits_diagram, roulette_diagram
from seasonal.report import outcomes
from seasonal.validation.forecast_limits import own_limits
from seasonal.validation.hindcast import validate
from seasonal.verification.assess import assess
from tests.problems import field, model, planted, problem, series
from tests.verification.made_up import gaussian_cases

# Mason and Baddour's Table 7.1, as printed: observations in rows and predictions in columns, each from above to below.
PLAIN, ADJUSTED = [[3, 7, 0], [0, 7, 3], [1, 5, 4]], [[5, 4, 1], [2, 4, 4], [3, 2, 5]]


@pytest.fixture(scope="module")
def played():
    cases = gaussian_cases(years=12, points=4, gaps=0.15)
    return cases, assess(cases, resample=False, seed=0).summary


def test_the_profit_is_that_of_a_gambler_who_plays_each_year(played):
    cases, summary = played
    capital, profits, rates = 1.0, [], []
    for year in range(12):
        seen = np.flatnonzero(np.isfinite(cases.observed[year]))
        happened = [np.searchsorted(cases.threshold[year, :, at], cases.observed[year, at]) for at in seen]
        returns = 3 * cases.probability[year, happened, seen]
        capital *= np.prod(returns ** (cases.area[seen] / cases.area[seen].sum()))
        profits.append(capital - 1)
        rates.append(capital ** (1 / (year + 1)) - 1)
    np.testing.assert_allclose(summary["cumulative_profit"][0], profits)
    np.testing.assert_allclose(summary["interest_rate_so_far"][0], rates)
    whole = assess(gaussian_cases(years=12, points=4), resample=False, seed=0)
    assert whole.summary["interest_rate_so_far"][0, -1].item() == pytest.approx(whole.scores["effective_interest_rate"])
    assert outcomes.roulette_table(summary, None).rows[-1][2:] == [f"{100 * rates[-1]:.1f}", f"{100 * profits[-1]:.0f}"]


def test_the_profit_of_arrays_follows_the_years_and_skips_a_gap():
    years = {"year": [2003, 2000, 2001, 2002]}
    odds = xr.DataArray([[0.5, 0.3, 0.2]] * 4, years | {"category": ["below", "normal", "above"]})
    observed, limits = xr.DataArray([9, 0, np.nan, 0], years), xr.DataArray([3, 6], dims="boundary")
    np.testing.assert_allclose(scores.cumulative_profit(odds, observed, limits), [0.5, 0.5, 1.25, 2.25 * 0.6 - 1])


def test_the_diagrams_show_the_summarys_numbers(played):
    _, summary = played
    hits = summary["value"].sel(score=["hits_rank_1", "hits_rank_2", "hits_rank_3"])[0]
    np.testing.assert_allclose([bar.get_height() for bar in ranked_hits_diagram(Scored(summary)).axes[0].patches], hits)
    drawn = roulette_diagram(Scored(summary)).axes[0].lines[0].get_ydata()
    np.testing.assert_allclose(drawn - 1, summary["cumulative_profit"][0])


def test_both_printed_tables_come_from_one_set_of_forecasts():
    """The book does not list its thirty years, so these are made up to give table (a) in the order that (b) implies."""
    observed = [0] * 4 + [1] * 3 + [0, 1, 2] + [0] * 2 + [1] * 4 + [2] * 4 + [0, 0, 1, 1, 2, 2] + [0, 2, 2, 2]
    years = {"year": np.arange(1971, 2001)}
    observed = xr.DataArray(500 + 200 * np.array(observed) + np.arange(30), years)
    predicted = xr.DataArray(np.r_[np.linspace(560, 600, 7), np.linspace(640, 790, 19), 830, 840, 850, 860], years)
    limits = observed.quantile([1 / 3, 2 / 3], method="hazen")
    own = limits.copy(data=own_limits(predicted.values[:, None], np.full((3, 1), 1 / 3))[:, 0])
    for printed, more in ((PLAIN, ()), (ADJUSTED, (own,))):
        assert scores.contingency_table(predicted, observed, limits, *more).values.T[::-1, ::-1].tolist() == printed
    data = xr.Dataset({"predicted": predicted, "observed": observed, "threshold": limits, "forecast_threshold": own})
    data = data.rename(quantile="boundary").expand_dims(station=["Lusaka"])
    summary = seasonal.verify(data, significance=False).summary
    np.testing.assert_allclose(summary["adjusted_contingency"].values[0].T[::-1, ::-1], ADJUSTED)
    # As the text says: 14 are right in both, and the misses by two categories rise from 1 to 4.
    told = outcomes.contingency_tables(summary)[1].note.values
    assert [told[key] for key in ("right", "plain_right", "wrong", "plain_wrong")] == ["46.7", "46.7", "13.3", "3.3"]


def test_the_limits_are_those_of_plain_regressions_inside_the_fold():
    x, y = planted(years=16, points=2)
    x = x.mean(axis=1)
    case = problem(y, series(x), validation={"variance_adjusted": True, "window": 3})
    found = validate(case, model("mlr"), level=0.8)[0].parts["forecast_threshold"]
    for year in (0, 7):
        train, signals = np.flatnonzero(abs(np.arange(16) - year) > 1), []
        for group in range(5):
            rest = np.delete(train, np.s_[group::5])
            slope, intercept = np.polyfit(x[rest], y[rest], 1)
            signals += list(x[train[group::5], None] * slope + intercept - y[rest].mean(axis=0))
        limits = y[train].mean(axis=0) + np.quantile(signals, [1 / 3, 2 / 3], axis=0, method="hazen")
        np.testing.assert_allclose(found[year], limits, rtol=1e-5)


def test_a_withheld_year_cannot_move_its_limits():
    x, y = planted(years=15, points=2)
    case = problem(y, field(x), validation={"variance_adjusted": True, "window": 3, "calibrate": True})
    changed = y.copy()
    changed[6:9] += 40
    before, after = (
        validate(one, model("pcr", x_modes=1), level=0.8)[0].parts["forecast_threshold"]
        for one in (case, replace(case, y=changed))
    )
    np.testing.assert_array_equal(before[7], after[7])
    assert (before[0] != after[0]).all()


def test_forecasts_that_are_all_alike_are_near_normal():
    lower, upper = own_limits(np.tile([0.0, 250.0], (20, 1)), np.full((3, 2), 1 / 3)).astype(np.float32)
    assert (lower < [0, 250]).all()
    assert (upper > [0, 250]).all()
