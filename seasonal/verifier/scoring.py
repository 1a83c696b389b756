"""From files of forecasts and observations to scores."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, InputError
from seasonal.findings import Finding, listing, warning
from seasonal.frozen import ISSUED
from seasonal.messages import Text, joined
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.places import names
from seasonal.progress import SILENT, Progress
from seasonal.results import datasets
from seasonal.results.folder import is_results_folder
from seasonal.results.issued import Issued, issued_for, issued_in
from seasonal.seasons import Season
from seasonal.verification.assess import assess
from seasonal.verification.comparison import compare
from seasonal.verification.pairs import ForecastPairs
from seasonal.verifier import output
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.from_files import foreign_forecast
from seasonal.verifier.from_results import OBJECTIVE, PUBLISHED, is_indexed, own_forecasts
from seasonal.verifier.judgements import SeasonJudgements, score_judgements
from seasonal.verifier.match_points import match
from seasonal.verifier.observations import observe
from seasonal.verifier.options import VerifyOptions
from seasonal.verifier.outcomes import with_categories
from seasonal.verifier.result import Verification, Verified
from seasonal.verifier.thresholds import Paired, as_cases, pair
from seasonal.verifier.track_record import as_series, observed_issues, overlap, standing

_AS_FOUND = VerifyOptions()


def verify(
    forecasts: Path | Sequence[Path],
    observed: Path,
    options: VerifyOptions = _AS_FOUND,
    *,
    out: Path | None = None,
    figures: bool = True,
    progress: Progress = SILENT,
) -> Verification:
    """Score the forecasts in some files or results folders, which together make a series, against observations.

    Issued forecasts, named by their folder or their project file, are scored as the public saw them.
    With `out`, the scores are written there, and unless `figures` is false the figures too.
    """
    _check(options)
    if out is not None:
        output.check_folder(out)
    paths, scoring = [forecasts] if isinstance(forecasts, Path) else forecasts, progress.part(0, 0.6 if out else 1)
    if issues := _issues(paths, options):
        verification = _of_issues(issues, observed, options, scoring)
    else:
        verification = _of_files(paths, observed, options, scoring)
    if out is None:
        return verification
    moved = output.write(verification, out, figures, progress.part(0.6, 1))
    return replace(verification, findings=(*verification.findings, *moved))


def _issues(paths: Sequence[Path], options: VerifyOptions) -> list[Issued]:
    """The issued forecasts that the paths stand for; none if they are to be read as other files or results are."""
    found = [issued_for(path) if path.suffix == ".toml" else issued_in(path) for path in paths]
    for path, issues in zip(paths, found, strict=True):
        if not issues and (path.suffix == ".toml" or (path.name == ISSUED and not is_results_folder(path))):
            raise DataError(
                Text("no forecast has been issued yet."),
                code="nothing_issued",
                file=str(path),
                remedy=Text("Issue one with `seasonal issue`, or name a results folder."),
            )
    is_models = options.hindcasts or options.model not in (None, PUBLISHED, OBJECTIVE)
    if is_models and all(map(is_results_folder, paths)):
        return []
    if any(found) and (is_models or not all(found)):
        raise InputError(
            Text("Issued forecasts are scored as they were published, and by themselves."),
            code="issued_with_others",
            remedy=Text("Leave out the other forecasts, --model and --hindcasts; or name each results folder."),
        )
    return [one for issues in found for one in issues]


def _of_issues(issues: Sequence[Issued], observed: Path, options: VerifyOptions, progress: Progress) -> Verification:
    findings: list[Finding] = []
    found = observed_issues(standing(issues, options, findings), observed, options, findings, progress.part(0, 0.3))
    outcomes, verified = tuple(one.outcome for one in found), []
    is_independent = not overlap([one.issued for one in found])
    for done, name in enumerate([options.model] if options.model else [PUBLISHED, OBJECTIVE]):
        cases, field, zones = as_series(found, name)
        if not np.isfinite(cases.probability[:, 0] + cases.observed).any():
            cause = Text("Every place that was observed was masked, so the public had no forecast to score.")
            findings.append(warning(name, cause, code="nothing_published"))
            continue
        parts, share = [one.paired[name] for one in found], progress.part(0.3 + 0.35 * done, 0.65 + 0.35 * done)
        each = _score(parts, cases, field, zones, options.seed, share, resample=is_independent)
        labels = {"year": [one.year for one in outcomes], "season": ("year", [one.label for one in outcomes])}
        verified.append(replace(each, cases=each.cases.assign_coords(labels)))
    if not verified:
        raise DataError(Text("No place has both a forecast and an observation."), code="nothing_to_score")
    shapes: dict[str, Any] = {}
    for results in (one.issued.results for one in found if is_indexed(one.issued.results)):
        shapes |= results.zone_shapes()
    verification = Verification(tuple(verified), field, tuple(dict.fromkeys(findings)), None, shapes or None, outcomes)
    if any(one.issued.results.project.triggers for one in found):
        from seasonal.verifier.triggers import trigger_outcomes

        verification = replace(verification, triggers=trigger_outcomes(found))
    return replace(verification, judgements=tuple(season for one in found for season in one.judgements))


def _of_files(paths: Sequence[Path], observed: Path, options: VerifyOptions, progress: Progress) -> Verification:
    findings: list[Finding] = []
    issued = _read(paths, options, findings, progress.part(0, 0.1))
    progress.step(0.1, Text("Reading {file}", file=observed.name))
    log = FindingLog(observed.name, findings=findings)
    yearly = observe(observed, issued, options, log, progress.part(0.1, 0.3))
    series: dict[str, list[Paired]] = {}
    judged: dict[str, SeasonJudgements] = {}
    for forecast in issued:
        progress.check()
        own = FindingLog(forecast.label, findings=findings)
        found = match(forecast, yearly.field.points, own)
        judged |= {one.name: one for one in score_judgements(forecast, found, yearly, own)}
        series.setdefault(forecast.name, []).append(pair(forecast, found, yearly, options, log))
    cases = {name: as_cases(parts, yearly.field.points.area) for name, parts in series.items()}
    scoring = progress.part(0.3, 1)
    verified = []
    for done, (name, parts) in enumerate(series.items()):
        _check_overlap(parts, cases[name], yearly, log)
        share = scoring.part(done / len(series), (done + 1) / len(series))
        zones = {zone: weight for each in parts for zone, weight in each.zones.items()}
        verified.append(_score(parts, cases[name], yearly.field, zones, options.seed, share))
    results, assessed = issued[0].results, {each.name: each.assessment for each in verified}
    return Verification(
        tuple(verified),
        yearly.field,
        tuple(dict.fromkeys(findings)),
        compare(cases, resample=True, seed=options.seed, assessed=assessed) if len(cases) > 1 else None,
        results.zone_shapes() if results is not None and is_indexed(results) else None,
        judgements=tuple(judged.values()),
    )


def _check(options: VerifyOptions) -> None:
    if options.climatology is not None and options.climatology[0] > options.climatology[1]:
        raise InputError(
            Text("--climatology needs the first year and then the last, such as 1991-2020."),
            ("climatology",),
            code="bad_period",
        )
    if options.quantiles is not None and not 0 < options.quantiles[0] < options.quantiles[1] < 1:
        raise InputError(
            Text("--quantiles needs two rising fractions between 0 and 1, such as 0.2 0.8."),
            ("quantiles",),
            code="bad_quantiles",
        )


def _read(
    paths: Sequence[Path], options: VerifyOptions, findings: list[Finding], progress: Progress
) -> list[ForecastSet]:
    if not paths:
        raise InputError(
            Text("There are no forecasts to verify."),
            code="no_forecasts",
            remedy=Text("Name a file or a results folder."),
        )
    forecasts: list[ForecastSet] = []
    for done, path in enumerate(paths):
        # The files and folders of a series often differ only in their parents' names.
        label = path.resolve().name if len({each.name for each in paths}) == len(paths) else str(path)
        progress.step(done / len(paths), Text("Reading {file}", file=label))
        log = FindingLog(label, findings=findings)
        own = own_forecasts(path, options, log)
        forecasts += [foreign_forecast(path, options, log)] if own is None else own
    if len(paths) > 1:
        forecasts = [each if each.results else replace(each, name="forecasts") for each in forecasts]
    seasons = {each.season: each.label for each in forecasts if each.season is not None}
    if options.season is not None:
        seasons.setdefault(Season.parse(options.season), "--season")
    if len(seasons) > 1:
        which = joined((Text("{season} in {name}", season=season, name=name) for season, name in seasons.items()), ", ")
        raise DataError(
            Text("The seasons differ: {which}.", which=which),
            ("season",),
            code="seasons_differ",
            remedy=Text("Verify one season at a time."),
        )
    forecasts = [replace(each, season=next(iter(seasons), None)) for each in forecasts]
    return forecasts if options.year is None else _one_year(forecasts, options.year)


def _one_year(forecasts: list[ForecastSet], year: int) -> list[ForecastSet]:
    chosen = [
        replace(each, years=each.years[rows], parts={name: values[rows] for name, values in each.parts.items()})
        for each in forecasts
        if (rows := each.years == year).any()
    ]
    if not chosen:
        years = sorted({int(year) for each in forecasts for year in each.years})
        raise DataError(
            Text(
                "{file} has no forecast for {year}, only for {years}.",
                file=forecasts[0].label,
                year=year,
                years=_span(years),
            ),
            ("year",),
            code="year_not_forecast",
            remedy=Text("Change --year."),
        )
    return chosen


def _span(years: Sequence[int]) -> str:
    return listing(years) if len(years) < 4 else Text("{first} to {last}", first=years[0], last=years[-1])


def _check_overlap(parts: list[Paired], cases: ForecastPairs, observed: Yearly, log: FindingLog) -> None:
    forecast = np.isfinite(cases.probability[:, 0] if cases.predicted is None else cases.predicted)
    if not len(cases.years):
        years = sorted(int(year) for each in parts for year in each.forecast.years)
        season = observed.field.season
        raise log.error(
            Text(
                "no forecast season has been observed. {forecasts} is for {years}, and this file has {season} for "
                "{observed}.",
                forecasts=parts[0].forecast.label,
                years=_span(years),
                season=season or Text("values"),
                observed=_span(observed.years.tolist()),
            ),
            code="not_observed",
            remedy=Text("Give observations of the years forecast."),
        )
    if not (forecast & np.isfinite(cases.observed)).any():
        raise log.error(
            Text("no point has a forecast, an observation and three distinct categories in the same year."),
            code="nothing_to_score",
        )
    gaps = forecast & np.isfinite(cases.threshold[:, 0]) & np.isnan(cases.observed)
    if gaps.any():
        log.note(
            Text("Not scored, for gaps in the observations: {count}.", count=counted(int(gaps.sum()), "forecast")),
            code="gaps_not_scored",
        )


def _score(
    parts: list[Paired],
    cases: ForecastPairs,
    field: Field,
    zones: Mapping[str, Array],
    seed: int,
    progress: Progress,
    *,
    resample: bool = True,
) -> Verified:
    points = field.points
    assessment = assess(
        cases,
        zones={name: weight for name, weight in zones.items() if weight.any()},
        resample=resample,
        seed=saved.seed if (saved := parts[0].forecast.hindcasts) and not seed else seed,
        optimistic=any(each.forecast.optimistic for each in parts),
        names=None if points.kind == "grid" else names(points),
        lat=points.coordinate("lat"),
        lon=points.coordinate("lon"),
        progress=progress,
    )
    scored = assessment.point_scores["years_scored"] > 0
    dataset = with_categories(cases, field, scored)
    skill = datasets.skill_dataset(assessment.point_scores, field)
    thresholds = joined(dict.fromkeys(each.thresholds for each in parts), "; ")
    return Verified(parts[0].forecast.name, assessment, dataset, skill, thresholds, int(scored.sum()))
