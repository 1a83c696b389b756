import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QFileDialog, QMessageBox

from seasonal_gui.user_state import Preferences
from seasonal_gui.widgets import dialogs
from tests.gui.user import User, write_data


@pytest.fixture
def data(tmp_path):
    """A folder with rain.csv, sst.nc, and a project that names them."""
    return write_data(tmp_path / "data")


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch):
    """A window with folders of its own. Its dialogs are answered from `user.files` and `user.answers`."""
    monkeypatch.setenv("SEASONAL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("seasonal_gui.widgets.scene._LEAST_RATIO", 1.0)
    monkeypatch.setattr("seasonal_gui.session._PAUSE_MS", 20)
    QLocale.setDefault(QLocale("en"))
    user = User(qtbot, Preferences(tmp_path / "private", tmp_path / "documents"))

    def answer(box):
        user.questions.append(box.text())
        return user.answers.pop(0)

    monkeypatch.setattr(QMessageBox, "exec", answer)
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path) for path in user.files.pop(0)], ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(user.files.pop(0)))
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(user.files.pop(0)), ""))
    monkeypatch.setattr(dialogs, "show_outside", lambda path: user.shown.append(path) or True)
    yield user
    user.leave()
    QLocale.setDefault(QLocale("en"))
    assert user.crashes == []
