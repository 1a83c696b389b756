import pytest

from seasonal.errors import ProjectError
from seasonal.seasons import Pairing, Season, pair


@pytest.mark.parametrize(
    ("text", "first", "length"),
    [
        ("DJF", 12, 3),
        ("djf", 12, 3),
        ("Dec-Feb", 12, 3),
        ("Oct", 10, 1),
        ("Mar", 3, 1),
        ("MA", 3, 2),
        ("août - déc.", 8, 5),
    ],
)
def test_spellings(text, first, length):
    assert Season.parse(text) == Season(first, length)


def test_every_season_reads_back_from_its_name():
    for season in (Season(first, length) for first in range(1, 13) for length in range(1, 13)):
        assert Season.parse(str(season)) == season


@pytest.mark.parametrize("text", ["DFJ", "J", "", "summer", "Jan-Feb-Apr"])
def test_what_is_no_season_is_refused(text):
    with pytest.raises(ProjectError, match="is not a season"):
        Season.parse(text)


def test_a_season_has_the_year_of_its_first_month():
    assert [Season.parse(text).label(1999) for text in ("DJF", "OND")] == ["DJF 1999/00", "OND 1999"]


@pytest.mark.parametrize(
    ("predictor", "target", "synchronous", "expected"),
    [
        ("Jul", "DJF", False, Pairing(0, 4)),
        ("Nov", "JFM", False, Pairing(-1, 1)),
        ("Dec", "DJF", False, Pairing(-1, 11)),
        ("Nov-Mar", "JFM", True, Pairing(-1, -3)),
        ("Nov-Mar", "JFM", False, Pairing(-2, 9)),
        ("Feb", "DJF", True, Pairing(1, -3)),
        ("Jul", "DJF", True, Pairing(0, 4)),
    ],
)
def test_pairing(predictor, target, synchronous, expected):
    assert pair(Season.parse(predictor), Season.parse(target), synchronous=synchronous) == expected
