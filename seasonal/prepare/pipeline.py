"""From a project to its inputs: read, checked and paired by date."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.prepare import quality
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.history import recent_months
from seasonal.prepare.inputs import Inputs, PairedPredictor
from seasonal.prepare.missing_data import limits, report_gaps, screen, without_constants
from seasonal.prepare.opened_source import OpenedSource, open_table, season_of, seasonal_values
from seasonal.prepare.pairing import Lagged, check_length, dated, forecast_years, pair_lags, shared_years
from seasonal.prepare.source_reader import Arrays, SourceReader, identity, label
from seasonal.progress import SILENT, Progress
from seasonal.project.needs import domain_to_read, months_needed
from seasonal.project.schema import Project
from seasonal.project.sources import Source
from seasonal.seasons import ALL_MONTHS


def prepare(
    project: Project, folder: Path, *, history: bool = False, arrays: Arrays | None = None, progress: Progress = SILENT
) -> Inputs:
    """Paths are relative to `folder`. A table whose `file` is a key of `arrays` takes that object instead."""
    tables = _open_tables(project, SourceReader(folder, arrays or {}), history, progress.part(0, 0.8))
    progress.step(0.8, "Checking the data")
    own, origin = tables[0], tables[0].origin
    target = seasonal_values(own, season_of(own))
    lagged = [
        one
        for position, predictor in enumerate(project.predictors)
        for one in pair_lags(tables[position + 1], predictor, position, target.field)
    ]

    shared = shared_years(target, origin, lagged, project.training.years)
    if project.forecast.year is not None and project.forecast.year in shared:
        shared = shared[shared != project.forecast.year]
        later = " Later years are used, which no real forecast could do." * bool(shared[-1] > project.forecast.year)
        origin.warn(
            f"{dated(target.field.season, project.forecast.year)} is the forecast year, so it is left out of "
            f"the training years.{later}"
        )
    target, sparse = screen(target, shared, limits(own.source, project.conventions), origin)
    years = np.setdiff1d(shared, sparse)
    check_length(years, FindingLog(origin.label))
    for number, one in enumerate(lagged):
        limit = limits(one.table.source, project.conventions)
        yearly, sparse = screen(one.yearly, shared + one.offset, limit, one.table.origin)
        lagged[number], years = replace(one, yearly=yearly), np.setdiff1d(years, sparse - one.offset)
    check_length(years, origin)
    live = [one for one in lagged if not project.predictors[one.position].training_only]
    point_limits = [limits(one.table.source, project.conventions)[1] for one in live]
    coming = forecast_years(live, point_limits, int(shared[-1]), project.forecast.year, target.field.season)

    predictand = replace(target.field, values=target.at(years))
    quality.flag_dry(predictand, origin)
    quality.flag_strays(predictand.points, origin)
    quality.flag_outliers(predictand, predictand.values, years, origin)
    quality.flag_changes(predictand, predictand.values, years, origin)
    progress.check()
    every_year = np.concatenate([years, coming])
    lead = max(0, min((one.lead for one in live if one.lead is not None), default=0))
    span = shared if project.training.years else years
    inputs = Inputs(
        predictand=predictand,
        predictors=_paired(lagged, years, coming),
        years=years,
        span=(int(span[0]), int(span[-1])),
        forecast_years=coming,
        zero_bound=_zero_bound(project, own, predictand.quantity in ("rainfall", "count")),
        files=tuple(dict.fromkeys(path for table in tables for path in table.record.files)),
        history=recent_months(own, predictand, every_year, lead) if history else None,
    )
    zoning = FindingLog("Zones", ("zones",))
    if project.zones is not None:
        from seasonal.prepare.zones.assign import with_zones

        inputs = with_zones(inputs, project.zones, folder, zoning)
    report_gaps(inputs.predictand, own.source, origin, scored=True)
    findings = [finding for source in (*(table.origin for table in tables), zoning) for finding in source.findings]
    return replace(inputs, findings=tuple(dict.fromkeys(findings)))


def _open_tables(project: Project, library: SourceReader, history: bool, progress: Progress) -> list[OpenedSource]:
    """The predictand and then the predictors. Tables that share a file and a domain share one reading of it."""
    sources: list[Source] = [project.predictand, *project.predictors]
    # A downloaded source may keep each season in files of its own.
    requests = [
        (identity(source), domain_to_read(source), source.source and months_needed(source)) for source in sources
    ]
    months: dict[object, frozenset[int]] = {requests[0]: ALL_MONTHS} if history and sources[0].file else {}
    for source, request in zip(sources, requests, strict=True):
        months[request] = months.get(request, frozenset()) | months_needed(source)
    tables = []
    for number, (source, request) in enumerate(zip(sources, requests, strict=True)):
        part = progress.part(number / len(sources), (number + 1) / len(sources))
        part.step(0, f"Reading {label(source)}")
        origin = FindingLog(label(source), ("predictors", number - 1) if number else ("predictand",))
        tables.append(open_table(source, months[request], library, origin, part))
    return tables


def _zero_bound(project: Project, table: OpenedSource, cannot_be_negative: bool) -> bool:
    asked, signed = project.predictand.zero_bound, table.measure.signed
    if asked and signed:
        raise table.origin.error("`zero_bound` is on, but many values are negative. Turn it off.", "zero_bound")
    return cannot_be_negative and not signed if asked is None else asked


def _paired(lagged: Sequence[Lagged], years: Array, coming: Array) -> tuple[PairedPredictor, ...]:
    firsts = {one.position: one for one in reversed(lagged)}
    positions = sorted(firsts)
    groups = dict(zip(positions, _distinct([firsts[position] for position in positions]), strict=True))
    lags = Counter(one.position for one in lagged)
    names = _numbered(
        [
            f"{groups[one.position]} {one.yearly.field.season or one.offset}"
            if lags[one.position] > 1
            else groups[one.position]
            for one in lagged
        ]
    )
    paired = []
    for one, name in zip(lagged, names, strict=True):
        origin, values = one.table.origin, one.yearly.at(np.concatenate([years, coming]) + one.offset)
        field = without_constants(replace(one.yearly.field, name=name, values=values), len(years), origin)
        if field.points.kind != "grid":
            quality.flag_outliers(field, field.values[: len(years)], years + one.offset, origin)
        quality.flag_strange_forecast(field, len(years), coming, origin)
        report_gaps(field, one.table.source, origin, scored=False)
        paired.append(PairedPredictor(field, groups[one.position], one.position, one.offset, one.lead))
    return tuple(paired)


def _distinct(tables: Sequence[Lagged]) -> list[str]:
    """A name for each table. Unnamed tables of one variable are told apart by their files, or else their seasons."""
    names = [one.yearly.field.name for one in tables]
    distinct = []
    for one, name in zip(tables, names, strict=True):
        alike = [other for other, other_name in zip(tables, names, strict=True) if other_name == name]
        if len(alike) == 1 or one.table.source.name:
            distinct.append(name)
        elif len({other.table.origin.label for other in alike}) > 1:
            distinct.append(f"{name} ({Path(one.table.origin.label).stem})")
        else:
            distinct.append(f"{name} {one.yearly.field.season or ''}".strip())
    return _numbered(distinct)


def _numbered(names: Sequence[str]) -> list[str]:
    unique: list[str] = []
    for name in names:
        candidates = (name if number == 1 else f"{name} ({number})" for number in range(1, len(names) + 2))
        unique.append(next(candidate for candidate in candidates if candidate not in unique))
    return unique
