"""The predictors in every month of the training years, for the linear inverse model."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.messages import Text
from seasonal.monthly_values import Months
from seasonal.prepare.aggregation import holdings
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Inputs, PairedPredictor
from seasonal.prepare.opened_source import OpenedSource, all_seasons, open_table
from seasonal.prepare.source_reader import SourceReader, label
from seasonal.progress import SILENT, Progress
from seasonal.project.schema import Project
from seasonal.seasons import ALL_MONTHS, Season

_EVERY_MONTH = {Season(month, 1) for month in ALL_MONTHS}


def with_months(
    inputs: Inputs, project: Project, tables: Collection[int], reader: SourceReader, progress: Progress = SILENT
) -> Inputs:
    """The inputs with the `months` of the predictors at the positions `tables`, and a warning for each that has none.

    The files are read again, so that nothing changes for the project's other models.
    """
    months, findings, files = {}, list(inputs.findings), list(inputs.files)
    latest = {one.group: one for one in reversed(inputs.predictors)}
    for one in reversed(latest.values()):
        if one.position not in tables or one.kind == "model":
            continue
        table, own, target = project.predictors[one.position], one.field.season, inputs.predictand.season
        log = FindingLog(label(table), ("predictors", one.position), findings)
        if own is None or target is None:
            cause = Text("`lim` cannot propagate {name}, because the seasons name no months.", name=one.group)
            log.warn(cause, code="months_absent", remedy=Text("Give a monthly file, and a `season` in each table."))
        elif table.screen:
            cause = Text("`lim` cannot propagate {name}, because it is screened.", name=one.group)
            log.warn(cause, "screen", code="months_absent", remedy=Text("Remove `screen`."))
        else:
            try:
                # What is said about the predictor's season would only be said again of each month.
                opened = open_table(table, ALL_MONTHS, reader, FindingLog(log.label, log.key), progress)
                values = _twelve_months(opened, one, own, inputs.years, log)
            except DataError as error:
                cause = Text("`lim` cannot propagate {name}: {reason}", name=one.group, reason=error.cause)
                log.warn(cause, code="months_absent", remedy=error.remedy)
                continue
            end = own.end(one.offset)
            ahead = np.arange(max(target.start(0), end), target.end(0)) - (end - (own.length + 1) / 2)
            months[one.group] = Months(values, ahead, max(target.end(0), 12) - end)
            files += opened.record.files
    return replace(inputs, months=months, findings=tuple(findings), files=tuple(dict.fromkeys(files)))


def _twelve_months(opened: OpenedSource, one: PairedPredictor, own: Season, years: Array, log: FindingLog) -> Array:
    """`(year, month, point)` on the predictor's own points, and on the scale of its season."""
    if opened.series.undated or not _EVERY_MONTH.issubset(opened.series.seasons):
        held = Text("one value a year") if opened.series.undated else holdings(opened.series)
        raise log.error(
            Text("it needs every month of the year, and the data hold {months}.", months=held),
            code="months_absent",
            remedy=Text("Give this predictor a file with all twelve months."),
        )
    points = one.field.points
    values = np.empty((len(years), 12, points.size))
    for back in range(12):
        offset, month = divmod(own.end(one.offset) - 1 - back, 12)
        yearly = all_seasons(opened, Season(month + 1, 1))
        found = yearly.field.points.unflatten(yearly.at(years + offset), ("year",))
        values[:, back] = points.flatten(found if found[0].size == 1 else found.reindex_like(points.used))
    gaps = np.isnan(values)
    sparse = gaps.mean(2) > 0.5
    values[sparse] = np.nan
    # The record usually begins within the first year's twelve months, which is no gap.
    if absent := int(sparse[1:].sum()):
        cause = Text("`lim` learns without {months} that the data lack.", months=counted(absent, "month"))
        log.note(cause, code="months_left_out")
    if filled := int(gaps[~sparse].sum()):
        cause = Text("`lim` takes an anomaly of zero for {values} missing.", values=counted(filled, "monthly value"))
        log.note(cause, code="months_filled")
    return values * own.length if one.field.aggregate == "sum" else values
