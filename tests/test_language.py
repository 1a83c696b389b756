import datetime
import json
import runpy
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

from seasonal.cli import main
from seasonal.errors import ProjectError
from seasonal.gazetteer.countries import find_country
from seasonal.gazetteer.names import part_of_country
from seasonal.language import (
    LANGUAGES,
    LOCALE_FOLDER,
    catalogue,
    date_name,
    languages,
    number,
    read_catalogue,
    say,
    season_name,
    translator,
)
from seasonal.messages import Text, restored
from seasonal.prose import with_templates, with_texts
from seasonal.seasons import Season


@pytest.fixture(scope="module")
def messages():
    return runpy.run_path(str(Path(__file__).parents[1] / "scripts/update_catalogues.py"))["messages"]()


@pytest.mark.parametrize("language", sorted(LANGUAGES.keys() - {"en"}))
def test_every_message_is_translated_with_its_placeholders(messages, language):
    """scripts/update_catalogues.py lists what is lacking, and takes the translations."""
    with (LOCALE_FOLDER / f"{language}.po").open("rb") as file:
        entries = {entry.id: entry.string for entry in read_po(file) if entry.id}
    assert [message for message in messages if not entries.get(message)] == [], "not translated"
    assert sorted(entries.keys() - set(messages)) == [], "no longer in the sources"
    assert sorted(entries.keys() - read_catalogue(LOCALE_FOLDER / f"{language}.po").keys()) == [], "placeholders"


def test_a_saved_text_is_said_with_its_numbers_months_and_countries():
    text = Text(
        "{first} and {second}",
        first=Text("{count:,} values", count=1200),
        second=Text("{amount} in {season}", amount=0.5, season=Season.parse("Aug")),
    )
    place = part_of_country(find_country("Somalia"), (-1, 0))
    saved = json.loads(json.dumps(with_templates({"verdict": [text, place, "Mean"]})))
    assert saved["verdict"] == ["1,200 values and 0.5 in Aug", "southern Somalia", "Mean"]
    assert [say(one, "fr") for one in with_texts(saved)["verdict"]] == [
        "1\xa0200 valeurs et 0,5 en août",
        "Somalie (sud)",
        "Mean",
    ]


@pytest.mark.parametrize(
    "parts",
    [
        {"template": "{a.__class__}", "values": {"a": 1}},
        {"template": "{a:999999999}", "values": {"a": 1}},
        {"template": "Other words {a}", "values": {"a": 1}},
        {"template": "{count:,} values", "values": {}},
        {"template": "{count:,} values", "values": {"count": "many"}},
        {"template": 3},
        None,
    ],
)
def test_a_saved_template_that_is_unknown_or_damaged_gives_the_english(parts):
    assert say(restored("As written.", parts), "fr") == "As written."


def test_a_service_adds_a_language_with_a_file(tmp_path, monkeypatch, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            main(list(arguments))
        return end.value.code, capsys.readouterr().err

    monkeypatch.setenv("SEASONAL_LOCALE", str(tmp_path))
    assert run("language", "sw")[0] == 0
    file = tmp_path / "sw.po"
    text = file.read_text(encoding="utf-8")
    for english, own in (("Error: {error}", "Kosa: {error}"), ("{file} exists already.", "Tayari ipo.")):
        text = text.replace(f'"{english}"\nmsgstr ""', f'"{english}"\nmsgstr "{own}"')
    file.write_text(text, encoding="utf-8")
    try:
        # The second translation has lost its placeholder, and is not used.
        assert run("--language", "sw", "language", "sw") == (2, f"Kosa: {file} exists already.\n")
        assert file.read_text(encoding="utf-8") == text
        assert (languages()["sw"], season_name(Season.parse("Mar"), "sw")) == ("Kiswahili", "Machi")
    finally:
        catalogue.cache_clear()


def test_an_unknown_language_is_refused():
    with pytest.raises(ProjectError, match="no language 'sw'"):
        translator("sw")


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
