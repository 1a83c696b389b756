"""What a variable measures, in which units, and whether its values fit them."""

import re
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Quantity
from seasonal.prepare.places import names
from seasonal.prepare.time_series import TimeSeries
from seasonal.spelling import without_accents

_WORDS: dict[Quantity, str] = {
    "date": r"\b(onset|cessation|doy)\b",
    "count": r"\b((rainy?|wet|dry) ?(days?|spells?)|count|frequency|(jours|dias) (de|con|com) (pluie|lluvia|chuva))\b",
    "temperature": r"temperat|\b(ssta?|ersst|temp|tmp|t ?(max|min|mean|avg|med|moy|2 ?m)|tas(max|min)?|tx|tn)\b",
    "rainfall": r"precip|\brain|pluie|pluvio|lluvia|chuva|chirps|\b(prcp|prec?|pr|ppt|pcp|t?prate|tp|rr|rfe?)\b",
}
_DEPTH = re.compile(
    r"(?P<depth>mm|01mm|millimet(?:er|re|ro)s?|kg/?m-?2|cm|inch(?:es)?|in|m|met(?:er|re)s?)"
    r"(?:(?:/|per|par|por)?(?P<per>s|sec|second|h|hr|hour|d|day|j|jour|dia|mon|month|mois|mes|yr|year|an|ano|"
    r"season|dekad|pentad)(?:-1)?)?"
)
_DEPTHS = {"mm": "mm", "01": "0.1 mm", "mi": "mm", "kg": "mm", "cm": "cm", "in": "in", "m": "m", "me": "m"}
_PERIODS = {
    "s": ("s", "sec", "second"),
    "hour": ("h", "hr", "hour"),
    "day": ("d", "day", "j", "jour", "dia"),
    "month": ("mon", "month", "mois", "mes"),
    "year": ("yr", "year", "an", "ano"),
}
_DEGREES = re.compile(r"(?:deg(?:rees?)?)?(c|celsius|celsiusscale|centigrade|k|kelvins?|kelvinscale|f|fahrenheit)")
_PER_DAY = {"s": 86400.0, "hour": 24.0, "day": 1.0}
MILLIMETRES = {"mm": 1.0, "0.1 mm": 0.1, "cm": 10.0, "in": 25.4, "m": 1000.0}
# Mean rainfall in mm a day. Few places pass the first even in the monsoon, and no region passes the second.
_DOUBTFUL, _IMPOSSIBLE = 25.0, 60.0
_WARMEST = 45.0  # values that stay below this may be degrees or inches, and are hardly millimetres
_SAMPLE = 400


@dataclass(frozen=True)
class Measure:
    """`units` as people are shown them. Rainfall has a `depth` ("mm", "in"), and a rate has a period `per`.

    `signed` marks anomalies and other values of rainfall or counts that may truly be negative.
    """

    quantity: Quantity
    units: str
    depth: str = ""
    per: str = ""
    signed: bool = False

    def periods(self, days: Array, months: Array | float) -> Array:
        """What turns the value of each step of this length into an amount: 1, unless it is a rate."""
        if self.per in _PER_DAY:
            return days * _PER_DAY[self.per]
        return np.ones(len(days)) * {"month": months, "year": months / 12}.get(self.per, 1.0)


def named_quantity(text: str) -> Quantity | None:
    words = re.sub(r"[^a-z0-9]+", " ", without_accents(text.lower()))
    return next((quantity for quantity, pattern in _WORDS.items() if re.search(pattern, words)), None)


def sample(values: Array) -> Array:
    """Evenly spread columns of `(row, point)` that hold data: enough to judge what the values are."""
    present = np.flatnonzero(np.isfinite(values).any(0))
    return values[:, present[:: max(1, len(present) // _SAMPLE)]].astype(float)


def identify(array: xr.DataArray, series: TimeSeries, units: str | None, log: FindingLog) -> Measure:
    """From the units, then the variable's names, and only then the values and the file's name."""
    units = (units or str(array.attrs.get("units", ""))).strip()
    units = "" if units.lower() in ("unitless", "unknown", "none", "1", "-") else units
    letters = re.sub(r"[\s_*^.°()]", "", without_accents(units.replace("º", "°").lower())).replace("−", "-")
    titles = f"{array.name or ''} {array.attrs.get('long_name', '')} {array.attrs.get('standard_name', '')}"
    named, values = named_quantity(titles), sample(series.values)
    # Flags and slips of the pen are rare; anomalies are negative about half the time.
    signed = (values < -0.005 * np.nanmax(np.abs(values), initial=0)).sum() > 0.15 * np.isfinite(values).sum()
    signed = bool(signed or ("anom" in titles.lower() and (values < 0).any()))
    if degrees := _DEGREES.fullmatch(letters):
        return Measure("temperature", {"c": "°C", "k": "K", "f": "°F"}[degrees[1][0]])
    if depth := _DEPTH.fullmatch(letters):
        unit = _DEPTHS[depth["depth"][:2]]
        # Metres are also heights, and metres a second winds.
        if unit in ("mm", "0.1 mm", "in") or named == "rainfall":
            per = next((period for period, words in _PERIODS.items() if depth["per"] in words), "")
            # A water balance or a sea level is in mm too, and adds up alike, but may well be negative.
            other = named is None and bool(array.attrs.get("long_name")) and bool((values < 0).any())
            return Measure("rainfall", f"{unit}/{per}" if per else unit, unit, per, signed or other)
    if named in ("count", "date") or letters in ("day", "days", "jours", "dias", "count"):
        return Measure("date" if named == "date" else "count", units, signed=signed)
    if units:
        return Measure("other", units)
    if named is None and series.points.kind != "index":
        named = named_quantity(log.label)
        # "temp.csv" is as often a passing name as a temperature.
        if (
            named == "temperature"
            and values.size
            and np.nanmax(values) > _WARMEST
            and _variation(values, series) > 0.35
        ):
            named = None
    if named is None and not signed and values.size:
        variation = _variation(values, series)
        depth_unit = "mm" if np.nanmax(values) > _WARMEST else ""
        if variation > (0.12 if depth_unit else 0.35) and (depth_unit or np.nanmin(values) >= 0):
            log.note(
                Text("No units are given. The values vary as rainfall does, so they are taken to be rainfall in mm.")
                if depth_unit
                else Text("No units are given. The values vary as rainfall does, so they are taken to be rainfall."),
                code="rainfall_assumed",
                remedy=Text("If not, set `units` and `name`."),
            )
            return Measure("rainfall", depth_unit, depth_unit)
    if named == "rainfall" and not signed:
        log.note(
            Text("No units are given for the rainfall, so it is taken to be in mm."),
            code="units_assumed",
            remedy=Text("If not, set `units`."),
        )
        return Measure("rainfall", "mm", "mm")
    return Measure(named or "other", "", signed=signed)


def _variation(values: Array, series: TimeSeries) -> float:
    """The typical coefficient of variation within a calendar month: large for rainfall, small for temperature."""
    month, ratios = series.first_month % 12, []
    for number in np.unique(month):
        block = np.ma.masked_invalid(values[month == number])
        ratios.append((block.std(0) / block.mean(0)).compressed())
    spread = np.concatenate(ratios)
    return float(np.median(spread)) if spread.size else 0.0


def check_rainfall(series: TimeSeries, measure: Measure, trusted: bool, log: FindingLog) -> tuple[TimeSeries, Measure]:
    """Deal with negative rainfall, and with totals that are labelled as rates. `trusted` units are the user's own."""
    if measure.quantity not in ("rainfall", "count"):
        return series, measure
    if measure.signed:
        log.note(
            Text("Many values are negative, so they are taken to be anomalies, with no bound at zero."),
            code="anomalies_assumed",
        )
        return series, measure
    series = _without_negatives(series, measure, log)
    values = sample(series.values)
    if not measure.depth or not values.size:
        return series, measure
    days = series.days
    daily = values * (MILLIMETRES[measure.depth] * measure.periods(days, days / 30.44) / days)[:, None]
    mean = float(np.nanmean(daily))
    average = np.nanmean(values)
    if mean > _IMPOSSIBLE and measure.per and not trusted:
        total = replace(measure, units="mm", depth="mm", per="")
        log.warn(
            Text(
                "The values average {average:.4g} {units}, which no rainfall does. They are taken to be totals in mm.",
                average=average,
                units=measure.units,
            ),
            code="totals_assumed",
            remedy=Text("If not, set `units`."),
        )
        return series, total
    if mean > _DOUBTFUL or (mean > _DOUBTFUL / 2 and measure.per == "month" and days.min() > 31):
        if measure.per:
            remedy = Text("If they are really totals for the whole season, correct them or set `units`.")
        else:
            remedy = Text('If they are really tenths of a mm ("0.1 mm"), correct them or set `units`.')
        log.warn(
            Text("The values average {average:.4g} {units}, which is very wet.", average=average, units=measure.units),
            code="very_wet",
            remedy=remedy,
        )
    return series, measure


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


def in_usual_units(series: TimeSeries, measure: Measure, log: FindingLog) -> tuple[TimeSeries, Measure]:
    """Kelvin as degrees Celsius; metres, tenths of a mm, and rates per second or hour, as mm and mm/day."""
    if measure.depth in ("m", "0.1 mm") or measure.per in ("s", "hour"):
        per = "day" if measure.per in _PER_DAY else measure.per
        usual = replace(measure, units=f"mm/{per}" if per else "mm", depth="mm", per=per)
        log.note(Text("Converted from {old} to {new}.", old=measure.units, new=usual.units), code="units_converted")
        return replace(
            series, values=series.values * (MILLIMETRES[measure.depth] * _PER_DAY.get(measure.per, 1))
        ), usual
    if measure.quantity != "temperature" or not (values := sample(series.values)).size:
        return series, measure
    typical, celsius = float(np.nanmedian(values)), replace(measure, units="°C")
    if (230 < typical < 330 and measure.units in ("K", "")) or (270 < typical < 315 and measure.units == "°C"):
        if measure.units == "K":
            log.note(Text("Converted from kelvin to °C."), code="units_converted")
        else:
            log.warn(
                Text(
                    "Temperatures of about {typical:.0f} are taken to be kelvin, and converted to °C.", typical=typical
                ),
                code="kelvin_assumed",
                remedy=Text('If they are tenths of a degree, set units = "0.1 degC".'),
            )
        return replace(series, values=series.values.astype(float) - 273.15), celsius
    if measure.units == "K" and typical < 100:
        if abs(typical) > 5:
            log.warn(
                Text(
                    "The units are kelvin, but the values are about {typical:.0f}. They are taken to be °C.",
                    typical=typical,
                ),
                code="celsius_assumed",
            )
        return series, celsius
    if measure.units == "°C" and typical > 50:
        log.warn(
            Text("Temperatures of about {typical:.0f} cannot be °C.", typical=typical),
            code="too_hot_for_celsius",
            remedy=Text("If they are Fahrenheit, set `units`."),
        )
    return series, measure
