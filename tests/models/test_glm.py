"""The batched GLM solver against statsmodels, scikit-learn and Wilks's printed results."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from sklearn.linear_model import LogisticRegression
from statsmodels.miscmodels.ordinal_model import OrderedModel

from seasonal.models.solvers.glm import Gamma, Ordinal, Poisson, fit_glm
from tests.wilks import ITHACA_MIN, ITHACA_PRECIP

RNG = np.random.default_rng(0)
X = RNG.normal(size=(50, 3))
ETA = X @ RNG.normal(0, 0.5, (3, 4))
LATENT = ETA + RNG.normal(size=ETA.shape)
LINKS = sm.families.links


def test_wilks_logistic_regression():
    fit = fit_glm(Ordinal(), ITHACA_MIN[:, None], (ITHACA_PRECIP > 0)[:, None])
    assert fit.intercepts.item() == pytest.approx(-1.76, abs=0.005)
    assert fit.slopes.item() == pytest.approx(0.117, abs=0.0005)
    assert -fit.deviance.item() / 2 == pytest.approx(-15.67, abs=0.005)
    assert fit.covariance[0, 1, 1] == pytest.approx(0.00190, abs=0.00001)


@pytest.mark.parametrize(
    ("family", "theirs", "y"),
    [
        (Ordinal("logit"), sm.families.Binomial(), LATENT > 0),
        (Ordinal("probit"), sm.families.Binomial(LINKS.Probit()), LATENT > 0),
        (Ordinal("cloglog"), sm.families.Binomial(LINKS.CLogLog()), LATENT > 0),
        (Poisson(), sm.families.Poisson(), RNG.poisson(3 * np.exp(ETA))),
        (Gamma(), sm.families.Gamma(LINKS.Log()), RNG.gamma(2, 40 * np.exp(ETA))),
    ],
    ids=["logit", "probit", "cloglog", "poisson", "gamma"],
)
def test_it_agrees_with_statsmodels_and_leaves_out_gaps(family, theirs, y):
    y = y.astype(float)
    y[[3, 8], 1] = np.nan
    fit = fit_glm(family, X, y)
    assert fit.converged.all()
    for point in range(4):
        oracle = sm.GLM(y[:, point], sm.add_constant(X), theirs, missing="drop").fit(tol=1e-13)
        np.testing.assert_allclose([*fit.intercepts[:, point], *fit.slopes[:, point]], oracle.params, atol=1e-5)
        np.testing.assert_allclose(fit.covariance[point] * oracle.scale, oracle.cov_params(), atol=1e-5)
        assert fit.deviance[point] == pytest.approx(oracle.deviance)


@pytest.mark.parametrize(("link", "errors"), [("logit", "logit"), ("probit", "probit"), ("cloglog", stats.gumbel_r)])
def test_parallel_fits_agree_with_the_ordered_model(link, errors):
    y, family = np.digitize(LATENT, [-0.6, 0.4]), Ordinal(link, 2)
    fit = fit_glm(family, X, y)
    oracle = OrderedModel(y[:, 2], X, distr=errors).fit(method="newton", disp=False)
    np.testing.assert_allclose(family.probabilities(fit.predictor(X))[:, :, 2].T, oracle.predict(X), atol=1e-5)
    assert -fit.deviance[2] / 2 == pytest.approx(oracle.llf)


def test_the_ridge_agrees_with_scikit_learn():
    fit = fit_glm(Ordinal(), X, LATENT > 0, ridge=4.0)
    oracle = LogisticRegression(C=1 / 4, tol=1e-10).fit(X, LATENT[:, 1] > 0)
    np.testing.assert_allclose(fit.slopes[:, 1], oracle.coef_[0], atol=1e-5)


def test_the_lasso_agrees_with_statsmodels_and_drops_terms():
    fit = fit_glm(Ordinal(), X, LATENT > 0, lasso=4.0)
    assert 0 < (fit.slopes == 0).sum() < fit.slopes.size
    for point in range(4):
        oracle = sm.Logit(LATENT[:, point] > 0, sm.add_constant(X))
        slopes = oracle.fit_regularized(alpha=[0, 4, 4, 4], disp=False, acc=1e-12).params[1:]
        np.testing.assert_allclose(fit.slopes[:, point], slopes, atol=1e-4)


@pytest.mark.filterwarnings("error")
def test_perfect_separation_is_flagged_and_a_penalty_mends_it():
    y = X[:, :1] > 0
    assert not fit_glm(Ordinal(), X, y).converged.any()
    assert fit_glm(Ordinal(), X, y, ridge=0.1).converged.all()
