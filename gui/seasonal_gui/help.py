"""Opens the manual, which is built into this package when it is installed, in the user's browser."""

from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from seasonal_gui.i18n import tr
from seasonal_gui.widgets import dialogs

MANUAL = Path(__file__).with_name("manual")


def show_help(parent: QWidget, step: str = "start") -> None:
    """Show the page for a step of the app. That of "start" is the manual's first page."""
    page = MANUAL / "steps" / f"{step}.html"
    if not page.is_file():
        text = tr("The manual is missing from {folder}. Install Seasonal again to get it.").format(folder=MANUAL)
    elif dialogs.show_outside(page):
        return
    else:
        text = tr("No browser could be started. Open this file in your browser: {file}").format(file=page)
    dialogs.ask(parent, text, QMessageBox.StandardButton.Ok)
