"""Check values against what is physically possible, and rainfall against the units that it is labelled with."""

import re
from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.formats.record import Record
from seasonal.formats.units import MILLIMETRES
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.places import names
from seasonal.prepare.time_series import TimeSeries
from seasonal.prepare.units import PER_DAY, VERY_WET, Measure, sample, variation

_IMPOSSIBLE = 60.0  # mm a day on average: no region is so wet
_TEMPERATURES = {"°C": (-110, 70), "K": (160, 345), "°F": (-165, 160), "0.1 °C": (-950, 700)}
_ANY_TEMPERATURE = (-950, 3500)  # tenths of a degree and of a kelvin included
_MANY = 0.1  # of the values: so many that the units are wrong, and not the values


def most_rain(days: Array) -> Array:
    """In mm: a tenth above the curve through the world's greatest falls, 422 mm times hours to the power 0.475."""
    return 1.1 * 422 * (24.0 * days) ** 0.475


def check_values(
    series: TimeSeries, measure: Measure, record: Record, log: FindingLog, *, keep_flags: bool = False
) -> tuple[TimeSeries, Measure]:
    """`series` is the part of `record` that is used. With `keep_flags`, impossible values are only warned of."""
    if measure.quantity == "temperature":
        return _without(series, _impossible_temperatures(series.values, measure), measure, log, keep_flags), measure
    if measure.quantity not in ("rainfall", "count"):
        return series, measure
    if measure.signed:
        log.note(
            Text("Many values are negative, so they are taken to be anomalies, with no bound at zero."),
            code="anomalies_assumed",
        )
    elif measure.depth and not record.units_given:
        series, measure = _true_units(series, measure, record, log)
    if measure.depth:
        series = _without_excess(series, measure, log, trusted=record.units_given, keep=keep_flags)
    if not measure.signed:
        series = _without_negatives(series, measure, log)
        if measure.depth:
            _doubt_wetness(series, measure, log)
    return series, measure


def as_totals(measure: Measure) -> Measure:
    return replace(measure, units="mm", depth="mm", per="", doubted=False, relabelled=measure.units)


def _time_methods(record: Record) -> list[str]:
    """How each step was made, by CF's `cell_methods`: such as ["sum within days", "mean over days"]."""
    text = str(record.values.attrs.get("cell_methods", "")).lower()
    return re.findall(r"\b(?:\w*time|t):\s*(?:\w+:\s*)*(\w+(?: (?:within|over) \w+)?)", text)


def _whole_file(record: Record) -> tuple[Array, TimeSeries]:
    """A sample of all the file's values, whichever domain or stations are used; and the steps that were read."""
    whole = TimeSeries.of(record.values)
    values = sample(whole.values) if record.overview is None else record.overview
    possible = (values >= 0) & (values <= 10 * most_rain(np.array(366)))
    wet = values[possible & (values > 0)]
    # A few values that are far beyond the rest must not decide the units of all.
    highest = 20 * np.quantile(wet, 0.95) if wet.size else np.inf
    return np.where(possible & (values <= highest), values, np.nan), whole


def _true_units(series: TimeSeries, measure: Measure, record: Record, log: FindingLog) -> tuple[TimeSeries, Measure]:
    """Programs that add up or average rainfall often leave the old units on it."""
    values, whole = _whole_file(record)
    if not np.isfinite(values).any():
        return series, measure
    days, average, methods = np.median(whole.days, keepdims=True), float(np.nanmean(values)), _time_methods(record)
    to_daily, last = float((measure.millimetres(days) / days)[0]), methods[-1] if methods else ""
    if not measure.per:
        return series, measure if whole.daily else _mean_of_days(measure, methods, average * to_daily * days[0], log)
    mean, remedy = average * to_daily, Text("If not, set `units`.")
    if measure.per in PER_DAY and last.startswith("sum") and not whole.daily and mean / days[0] <= _IMPOSSIBLE:
        cause = Text(
            "The units are {units}, but the file says that the values are sums over time. They are taken to be totals.",
            units=measure.units,
        )
    elif to_daily > 1 and mean / days[0] > _IMPOSSIBLE and average <= VERY_WET:
        cause = Text(
            "The values average {average:.4g} {units}, which no rainfall does. They are taken to be in mm/day.",
            average=average,
            units=measure.units,
        )
        log.warn(cause, "units", code="daily_rates_assumed", remedy=remedy)
        return series, replace(measure, units="mm/day", depth="mm", per="day")
    elif mean > _IMPOSSIBLE or (last != "mean" and _too_wild(values * to_daily, whole)):
        cause = Text(
            "The file's values average {average:.4g} {units} and reach {highest:.4g}, which no rainfall does. They "
            "are taken to be totals in mm.",
            average=average,
            units=measure.units,
            highest=np.nanmax(values),
        )
    else:
        return series, replace(measure, doubted=to_daily <= 1 and last != "mean" and not whole.submonthly)
    log.warn(cause, "units", code="totals_assumed", remedy=remedy)
    if measure.per in PER_DAY and to_daily != 1 and mean / days[0] <= _IMPOSSIBLE:  # each day's rate, added up
        series = replace(series, values=series.values * to_daily)
    elif measure.per not in PER_DAY:
        series = replace(series, values=series.values * MILLIMETRES[measure.depth])
    return series, as_totals(measure)


def _too_wild(daily: Array, whole: TimeSeries) -> bool:
    """Whether these cannot be mm a day, though their mean could. The wettest seasons are steady from year to year."""
    if whole.submonthly:
        return False
    seasonal, mean = np.median(whole.days) > 55, np.nanmean(daily)
    if mean > 10 and np.nanquantile(daily, 0.99) > (100 if seasonal else 200):
        return True
    if mean <= 15 or not seasonal or len(daily) < 10 or len(whole.seasons) > 1:
        return False
    one_season = replace(whole, start=whole.start[[0] * len(daily)], end=whole.end[[0] * len(daily)])
    return variation(daily, one_season) > max(0.3, 8 / mean)


def _mean_of_days(measure: Measure, methods: list[str], millimetres: float, log: FindingLog) -> Measure:
    """An amount that the file calls a mean over time may be that of the mean day."""
    if methods[-2:] == ["sum within days", "mean over days"]:
        daily = replace(measure, units=f"{measure.depth}/day", per="day")
        cause = Text(
            "The file says that the values are means of daily totals, so they are read as {units}.", units=daily.units
        )
        log.warn(cause, "units", code="daily_rates_assumed", remedy=Text("If not, set `units`."))
        return daily
    if methods[-1:] == ["mean"] and millimetres < VERY_WET:
        log.warn(
            Text("The values are read as totals, but they are small, and the file calls them means over time."),
            "units",
            code="means_read_as_totals",
            remedy=Text('If they are for the mean day, set units = "{unit}/day".', unit=measure.depth),
        )
    return measure


def _impossible_temperatures(values: Array, measure: Measure) -> Array:
    """By the scale that most of the values fit, which need not be the one that they are labelled with."""
    some = sample(values)
    some = some[(some > -273) & (some < _ANY_TEMPERATURE[1])]
    typical = np.median(some) if some.size else np.nan
    scales = {"°C": ("°C", "K"), "K": ("K", "°C"), "": ("°C",)}.get(measure.units, (measure.units,))
    limits = [_TEMPERATURES[scale] for scale in scales if scale in _TEMPERATURES]
    for low, high in limits:
        outside = np.mean((some < low) | (some > high)) if some.size else 0
        # Many values beyond a limit, and near it, show another scale, such as Fahrenheit.
        if low < typical < high and (outside < 0.02 or len(np.unique(some[(some < low) | (some > high)])) < 4):
            return (values < low) | (values > high)
    return (values < _ANY_TEMPERATURE[0]) | (values > _ANY_TEMPERATURE[1])


def _without_excess(series: TimeSeries, measure: Measure, log: FindingLog, *, trusted: bool, keep: bool) -> TimeSeries:
    days = series.days
    # A file with one date a year may hold a longer season than the month of that date.
    span = np.full(len(days), 366) if len(series.seasons) == 1 and not series.submonthly and days.max() <= 31 else days
    limit = (most_rain(span) / measure.millimetres(days))[:, None]
    wrong = series.values > limit
    if measure.signed:
        wrong |= series.values < -limit
    many = wrong.sum() > _MANY * np.isfinite(series.values).sum() and len(np.unique(series.values[wrong][:1000])) > 3
    if many and not trusted and not measure.signed:
        raise log.error(
            Text(
                "{values} of up to {highest:.4g} {units} are more rain than has ever fallen.",
                values=counted(int(wrong.sum()), "value"),
                highest=np.nanmax(series.values),
                units=measure.units,
            ),
            "units",
            code="impossible_rainfall",
            remedy=Text("Give the true `units`."),
        )
    return _without(series, wrong, measure, log, keep or bool(many))


def _without(series: TimeSeries, wrong: Array, measure: Measure, log: FindingLog, keep: bool) -> TimeSeries:
    if not wrong.any():
        return series
    rows, points = np.nonzero(wrong)
    worst = np.abs(series.values[rows, points]).argmax()
    example = Text(
        "{value} at {name} on {date}",
        value=joined([Text("{value:.5g}", value=series.values[rows[worst], points[worst]]), measure.units]),
        name=names(series.points, points[[worst]])[0],
        date=series.start[rows[worst]],
    )
    count = counted(len(rows), "value")
    log.warn(
        Text("Physically impossible, but kept: {values}, such as {example}.", values=count, example=example)
        if keep
        else Text(
            "Physically impossible, and taken as missing: {values}, such as {example}.", values=count, example=example
        ),
        code="impossible_values",
        remedy=Text("List flags under `missing`, and check the units."),
    )
    return series if keep else replace(series, values=np.where(wrong, np.nan, series.values))


def _doubt_wetness(series: TimeSeries, measure: Measure, log: FindingLog) -> None:
    values, days = sample(series.values), series.days
    if not values.size:
        return
    mean = float(np.nanmean(values * (measure.millimetres(days) / days)[:, None]))
    wet = values[values > 0]
    tenths = series.daily and measure.depth == "mm" and wet.size > 20 and wet.mean() > 40 and not (wet % 1).any()
    if tenths or mean > VERY_WET or (mean > VERY_WET / 2 and measure.per == "month" and days.min() > 31):
        log.warn(
            Text(
                "The values average {average:.4g} {units}, which is very wet.",
                average=np.nanmean(values),
                units=measure.units,
            ),
            code="very_wet",
            remedy=Text("If they are really totals for the whole season, correct them or set `units`.")
            if measure.per and not tenths
            else Text('If they are really tenths of a mm ("0.1 mm"), correct them or set `units`.'),
        )


def _without_negatives(series: TimeSeries, measure: Measure, log: FindingLog) -> TimeSeries:
    negative = series.values < 0
    if not negative.any():
        return series
    values = series.values.copy()
    # Packing and spectral models leave traces of negative rain.
    wrong = values < -1e-3 * np.nanmean(np.abs(sample(values)))
    values[negative] = 0
    values[wrong] = np.nan
    if wrong.any():
        row, point = np.unravel_index(np.nanargmin(series.values), values.shape)
        log.warn(
            Text(
                "{quantity} cannot be negative: {values} taken as missing. The lowest is {lowest:.4g}, at {name} on "
                "{date}.",
                quantity=Text("Rainfall") if measure.quantity == "rainfall" else Text("A count"),
                values=counted(int(wrong.sum()), "value"),
                lowest=series.values[row, point],
                name=names(series.points, np.array([point]))[0],
                date=series.start[row],
            ),
            code="negative_values",
            remedy=Text("If {code:g} means a trace of rain, set trace = {code:g}.", code=codes[0])
            if len(codes := np.unique(series.values[wrong])) == 1
            else "",
        )
    if (negative & ~wrong).any():
        log.note(
            Text(
                "Rounding errors just below zero are set to zero: {values}.",
                values=counted(int((negative & ~wrong).sum()), "value"),
            ),
            code="negative_traces",
        )
    return replace(series, values=values)
