"""The predictand's own last months before each forecast, for persistence."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.prepare.aggregation import aggregate
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.inputs import Field
from seasonal.prepare.opened_source import OpenedSource
from seasonal.seasons import Season

_MOST_MONTHS = 6


def recent_months(opened: OpenedSource, target: Field, years: Array, lead: int) -> Array | None:
    """`(year, month, point)`, latest first, for a forecast issued `lead` months before the target's start."""
    season, series = target.season, opened.series
    if season is None or series.undated or series.issued is not None:
        return None
    series = replace(series, values=series.values[:, target.points.used.values.ravel()], points=target.points)
    held, months = series.seasons, []
    for back in range(lead + 1, min(lead + _MOST_MONTHS, 12 - season.length) + 1):
        month = Season(season.shifted(-back).first, 1)
        if month not in held:
            break
        # What is said about the target season would only be said again of each month.
        yearly = aggregate(series, opened.measure, month, opened.source, FindingLog(opened.log.label, opened.log.key))
        months.append(yearly.at(years + (season.start(0) - back) // 12))
    return np.stack(months, axis=1) if months else None
