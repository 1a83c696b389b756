"""Score a set of forecasts, test the scores, and give the verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.progress import SILENT, Progress
from seasonal.verification import bootstrap, significance
from seasonal.verification.accumulate import Accumulated, accumulate
from seasonal.verification.catalogue import SCORES
from seasonal.verification.moments import Moments, NamedArrays, ratio
from seasonal.verification.pairs import FIELDS, ForecastPairs
from seasonal.verification.regions import score_region
from seasonal.verification.scores.continuous import Errors
from seasonal.verification.summary import summary_dataset
from seasonal.verification.verdict import Evidence, ScoredPlaces, verdict

# A reliability diagram gets bins of 5% from this many cases, and of 10% with fewer.
_CASES_FOR_FINE_BINS = 1000


@dataclass(frozen=True)
class Assessment:
    """`point_scores` are `(point,)`, for skill.nc; `summary` is verification.nc.

    `scores` are those of the domain's scores that are defined. `has_skill` is None if skill was not tested.
    """

    point_scores: dict[str, Array]
    summary: xr.Dataset
    scores: dict[str, float]
    verdict: list[str]
    has_skill: bool | None


def assess(
    cases: ForecastPairs,
    *,
    zones: Mapping[str, Array] | None = None,
    resample: bool,
    seed: int,
    reference: ForecastPairs | None = None,
    search_p: float | None = None,
    optimistic: bool = False,
    names: Sequence[str] | None = None,
    lat: Array | None = None,
    lon: Array | None = None,
    progress: Progress = SILENT,
) -> Assessment:
    """Every score for each point, zone and year and for the domain; with `resample`, their intervals and tests.

    `zones` maps names to `(point,)` weights. `reference` is the model that the RMSE is to improve on, at the same
    points; by default it is climatology. `search_p` is the result of `significance.search_test`, if it ran.
    `optimistic` says that the model was selected on these very cases. `names`, `lat` and `lon` describe the points.
    """
    zones = zones or {}
    all_years, cases = cases.years, _scored_years(cases)
    count = len(cases.years)
    resample = resample and count >= bootstrap.FEWEST_TO_RESAMPLE
    rng = np.random.default_rng(seed)
    weights = np.nan_to_num(np.array([cases.area, *zones.values()], dtype=float), copy=False)
    reference_forecast = _reference_forecast(cases, reference)
    accumulated = accumulate(cases, weights, reference_forecast, progress.part(0, 0.3 if resample else 0.9))

    point_scores = {
        name: accumulated.points[name] for name in (*SCORES, "years_scored", "degenerate") if name in accumulated.points
    }
    field, samples = None, np.empty((0, count))
    attributes: dict[str, str | float] = {
        "level": cases.level,
        "rmse_reference": "climatology" if reference_forecast is None else "model",
        "test": "search" if search_p is not None else "permutation" if resample else "none",
    }
    if resample:
        p_values, field = significance.permutation_tests(cases, rng, progress.part(0.3, 0.9))
        point_scores |= significance.significance_marks(point_scores, p_values)
        length = bootstrap.block_length(_yearly_series(accumulated), cases.years)
        samples = bootstrap.year_counts(count, length, rng)
        attributes |= {
            "field_p_value": field.p_value,
            "field_p_value_with_trend": field.p_value_with_trend,
            "permutations": significance.PERMUTATIONS,
            "false_discovery_rate": significance.FALSE_DISCOVERY_RATE,
            "bootstrap_samples": bootstrap.SAMPLES,
            "block_length": length,
            "confidence": bootstrap.CONFIDENCE,
        }
    if search_p is not None:
        attributes["search_p_value"] = search_p

    listed, rows = _regions(cases, accumulated, weights, samples, progress.part(0.9, 1))
    scores = {name: float(value) for name, value in zip(listed, rows[0]["value"], strict=True) if np.isfinite(value)}
    limits = zip(listed, rows[0]["lower"], rows[0]["upper"], strict=True)
    intervals = {name: (float(lower), float(upper)) for name, lower, upper in limits if np.isfinite(lower + upper)}
    shifts = Moments(*accumulated.sums["slope"][..., 0].sum(axis=-1))
    sharpness = float(np.sqrt(ratio(shifts.xx, shifts.cases)))
    evidence = Evidence(count, scores, intervals, sharpness, cases.level, field, search_p, optimistic)
    at = listed.index(evidence.measure)
    zone_skill = {zone: (row["value"][at], row["lower"][at]) for zone, row in zip(zones, rows[1:], strict=True)}
    sentences = verdict(evidence, ScoredPlaces(point_scores, cases.area, zone_skill, names, lat, lon))
    summary = summary_dataset(rows, list(zones), listed, cases.years, attributes)
    if count < len(all_years):
        summary = summary.reindex(year=all_years)
    return Assessment(point_scores, summary, scores, sentences, evidence.has_skill)


def _scored_years(cases: ForecastPairs) -> ForecastPairs:
    """The cases without the years that have no forecast or no observation anywhere."""
    forecast = np.isfinite(cases.probability[:, 0])
    if cases.predicted is not None:
        forecast |= np.isfinite(cases.predicted)
    kept = (forecast & np.isfinite(cases.observed)).any(axis=1)
    if kept.all() or not kept.any():
        return cases
    rows = np.flatnonzero(kept)
    # A slice copies nothing, and retroactive hindcasts are one run of years.
    index = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] + 1 == len(rows) else rows

    return replace(cases, years=cases.years[index], **{FIELDS[name]: part[index] for name, part in cases.parts.items()})


def _reference_forecast(cases: ForecastPairs, reference: ForecastPairs | None) -> Array | None:
    """The reference model's values in the years of `cases`."""
    if reference is None or reference.predicted is None:
        return None
    values = np.full(cases.observed.shape, np.nan)
    _, ours, theirs = np.intersect1d(cases.years, reference.years, return_indices=True)
    values[ours] = reference.predicted[theirs]
    return values


def _yearly_series(accumulated: Accumulated) -> Array:
    """`(year, n)`: the domain's gain in RPS and its mean error, whose persistence sets the bootstrap's blocks."""
    sums = {name: values[..., 0] for name, values in accumulated.sums.items()}
    series = [ratio((sums["reference_brier"] - sums["brier"])[::2].sum(axis=0), sums["cases"])]
    if "error" in sums:
        series.append(Errors.means(sums["error"]).error)
    return np.transpose(series)


def _regions(
    cases: ForecastPairs, accumulated: Accumulated, weights: Array, samples: Array, progress: Progress
) -> tuple[list[str], list[NamedArrays]]:
    """The names of the scores, and each region's variables of verification.nc."""
    years = len(cases.years)
    bins = 21 if accumulated.points["years_scored"].sum() >= _CASES_FOR_FINE_BINS else 11
    rows = []
    for region, weight in enumerate(weights):
        progress.step(region / len(weights), "Scoring regions")
        scores, row = score_region(cases, accumulated, region, weight, samples, bins)
        listed = [name for name in SCORES if name in scores]
        values = np.array([scores[name] for name in listed])
        by_year = np.array([[SCORES[name].by_year] for name in listed])
        row["value"], row["yearly"] = values[:, 0], np.where(by_year, values[:, 1 : years + 1], np.nan)
        row["lower"], row["upper"] = (
            bootstrap.limits(values[:, years + 1 :]) if len(samples) else np.full((2, len(listed)), np.nan)
        )
        rows.append(row)
    return listed, rows
