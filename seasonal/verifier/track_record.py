"""Score what was published, over every issued season, as one series."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError, InputError, suggestion
from seasonal.findings import Finding, listing, note, warning
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.inputs import Field
from seasonal.prepare.points import Points
from seasonal.progress import Progress
from seasonal.results.history import is_over
from seasonal.results.issued import Issued, LastOutlook, in_order
from seasonal.seasons import Season
from seasonal.verification.pairs import UNDER_WAY, ForecastPairs
from seasonal.verification.under_way import with_rest
from seasonal.verifier.from_results import OBJECTIVE, PUBLISHED, issued_forecasts
from seasonal.verifier.judgements import SeasonJudgements, score_judgements
from seasonal.verifier.match_points import match
from seasonal.verifier.observations import observe
from seasonal.verifier.options import VerifyOptions
from seasonal.verifier.outcomes import SeasonOutcome, outcome_of
from seasonal.verifier.thresholds import Paired, as_cases, pair

_PARTS = ("observed", "probability", "threshold", "climatological_probability")
_UNOBSERVED = ("other_observed_season", "season_absent", "no_whole_season")


@dataclass(frozen=True)
class ObservedIssue:
    """An issued forecast beside its observations. `paired` has what was published, and the objective forecast."""

    issued: Issued
    field: Field
    paired: dict[str, Paired]
    cases: dict[str, ForecastPairs]
    outcome: SeasonOutcome
    judgements: list[SeasonJudgements]


def standing(issues: Sequence[Issued], options: VerifyOptions, findings: list[Finding]) -> list[Issued]:
    """One issue for each season: the last correction, unless that was made with the outcome already known."""
    wanted = None if options.season is None else Season.parse(options.season)
    by_target: dict[str, list[Issued]] = {}
    for one in in_order(list({one.path.resolve(): one for one in issues}.values())):
        if options.year in (None, one.results.run.forecast_years[-1]) and wanted in (None, one.results.season):
            by_target.setdefault(one.results.target_name, []).append(one)
    if not by_target:
        raise DataError(
            Text("No such forecast was issued, only {seasons}.", seasons=listing(one.results.target for one in issues)),
            code="year_not_forecast",
            remedy=Text("Change --season or --year."),
        )
    chosen = []
    for versions in by_target.values():
        in_time = [one for one in versions if not is_over(one.results, one.record.issued)]
        chosen.append((in_time or versions)[-1])
        if others := [one.path.name for one in versions if one is not chosen[-1]]:
            cause = Text("This issue is scored, and not {others}.", others=listing(others))
            findings.append(note(chosen[-1].path.name, cause, code="correction_scored"))
        if altered := chosen[-1].altered():
            cause = Text("These files have been changed since they were issued: {files}.", files=listing(altered))
            findings.append(warning(chosen[-1].path.name, cause, code="issue_altered"))
    _refuse_mixture(list(by_target.values()))
    return chosen


def _refuse_mixture(groups: list[list[Issued]]) -> None:
    every = [one for versions in groups for one in versions]
    kinds = {(one.results.run.predictand.quantity, one.results.run.predictand.kind) for one in every}
    if len(kinds) > 1 or any(len({one.record.project for one in versions}) > 1 for versions in groups):
        raise DataError(
            Text(
                "These forecasts are of different things, and cannot be one series: {folders}.",
                folders=listing((f"{one.path.name} ({one.record.project})" for one in every), 12),
            ),
            code="mixed_record",
            remedy=Text("Name one project file, or the folders that belong together, in place of the whole folder."),
        )


def observed_issues(
    issues: Sequence[Issued], observed: Path, options: VerifyOptions, findings: list[Finding], progress: Progress
) -> list[ObservedIssue]:
    """Those of the `standing` issues whose season the observations cover."""
    if options.model not in (None, PUBLISHED, OBJECTIVE):
        cause = Text("There is no model '{name}'.", name=options.model)
        raise DataError(
            cause, ("model",), code="unknown_model", remedy=suggestion(options.model, [PUBLISHED, OBJECTIVE])
        )
    found, waiting, faults, read = [], [], [], {}
    for done, issued in enumerate(issues):
        progress.step(done / len(issues), Text("Reading {name}", name=issued.path.name))
        log, own = FindingLog(observed.name, findings=findings), FindingLog(issued.path.name, findings=findings)
        forecasts, flags = issued_forecasts(issued, own)
        run = issued.results.run
        # Zone indices are defined by each run. Otherwise one reading serves for all the years of a season.
        key = repr((run.settings["predictand"], run.predictand.points, run.settings["zones"], run.zones))
        key += issued.path.name if run.predictand.kind == "index" else ""
        try:
            if key not in read:
                read[key] = observe(
                    observed, forecasts, options, log, progress.part(done / len(issues), done / len(issues))
                )
        except InputError as error:
            if error.code not in _UNOBSERVED:
                raise
            faults.append(error)
            waiting.append(issued)
            continue
        yearly = read[key]
        places = match(forecasts[0], yearly.field.points, own)
        year = run.forecast_years[-1]
        if year not in yearly.years or not np.isfinite(yearly.at(np.array([year]))[:, places.index >= 0]).any():
            waiting.append(issued)
            continue
        paired = {each.name: pair(each, places, yearly, options, log) for each in forecasts}
        cases = {name: as_cases([each], yearly.field.points.area) for name, each in paired.items()}
        flags = {name: (places.index >= 0) & flag[places.index] for name, flag in flags.items()}
        outcome = outcome_of(issued, cases[PUBLISHED], cases[OBJECTIVE], flags, yearly.field)
        judgements = score_judgements(forecasts[0], places, yearly, own)
        found.append(ObservedIssue(issued, yearly.field, paired, cases, outcome, judgements))
    seasons = listing((one.results.target for one in waiting), 12)
    if not found:
        raise next(iter(faults), None) or DataError(
            Text("no issued season has been observed yet: {seasons}.", seasons=seasons),
            code="not_observed",
            file=observed.name,
            remedy=Text("Give observations that cover a whole season that was forecast."),
        )
    if waiting:
        cause = Text("Not yet observed, and so not scored: {seasons}.", seasons=seasons)
        findings.append(note(observed.name, cause, code="not_observed"))
    findings += _cautions([one.issued for one in found])
    return found


def _cautions(issues: list[Issued]) -> list[Finding]:
    findings = []
    if late := [one.results.target for one in issues if is_over(one.results, one.record.issued)]:
        cause = Text(
            "Issued after the season was over, and so no proof of foresight: {seasons}.", seasons=listing(late)
        )
        findings.append(warning("issued", cause, code="issued_late"))
    if overlap(issues):
        cause = Text("Some of these seasons share months, so they are fewer independent trials than they seem.")
        findings.append(
            note("issued", joined([cause, Text("No test of significance is made.")]), code="seasons_overlap")
        )
    return findings


def overlap(issues: Sequence[Issued]) -> bool:
    return any(
        one.start + (one.results.season or Season(1, 12)).length > after.start for one, after in pairwise(issues)
    )


def latest_outcome(issues: Sequence[Issued], observed: Path, options: VerifyOptions, progress: Progress) -> LastOutlook:
    """How the latest of these forecasts that has been observed did. Only the last year's issues are looked at."""
    recent = standing(issues, options, [])[-12:]
    return observed_issues(recent, observed, options, [], progress)[-1].outcome.for_bulletin()


def as_series(found: Sequence[ObservedIssue], name: str) -> tuple[ForecastPairs, Field, dict[str, Array]]:
    """The cases of every season on all the points that any has, with the last season's zones.

    Where the seasons differ a year may have several, so the cases' `years` then only count them.
    """

    def joined_up(arrays: list[xr.DataArray]) -> xr.DataArray:
        return xr.concat([each.reset_coords(drop=True) for each in arrays], "case", join="outer")

    last, all_points = found[-1], [one.field.points for one in found]
    used = joined_up([points.used.astype(float) for points in all_points]).fillna(0).any("case")
    for points in reversed(all_points):
        for label, values in points.used.coords.items():
            if label not in used.dims:
                wide = values.reset_coords(drop=True).reindex_like(used)
                known = used[label].reset_coords(drop=True) if label in used.coords else wide
                used = used.assign_coords({label: known.where(known.notnull(), wide)})
    points, parts = Points(used), {}
    updated = any(one.cases[name].rest for one in found)
    for part in (*_PARTS, *UNDER_WAY) if updated else _PARTS:
        rows = [(one.field.points, with_rest(one.cases[name])[part][0]) for one in found]
        laid_out = joined_up([own.unflatten(row, ("level",)[: row.ndim - 1]) for own, row in rows])
        parts[part] = points.flatten(laid_out)
    one_season = len({one.field.season for one in found}) == 1
    # An outlook and its update are of the same year.
    by_year = one_season and len({one.outcome.year for one in found}) == len(found)
    years = np.array([one.outcome.year for one in found]) if by_year else np.arange(1, len(found) + 1)
    zones = {
        zone: np.nan_to_num(points.flatten(last.field.points.unflatten(weight).reindex_like(used)))
        for zone, weight in last.paired[name].zones.items()
    }
    field = replace(
        last.field, points=points, values=parts["observed"], season=last.field.season if one_season else None
    )
    return ForecastPairs.of(years, parts, points.area, level=0.8, leave_out=False), field, zones
