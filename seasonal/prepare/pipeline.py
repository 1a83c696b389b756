"""From a project to its inputs: read, checked and paired by date."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats.limits import within_memory
from seasonal.messages import Text, joined
from seasonal.prepare import quality
from seasonal.prepare.agreement import agree_on_units
from seasonal.prepare.availability import (
    Available,
    forecast_years,
    long_enough,
    report_absences,
    screened,
    served,
    still_long_enough,
)
from seasonal.prepare.drift import flag_drift
from seasonal.prepare.ensemble_members import MemberReader
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.history import recent_months
from seasonal.prepare.inputs import Field, Inputs, PairedPredictor, PredictorKind
from seasonal.prepare.missing_data import limits, report_gaps, screen, well_covered, without_constants
from seasonal.prepare.model_sets import leave_out_or_raise, open_models
from seasonal.prepare.opened_source import OpenedSource, open_table, season_of, seasonal_values
from seasonal.prepare.pairing import Lagged, check_length, dated, pair_lags, shared_years, without_excluded
from seasonal.prepare.source_reader import Arrays, SetModel, SourceReader, identity, label
from seasonal.progress import SILENT, Progress
from seasonal.project.needs import domain_to_read, months_needed
from seasonal.project.products import numbers_zones
from seasonal.project.schema import Project
from seasonal.project.sources import Predictor, Source
from seasonal.project.update import as_whole, period_of
from seasonal.seasons import ALL_MONTHS, Season

if TYPE_CHECKING:
    from seasonal.prepare.under_way import SeasonMonths


def prepare(
    project: Project,
    folder: Path,
    *,
    history: bool = False,
    monthly: Sequence[int] = (),
    arrays: Arrays | None = None,
    progress: Progress = SILENT,
) -> Inputs:
    """Paths are relative to `folder`. A table whose `file` is a key of `arrays` takes that object instead.

    `monthly` are the positions of the predictors that are also wanted in every month.
    """
    with within_memory(label(project.predictand)):
        inputs = _prepare(project, SourceReader(folder, arrays or {}), history, progress)
        if not monthly:
            return inputs
        from seasonal.prepare.predictor_months import with_months

        reader = SourceReader(folder, arrays or {})
        read = with_months(inputs.of_rest, project, monthly, reader, progress.part(1, 1))
        return replace(inputs, months=read.months, findings=read.findings, files=read.files)


def _prepare(given: Project, reader: SourceReader, history: bool, progress: Progress) -> Inputs:
    project = as_whole(given)
    own, sets = _open_tables(project, reader, history, progress.part(0, 0.8))
    progress.step(0.8, Text("Checking the data"))
    log, opened_sources = own.log, [own, *(opened for _, models in sets for opened in models)]
    target = seasonal_values(own, season_of(own))
    months = _season_months(given, own, target.field, reader)
    to_come = target.field if months is None else months.rest
    paired = [lags for position, one in enumerate(sets) for lags in _pair_models(*one, position, to_come)]
    if months is not None:
        paired = [[months.in_whole_years(one) for one in lags] for lags in paired]
        opened_sources += [months.latest.opened] if months.latest else []
    tables = long_enough(paired, _within(target.years, project.training.years))

    shared = shared_years(target, log, [one for lags in tables for one in lags], project.training.years)
    if project.forecast.year is not None and project.forecast.year in shared:
        shared = shared[shared != project.forecast.year]
        left_out = Text(
            "{season} is the forecast year, so it is left out of the training years.",
            season=dated(target.field.season, project.forecast.year),
        )
        later = Text("Later years are used, which no real forecast could do.")
        log.warn(joined([left_out, later if shared[-1] > project.forecast.year else ""]), code="forecast_year_withheld")
    # A year that is left out is not one to forecast, even if it is the last.
    last, excluded = int(shared[-1]), project.training.exclude
    shared = without_excluded(shared, excluded, project.forecast.year, target.field.season, log)
    limit = limits(own.source, project.conventions)
    target, sparse = screen(target, shared, limit, log)
    years = np.setdiff1d(shared, sparse)
    check_length(years, FindingLog(log.label))
    available = still_long_enough([screened(lags, shared, project.conventions) for lags in tables], years)
    years = np.intersect1d(years, served(available))
    check_length(years, log)
    coming = forecast_years(available, last, project.forecast.year, target.field.season)
    if months is not None:
        asked = project.forecast.year is not None
        coming, observed = months.coming(coming, target.field, asked=asked, most_missing=limit[1])
    normal = np.empty(0, int)
    if project.categories.climatology:
        normal = np.setdiff1d(_within(well_covered(target, limit[1]), project.categories.climatology), years)
        normal = normal[~np.isin(normal, excluded)]

    predictand = replace(target.field, values=target.at(years))
    quality.flag_dry(predictand, log)
    quality.flag_strays(predictand.points, log)
    quality.flag_outliers(predictand, predictand.values, years, log)
    quality.flag_changes(predictand, predictand.values, years, log)
    progress.check()
    every_year = np.concatenate([years, coming])
    live = [one for table in available for one in table.lags if not one.table.training_only]
    lead = max(0, min((one.lead for one in live if one.lead is not None), default=0))
    span = shared if project.training.years else years
    inputs = Inputs(
        predictand=predictand,
        predictors=_paired(available, years, coming, target.field.season, reader),
        years=years,
        span=(int(span[0]), int(span[-1])),
        forecast_years=coming,
        zero_bound=_zero_bound(project, own, predictand.quantity in ("rainfall", "count")),
        files=tuple(dict.fromkeys(path for opened in opened_sources for path in opened.record.files)),
        history=recent_months(own, predictand, every_year, lead) if history and months is None else None,
        normal_years=normal,
        normal_values=target.at(normal),
    )
    if months is not None:
        inputs = months.joined(inputs, observed, lead if history else None)
    zoning = FindingLog("Zones", ("zones",))
    if project.zones is not None:
        from seasonal.prepare.zones.assign import with_zones

        inputs = with_zones(inputs, project.zones, reader.folder, zoning, by_place=not numbers_zones(project.consensus))
    if project.update is not None and project.update.product == "spi":
        from seasonal.prepare.under_way import check_spi

        check_spi(inputs)
    report_gaps(inputs.predictand, own.source, log, scored=True)
    logs = [log, *(one for whole, models in sets for one in (whole, *(opened.log for opened in models))), zoning]
    logs += [months.latest.opened.log] if months and months.latest else []
    findings = [finding for one in logs for finding in one.findings]
    return replace(inputs, findings=tuple(dict.fromkeys(findings)))


def _season_months(project: Project, own: OpenedSource, whole: Field, reader: SourceReader) -> "SeasonMonths | None":
    if project.update is None or (period := period_of(project)) is None:
        return None
    from seasonal.prepare.under_way import SeasonMonths

    return SeasonMonths.read(project.update, period, own, whole, reader)


def _within(years: Array, period: tuple[int, int] | None) -> Array:
    return years if period is None else years[(years >= period[0]) & (years <= period[1])]


def _open_tables(
    project: Project, reader: SourceReader, history: bool, progress: Progress
) -> tuple[OpenedSource, list[tuple[FindingLog, list[OpenedSource]]]]:
    """The predictand; and for each table of predictors, its log and its data, which for a set are each model's.

    Tables that share a file and a domain share one reading of it.
    """
    sources: list[Source] = [project.predictand, *project.predictors]
    # A downloaded source may keep each season in files of its own.
    requests = [
        (identity(source), domain_to_read(source), source.source and months_needed(source)) for source in sources
    ]
    months: dict[object, frozenset[int]] = {requests[0]: ALL_MONTHS} if history and sources[0].file else {}
    for source, request in zip(sources, requests, strict=True):
        months[request] = months.get(request, frozenset()) | months_needed(source)
    parts = [progress.part(number / len(sources), (number + 1) / len(sources)) for number in range(len(sources))]
    parts[0].step(0, Text("Reading {name}", name=label(sources[0])))
    own = open_table(sources[0], months[requests[0]], reader, FindingLog(label(sources[0]), ("predictand",)), parts[0])
    sets = []
    for position, (table, request, part) in enumerate(zip(project.predictors, requests[1:], parts[1:], strict=True)):
        part.step(0, Text("Reading {name}", name=label(table)))
        log = FindingLog(label(table), ("predictors", position))
        sets.append((log, open_models(table, months[request], reader, log, part, own.record.files)))
    agreed = iter(agree_on_units([own, *(model for _, models in sets for model in models)]))
    return next(agreed), [(log, [next(agreed) for _ in models]) for log, models in sets]


def _pair_models(log: FindingLog, models: Sequence[OpenedSource], position: int, target: Field) -> list[list[Lagged]]:
    """The lags of each. A set that names no season is for the target's."""
    paired, faults = [], []
    for opened in models:
        table = cast(Predictor, opened.source)
        if isinstance(table, SetModel) and table.season is None and target.season is not None:
            table = table.model_copy(update={"season": str(target.season)})
        try:
            paired.append(pair_lags(replace(opened, source=table), table, position, target))
        except DataError as fault:
            faults.append((table, fault))
    for table, error in faults:
        leave_out_or_raise(error, str(table.name), log, may_lack=bool(paired and table.optional))
    return paired


def _zero_bound(project: Project, opened: OpenedSource, cannot_be_negative: bool) -> bool:
    asked, signed = project.predictand.zero_bound, opened.measure.signed
    if asked and signed:
        raise opened.log.error(
            Text("`zero_bound` is on, but many values are negative."),
            "zero_bound",
            code="negative_with_zero_bound",
            remedy=Text("Turn it off."),
        )
    return cannot_be_negative and not signed if asked is None else asked


def _paired(
    tables: Sequence[Available], years: Array, coming: Array, target: Season | None, reader: SourceReader
) -> tuple[PairedPredictor, ...]:
    groups = _distinct([table.lags[0] for table in tables])
    lagged = [(table, group, one) for table, group in zip(tables, groups, strict=True) for one in table.lags]
    names = _numbered(
        [
            f"{group} {one.yearly.field.season or one.offset}" if len(table.lags) > 1 else group
            for table, group, one in lagged
        ]
    )
    paired, every_year = [], np.concatenate([years, coming])
    for (table, group, one), name in zip(lagged, names, strict=True):
        log, values, present = table.log, one.yearly.at(every_year + one.offset), np.isin(every_year, table.years)
        values[~present] = np.nan
        field = without_constants(replace(one.yearly.field, name=name, values=values), len(years), log)
        if field.points.kind != "grid":
            quality.flag_outliers(field, field.values[: len(years)], years + one.offset, log)
        kind = _kind(one)
        if not (kind == "model" and flag_drift(field, every_year, len(years), log)):
            quality.flag_strange_forecast(field, len(years), coming, log)
        report_absences(table, years, coming, target)
        report_gaps(replace(field, values=field.values[present]), one.table, log, scored=False)
        optional, members = bool(one.table.optional), None
        if kind == "model" and one.opened.record.members:
            members = MemberReader(one.table, reader.folder, reader.arrays, field, every_year + one.offset)
        paired.append(PairedPredictor(field, group, one.position, one.offset, one.lead, optional, kind, members))
    return tuple(paired)


def _kind(one: Lagged) -> PredictorKind:
    if one.opened.series.issued is not None or (one.table.synchronous and not one.table.training_only):
        return "model"
    return "index" if one.yearly.field.points.kind == "index" or one.yearly.field.points.size == 1 else "field"


def _distinct(opened_sources: Sequence[Lagged]) -> list[str]:
    """A name for each table. Unnamed tables of one variable are told apart by their files, or else their seasons."""
    names = [one.yearly.field.name for one in opened_sources]
    distinct = []
    for one, name in zip(opened_sources, names, strict=True):
        alike = [other for other, other_name in zip(opened_sources, names, strict=True) if other_name == name]
        if len(alike) == 1 or one.opened.source.name:
            distinct.append(name)
        elif len({other.opened.log.label for other in alike}) > 1:
            distinct.append(f"{name} ({Path(one.opened.log.label).stem})")
        else:
            distinct.append(f"{name} {one.yearly.field.season or ''}".strip())
    return _numbered(distinct)


def _numbered(names: Sequence[str]) -> list[str]:
    unique: list[str] = []
    for name in names:
        candidates = (name if number == 1 else f"{name} ({number})" for number in range(1, len(names) + 2))
        unique.append(next(candidate for candidate in candidates if candidate not in unique))
    return unique
