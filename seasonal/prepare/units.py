"""What a variable measures, in which units, and whether its values fit them."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Quantity
from seasonal.prepare.places import names
from seasonal.prepare.time_series import TimeSeries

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


def _plain(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))


def named_quantity(text: str) -> Quantity | None:
    words = re.sub(r"[^a-z0-9]+", " ", _plain(text))
    return next((quantity for quantity, pattern in _WORDS.items() if re.search(pattern, words)), None)


def sample(values: Array) -> Array:
    """Evenly spread columns of `(row, point)` that hold data: enough to judge what the values are."""
    present = np.flatnonzero(np.isfinite(values).any(0))
    return values[:, present[:: max(1, len(present) // _SAMPLE)]].astype(float)


def identify(array: xr.DataArray, steps: TimeSeries, units: str | None, origin: FindingLog) -> Measure:
    """From the units, then the variable's names, and only then the values and the file's name."""
    units = (units or str(array.attrs.get("units", ""))).strip()
    units = "" if units.lower() in ("unitless", "unknown", "none", "1", "-") else units
    letters = re.sub(r"[\s_*^.°()]", "", _plain(units.replace("º", "°"))).replace("−", "-")
    titles = f"{array.name or ''} {array.attrs.get('long_name', '')} {array.attrs.get('standard_name', '')}"
    named, values = named_quantity(titles), sample(steps.values)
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
    if named is None and steps.points.kind != "index":
        named = named_quantity(origin.label)
        # "temp.csv" is as often a passing name as a temperature.
        if named == "temperature" and values.size and np.nanmax(values) > _WARMEST and _variation(values, steps) > 0.35:
            named = None
    if named is None and not signed and values.size:
        variation = _variation(values, steps)
        depth_unit = "mm" if np.nanmax(values) > _WARMEST else ""
        if variation > (0.12 if depth_unit else 0.35) and (depth_unit or np.nanmin(values) >= 0):
            origin.note(
                "No units are given. The values vary as rainfall does, so they are taken to be "
                f"rainfall{' in mm' * bool(depth_unit)}. If not, set `units` and `name`."
            )
            return Measure("rainfall", depth_unit, depth_unit)
    if named == "rainfall" and not signed:
        origin.note("No units are given for the rainfall, so it is taken to be in mm. If not, set `units`.")
        return Measure("rainfall", "mm", "mm")
    return Measure(named or "other", "", signed=signed)


def _variation(values: Array, steps: TimeSeries) -> float:
    """The typical coefficient of variation within a calendar month: large for rainfall, small for temperature."""
    month, ratios = steps.first_month % 12, []
    for number in np.unique(month):
        block = np.ma.masked_invalid(values[month == number])
        ratios.append((block.std(0) / block.mean(0)).compressed())
    spread = np.concatenate(ratios)
    return float(np.median(spread)) if spread.size else 0.0


def check_rainfall(
    steps: TimeSeries, measure: Measure, trusted: bool, origin: FindingLog
) -> tuple[TimeSeries, Measure]:
    """Deal with negative rainfall, and with totals that are labelled as rates. `trusted` units are the user's own."""
    if measure.quantity not in ("rainfall", "count"):
        return steps, measure
    if measure.signed:
        origin.note("Many values are negative, so they are taken to be anomalies, with no bound at zero.")
        return steps, measure
    steps = _without_negatives(steps, measure, origin)
    values = sample(steps.values)
    if not measure.depth or not values.size:
        return steps, measure
    days = steps.days
    daily = values * (MILLIMETRES[measure.depth] * measure.periods(days, days / 30.44) / days)[:, None]
    mean = float(np.nanmean(daily))
    found = f"The values average {np.nanmean(values):.4g} {measure.units}"
    if mean > _IMPOSSIBLE and measure.per and not trusted:
        total = replace(measure, units="mm", depth="mm", per="")
        origin.warn(f"{found}, which no rainfall does. They are taken to be totals in mm. If not, set `units`.")
        return steps, total
    if mean > _DOUBTFUL or (mean > _DOUBTFUL / 2 and measure.per == "month" and days.min() > 31):
        other = "totals for the whole season" if measure.per else 'tenths of a mm ("0.1 mm")'
        origin.warn(f"{found}, which is very wet. If they are really {other}, correct them or set `units`.")
    return steps, measure


def _without_negatives(steps: TimeSeries, measure: Measure, origin: FindingLog) -> TimeSeries:
    negative = steps.values < 0
    if not negative.any():
        return steps
    values = steps.values.copy()
    # Packing and spectral models leave traces of negative rain.
    wrong = values < -1e-3 * np.nanmean(np.abs(sample(values)))
    values[negative] = 0
    values[wrong] = np.nan
    if wrong.any():
        row, point = np.unravel_index(np.nanargmin(steps.values), values.shape)
        origin.warn(
            f"{'Rainfall' if measure.quantity == 'rainfall' else 'A count'} cannot be negative: "
            f"{counted(int(wrong.sum()), 'value')} taken as missing. The lowest is {steps.values[row, point]:.4g}, at "
            f"{names(steps.points, np.array([point]))[0]} on {steps.start[row]}."
        )
    if (negative & ~wrong).any():
        origin.note(
            f"Rounding errors just below zero are set to zero: {counted(int((negative & ~wrong).sum()), 'value')}."
        )
    return replace(steps, values=values)


def in_usual_units(steps: TimeSeries, measure: Measure, origin: FindingLog) -> tuple[TimeSeries, Measure]:
    """Kelvin as degrees Celsius; metres, tenths of a mm, and rates per second or hour, as mm and mm/day."""
    if measure.depth in ("m", "0.1 mm") or measure.per in ("s", "hour"):
        per = "day" if measure.per in _PER_DAY else measure.per
        usual = replace(measure, units=f"mm/{per}" if per else "mm", depth="mm", per=per)
        origin.note(f"Converted from {measure.units} to {usual.units}.")
        return replace(steps, values=steps.values * (MILLIMETRES[measure.depth] * _PER_DAY.get(measure.per, 1))), usual
    if measure.quantity != "temperature" or not (values := sample(steps.values)).size:
        return steps, measure
    typical, celsius = float(np.nanmedian(values)), replace(measure, units="°C")
    if (230 < typical < 330 and measure.units in ("K", "")) or (270 < typical < 315 and measure.units == "°C"):
        if measure.units == "K":
            origin.note("Converted from kelvin to °C.")
        else:
            origin.warn(
                f"Temperatures of about {typical:.0f} are taken to be kelvin, and converted to °C. If they are tenths "
                'of a degree, set units = "0.1 degC".'
            )
        return replace(steps, values=steps.values.astype(float) - 273.15), celsius
    if measure.units == "K" and typical < 100:
        if abs(typical) > 5:
            origin.warn(f"The units are kelvin, but the values are about {typical:.0f}. They are taken to be °C.")
        return steps, celsius
    if measure.units == "°C" and typical > 50:
        origin.warn(f"Temperatures of about {typical:.0f} cannot be °C. If they are Fahrenheit, set `units`.")
    return steps, measure
