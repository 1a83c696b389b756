"""Every score against an independent library or a worked case."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import scores
import xarray as xr
import xskillscore
from scipy import stats
from sklearn import metrics

from seasonal.arrays import CATEGORIES
from seasonal.statistics import categorise, ranked_probability_score
from seasonal.verification.assess import assess
from seasonal.verification.catalogue import SCORES, attributes
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.scores.categorical import category_scores
from tests.verification.made_up import gaussian_cases

ZONE = np.array([0, 0.7, 0, 0.3, 0, 0])


@pytest.fixture(scope="module")
def cases():
    """With gaps, and with ties in the values and in the probabilities."""
    made = gaussian_cases(years=40, gaps=0.1, seed=3)
    outer = np.round(made.probability[:, ::2] * 0.9, 2)
    probability = np.stack([outer[:, 0], 1 - outer.sum(axis=1), outer[:, 1]], axis=1)
    return replace(made, observed=made.observed.round(1), predicted=made.predicted.round(1), probability=probability)


@pytest.fixture(scope="module")
def result(cases):
    return assess(cases, zones={"pair": ZONE}, resample=True, seed=0)


def category(values):
    return np.digitize(values, stats.norm.ppf([1 / 3, 2 / 3]))


def one_point(probability, categories):
    years = len(categories)
    return ForecastPairs(
        np.arange(years),
        np.array(categories, float)[:, None],
        np.array(probability, float)[..., None],
        np.broadcast_to([[0.5], [1.5]], (years, 2, 1)),
        np.full((years, 3, 1), 1 / 3),
        np.ones(1),
    )


def expected_scores(cases, chosen, weight):
    """What the libraries give for the cases picked by a `(year, point)` mask, pooled with `weight`."""
    chosen = chosen & np.isfinite(cases.observed)
    weight = np.broadcast_to(weight, chosen.shape)[chosen]
    observed, predicted = cases.observed[chosen], cases.predicted[chosen]
    probability, happened = cases.probability.transpose(0, 2, 1)[chosen], category(observed)
    given = probability[np.arange(len(happened)), happened]
    by_case = {"dims": ("case", "category")}
    rps, usual = (
        xskillscore.rps(
            xr.DataArray(np.eye(3)[happened], **by_case), xr.DataArray(p, **by_case), None, [], input_distributions="p"
        ).values
        for p in (probability, np.full_like(probability, 1 / 3))
    )
    mse = metrics.mean_squared_error(observed, predicted, sample_weight=weight)
    ignorance = np.average(-np.log2(given), weights=weight)
    expected = {
        "mean_error": np.average(predicted - observed, weights=weight),
        "rmse": np.sqrt(mse),
        "error_sd": np.sqrt(np.cov(predicted - observed, aweights=weight, ddof=0)),
        "mae": metrics.mean_absolute_error(observed, predicted, sample_weight=weight),
        "msss": 1 - mse / np.average(observed**2, weights=weight),
        "rmse_improvement": 1 - np.sqrt(mse / np.average(observed**2, weights=weight)),
        "accuracy": metrics.accuracy_score(happened, category(predicted), sample_weight=weight),
        "heidke": metrics.cohen_kappa_score(happened, category(predicted), sample_weight=weight),
        "rps": np.average(rps, weights=weight) / 2,
        "rpss": 1 - (rps @ weight) / (usual @ weight),
        "ignorance": ignorance,
        "effective_interest_rate": stats.gmean(3 * given, weights=weight) - 1,
        "coverage": np.average((cases.lower[chosen] <= observed) & (observed <= cases.upper[chosen]), weights=weight),
        "reliability_slope": np.polyfit(
            probability[:, ::2].ravel(), np.eye(3)[happened, ::2].ravel(), 1, w=np.sqrt(weight).repeat(2)
        )[0],
    }
    for k, name in enumerate(CATEGORIES):
        event = happened == k
        brier = metrics.brier_score_loss(event, probability[:, k], sample_weight=weight)
        area = metrics.roc_auc_score(event, probability[:, k].round(6), sample_weight=weight)
        expected |= {
            f"brier_{name}": brier,
            f"probability_bias_{name}": np.average(probability[:, k] - event, weights=weight),
            f"brier_skill_{name}": 1 - brier / np.average((event - 1 / 3) ** 2, weights=weight),
            f"roc_area_{name}": area,
            f"roc_skill_{name}": 2 * area - 1,
        }
    return expected


@pytest.mark.parametrize("point", [0, 4])
def test_a_point_agrees_with_the_libraries(cases, result, point):
    expected = expected_scores(cases, np.arange(6) == point, 1.0)
    known = np.isfinite(cases.observed[:, point])
    observed, predicted = cases.observed[known, point], cases.predicted[known, point]
    expected |= {
        "pearson": stats.pearsonr(predicted, observed).statistic,
        "spearman": stats.spearmanr(predicted, observed).statistic,
        "kendall": stats.kendalltau(predicted, observed).statistic,
        "two_afc": (1 + stats.somersd(observed, predicted).statistic) / 2,
        "variance_ratio": predicted.var() / observed.var(),
        "years_scored": known.sum(),
    }
    forecast, happened = (xr.DataArray(category(values), dims="year") for values in (predicted, observed))
    edges = np.arange(4) - 0.5
    expected["gerrity"] = xskillscore.Contingency(happened, forecast, edges, edges, "year").gerrity_score().item()
    for k, name in enumerate(CATEGORIES):
        table = scores.categorical.BinaryContingencyManager(1.0 * (forecast == k), 1.0 * (happened == k)).transform()
        binary = {
            "accuracy": table.accuracy(),
            "false_alarm_ratio": table.false_alarm_ratio(),
            "miss_rate": 1 - table.hit_rate(),
            "hit_rate": table.hit_rate(),
            "false_alarm_rate": table.false_alarm_rate(),
            "bias_score": table.frequency_bias(),
            "threat_score": table.threat_score(),
            "equitable_threat_score": table.equitable_threat_score(),
            "heidke": table.heidke_skill_score(),
        }
        expected |= {f"{score}_{name}": value.item() for score, value in binary.items()}
    assert {name: result.point_scores[name][point] for name in expected} == pytest.approx(expected)


def test_the_domain_and_a_zone_pool_with_their_weights(cases, result):
    for row, weight in zip(result.summary.value, (cases.area, ZONE), strict=True):
        expected = expected_scores(cases, weight > 0, weight)
        for name in ("pearson", "spearman", "kendall", "two_afc", "groc"):
            expected[name] = np.average(result.point_scores[name], weights=weight * result.point_scores["years_scored"])
        assert {name: row.sel(score=name).item() for name in expected} == pytest.approx(expected, abs=1e-6)


def test_one_year_of_a_large_map():
    cases = gaussian_cases(years=12, points=4000, gaps=0.05)  # several blocks, and classed probabilities
    result = assess(cases, resample=False, seed=0)
    expected = expected_scores(cases, (cases.years == 1985)[:, None], cases.area)
    del expected["reliability_slope"]
    maps = [xr.DataArray(values, dims=("year", "point")) for values in (cases.predicted, cases.observed)]
    each_year = xskillscore.pearson_r(*maps, "point", xr.DataArray(cases.area, dims="point"), skipna=True)
    expected["anomaly_correlation"] = each_year[4].item()
    row = result.summary.yearly.isel(region=0).sel(year=1985)
    assert {name: row.sel(score=name).item() for name in expected} == pytest.approx(expected, abs=1e-3)
    assert result.scores["anomaly_correlation"] == pytest.approx(each_year.mean().item())
    assert np.isnan(row.sel(score="pearson"))


def test_crps_and_spread_agree_with_the_gaussian_formulas():
    cases = gaussian_cases(years=60)
    found = assess(cases, resample=False, seed=0).point_scores
    observed, predicted = (xr.DataArray(v, dims=("year", "point")) for v in (cases.observed, cases.predicted))
    crps = xskillscore.crps_gaussian(observed, predicted, 0.8, "year").values
    usual = xskillscore.crps_gaussian(observed, 0.0, 1.0, "year").values
    assert found["crps"] == pytest.approx(crps, rel=0.004)
    assert found["crpss"] == pytest.approx(1 - crps / usual, abs=0.003)
    assert found["spread_error_ratio"] == pytest.approx(0.8 / found["rmse"], rel=0.004)


def test_murphys_terms_are_the_published_ones_and_add_up(cases, result):
    known = np.isfinite(cases.observed[:, 0])
    p, event = cases.probability[known, 2, 0], 1.0 * (category(cases.observed[known, 0]) == 2)
    member = np.floor(p * 10 + 0.5001)
    p_bin, o_bin = (np.array([values[member == m].mean() for m in member]) for values in (p, event))
    within = np.mean((p - p_bin) ** 2) - 2 * np.mean((p - p_bin) * (event - o_bin))
    found = [result.point_scores[f"{name}_above"][0] for name in ("reliability", "resolution", "uncertainty")]
    assert found == pytest.approx([np.mean((p_bin - o_bin) ** 2), o_bin.var() - within, event.var()])
    for name in CATEGORIES:
        for each in (result.point_scores, result.scores):
            total = each[f"reliability_{name}"] - each[f"resolution_{name}"] + each[f"uncertainty_{name}"]
            assert total == pytest.approx(each[f"brier_{name}"])


def test_groc_follows_the_published_definition(cases, result):
    known = np.isfinite(cases.observed[:, 1])
    forecasts, right = zip(category(cases.observed[known, 1]), cases.probability[known, :, 1], strict=True), []
    for (low, p), (high, q) in combinations(sorted(forecasts, key=lambda case: case[0]), 2):
        if low < high:
            joint = np.outer(p, q)
            chance = np.triu(joint, 1).sum() / (1 - np.trace(joint))
            right.append(0.5 if np.isclose(chance, 0.5, atol=1e-9, rtol=0) else chance > 0.5)
    assert result.point_scores["groc"][1] == pytest.approx(np.mean(right))


def test_leps_uses_the_published_table():
    reward = np.array([[8, -1, -7], [-1, 2, -1], [-7, -1, 8]])
    good, bad = np.array([[4, 3, 0], [5, 7, 7], [1, 0, 3]]), np.array([[1, 2, 6], [3, 5, 3], [6, 3, 1]])
    found = category_scores(np.stack([good, bad], axis=-1), np.full((3, 2), 1 / 3))["leps"]
    assert found == pytest.approx([(reward * good).sum() / 180, (reward * bad).sum() / 150])


def test_tied_probabilities_share_their_rank_and_their_cell():
    forecasts = [(0.5, 0.3, 0.2), (0.4, 0.4, 0.2), (1 / 3, 1 / 3, 1 / 3), (0.2, 0.3, 0.5)]
    result = assess(one_point(forecasts, [0, 1, 2, 0]), resample=False, seed=0)
    hits = [result.scores[f"hits_rank_{rank}"] for rank in (1, 2, 3)]
    assert hits == pytest.approx(np.array([1 + 1 / 2 + 1 / 3, 1 / 2 + 1 / 3, 1 / 3 + 1]) / 4)
    table = [[1, 1 / 2, 1 / 3], [0, 1 / 2, 1 / 3], [1, 0, 1 / 3]]
    np.testing.assert_allclose(result.summary.contingency[0], table)
    assert "pearson" not in result.point_scores


def test_a_value_on_a_threshold_is_in_the_higher_category():
    result = assess(one_point([(0, 1, 0), (0, 0, 1)], [0.5, 1.5]), resample=False, seed=0)
    assert result.scores["rpss"] == 1


def test_the_diagrams_agree_with_scikit_learn(cases, result):
    known = np.isfinite(cases.observed)
    p, event = cases.probability[:, 0][known], category(cases.observed[known]) == 0
    weight = np.broadcast_to(cases.area, known.shape)[known]
    data = result.summary.isel(region=0).sel(category="below")
    false_alarms, hits, levels = metrics.roc_curve(event, p, sample_weight=weight, drop_intermediate=False)
    curve = data.sel(warning_level=levels[1:], method="nearest")
    np.testing.assert_allclose(curve.roc_false_alarm_rate, false_alarms[1:])
    np.testing.assert_allclose(curve.roc_hit_rate, hits[1:])
    inside = (p > 0.2499) & (p < 0.3499)
    assert data.bin_frequency[3] == pytest.approx(np.average(event[inside], weights=weight[inside]))
    assert data.bin_share[3] == pytest.approx(weight[inside].sum() / weight.sum())
    assert data.observed_frequency == pytest.approx(np.average(event, weights=weight))


def test_the_catalogue_describes_every_score(result):
    assert set(result.scores) == set(SCORES) - {"rpss_over_trend"}, "these cases have no forecast from a trend"
    for name, values in result.point_scores.items():
        assert attributes(name, "mm")["long_name"]
        if name in SCORES:
            low, high = SCORES[name].range
            assert SCORES[name].by_point
            assert not ((values < low - 1e-9) | (values > high + 1e-9)).any(), name


def test_the_engines_rps_is_the_plain_definition():
    cases = gaussian_cases(points=5)
    plain = ranked_probability_score(cases.probability, categorise(cases.observed, *cases.threshold.swapaxes(0, 1)))
    np.testing.assert_allclose(assess(cases, resample=False, seed=0).point_scores["rps"], plain.mean(0))


def test_the_skill_over_a_trend_has_the_trends_forecast_as_its_reference():
    cases, other = gaussian_cases(points=5), gaussian_cases(points=5, boldness=0.3)
    over = assess(replace(cases, trend_probability=other.probability), resample=False, seed=0).scores["rpss_over_trend"]
    own, trend = (assess(each, resample=False, seed=0).scores["rps"] for each in (cases, other))
    assert over == pytest.approx(1 - own / trend)
