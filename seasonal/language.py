"""Translations, and the names of months, seasons and dates in each language.

A catalogue is `<language>.po`, in `locale/` or in the user's own folder. `say(text)` translates a `Text`,
`tr("text", name=value)` translates at once, and `N_("text")` marks a message that is translated later. Where no
language is given, it is the one being spoken: that of the app or the terminal, or of the product being made.
"""

import datetime
import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from pathlib import Path

from seasonal.errors import ProjectError
from seasonal.messages import LANGUAGE_CODE, Text, Value, from_template, placeholders, translated
from seasonal.seasons import Season

Translate = Callable[[str], str]

LANGUAGES = {"en": "English", "fr": "Français", "es": "Español", "pt": "Português"}
LOCALE_FOLDER = Path(__file__).parent / "locale"

_usual = ["en"]
_spoken: ContextVar[str | None] = ContextVar("language", default=None)


def N_(message: str) -> str:
    """Mark a message for the catalogues without translating it yet."""
    return message


def own_folder() -> Path:
    """Where a service puts a language of its own, or its corrections to one of ours."""
    from platformdirs import user_config_path

    return Path(os.environ.get("SEASONAL_LOCALE") or user_config_path("seasonal", appauthor=False) / "locale")


def languages() -> dict[str, str]:
    """The code of each language that has a catalogue, and what the language calls itself."""
    own = sorted(file.stem for file in own_folder().glob("*.po") if re.match(LANGUAGE_CODE, file.stem))
    return LANGUAGES | {code: _own_name(code) for code in own if code not in LANGUAGES}


def _own_name(code: str) -> str:
    from babel import Locale

    return capitalised(Locale(code).display_name or code) if calendar_of(code) == code else code


def known(language: str) -> str:
    """`language`, if it has a catalogue."""
    if language in LANGUAGES or language in languages():
        return language
    raise ProjectError(
        Text("There is no language '{language}'.", language=language),
        ("maps", "language"),
        code="unknown_language",
        remedy=Text(
            "Choose from: {choices}. Or put its catalogue in {folder}.",
            choices=", ".join(languages()),
            folder=own_folder(),
        ),
    )


def spoken() -> str:
    return _spoken.get() or _usual[0]


def speak(language: str) -> None:
    """Set the language of the whole program, in every thread."""
    _usual[0] = known(language)


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Speak a product's language while it is made, in this thread alone."""
    token = _spoken.set(known(language))
    try:
        yield
    finally:
        _spoken.reset(token)


def read_catalogue(file: Path) -> dict[str, str]:
    """The finished translations. One that has lost or gained a placeholder is not finished."""
    from babel.messages.pofile import PoFileError, read_po

    try:
        with file.open("rb") as stream:
            pairs = {str(one.id): str(one.string) for one in read_po(stream, abort_invalid=True) if not one.fuzzy}
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise ProjectError(
            Text("{file} is not a catalogue of translations ({reason}).", file=file, reason=error),
            code="damaged_catalogue",
            remedy=Text("Mend it, and save it as UTF-8."),
        ) from None
    return {key: text for key, text in pairs.items() if key and text and _fields(key) == _fields(text)}


def catalogue_text(language: str, translations: Mapping[str, str], about: str) -> str:
    """The contents of a .po file."""
    quoted = partial(json.dumps, ensure_ascii=False)
    header = f"Language: {language}\nContent-Type: text/plain; charset=UTF-8\n"
    entries = (f"msgid {quoted(key)}\nmsgstr {quoted(text)}\n" for key, text in {"": header, **translations}.items())
    return f"# {about}\n" + "\n".join(entries)


def _fields(template: str) -> tuple[set[str], int, int]:
    found = placeholders(template)
    rest = re.sub("|".join(map(re.escape, found)), "", template)
    return found, rest.count("{"), rest.count("}")


@cache
def catalogue(language: str) -> dict[str, str]:
    """The user's own translations take the place of ours. English needs none, and reads nothing."""
    if known(language) == "en":
        return {}
    files = (folder / f"{language}.po" for folder in (LOCALE_FOLDER, own_folder()))
    return {key: text for file in files if file.is_file() for key, text in read_catalogue(file).items()}


def translator(language: str) -> Translate:
    """A function from English to `language`. A message that the catalogue lacks stays in English."""
    messages = catalogue(language)
    return lambda message: messages.get(message, message)


def say(text: str, language: str | None = None, *, reword: Translate = N_) -> str:
    """A `Text` in a language, with its numbers, months and countries. Any other string is the user's, and stays.

    `reword` changes each translated template.
    """
    language = language or spoken()
    if language == "en" and reword is N_:
        return text
    messages = catalogue(language)

    def translate(template: str) -> str | None:
        reworded = reword(messages.get(template, template))
        return reworded if template in messages or reworded != template else None

    return translated(text, translate, partial(_write, language))


def tr(message: str, /, **values: object) -> str:
    """One of our own messages, in the language being spoken."""
    return str(say(from_template(message, values))) if values else translator(spoken())(message)


def _write(language: str, name: str, value: Value, form: str) -> str:
    if not isinstance(value, str):
        return local_digits(format(value, form), language)
    if name == "country" and language != "en":
        from seasonal.gazetteer.countries import local_country

        return local_country(value, language)
    return format(value, form)


@cache
def calendar_of(language: str) -> str:
    """The locale whose months, dates and lists serve `language`: its own, if Babel has it."""
    from babel.localedata import exists

    return language if exists(language) else "en"


@cache
def _marks(language: str) -> dict[int, str]:
    if language == "en":
        return {}
    from babel.numbers import get_decimal_symbol

    has_comma = get_decimal_symbol(calendar_of(language)) == ","
    return str.maketrans({".": ",", ",": "\u00a0", "%": "\u00a0%"}) if has_comma else {}


def local_digits(digits: str, language: str | None = None) -> str:
    """A number that was written in English, with the language's decimal mark and thousands."""
    return digits.translate(_marks(language or spoken()))


def month_name(month: int, language: str, *, short: bool = False) -> str:
    """The name of month 1-12, as it is written inside a sentence."""
    from babel.dates import get_month_names

    return get_month_names("abbreviated" if short else "wide", locale=calendar_of(language))[month]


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

    return format_date(date, "d MMMM y" if language == "en" else "long", locale=calendar_of(language))


def number(value: float, language: str | None = None, decimals: int | None = None) -> str:
    """A number with the language's decimal mark and a true minus sign; by default with no needless digits."""
    digits = f"{value:z.10g}" if decimals is None else f"{value:z.{decimals}f}"
    return local_digits(digits, language).replace("-", "−")


def capitalised(text: str) -> str:
    """`text` as the start of a sentence; unlike `str.capitalize`, the rest is left alone."""
    return text[:1].upper() + text[1:]
