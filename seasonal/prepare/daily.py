"""Statistics of daily rainfall within a season: rain days, dry spells and the onset."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.formats.periods import DAY
from seasonal.formats.units import MILLIMETRES
from seasonal.messages import Text
from seasonal.prepare.aggregation import Yearly, aggregate, choose_start, season_absent
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.time_series import TimeSeries, days_between, first_day, month_count
from seasonal.prepare.units import Measure
from seasonal.project.needs import days_beyond
from seasonal.project.sources import Onset, Predictand
from seasonal.seasons import MONTHS, Season

TITLES = {
    "total": "Rainfall",
    "rain-days": "Rain days",
    "heavy-rain-days": "Heavy-rain days",
    "dry-spell": "Longest dry spell",
    "onset": "Onset of the rains",
}
# A reading of 1.0 mm must count as 1 mm after single precision or a change of units.
_SLACK = 1e-4


def daily_statistic(
    series: TimeSeries, measure: Measure, season: Season, predictand: Predictand, log: FindingLog
) -> Yearly:
    statistic = predictand.statistic
    if not series.daily:
        raise log.error(
            Text("'{statistic}' needs daily rainfall, and the file's values are not daily.", statistic=statistic),
            "statistic",
            code="not_daily",
            remedy=Text("Remove `statistic`, or use a daily file."),
        )
    if measure.quantity not in ("rainfall", "other") or measure.signed:
        raise log.error(
            Text("'{statistic}' needs rainfall, which this variable is not.", statistic=statistic),
            "variable",
            code="not_rainfall",
            remedy=Text("Choose another."),
        )
    if statistic == "total":
        return aggregate(series, measure, season, predictand.model_copy(update={"aggregate": "sum"}), log)
    if not {Season(month, 1) for month in season.months} <= set(series.seasons):
        raise season_absent(series, season, log)
    if not measure.depth:
        log.note(Text("The daily values are taken to be rainfall in mm."), code="units_assumed")
    series, ahead = choose_start(series, season, predictand.start_month, log)
    to_mm = MILLIMETRES.get(measure.depth, 1.0) * measure.periods(np.ones(1), 1 / 30.44)[0]
    if statistic in ("rain-days", "heavy-rain-days"):
        least = predictand.rain_day if statistic == "rain-days" else predictand.heavy_rain_day
        wet = np.where(np.isnan(series.values), np.float32("nan"), series.values * to_mm >= least - _SLACK)
        summed = predictand.model_copy(update={"aggregate": "sum"})
        yearly = aggregate(replace(series, values=wet, issued=None), Measure("count", "days"), season, summed, log)
        how = Text("days with at least {least:g} mm", least=least)
        return Yearly(yearly.years, replace(yearly.field, values=np.rint(yearly.field.values), aggregate=how), ahead)

    years = np.unique((month_count(series.start) - season.first + 1) // 12)
    found = [_one_season(series, to_mm, season, int(year), predictand) for year in years]
    values = np.array([known for known, _ in found])
    if unsettled := sum(count for _, count in found):
        log.note(
            Text(
                "{values} taken as missing, since missing days could change the result.",
                values=counted(unsettled, "seasonal value"),
            ),
            code="unsettled_by_gaps",
        )
    if statistic == "dry-spell":
        how = Text("longest run of days under {least:g} mm", least=predictand.rain_day)
        return Yearly(years, Field("", values, series.points, season, "days", "count", how), ahead)
    return Yearly(years, _onset_field(values, years, series, season, predictand.onset or Onset(), log), ahead)


def _onset_field(
    values: Array, years: Array, series: TimeSeries, season: Season, rule: Onset, log: FindingLog
) -> Field:
    failed = np.isinf(values)
    if failed.any():
        # A failed onset is the latest of all. Leaving it out would hide the years that matter most.
        lengths = days_between(first_day(12 * years + season.first - 1), first_day(12 * years + season.end(0)))
        values = np.where(failed, lengths[:, None] + 1.0, values)
        log.warn(
            Text(
                "The rule finds no onset within {season} in {cases} of {total:,}. They are dated the day after the "
                "season.",
                season=season,
                cases=counted(int(failed.sum()), "case"),
                total=np.isfinite(values).sum(),
            ),
            code="no_onset",
            remedy=Text("If they are many, lengthen the season or ease the rule."),
        )
    first = f"1 {MONTHS[season.first - 1]}"
    how = Text(
        "first {amount:g} mm in {days} days with no {dry_spell}-day dry spell in the next {within}",
        amount=rule.amount,
        days=rule.days,
        dry_spell=rule.dry_spell,
        within=rule.within,
    )
    log.note(
        Text("The onset is the {rule}. Day 1 is {date}, so 'below normal' means early.", rule=how, date=first),
        code="onset_rule",
    )
    return Field("", values, series.points, season, Text("days from {date}", date=first), "date", how)


def _one_season(
    series: TimeSeries, to_mm: float, season: Season, year: int, predictand: Predictand
) -> tuple[Array, int]:
    """The dry spell or onset at each point, where it is the same whatever fell on the missing days; and at how many
    points with data it is not.
    """
    start, end = first_day(np.array([season.start(year), season.end(year)]))
    length = int(days_between(start, end))
    rain = np.full((length + days_beyond(predictand), series.values.shape[1]), np.nan)
    rows = slice(*np.searchsorted(series.start, [start, start + len(rain) * DAY]))
    rain[days_between(start, series.start[rows])] = series.values[rows] * to_mm
    bounds = [np.nan_to_num(rain, nan=filler) for filler in (0.0, 1e4)]
    if predictand.statistic == "dry-spell":
        dry, wet = (dry_runs(days, predictand.rain_day).max(0) for days in bounds)
    else:
        dry, wet = (onset(days, length, predictand.onset or Onset(), predictand.rain_day) for days in bounds)
    reported = np.isfinite(rain[:length]).any(0)
    return np.where((dry == wet) & reported, dry, np.nan), int(np.sum((dry != wet) & reported))


def dry_runs(rain: Array, rain_day: float) -> Array:
    """`(day, point)`: how many dry days in a row end on each day."""
    day = np.arange(1, len(rain) + 1)[:, None]
    return day - np.maximum.accumulate(np.where(rain >= rain_day - _SLACK, day, 0), axis=0)


def onset(rain: Array, length: int, rule: Onset, rain_day: float) -> Array:
    """`(point,)`: the day of onset among the first `length`, counted from 1; infinite where there is none.

    `rain` is `(day, point)` and runs `rule.days + rule.within` days beyond them.
    """

    def window_sum(values: Array, skip: int, size: int) -> Array:
        total = np.concatenate([np.zeros((1, values.shape[1])), values.cumsum(0)])
        return total[skip + size : skip + size + length] - total[skip : skip + length]

    begins = (rain[:length] >= rain_day - _SLACK) & (window_sum(rain, 0, rule.days) >= rule.amount - _SLACK)
    if rule.within >= rule.dry_spell:
        spell_ends = dry_runs(rain, rain_day) >= rule.dry_spell
        begins &= window_sum(spell_ends, rule.days + rule.dry_spell - 1, rule.within - rule.dry_spell + 1) == 0
    return np.where(begins.any(0), begins.argmax(0) + 1.0, np.inf)
