"""A picture of the folds: for each hindcast, the years that it learns from, withholds and predicts."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from seasonal.errors import InputError
from seasonal.project.schema import Validation
from seasonal.validation.folds import FoldRows, outer_folds
from seasonal_gui.i18n import tr
from seasonal_gui.theme import colours

_TEXT = 18


class FoldsPicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.folds: list[FoldRows] = []
        self._years: Sequence[int] = ()
        self.setFixedHeight(150)

    def present(self, years: Sequence[int], validation: Validation) -> None:
        try:
            self.folds = outer_folds(np.array(years), validation)
        except InputError:
            self.folds = []  # the form says why
        self._years = years
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.folds:
            return
        theme, years = colours(), self._years
        learnt, withheld, predicted = QColor(theme.accent), QColor(theme.rule), QColor(theme.contrast)
        learnt.setAlpha(150)
        width, height = self.width() / len(years), (self.height() - 2 * _TEXT - 4) / len(self.folds)
        with QPainter(self) as painter:
            for at, fold in enumerate(self.folds):
                shades = dict.fromkeys(fold.train.tolist(), learnt) | dict.fromkeys(fold.new.tolist(), predicted)
                for year in range(len(years)):
                    cell = QRectF(year * width, at * height, width - (width > 5), height)
                    painter.fillRect(cell, shades.get(year, withheld))
            painter.setPen(QColor(theme.muted))
            line = QRectF(0, self.height() - 2 * _TEXT - 2, self.width(), _TEXT)
            painter.drawText(line, Qt.AlignmentFlag.AlignLeft, str(years[0]))
            painter.drawText(line, Qt.AlignmentFlag.AlignHCenter, tr("Each row is one fit"))
            painter.drawText(line, Qt.AlignmentFlag.AlignRight, str(years[-1]))
            left = 0
            for colour, text in ((learnt, tr("Learnt from")), (withheld, tr("Withheld")), (predicted, tr("Predicted"))):
                painter.fillRect(left, self.height() - 13, 10, 10, colour)
                painter.drawText(left + 15, self.height() - 4, text)
                left += 32 + painter.fontMetrics().horizontalAdvance(text)
