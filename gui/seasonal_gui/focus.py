"""What the user is looking at, which the steps keep in step, and which outlasts a change of language."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

if TYPE_CHECKING:
    from seasonal.outlook.locations import Place


class Focus(QObject):
    """The model and the place."""

    moved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.model = ""
        self.place: Place | None = None

    def set_model(self, model: str) -> None:
        self.model = model
        self.moved.emit()

    def set_place(self, place: "Place | None") -> None:
        self.place = place
        self.moved.emit()
