"""Every statistic of an exploration, against plain NumPy and SciPy."""

import numpy as np
import pytest
import xarray as xr
from scipy import signal, stats

import seasonal
from seasonal.exploration.luck import Agreement, agreement, best_by_luck
from seasonal.exploration.reasons import ocean_regions
from seasonal.exploration.series import area_mean, correlate
from tests.exploration.conftest import SETTINGS, YEARS

DRY, WET = "Dry in El Niño", "Wet in El Niño"
PACIFIC = "sst: central and eastern tropical Pacific"


def test_the_climate_of_the_season(found, world, plain):
    rain, climate = plain[0], found.climate()
    np.testing.assert_allclose(climate["mean"], np.nanmean(rain, 0), rtol=1e-6)
    np.testing.assert_allclose(climate["standard_deviation"], np.nanstd(rain, 0, ddof=1), rtol=1e-5)
    np.testing.assert_allclose(climate["upper_tercile"], np.nanquantile(rain, 2 / 3, 0, method="hazen"), rtol=1e-6)
    assert climate["trend"][2] == pytest.approx(10 * np.polyfit(YEARS[:-1], rain[:, 2], 1)[0], rel=1e-5)
    assert climate["trend_significant"].values.tolist() == [0, 0, 1]
    monthly = world["rain"].groupby("time.month").mean().values
    np.testing.assert_allclose(climate["share_of_year"], 100 * monthly[[11, 0, 1]].sum(0) / monthly.sum(0), rtol=1e-5)
    np.testing.assert_allclose(found.annual_cycle(DRY)["mean"].sortby("month"), monthly[:, 0], rtol=1e-5)
    assert found.record(DRY)["lowest"].values.tolist() == YEARS[np.argsort(rain[:, 0])[:3]].tolist()


def test_a_missing_wet_station_does_not_make_a_dry_year():
    values = np.array([[100.0, 900], [100, np.nan], [100, 900]])
    assert area_mean(values, np.ones(2)).tolist() == [500, 500, 500]


@pytest.mark.parametrize("detrend", [False, True])
def test_correlations_pair_each_season_with_the_september_before_it(found, plain, detrend):
    flatten = (lambda values: signal.detrend(values, axis=0)) if detrend else np.asarray
    rain, sst = flatten(plain[0][:, 0]), flatten(plain[1][:-1].reshape(39, -1))
    expected = np.corrcoef(rain, sst.T)[0, 1:]
    np.testing.assert_allclose(
        found.correlation(DRY, detrend=detrend)["correlation"].values.ravel(), expected, atol=1e-5
    )


def test_a_gap_is_left_out_and_another_month_is_paired_by_date(found, world, plain):
    known, rain = np.isfinite(plain[0][:, 1]), plain[0][:, 1]
    for month, name in ((8, "Sep"), (0, "Jan")):
        sst = world["sst"].sel(lat=0, lon=200).values[month::12][:39]
        got = found.correlation(WET, name, detrend=False)["correlation"].sel(lat=0, lon=200)
        assert got == pytest.approx(np.corrcoef(rain[known], sst[known])[0, 1], abs=1e-5)


def test_one_series_is_correlated_with_every_place(world, plain):
    index = world["sst"].sel(lat=0, lon=200, drop=True)
    found = seasonal.explore(SETTINGS, world | {"sst": index}).correlation(DRY, detrend=False)
    expected = np.corrcoef(index.values[8::12][:39], plain[0].T)[0, 1:]
    np.testing.assert_allclose(found["local_correlation"][[0, 2]], expected[[0, 2]], atol=1e-5)
    assert found["correlation"].item() == pytest.approx(expected[0], abs=1e-5)


def test_significance_allows_for_the_many_points_and_for_persistence():
    random, years = np.random.default_rng(0), np.arange(40)
    noise, alternating = random.normal(size=(40, 500)), (-1.0) ** years * random.uniform(0.5, 1.5, 40)
    tested = correlate(noise, alternating, years, detrend=False)
    plain_p = stats.pearsonr(noise.T, alternating[None], axis=1).pvalue
    assert (tested.p_value >= plain_p - 1e-9).all()
    assert np.isclose(tested.p_value, plain_p).mean() > 0.3
    assert (plain_p < 0.05).sum() > 10
    assert not tested.significant.any()
    red = signal.lfilter([1], [1, -0.7], random.normal(size=(60, 40, 21)), axis=1)
    plain_p = [stats.pearsonr(one[:, 1:].T, one[None, :, 0], axis=1).pvalue for one in red]
    allowed = [correlate(one[:, 1:], one[:, 0], years, detrend=False).p_value for one in red]
    assert np.less(allowed, 0.05).mean() < 0.09 < 0.17 < np.less(plain_p, 0.05).mean()


def test_phases_and_their_composites(found, plain):
    rain, sst = plain
    index = signal.detrend(np.average(sst[:-1, 5:8, 19:25].mean(2), axis=1, weights=np.cos(np.radians([-5, 0, 5]))))
    members, phases = index >= 0.5, found.phases()
    assert phases["el-nino"].years == tuple(YEARS[:-1][members])
    assert phases["la-nina"].years == tuple(YEARS[:-1][index <= -0.5])
    composite = found.composite("el-nino")
    np.testing.assert_allclose(composite["anomaly"], np.nanmean(rain[members], 0) - np.nanmean(rain, 0), atol=1e-3)
    below = (rain[members, 0] < np.quantile(rain[:, 0], 1 / 3, method="hazen")).mean()
    assert composite["frequency"].sel(category="below", station=DRY) == pytest.approx(below)
    expected = sst[:-1][members].mean(0) - sst[:-1].mean(0)
    np.testing.assert_allclose(found.predictor_composite("el-nino", detrend=False)["anomaly"], expected, atol=1e-4)


def test_this_years_anomaly_and_its_analogues_inside_the_domain(explore, plain):
    box = {"south": 0, "north": 0, "west": 150, "east": 280}
    found = explore(predictors=[SETTINGS["predictors"][0] | {"domain": box}])
    anomalies = plain[1] - plain[1][:-1].mean(0)
    np.testing.assert_allclose(found.anomaly(detrend=False)["anomaly"], anomalies[-1], atol=1e-4)
    inside = anomalies[:, 6, 15:29] / np.linalg.norm(anomalies[:, 6, 15:29], axis=1, keepdims=True)
    nearest, analogues = np.argsort(-inside[:-1] @ inside[-1])[:4], found.analogues(4, detrend=False)
    assert analogues["year"].values.tolist() == YEARS[nearest].tolist()
    np.testing.assert_allclose(
        analogues["predictand"][:, 0], (plain[0][:, 0] - plain[0][:, 0].mean())[nearest], atol=1e-3
    )


def test_a_past_forecast_year_is_seen_as_it_was_then(explore):
    found = explore(forecast={"year": 2015})
    assert 2015 not in found.record()["year"]
    assert found.anomaly().attrs["date"] == "Sep 2015"
    assert str(found.indices()["time"].values[-1]).startswith("2015-11")


def test_a_zone_is_the_mean_of_its_stations(explore, plain):
    found = explore(zones={"stations": {"South": [DRY, "Rising"], "East": [WET]}})
    np.testing.assert_allclose(found.record("South")["value"], plain[0][:, [0, 2]].mean(1), rtol=1e-6)


def test_the_parts_of_a_linear_forecast_are_its_slopes_times_its_anomalies(explore, plain):
    boxes, one = {"pacific": (200, 230), "indian": (60, 90)}, SETTINGS["predictand"] | {"include": [DRY]}
    tables = [
        {
            "file": "sst",
            "season": "Sep",
            "name": name,
            "index": "box",
            "domain": {"south": 0, "north": 0, "west": west, "east": east},
        }
        for name, (west, east) in boxes.items()
    ]
    reasons = explore(predictand=one, predictors=tables, models=[{"method": "mlr"}], conventions="cpt").reasons_at(DRY)
    x = np.column_stack([plain[1][:, 6, west // 10 : east // 10 + 1].mean(1) for west, east in boxes.values()])
    slopes = np.linalg.lstsq(np.column_stack([x[:-1], np.ones(39)]), plain[0][:, 0], rcond=None)[0][:2]
    line = np.polyfit(YEARS[:-1], x[:-1], 1).T @ [2020, 1]
    expected = [*(slopes * (x[-1] - line)), slopes @ (line - x[:-1].mean(0)), 0]
    assert reasons["cause"].values.tolist() == ["pacific", "indian", "Trend", "Remainder"]
    np.testing.assert_allclose(reasons["predicted_part"], expected, atol=1e-3)


@pytest.mark.parametrize("method", ["auto", "pcr", "logistic"])
def test_the_reasons_add_up_to_the_forecast_that_is_issued(explore, world, method):
    tables = {"models": [{"method": method}], "validation": {"scheme": "retroactive", "initial_years": 35, "step": 4}}
    reasons, issued = explore(**tables).reasons(), seasonal.forecast(SETTINGS | tables, world).forecast().isel(year=0)
    np.testing.assert_allclose(
        reasons["probability_start"] + reasons["probability_part"].sum("cause"), issued["probability"], atol=1e-5
    )
    drier = reasons["probability_part"].sel(station=DRY, category="below")
    assert drier.idxmax().item() == PACIFIC
    if method == "pcr":
        assert np.abs(reasons["predicted_part"].sel(cause="Remainder")).max() < 1e-6


def test_every_sea_point_is_in_one_region_and_the_right_one():
    seas = {
        "tropical Atlantic": (15, -75),
        "North Atlantic": (35, 30),
        "central and eastern tropical Pacific": (5, -82),
        "western tropical Pacific": (10, 112),
        "tropical Indian Ocean": (-12, 110),
        "southern Indian Ocean": (-38, 130),
        "South Atlantic": (-30, 10),
    }
    regions = ocean_regions(*np.array(list(seas.values())).T)
    assert [next(name for name, inside in regions.items() if inside[at]) for at in range(len(seas))] == list(seas)
    lat, lon = np.meshgrid(np.arange(-89, 90), np.arange(-180, 360))
    assert (np.sum(list(ocean_regions(lat.ravel(), lon.ravel()).values()), axis=0) == 1).all()


def test_luck_grows_with_unlike_tries_and_not_with_repeats():
    random, years = np.random.default_rng(0), np.arange(40)
    observed = random.normal(size=40)

    def tried(tilt):
        odds = 1 / 3 + 0.05 * tilt[:, None, None] * np.array([-1, 0, 1])[:, None]
        parts = {"probability": odds, "climatological_probability": odds * 0 + 1 / 3}
        data = {name: (("year", "category", "index"), values) for name, values in parts.items()}
        coords = {"year": years, "category": ["below", "normal", "above"], "index": ["a"]}
        return agreement(xr.Dataset(data | {"observed": (("year", "index"), observed[:, None])}, coords))

    tilts = random.normal(size=(10, 40))
    tries: list[Agreement] = [tried(tilt) for tilt in tilts]
    assert tries[0].correlation == pytest.approx(np.corrcoef(signal.detrend([tilts[0], observed]))[0, 1])
    one, ten = best_by_luck(tries[:1]), best_by_luck(tries)
    assert best_by_luck(tries[:1] * 10) == one
    assert ten.rare / one.rare == pytest.approx(stats.norm.ppf(0.95**0.1) / stats.norm.ppf(0.95), rel=0.12)


@pytest.mark.parametrize(
    ("ask", "code"),
    [
        (lambda found: found.record("Nowhere"), "unknown_place"),
        (lambda found: found.composite([1950]), "unknown_year"),
        (lambda found: found.composite([]), "unknown_year"),
        (lambda found: found.composite("el-nina"), "unknown_phase"),
        (lambda found: found.correlation(predictor=0), "unknown_predictor"),
        (lambda found: found.reasons(year=1999), "no_forecast_year"),
        (lambda found: found.figure("corelation"), "unknown_figure"),
    ],
)
def test_a_wrong_choice_is_refused(found, ask, code):
    with pytest.raises(seasonal.InputError) as refusal:
        ask(found)
    assert refusal.value.code == code
