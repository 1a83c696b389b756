"""CPT's dates: `1998`, `1998-06`, `1998-06-15`, `1998-06/09`, `1998-11/1999-03` and `1998-06-01/09-30`."""

import re
from collections.abc import Sequence

import numpy as np

from seasonal.errors import DataError
from seasonal.formats.periods import DAY, MONTH, YEAR, Periods, day_of_month, of_stamps
from seasonal.messages import Text

_DATE = re.compile(r"(\d{4}(?:-\d\d?){0,2})(?:[T ][\d:]+)?(?:/((?:\d{4}|\d\d?)(?:-\d\d?){0,2})(?:[T ][\d:]+)?)?")


def parse_period(text: str, label: str, line: int) -> tuple[np.datetime64, np.datetime64]:
    """The first day, and the day after the last."""
    match = _DATE.fullmatch(text.strip())
    try:
        if match is None:
            raise ValueError(text)
        first, last = ([int(part) for part in (end or match[1]).split("-")] for end in match.groups())
        short = last[0] < 100
        if short:
            last = first[: max(len(first) - len(last), 1)] + last
        if short and last < first:
            last[0] += 1
        start, end = _limits(first)[0], _limits(last)[1]
        if end <= start:
            raise ValueError(text)
    except ValueError as error:
        raise DataError(
            Text("'{text}' is not a CPT date.", text=text[:40]),
            code="cpt_bad_date",
            file=label,
            place=Text("line {line}", line=line),
            remedy=Text("Write it as 1998, 1998-06, 1998-06/09 or 1998-11/1999-03."),
        ) from error
    if last[1:] == [2, 28] and len(first) == 3 and first[2] == 1:  # "to 28 February" is written for leap years too
        end = _limits(last[:2])[1]
    return start, end


def _limits(parts: list[int]) -> tuple[np.datetime64, np.datetime64]:
    if len(parts) == 3 and parts[1] == 2 and parts[2] in (29, 30):  # from a 360-day calendar, or for any year
        end = _limits(parts[:2])[1]
        return end - DAY, end
    if not 1 <= parts[0] <= 9998:
        raise ValueError(parts)
    step = np.datetime64("-".join([f"{parts[0]:04d}", *(f"{part:02d}" for part in parts[1:])]))
    return step.astype("datetime64[D]"), (step + (YEAR, MONTH, DAY)[len(parts) - 1]).astype("datetime64[D]")


def parse_periods(dates: Sequence[tuple[str, int]], label: str) -> Periods:
    """From each date's text and line number."""
    start, end = np.array([parse_period(text, label, line) for text, line in dates]).T
    years_only = ["-" not in text for text, _ in dates]
    if all(years_only):
        return Periods(start, (start.astype("datetime64[Y]") + YEAR).astype(start.dtype), undated=True)
    if any(years_only):
        text, line = dates[years_only.index(True)]
        raise DataError(
            Text("'{text}' has no month, as the other dates have.", text=text),
            code="cpt_date_without_month",
            file=label,
            place=Text("line {line}", line=line),
            remedy=Text("Add it."),
        )
    if np.all(end - start == DAY) and len(set(start.tolist())) > 1:
        return of_stamps(start.astype("datetime64[s]"), label)
    return Periods(start, end)


def period_text(start: np.datetime64, end: np.datetime64, *, undated: bool = False) -> str:
    if undated:
        return str(start.astype("datetime64[Y]"))
    whole_months = all(day_of_month(np.array([start, end])) == 1)
    first, last = (str(day.astype("datetime64[M]" if whole_months else "datetime64[D]")) for day in (start, end - DAY))
    if first == last:
        return first
    return f"{first}/{last[5:] if whole_months and first[:4] == last[:4] else last}"
