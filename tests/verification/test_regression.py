import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.outliers_influence import variance_inflation_factor

from seasonal.errors import DataError
from seasonal.models.predictors import Design
from seasonal.verification.diagnostics.regression import examine
from tests.wilks import CANANDAIGUA_MIN, DATE, ITHACA_MAX, ITHACA_MIN, ITHACA_PRECIP

pytestmark = pytest.mark.filterwarnings("error")
WET = (ITHACA_PRECIP > 0) * 1.0


def on(y, *columns, years=DATE, **options):
    x = np.column_stack(columns)
    design = Design(x, x[:2] + 1, tuple("abcde"[: len(columns)]))
    return examine(design, y, years, new_years=np.array([32, 33]), **options)


def column(table, name):
    return np.array([row[table.columns.index(name)] for row in table.rows], float)


def test_wilks_table_7_2():
    found = on(CANANDAIGUA_MIN, ITHACA_MIN)
    assert column(found.coefficients, "Coefficient") == pytest.approx([12.4595, 0.5974], abs=5e-5)
    assert column(found.coefficients, "Standard error") == pytest.approx([0.8590, 0.0460], abs=5e-5)
    assert column(found.analysis, "Sum of squares") == pytest.approx([2327.419, 1985.798, 341.622], abs=1e-3)
    assert found.analysis.cell("Residual", "Mean square") == pytest.approx(11.780, abs=5e-4)
    assert found.analysis.cell("Regression", "F") == pytest.approx(168.57, abs=5e-3)
    # He prints 1.55, cut short from his own 531.36 / 341.622.
    assert found.statistics.cell("Durbin-Watson", "Value") == pytest.approx(531.36 / 341.622, abs=1e-3)
    assert found.statistics.cell("p of Durbin-Watson", "Value") > 0.05
    assert not found.notes


def test_wilks_logistic_regression_and_reep():
    found = on(WET, ITHACA_MIN, family="binomial")
    assert found.coefficients.cell("Constant", "Coefficient") == pytest.approx(-1.76, abs=5e-3)
    assert found.coefficients.cell("a", "Coefficient") == pytest.approx(0.117, abs=5e-4)
    assert found.coefficients.cell("a", "z") == pytest.approx(2.68, abs=0.01)
    assert found.statistics.cell("Log-likelihood", "Value") == pytest.approx(-15.67, abs=5e-3)
    assert found.analysis.cell("+ a", "Reduction") == pytest.approx(11.6, abs=0.05)
    assert found.analysis.cell("+ a", "p") == pytest.approx(stats.chi2.sf(11.6, 1), rel=0.02)
    assert column(on(WET, ITHACA_MIN).coefficients, "Coefficient") == pytest.approx([0.208, 0.0212], rel=3e-3)


def test_least_squares_agrees_with_statsmodels():
    x = sm.add_constant(np.column_stack([ITHACA_MIN, ITHACA_MAX, DATE]))
    found, theirs = on(CANANDAIGUA_MIN, *x.T[1:], level=0.9), sm.OLS(CANANDAIGUA_MIN, x).fit()
    assert column(found.coefficients, "p") == pytest.approx(theirs.pvalues)
    assert column(found.coefficients, "Upper 90%") == pytest.approx(theirs.conf_int(0.1)[:, 1])
    inflation = [variance_inflation_factor(x, term) for term in (1, 2, 3)]
    assert column(found.coefficients, "Variance inflation")[1:] == pytest.approx(inflation)
    assert found.residuals == pytest.approx(theirs.get_influence().resid_studentized_internal)
    assert found.statistics.cell("Adjusted R²", "Value") == pytest.approx(theirs.rsquared_adj)
    intervals = theirs.get_prediction(x[:2] + np.array([0, 1, 1, 1])).summary_frame(0.1).drop(columns="mean_se")
    assert np.array([row[1:] for row in found.forecast.rows]) == pytest.approx(intervals.values)


@pytest.mark.parametrize("family", ["poisson", "gamma"])
def test_a_log_link_agrees_with_statsmodels(family):
    rng = np.random.default_rng(1)
    x = sm.add_constant(rng.normal(size=(31, 2)))
    y = np.ceil(rng.gamma(4, np.exp(x @ [1.5, 0.4, 0])))
    kind = sm.families.Poisson() if family == "poisson" else sm.families.Gamma(sm.families.links.Log())
    found, theirs = on(y, *x.T[1:], family=family), sm.GLM(y, x, kind).fit(scale="X2", use_t=True, tol=1e-13)
    assert column(found.coefficients, "Coefficient") == pytest.approx(theirs.params, rel=1e-4)
    assert column(found.coefficients, "p") == pytest.approx(theirs.pvalues, rel=1e-3)
    assert column(found.analysis, "Residual deviance")[[0, 2]] == pytest.approx([theirs.null_deviance, theirs.deviance])
    _, mean, low, high, lowest, highest = found.forecast.rows[0]
    assert lowest < low < mean < high < highest


def test_bootstrap_intervals_agree_with_scipy():
    def slope(x, y, axis):
        return ((x - x.mean(axis, keepdims=True)) * y).mean(axis) / x.var(axis)

    theirs = stats.bootstrap((ITHACA_MIN, CANANDAIGUA_MIN), slope, paired=True, method="percentile", random_state=0)
    table = on(CANANDAIGUA_MIN, ITHACA_MIN).coefficients
    ours = table.cell("a", "Bootstrap lower"), table.cell("a", "Bootstrap upper")
    assert ours == pytest.approx(theirs.confidence_interval, abs=0.015)


def test_durbin_watson_pairs_only_consecutive_years():
    residuals = np.repeat([1.0, -1, 1, -1], 5)
    years = np.arange(20) + np.repeat(np.arange(4), 5)
    found = examine(Design(np.empty((20, 0)), np.empty((0, 0)), ()), residuals, years)
    assert found.statistics.cell("Durbin-Watson", "Value") == 0
    assert "persist" in found.notes[0]


def test_faults_of_the_design_are_named():
    assert "b adds nothing" in on(CANANDAIGUA_MIN, ITHACA_MIN, 2 * ITHACA_MIN).notes[0]
    assert "nearly copies" in on(CANANDAIGUA_MIN, ITHACA_MIN, ITHACA_MIN + DATE % 2).notes[0]
    assert "separate the years" in on((ITHACA_MIN > 16) * 1.0, ITHACA_MIN, family="binomial").notes[0]
    with pytest.raises(DataError, match="3 years are too few"):
        on(np.where(DATE < 4, CANANDAIGUA_MIN, np.nan), ITHACA_MIN)
