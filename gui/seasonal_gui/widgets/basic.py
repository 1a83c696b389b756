"""Labels, buttons and layouts in the house style. Text is always plain: Qt would otherwise obey markup in it."""

import html
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from seasonal.language import say as said
from seasonal_gui.i18n import tr, without_mnemonics
from seasonal_gui.widgets import dialogs

Box = TypeVar("Box", bound=QBoxLayout)
# A widget or a layout, one of them with its share of the spare room, or None for a stretch.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def label(text: str = "", look: str = "", *, wrap: bool = True) -> QLabel:
    widget = QLabel(said(text))
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setProperty("look", look)
    if wrap:
        # A long path has no place to break, and must not widen the window.
        widget.setMinimumWidth(1)
        widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def say(widget: QLabel, text: str) -> None:
    """Set a label's text, and hide it if there is none."""
    widget.setText(said(text))
    widget.setVisible(bool(text))


def tip(text: str) -> str:
    """`text` for a tool tip, which cannot be told to be plain."""
    return f"<qt>{html.escape(said(text))}</qt>" if text else ""


def button(text: str, action: Callable[[], object] | None = None, look: str = "") -> QPushButton:
    widget = QPushButton(without_mnemonics(text))
    widget.setProperty("look", look)
    widget.setAutoDefault(True)
    if action is not None:
        widget.clicked.connect(lambda: action())
    return widget


def menu_button(text: str, look: str = "") -> tuple[QPushButton, QMenu]:
    widget = button(text, look=look)
    widget.setProperty("menu", True)
    menu = QMenu(widget)
    menu.setToolTipsVisible(True)
    widget.setMenu(menu)
    return widget, menu


def _filled(layout: Box, parts: Iterable[Part], spacing: int, margin: int) -> Box:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        item, share = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, share)
        else:
            layout.addWidget(item, share)
    return layout


def row(*parts: Part, spacing: int = 8, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 8, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def frame(layout: QLayout, look: str = "") -> QFrame:
    widget = QFrame()
    widget.setProperty("look", look)
    widget.setLayout(layout)
    return widget


def card(title: str, *parts: Part) -> QFrame:
    return frame(column(*([label(title, "heading")] if title else []), *parts, margin=12), "card")


def notice(text: str, *buttons: QWidget) -> QFrame:
    """What stands in the place of something that is not there yet."""
    words = label(text, "muted")
    words.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return frame(column(None, words, row(None, *buttons, None), None, spacing=14, margin=20), "card")


def scrolling(*parts: Part) -> QScrollArea:
    """A column that scrolls if it is too tall."""
    area, layout = QScrollArea(), column(*parts, None, spacing=10)
    layout.setContentsMargins(0, 0, 6, 0)
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(frame(layout))
    return area


def split(left: QWidget, right: QWidget, shares: tuple[int, int]) -> QSplitter:
    splitter = QSplitter()
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(10)
    for at, widget in enumerate((left, right)):
        splitter.addWidget(widget)
        splitter.setStretchFactor(at, shares[at])
    splitter.setSizes([1000 * share for share in shares])
    return splitter


def tabs(pages: dict[str, QWidget]) -> QTabWidget:
    widget = QTabWidget()
    for title, page in pages.items():
        widget.addTab(page, without_mnemonics(title))
    return widget


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


class DropDown(QComboBox):
    """A list of values with their labels. The wheel scrolls the page past it, and does not change it."""

    def __init__(self, name: str = "", characters: int = 8) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setMaxVisibleItems(20)
        self._values: list[Any] = []
        self._offered: list[tuple[Any, str]] = []

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, options: Iterable[tuple[Any, str]]) -> None:
        """Change the list, keeping the choice if it is still there."""
        if (options := list(options)) != self._offered:
            chosen, self._offered = self.value, options
            with QSignalBlocker(self):
                self.clear()
                self._values = [value for value, _ in options]
                self.addItems([said(text) for _, text in options])
            self.choose(chosen)

    def choose(self, value: Any) -> None:
        if value in self._values:
            with QSignalBlocker(self):
                self.setCurrentIndex(self._values.index(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Banner(QFrame):
    """A coloured message with its buttons, hidden while there is nothing to say."""

    def __init__(self, *buttons: QWidget) -> None:
        super().__init__()
        self.message = label()
        self.headline = label(look="heading")
        layout = row((column(self.headline, self.message, spacing=2), 1), *buttons)
        layout.setContentsMargins(12, 6, 8, 6)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def say(self, level: str, text: str, headline: str = "") -> None:
        """`level` is "info", "good", "warning" or "error"."""
        self.message.setText(said(text))
        say(self.headline, headline)
        self.setProperty("look", "fault" if level == "error" else level)
        self.style().unpolish(self)
        self.style().polish(self)
        self.setVisible(bool(text or headline))


class SteadyBanner(Banner):
    """A banner of a fixed number of `lines`, so that nothing near it moves. What does not fit is one click away."""

    def __init__(self, *buttons: QWidget, lines: int = 2) -> None:
        self.more = button(tr("More…"), self._show_all, "link")
        super().__init__(self.more, *buttons)
        self.more.hide()
        self._lines = lines
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        if layout := self.layout():
            layout.setContentsMargins(12, 3, 8, 3)
        self._line_height = label("X\nX").sizeHint().height() - label("X").sizeHint().height()
        self.setFixedHeight(lines * self._line_height + 10)

    def say(self, level: str, text: str, headline: str = "") -> None:
        super().say(level, text, headline)
        self.message.setFixedHeight((self._lines - bool(headline)) * self._line_height)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        if layout := self.layout():
            layout.activate()
        is_cut = self.message.heightForWidth(self.message.width()) > self.message.height() + 2
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop if is_cut else Qt.AlignmentFlag.AlignVCenter)
        self.more.setVisible(is_cut)

    def _show_all(self) -> None:
        dialogs.ask(self, f"{self.headline.text()}\n\n{self.message.text()}".strip(), QMessageBox.StandardButton.Ok)


class Collapsible(QWidget):
    """Content that is built when it is first unfolded."""

    def __init__(self, title: str, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._title, self._build = title, build
        self._content: QWidget | None = None
        self.toggle = button(f"▸ {title}", look="link")
        self.toggle.setCheckable(True)
        self.toggle.toggled.connect(self._show)
        self._layout = column(row(self.toggle, None), spacing=4)
        self.setLayout(self._layout)

    def _show(self, unfolded: bool) -> None:
        if self._content is None:
            self._content = self._build()
            self._layout.addWidget(self._content)
        self._content.setVisible(unfolded)
        self.toggle.setText(f"{'▾' if unfolded else '▸'} {self._title}")
