import datetime
from functools import cache
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po

from seasonal.errors import ProjectError
from seasonal.language import LANGUAGES, LOCALE_FOLDER, date_name, number, season_name, translator
from seasonal.seasons import Season

ROOT = Path(__file__).parents[1]
SOURCES = {"maps": "seasonal/figures", "bulletin": "seasonal/report", "app": "gui"}
DOMAINS = sorted(folder.name for folder in LOCALE_FOLDER.iterdir() if any(folder.glob("*.po")))


@cache
def marked(domain):
    files = (ROOT / SOURCES[domain]).rglob("*.py")
    keywords = {"_": None, "N_": None, "tr": None}
    return {found[1] for file in files for found in extract_from_file("python", file, keywords)}


def placeholders(message):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(message) if name is not None}


@pytest.mark.parametrize("language", [code for code in LANGUAGES if code != "en"])
@pytest.mark.parametrize("domain", DOMAINS)
def test_every_marked_message_is_translated_with_its_placeholders(domain, language):
    with (LOCALE_FOLDER / domain / f"{language}.po").open("rb") as file:
        catalogue = {entry.id: entry.string for entry in read_po(file, abort_invalid=True) if entry.id and entry.string}
    assert sorted(marked(domain) - set(catalogue)) == [], "not translated"
    assert sorted(set(catalogue) - marked(domain)) == [], "not in the sources"
    for message, translation in catalogue.items():
        assert placeholders(translation) == placeholders(message), message
        assert translator(domain, language)(message) == translation


def test_an_unknown_language_is_refused():
    with pytest.raises(ProjectError, match="no language 'sw'"):
        translator("maps", "sw")


@pytest.mark.parametrize(
    ("season", "language", "year", "expected"),
    [
        ("OND", "en", 2020, "October–December 2020"),
        ("DJF", "fr", 2020, "décembre 2020 – février 2021"),
        ("Mar", "es", 2021, "marzo de 2021"),
        ("JFM", "pt", None, "janeiro–março"),
    ],
)
def test_season_names(season, language, year, expected):
    assert season_name(Season.parse(season), language, year) == expected


def test_dates_and_numbers():
    assert date_name(datetime.date(2020, 8, 5), "en") == "5 August 2020"
    assert date_name(datetime.date(2020, 8, 5), "pt") == "5 de agosto de 2020"
    assert number(-0.25, "fr") == "−0,25"
    assert number(-0.01, "en", 1) == "0.0"
