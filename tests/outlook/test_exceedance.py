import numpy as np
import pytest
import xarray as xr
from scipy.stats import gamma, norm

from seasonal.outlook.exceedance import central_interval, density, probability_above, probability_above_percentile
from seasonal.results.datasets import LEVELS


def quantiles(distribution):
    return xr.DataArray(distribution.ppf(LEVELS), {"level": list(LEVELS)})


@pytest.mark.parametrize("distribution", [norm(300, 60), gamma(1.5, scale=40)])
def test_exceedance_is_within_half_a_per_cent_of_the_exact_one(distribution):
    amounts = xr.DataArray(np.linspace(-50, 700, 400))
    assert probability_above(quantiles(distribution), amounts).values == pytest.approx(
        distribution.sf(amounts), abs=0.005
    )


def test_dry_seasons_do_not_exceed_zero():
    censored = quantiles(norm(10, 20)).clip(0)
    assert float(probability_above(censored, 0)) == pytest.approx(norm.cdf(0.5), abs=0.025)
    assert np.trapezoid(density(censored, np.linspace(0, 99, 500), 2, 0), dx=99 / 499) == pytest.approx(0.69, abs=0.02)


def test_a_percentile_is_each_points_own_and_missing_stays_missing():
    scale = xr.DataArray([1, 10, np.nan], dims="station")
    forecast = xr.Dataset(
        {"quantile": scale * quantiles(norm(1)), "climatological_quantile": scale * quantiles(norm())}
    )
    expected = norm(1).sf(norm.ppf(0.83))
    assert probability_above_percentile(forecast, 83).values == pytest.approx(
        [expected, expected, np.nan], abs=0.002, nan_ok=True
    )


def test_central_interval():
    assert [float(end) for end in central_interval(quantiles(norm()), 0.9)] == pytest.approx(norm.interval(0.9))
