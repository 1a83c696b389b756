import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from seasonal.verification.diagnostics.hasselmann import nested_sequence

YEARS = np.arange(1980, 2015)


def test_one_point_agrees_with_statsmodels_and_a_plain_cross_validation():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(35, 4))
    y = 5 + x[:, 1] + rng.normal(size=35)
    found = nested_sequence(x, y[:, None], np.ones(1), YEARS, 5)
    for eofs in (1, 3):
        design, row = sm.add_constant(x[:, :eofs]), found.sel(eofs=eofs)
        fit = sm.OLS(y, design).fit()
        assert row.fitted_skill == pytest.approx(fit.rsquared)
        assert row.fitted_skill - row.artificial_skill == pytest.approx(fit.rsquared_adj)
        assert row.rho_squared_p_value == pytest.approx(fit.f_pvalue)
        errors = []
        for k, year in enumerate(YEARS):
            train = abs(YEARS - year) > 2
            errors.append([y[k] - design[k] @ sm.OLS(y[train], design[train]).fit().params, y[k] - y[train].mean()])
        loss, reference = np.square(errors).sum(axis=0)
        assert row.forecast_skill == pytest.approx(1 - loss / reference)


def test_the_critical_values_tend_to_chi_squared():
    rng = np.random.default_rng(0)
    found = nested_sequence(rng.normal(size=(300, 3)), rng.normal(size=(300, 1)), np.ones(1), np.arange(300), 1)
    assert found.rho_squared_critical.values == pytest.approx(stats.chi2.ppf(0.95, [1, 2, 3]), rel=0.01)


def test_a_correlated_field_of_noise_passes_one_time_in_twenty():
    rng = np.random.default_rng(1)
    passed = []
    for _ in range(200):
        y = rng.normal(size=(16, 2)) @ rng.normal(size=(2, 20)) + rng.normal(size=(16, 20))
        found = nested_sequence(rng.normal(size=(16, 3)), y, np.ones(20), YEARS[:16], 1)
        passed.append(found.rho_squared > found.rho_squared_critical)
    assert 0.025 < np.mean(passed) < 0.085


def test_the_sequence_stops_where_the_eofs_or_the_years_run_out():
    rng = np.random.default_rng(0)
    y = rng.normal(size=(12, 3))
    y[3, 0], y[:, 1] = np.nan, 2.0
    x = rng.normal(size=(12, 11))
    found = nested_sequence(x, y, np.ones(3), YEARS[:12], 5)
    assert found.eofs.values.tolist() == [1, 2, 3, 4]
    assert np.isfinite(found.to_dataarray()).all()
    assert nested_sequence(x[:, [0, 1, 1]], y, np.ones(3), YEARS[:12], 1).sizes["eofs"] == 2
    assert nested_sequence(x[:6], y[:6], np.ones(3), YEARS[:6], 5).sizes["eofs"] == 0
