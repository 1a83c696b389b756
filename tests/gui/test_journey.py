"""Whole journeys through the widgets."""

import shutil
import threading
from importlib import import_module

import pytest
import xarray as xr
from matplotlib.text import Text
from PIL import Image
from PySide6.QtWidgets import QMessageBox

from seasonal import workflow
from seasonal.figures import catalogue
from seasonal.figures.catalogue import model_entries
from seasonal.project.files import load_project
from seasonal.results.folder import open_results
from seasonal.workflow import model_run
from tests.gui.user import PROJECT, menu_action, write_data

Answer = QMessageBox.StandardButton
TWO_MODELS = PROJECT + '[[models]]\nmethod = "mlr"\n[[models]]\nmethod = "climatology"\n'


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = write_data(tmp_path_factory.mktemp("finished"))
    (folder / "project.toml").write_text(TWO_MODELS, encoding="utf-8")
    workflow.run(load_project(folder), folder, folder / "results", figures=False)
    return folder


@pytest.fixture
def earlier(finished, tmp_path):
    """A project with the results of an earlier run."""
    return shutil.copytree(finished, tmp_path / "earlier")


@pytest.fixture
def endless(monkeypatch):
    """Makes a fit go on until it is cancelled. The event is set once it has begun."""
    begun = threading.Event()

    def validate(*_, progress, **__):
        begun.set()
        while True:
            progress.check()
            threading.Event().wait(0.01)

    monkeypatch.setattr(model_run, "validate", validate)
    return begun


def test_from_an_empty_project_to_an_exported_map_with_the_same_numbers_headless(user, data, tmp_path, monkeypatch):
    # One figure is enough for the report. The app's modules are imported first, so that they keep the whole list.
    for module in ("seasonal_gui.loaded_results", "seasonal_gui.steps.results.skill"):
        import_module(module)
    monkeypatch.setattr(catalogue, "model_entries", lambda *given: model_entries(*given)[:1])
    user.files.append([data / "sst.nc", data / "rain.csv"])
    user.click(user.pages.page.new)
    user.wait()
    tables = user.session.document.tables
    assert (tables["predictand"]["file"], tables["predictand"]["season"]) == ((data / "rain.csv").as_posix(), "DJF")
    assert (tables["predictors"][0]["season"], tables["predictors"][0]["domain"]["north"]) == ("Jul", 30)
    assert "wettest" in user.pages.message.message.text()

    user.click(user.pages.run)
    user.wait()
    assert user.pages.step == "skill"
    assert user.pages.page.verdict.headline.text() == user.session.results.record["models"]["auto"]["verdict"][0]
    user.click(user.pages.next)
    user.click(user.pages.next)
    tab = user.pages.page.map
    user.see(tab.map)
    user.files.append(tmp_path / "map")
    user.click(tab.save)
    user.wait()
    assert Image.open(tmp_path / "map.png").width == 1400

    user.choose(tab.style_form.fields["language"].editor.choice, "fr")
    user.pages.page.exports.menu.actions()[0].trigger()
    user.wait()
    assert [path.name for path in user.shown] == ["report.html"]
    assert open_results(user.shown[0].parent).project.maps.language == "fr"

    user.files.append(data / "saved.toml")
    user.window.save.trigger()
    user.wait()
    assert load_project(data / "saved.toml").predictand.file == "rain.csv"
    assert (user.session.results.path, user.session.stale) == (data / "saved_results", False)
    headless = workflow.run(load_project(data / "saved.toml"), data, tmp_path / "headless", figures=False)
    shown = open_results(data / "saved_results")
    xr.testing.assert_allclose(shown.forecast(), headless.forecast())
    xr.testing.assert_allclose(shown.hindcast(), headless.hindcast())


def test_cancel_leaves_the_earlier_results(user, earlier, endless):
    before = (earlier / "results" / "run.json").read_bytes()
    user.open(earlier)
    user.click(user.pages.run)
    user.wait(endless.is_set)
    user.click(user.pages.page.cancel)
    user.wait()
    assert "Cancelled" in user.pages.message.message.text()
    assert (earlier / "results" / "run.json").read_bytes() == before
    assert user.pages.page.run.isEnabled()


def test_closing_during_a_run_asks_then_cancels_and_waits(user, data, endless):
    user.open(data)
    user.click(user.pages.run)
    user.wait(endless.is_set)
    user.answers += [Answer.No, Answer.Yes]
    assert not user.window.close()
    assert user.session.activity == "run"
    assert user.window.close()
    assert not user.session.workers.work._thread.is_alive()
    assert [path.name for path in data.iterdir() if path.is_dir()] == []


def test_results_go_stale_with_the_settings_and_the_data_but_not_with_the_style(user, earlier):
    user.open(earlier)
    page = user.go("forecast")
    user.choose(page.map.style_form.fields["language"].editor.choice, "fr")
    user.wait()
    assert user.session.results.project.maps.language == "fr"
    assert not user.pages.stale.isVisible()
    user.type(user.go("models").validation.fields["window"].editor, "3")
    user.go("forecast")
    assert user.pages.stale.isVisible()
    user.window.undo.trigger()
    user.wait()
    assert not user.pages.stale.isVisible()
    write_data(earlier, last=2019)
    user.session.check_data()
    user.wait()
    assert user.pages.stale.isVisible()


def test_a_click_on_a_station_shows_its_skill_and_its_regression(user, earlier):
    user.open(earlier)
    page = user.go("skill")
    user.click(page.map.map, user.spot(page.map.map, 32.0, -18.5))
    user.wait(lambda: page.map.place.currentText() == "<b>East</b>")
    user.see(page.map.chart)
    page.tabs.setCurrentWidget(page.regression)
    user.wait()
    assert any(text.startswith("<b>East</b>") for text in user.texts(page.regression.tables))

    page.tabs.setCurrentWidget(page.comparison)
    grid = page.comparison.grid
    grid.sortItems(1)
    assert [grid.item(at, 0).text() for at in range(2)] == ["climatology", "mlr"]
    user.choose(page.model, "climatology")
    assert not page.tabs.isTabVisible(page.tabs.indexOf(page.regression))
    page.tabs.setCurrentWidget(page.diagrams)
    user.see(page.diagrams.gallery.view)


def test_the_threshold_the_consensus_and_an_export(user, earlier, tmp_path):
    user.open(earlier)
    page = user.go("forecast")
    user.choose(page.map.kind, "exceedance")
    page.map.slider.setValue(80)
    user.see(page.map.map)
    assert any("percentile 80" in text.get_text() for text in page.map.map._scene._figure.findobj(Text))

    page.tabs.setCurrentWidget(tab := page.consensus)
    zone = tab.grid.item(0, 0).text()
    for box, share in zip(tab.shares, (50, 30, 30), strict=True):
        box.setValue(share)
    user.type(tab.reason, "Dry soils")
    assert "110%" in tab.error.text()
    tab.shares[2].setValue(20)
    user.click(tab.apply)
    assert [tab.grid.item(0, at).text() for at in (0, 2, 3)] == [zone, "50 / 30 / 20", "Dry soils"]
    assert not user.session.stale

    user.files.append(tmp_path / "out")
    menu_action(page.exports.menu, "csv").trigger()
    user.wait()
    assert any("Dry soils" in path.read_text(encoding="utf-8-sig") for path in (tmp_path / "out").iterdir())
    written = min((tmp_path / "out").glob("*.csv"))
    written.write_bytes(b"edited")
    user.files.append(tmp_path / "out")
    menu_action(page.exports.menu, "csv").trigger()
    user.wait()
    assert written.with_stem(f"{written.stem}_kept").read_bytes() == b"edited" != written.read_bytes()
    assert "_kept.csv" in user.pages.message.message.text()
    user.click(tab.revert)
    assert user.session.project.consensus is None


def test_the_bulletin_does_not_publish_another_model_than_the_maps_unasked(user, earlier, tmp_path):
    user.open(earlier)
    page = user.go("forecast")
    user.choose(page.model, "climatology")
    user.answers += [Answer.Cancel, Answer.Yes]
    page.exports.export("bulletin")
    assert (user.session.activity, user.session.project.bulletin.model) == ("", None)
    user.files.append(tmp_path / "out")
    page.exports.export("bulletin")
    user.wait()
    assert (user.session.project.bulletin.model, user.session.stale) == ("climatology", False)
    assert user.shown == list((tmp_path / "out").glob("*.pdf")) != []


def test_with_no_year_to_forecast_the_last_one_is_offered(user, tmp_path, monkeypatch):
    folder = write_data(tmp_path / "observed", last=2021)
    workflow.run(load_project(folder), folder, folder / "results", figures=False)
    user.open(folder)
    ran = []
    monkeypatch.setattr(user.session, "run", lambda: ran.append(True))
    user.click(user.go("forecast").last_year)
    user.wait()
    assert (ran, user.session.checked.forecast_years, user.session.checked.years[-1]) == ([True], (2020,), 2019)


def test_an_issued_forecast_is_verified(user, earlier, tmp_path, monkeypatch):
    user.open(earlier)
    page = user.go("verify")
    user.files.append(earlier / "rain.csv")
    user.click(page.choose_observed)
    user.click(page.score)
    user.wait()
    assert "rain.csv" in page.error.text(), "the season has not been observed yet"
    user.files.append(write_data(tmp_path / "later", last=2021) / "rain.csv")
    user.click(page.choose_observed)
    user.click(page.score)
    user.wait()
    assert page.view.verdict.message.text().startswith("DJF 2020/21")
    user.see(page.view.gallery.view)
    monkeypatch.setattr(type(page.verification), "figures", lambda *_: {})
    (tmp_path / "verification").mkdir()
    user.files.append(tmp_path)
    user.click(page.save)
    user.wait()
    assert (tmp_path / "verification 2" / "scores.csv").is_file()
