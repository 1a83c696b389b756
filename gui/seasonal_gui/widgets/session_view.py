"""The base of every widget that shows the session."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from seasonal_gui.session import Session
from seasonal_gui.widgets.basic import DropDown


class SessionView(QWidget):
    """`follow` brings it up to date. That is done only while it can be seen, so hidden steps cost nothing."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        session.changed.connect(self.follow_if_shown)

    def follow(self) -> None:
        raise NotImplementedError

    def follow_if_shown(self) -> None:
        if self.isVisible():
            self.follow()

    def showEvent(self, event: QShowEvent) -> None:
        self.follow()

    def chooser(self, name: str, characters: int = 14) -> DropDown:
        """A list whose choice brings this view up to date."""
        choice = DropDown(name, characters)
        choice.currentIndexChanged.connect(self.follow)
        return choice
