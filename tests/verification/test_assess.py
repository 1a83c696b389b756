from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from seasonal.errors import Cancelled
from seasonal.progress import Progress
from seasonal.verification.assess import assess
from tests.verification.made_up import cases_of, gaussian_cases

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def said(result):
    return " ".join(result.verdict)


def test_skilful_reliable_forecasts_are_called_so():
    result = assess(gaussian_cases(points=40), resample=True, seed=0)
    assert result.has_skill is True
    assert result.verdict[0].startswith("These forecasts can be used")
    assert result.verdict[1].startswith("They have skill beyond chance")
    assert "are reliable" in said(result)


@pytest.mark.parametrize(("boldness", "word"), [(1.8, "overconfident"), (0.4, "too cautious"), (0.01, "hardly depart")])
def test_unreliable_forecasts_are_called_so(boldness, word):
    made = gaussian_cases(points=60, correlation=0.4)
    assert word in said(assess(cases_of(boldness * made.predicted, made.observed, 1.0), resample=True, seed=0))


def test_biased_probabilities_are_not_called_reliable():
    made = gaussian_cases(points=60)
    result = assess(cases_of(made.predicted + 0.3, made.observed, 0.8), resample=True, seed=0)
    assert "are reliable" not in said(result)
    assert "below normal was 12 percentage points too low" in said(result)


def test_a_correlation_is_no_skill_if_the_forecasts_are_worse_than_climatology():
    result = assess(gaussian_cases(points=40, correlation=0.3, boldness=4), resample=True, seed=0)
    assert result.summary.field_p_value < 0.01
    assert result.has_skill is False
    assert "do not base decisions" in result.verdict[0]
    assert "no usable skill" in result.verdict[1]


def test_a_shared_trend_is_not_passed_off_as_skill():
    rng = np.random.default_rng(1)
    trend = np.linspace(-1.3, 1.3, 35)[:, None]
    cases = cases_of(trend + 0.2 * rng.normal(size=(35, 8)), trend + 0.6 * rng.normal(size=(35, 8)), 0.6)
    for search_p in (None, 0.01):
        result = assess(cases, resample=True, seed=0, search_p=search_p)
        assert result.scores["rpss"] > 0.2
        assert result.has_skill is False
        assert "trend" in result.verdict[0]


def test_skill_is_untested_without_resampling_and_unproven_after_selection():
    cases = gaussian_cases()
    assert assess(cases, resample=False, seed=0).has_skill is None
    selected = assess(cases, resample=True, seed=0, optimistic=True)
    assert selected.has_skill is None
    assert "optimistic" in said(selected)
    searched = assess(cases, resample=True, seed=0, optimistic=True, search_p=0.01)
    assert searched.has_skill is True
    assert "whole model search" in searched.verdict[1]
    assert assess(cases, resample=True, seed=0, search_p=0.3).has_skill is False


def test_the_verdict_says_where_the_skill_is_even_across_the_date_line():
    lon, lat = (values.ravel() for values in np.meshgrid(np.arange(170, 190), np.arange(6)))
    cases = gaussian_cases(points=120, correlation=np.where(lon > 183, 0.8, 0.05))
    zones = {"Islands": 1.0 * (lon > 183), "Coast": 1.0 * (lon < 171)}
    result = assess(cases, zones=zones, resample=True, seed=0, lat=lat, lon=(lon + 180) % 360 - 180)
    assert "can be used in the east of the area" in result.verdict[0]
    assert assess(cases, zones=zones, resample=True, seed=0).trusted_places == ["Islands"]
    assert "best first: Islands" in said(result)
    marks = result.point_scores["rpss_significant"]
    assert marks[lon > 183].mean() > 0.8
    assert marks[lon <= 183].mean() < 0.06


def test_years_without_hindcasts_change_nothing():
    whole = gaussian_cases()
    predicted = whole.predicted.copy()
    predicted[[0, 1, 2, 17]] = np.nan
    kept = np.isfinite(predicted[:, 0])
    short = replace(cases_of(predicted[kept], whole.observed[kept]), years=whole.years[kept])
    padded, plain = (assess(each, resample=True, seed=4) for each in (cases_of(predicted, whole.observed), short))
    assert padded.verdict == plain.verdict
    assert list(padded.summary.year) == list(whole.years)
    xr.testing.assert_allclose(padded.summary.sel(year=short.years), plain.summary)


def test_the_reference_model_is_paired_by_year():
    cases = gaussian_cases()
    later = replace(cases_of((2 * cases.predicted - cases.observed)[5:], cases.observed[5:]), years=cases.years[5:])
    assert assess(cases, reference=later, resample=False, seed=0).scores["rmse_improvement"] == pytest.approx(0.5)


def test_climatology_has_no_skill_where_zeros_tie():
    rng = np.random.default_rng(0)
    observed = rng.uniform(size=(30, 4))
    observed[:, 0] = 0
    observed[:, 1] *= observed[:, 1] > 0.5
    threshold = np.broadcast_to(np.quantile(observed, [1 / 3, 2 / 3], axis=0, method="hazen"), (30, 2, 4))
    category = (observed >= threshold[:, 0]).astype(int) + (observed >= threshold[:, 1])
    usual = np.broadcast_to(np.eye(3)[category].mean(axis=0).T, (30, 3, 4))
    cases = replace(cases_of(observed, observed), predicted=None, threshold=threshold)
    result = assess(replace(cases, probability=usual, reference_probability=usual), resample=True, seed=0)
    assert result.point_scores["degenerate"].tolist() == [1, 1, 0, 0]
    np.testing.assert_allclose(result.point_scores["rpss"], [np.nan, 0, 0, 0])
    assert [result.scores[name] for name in ("rpss", "heidke", "roc_area_above")] == pytest.approx([0, 0, 0.5])
    assert result.has_skill is False
    assert "At 2 of 4 points" in said(result)


@pytest.mark.parametrize("years", [1, 2, 7])
def test_a_short_record_is_scored_but_not_tested(years):
    result = assess(gaussian_cases(years=years), resample=True, seed=0)
    assert result.has_skill is None
    assert np.isfinite(result.scores["rpss"])


def test_empty_points_zones_and_records_are_nan():
    cases = gaussian_cases()
    cases.observed[:, 2] = cases.crps[:, 2] = np.nan
    cases.predicted[:, 3] = 0.1
    result = assess(cases, zones={"sea": np.zeros(6), "gap": np.eye(6)[2]}, resample=True, seed=0)
    assert result.summary.value[1:].isnull().all()
    assert np.isnan(result.point_scores["pearson"][2:4]).all()
    assert np.isnan(result.point_scores["rpss_significant"][2])
    nothing = assess(replace(cases, observed=np.full((30, 6), np.nan), crps=None), resample=True, seed=0)
    assert (nothing.scores, nothing.has_skill) == ({}, None)


def test_the_summary_is_seeded_and_survives_netcdf(tmp_path):
    first, again, other = (assess(gaussian_cases(), resample=True, seed=seed).summary for seed in (1, 1, 2))
    first.to_netcdf(tmp_path / "verification.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "verification.nc"), again)
    assert not first.lower.equals(other.lower)


def test_a_zone_mean_has_an_interval_of_its_own():
    series = assess(gaussian_cases(years=100, points=25), resample=False, seed=0).summary.isel(region=0)
    inside = (series.series_lower < series.series_observed) & (series.series_observed < series.series_upper)
    assert 0.72 < inside.mean() < 0.88


def test_scoring_can_be_cancelled():
    with pytest.raises(Cancelled):
        assess(gaussian_cases(), resample=False, seed=0, progress=Progress(cancelled=lambda: True))


def test_a_large_region_is_classed_in_blocks_to_the_same_result(monkeypatch):
    cases = gaussian_cases(points=150)
    whole = assess(cases, resample=False, seed=0).summary
    monkeypatch.setattr("seasonal.verification.regions._POINTS_IN_A_BLOCK", 50)
    xr.testing.assert_allclose(assess(cases, resample=False, seed=0).summary, whole, rtol=1e-9)
