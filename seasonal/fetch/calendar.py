"""Months are counted from January of year 0, as `Season.start` counts them."""

import datetime

from seasonal.seasons import MONTHS


def today() -> datetime.date:
    return datetime.date.today()


def month_of(day: datetime.date) -> int:
    return 12 * day.year + day.month - 1


def this_month() -> int:
    return month_of(today())


def month_label(month: int) -> str:
    return f"{MONTHS[month % 12]} {month // 12}"
