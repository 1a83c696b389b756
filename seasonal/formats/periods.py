"""The period that each step of a file is for, worked out from whatever the file says about time."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note, warning
from seasonal.messages import Text, span
from seasonal.seasons import MONTHS, Season

DAY, MONTH, YEAR = np.timedelta64(1, "D"), np.timedelta64(1, "M"), np.timedelta64(1, "Y")


class NoWantedMonths(DataError):
    """None of a file's steps is in the wanted months: a fault in a lone file, but usual for one file of many."""


@dataclass(frozen=True)
class Periods:
    """`start`, `end` (the day after the last) and `issued` are `datetime64` arrays of one shape.

    `guessed` is true where a file has one date a year, which is taken to name a month but may stand for a season.
    `lagged` is true where `issued` is the nominal start of an ensemble whose members began on different days.
    """

    start: Array
    end: Array
    issued: Array | None = None
    undated: bool = False
    guessed: bool = False
    findings: tuple[Finding, ...] = ()
    lagged: bool = False

    def take(self, index: Array) -> Self:
        """The steps at these places of the flattened arrays."""
        issued = None if self.issued is None else self.issued.ravel()[index]
        return replace(self, start=self.start.ravel()[index], end=self.end.ravel()[index], issued=issued)


def month_of(dates: Array) -> Array:
    return dates.astype("datetime64[M]")


def day_of_month(dates: Array) -> Array:
    return (dates.astype("datetime64[D]") - month_of(dates)) // DAY + 1


def whole_months(first: Array, length: Array | int = 1) -> Periods:
    first = month_of(first)
    return Periods(first.astype("datetime64[s]"), (first + length * MONTH).astype("datetime64[s]"))


def of_years(years: Array, season: Season | None) -> Periods:
    """One value a year, for `season` if that is known."""
    span = season or Season(1, 12)
    first = (12 * (years.astype(np.int64) - 1970) + span.first - 1).astype("datetime64[M]")
    return replace(whole_months(first, span.length), undated=season is None)


def near_month_starts(*dates: Array) -> bool:
    """Whether all are within two days of the first of a month, as last-day limits and other calendars leave them."""
    return all(np.all(day_of_month(some + 2 * DAY) <= 5) for some in dates)


def of_bounds(start: Array, end: Array) -> Periods:
    """Periods from their limits. An upper limit may be the period's last day or the moment after it."""
    days = np.maximum((np.abs(end - start) + np.timedelta64(12, "h")) // DAY, 1)
    first = (np.minimum(start, end) + np.timedelta64(1, "h")).astype("datetime64[D]")
    after = first + days * DAY
    if np.all(days >= 27) and near_month_starts(first, after):
        return whole_months(first + 2 * DAY, (month_of(after + 2 * DAY) - month_of(first + 2 * DAY)) // MONTH)
    if np.all(days > 1) and np.isin(after + DAY, first).any() and not np.isin(after, first).any():
        after = after + 1
    return Periods(first.astype("datetime64[s]"), after.astype("datetime64[s]"))


def of_stamps(stamps: Array, label: str, season: Season | None = None, others: Array | None = None) -> Periods:
    """Periods from one moment in each. `others` are the moments in files that are read along with this one."""
    known = np.unique(stamps if others is None else np.concatenate([stamps.ravel(), others]))
    days = np.unique(known.astype("datetime64[D]"))
    # Reanalyses date some months at 00:00 and others at 06:00, which is not yet several steps a day.
    if len(days) < 0.75 * len(known) and (len(days) == 1 or len(np.unique(month_of(days))) < len(days)):
        raise DataError(
            Text("{file} has several steps a day.", file=label),
            code="steps_within_a_day",
            remedy=Text("Make daily or monthly values of them first."),
        )
    if len(np.unique(month_of(days))) < len(days) and np.median(np.diff(days) // DAY) < 27:
        return _within_months(stamps.astype("datetime64[D]"), days, label)
    months = np.unique(month_of(days)).astype(np.int64)
    if len(months) < len(days) and near_month_starts(days):
        # Steps of a mean month's length drift to either side of the first of the month.
        return whole_months(stamps + 2 * DAY)
    if len(np.unique(months % 12)) > 1:
        return _monthly(stamps, months, label)
    return _yearly(stamps, days, label, season)


def _within_months(stamps: Array, days: Array, label: str) -> Periods:
    spacing = int(np.median(np.diff(days) // DAY))
    if spacing < 5 or np.min(np.diff(days)) == DAY:
        return Periods(stamps.astype("datetime64[s]"), (stamps + DAY).astype("datetime64[s]"))
    if spacing == 5:
        return of_pentad_days(stamps, days)
    if 9 <= spacing <= 11:
        return dekads(stamps)
    raise DataError(
        Text("{file} has a step about every {spacing} days.", file=label, spacing=spacing),
        code="unknown_step",
        remedy=Text(
            "Steps must be days, pentads, dekads, months or seasons: use the daily or monthly version of the data."
        ),
    )


def dekads(days: Array) -> Periods:
    """The thirds of a month that hold these days."""
    third = np.minimum((day_of_month(days) - 1) // 10, 2)
    start = month_of(days).astype("datetime64[D]") + 10 * third
    end = np.where(third == 2, (month_of(days) + MONTH).astype("datetime64[D]"), start + 10 * DAY)
    return Periods(start.astype("datetime64[s]"), end.astype("datetime64[s]"))


def pentads(days: Array) -> Periods:
    """The sixths of a month that hold these days. The last runs from the 26th to the month's end."""
    sixth = np.minimum((day_of_month(days) - 1) // 5, 5)
    start = month_of(days).astype("datetime64[D]") + 5 * sixth
    end = np.where(sixth == 5, (month_of(days) + MONTH).astype("datetime64[D]"), start + 5 * DAY)
    return Periods(start.astype("datetime64[s]"), end.astype("datetime64[s]"))


def is_leap(years: Array) -> Array:
    return (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))


def year_pentads(years: Array, numbers: Array) -> Periods:
    """Pentads 1 to 73 of these years. The twelfth has 29 February as a sixth day."""
    new_year = (years - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    start, end = (new_year + (5 * done + (is_leap(years) & (done >= 12))) * DAY for done in (numbers - 1, numbers))
    return Periods(start.astype("datetime64[s]"), end.astype("datetime64[s]"))


def of_pentad_days(stamps: Array, days: Array) -> Periods:
    """Six pentads to a month are dated on the same few days of every month; 73 to a year drift through them."""
    inside = day_of_month(days)
    if len(np.unique(inside[inside <= 25])) <= 5:
        return pentads(stamps)
    years = stamps.astype("datetime64[Y]").astype(np.int64) + 1970
    day = (stamps - stamps.astype("datetime64[Y]")) // DAY
    return year_pentads(years, (day - (is_leap(years) & (day >= 60))) // 5 + 1)


def _monthly(stamps: Array, months: Array, label: str) -> Periods:
    spacing = np.unique(np.diff(months))
    if len(months) < 5 or len(spacing) > 1 or spacing[0] == 1:
        return whole_months(stamps)
    cause = Text(
        "There is a step every {spacing} months and no time bounds, so each is read as the one month of its date.",
        spacing=spacing[0],
    )
    remedy = Text("If the steps are seasons, give the file time bounds.")
    finding = warning(label, cause, code="steps_read_as_months", remedy=remedy)
    return replace(whole_months(stamps), findings=(finding,))


def season_years(stamps: Array, first: int, length: int) -> Array:
    """The year in which the season began that each date lies in; for a date outside the season, its own year."""
    month = month_of(stamps).astype(np.int64)
    into = (month - first + 1) % 12
    return np.where(into < length, month - into, month) // 12 + 1970


def _yearly(stamps: Array, days: Array, label: str, season: Season | None) -> Periods:
    if season is not None:
        return of_years(season_years(stamps, season.first, season.length), season)
    if len(days) == 1:
        return replace(whole_months(stamps), guessed=True)
    if any(np.all(day == day.astype("datetime64[Y]")) for day in (days, days + DAY)):  # 1 January or 31 December
        return of_years(season_years(stamps, 1, 12), None)
    cause = Text(
        "There is one date a year and no time bounds, so the values are read as those of {month}.",
        month=MONTHS[days[0].item().month - 1],
    )
    remedy = Text('If they are for a longer season, set step = "year" and name the season.')
    finding = note(label, cause, code="yearly_read_as_month", remedy=remedy)
    return replace(whole_months(stamps), guessed=True, findings=(finding,))


def wanted_steps(periods: Periods, months: frozenset[int] | None, label: str) -> Array:
    """The places, in the flattened arrays, of the steps that touch one of `months`."""
    first = month_of(periods.start).astype(np.int64).ravel()
    if not months or periods.undated or periods.guessed:
        return np.arange(first.size)
    length = month_of(periods.end - DAY).astype(np.int64).ravel() - first + 1
    wanted = np.flatnonzero(np.any([(month - 1 - first) % 12 < length for month in months], axis=0))
    if not wanted.size:
        held = sorted(set(zip((first % 12 + 1).tolist(), np.minimum(length, 12).tolist(), strict=True)))
        raise NoWantedMonths(
            Text(
                "{file} has no values for {months}: it holds only {held}.",
                file=label,
                months=listing((MONTHS[month - 1] for month in sorted(months)), 12),
                held=listing((Season(*span) for span in held), 12),
            ),
            ("season",),
            code="no_wanted_months",
            remedy=Text("Change the season, or use another file."),
        )
    return wanted


def period_name(start: np.datetime64, end: np.datetime64) -> str:
    """A period as a message names it: "1998-06", "1998-06 to 1998-09" or "1998-06-15"."""
    unit = "M" if all(day_of_month(np.array([start, end])) == 1) else "D"
    first, last = (str(day.astype(f"datetime64[{unit}]")) for day in (start, end - DAY))
    return span(first, last)
