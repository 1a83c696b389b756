"""Translations, and the names of months, seasons and dates in each language.

A catalogue is `locale/<domain>/<language>.po`. In the sources, `_("text")` translates and `N_("text")` marks a message
that is translated later. Placeholders are named, as in `_("Issued {date}").format(date=...)`.
"""

import datetime
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Literal

from seasonal.errors import ProjectError, suggestion
from seasonal.messages import Text
from seasonal.seasons import Season

Language = Literal["en", "fr", "es", "pt"]
Translate = Callable[[str], str]

LANGUAGES = {"en": "English", "fr": "Français", "es": "Español", "pt": "Português"}
LOCALE_FOLDER = Path(__file__).parent / "locale"


def N_(message: str) -> str:
    """Mark a message for the catalogues without translating it yet."""
    return message


@cache
def translator(domain: str, language: str) -> Translate:
    """A function from English to `language`. A message that the catalogue lacks stays in English."""
    if language not in LANGUAGES:
        raise ProjectError(
            Text("There is no language '{language}'.", language=language),
            code="unknown_language",
            remedy=suggestion(language, LANGUAGES),
        )
    if language == "en":
        return N_
    from babel.messages.pofile import read_po

    with (LOCALE_FOLDER / domain / f"{language}.po").open("rb") as file:
        messages = {entry.id: str(entry.string) for entry in read_po(file) if entry.id and entry.string}
    return lambda message: messages.get(message, message)


def month_name(month: int, language: str, *, short: bool = False) -> str:
    """The name of month 1-12, as it is written inside a sentence."""
    from babel.dates import get_month_names

    return get_month_names("abbreviated" if short else "wide", locale=language)[month]


def season_name(season: Season, language: str, year: int | None = None) -> str:
    """ "October–December 2020" or "December 2020–February 2021"; with no year, the months alone."""
    first, last = (month_name(month, language) for month in (season.months[0], season.months[-1]))
    months = first if season.length == 1 else f"{first}–{last}"
    if year is None:
        return months
    of = " de " if language in ("es", "pt") else " "
    if season.crosses_new_year:
        return f"{first}{of}{year} – {last}{of}{year + 1}"
    return f"{months}{of}{year}"


def date_name(date: datetime.date, language: str) -> str:
    """ "5 August 2020"."""
    from babel.dates import format_date

    return format_date(date, "d MMMM y" if language == "en" else "long", locale=language)


def number(value: float, language: str, decimals: int | None = None) -> str:
    """A number with the language's decimal mark and a true minus sign; by default with no needless digits."""
    digits = f"{value:z.10g}" if decimals is None else f"{value:z.{decimals}f}"
    return (digits if language == "en" else digits.replace(".", ",")).replace("-", "−")


def capitalised(text: str) -> str:
    """`text` as the start of a sentence; unlike `str.capitalize`, the rest is left alone."""
    return text[:1].upper() + text[1:]
