import datetime

import numpy as np
import pytest
from PIL import Image

from seasonal.errors import InputError
from seasonal.figures.canvas import new_figure, to_bytes
from seasonal.figures.maps import (
    KINDS,
    Subject,
    forecast_kinds,
    forecast_map,
    load_style,
    map_of,
    score_scale,
    skill_map,
)
from seasonal.figures.maps.score_names import score_name
from seasonal.project.maps import Maps
from seasonal.verification.catalogue import SCORES
from tests.figures.known import Picture, grid, known_results, stations, words

# Cells of Zambia and its neighbours, each with its own fate.
DRY, WET, NO_SIGNAL, NO_SKILL, DESERT, NO_DATA = (23, -15), (31, -13), (27, -13), (25, -15), (25, -19), (31, -19)
STYLE = load_style()


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    cells = grid(np.arange(21.0, 35, 2), np.arange(-21.0, -9, 2))

    def with_values(usual, special):
        field = cells + usual
        for (lon, lat), value in special.items():
            field.loc[lat, lon] = value
        return field

    return known_results(
        tmp_path_factory.mktemp("results"),
        with_values(0, {DRY: -1.5, WET: 0.55, NO_SKILL: 2, DESERT: 2, NO_DATA: np.nan}),
        normal=with_values(300, {DESERT: 20}),
        rpss=with_values(0.12, {NO_SKILL: -0.2, WET: 0.5}),
    )


@pytest.mark.parametrize("style", ["default", "acmad"])
def test_dry_and_wet_have_their_colours_at_their_places(results, style):
    picture, colours = Picture(forecast_map(results, options=Maps(style=style))), load_style(style)
    # The probabilities are 86% below and 55% above.
    assert picture.colour(*DRY) == colours.rainfall.below[np.searchsorted(colours.bins, 86) - 1]
    assert picture.colour(*WET) == colours.rainfall.above[colours.bins.index(50)]
    assert picture.colour(*NO_SIGNAL) == "#ffffff"


def test_the_four_absences_look_different_and_state_their_rules(results):
    figure = forecast_map(results, options=Maps(provinces="never", borders=False, lakes=False))
    picture = Picture(figure)
    seen = {place: picture.colours(*place, reach=8) for place in (NO_SIGNAL, NO_SKILL, DESERT, NO_DATA)}
    assert seen[NO_SIGNAL] == ["#ffffff"]
    assert seen[NO_DATA] == [STYLE.base.land]
    assert seen[NO_SKILL][0] == "#ffffff" and len(seen[NO_SKILL]) > 1
    assert seen[DESERT][0] == STYLE.looks.dry.colour and len(seen[DESERT]) > 1
    for phrase in ("under 30 mm", "Ranked probability skill score ≤ 0", "40% or more", "No data"):
        assert phrase in words(figure)


def test_masks_can_be_lifted(results):
    figure = forecast_map(results, options=Maps(skill_mask=False, dry_limit=10))
    picture = Picture(figure)
    assert picture.colour(*NO_SKILL) == picture.colour(*DESERT) == STYLE.rainfall.above[-1]
    assert "No skill" not in words(figure) and "under 10 mm" in words(figure)


def test_sarcof_rounds_to_its_classes(results):
    picture = Picture(forecast_map(results, options=Maps(style="sarcof")))
    assert [picture.colour(*place) for place in (DRY, WET, NO_SIGNAL)] == ["#d2b48c", "#1f4fff", "#ffffff"]


def test_warm_is_red_and_a_model_without_skill_says_so(tmp_path):
    shift = stations(["warm", "cold"], [25, 30], [-15, -15]) + np.array([2, -2])
    figure = forecast_map(known_results(tmp_path, shift, normal=20, quantity="temperature", has_skill=False))
    picture = Picture(figure)
    assert picture.colour(25, -15) == STYLE.temperature.above[-1]
    assert picture.colour(30, -15) == STYLE.temperature.below[-1]
    assert "no skill beyond chance" in words(figure) and "Dry season" not in words(figure)


@pytest.mark.parametrize(
    ("kind", "asked", "expected"),
    [
        ("below", {}, 85.8),
        ("above", {}, 2.7),
        ("value", {}, 210),
        ("anomaly", {}, -90),
        ("percent_of_normal", {}, 70),
        ("spi", {}, -1.5),
        ("exceedance", {"amount": 210}, 50),
        ("exceedance", {"percentile": 20}, 25.5),
        ("upper_threshold", {}, 325.8),
        ("climatology", {}, 300),
    ],
)
def test_each_kind_shows_its_own_quantity(results, kind, asked, expected):
    axes = map_of(forecast_map(results, kind=kind, **asked))
    assert axes.reading(*axes.pixel(*DRY)).value == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("kind", ["below", "anomaly", "exceedance"])
def test_dry_is_brown_and_wet_is_blue_whatever_is_mapped(results, kind):
    picture = Picture(forecast_map(results, kind=kind))
    dry, wet = (bytes.fromhex(picture.colour(*place)[1:]) for place in (DRY, WET))
    assert dry[0] > dry[2] + 20 and wet[2] > wet[0] + 20


@pytest.mark.parametrize(
    ("language", "phrases"),
    [
        (
            "en",
            ["Rainfall outlook, October–December 2021", "Issued 25 September 2021", "Lead time: 1 month", "1991–2020"],
        ),
        ("pt", ["Previsão de precipitação, outubro–dezembro de 2021", "25 de setembro de 2021", "Estação seca"]),
    ],
)
def test_the_title_is_complete(results, language, phrases):
    text = words(forecast_map(results, options=Maps(language=language, issue_date=datetime.date(2021, 9, 25))))
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_clipping_hides_what_is_over_the_border(results):
    picture = Picture(forecast_map(results, kind="climatology", options=Maps(clip="zambie")))
    zambia, angola = picture.colour(22.4, -15), picture.colour(21.7, -15)
    assert angola == STYLE.base.land != zambia


def test_the_logo_is_upright_at_the_top_right(results, tmp_path):
    Image.fromarray(np.repeat(np.uint8([[[255, 0, 0]] * 20, [[0, 0, 255]] * 20]), 10, axis=0)).save(tmp_path / "a.png")
    pixels = Picture(forecast_map(results, options=Maps(logo=str(tmp_path / "a.png")))).pixels
    assert pixels[-35, -50].tolist() == [255, 0, 0] and pixels[-80, -50].tolist() == [0, 0, 255]


def test_a_map_keeps_to_its_part_of_a_page_and_saves_small(results):
    page = new_figure(8, 6, layout="none")
    left, right = page.subfigures(1, 2)
    assert forecast_map(results, figure=right, heading=False) is page
    picture = Picture(page)
    assert picture.colour(*DRY) == STYLE.rainfall.below[-1]
    assert (picture.pixels[:, : int(left.bbox.x1) - 1] == 255).all()
    pdf, svg = to_bytes(page, "pdf"), to_bytes(page, "svg")
    assert pdf.startswith(b"%PDF") and len(pdf) < 150_000
    assert b"<svg" in svg and b"<image" not in svg


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"kind": "tercil"}, "Did you mean 'tercile'"),
        ({"year": 1999}, "no forecast for 1999"),
        ({"kind": "exceedance", "percentile": 120}, "0.1 to 99.9"),
        ({"kind": "exceedance", "percentile": 20, "amount": 3}, "one amount or one percentile"),
        ({"options": Maps(clip="Zambbia")}, "Did you mean 'Zambia'"),
        ({"options": Maps(clip="Peru")}, "none of the data lie in Peru"),
        ({"options": Maps(logo="absent.png")}, "logo: .* does not exist"),
        ({"options": Maps(logo="run.json")}, "not a picture"),
        ({"options": Maps(boundaries="absent.geojson")}, "boundaries: "),
    ],
)
def test_mistakes_are_explained(results, asked, message):
    with pytest.raises(InputError, match=message):
        forecast_map(results, **asked)


def test_every_kind_is_offered_for_a_full_forecast(results):
    assert forecast_kinds(results) == list(KINDS)


def test_a_skill_map_is_green_for_skill_and_dots_what_is_significant(results):
    figure = skill_map(results, options=Maps(provinces="never"))
    picture = Picture(figure)
    good, bad = (bytes.fromhex(picture.colours(*place, reach=6)[0][1:]) for place in (WET, NO_SKILL))
    assert good[1] > max(good[0], good[2]) and bad[1] < min(bad[0], bad[2])
    assert "#000000" in picture.colours(*WET) and "#000000" not in picture.colours(*DRY)
    assert "Hindcasts: 1991–2020" in words(figure) and "false discovery rate 5%" in words(figure)


@pytest.mark.parametrize("name", [name for name, score in SCORES.items() if score.by_point])
def test_every_score_has_a_scale_and_a_translatable_name(name):
    for values in (np.linspace(0, 1, 9), np.zeros(3), np.full(3, np.nan)):
        scale = score_scale(name, values)
        assert len(scale.colours) == len(scale.edges) + 1 > 2 and (np.diff(scale.edges) > 0).all()
    assert score_name(name, "fr") != SCORES[name].title or name == "ignorance"


@pytest.mark.parametrize(("statistic", "palette"), [("rain-days", "rainfall"), ("dry-spell", "other")])
def test_more_rain_days_look_wet_but_a_longer_dry_spell_does_not(tmp_path, statistic, palette):
    settings = {"predictand": {"file": "y.nc", "statistic": statistic}}
    results = known_results(tmp_path, stations(["A"], [30], [0]), quantity="count", settings=settings)
    assert Subject.of(results, None, None).palette == palette
