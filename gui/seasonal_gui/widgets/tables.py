"""Tables of text that sort by their numbers, and lists of findings."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QScrollArea, QTableWidget, QTableWidgetItem

from seasonal.findings import Finding
from seasonal.language import local_digits, say
from seasonal_gui.widgets.basic import Banner, card, clear, column, frame, label
from seasonal_gui.wording import in_app_words

if TYPE_CHECKING:
    from seasonal.report.tables import ReportTable


def _rank(text: str) -> tuple[int, float, str]:
    number = re.match(r"-?\d+(\.\d+)?", text.replace("−", "-").replace(",", "." if local_digits(".") == "," else ""))
    return (1, float(number[0]), text) if number else (0, 0.0, text.casefold())


class SortableItem(QTableWidgetItem):
    def __lt__(self, other: QTableWidgetItem) -> bool:
        return _rank(self.text()) < _rank(other.text())


class TextTable(QTableWidget):
    """A click on a heading sorts. Copy gives the selected cells, ready for a spreadsheet."""

    def __init__(self) -> None:
        super().__init__()
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def fill(self, columns: Sequence[str], rows: Sequence[Sequence[str]], *, numbered: bool = False) -> None:
        """If `numbered`, each cell keeps the number of its row in `rows` as its data, however the table is sorted."""
        self.setSortingEnabled(False)
        self.setColumnCount(len(columns))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels([say(name) for name in columns])
        for at, cells in enumerate(rows):
            for position, text in enumerate(cells):
                self.setItem(at, position, item := SortableItem(say(text)))
                if numbered:
                    item.setData(Qt.ItemDataRole.UserRole, at)
        self.setSortingEnabled(True)

    def fit(self, most: int) -> None:
        """Be as tall as the rows, or as `most` of them."""
        rows = self.verticalHeader().defaultSectionSize() * min(self.rowCount(), most)
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 18)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        lines: dict[int, list[str]] = {}
        for item in sorted(self.selectedItems(), key=lambda item: (item.row(), item.column())):
            lines.setdefault(item.row(), []).append(item.text().replace("−", "-"))
        QGuiApplication.clipboard().setText("\n".join("\t".join(cells) for cells in lines.values()))


class Stack(QScrollArea):
    """A scrolling column of tables or of findings."""

    def __init__(self) -> None:
        super().__init__()
        self._column = column(spacing=6)
        self._shown: object = None
        self.setWidgetResizable(True)
        self.setWidget(frame(column(self._column, None)))

    def show_text(self, text: str) -> None:
        self._shown = None
        clear(self._column)
        self._column.addWidget(label(text, "muted"))

    def show_tables(self, tables: Iterable["ReportTable"]) -> None:
        self._shown = None
        clear(self._column)
        for table in tables:
            if table.rows:
                grid = TextTable()
                grid.fill(table.columns, table.rows)
                grid.fit(most=len(table.rows))
                grid.horizontalHeader().setVisible(any(table.columns))
                self._column.addWidget(card(table.title, grid, *([label(table.note, "help")] if table.note else [])))

    def show_findings(self, findings: Iterable[Finding], otherwise: str) -> None:
        ordered = sorted(dict.fromkeys(findings), key=lambda finding: finding.level != "warning")
        if (ordered, otherwise) == self._shown:
            return
        self.show_text(otherwise)
        self._shown = ordered, otherwise
        if ordered:
            clear(self._column)
        for finding in ordered:
            banner = Banner()
            self._column.addWidget(banner)
            warns = finding.level == "warning"
            banner.say("warning" if warns else "info", f"{'⚠ ' * warns}{in_app_words(finding.text)}")
