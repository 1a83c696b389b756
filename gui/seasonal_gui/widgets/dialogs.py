"""Every question that the app asks in a window of its own."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from seasonal_gui.i18n import tr
from seasonal_gui.user_state import Preferences


def _start(preferences: Preferences) -> Path:
    return Path(preferences.preference("folder", str(Path.home())))


def _chosen(preferences: Preferences, name: str) -> Path | None:
    if not name:
        return None
    preferences.prefer("folder", str(Path(name).parent))
    return Path(name)


def open_files(parent: QWidget, preferences: Preferences, title: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_start(preferences)))
    return [path for name in names if (path := _chosen(preferences, name))]


def open_file(parent: QWidget, preferences: Preferences, title: str, kinds: str = "") -> Path | None:
    return _chosen(preferences, QFileDialog.getOpenFileName(parent, title, str(_start(preferences)), kinds)[0])


def open_folder(parent: QWidget, preferences: Preferences, title: str) -> Path | None:
    return _chosen(preferences, QFileDialog.getExistingDirectory(parent, title, str(_start(preferences))))


def save_file(parent: QWidget, preferences: Preferences, title: str, name: str, kinds: dict[str, str]) -> Path | None:
    """`kinds` has each suffix with its description. A name without one of them is given that of the kind chosen."""
    filters = {f"{text} (*{suffix})": suffix for suffix, text in kinds.items()}
    text, kind = QFileDialog.getSaveFileName(parent, title, str(_start(preferences) / name), ";;".join(filters))
    path = _chosen(preferences, text)
    if path is None or path.suffix.lower() in kinds:
        return path
    # The dialog asked about replacing the name as typed, and not this one.
    path = path.with_name(path.name + filters.get(kind, next(iter(kinds))))
    if path.exists() and not confirm(parent, tr("{name} exists. Replace it?").format(name=path.name)):
        return None
    return path


def ask(parent: QWidget, text: str, buttons: QMessageBox.StandardButton, details: str = "") -> int:
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Seasonal", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    answer = box.exec()
    box.deleteLater()
    return answer


def confirm(parent: QWidget, text: str) -> bool:
    yes, no = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No
    return ask(parent, text, yes | no) == yes


def show_outside(path: Path) -> bool:
    """Open a file or a folder in the program that the system has for it."""
    return QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
