"""Exploring, comparing and explaining, through the widgets."""

import pytest
from PySide6.QtCore import QPoint, Qt

from seasonal import workflow
from seasonal.messages import Text
from seasonal.project.files import load_project
from seasonal_gui.wording import in_app_words
from tests.gui.user import PROJECT

BOX = "domain = { south = -22.5, north = 22.5, west = 60, east = 150 }\n"
QUICK = '[validation]\nscheme = "retroactive"\ninitial_years = 15\nstep = 10\n'


def open_with(user, data, text):
    (data / "project.toml").write_text(text, encoding="utf-8")
    user.open(data)


def heading(user, view):
    user.wait(lambda: view.ready and user.session.idle)
    return view._scene._figure.get_suptitle().replace("\n", " ")


def test_a_station_a_season_a_domain_and_analogues_are_chosen_from_the_pictures(user, data):
    open_with(user, data, PROJECT + BOX)
    page = user.go("explore")
    user.wait()
    tab = page.predictand
    user.click(tab.map, at := user.spot(tab.map, 27.0, -19.0))
    user.wait(lambda: tab.map.overlay.mark is not None)
    assert (tab.map.overlay.mark.toPoint() - at).manhattanLength() <= 4
    tab.months.chosen.emit("JFM")
    assert heading(user, tab.record) == "West: JFM Rainfall"

    page.tabs.setCurrentWidget(tab := page.predictor)
    assert heading(user, tab.map) == "West: correlation of JFM Rainfall with Jul sst"
    user.wait(lambda: bool(tab.map.overlay.boxes))
    user.drag(tab.map, user.spot(tab.map, 150, 10), user.spot(tab.map, 240, 14))
    user.wait()
    domain = user.session.project.predictors[0].domain
    assert (domain.south, domain.north, domain.west, domain.east) == (-22.5, 22.5, 60, pytest.approx(240, abs=1))
    user.see(tab.map)
    tab.map.pan(500, 0)
    for lon in (-40, 0, 40):
        at = user.spot(tab.map, lon, -55)
        assert tab.map.picture.image.pixelColor(at).blue() < 120, "the sea is red on both sides of Greenwich"
    user.click(tab.screen_points, QPoint(6, 10))
    assert user.session.project.predictors[0].screen == 0.3

    page.tabs.setCurrentWidget(tab := page.analogues)
    user.wait(lambda: tab.years.count() > 2 and user.session.idle)
    for at in (0, 2):
        tab.years.item(at).setCheckState(Qt.CheckState.Checked)
    years = sorted(tab.years.years[at] for at in (0, 2))
    user.click(tab.use)
    assert user.session.project.models[1].picked == {"2021": tuple(years)}
    user.click(tab.together)
    assert heading(user, page.composites.view) == "Chosen years (2): JFM Rainfall"


def test_tries_are_listed_compared_restored_and_explained(user, data):
    for text in (PROJECT + QUICK, PROJECT + BOX + QUICK):
        (data / "project.toml").write_text(text, encoding="utf-8")
        workflow.run(load_project(data), data, data / "results", figures=False)
    user.open(data)
    page = user.go("compare")
    user.wait()
    assert [page.grid.item(0, at).text() for at in (0, 7)] == [
        "2 (present)",
        "predictor domain: 22.5°S–22.5°N, 60°E–150°E",
    ]
    assert "Tries for this season: 2." in page.luck.message.text()

    page.tabs.setCurrentWidget(page.pair)
    left, right = page.maps
    user.see(left)
    user.see(right)
    whole = right._scene._map.view
    left.zoom(2)
    user.wait(lambda: right.ready and right._scene.view is not None)
    assert right._scene._map.view == pytest.approx(left._scene._map.view)
    assert right._scene._map.view.width < 0.6 * whole.width

    page.tabs.setCurrentIndex(0)
    page.grid.selectRow(1)
    user.click(page.restore)
    user.wait()
    assert (user.session.project.predictors[0].domain, user.session.stale, page.grid.rowCount()) == (None, False, 2)

    page = user.go("forecast")
    page.tabs.setCurrentWidget(page.reasons)
    assert heading(user, page.reasons.chart) == "Area mean: why this forecast of DJF Rainfall 2020/21"


def test_predictors_are_told_apart_and_ticked_and_the_model_outlasts_the_language(user, data):
    second = '[[predictors]]\nfile = "sst.nc"\nseason = "Jul"\nindex = "box"\n'
    open_with(user, data, PROJECT + second + '[[models]]\nmethod = "auto"\n[[models]]\nmethod = "pcr"\n')
    assert [user.pages.page.tabs.tabText(at) for at in (1, 2)] == ["Predictor: sst.nc (1)", "Predictor: sst.nc (box)"]
    page = user.go("models")
    page.list.setCurrentRow(1)
    user.wait(page.form.isVisible)
    boxes = page.form.fields["predictors"].editor.boxes
    assert list(boxes) == ["sst", "sst box"]
    boxes["sst"].click()
    assert (user.session.project.models[1].predictors, boxes["sst box"].isEnabled()) == (("sst box",), False)
    user.window._set_theme("dark")
    user.window._speak("fr")
    user.wait(user.pages.isVisible)
    assert user.pages.page.list.currentRow() == 1


def test_a_message_moves_nothing_and_warnings_are_seen_from_every_step(user, data):
    open_with(user, data, PROJECT + "[validation]\nnested = false\n")
    page = user.go("models")
    user.qtbot.wait(10)
    before = page.mapTo(user.window, QPoint()), page.size()
    user.session.tell("info", "A long message. " * 60)
    user.wait(user.pages.message.more.isVisible)
    assert (page.mapTo(user.window, QPoint()), page.size()) == before
    user.click(user.pages.warnings)
    assert any("optimistic" in text for text in user.texts(user.pages.page.findings))


def test_messages_name_controls_and_leave_the_users_words():
    text = Text("In {file}, add --units, set `season`, or set synchronous = true.", file="a --b `season`.csv")
    assert in_app_words(text) == "In a --b `season`.csv, add “Units”, set “Season”, or set “Synchronous” (ticked)."
