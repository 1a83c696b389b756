"""F1 opens the manual at the page of the step that is shown."""

from pathlib import Path

import pytest
from mkdocs.config import load_config
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMessageBox

from seasonal_gui.pages import STEPS
from seasonal_gui.widgets import dialogs


@pytest.fixture
def manual(tmp_path, monkeypatch):
    """The files that a build makes for the steps."""
    folder = tmp_path / "manual" / "steps"
    folder.mkdir(parents=True)
    for step in load_config(str(Path(__file__).parents[2] / "mkdocs.yml")).extra["steps"]:
        (folder / f"{step}.html").touch()
    monkeypatch.setattr("seasonal_gui.help.MANUAL", folder.parent)
    return folder


def press_f1(user):
    (action,) = [one for one in user.window.findChildren(QAction) if one.shortcut() == QKeySequence("F1")]
    action.trigger()


def test_each_step_has_its_page(user, manual):
    for step in STEPS:
        user.window.pages.go(step)
        press_f1(user)
    assert user.shown == [manual / f"{step}.html" for step in STEPS]


def test_the_user_is_told_where_the_page_is_if_no_browser_starts(user, manual, monkeypatch):
    monkeypatch.setattr(dialogs, "show_outside", lambda _: False)
    user.answers.append(QMessageBox.StandardButton.Ok)
    press_f1(user)
    assert str(manual / "start.html") in user.questions[0]


def test_a_missing_manual_is_explained(user, manual):
    (manual / "start.html").unlink()
    user.answers.append(QMessageBox.StandardButton.Ok)
    press_f1(user)
    assert user.shown == []
    assert str(manual.parent) in user.questions[0]
