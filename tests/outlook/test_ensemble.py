import numpy as np
import pytest
import xarray as xr
from scipy import stats

from seasonal.errors import InputError
from seasonal.outlook.ensemble import ensemble_of, schaake_ranks
from seasonal.results.datasets import LEVELS

MEANS, STATIONS = np.array([100.0, 20.0, 300.0]), {"station": ["a", "b", "c"]}
FORECAST = xr.Dataset(
    {"quantile": (("year", "level", "station"), [stats.norm.ppf(np.array(LEVELS)[:, None], MEANS, 15)])},
    {"year": [2021], "level": list(LEVELS), **STATIONS},
)
_NOISE = np.random.default_rng(0).normal(size=(30, 3)) @ [[1, 0.8, -0.6], [0, 0.6, 0], [0, 0, 0.8]]
PAST = xr.DataArray(_NOISE, {"year": np.arange(1991, 2021), **STATIONS})


@pytest.mark.parametrize("size", [1, 9, 51, 2000])
def test_member_i_is_the_quantile_i_over_size_plus_one(size):
    found = ensemble_of(FORECAST, PAST, size, "ranked", zero_bound=True)["ensemble"][0]
    levels = np.arange(1, size + 1)[:, None] / (size + 1)
    np.testing.assert_allclose(found, np.maximum(stats.norm.ppf(levels, MEANS, 15), 0), atol=1e-6)


@pytest.mark.parametrize("size", [12, 30, 90])
def test_the_shuffle_keeps_each_places_values_and_the_past_years_ranks(size):
    shuffled, ranked = (
        ensemble_of(FORECAST, PAST, size, order, zero_bound=False)["ensemble"][0] for order in ("shuffled", "ranked")
    )
    np.testing.assert_array_equal(np.sort(shuffled, axis=0), ranked)
    assert set(shuffled["pattern_year"].values) == set(PAST["year"].values[-size:])
    template = PAST.sel(year=shuffled["pattern_year"]).values
    np.testing.assert_array_equal(stats.rankdata(shuffled, axis=0), stats.rankdata(template, "ordinal", axis=0))
    np.testing.assert_allclose(stats.spearmanr(shuffled)[0], stats.spearmanr(PAST[-size:])[0], atol=0.002)


def test_a_gap_or_a_tie_follows_the_other_places():
    observed = np.array([[4, 40, 0, 9], [1, 10, 0, 5], [3, 30, 0, np.nan], [2, 20, 0, 6.0]])
    assert schaake_ranks(observed, 4)[0].T.tolist() == [[3, 0, 2, 1]] * 4


@pytest.mark.parametrize(
    ("size", "order", "code"),
    [(0, "ranked", "invalid_ensemble_size"), (2.5, "ranked", "invalid_ensemble_size"), (5, "random", "unknown_order")],
)
def test_what_is_no_ensemble_is_refused(size, order, code):
    with pytest.raises(InputError) as error:
        ensemble_of(FORECAST, PAST, size, order, zero_bound=False)
    assert error.value.code == code
