"""A season under way, against plain calculations from the months themselves."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.collections import PolyCollection
from matplotlib.text import Text
from scipy import stats

import seasonal
from seasonal.errors import InputError
from seasonal.project.files import parse_project
from seasonal.report.further import further_sections
from seasonal.report.tables import score_table
from seasonal.validation.fitting import forecast_fold
from seasonal.validation.folds import FoldRows, final_rows, outer_folds
from seasonal.validation.hindcast import _summary, validate
from seasonal.validation.likeness import likeness
from seasonal.validation.under_way import whole_values
from seasonal.verification.assess import assess
from seasonal.workflow.checks import check
from seasonal.workflow.evaluation import cases_of
from seasonal.workflow.training_data import training_data
from tests.fields import months

FIRST, LAST = 1991, 2014
YEARS = np.arange(FIRST, LAST)
NAMES = ["Hill", "Lake", "Port", "Farm"]
PLAIN = {"calibrate": False, "window": 1}


def made_up(seed=0, signal=0.25, until=f"{LAST}-10"):
    """Rain at four stations. From November on it follows October's index, which October's own rain follows too."""
    rng, time = np.random.default_rng(seed), months(FIRST, LAST)
    index = np.repeat(rng.normal(size=LAST - FIRST + 2), 12)[3 : 3 + len(time)]
    strength = np.where(time.month == 10, 0.5, signal)
    rain = rng.gamma(12, 8 * np.exp(strength * index)[:, None], (len(time), 4)).round(1)
    places = {"station": NAMES, "lat": ("station", [5.0, 5.1, 6.0, 6.1]), "lon": ("station", [-1.0, 0.0] * 2)}
    rain = xr.DataArray(rain, {"time": time, **places}, ("time", "station"), "rain", {"units": "mm"})
    return {"rain": rain.sel(time=slice(until)), "index": xr.DataArray(index, {"time": time}, name="index")}


def tables(method="mlr", predictand=None, update=None, **others):
    return {
        "predictand": {"file": "rain", "season": "OND", **(predictand or {})},
        "predictors": [{"file": "index", "season": "Oct"}],
        "update": {"observed_until": "Oct", **(update or {})},
        "models": [{"method": method}],
        **others,
    }


def prepared(settings, arrays):
    project = parse_project(settings)
    inputs = check(project, Path(), arrays=arrays)
    return inputs, training_data(project, inputs), project.models[0]


def final(settings, arrays):
    _, data, model = prepared(settings, arrays)
    return forecast_fold(data, model, final_rows(data))


def total(array, first, count, years=YEARS):
    """`(year, ...)` sums of `count` months from month `first` of each year; 13 is the next January."""
    starts = [(year - FIRST) * 12 + first - 1 for year in years]
    return np.array([array.values[start : start + count].sum(0) for start in starts])


def terciles(values):
    return np.quantile(values, [1 / 3, 2 / 3], axis=0, method="hazen")


def rps(probability, observed, limits):
    return ((probability.cumsum(1)[:, :2] - (observed[:, None] < limits)) ** 2).sum((0, 1))


def codes(inputs):
    return {finding.code for finding in inputs.findings}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    settings = tables(validation=PLAIN, zones={"stations": {"North": ["Port", "Farm"]}})
    return seasonal.forecast(settings, made_up(), out=tmp_path_factory.mktemp("update") / "results", significance=True)


def test_hindcasts_are_the_observed_month_plus_a_regression_of_the_rest(results):
    arrays, hindcast = made_up(), results.hindcast().sel(station=NAMES)
    october, rest, x = total(arrays["rain"], 10, 1), total(arrays["rain"], 11, 2), total(arrays["index"], 10, 1)
    np.testing.assert_allclose(hindcast["observed"], october + rest, rtol=1e-6)
    for row in range(len(YEARS)):
        train, own = np.delete(np.arange(len(YEARS)), row), hindcast.isel(year=row)
        slope, intercept = np.polyfit(x[train], rest[train], 1)
        limits = terciles((october + rest)[train])
        np.testing.assert_allclose(own["predicted"], october[row] + intercept + slope * x[row], rtol=1e-5)
        np.testing.assert_allclose(own["threshold"], limits, rtol=1e-6)
        # The reference is the share of past years whose rest would leave the season under each limit.
        counted = (october[row] + rest[train][:, None] < limits).mean(0)
        np.testing.assert_allclose(own["climatological_probability"].cumsum("category")[:2], counted, atol=0.05)


@pytest.mark.parametrize("how", ["sum", "mean"])
def test_probabilities_are_those_of_an_ordinary_forecast_of_the_rest(how):
    arrays, own = made_up(), {"aggregate": how}
    joined = final(tables(predictand=own), arrays)
    rest = final(tables(predictand=own | {"season": "Nov-Dec"}) | {"update": None}, arrays).distribution
    limits, october = terciles(total(arrays["rain"], 10, 3)), total(arrays["rain"], 10, 1, [LAST])
    needed = (limits - october) / (2 if how == "mean" else 1)
    np.testing.assert_allclose(joined.climatology.threshold, limits / (3 if how == "mean" else 1))
    below = [rest.cdf(amount[None])[0] for amount in needed]
    np.testing.assert_allclose(joined.probability[0].cumsum(0)[:2], below, atol=1e-5)


def test_skill_is_against_the_observed_months_plus_climatology(results):
    hindcast, skill = results.hindcast(), results.skill()
    observed, limits, so_far = (hindcast[name].values for name in ("observed", "threshold", "so_far"))
    own, reference = (
        rps(hindcast[name].values, observed, limits) for name in ("probability", "climatological_probability")
    )
    np.testing.assert_allclose(skill["rpss"], 1 - own / reference, atol=1e-5)
    assert (1 - own / rps(np.full((len(YEARS), 3, 4), 1 / 3), observed, limits) > skill["rpss"]).all()
    rest = observed - so_far, hindcast["predicted"].values - so_far
    np.testing.assert_allclose(skill["pearson"], stats.pearsonr(*rest, axis=0)[0], atol=1e-5)
    assert results.run.models["mlr"].has_skill
    assert (results.target, results.run.lead) == ("OND 2014", 0)
    # Saved hindcasts are scored in the same way again.
    again = seasonal.verify(hindcast)
    for name in ("rpss", "pearson", "roc_area_below"):
        np.testing.assert_allclose(again.skill[name], skill[name], atol=1e-4)


@pytest.mark.parametrize("method", ["mlr", "lda"])
def test_a_predictor_of_the_observed_month_alone_earns_no_skill(method):
    _, data, model = prepared(tables(method), made_up(signal=0))
    hindcast, _ = validate(data, model, level=0.8)
    cases = replace(cases_of(hindcast), likeness=likeness(data, model))
    found = assess(cases, resample=True, seed=0)
    assert found.skill_source == "none"
    assert found.scores["rpss"] < 0.02
    assert found.scores["roc_area_below"] < 0.6
    assert not np.nansum(found.point_scores["rpss_significant"])
    # Against plain thirds the same hindcasts would seem very skilful.
    thirds = np.full(cases.probability.shape, 1 / 3)
    losses = [rps(one, cases.observed, cases.threshold).sum() for one in (cases.probability, thirds)]
    assert 1 - losses[0] / losses[1] > 0.3


def test_climatology_is_the_reference():
    forecast = final(tables("climatology"), made_up())
    np.testing.assert_allclose(forecast.probability, forecast.reference_probability, atol=1e-12)


def test_a_classifier_tilts_the_reference_by_its_odds_for_the_rest():
    arrays = made_up()
    rest, limits = total(arrays["rain"], 11, 2), terciles(total(arrays["rain"], 10, 3))
    # With this October the season ends below normal exactly when the rest does.
    arrays["rain"][-1] = limits[0] - terciles(rest)[0]
    forecast = final(tables("lda"), arrays)
    assert forecast.distribution is None
    np.testing.assert_allclose(forecast.probability[0, 0], forecast.joined.rest.probability[0, 0], atol=2e-3)


LEAKS = {
    "total": {},
    "spi": {"update": {"product": "spi"}},
    "retroactive": {"validation": {"scheme": "retroactive", "initial_years": 20}},
    "normal_years": {"training": {"years": [1994, 2013]}, "categories": {"climatology": [1991, 2013]}},
    "standardised": {"zones": {"stations": {"A": NAMES[:3], "B": NAMES[2:]}, "index": "standardised"}},
    "classifier": {"method": "lda"},
}


@pytest.mark.parametrize("case", LEAKS)
def test_the_rest_of_a_withheld_year_does_not_reach_its_hindcast(case):
    def hindcast(arrays):
        inputs, data, model = prepared(tables(**LEAKS[case]), arrays)
        row = inputs.years.tolist().index(2011)
        rows = next(one for one in outer_folds(inputs.years, data.validation) if row in one.new)
        return _summary(data, rows, forecast_fold(data, model, rows), 0.8, case != "classifier")

    before, arrays = hindcast(made_up()), made_up()
    # So do those of the years that are withheld with it, or come after it.
    arrays["rain"].loc["2011-11":"2011-12"] *= 5
    arrays["rain"].loc["2012-07":"2012-12"] *= 0.1
    after = hindcast(arrays)
    outcomes = {"observed", "observed_spi", "crps", "climatological_crps", "variance"}
    assert (case == "spi") == ("spi" in before)
    assert not np.allclose(before["observed"], after["observed"])
    for name in before.keys() - outcomes:
        np.testing.assert_allclose(after[name], before[name], rtol=1e-9, atol=1e-12, err_msg=name)


def test_an_spi_reaches_back_before_the_season_and_across_new_year(tmp_path):
    arrays = made_up(until=f"{LAST}-01")
    settings = tables(
        predictand={"season": "JFM"},
        update={"observed_until": "Jan", "product": "spi"},
        validation={"scheme": "retroactive", "initial_years": 19},
        forecast={"year": LAST},
    )
    settings["predictors"][0]["season"] = "Jan"
    results = seasonal.forecast(settings, arrays, out=tmp_path / "results")
    assert (results.target, results.run.lead) == ("Oct-Mar 2013/14", 0)
    whole, years = total(arrays["rain"], 10, 6, YEARS[:-1]), YEARS[:-1]
    forecast, update = (one.sel(station=NAMES) for one in (results.forecast(), results.update()))
    np.testing.assert_allclose(forecast["so_far"], total(arrays["rain"], 10, 4, [LAST - 1]), rtol=1e-6)
    # January's index is that of the second calendar year.
    inputs = prepared(settings, arrays)[0]
    np.testing.assert_allclose(inputs.predictors[0].field.values[: len(years), 0], total(arrays["index"], 13, 1, years))
    for point in range(4):
        earlier, all_years = (
            stats.gamma(*stats.gamma.fit(one, floc=0)) for one in (whole[:-1, point], whole[:, point])
        )
        own, issued = update.isel(station=point), forecast.isel(station=point, year=0)
        spi = stats.norm.ppf([earlier.cdf(whole[-1, point]), all_years.cdf(issued["predicted"])])
        np.testing.assert_allclose([own["observed_spi"].sel(year=2012), own["spi"].sel(year=2013)], spi, atol=0.01)
        chance = np.interp(all_years.ppf(stats.norm.cdf(-1)), issued["quantile"], issued["level"])
        assert float(own["drought_probability"].sel(year=2013, spi_limit=-1)) == pytest.approx(chance, abs=0.01)


@pytest.mark.parametrize("index", ["mean", "standardised"])
def test_the_parts_of_a_zone_index_add_up_to_the_index_of_the_whole(index):
    arrays = made_up()
    arrays["rain"].loc["1995-10", "Hill"] = arrays["rain"].loc["2001-12", "Lake"] = np.nan
    settings = tables(zones={"stations": {"A": NAMES[:3], "B": NAMES[2:]}, "index": index})
    _, data, model = prepared(settings, arrays)
    ordinary, train = prepared(settings | {"update": None}, arrays)[1], np.arange(3, 20)
    expected = ordinary.predictand_for_fold(np.arange(2, 19))
    np.testing.assert_allclose(whole_values(data, train)[1:], expected, atol=1e-9)
    assert np.isfinite(forecast_fold(data, model, FoldRows(train, np.array([len(YEARS)]))).probability).all()


@pytest.mark.parametrize("method", ["mlr", "lda"])
def test_rain_that_has_fallen_settles_a_category_and_a_missing_month_gives_no_forecast(method):
    arrays = made_up()
    lower, upper = terciles(total(arrays["rain"], 10, 3))
    arrays["rain"][-1, :3] = [upper[0] + 1, (lower[1] + upper[1]) / 2, np.nan]
    inputs, data, model = prepared(tables(method), arrays)
    forecast = forecast_fold(data, model, final_rows(data))
    hill, lake, port, farm = forecast.probability[0].T
    assert hill.tolist() == [0, 0, 1]
    assert lake[0] == 0 < lake[1]
    assert np.isnan(port).all() and (farm > 0).all()
    assert "observed_month_missing" in codes(inputs)
    if method == "mlr":
        assert (forecast.distribution.quantile(0.001)[0, [0, 1, 3]] >= arrays["rain"][-1, [0, 1, 3]]).all()


def test_a_slip_in_the_newest_month_is_pointed_out():
    arrays = made_up()
    assert "observed_months_strange" not in codes(prepared(tables(), arrays)[0])
    arrays["rain"][-1, 1] *= 10
    assert "observed_months_strange" in codes(prepared(tables(), arrays)[0])


def test_a_month_that_is_not_in_the_file_yet():
    arrays = made_up(until=f"{LAST}-09")
    inputs = prepared(tables(), arrays)[0]
    assert not len(inputs.forecast_years) and "month_not_observed" in codes(inputs)
    with pytest.raises(InputError) as caught:
        prepared(tables(forecast={"year": LAST}), arrays)
    assert (caught.value.code, caught.value.key) == ("month_not_observed", ("update", "observed_until"))


def test_a_second_file_of_days_gives_the_latest_month():
    whole, arrays = made_up(), made_up(until=f"{LAST}-09")
    days = pd.date_range(f"{LAST}-10-01", f"{LAST}-11-09")
    latest = (whole["rain"].isel(time=-1, drop=True) / 31).expand_dims(time=days).assign_attrs(units="mm")
    arrays["latest"] = latest.isel(station=[3, 1, 0, 2])
    settings = tables("persistence", update={"file": "latest"})
    np.testing.assert_allclose(
        final(settings, arrays).probability, final(tables("persistence"), whole).probability, atol=1e-6
    )
    for code, other in {
        "latest_months_elsewhere": latest.assign_coords(station=list("abcd")),
        "units_differ": (latest / 25.4).assign_attrs(units="in"),
    }.items():
        with pytest.raises(InputError) as caught:
            prepared(settings, arrays | {"latest": other})
        assert caught.value.code == code


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("observed_month_outside", {"update": {"observed_until": "Dec"}}),
        ("observed_month_outside", {"update": {"observed_until": "Sep"}}),
        ("update_needs_season", {"predictand": {"season": None}}),
        ("update_of_one_month", {"predictand": {"season": "Oct"}}),
        ("update_needs_sum", {"predictand": {"statistic": "onset"}}),
        ("spi_needs_rainfall", {"predictand": {"units": "hPa"}, "update": {"product": "spi"}}),
        ("spi_needs_rainfall", {"zones": {"index": "standardised"}, "update": {"product": "spi"}}),
    ],
)
def test_faults_are_found_before_anything_is_fitted(code, changes):
    with pytest.raises(InputError) as caught:
        prepared(tables(**changes), made_up())
    assert caught.value.code == code


def test_the_accumulation_of_a_place_and_of_a_zone(results):
    rain, forecast = made_up()["rain"], results.forecast().isel(year=0)
    place, zone = results.accumulation("Lake"), results.accumulation("North")
    running = np.stack([total(rain, 10, count) for count in (1, 2, 3)], axis=1)
    np.testing.assert_allclose(place["past"], running[..., 1], rtol=1e-6)
    np.testing.assert_allclose(zone["past"], running[..., 2:].mean(-1), rtol=1e-6)
    np.testing.assert_allclose(zone["observed"], [rain[-1, 2:].mean(), np.nan, np.nan], rtol=1e-6)
    own = forecast["quantile"].sel(level=place["level"], method="nearest")
    np.testing.assert_allclose(place["fan"].sel(month=12), own.sel(station="Lake"), rtol=1e-5)
    assert (place["fan"].diff("month") > 0).all()
    # The two stations' errors are independent, so their mean is surer than either.
    apart, together = own.sel(station=["Port", "Farm"]).mean("station").values, zone["fan"].sel(month=12).values
    assert together[2] == pytest.approx(apart[2], rel=0.05)
    assert 0.5 < np.ptp(together) / np.ptp(apart) < 0.9


def test_means_of_days_weigh_each_month_by_its_length():
    days = pd.date_range(f"{FIRST}-01-01", f"{LAST}-01-31")
    values = 20 + np.random.default_rng(0).normal(size=len(days)) + days.month.values
    arrays = made_up() | {"rain": xr.DataArray(values, {"time": days}, name="tas", attrs={"units": "degC"})}
    settings = tables(predictand={"season": "JFM"}, update={"observed_until": "Jan"}, forecast={"year": LAST})
    _, data, model = prepared(settings, arrays)
    series = pd.Series(values, days)
    season = series[series.index.month <= 3]
    expected = season.groupby(season.index.year).mean().loc[data.training_years]
    np.testing.assert_allclose(whole_values(data, np.arange(len(data.y)))[:, 0], expected, rtol=1e-6)
    forecast = forecast_fold(data, model, final_rows(data))
    january, rest = series[f"{LAST}-01"].mean(), forecast.rest.distribution.centre
    np.testing.assert_allclose(forecast.distribution.centre, (31 * january + 59 * rest) / 90, rtol=1e-6)


def test_the_report_and_its_figures_say_what_is_observed(results):
    (section,) = further_sections(results, "mlr")
    rows = {row[0]: row for row in section.tables[0].rows}
    assert float(rows["Lake"][1]) == pytest.approx(float(made_up()["rain"][-1, 1]), abs=0.5)
    assert {"Area mean", "North"} < rows.keys()
    labels = [row[0] for row in score_table(results, "mlr", ["rpss", "roc_area_below"], "").rows]
    assert [label.endswith("*") for label in labels] == [False, True]
    (axes,) = seasonal.figure(results, "accumulation_Lake").axes
    (observed,) = (line for line in axes.lines if line.get_label() == f"Observed, {LAST}")
    assert observed.get_ydata()[1] == pytest.approx(float(made_up()["rain"][-1, 1]))


def test_the_reliability_diagram_shades_no_area_of_skill(results):
    panel = seasonal.figure(results, "reliability").axes[0]
    assert not any(isinstance(one, PolyCollection) for one in panel.collections)
    assert [line.get_linestyle() for line in panel.lines].count("--") == 0


@pytest.mark.parametrize(
    ("name", "months"), [("observed_so_far", "October"), ("forecast_of_rest", "November–December")]
)
def test_each_map_says_which_months_it_is_of(results, name, months):
    assert any(months in text.get_text() for text in seasonal.figure(results, name).findobj(Text))
