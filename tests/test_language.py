import datetime

import pytest

from seasonal.errors import ProjectError
from seasonal.language import date_name, number, season_name, translator
from seasonal.seasons import Season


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
