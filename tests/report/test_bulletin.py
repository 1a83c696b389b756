import numpy as np
import pytest
from matplotlib.text import Text

from seasonal.errors import ProjectError
from seasonal.figures.consensus import consensus_map
from seasonal.figures.maps import load_style
from seasonal.report.bulletin import bulletin_pages, bulletin_pdf
from seasonal.results.consensus import consensus_of
from seasonal.results.folder import Results
from tests.figures.known import Picture, grid, known_results, stations, words

PLACES = stations(["=1+1", "<b>", "$x$", "../x", "Gweru"], [28, 29, 30, 31, 32], [-17, -20, -18, -21, -19])
MIXED = {"normal": np.array([300, 300, 300, 300, 5]) + PLACES, "rpss": np.array([0.2, 0.2, 0.2, -0.1, 0.2]) + PLACES}
SHIFT = PLACES + np.array([-1, 1, 0, 1, 1])
JUDGED = {"consensus": {"overrides": [{"zone": "../x", "probabilities": [60, 25, 15], "reason": "El Niño costs $5$."}]}}


def text_of(pages):
    return " ".join(map(words, pages)).replace("\xa0", " ").replace("\\$", "$")


def assert_on_the_page(pages):
    for page in pages:
        page.set_dpi(300)  # at a screen's resolution, letters are widened to whole pixels
        for text in page.findobj(lambda artist: isinstance(artist, Text) and artist.axes is None):
            if text.get_text() and text.get_visible():
                assert page.bbox.padded(-90).fully_contains(*text.get_window_extent().corners()[2]), text.get_text()


def test_the_wording_follows_the_probabilities_and_the_masks(tmp_path):
    text = text_of(bulletin_pages(known_results(tmp_path, SHIFT, **MIXED)))
    # A shift of one deviation gives 71.5, 20.8 and 7.6%, which add to 100 as 71, 21 and 8.
    assert "A drier season than usual is the most likely outcome for =1+1, with a chance of 71%." in text
    assert "A wetter season than usual is the most likely outcome for <b>, with a chance of 71%." in text
    assert "No outcome is clearly favoured for $x$." in text
    assert "No forecast is given for ../x, because forecasts of past years" in text
    assert "No forecast is given for Gweru, because this season is normally dry" in text


def test_a_model_with_no_skill_announces_nothing(tmp_path):
    text = text_of(bulletin_pages(known_results(tmp_path, SHIFT, has_skill=False)))
    assert "no reliable guidance" in text
    assert "most likely outcome" not in text


def test_a_consensus_lifts_the_mask_of_its_zone_and_gives_its_reason(tmp_path):
    results = known_results(tmp_path, SHIFT, **MIXED, settings=JUDGED)
    text = text_of(bulletin_pages(results, outlook=consensus_of(results, results.project.consensus)))
    assert "drier season than usual is the most likely outcome for ../x and =1+1, with a chance of 60 to 70%" in text
    assert "../x: El Niño costs $5$." in text
    assert "8 / 21 / 71" in text
    dry_colours = load_style().rainfall.below
    assert Picture(consensus_map(results)).colour(31, -21) in dry_colours
    assert Picture(consensus_map(results, objective=True)).colour(31, -21) not in dry_colours


def test_a_grid_across_the_date_line_is_summarised_by_compass(tmp_path):
    cells = grid([-179, -178, -177, 177, 178, 179], [28, 29, 30])
    text = text_of(bulletin_pages(known_results(tmp_path, cells + np.sign(cells.lon), quantity="temperature")))
    assert "A warmer season than usual is the most likely outcome over about 50% of the area" in text
    assert "North-west Above normal" in text
    assert "South-east Below normal" in text


@pytest.mark.parametrize("has_positions", [True, False])
def test_hundreds_of_stations_are_summarised(tmp_path, has_positions):
    lon, lat = np.random.default_rng(0).uniform(20, 30, (2, 300)) + (0 if has_positions else np.nan)
    many = stations([f"S{number}" for number in range(300)], lon, lat)
    pages = bulletin_pages(known_results(tmp_path, many + np.where(np.arange(300) < 100, -1, 1)))
    assert "200 of the 300 places" in text_of(pages)
    assert ("Southern Egypt" if has_positions else "Places: 200") in text_of(pages)
    assert len(pages) <= 2


def test_long_text_stays_whole_on_two_pages_in_french(tmp_path):
    own = {"text": "Semez tôt. " * 450 + "x" * 300 + " Fin.", "service": "Direction de la Météorologie " * 4}
    results = known_results(tmp_path, SHIFT, settings={"bulletin": own, "maps": {"language": "fr"}})
    pages = bulletin_pages(results)
    assert (len(pages), text_of(pages).count("Semez")) == (2, 450)
    assert "Une saison plus pluvieuse" in text_of(pages)
    assert_on_the_page(pages)


def test_text_that_cannot_fit_is_refused_and_not_cut(tmp_path):
    with pytest.raises(ProjectError, match="do not fit on two pages") as caught:
        bulletin_pdf(known_results(tmp_path, SHIFT, settings={"bulletin": {"text": "A line.\n" * 200}}))
    assert caught.value.key == ("bulletin", "text")


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        (SHIFT, "at 20 of 40 places, and was right at 15 of them. Chance alone would give about 7."),
        (
            grid([30, 31], [0, 1]),
            "over 50% of the area, and was right over 75% of that part. Chance alone would give about 33%.",
        ),
    ],
    ids=["stations", "grid"],
)
def test_the_bulletin_tells_how_the_last_outlook_did(tmp_path, points, expected):
    results = known_results(tmp_path, points, settings={"bulletin": {"last_outlook": True}})
    last = {"season": "MAM", "year": 2021, "places": 40, "favoured": 20, "hits": 15, "expected": 20 / 3}
    record = results.record | {"last_outlook": last | {"observed": [24, 10, 6], "rpss": 0.1}}
    text = text_of(bulletin_pages(Results(results.path, record)))
    assert f"The outlook for March–May 2021 favoured one category {expected}" in text
    assert ("below normal 24," if "station" in points.dims else "below normal 60%,") in text
