"""A strip of the twelve months, on which a season is chosen."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from seasonal.language import month_name
from seasonal.seasons import ALL_MONTHS, Season
from seasonal_gui.i18n import language, tr
from seasonal_gui.theme import colours

_BARS, _CELL, _UNDER = 22, 28, 7


class MonthStrip(QWidget):
    """Drag from the first month to the last. A drag past either end goes on into the next or the previous year.

    Above the months are the data's monthly means, if given, and beneath them the `other` season. The strip begins with
    the month `first`.
    """

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.season: Season | None = None
        self.first = 1
        self._other: Season | None = None
        self._held, self._cycle = ALL_MONTHS, [math.nan] * 12
        self._anchor: int | None = None
        names = [month_name(month, language(), short=True).capitalize() for month in range(1, 13)]
        # Three letters do not tell juin from juillet.
        self._names = [name[: 4 if name.startswith("Jui") else 3] for name in names]
        self.setMinimumWidth(300)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(tr("Season"))
        self.setToolTip(tr("Arrow keys move the season; with Shift they change its length."))

    def present(
        self, season: Season | None, other: Season | None, held: Sequence[int], cycle: Sequence[float] = ()
    ) -> None:
        if self._anchor is None:
            self.season = season
        self._other, self._held, self._cycle = other, frozenset(held) or ALL_MONTHS, list(cycle)
        self.setFixedHeight(_BARS * bool(cycle) + _CELL + _UNDER)
        self.update()

    def _month(self, event: QMouseEvent) -> int:
        """From 0 for January, and counted on past December."""
        return math.floor(12 * event.position().x() / self.width()) + self.first - 1

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._anchor = self._month(event)
        if self.season and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.season, self._anchor = Season(self.season.first, (self._anchor + 1 - self.season.first) % 12 + 1), None
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._anchor is not None:
            first, last = sorted((self._anchor, self._month(event)))
            self.season = Season(first % 12 + 1, min(last - first + 1, 12))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._anchor = None
        if self.season:
            self.chosen.emit(str(self.season))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        if step is None:
            super().keyPressEvent(event)
            return
        season = self.season or Season(1, 1)
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.chosen.emit(str(Season(season.first, min(max(season.length + step, 1), 12))))
        else:
            self.chosen.emit(str(season.shifted(step)))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, width, top = colours(), self.width() / 12, _BARS * bool(self._cycle)
        most = max((value for value in self._cycle if value > 0), default=1)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setPointSizeF(8)
            painter.setFont(font)
            for at, name in enumerate(self._names):
                inside = self.season is not None and at + 1 in self.season.months
                held, cell = (
                    at + 1 in self._held,
                    QRectF((at + 1 - self.first) % 12 * width + 1, top + 1, width - 2, _CELL - 2),
                )
                painter.setPen(QColor(theme.accent if self.hasFocus() else theme.rule))
                painter.setBrush(QColor(theme.accent if inside else theme.page if held else theme.card))
                painter.drawRoundedRect(cell, 4, 4)
                painter.setPen(QColor(theme.on_accent if inside else theme.ink if held else theme.faint))
                painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, name)
                if self._cycle and self._cycle[at] > 0:
                    tall = (_BARS - 2) * self._cycle[at] / most
                    bar = QRectF(cell.x() + 4, top - 1 - tall, cell.width() - 8, tall)
                    painter.fillRect(bar, QColor(theme.accent if inside else theme.rule))
                if self._other and at + 1 in self._other.months:
                    painter.fillRect(QRectF(cell.x(), top + _CELL + 2, cell.width(), 4), QColor(theme.contrast))
