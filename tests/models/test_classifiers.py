"""Logistic regression, REEP and the discriminants, as a fold runs them."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import special
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from statsmodels.miscmodels.ordinal_model import OrderedModel

from seasonal.errors import ProjectError
from seasonal.statistics import categorise
from tests.problems import field, fit, model, planted, problem, series
from tests.wilks import ITHACA_MIN, ITHACA_PRECIP

pytestmark = pytest.mark.filterwarnings("error:::seasonal")

CLASSIFIERS = ["logistic", "reep", "lda", "qda", "cva"]
RNG = np.random.default_rng(1)
X = RNG.normal(size=(64, 3)) @ np.array([[1, 0.4, 0], [0, 1, 0.3], [0, 0, 1]]) * np.r_[np.ones(60), [0.4] * 4][:, None]
Y = X @ RNG.normal(0, 0.15, (3, 2)) + RNG.normal(size=(64, 2))
TRAIN, NEW = np.arange(60), np.arange(60, 64)


def unshrunk(method, y=Y, **settings):
    """The second point's forecast, and its training categories, which are of unequal size."""
    case = problem(y, series(X), categories={"quantiles": (0.25, 0.6)})
    issued = fit(case, model(method, shrinkage=0, **settings), TRAIN, NEW, explain=True)
    return issued, categorise(y[TRAIN], *issued.climatology.threshold)[:, 1]


def by_distance(scores, new_scores, category):
    """Bayes' rule for categories that are round normal clouds of unit variance."""
    means = np.array([scores[category == k].mean(0) for k in range(3)])
    return special.softmax(np.log(np.bincount(category)) - ((new_scores[:, None] - means) ** 2).sum(2) / 2, axis=1)


@pytest.mark.parametrize("link", ["logit", "probit"])
def test_parallel_logistic_is_the_ordered_model(link):
    issued, category = unshrunk("logistic", link=link)
    oracle = OrderedModel(category, X[TRAIN], distr=link).fit(method="newton", disp=False)
    np.testing.assert_allclose(issued.probability[:, :, 1], oracle.predict(X[NEW]), atol=1e-3)
    np.testing.assert_array_equal(issued.explained["category"].values[:, 1], category)


def test_nested_logistic_is_two_binary_fits():
    issued, category = unshrunk("logistic", fitting="nested")
    x, rest = sm.add_constant(X), category > 0
    not_below = sm.Logit(rest, x[TRAIN]).fit(disp=False).predict(x[NEW])
    above = sm.Logit(category[rest] == 2, x[TRAIN][rest]).fit(disp=False).predict(x[NEW])
    np.testing.assert_allclose(issued.probability[:, ::2, 1].T, [1 - not_below, not_below * above], atol=1e-3)


def test_filled_values_are_not_counted_as_normal_years():
    y = Y.copy()
    y[:15, 1] = np.nan
    issued, category = unshrunk("logistic", y)
    oracle = OrderedModel(category[15:], X[15:60], distr="logit").fit(method="newton", disp=False)
    np.testing.assert_allclose(issued.probability[:, :, 1], oracle.predict(X[NEW]), atol=1e-3)


@pytest.mark.parametrize("fitting", ["parallel", "nested"])
def test_the_lasso_keeps_the_real_predictor_and_drops_noise(fitting):
    rng = np.random.default_rng(2)
    x = rng.normal(size=(42, 8))
    case = problem(x[:, :1] + 0.5 * rng.normal(size=(42, 5)), series(x))
    issued = fit(case, model("logistic", penalty="lasso", fitting=fitting), range(40), [40, 41], explain=True)
    slopes = issued.explained["coefficient"].values
    assert (slopes[0] > 0.5).all()
    assert (slopes[1:] == 0).mean() > 0.25


def test_wilks_probability_of_precipitation():
    case = problem(ITHACA_PRECIP[:, None], series(np.r_[ITHACA_MIN, 0, 10]), categories={"thresholds": (0, 0.001)})
    line = fit(case, model("reep", shrinkage=0), range(31), [31, 32]).probability[:, 2, 0]
    assert line[0] == pytest.approx(0.208, abs=0.0005)
    assert (line[1] - line[0]) / 10 == pytest.approx(0.0212, abs=0.00005)
    odds = special.logit(fit(case, model("logistic", shrinkage=0), range(31), [31, 32]).probability[:, 2, 0])
    assert odds[0] == pytest.approx(-1.76, abs=0.015)
    assert (odds[1] - odds[0]) / 10 == pytest.approx(0.117, abs=0.001)


def test_lda_and_both_canonical_variates_agree_with_scikit_learn():
    issued, category = unshrunk("lda")
    # Its scores have unit variance within the categories by one divisor or another, depending on the version.
    oracle = LinearDiscriminantAnalysis().fit(X[TRAIN], category)
    scores = oracle.transform(X)
    scores /= np.sqrt(sum(np.var(scores[:60, 0][category == k]) * (category == k).sum() for k in range(3)) / 57)
    np.testing.assert_allclose(issued.probability[:, :, 1], by_distance(scores[:60], scores[60:], category), atol=1e-4)
    np.testing.assert_allclose(issued.probability[:, :, 1], oracle.predict_proba(X[NEW]), atol=0.01)
    np.testing.assert_allclose(unshrunk("cva", variates=2)[0].probability, issued.probability, atol=1e-9)
    np.testing.assert_allclose(unshrunk("qda", pooling=1)[0].probability, issued.probability, atol=1e-9)
    first = unshrunk("cva", variates=1)[0]
    expected = by_distance(scores[:60, :1], scores[60:, :1], category)
    np.testing.assert_allclose(first.probability[:, :, 1], expected, atol=1e-4)
    np.testing.assert_allclose(np.abs(first.explained["canonical_variate"].values[:, :, 1]), np.abs(scores[:60]))


def test_qda_agrees_with_scikit_learn():
    issued, category = unshrunk("qda", pooling=0)
    oracle = QuadraticDiscriminantAnalysis(store_covariance=True).fit(X[TRAIN], category)
    # Versions differ in the divisor of a category's covariance.
    for k, covariance in enumerate(oracle.covariance_):
        oracle.scalings_[k] = oracle.scalings_[k] * np.var(X[TRAIN][category == k, 0], ddof=1) / covariance[0, 0]
    np.testing.assert_allclose(issued.probability[:, :, 1], oracle.predict_proba(X[NEW]), atol=1e-4)


@pytest.mark.parametrize("method", CLASSIFIERS)
def test_perfect_separation_is_never_certain(method):
    x = np.r_[np.linspace(-1, 1, 24), -50, 50]
    probability = fit(problem(x[:, None], series(x)), model(method, shrinkage=0), range(24), [24, 25]).probability
    assert probability.min() >= 1 / 3 / 25 - 1e-9
    assert min(probability[0, 0, 0], probability[1, 2, 0]) > 0.9


@pytest.mark.parametrize("method", [*CLASSIFIERS, "analogue", "soi_phase"])
def test_full_shrinkage_is_the_climatology_even_of_another_period(method):
    x, y = planted(32, 3)
    y += np.arange(32)[:, None]
    y[:, 0] = np.maximum(y[:, 0] - 80, 0)
    case = problem(y, field(x), categories={"climatology": (1996, 2010)}, zero_bound=True)
    counting = {} if method in CLASSIFIERS else {"probabilities": "counted"}
    issued = fit(case, model(method, shrinkage=1, **counting), range(30), [30, 31])
    assert issued.climatology.probability[0, 0] == 0
    np.testing.assert_allclose(issued.probability, [issued.climatology.probability] * 2, atol=1e-6)


@pytest.mark.parametrize("method", CLASSIFIERS)
def test_an_empty_category_gets_nothing_and_the_others_keep_their_signal(method):
    x, y = planted(32, 2)
    x[30:] = np.array([[23], [27]])
    y = np.where(y < 60, 10, 90) + y / 100
    case = problem(y, field(x), categories={"thresholds": (40, 50)})
    probability = fit(case, model(method), range(30), [30, 31]).probability
    assert (probability[:, 1] == 0).all()
    assert min(probability[0, 0].min(), probability[1, 2].min()) > 0.8


def test_a_repeated_predictor_changes_nothing_and_too_many_are_refused():
    twice = fit(problem(Y, series(X[:, [0, 1, 2, 2]])), model("lda", shrinkage=0), TRAIN, NEW)
    once = fit(problem(Y, series(X)), model("lda", shrinkage=0), TRAIN, NEW)
    np.testing.assert_allclose(twice.probability, once.probability, atol=1e-6)
    with pytest.raises(ProjectError, match="12 predictors are too many"):
        fit(problem(Y, series(RNG.normal(size=(64, 12)))), model("lda"), range(18), [18])
