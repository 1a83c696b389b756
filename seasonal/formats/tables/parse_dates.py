"""Read dates, years, months and seasons as people spell them."""

import datetime
import re
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from seasonal.errors import DataError, ProjectError
from seasonal.findings import Finding, note, warning
from seasonal.formats.tables.vocabulary import fold
from seasonal.messages import Text
from seasonal.seasons import Season, month_number

FIRST_YEAR, LAST_YEAR = 1600, 2200
_YEAR = re.compile(r"'?([12])[,. \xa0]?(\d{3})(?:[.,]0+)?")
_SPLIT_YEAR = re.compile(r"(\d{4}) ?[-/–_] ?(\d{2}|\d{4})")
_SPAN = re.compile(r"(\d{4})-(\d\d)/(?:(\d{4})-)?(\d\d)")
_CLOCK = re.compile(
    r"(?:T|,? +)\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?)? ?(?:Z|UTC|GMT|[-+]\d\d:?\d\d)?$", re.I
)
_IDLE_WORDS = re.compile(
    r"de|del|of|st|nd|rd|th|er|o|m|x|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|(lun|mar|mercre|jeu|vendre"
    r"|same)di|dimanche|lunes|martes|miercoles|jueves|viernes|sabado|domingo|segunda|terca|quarta|quinta|sexta|feira"
)
_NO_DATE = re.compile(r"[-+]?\d*[.,]\d*|\d{5}|\D*\d?\D*")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


class Moment(NamedTuple):
    """The parts of a time that a cell gives; 0 for the others. `length` is in months; `split` is 1 for "1991/92"."""

    year: int = 0
    month: int = 0
    day: int = 0
    dekad: int = 0
    doy: int = 0
    length: int = 0
    split: int = 0
    pentad: int = 0


def whole(text: str, least: int, most: int) -> int | None:
    """The whole number in `text`, if it lies between these limits."""
    found = re.fullmatch(r"'?(\d{1,9})(?:[.,]0+)?", text)
    return int(found[1]) if found and least <= int(found[1]) <= most else None


def parse_year(text: str) -> Moment | None:
    """ "1991", "1991/92" or "1991-1992"."""
    if found := _YEAR.fullmatch(text):
        moment = Moment(int(found[1] + found[2]))
    elif (found := _SPLIT_YEAR.fullmatch(text)) and int(found[2]) in (int(found[1]) + 1, (int(found[1]) + 1) % 100):
        moment = Moment(int(found[1]), split=1)
    else:
        return None
    return moment if FIRST_YEAR <= moment.year <= LAST_YEAR else None


def parse_months(text: str) -> Moment | None:
    """The name of a month or of a season."""
    if not text[:1].isalpha():
        return None
    if month := month_number(text):
        return Moment(month=month)
    if not 3 <= len(text) <= 30 or text.lower() in ("annual", "year"):
        return None
    try:
        season = Season.parse(text.replace("_", "-"))
    except ProjectError:
        return None
    return Moment(month=season.first, length=season.length)


def parse_day_and_month(text: str) -> Moment | None:
    """ "31-Jan" or "Jan 31", for a table that has the year elsewhere."""
    found = re.fullmatch(r"(\d\d?)[ /.-]*(\D{3,12})|(\D{3,12}?)[ /.-]*(\d\d?)", text)
    month = month_number(found[2] or found[3]) if found else None
    day = whole(found[1] or found[4], 1, 31) if found else None
    return Moment(month=month, day=day) if month and day else None


def full_year(short: int) -> int:
    """A two-digit year, taken to be no later than next year."""
    latest = datetime.date.today().year + 1
    return latest - (latest - short) % 100


def is_date(text: str) -> bool:
    """Whether the text has at least a year and a month, and is no plain decimal number or five-digit code."""
    if not 5 <= len(text) <= 60 or _NO_DATE.fullmatch(text):
        return False
    return any(parse_date(text, order) for order in ("dmy", "mdy", "ymd"))


def parse_date(text: str, order: str) -> Moment | None:
    """`order` decides only where the text leaves doubt. The day is not checked against the month's length."""
    text = _CLOCK.sub("", text[:80])
    if span := _SPAN.fullmatch(text):
        first, last = int(span[2]), int(span[4])
        moment: Moment | None = Moment(int(span[1]), first, length=(last - first) % 12 + 1) if 1 <= last <= 12 else None
    elif digits := re.fullmatch(r"[X']?(\d{5,8})(?:\.0+)?", text):
        moment = _run_together(digits[1], order)
    else:
        moment = _named_season(text) or _in_parts(text, order)
    if moment is None or not (FIRST_YEAR <= moment.year <= LAST_YEAR and 1 <= moment.month <= 12 and moment.day <= 31):
        return None
    return moment


def _run_together(digits: str, order: str) -> Moment | None:
    if len(digits) == 5:
        day = _SPREADSHEET_EPOCH + datetime.timedelta(int(digits))
        return Moment(day.year, day.month, day.day) if day.year < 2060 else None
    year, month, rest = int(digits[:4]), int(digits[4:6]), digits[6:]
    if len(rest) == 1:
        return Moment(year, month, dekad=int(rest)) if rest in "123456" else None  # see `_with_pentads`
    if rest and (month > 12 or year < FIRST_YEAR):
        return _in_parts(f"{digits[:2]} {digits[2:4]} {digits[4:]}", order)
    return None if rest == "00" else Moment(year, month, int(rest or 0))


def _named_season(text: str) -> Moment | None:
    """ "DJF 1991/92" or "1991 Oct-Dec"."""
    found = re.fullmatch(r"(\D+?)[ _-]*(\d{4}(?:[-/]\d+)?)|(\d{4}(?:[-/]\d+)?)[ _-]*(\D+)", text)
    season, year = (parse_months(found[1] or found[4]), parse_year(found[2] or found[3])) if found else (None, None)
    return season._replace(year=year.year, split=year.split) if season and year and season.length else None


def _in_parts(text: str, order: str) -> Moment | None:
    parts = [part for part in re.findall(r"\d+|[^\d ]+", fold(text)) if not _IDLE_WORDS.fullmatch(part)]
    if len(parts) == 4 and parts[2] in ("p", "pentad") and whole(parts[3], 1, 6):
        month_only = _in_parts(" ".join(parts[:2]), order)
        return month_only._replace(pentad=int(parts[3])) if month_only else None
    if len(parts) == 4 and parts[2] in ("d", "dek", "dekad") and parts[3] in ("1", "2", "3"):
        month_only = _in_parts(" ".join(parts[:2]), order)
        return month_only._replace(dekad=int(parts[3])) if month_only else None
    numbers = [part for part in parts if part.isdecimal()]
    named = [month_number(part) for part in parts if not part.isdecimal()]
    if len(parts) not in (2, 3) or len(named) > 1 or None in named or any(len(n) not in (1, 2, 4) for n in numbers):
        return None
    year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[-1]) != 4)
    year = numbers.pop(0 if year_first else -1)
    if len(year) == 1 or (len(year) == 2 and len(parts) == 2 and not named):
        return None
    rest = [*named, *map(int, numbers)]
    if not named and not year_first and order != "mdy":
        rest.reverse()
    if 0 in rest:
        return None
    return Moment(int(year) if len(year) == 4 else full_year(int(year)), rest[0] or 0, sum(filter(None, rest[1:])))


def read_dates(
    words: list[str], order: str | None, place: Callable[[int], str], label: str
) -> tuple[list[Moment], list[Finding]]:
    """The different dates of one column, read in one order. `place` says where a word first stands."""
    years = [parse_year(word) for word in words]
    if all(years):
        return [year for year in years if year], []
    readings: dict[str, list[Moment | None]] = {}
    for each in [order] if order else ["dmy", "mdy", "ymd"]:
        readings[each] = [parse_date(word, each) for word in words]
        if all(re.match(r"\d{4}\D", word) for word in words):
            break
    whole_readings = {each: [m for m in moments if m] for each, moments in readings.items() if all(moments)}
    if not whole_readings:
        at = min(readings.values(), key=lambda moments: moments.count(None)).index(None)
        raise DataError(
            Text("'{word}' is not a date, or is not in the same order as the others.", word=words[at][:40]),
            ("date_order",),
            code="not_a_date",
            file=label,
            place=place(at),
            remedy=Text("Correct it (2001-12-31 is safest), or set `date_order`."),
        )
    moments, findings = _likeliest(whole_readings, words, place, label)
    moments = _with_pentads(moments)
    if re.fullmatch(r"\d{5}(\.0+)?", words[0]):
        findings.append(
            note(
                label,
                Text(
                    "Dates are read as a spreadsheet's day numbers: {first} is {date}.",
                    first=words[0],
                    date=_iso(moments[0]),
                ),
                code="spreadsheet_day_numbers",
            )
        )
    elif short := [at for at, word in enumerate(words) if not re.search(r"\d{4}", word)]:
        findings.append(short_years(words[short[0]], moments[short[0]].year, label))
    return moments, findings


def _with_pentads(moments: list[Moment]) -> list[Moment]:
    """The last digit of 2001123 counts dekads, unless it reaches beyond 3."""
    if max(moment.dekad for moment in moments) <= 3:
        return moments
    return [moment._replace(dekad=0, pentad=moment.dekad) for moment in moments]


def short_years(word: str, year: int, label: str) -> Finding:
    return warning(
        label,
        Text("Years have two digits: '{word}' is read as in {year}.", word=word, year=year),
        code="two_digit_years",
        remedy=Text("If that is wrong, write them in full."),
    )


def _likeliest(
    readings: dict[str, list[Moment]], words: list[str], place: Callable[[int], str], label: str
) -> tuple[list[Moment], list[Finding]]:
    """Of the orders that fit every date, the only one that makes an unbroken run of days, dekads or months."""
    first, *others = readings.values()
    if all(moments == first for moments in others):
        return first, []
    regular = {order: moments for order, moments in readings.items() if _is_regular(moments)}
    if len({tuple(moments) for moments in regular.values()}) == 1:
        order, moments = next(iter(regular.items()))
        cause = Text("Dates are read in the order {order}, the only one that spaces them evenly.", order=order)
        return moments, [note(label, cause, code="date_order_guessed", remedy=Text("`date_order` changes it."))]
    at, other = next((at, m[at]) for m in others for at in range(len(words)) if m[at] != first[at])
    orders = reduce(lambda one, another: Text("{first} or {second}", first=one, second=another), map(repr, readings))
    raise DataError(
        Text(
            "'{word}' could be {date} or {other_date}, and the other dates do not settle it.",
            word=words[at],
            date=_iso(first[at]),
            other_date=_iso(other),
        ),
        ("date_order",),
        code="date_order_unclear",
        file=label,
        place=place(at),
        remedy=Text("Set date_order to {orders}.", orders=orders),
    )


def _is_regular(moments: list[Moment]) -> bool:
    """Whether more than a year of dates fills most months of its span, with few gaps inside the months."""
    months = {12 * moment.year + moment.month for moment in moments}
    years = {moment.year for moment in moments}
    if len(moments) <= 12 or len(months) < 0.25 * (max(months) - min(months) + 1) or len(years) > len(months) / 2:
        return False
    days = {moment.day for moment in moments}
    each = len(moments) / len(months)
    return (
        each > 20
        or (2.5 < each <= 3 and len(days) <= 6)
        or (5 < each <= 6.2)
        or (each == 1 and (len(days) == 1 or max(days) - min(days) < 4))
    )


def _iso(moment: Moment) -> str:
    return f"{moment.year}-{moment.month:02d}" + (f"-{moment.day:02d}" if moment.day else "")
