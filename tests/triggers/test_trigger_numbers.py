"""The chances, levels and scores of a trigger, against plain calculations; and what a withheld year cannot change."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.stattools import acf

from seasonal.project.triggers import Trigger
from seasonal.validation import triggers
from seasonal.validation.folds import outer_folds
from seasonal.validation.training_data import ObservedPart
from seasonal.validation.triggers import area_data, event_chances, happened, passes
from seasonal.verification import triggers as scores
from tests.problems import field, model, planted, problem, series

RULE = Trigger(one_year_in=4, act_one_year_in=3)
WEIGHTS = np.array([0.5, 0.3, 0.2, 0.0])


def chances(case, settings, rule=RULE):
    fit = event_chances(area_data(case, WEIGHTS), settings, rule, threads=1)
    return fit, fit.levels(rule)


@pytest.fixture
def only(monkeypatch):
    """Make the hindcasts of some rows alone, which is quicker."""

    def keep(*rows):
        monkeypatch.setattr(triggers, "outer_folds", lambda *a: [f for f in outer_folds(*a) if set(rows) & set(f.new)])

    return keep


def plain_forecast(x, y, train, new, level):
    """The limit, and the chance below it, from a regression whose error is that of leaving out each training year."""

    def line(rows, at):
        return np.polyval(np.polyfit(x[rows], y[rows], 1), x[at])

    count, limit = len(train), np.quantile(y[train], level, method="hazen")
    error = np.mean([(y[row] - line(np.setdiff1d(train, row), row)) ** 2 for row in train])
    leverage = 1 / count + (x[new] - x[train].mean()) ** 2 / (count * x[train].var())
    return limit, stats.t.cdf(limit, count - 2, line(train, new), np.sqrt(error * (1 + leverage) / (1 + 2 / count)))


@pytest.mark.parametrize("event", ["below", "above"])
def test_the_chance_limit_and_level_equal_a_plain_calculation(event, only):
    x, y = planted(years=21, strength=0.7)
    x, y, total = x[:, 0], y[:20], y[:20] @ WEIGHTS
    only(0, 9)
    case = problem(y, series(x, points=4), validation={"window": 1})
    fit, levels = chances(case, model("mlr"), RULE.model_copy(update={"event": event}))

    def plain(train, new):
        limit, below = plain_forecast(x, total, train, new, 0.25 if event == "below" else 0.75)
        return limit, below if event == "below" else 1 - below

    for row in (0, 9, 20):
        train = np.setdiff1d(np.arange(20), row)
        inner = np.concatenate([plain(np.setdiff1d(train, run), run)[1] for run in np.array_split(train, 7)])
        assert (fit.limit[row], fit.chance[row]) == pytest.approx(plain(train, row))
        assert levels[row] == pytest.approx(np.quantile(inner, 2 / 3, method="hazen"))
    assert fit.observed[:20] == pytest.approx(total)


CASES = {
    "auto": ("auto", {}, {}),
    "classifier": ("lda", {}, {}),
    "classifier and amount": ("lda", {}, {"one_year_in": None, "amount": 55.0, "act_one_year_in": None}),
    "combination": ("combination", {"models": (model("mlr"), model("lda"))}, {}),
    "model output": ("mos", {}, {"event": "above"}),
    "retroactive": ("mlr", {"validation": {"scheme": "retroactive", "initial_years": 11, "step": 2}}, {}),
    "under way": ("mlr", {}, {}),
    "not nested": ("pcr", {"validation": {"nested": False}}, {}),
    "bad years": ("mlr", {}, {"one_year_in": None, "bad_years": (1983, 1987, 1998), "act_one_year_in": None}),
}


@pytest.mark.parametrize("name", CASES)
def test_a_withheld_year_changes_neither_its_chance_nor_its_limit_nor_its_level(name, only):
    method, options, keys = CASES[name]
    (x, y), row, rule = planted(years=22, strength=0.7, x_points=4), 12, RULE.model_copy(update=keys)
    y[[3, 7, row], [0, 1, 1]] = np.nan
    options = options | {"validation": {"calibrate": True, "window": 3} | options.get("validation", {})}
    only(row)

    def numbers(changed, rule):
        values = y.copy()
        values[changed] /= 3
        case = problem(values, field(x, points=4), **options)
        if name == "under way":  # only the year's own first months may count
            so_far = np.where(np.arange(22)[:, None] == row, y, values)[:, ::-1] / 2
            case = replace(case, under_way=ObservedPart(so_far, np.ones((22, 1))))
        fit, levels = chances(case, model(method), rule)
        return np.array([fit.chance[row], fit.limit[row], levels[row], *np.nan_to_num(fit.inner[row])])

    before = numbers([], rule)
    listed = rule.model_copy(update={"bad_years": (*rule.bad_years, 1981 + row)}) if rule.bad_years else rule
    assert np.isfinite(before).all()
    np.testing.assert_array_equal(numbers([row - 1, row, row + 1], listed), before)
    if name in ("classifier", "retroactive", "bad years"):
        assert (numbers([1, 5], rule)[:3] != before[:3]).all()


def test_the_folds_own_hindcasts_do_not_see_a_normal_year_that_it_withholds(only):
    x, y = planted(years=22, strength=0.7)
    only(19)

    def numbers(factors):
        beyond = {"normal_years": np.array([2001, 2002]), "normal_values": y[20:] * np.array(factors)[:, None]}
        options = {"categories": {"climatology": (1981, 2002)}, "validation": {"window": 3}}
        return chances(problem(y[:20], series(x[:20, 0], points=4), **options, **beyond), model("mlr"))[0].inner[19]

    np.testing.assert_array_equal(numbers([0.1, 1]), before := numbers([1, 1]))
    assert not np.array_equal(numbers([1, 0.1]), before, equal_nan=True)


def test_the_area_does_not_look_dry_when_a_wet_station_is_missing():
    y = np.array([[100.0, 400, 100, 7], [120, 420, 120, 7], [110, np.nan, 130, 7], [np.nan, 400, np.nan, 7]])
    area = area_data(problem(y, series(np.arange(4.0), points=4)), WEIGHTS)
    usual = WEIGHTS[:3] @ [110, 410, 110]
    values = area.predictand_for_fold(np.array([0, 1]))[:, 0]
    assert values[2] == pytest.approx(usual + (0.5 * 0 + 0.2 * 20) / 0.7)
    assert np.isnan(values[3])


def test_a_dynamical_model_is_averaged_over_the_area(only):
    x, y = planted(years=16, x_points=4)
    only(4)
    whole = chances(problem(y, field(x, points=4)), model("mos"))[0]
    one = problem((y @ WEIGHTS)[:, None], field((x @ WEIGHTS)[:, None], points=1))
    assert whole.chance[4] == pytest.approx(event_chances(one, model("mos"), RULE, 1).chance[4])


def test_a_model_that_never_changes_its_odds_never_acts(only):
    only(0, 5, 11)
    x, y = planted(years=16)
    fit, levels = chances(
        problem(y, series(x[:, 0], points=4), validation={"calibrate": True, "window": 1}), model("climatology")
    )
    assert fit.chance[[0, 5, 11]] == pytest.approx(0.25)
    assert not passes(fit.chance, levels).any()
    assert np.isnan(fit.chance[-1]) and levels[-1] == pytest.approx(0.25)


def test_a_value_on_the_limit_is_above_it():
    years, values = np.arange(3), np.array([4.0, 5, 6])
    assert happened(RULE, years, values, 5).tolist() == [True, False, False]
    assert happened(Trigger(event="above"), years, values, 5).tolist() == [False, True, True]


def test_no_value_is_claimed_on_noise_but_it_is_on_a_signal():
    def source(strength, seed):
        x, y = planted(years=24, strength=strength, seed=seed)
        case = problem(y, series(x[:, 0], points=4), validation={"calibrate": True})
        fit, levels = chances(replace(case, zero_bound=True), model("mlr"))
        events = happened(RULE, case.years, fit.observed[:-1], fit.limit[:-1])
        return scores.skill_source(case.years, passes(fit.chance, levels)[:-1], events)

    assert [source(0, seed) for seed in range(2)] == ["none"] * 2
    assert source(0.95, 0) == "predictors"


def test_random_actions_pass_the_test_at_most_one_time_in_twenty():
    years, events = np.arange(14), np.isin(np.arange(14), [1, 5, 8, 12])
    sources = [scores.skill_source(years, np.isin(years, acted), events) for acted in combinations(range(14), 3)]
    assert 0 < sources.count("predictors") / len(sources) <= 0.05


def test_a_rule_that_follows_a_trend_is_told_from_one_that_tells_years_apart():
    years = np.arange(40)
    events = np.isin(years, [29, 31, 32, 34, 36, 38, 39])
    assert scores.skill_source(years, years >= 30, events) == "trend"
    assert scores.skill_source(years, events, events) == "predictors"


@pytest.mark.parametrize("counts", [(5, 4, 3, 27), (8, 0, 0, 30), (0, 6, 7, 20), (0, 0, 6, 24)])
def test_the_scores_equal_plain_ones(counts):
    acted, events = np.repeat([True, True, False, False], counts), np.repeat([True, False, True, False], counts)
    table, ratios = scores.ActionTable.of(acted, events), np.array([0.05, 0.2, 0.6])
    assert scores.p_value(table) == pytest.approx(stats.fisher_exact(np.reshape(counts, (2, 2)), "greater").pvalue)
    subsets = {"hit_rate": acted[events], "false_alarm_ratio": ~events[acted], "false_alarm_rate": acted[~events]}
    for name, years in (subsets | {"action_rate": acted, "event_rate": events}).items():
        found = scores.exact_interval(*table.rates()[name])
        if len(years):
            assert found == pytest.approx((years.mean(), *stats.binomtest(years.sum(), len(years)).proportion_ci(0.9)))
        else:
            assert np.isnan(found).all()

    def spent(acts, cost):
        return sum(cost if act else float(event) for act, event in zip(acts, events, strict=True))

    value, lower, upper = scores.value_interval(table, ratios, 0)
    for cost, found in zip(ratios, value, strict=True):
        without = min(spent(acted | True, cost), spent(acted & False, cost))
        assert found == pytest.approx((without - spent(acted, cost)) / (without - spent(events, cost)))
    assert ((lower < value + 1e-9) & (value <= upper + 1e-9) & (lower < 1)).all()


def test_runs_of_years_are_less_evidence_than_separate_ones():
    years = np.arange(40)
    acted, events = np.isin(years, range(10, 20)), np.isin(years, range(15, 23))
    exact = stats.fisher_exact([[5, 5], [3, 27]], "greater").pvalue
    assert scores.p_value_of_record(2 * years, acted, events) == pytest.approx(exact)
    both = np.prod([acf(one * 1.0, nlags=1)[1] for one in (acted, events)])
    expected = stats.norm.cdf(stats.norm.ppf(exact) * np.sqrt((1 - both) / (1 + both)))
    assert exact < 0.05 < scores.p_value_of_record(years, acted, events) == pytest.approx(expected)
