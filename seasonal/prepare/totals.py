"""The typical total of rainfall in mm, by which a forecaster sees at once that an amount was misread."""

from dataclasses import replace

import numpy as np

from seasonal.messages import Text
from seasonal.prepare.time_series import TimeSeries
from seasonal.prepare.units import Measure, sample
from seasonal.seasons import Season

TYPICAL_TOTAL = Text("Typical total")  # its label among the facts of a file or a field


def usual_rates(series: TimeSeries, measure: Measure) -> dict[Season, float]:
    """Mean rainfall in mm a day, over years and points, in each month or season of the file; none for other things."""
    if measure.quantity != "rainfall" or measure.signed:
        return {}
    measure = replace(measure, depth=measure.depth or "mm")
    values, days = sample(series.values), series.days
    known = np.isfinite(values)
    amounts, spans = np.where(known, values, 0).sum(1) * measure.millimetres(days), known.sum(1) * days
    first, length, rates = series.first_month % 12 + 1, series.length, {}
    for season in series.seasons:
        rows = (first == season.first) & (length == season.length)
        if spans[rows].sum():
            rates[season] = float(amounts[rows].sum() / spans[rows].sum())
    return rates


def _days(season: Season) -> float:
    return sum((31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)[month - 1] for month in season.months)


def typical_total(rates: dict[Season, float], season: Season) -> float | None:
    """In mm; None if the `usual_rates` do not cover the season."""
    parts = [season] if season in rates else [Season(month, 1) for month in season.months]
    return sum(rates[part] * _days(part) for part in parts) if all(part in rates for part in parts) else None


def in_millimetres(total: float) -> Text:
    return Text("{total:,.0f} mm", total=total) if total >= 10 else Text("{total:.2g} mm", total=total)
