"""The plain scores equal the engine's, on forecasts with gaps, ties and rainless seasons."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import seasonal
from seasonal import scores
from seasonal.models.quadrature import distribution_scores
from seasonal.verification.catalogue import SCORES

LEVELS = np.sin((np.arange(16) + 0.5) * np.pi / 32) ** 2
CATEGORY = {"category": ["below", "normal", "above"]}


@pytest.fixture(scope="module")
def made():
    rng, shape = np.random.default_rng(4), (24, 2, 3)
    grid = {"year": np.arange(1990, 2014), "lat": [10.0, 50.0], "lon": [0.0, 5.0, 10.0]}
    signal = rng.normal(size=shape)
    data = xr.Dataset(coords=grid | CATEGORY | {"boundary": ["lower", "upper"], "level": LEVELS})
    data["predicted"] = tuple(grid), np.round(50 + 15 * signal)
    data["observed"] = tuple(grid), np.round(50 + 15 * signal + 20 * rng.normal(size=shape)).clip(0)
    data["observed"][:15, 0, 0] = 0
    data["observed"][3:6, 1, 1] = data["predicted"][8, 1, 1] = np.nan
    for name in ("no_signal", "climatological_mean"):
        data[name] = tuple(grid), 50 + rng.normal(size=shape)
    limits = data["observed"].quantile([1 / 3, 2 / 3], "year").values + rng.random((24, 2, 2, 3))
    data["threshold"] = ("year", "boundary", "lat", "lon"), np.sort(limits, axis=1)
    for name, sharp in (("probability", 2), ("climatological_probability", 40), ("trend_probability", 20)):
        data[name] = (*grid, "category"), rng.multinomial(10 * sharp, [1 / 3] * 3, shape) / (10 * sharp)
    normal = xr.DataArray(stats.norm.ppf(LEVELS), {"level": LEVELS})
    data["quantile"], data["usual"] = data["predicted"] + 18 * normal, data["climatological_mean"] + 25 * normal
    data["lower"], data["upper"] = data["predicted"] - 20, data["predicted"] + 20
    curves = (
        lambda level, name=name: data[name].sel(level=level, method="nearest").values for name in ("quantile", "usual")
    )
    for name, values in distribution_scores(*curves, data["observed"].values).items():
        data[name] = tuple(grid), values
    return data


@pytest.fixture(scope="module")
def engine(made):
    return seasonal.verify(made, significance=False), seasonal.verify(made.drop_vars("predicted"), significance=False)


def arguments(name, data, forecast="predicted"):
    values, odds = (data.predicted, data.observed), (data.probability, data.observed, data.threshold)
    special = {
        ("msss", "rmse_improvement", "anomaly_correlation"): (*values, data.climatological_mean),
        ("signal_correlation",): (*values, data.no_signal),
        ("spread_error_ratio",): (*values, data.variance),
        ("leps",): (data[forecast], *odds[1:], data.climatological_probability),
        ("rpss_over_trend",): (*odds, data.trend_probability),
        ("rpss", "effective_interest_rate", "reliability_slope", "brier_skill"): (
            *odds,
            data.climatological_probability,
        ),
        ("crpss",): (data["quantile"], data.observed, data.usual),
        ("crps",): (data["quantile"], data.observed),
        ("coverage",): (data.lower, data.upper, data.observed),
    }
    usual = {"values": values, "categories": (data[forecast], *odds[1:]), "probabilities": odds}[SCORES[name].group]
    return next((given for names, given in special.items() if name.startswith(names)), usual)


@pytest.mark.parametrize("name", SCORES)
def test_each_score_equals_the_engines(name, made, engine):
    for checked, forecast in zip(
        engine[: 1 + (SCORES[name].group == "categories")], ("predicted", "probability"), strict=False
    ):
        first, second, *rest = arguments(name, made, forecast)
        ours = getattr(scores, name)(first, second.isel(year=slice(None, None, -1), lon=[2, 0, 1]), *rest)
        theirs = checked.skill[name] if SCORES[name].by_point else checked.scores[name]
        assert np.isfinite(theirs).any()
        np.testing.assert_allclose(ours, theirs, rtol=1e-5, atol=1e-7)


def test_the_crps_of_a_gaussian_is_the_textbooks():
    levels, z = np.linspace(0.001, 0.999, 200), 0.7
    quantile = xr.DataArray(stats.norm.ppf(levels)[None], {"year": [2000], "level": levels})
    exact = z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - 1 / np.sqrt(np.pi)
    assert scores.crps(quantile, xr.DataArray([z], {"year": [2000]})).item() == pytest.approx(exact, rel=1e-3)


def test_thirds_are_doubted_where_ties_make_the_categories_unequal(made):
    with pytest.warns(seasonal.SeasonalWarning) as caught:
        scores.rpss(made.probability, made.observed, made.observed.quantile([1 / 3, 2 / 3], "year"))
    assert (caught[0].message.code, caught[0].filename) == ("reference_not_thirds", __file__)


@pytest.mark.parametrize(
    ("code", "call"),
    [
        ("wrong_type", lambda d: scores.rmse(d.predicted.values, d.observed)),
        ("no_categories", lambda d: scores.rps(d.observed, d.probability, d.threshold)),
        ("not_fractions", lambda d: scores.rps(100 * d.probability, d.observed, d.threshold)),
        ("no_boundaries", lambda d: scores.rps(d.probability, d.threshold, d.observed)),
        ("years_unlabelled", lambda d: scores.rmse(d.predicted.drop_vars("year"), d.observed)),
        ("no_shared_years", lambda d: scores.rmse(d.predicted[:5], d.observed[5:])),
        ("other_points", lambda d: scores.rmse(d.predicted, d.observed.assign_coords(lon=d.lon + 1))),
        ("other_points", lambda d: scores.rmse(d.predicted, d.observed.rename(lon="station"))),
        ("no_such_dimension", lambda d: scores.rmse(d.predicted, d.observed, dim="time")),
        ("unknown_category", lambda d: scores.brier(d.probability, d.observed, d.threshold, category="wet")),
        ("no_observations", lambda d: seasonal.verify(d.probability)),
    ],
)
def test_wrong_arguments_are_explained(code, call, made):
    with pytest.raises(seasonal.InputError) as caught:
        call(made)
    assert caught.value.code == code


def test_bare_probabilities_are_verified_against_the_terciles_of_the_observations(made):
    data = made.isel(lat=[1])
    checked = seasonal.verify(data.probability, data.observed[2:], significance=False)
    terciles = data.observed[2:].quantile([1 / 3, 2 / 3], "year", method="hazen")
    np.testing.assert_allclose(checked.skill.rps, scores.rps(data.probability, data.observed[2:], terciles))
    assert "[years_not_observed]" in checked.findings
