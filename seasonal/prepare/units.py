"""What a variable measures, in which units, and whether its values fit them."""

import re
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.formats.units import MILLIMETRES, parse_degrees, parse_depth
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.inputs import Quantity
from seasonal.prepare.places import names
from seasonal.prepare.time_series import TimeSeries
from seasonal.spelling import without_accents

_WORDS: dict[Quantity, str] = {
    "date": r"\b(onset|cessation|doy)\b",
    "count": r"\b((rainy?|wet|dry) ?(days?|spells?)|count|frequency|(jours|dias) (de|con|com) (pluie|lluvia|chuva))\b",
    "temperature": r"temperat|\b(ssta?|ersst|temp|tmp|t ?(max|min|mean|avg|med|moy|2 ?m)|tas(max|min)?|tx|tn)\b",
    "rainfall": r"precip|\brain|pluie|pluvio|lluvia|chuva|chirps"
    r"|\b(prcp|prectot\w*|prec?|pr|ppt|pcp|t?prate|tp|rr|rfe?)\b",
}
# Things that vary as rainfall does, but do not add up over a season.
_NOT_RAIN = re.compile(
    r"\b(q|q ?(obs|sim|mean|max|min)|(stream|in|out|river)? ?flows?|discharges?|debits?|caudal(es)?|vazao|vazoes|runoff"
    r"|ecoulement|m3 ?s|cumecs|(water|lake|river) levels?|stage|niveau|nivel|volume|storage|yields?|rendements?"
    r"|production|ndvi|wind|cases|prices?)\b"
)
# Units that a variable named after rainfall may truly have.
_NO_DEPTH = re.compile(
    r"%|percent|pourcent|porcent|fraction|ratio|index|indice|sigma|std|standard|z.?score|dimensionless|spe?i\b|prob"
    r"|m\W*3|/ ?ha\b|pa\b|\bmb|millibar|w ?/? ?m",
    re.I,
)
PER_DAY = {"s": 86400.0, "hour": 24.0, "day": 1.0}
VERY_WET = 25.0  # mm a day on average, which few places pass even in the monsoon
_WARMEST = 45.0  # values that stay below this may be degrees or inches, and are hardly millimetres
_SAMPLE = 400


@dataclass(frozen=True)
class Measure:
    """`units` as people are shown them. Rainfall has a `depth` ("mm", "in"), and a rate has a period `per`.

    `signed` marks anomalies and other values of rainfall or counts that may truly be negative. `doubted` marks a rate
    that could as well be a total, and `relabelled` has the units of a file whose rates were taken for totals.
    """

    quantity: Quantity
    units: str
    depth: str = ""
    per: str = ""
    signed: bool = False
    doubted: bool = False
    relabelled: str = ""

    def periods(self, days: Array, months: Array | float) -> Array:
        """What turns the value of each step of this length into an amount: 1, unless it is a rate."""
        if self.per in PER_DAY:
            return days * PER_DAY[self.per]
        return np.ones(len(days)) * {"month": months, "year": months / 12}.get(self.per, 1.0)

    def millimetres(self, days: Array) -> Array:
        """What turns the rainfall of each step of this length into its total in mm."""
        return MILLIMETRES[self.depth] * self.periods(days, days / 30.44)


def _words(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", " ", without_accents(text.lower()))


def named_quantity(text: str) -> Quantity | None:
    return next((quantity for quantity, pattern in _WORDS.items() if re.search(pattern, _words(text))), None)


def sample(values: Array) -> Array:
    """Evenly spread columns of `(row, point)` that hold data: enough to judge what the values are."""
    present = np.flatnonzero(np.isfinite(values).any(0))
    return values[:, present[:: max(1, len(present) // _SAMPLE)]].astype(float)


def identify(
    array: xr.DataArray, series: TimeSeries, units: str | None, log: FindingLog, *, decides_sum: bool = False
) -> Measure:
    """From the units, then the variable's names, and only then the values and the file's name.

    With `decides_sum`, the answer settles whether months are added up or averaged, so a guess is a warning.
    """
    units = (units or str(array.attrs.get("units", ""))).strip()
    units = "" if units.lower() in ("unitless", "unknown", "none", "1", "-") else units
    titles = f"{array.name or ''} {array.attrs.get('long_name', '')} {array.attrs.get('standard_name', '')}"
    named, values = named_quantity(titles), sample(series.values)
    signed = _is_signed(values) or bool("anom" in titles.lower() and (values < 0).any())
    if degrees := parse_degrees(units):
        return Measure("temperature", degrees)
    # Metres are also heights, and metres a second winds.
    if (depth := parse_depth(units)) and (depth.unit not in ("m", "cm") or named == "rainfall"):
        # A water balance or a sea level is in mm too, and adds up alike, but may well be negative.
        other = named is None and bool(array.attrs.get("long_name")) and bool((values < 0).any())
        return Measure("rainfall", str(depth), depth.unit, depth.per, signed or other)
    if named in ("count", "date") or _words(units) in ("day", "days", "jours", "dias", "count"):
        return Measure("date" if named == "date" else "count", units, signed=signed)
    if units:
        rain = named == "rainfall" or (named is None and re.match(r"(mm|inch)(?![a-z])", units.lower()))
        if rain and not (_NO_DEPTH.search(units) or _NOT_RAIN.search(_words(titles))):
            raise log.error(
                Text("this is rainfall, but its units, '{units}', are not known.", units=units),
                "units",
                code="unknown_units",
                remedy=Text('Say what they are, such as units = "mm", "mm/day", "0.1 mm" or "in".'),
            )
        return Measure("other", units)
    if named is None and series.points.kind != "index":
        lone = names(series.points)[0] if series.points.size == 1 else ""
        if _NOT_RAIN.search(_words(f"{titles} {lone}")) or (
            named_quantity(log.label) is None and _NOT_RAIN.search(_words(log.label))
        ):
            return Measure("other", "", signed=signed)
        named = named_quantity(log.label)
        # "temp.csv" is as often a passing name as a temperature.
        if named == "temperature" and values.size and np.nanmax(values) > _WARMEST and variation(values, series) > 0.35:
            named = None
    if named is None and not signed and values.size and not _NOT_RAIN.search(_words(titles)):
        return _by_values(values, series, log, decides_sum=decides_sum)
    if named == "rainfall" and not signed:
        log.note(
            Text("No units are given for the rainfall, so it is taken to be in mm."),
            code="units_assumed",
            remedy=Text("If not, set `units`."),
        )
        return Measure("rainfall", "mm", "mm")
    return Measure(named or "other", "", signed=signed)


def _is_signed(values: Array) -> bool:
    """Anomalies are negative about half the time. Slips of the pen are rare, and a code is always the same number."""
    known = values[np.isfinite(values)]
    below = known[known < -0.005 * np.quantile(np.abs(known), 0.995)] if known.size else known
    code = len(below) >= 5 and np.unique(below, return_counts=True)[1].max() > 0.9 * len(below)
    return len(below) > 0.15 * known.size and not code


def _by_values(values: Array, series: TimeSeries, log: FindingLog, *, decides_sum: bool) -> Measure:
    unit = "mm" if np.nanmax(values) > _WARMEST else ""
    if variation(values, series) <= (0.12 if unit else 0.35) or (not unit and np.nanmin(values) < 0):
        return Measure("other", "")
    say = log.warn if decides_sum else log.note
    if np.nanmedian(values / series.days[:, None]) > 2 * VERY_WET or _persists(values, series):
        say(
            Text("No units are given. The values are too large or too steady for rainfall, and are not taken for it."),
            "units",
            code="not_rainfall_assumed",
            remedy=Text("Set `units` and `name`."),
        )
        return Measure("other", "")
    say(
        Text("No units are given. The values vary as rainfall does, so they are taken to be rainfall in mm.")
        if unit
        else Text("No units are given. The values vary as rainfall does, so they are taken to be rainfall."),
        "units",
        code="rainfall_assumed",
        remedy=Text('Set units = "mm" to confirm it, or give the true `units` and a `name`.'),
    )
    return Measure("rainfall", unit, unit)


def _persists(values: Array, series: TimeSeries) -> bool:
    """Whether a wet month or day is nearly always followed by another, as in a river and never in a rain gauge."""
    following = np.flatnonzero(series.start[1:] == series.end[:-1])
    if len(following) < 60 or series.days.max() > 31 or np.mean(values == 0) > 0.05:
        return False
    month, departures = series.first_month % 12, np.ma.masked_invalid(values)
    for number in np.unique(month):
        block = departures[month == number]
        departures[month == number] = (block - block.mean(0)) / block.std(0)
    likeness = (departures[following] * departures[following + 1]).mean(0).compressed()
    return bool(likeness.size and np.median(likeness) > (0.85 if series.submonthly else 0.6))


def variation(values: Array, series: TimeSeries) -> float:
    """The typical coefficient of variation within a calendar month: large for rainfall, small for temperature."""
    month, ratios = series.first_month % 12, []
    for number in np.unique(month):
        block = np.ma.masked_invalid(values[month == number])
        ratios.append((block.std(0) / block.mean(0)).compressed())
    spread = np.concatenate(ratios)
    return float(np.median(spread)) if spread.size else 0.0


def in_usual_units(series: TimeSeries, measure: Measure, log: FindingLog) -> tuple[TimeSeries, Measure]:
    """Kelvin as degrees Celsius; metres, tenths of a mm, and rates per second or hour, as mm and mm/day."""
    if measure.depth in ("m", "0.1 mm", "0.01 in") or measure.per in ("s", "hour"):
        per = "day" if measure.per in PER_DAY else measure.per
        usual = replace(measure, units=f"mm/{per}" if per else "mm", depth="mm", per=per)
        log.note(Text("Converted from {old} to {new}.", old=measure.units, new=usual.units), code="units_converted")
        return replace(series, values=series.values * (MILLIMETRES[measure.depth] * PER_DAY.get(measure.per, 1))), usual
    if measure.quantity != "temperature" or not (values := sample(series.values)).size:
        return series, measure
    if measure.units.startswith("0.1 "):
        whole = replace(measure, units=measure.units.removeprefix("0.1 "))
        log.note(Text("Converted from {old} to {new}.", old=measure.units, new=whole.units), code="units_converted")
        return in_usual_units(replace(series, values=series.values / 10), whole, log)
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
