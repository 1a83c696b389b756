from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
from sklearn.linear_model import Lasso

from seasonal.errors import ProjectError
from seasonal.models.families.screening import Scaled
from seasonal.models.methods.stepwise import one_standard_error
from seasonal.models.solvers.stepwise import CrossProducts, search, size_penalty
from tests.problems import field, fit, model, problem, series
from tests.wilks import CANANDAIGUA_MIN, DATE, ITHACA_MAX, ITHACA_MIN, ITHACA_PRECIP

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(0)
X = RNG.normal(size=(30, 6)) @ (np.eye(6) + 0.6 * RNG.normal(size=(6, 6)))
Y = X @ (RNG.normal(size=(6, 40)) * (RNG.random((6, 40)) < 0.5)) + 1.5 * RNG.normal(size=(30, 40))
MOMENTS = CrossProducts.of(Scaled.of(X).values, Scaled.of(Y).values)


def errors(y, terms):
    rows = np.column_stack([np.ones(30), X[:, sorted(terms)]])
    return ((y - rows @ np.linalg.lstsq(rows, y)[0]) ** 2).sum()


def plain_search(y, how, toll):
    """The searches as the books tell them, with every regression fitted afresh."""

    def cost(terms):
        return np.log(errors(y, terms)) + toll[len(terms)]

    if how == "all-subsets":
        return min((set(terms) for size in range(7) for terms in combinations(range(6), size)), key=cost)
    terms = set(range(6)) if how == "backward" else set()
    while True:
        entries, removals = [terms | {new} for new in set(range(6)) - terms], [terms - {old} for old in terms]
        swaps = [entry - {old} for entry in entries for old in terms]
        kinds = {"forward": [entries], "backward": [removals], "stepwise": [removals, entries]}
        better = [min(m, key=cost) for m in kinds.get(how, [swaps, entries]) if m and min(map(cost, m)) < cost(terms)]
        if not better:
            return terms
        terms = better[0]


@pytest.mark.parametrize("how", ["forward", "backward", "stepwise", "swapping", "all-subsets"])
def test_each_search_agrees_with_a_plain_one(how):
    toll = size_penalty("aic", 30)
    found = [set(row) - {-1} for row in search(MOMENTS, how, toll, 6).tolist()]
    assert found == [plain_search(y, how, toll) for y in Y.T]
    assert how == "forward" or found != [set(row) - {-1} for row in search(MOMENTS, "forward", toll, 6).tolist()]


def test_the_penalties_are_the_criteria_of_statsmodels():
    small, large = (sm.OLS(Y[:, 1], sm.add_constant(X[:, :size])).fit() for size in (2, 3))

    def rise(rule, significance=0.05):
        return np.log(large.ssr / small.ssr) + np.diff(size_penalty(rule, 30, significance))[2]

    assert 30 * rise("aic") == pytest.approx(large.aic - small.aic)
    assert 30 * rise("bic") == pytest.approx(large.bic - small.bic)
    assert 30 * rise("aicc") == pytest.approx(large.aic - small.aic + 2 * 4 * 5 / 25 - 2 * 3 * 4 / 26)
    assert rise("adjusted-r2") == pytest.approx(np.log((1 - large.rsquared_adj) / (1 - small.rsquared_adj)))
    assert rise("f", large.compare_f_test(small)[1]) == pytest.approx(0, abs=1e-9)


def test_the_one_standard_error_rule():
    losses = np.array([[9.0, 9, 9, 9], [5, 5, 5, 5], [2, 6, 2, 6], [4.5, 4.5, 4.5, 4.5]])
    assert one_standard_error(np.array(4), losses.sum(1), (losses**2).sum(1)) == 1


def wilks_case():
    x = np.column_stack([DATE, ITHACA_MAX, ITHACA_MIN, np.log(ITHACA_PRECIP + 0.01)])
    block = replace(series(np.vstack([x, x[:1]])), labels=("date", "max", "min", "precipitation"))
    return x, problem(CANANDAIGUA_MIN[:, None], block, validation={"window": 7})


def test_wilks_forward_selection_takes_the_ithaca_minimum_and_then_the_date():
    x, case = wilks_case()
    moments = CrossProducts.of(Scaled.of(x).values, Scaled.of(case.y).values)
    assert search(moments, "forward", np.zeros(5), 2).tolist() == [[2, 0]]
    issued = fit(case, model("stepwise", search="forward"), range(31), [31], explain=True)
    assert issued.chosen["terms"] == ["date", "min"]
    residuals = case.y - case.y.mean() - issued.explained["design"].values @ issued.explained["coefficient"].values
    assert (residuals**2).sum() / 28 == pytest.approx(9.2, abs=0.05)
    frequency = issued.explained["selection_frequency"].values
    assert frequency[2] == 1
    assert 0 < frequency[0] < 1, "each inner fold chooses for itself"


@pytest.mark.parametrize(
    "settings",
    [
        model("stepwise", screen="points"),
        model("stepwise", screen="points", stop="cross-validation"),
        model("stepwise", screen="points", multiplicity=False),
        model("lasso", screen="points"),
    ],
    ids=["f", "cross-validation", "uncorrected", "lasso"],
)
def test_two_hundred_noise_predictors_give_no_skill_and_an_honest_spread(settings):
    rng = np.random.default_rng(1)
    x, y = rng.normal(size=(130, 200)), rng.normal(size=(130, 12))
    issued = fit(problem(y, field(x)), settings, range(30), range(30, 130), explain=True)
    assert len(issued.explained["selection_frequency"].values) == 200
    assert abs(np.corrcoef(issued.distribution.centre.ravel(), y[30:].ravel())[0, 1]) < 0.08
    assert ((issued.distribution.centre - y[30:]) ** 2).mean() >= y[30:].var()
    inside = (issued.distribution.quantile(0.1) < y[30:]) & (y[30:] < issued.distribution.quantile(0.9))
    assert 0.74 < inside.mean() < 0.9


def test_a_large_table_with_names_is_screened_by_name():
    x = np.random.default_rng(5).normal(size=(30, 40))
    table = replace(field(x), labels=tuple(f"station {number}" for number in range(40)))
    assert fit(problem(3 * x[:, 17:18], table), model("stepwise"), range(29), [29]).chosen["terms"] == ["station 17"]


@pytest.mark.parametrize("terms", [6, 80])
def test_the_lasso_agrees_with_scikit_learn(terms):
    x = np.column_stack([X, np.random.default_rng(2).normal(size=(30, terms - 6))])
    issued = fit(problem(Y[:, :3], series(x)), model("lasso", penalty=0.15), range(28), [28, 29], explain=True)
    standard = (x - x[:28].mean(0)) / x[:28].std(0)
    theirs = [Lasso(0.15 * y.std(), tol=1e-9, max_iter=9999).fit(standard[:28], y) for y in Y[:28, :3].T]
    np.testing.assert_allclose(issued.distribution.centre.T, [one.predict(standard[28:]) for one in theirs], atol=0.01)
    np.testing.assert_array_equal(issued.explained["coefficient"].values.T != 0, [one.coef_ != 0 for one in theirs])
    assert not issued.explained["coefficient_path"].values[0].any()


@pytest.mark.parametrize(
    ("settings", "term", "formula"),
    [
        ({"powers": 2}, "index 0^2", lambda x, year: (x[:, 0] - x[:40, 0].mean()) ** 2),
        ({"powers": [0.5, -1]}, "index 1^-1", lambda x, year: 1 / x[:, 1]),
        ({"logarithms": True}, "log index 1", lambda x, year: np.log(x[:, 1])),
        ({"products": True}, "index 0 × index 1", lambda x, year: (x - x[:40].mean(0)).prod(1)),
        ({"thresholds": [-0.5, 0.5]}, "index 0 > 0.5", lambda x, year: x[:, 0] > 0.5),
        ({"harmonics": [2, 11]}, "sin, 11 years", lambda x, year: np.sin(2 * np.pi * year / 11)),
        ({"year": True}, "year", lambda x, year: year),
    ],
)
def test_a_derived_predictor_is_found(settings, term, formula):
    rng = np.random.default_rng(3)
    x, years = np.column_stack([rng.normal(size=42), rng.gamma(3, size=42)]), np.delete(np.arange(1971, 2014), 9)
    y = 5.0 + 3 * formula(x, years)
    issued = fit(problem(y[:, None], series(x), years=years), model("stepwise", **settings), range(40), [40, 41])
    assert issued.chosen["terms"] == [term]
    assert issued.distribution.centre[:, 0] == pytest.approx(y[40:])
    assert any("not taken of index 0" in note.message for note in issued.notes) == (
        term in ("index 1^-1", "log index 1")
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"search": "backward"}, "too many for"), ({"search": "all-subsets"}, "subsets"), ({"products": True}, "5,050")],
)
def test_a_search_that_cannot_be_done_is_refused(settings, message):
    case = problem(Y[:, :1], series(np.random.default_rng(4).normal(size=(30, 100))))
    with pytest.raises(ProjectError, match=message):
        fit(case, model("stepwise", **settings), range(29), [29])
