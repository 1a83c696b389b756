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


def recent_months(table: OpenedSource, target: Field, years: Array, lead: int) -> Array | None:
    """`(year, month, point)`, latest first, for a forecast issued `lead` months before the target's start."""
    season, steps = target.season, table.steps
    if season is None or steps.undated or steps.issued is not None:
        return None
    steps = replace(steps, values=steps.values[:, target.points.used.values.ravel()], points=target.points)
    held, months = steps.seasons, []
    for back in range(lead + 1, min(lead + _MOST_MONTHS, 12 - season.length) + 1):
        month = Season(season.shifted(-back).first, 1)
        if month not in held:
            break
        # What is said about the target season would only be said again of each month.
        yearly = aggregate(steps, table.measure, month, table.source, FindingLog(table.origin.label, table.origin.key))
        months.append(yearly.at(years + (season.start(0) - back) // 12))
    return np.stack(months, axis=1) if months else None
