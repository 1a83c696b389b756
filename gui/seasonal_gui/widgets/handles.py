"""The handles by which a box on a map is resized or moved. Positions are in the view's pixels."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from seasonal_gui.theme import LIGHT

# Which edges a drag moves: left, top, right and bottom.
Edges = tuple[bool, bool, bool, bool]

WHOLE: Edges = (True, True, True, True)
_REACH = 7


def edges_at(box: QRectF, at: QPointF) -> Edges | None:
    """The edge or corner under the pointer, or all the edges at the middle."""
    if not box.adjusted(-_REACH, -_REACH, _REACH, _REACH).contains(at):
        return None
    left, right, top, bottom = (
        abs(distance)
        for distance in (at.x() - box.left(), at.x() - box.right(), at.y() - box.top(), at.y() - box.bottom())
    )
    if (at - box.center()).manhattanLength() <= min(_REACH, left, right, top, bottom):
        return WHOLE
    edges = (
        left <= min(_REACH, right),
        top <= min(_REACH, bottom),
        right < min(_REACH, left),
        bottom < min(_REACH, top),
    )
    return edges if any(edges) else None


def dragged(box: QRectF, edges: Edges, by: QPointF) -> QRectF:
    return box.adjusted(*(step * moves for step, moves in zip((by.x(), by.y()) * 2, edges, strict=True)))


def cursor_for(edges: Edges) -> Qt.CursorShape:
    left, top, right, bottom = edges
    if edges == WHOLE:
        return Qt.CursorShape.SizeAllCursor
    if (left or right) and (top or bottom):
        return Qt.CursorShape.SizeFDiagCursor if left == top else Qt.CursorShape.SizeBDiagCursor
    return Qt.CursorShape.SizeHorCursor if left or right else Qt.CursorShape.SizeVerCursor


def paint_handles(painter: QPainter, box: QRectF) -> None:
    painter.setPen(QColor(LIGHT.ink))
    painter.setBrush(QColor("white"))
    for x in (box.left(), box.center().x(), box.right()):
        for y in (box.top(), box.center().y(), box.bottom()):
            painter.drawRect(QRectF(x - 3, y - 3, 6, 6))
    painter.setBrush(Qt.BrushStyle.NoBrush)
