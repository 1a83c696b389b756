"""The Data and Models steps, and the habits of the window."""

import threading

import pandas as pd
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QMenu, QMessageBox, QPlainTextEdit

from seasonal.examples import find_example
from seasonal.models.registry import all_methods
from seasonal_gui.steps.data.views import dragged_domain
from tests.fetch.server import Server
from tests.gui.user import PROJECT, menu_action

Answer = QMessageBox.StandardButton
TARGET, PREDICTOR = ("predictand",), ("predictors", 0)


def drop(user, path):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(path))])
    keys = Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, keys))
    user.wait()


def test_a_bad_file_gets_one_message_beside_it_and_can_be_replaced(user, data):
    (data / "notes.csv").write_bytes(b"\x00\x01 not a table")
    drop(user, data / "notes.csv")
    panel = user.pages.page.panels[TARGET]
    assert panel.error.isVisible()
    assert "notes.csv" in panel.error.text().lower()
    user.files.append(data / "rain.csv")
    user.click(panel.locate)
    user.wait()
    assert not panel.error.isVisible()
    assert "1996-2020" in panel.facts.text()


def test_a_file_with_several_variables_offers_them_and_then_gets_its_season(user, data):
    table = pd.read_csv(data / "rain.csv").assign(tmax=25.0)
    table.to_csv(data / "both.csv", index=False)
    drop(user, data / "both.csv")
    user.choose(user.pages.page.panels[TARGET].parts.fields["variable"].editor.choice, "rain")
    user.wait()
    assert (user.session.fault, user.session.project.predictand.season) == (None, "DJF")


def test_the_statistic_is_offered_for_daily_data_alone(user, data):
    user.open(data)
    panel = user.pages.page.panels[TARGET]
    assert not panel.season.fields["statistic"].line.isVisible()
    pd.DataFrame({"date": pd.date_range("2000", "2002"), "rain": 2.0}).to_csv(data / "days.csv", index=False)
    user.files.append(data / "days.csv")
    user.click(panel.locate)
    user.wait()
    assert panel.season.fields["statistic"].line.isVisible()


def test_moved_files_are_located_together(user, data):
    (data / "moved").mkdir()
    for name in ("rain.csv", "sst.nc"):
        (data / name).rename(data / "moved" / name)
    user.open(data)
    panel = user.pages.page.panels[TARGET]
    assert panel.locate.text() == "Locate the file…"
    user.files.append(data / "moved" / "rain.csv")
    user.click(panel.locate)
    user.wait()
    assert (user.session.fault, user.session.project.predictors[0].file) == (None, "moved/sst.nc")


def test_seasons_stations_and_domains_are_chosen_with_the_mouse(user, data):
    user.open(data)
    page = user.pages.page
    panel = page.panels[TARGET]
    month = panel.months.width() / 12
    user.drag(panel.months, QPoint(round(10.5 * month), 35), QPoint(round(12.5 * month), 35))
    assert user.session.project.predictand.season == "NDJ"
    assert panel.lead.text().endswith(": 3")
    view = panel.views.map
    user.click(view, user.spot(view, 27.0, -19.0))
    user.wait(panel.views.record.isVisible)
    user.see(panel.views.record)
    assert panel.views.record._scene._figure.axes[0].get_title("left") == "West"
    assert user.session.project.predictand.exclude == ()
    user.click(panel.views.leave_out)
    user.wait()
    assert (user.session.project.predictand.exclude, user.session.checked.points) == (("West",), 3)
    panel.views.stations.item(3).setCheckState(Qt.CheckState.Checked)
    assert user.session.project.predictand.exclude == ()

    page.tabs.setCurrentWidget(panel := page.panels[PREDICTOR])
    view = panel.views.map
    user.drag(view, user.spot(view, 60, -25), user.spot(view, 150, 25))
    user.wait()
    domain = user.session.project.predictors[0].domain
    assert (domain.south, domain.north, domain.west, domain.east) == pytest.approx((-25, 25, 60, 150), abs=1)
    user.choose(panel.area.fields["index"].editor.choice, "nino3.4")
    assert (user.session.project.predictors[0].domain, user.session.project.predictors[0].index) == (None, "nino3.4")


def test_a_domain_dragged_across_a_seam_stays_within_the_limits():
    assert dragged_domain([(400.2, 95), (330, -10)]) == {"south": -10, "north": 90, "west": 330, "east": 40}
    assert dragged_domain([(-250, 0), (-200, 5)]) == {"south": 0, "north": 5, "west": 110, "east": 160}


def test_a_domain_is_typed_as_maps_label_it(user, data):
    user.open(data)
    page = user.pages.page
    page.tabs.setCurrentWidget(panel := page.panels[PREDICTOR])
    lines = panel.area.fields["domain"].editor.lines
    for name, text in {"south": "20,5 s", "north": "20N", "west": "170W", "east": "30E"}.items():
        user.type(lines[name], text)
    user.wait()
    assert user.session.document.get((*PREDICTOR, "domain")) == {"south": -20.5, "north": 20, "west": -170, "east": 30}
    user.type(lines["south"], "10W")
    user.wait()
    assert "10W" in str(user.session.fault)


def test_checks_that_stopped_at_a_fault_give_no_all_clear(user, data):
    (data / "project.toml").write_text(
        PROJECT.replace("Jul", "Aug").replace('"DJF"', '"DJF"\nunits = "mm"'), encoding="utf-8"
    )
    user.open(data)
    assert "Aug" in str(user.session.fault)
    assert user.texts(user.pages.page.panels[TARGET].views.findings)[-1] == ""


def test_the_text_is_edited_beside_its_fault_and_takes_a_windows_path(user, data, monkeypatch):
    (data / "new").mkdir()
    (data / "rain.csv").rename(data / "new" / "rain.csv")
    (data / "project.toml").write_text(PROJECT.replace("season", "saeson", 1), encoding="utf-16")
    user.open(data)
    assert not user.pages.show_fault.isVisible()
    told = []

    def edit(dialog):
        for text in (PROJECT.replace('"DJF"', "DJF"), PROJECT.replace("rain.csv", r"new\rain.csv")):
            told.extend(user.texts(dialog))
            dialog.findChild(QPlainTextEdit).setPlainText(text)
            dialog.findChild(QDialogButtonBox).accepted.emit()

    monkeypatch.setattr(QDialog, "exec", edit)
    user.window.files.edit_text()
    user.wait()
    assert "unknown key 'saeson'" in told[0]
    assert "line 4 (season = DJF)" in told[1]
    assert (user.session.fault, user.session.checked.points) == (None, 4)


def test_an_error_is_shown_beside_its_field_and_undone(user, data):
    user.open(data)
    field = user.go("models").validation.fields["window"]
    user.type(field.editor, "4")
    assert field.error.isVisible()
    assert field.error.text().startswith("The window is centred")
    user.go("data")
    user.click(user.pages.show_fault)
    assert user.pages.step == "models"
    user.window.undo.trigger()
    assert (field.editor.line.text(), field.error.isVisible(), user.window.isWindowModified()) == ("", False, False)
    user.window.redo.trigger()
    assert field.editor.line.text() == "4"


def test_every_method_is_offered_with_a_form_for_all_its_settings(user):
    page = user.go("models")
    for name, method in all_methods().items():
        menu_action(page.menu, name).trigger()
        if page.form.fold:
            page.form.fold.toggle.setChecked(True)
        assert set(page.form.fields) == set(method.settings.model_fields) - {"method"}
        assert [model.method for model in user.session.project.models] == ["auto", name]
        user.click(page.remove)
    menu_action(page.menu, "cca").trigger()
    user.type(page.form.fields["x_modes"].editor.lines[1], "8")
    user.click(page.copy)
    copy = user.session.project.models[2]
    assert (copy.name, copy.x_modes) == ("cca 2", (1, 8))


def test_the_cpt_conventions_show_in_the_forms(user):
    page = user.go("models")
    user.choose(page.general.fields["conventions"].editor.choice, "cpt")
    assert page.validation.fields["goodness"].editor.choice.value == "kendall"
    assert not page.validation.fields["nested"].editor.box.isChecked()


def test_an_online_source_is_offered_and_downloaded_only_when_asked(user, data, monkeypatch):
    with Server() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        server.files["/sst.nc"] = (data / "sst.nc").read_bytes()
        (data / "catalogue.txt").write_text(f'[sst]\nurl = "{server.url}/sst.nc"\n', encoding="utf-8")
        monkeypatch.setenv("SEASONAL_CATALOGUE", str(data / "catalogue.txt"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        menu = user.go("data").online.menu()
        menu.aboutToShow.emit()
        menu_action(menu, "sst").trigger()
        user.wait()
        panel = user.pages.page.panels[PREDICTOR]
        assert ("press Download" in panel.error.text(), server.log) == (True, [])
        monkeypatch.setattr("seasonal_gui.downloading.DownloadDialog.exec", lambda _: True)
        user.click(panel.download)
        user.wait()
        server.shutdown()
    assert "1995-2020" in panel.facts.text()


def test_unsaved_changes_are_asked_about(user, data):
    user.open(data)
    user.type(user.go("models").validation.fields["window"].editor, "3")
    user.answers += [Answer.Cancel, Answer.Save]
    assert not user.window.close()
    assert user.window.close()
    assert (data / "project.toml").read_text(encoding="utf-8") == PROJECT + "\n[validation]\nwindow = 3\n"


def test_work_is_recovered_after_a_crash_but_not_taken_from_a_living_window(user, data):
    user.open(data)
    user.type(user.go("models").validation.fields["window"].editor, "3")
    first = user.session
    user.launch()
    assert not hasattr(user.pages.page, "recover")
    first.autosave._lock.unlock()
    user.launch()
    user.click(user.pages.page.recover)
    assert (user.session.document.path, user.session.document.dirty) == (data / "project.toml", True)
    assert user.session.project.validation.window == 3


def test_an_example_is_copied_and_run_with_one_click(user, monkeypatch):
    ran = []
    monkeypatch.setattr(user.session, "run", lambda: ran.append(user.session.project.title))
    monkeypatch.setattr(user.session, "check_data", lambda: None)
    user.click(user.pages.page.examples["us_winter_rain"])
    assert ran == [find_example("us_winter_rain").title]
    assert user.preferences.recent() == [user.preferences.documents / "us_winter_rain" / "project.toml"]


@pytest.mark.parametrize(
    "wrong", ["predictors = 3", "[validation]\nwindoe = 3", "models = [1]", "zones = []\nmaps = 2"]
)
def test_a_project_with_wrong_settings_opens_so_that_it_can_be_mended(user, tmp_path, wrong):
    (tmp_path / "odd.toml").write_text(wrong, encoding="utf-8")
    user.open(tmp_path / "odd.toml")
    for step in ("data", "models", "run", "forecast"):
        user.go(step)
    assert user.pages.fault.message.text().startswith("odd.toml")


def test_in_another_language_the_window_fits_a_small_screen_and_shows_no_markup(user, data):
    user.open(data)
    entries = [action for menu in user.window.findChildren(QMenu) for action in menu.actions()]
    for name in ("Dark", "Français"):
        next(action for action in entries if action.text() == name).trigger()
    assert user.pages.steps.currentItem().text().endswith("Données")
    for step in ("start", "data", "models", "run", "verify"):
        user.go(step)
    assert user.window.minimumSizeHint().width() <= 1024
    assert user.window.minimumSizeHint().height() <= 640
    # A tool tip is a label of Qt's own, which may be showing wherever an earlier test left the pointer.
    labels = [label for label in user.pages.findChildren(QLabel) if not label.isWindow()]
    assert labels
    assert [label.text() for label in labels if label.textFormat() != Qt.TextFormat.PlainText] == []
