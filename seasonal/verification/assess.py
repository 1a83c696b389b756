"""Score a set of forecasts, test the scores, and give the verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress
from seasonal.verification import bootstrap, significance, under_way
from seasonal.verification.accumulate import Accumulated, accumulate
from seasonal.verification.catalogue import SCORES
from seasonal.verification.field_test import field_test
from seasonal.verification.moments import Moments, NamedArrays, ratio
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.regions import score_region
from seasonal.verification.scores.continuous import Errors
from seasonal.verification.skill_source import Attribution, SkillSource, attribute
from seasonal.verification.summary import summary_dataset
from seasonal.verification.verdict import Evidence, ScoredPlaces, verdict

# A reliability diagram gets bins of 5% from this many cases, and of 10% with fewer.
_CASES_FOR_FINE_BINS = 1000
_NAMED_BY_ZONES = 0.9
_MOST_PLACES = 6


@dataclass(frozen=True)
class Assessment:
    """`point_scores` are `(point,)`, for skill.nc; `summary` is verification.nc.

    `scores` are those of the domain's scores that are defined. `has_skill` is None if skill was not tested.
    `trusted_places` name the regions that have the skill, unless that is the whole domain.
    """

    point_scores: dict[str, Array]
    summary: xr.Dataset
    scores: dict[str, float]
    verdict: list[str]
    has_skill: bool | None
    skill_source: SkillSource | None
    trusted_places: list[str]
    intervals: dict[str, tuple[float, float]]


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
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Assessment:
    """Every score for each point, zone and year and for the domain; with `resample`, their intervals and tests.

    `zones` maps names to `(point,)` weights. `reference` is the model that the RMSE is to improve on, at the same
    points; by default it is climatology. `search_p` is the result of `significance.search_test`, if it ran.
    `optimistic` says that the model was selected on these very cases. `names`, `lat` and `lon` describe the points.
    """
    # A zone in which no forecast is issued keeps its own scores.
    zones = {name: one * (cases.area > 0) if one @ cases.area > 0 else one for name, one in (zones or {}).items()}
    whole, cases = cases, _scored_years(cases)
    count = len(cases.years)
    resample = resample and count >= bootstrap.FEWEST_TO_RESAMPLE and bool(np.isfinite(cases.observed).any())
    rng = np.random.default_rng(seed)
    weights = np.nan_to_num(np.array([cases.area, *zones.values()], dtype=float), copy=False)
    reference_forecast = _reference_forecast(cases, reference)
    accumulated = accumulate(cases, weights, reference_forecast, progress.part(0, 0.3 if resample else 0.9), threads)
    of_rest = None
    if cases.rest is not None:
        of_rest = accumulate(cases.rest, weights, None, Progress(cancelled=progress.cancelled), threads)
        accumulated = under_way.beside(accumulated, of_rest)

    point_scores = {
        name: accumulated.points[name] for name in (*SCORES, "years_scored", "degenerate") if name in accumulated.points
    }
    field, attribution, samples = None, None, np.empty((0, count))
    attributes: dict[str, str | float] = {
        "level": cases.level,
        "rmse_reference": "climatology" if reference_forecast is None else "model",
        "test": "search" if search_p is not None else "permutation" if resample else "none",
    }
    if resample:
        p_values = significance.point_tests(cases.rest or cases, rng, progress.part(0.3, 0.9), threads)
        point_scores |= significance.significance_marks(point_scores, p_values)
        length = bootstrap.block_length(_yearly_series(accumulated), cases.years)
        samples = bootstrap.year_counts(count, length, rng)
        regions = _candidate_regions(cases.area * (point_scores["years_scored"] > 0), weights[1:], lat, lon)
        field = field_test(whole.rest or whole, regions, np.random.default_rng(seed))
        attribution = attribute(cases, regions, field, search_p)
        point_scores["trusted"] = attribution.trusted.astype(float)
        attributes |= {
            "field_p_value": field.signal.p_value,
            "field_p_value_with_trend": min(1.0, 2 * min(field.signal.p_value, field.trend.p_value)),
            "trend_p_value": field.trend.p_value,
            "permutations": significance.PERMUTATIONS,
            "false_discovery_rate": significance.FALSE_DISCOVERY_RATE,
            "bootstrap_samples": bootstrap.SAMPLES,
            "block_length": length,
            "confidence": bootstrap.CONFIDENCE,
        }
    if of_rest is not None:
        attributes["under_way"] = 1
    if search_p is not None:
        attributes["search_p_value"] = search_p

    listed, rows = _regions(cases, accumulated, of_rest, weights, samples, threads, progress.part(0.9, 1))
    scores = {name: float(value) for name, value in zip(listed, rows[0]["value"], strict=True) if np.isfinite(value)}
    limits = zip(listed, rows[0]["lower"], rows[0]["upper"], strict=True)
    intervals = {name: (float(lower), float(upper)) for name, lower, upper in limits if np.isfinite(lower + upper)}
    shifts = Moments(*accumulated.sums["slope"][..., 0].sum(axis=-1))
    sharpness = float(np.sqrt(ratio(shifts.xx, shifts.cases)))
    places = _trusted_places(attribution, cases.area, zones, lat, lon)
    evidence = Evidence(
        count, scores, intervals, sharpness, cases.level, field, attribution, _in_words(places), search_p, optimistic
    )
    at = listed.index(evidence.measure)
    zone_skill = {zone: (row["value"][at], row["lower"][at]) for zone, row in zip(zones, rows[1:], strict=True)}
    sentences = verdict(evidence, ScoredPlaces(point_scores, cases.area, zone_skill, names))
    if of_rest is not None:
        sentences = under_way.worded(sentences, disowned=evidence.source == "none")
    summary = summary_dataset(rows, list(zones), listed, cases.years, attributes)
    if count < len(whole.years):
        summary = summary.reindex(year=whole.years)
    return Assessment(point_scores, summary, scores, sentences, evidence.has_skill, evidence.source, places, intervals)


def _candidate_regions(area: Array, zones: Array, lat: Array | None, lon: Array | None) -> Array:
    """`(region, point)` weights: the whole domain, then the user's zones and the countries and their parts."""
    members = [area > 0, *((zones > 0) & (area > 0))]
    if lat is not None and lon is not None:
        from seasonal.gazetteer import named_regions

        members += [region.members & (area > 0) for region in named_regions(lat, lon, area)]
    distinct = {one.tobytes(): one for one in members if one.any() or one is members[0]}
    return np.array(list(distinct.values())) * area


def _trusted_places(
    found: Attribution | None, area: Array, zones: Mapping[str, Array], lat: Array | None, lon: Array | None
) -> list[str]:
    """The user's own zones if they make up what is trusted, and otherwise countries and their parts."""
    if found is None or found.everywhere or not found.trusted.any():
        return []
    own = {name: inside for name, one in zones.items() if (inside := one > 0).any() and found.trusted[inside].all()}
    covered = bool(own) and area @ np.any(list(own.values()), axis=0) >= _NAMED_BY_ZONES * (area @ found.trusted)
    if covered or lat is None or lon is None:
        return list(own)
    from seasonal.gazetteer import place_names

    return list(place_names(lat, lon, found.trusted, area, most=_MOST_PLACES)) or list(own)


def _in_words(places: list[str]) -> str | None:
    if not places:
        return None
    from seasonal.gazetteer import in_words

    return in_words(places)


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

    parts = {name: part[index] for name, part in cases.parts.items()}
    return ForecastPairs.of(cases.years[index], parts, cases.area, level=cases.level, leave_out=cases.leave_out)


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
    cases: ForecastPairs,
    accumulated: Accumulated,
    of_rest: Accumulated | None,
    weights: Array,
    samples: Array,
    threads: int | None,
    progress: Progress,
) -> tuple[list[str], list[NamedArrays]]:
    """The names of the scores, and each region's variables of verification.nc."""
    years = len(cases.years)
    bins = 21 if accumulated.points["years_scored"].sum() >= _CASES_FOR_FINE_BINS else 11
    rows = []
    for region, weight in enumerate(weights):
        progress.step(region / len(weights), Text("Scoring regions"))
        scores, row = score_region(cases, accumulated, region, weight, samples, bins, threads)
        if cases.rest is not None and of_rest is not None:
            alone = score_region(cases.rest, of_rest, region, weight, samples, bins, threads)
            scores, row = under_way.mixed(scores, alone[0]), under_way.mixed(row, alone[1])
        listed = [name for name in SCORES if name in scores]
        values = np.array([scores[name] for name in listed])
        by_year = np.array([[SCORES[name].by_year] for name in listed])
        row["value"], row["yearly"] = values[:, 0], np.where(by_year, values[:, 1 : years + 1], np.nan)
        row["lower"], row["upper"] = (
            bootstrap.limits(values[:, years + 1 :]) if len(samples) else np.full((2, len(listed)), np.nan)
        )
        rows.append(row)
    return listed, rows
