"""The date in a file's name, which is the only place where CHIRPS's GeoTIFFs and CDT's NetCDF files keep it."""

import re

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, ProjectError
from seasonal.formats.periods import DAY, Periods, day_of_month, dekads, of_stamps, of_years, pentads, whole_months
from seasonal.messages import Text
from seasonal.seasons import Season

_YEAR = r"(?<!\d)((?:18|19|20|21)\d\d)"
_MONTH = r"(0[1-9]|1[0-2])"
_DAY = re.compile(rf"{_YEAR}([._-]?){_MONTH}\2(0[1-9]|[12]\d|3[01])(?!\d)")
_PART = re.compile(rf"{_YEAR}[._-]{_MONTH}[._-](?:dk|d|p)?([1-6])(?![\da-z])", re.I)
_DEKAD = re.compile(rf"{_YEAR}{_MONTH}([1-6])(?!\d)")
_MONTHS = re.compile(rf"{_YEAR}[._-]((?:0[1-9]|1[0-2]){{2,}})(?!\d)")
_ONE_MONTH = re.compile(rf"{_YEAR}(?:[._-]?m?{_MONTH}|[._-]([1-9]))(?!\d)", re.I)
_MONTH_FIRST = re.compile(rf"(?<![\d.v]){_MONTH}[._-]{_YEAR}(?!\d)")


def dates_in_name(name: str) -> Array:
    """The day that the name gives; or, for the last three pentads of a month, which no dekad could be, their first."""
    part = _PART.search(name) or _DEKAD.search(name)
    if (day := _day_in_name(name)).size or not part or int(part[3]) <= 3:
        return day
    return _pentad(part).start


def _pentad(part: re.Match[str]) -> Periods:
    return pentads(_month(part[1], part[2]).astype("datetime64[D]") + 5 * (int(part[3]) - 1) * DAY)


def _day_in_name(name: str) -> Array:
    """The one day that the name gives, or none."""
    day = _DAY.search(name)
    try:
        return np.array([f"{day[1]}-{day[3]}-{day[4]}"] if day else [], dtype="datetime64[s]")
    except ValueError as error:
        raise DataError(
            Text("the date in the name does not exist."),
            code="impossible_date_in_name",
            file=name,
            remedy=Text("Rename the file."),
        ) from error


def period_in_name(name: str, others: Array | None) -> Periods:
    """`others` are the days in the names of the files that are read along with this one."""
    if (day := _day_in_name(name)).size:
        lone = others is None or len(np.unique(others)) < 2
        return Periods(day, day + DAY) if lone else of_stamps(day, name, None, others)
    if part := _PART.search(name) or _DEKAD.search(name):
        beside = others is not None and np.isin(day_of_month(others), (16, 21, 26)).any()
        if beside or int(part[3]) > 3 or re.search(r"pentad|[._-]p\d", name.lower()):
            return _pentad(part)
        return dekads(_month(part[1], part[2]).astype("datetime64[D]") + 10 * (int(part[3]) - 1) * DAY)
    if several := _MONTHS.search(name):  # 1981.010203
        months = tuple(int(month) for month in re.findall("..", several[2]))
        if Season(months[0], len(months)).months == months:
            return whole_months(_month(several[1], several[2][:2]), len(months))
    elif month := _ONE_MONTH.search(name):
        return whole_months(_month(month[1], month[2] or month[3]))
    elif month := _MONTH_FIRST.search(name):
        return whole_months(_month(month[2], month[1]))
    elif len(years := re.findall(rf"{_YEAR}(?!\d)", name)) == 1:
        return of_years(np.array([int(years[0])]), _season_in(name))
    raise DataError(
        Text("{file} has no clear date in its name, and holds none.", file=name),
        code="no_date_in_name",
        remedy=Text("Put the year and month in it, as in rain.1981.01.tif."),
    )


def _month(year: str, month: str) -> Array:
    return np.array([f"{year}-{int(month):02d}"], dtype="datetime64[M]")


def _season_in(name: str) -> Season | None:
    for word in re.findall(r"[^\W\d_]{3,}(?:-[^\W\d_]{3,})?", name):
        for text in (word, *word.split("-")):
            try:
                return Season.parse(text) if text.lower() != "year" else None
            except ProjectError:
                continue
    return None
