"""The dates in a time coordinate, in any units and calendar."""

import re
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats.netcdf.source import Variable
from seasonal.formats.periods import DAY, MONTH
from seasonal.messages import Text

_SECONDS = {
    "weeks?": 604800,
    "d|days?": 86400,
    "h|hrs?|hours?": 3600,
    "min(ute)?s?": 60,
    "s|sec(ond)?s?": 1,
    "ms|milliseconds?": 1e-3,
    "us|microseconds?": 1e-6,
    "ns|nanoseconds?": 1e-9,
}
_SINCE = re.compile(
    r"(\w+)\s+since\s+(-?\d{1,4})(?:[-/](\d{1,2}))?(?:[-/](\d{1,2}))?[\sT]*(\d{1,2}(?::\d{1,2}){0,2})?", re.I
)
_CALENDARS = {"360": "360_day", "365": "365_day", "366": "366_day", "gregorian": "standard", "": "standard"}
_REFORM = np.datetime64("1582-10-15")
_JULIAN_DAY_1970 = 2440587.5


def seconds_in(unit: str) -> float | None:
    """The length of a day, an hour and so on; None for a month, a year or an unknown word."""
    return next((seconds for words, seconds in _SECONDS.items() if re.fullmatch(words, unit.lower())), None)


def calendar_of(variable: Variable) -> str:
    name = (variable.text("calendar") or variable.text("calendar_type")).lower()
    return _CALENDARS.get(name, name)


def has_real_days(variable: Variable) -> bool:
    """Whether every day of the variable's calendar is also a day of the real one."""
    first = variable.stored().flat[0] if variable.dtype.kind == "O" else None
    return getattr(first, "calendar", calendar_of(variable)) not in ("360_day", "366_day", "all_leap")


def _months_since_1970(variable: Variable, values: Array) -> Array | None:
    """Values in "months since" or "years since" as months since January 1970; None for other units."""
    since = _SINCE.match(variable.text("units"))
    if since is None or not since[1].lower().startswith(("mon", "y")):
        return None
    origin = 12 * (int(since[2]) - 1970) + int(since[3] or 1) - 1 + (min(int(since[4] or 1), 30) - 1) / 30
    return origin + values * (12 if since[1].lower().startswith("y") else 1)


def holds_years(variable: Variable) -> bool:
    """Whether a time coordinate is plain year numbers."""
    if not variable.is_numeric or "since" in variable.text("units").lower():
        return False
    values = variable.numbers()
    return bool(np.all((values >= 1000) & (values <= 3000) & (values % 1 == 0)))


def read_dates(variable: Variable, label: str, like: Variable | None = None) -> Array:
    """The variable's moments as `datetime64[s]`. Bounds take their units and calendar from `like`."""
    try:
        if variable.is_numeric:
            own_units = like is None or "since" in variable.text("units")
            return to_dates(variable.numbers(), variable if own_units or like is None else like, label)
        stored = variable.stored()
        if stored.dtype.kind == "O" and stored.size and hasattr(stored.flat[0], "month"):
            return _checked(_from_objects(stored), variable, label)
        if stored.dtype.kind != "M":
            stored = np.array([text.replace("_", "T").rstrip("Z") for text in variable.strings()], dtype="datetime64")
        return _checked(stored.astype("datetime64[s]"), variable, label)
    except (ValueError, OverflowError, TypeError) as error:
        raise _unreadable(variable, label, str(error)) from error


def to_dates(values: Array, variable: Variable, label: str) -> Array:
    """Numbers in the units and calendar of `variable`, as `datetime64[s]`."""
    if not np.isfinite(values).all():
        raise _unreadable(variable, label, Text("some are missing"))
    try:
        with np.errstate(invalid="raise", over="raise"):
            return _checked(_from_numbers(values, variable, label), variable, label)
    except (ValueError, OverflowError, FloatingPointError) as error:
        raise _unreadable(variable, label, str(error)) from error


def _from_numbers(values: Array, variable: Variable, label: str) -> Array:
    units = variable.text("units")
    months = _months_since_1970(variable, values)
    if months is not None:
        whole = np.floor(months + 1e-3)
        return _from_parts(whole.astype(np.int64), np.maximum((months - whole) * 30, 0).round(2).astype(np.int64) + 1)
    since = _SINCE.match(units)
    if since is None:
        return _without_origin(values, variable, label)
    unit = seconds_in(since[1])
    if unit is None:
        raise _unreadable(variable, label, Text("'{unit}' is not a unit of time", unit=since[1]))
    clock = sum(int(part) * size for part, size in zip((since[5] or "0").split(":"), (3600, 60, 1), strict=False))
    seconds = np.round(values * unit + clock).astype(np.int64)
    origin, calendar = f"{int(since[2]):04d}-{int(since[3] or 1):02d}-{int(since[4] or 1):02d}", calendar_of(variable)
    if calendar == "proleptic_gregorian" or (calendar == "standard" and np.datetime64(origin) >= _REFORM):
        return np.datetime64(origin, "s") + seconds
    import cftime

    dates = cftime.num2date(seconds, f"seconds since {origin}", calendar, has_year_zero=int(since[2]) == 0 or None)
    return _from_objects(np.asarray(dates))


def _without_origin(values: Array, variable: Variable, label: str) -> Array:
    if variable.text("units").lower() == "julian_day":
        return np.round((values - _JULIAN_DAY_1970) * 86400).astype(np.int64).astype("datetime64[s]")
    if np.all((values >= 1000) & (values <= 3000)):  # years and their fractions
        return np.floor(12 * (values - 1970) + 0.02).astype(np.int64).astype("datetime64[M]").astype("datetime64[s]")
    digits = values.astype(np.int64)
    digits = np.where(digits < 10**6, 100 * digits + 1, digits)  # 199806 or 19980615
    year, month, day = digits // 10000, digits // 100 % 100, digits % 100
    if np.all((year >= 1000) & (year <= 3000) & (month >= 1) & (month <= 12) & (day <= 31)):
        return _from_parts(12 * (year - 1970) + month - 1, np.maximum(day, 1))
    raise _unreadable(variable, label, Text("they do not say from when they count"))


def _from_objects(dates: Array) -> Array:
    items: list[Any] = dates.ravel().tolist()
    parts = np.array(
        [(12 * (d.year - 1970) + d.month - 1, d.day, getattr(d, "hour", 0)) for d in items], dtype=np.int64
    )
    month, day, hour = parts.reshape(-1, 3).T
    return (_from_parts(month, day) + hour * 3600).reshape(dates.shape)


def _from_parts(month: Array, day: Array) -> Array:
    """A day that the real calendar lacks, such as 30 February, becomes the month's last."""
    first = month.astype("datetime64[M]")
    last = (first + MONTH).astype("datetime64[D]") - DAY
    return np.minimum(first.astype("datetime64[D]") + (day - 1) * DAY, last).astype("datetime64[s]")


def _checked(dates: Array, variable: Variable, label: str) -> Array:
    if not np.all((dates >= np.datetime64("0001-01-01")) & (dates < np.datetime64("9999-01-01"))):
        raise _unreadable(variable, label, Text("some are missing or impossible"))
    return dates


def _unreadable(variable: Variable, label: str, reason: str) -> DataError:
    name, units = variable.name, variable.text("units")
    return DataError(
        Text("the dates in '{name}' (units '{units}') cannot be read: {reason}.", name=name, units=units, reason=reason)
        if units
        else Text("the dates in '{name}' cannot be read: {reason}.", name=name, reason=reason),
        code="dates_unreadable",
        file=label,
        remedy=Text("They need units such as 'days since 1900-01-01' and a CF calendar."),
    )
