import numpy as np
import pytest
import statsmodels.api as sm
import xarray as xr

import seasonal
from seasonal.errors import InputError
from seasonal.figures.canvas import to_bytes
from seasonal.figures.regression import residual_figure
from seasonal.results.regression import diagnose_regression, has_regression

RNG = np.random.default_rng(0)
INDICES = RNG.normal(size=(25, 2))
RAIN = 300 + 60 * INDICES[:24, :1] * [1, 0, 0] + 25 * RNG.normal(size=(24, 3))
RAIN[:, 2], RAIN[5, 0] = 0, np.nan
MODELS = ["mlr", "ridge", "stepwise", "logistic", "gamma"]


def monthly(values, month, dim, names, **attributes):
    time = np.array([f"{1991 + year}-{month}" for year in range(len(values))], "datetime64[ns]")
    return xr.DataArray(values, {"time": time, dim: names}, ("time", dim), "value", attributes)


@pytest.fixture(scope="module")
def results():
    data = {
        "rain": monthly(RAIN, "10", "station", ["Voi $^$", "Lamu", "Lodwar"], units="mm"),
        "sea": monthly(INDICES, "07", "index", ["east", "west"]),
    }
    settings = {
        "predictand": {"file": "rain", "season": "Oct"},
        "predictors": [{"file": "sea", "season": "Jul"}],
        "validation": {"scheme": "retroactive", "initial_years": 20, "step": 4},
        "models": [{"method": method} for method in MODELS],
    }
    return seasonal.forecast(settings, data)


def test_the_saved_fit_is_examined_without_its_filled_year(results):
    found = diagnose_regression(results, "mlr", "voi $^$")
    (regression,) = found.regressions
    theirs = sm.OLS(RAIN[:, 0], sm.add_constant(INDICES[:24]), missing="drop").fit()
    assert regression.analysis.cell("Regression", "F") == pytest.approx(theirs.fvalue, rel=1e-4)
    assert regression.forecast.cell("2015", "Fitted value") == pytest.approx(theirs.predict([1, *INDICES[24]])[0])
    np.testing.assert_allclose([row[1] for row in regression.coefficients.rows], theirs.params)
    assert 1996 not in regression.years
    assert "Years without an observation are left out: 1." in found.notes


def test_a_screened_place_shows_its_own_predictors(results):
    rows = {
        place: diagnose_regression(results, "stepwise", place).regressions[0].coefficients.rows
        for place in ("Voi $^$", "Lamu")
    }
    assert rows["Voi $^$"][1][0].endswith("east")
    assert [row[0] for row in rows["Lamu"]] == ["Constant"]


def test_generalised_models_have_an_analysis_of_deviance(results):
    below, above = diagnose_regression(results, "logistic", "Lamu").regressions
    assert (below.subject, above.subject) == ("Below normal", "Above normal")
    theirs = sm.GLM(RAIN[:, 1] > np.quantile(RAIN[:, 1], 2 / 3), sm.add_constant(INDICES[:24]), sm.families.Binomial())
    assert above.analysis.rows[-1][2] == pytest.approx(theirs.fit().deviance)
    assert diagnose_regression(results, "gamma").regressions[0].analysis.title == "Analysis of deviance"


def test_the_figure_shows_every_residual_three_times(results):
    found = diagnose_regression(results, place="Voi $^$")
    figure = residual_figure(found)
    assert to_bytes(figure, dpi=30).startswith(b"\x89PNG")
    assert len(figure.axes) == 3
    for axes in figure.axes:
        np.testing.assert_array_equal(axes.collections[0].get_offsets()[:, 1], found.regressions[0].residuals)


def test_what_cannot_be_examined_is_refused(results):
    assert has_regression(results, "mlr")
    assert not has_regression(results, "ridge")
    with pytest.raises(InputError, match="'ridge' is not a regression"):
        diagnose_regression(results, "ridge")
    with pytest.raises(InputError, match="Lodwar has no regression"):
        diagnose_regression(results, "mlr", "Lodwar")
