"""A figure in the window. It is drawn in the background; a map can be panned, zoomed, read and clicked."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QEnterEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from seasonal.atomic import safe_name
from seasonal.language import number
from seasonal.progress import Progress
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import Session, explained
from seasonal_gui.theme import LIGHT, colours
from seasonal_gui.widgets import dialogs, handles
from seasonal_gui.widgets.basic import button, column, frame, label, say
from seasonal_gui.widgets.scene import Draw, Framing, Overlay, RenderedFigure, Scene
from seasonal_gui.workers import WorkerJob

_CLICK_PIXELS = 5
# Unlike any colour of a map's scale.
_RING = "#d4148c"
_KEY_PANS = {Qt.Key.Key_Left: (60, 0), Qt.Key.Key_Right: (-60, 0), Qt.Key.Key_Up: (0, 60), Qt.Key.Key_Down: (0, -60)}
_KEY_ZOOMS = {Qt.Key.Key_Plus: 1.5, Qt.Key.Key_Equal: 1.5, Qt.Key.Key_Minus: 1 / 1.5}


def _described(reading: Any) -> str:
    if reading is None:
        return ""
    values = reading.value.ravel().tolist()
    if len(values) == 3:
        from seasonal.outlook.categories import whole_percentages

        below, normal, above = (f"{share:.0f}%" for share in whole_percentages(reading.value.ravel()))
        text = tr("below {below}, normal {normal}, above {above}").format(below=below, normal=normal, above=above)
    else:
        text = number(values[0], language(), 2 if abs(values[0]) < 10 else 1)
    return f"{reading.place.name}: {text}"


def _draw(work: Callable[[], Any], _progress: Progress) -> Any:
    """A run may be drawing its own figures on another thread."""
    from seasonal.figures.canvas import matplotlib_lock

    with matplotlib_lock:
        return work()


class FigureView(QWidget):
    """With `boxing`, a drag draws a box, or reshapes the one that is held, and gives its corners to `boxed`.

    The right button still pans. `moved` gives the view after a pan or a zoom, or None when everything is shown again.
    """

    picked = Signal(object)
    boxed = Signal(object)
    moved = Signal(object)

    def __init__(
        self, session: Session, least_width: float = 7.0, least_height: float = 4.8, *, follows_view: bool = False
    ) -> None:
        super().__init__()
        self.session, self.boxing, self.follows_view = session, False, follows_view
        self._least = least_width, least_height
        self.overlay = Overlay()
        self._place: Any = None
        self.domain: Any = None
        self._grip: tuple[QRectF, tuple[float, ...], handles.Edges] | None = None
        self._was_moved = False
        self.picture: RenderedFigure | None = None
        self.message = ""
        self._scene: Scene | None = None
        self._identity: Hashable = None
        self._waiting = False
        self._drag: tuple[QPointF, QPointF] | None = None
        self._drag_is_box, self._shift = False, QPointF()
        self._timer = QTimer(self, singleShot=True, interval=60)
        self._timer.timeout.connect(self._render)
        self.readout = label(look="reading", wrap=False)
        self.readout.setParent(self)
        self.readout.hide()
        self._tools = frame(column(spacing=2))
        for text, name, action in (
            ("+", tr("Zoom in"), partial(self.zoom, 1.5)),
            ("−", tr("Zoom out"), partial(self.zoom, 1 / 1.5)),
            ("⌂", tr("Show everything"), self.reset),
        ):
            tool = button(text, action, "small")
            tool.setToolTip(name)
            tool.setAccessibleName(name)
            tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self._tools.layout().addWidget(tool)  # type: ignore[union-attr]
        self._tools.setParent(self)
        self._tools.hide()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(260, 180)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    @property
    def ready(self) -> bool:
        return self.picture is not None and not self._waiting

    def present(self, identity: Hashable, draw: Draw, *, same_view: bool = False) -> None:
        """Show what `draw` draws, unless `identity` says that it is shown already."""
        if identity != self._identity or self._scene is None:
            self.message, framing = "", Framing(*self._least, self.follows_view)
            self._identity, self._scene = identity, Scene(draw, framing, self._scene if same_view else None)
            self._request()

    def mark(self, place: Any) -> None:
        """Ring a place on the map, or none."""
        if repr(place) != repr(self._place):
            self._place = place
            self._place_overlay()

    def hold(self, domain: Any) -> None:
        """Give a domain handles, or none."""
        if domain != self.domain:
            self.domain = domain
            self._place_overlay()

    def _place_overlay(self) -> None:
        if self._scene and self.ready:
            self._ask("overlay", partial(self._scene.overlay, self._place, self.domain), self._show_overlay)

    def _show_overlay(self, overlay: Overlay) -> None:
        self.overlay = overlay
        self.update()

    def show_view(self, view: Any) -> None:
        """Follow another map's `moved`."""
        if self._scene:
            if view is None:
                self._scene = self._scene.again()
            else:
                self._scene.moves.append(partial(self._scene.show_view, view))
            self._request()

    def present_text(self, message: str) -> None:
        self.session.workers.paint.withdraw(self, "render")
        self._scene, self.picture, self.message, self._waiting = None, None, message, False
        self._tools.hide()
        self.update()

    def zoom(self, factor: float, about: tuple[float, float] | None = None) -> None:
        if self._scene:
            self._scene.moves.append(partial(self._scene.zoom, factor, about))
            self._was_moved = True
            self._request()

    def pan(self, right: float, down: float) -> None:
        if self._scene:
            self._scene.moves.append(partial(self._scene.pan, right, down))
            self._was_moved = True
            self._request()

    def reset(self) -> None:
        self.show_view(None)
        self.moved.emit(None)

    def save(self, name: str) -> None:
        """Ask where, and write the figure at its size for print."""
        if (scene := self._scene) is None:
            return
        kinds = {".png": "PNG", ".svg": "SVG", ".pdf": "PDF"}
        if not (
            path := dialogs.save_file(
                self, self.session.preferences, tr("Save figure"), f"{safe_name(name)}.png", kinds
            )
        ):
            return

        def write() -> None:
            from seasonal.figures.canvas import save

            save(scene.draw(None), path, dpi=200)

        session, saved = self.session, tr("Saved {name}.").format(name=path)
        job = WorkerJob(session, object(), partial(_draw, write), lambda _: session.tell("good", saved), session.fail)
        job.keep = True
        session.workers.paint.submit(job)

    def _request(self) -> None:
        self.session.workers.paint.withdraw(self, "render")
        self._waiting = True
        self._timer.start()
        self.update()

    def _render(self) -> None:
        if self._scene and self.isVisible():
            size = (self.width() - 2, self.height() - 2, self.devicePixelRatioF())
            self._ask("render", partial(self._scene.render, size), self._rendered)

    def _ask(self, slot: str, question: Callable[[], Any], then: Callable[[Any], object]) -> None:
        self.session.workers.paint.submit(WorkerJob(self, slot, partial(_draw, question), then, self._failed))

    def _rendered(self, picture: RenderedFigure) -> None:
        self.picture, self._waiting, self._shift, self.overlay = picture, False, QPointF(), Overlay()
        if self._place or self.domain:
            self._place_overlay()
        if self._was_moved and self._scene:
            self._was_moved = False
            self.moved.emit(self._scene.view)
        self._tools.setVisible(picture.box is not None and self.underMouse())
        self._tools.adjustSize()
        # On the map itself, where they hide none of its notes, and only while the pointer is there.
        corner = self._box().topLeft().toPoint()
        self._tools.move(corner.x() + 8, corner.y() + 8)
        self.update()

    def _failed(self, error: Exception) -> None:
        self.present_text(explained(error))

    def _box(self) -> QRectF:
        return QRectF(*self.picture.box).translated(1, 1) if self.picture and self.picture.box else QRectF()

    def _grip_at(self, at: QPointF) -> tuple[QRectF, tuple[float, ...], handles.Edges] | None:
        if not (self.boxing and self.ready and self._box().adjusted(-5, -5, 5, 5).contains(at)):
            return None
        grips = ((box.translated(1, 1), limits) for box, limits in self.overlay.boxes)
        return next(((box, limits, edges) for box, limits in grips if (edges := handles.edges_at(box, at))), None)

    def _dragged_box(self, start: QPointF, end: QPointF) -> QRectF:
        return handles.dragged(self._grip[0], self._grip[2], end - start) if self._grip else QRectF(start, end)

    def _give_box(self, scene: Scene, box: QRectF) -> None:
        """An edge that was not dragged keeps its limit exactly."""
        _, limits, edges = self._grip or (None, (0.0,) * 4, handles.WHOLE)

        def corners() -> list[tuple[float, float]]:
            found = [
                part for at in (box.topLeft(), box.bottomRight()) for part in scene.position(at.x() - 1, at.y() - 1)
            ]
            west, north, east, south = (
                new if moves else old for new, old, moves in zip(found, limits, edges, strict=True)
            )
            return [(west, north), (east, south)]

        self._ask("box", corners, self.boxed.emit)

    def _read(self, slot: str, at: QPointF, then: Callable[[Any], object]) -> None:
        if self._scene and self.ready:
            self._ask(slot, partial(self._scene.reading, at.x() - 1, at.y() - 1), then)

    def _show_reading(self, reading: Any) -> None:
        say(self.readout, _described(reading) if self.underMouse() else "")
        self.readout.adjustSize()
        self.readout.move(6, self.height() - self.readout.height() - 6)

    def _pick(self, reading: Any) -> None:
        if reading is not None:
            self.picked.emit(reading.place)

    def showEvent(self, event: QShowEvent) -> None:
        if self._waiting:
            self._timer.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._scene:
            self._request()

    def enterEvent(self, event: QEnterEvent) -> None:
        self._tools.setVisible(not self._box().isNull())

    def leaveEvent(self, event: QEvent) -> None:
        self._tools.hide()
        self.readout.hide()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._box().contains(at := event.position()):
            self.zoom(1.3 ** (event.angleDelta().y() / 120), (at.x(), at.y()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _KEY_PANS:
            self.pan(*_KEY_PANS[key])
        elif key in _KEY_ZOOMS:
            self.zoom(_KEY_ZOOMS[key])
        elif key == Qt.Key.Key_Home:
            self.reset()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._read("pick", self._box().center(), self._pick)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_boxing, at = self.boxing and event.button() == Qt.MouseButton.LeftButton, event.position()
        self._grip = self._grip_at(at) if is_boxing else None
        if self._grip or self._box().contains(at):
            self._drag, self._drag_is_box = (at, at), is_boxing

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        box, at = self._box(), event.position()
        if self._drag:
            inside = QPointF(min(max(at.x(), box.left()), box.right()), min(max(at.y(), box.top()), box.bottom()))
            self._drag = (self._drag[0], inside if self._drag_is_box else at)
            self.update()
        elif grip := self._grip_at(at):
            self.setCursor(handles.cursor_for(grip[2]))
        elif box.contains(at):
            self.setCursor(Qt.CursorShape.CrossCursor if self.boxing else Qt.CursorShape.PointingHandCursor)
            self._read("hover", at, self._show_reading)
        else:
            self.unsetCursor()
            self.readout.hide()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag is None or (scene := self._scene) is None:
            return
        (start, end), self._drag = self._drag, None
        if (end - start).manhattanLength() < _CLICK_PIXELS:
            self._read("pick", start, self._pick)
        elif self._drag_is_box:
            self._give_box(scene, self._dragged_box(start, end))
        else:
            self._shift += end - start
            self.pan((end - start).x(), (end - start).y())
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, area = colours(), QRectF(self.rect())
        with QPainter(self) as painter:
            painter.fillRect(area, QColor("white" if self.picture else theme.card))
            if self.picture:
                self._paint_picture(painter, self.picture)
            if self._waiting and self.picture:
                painter.fillRect(QRectF(0, 0, area.width(), 3), QColor(theme.accent))
            elif not self.picture:
                painter.setPen(QColor(theme.muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(
                    area.adjusted(30, 10, -30, -10), flags, tr("Drawing…") if self._waiting else self.message
                )
            painter.setPen(QColor(theme.accent if self.hasFocus() else theme.rule))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _paint_picture(self, painter: QPainter, picture: RenderedFigure) -> None:
        spare = self.width() - picture.image.deviceIndependentSize().width()
        origin = QPointF(1 if picture.box else max(spare // 2, 1), 1)
        painter.drawImage(origin, picture.image)
        shift, box = QPointF(self._shift), self._box()
        if self._drag and not self._drag_is_box:
            shift += self._drag[1] - self._drag[0]
        if not shift.isNull():
            # Until the map is drawn again, the old one slides with the pointer.
            painter.fillRect(box, QColor(LIGHT.page))
            painter.setClipRect(box & box.translated(shift))
            painter.drawImage(origin + shift, picture.image)
            painter.setClipping(False)
        if self._drag and self._drag_is_box:
            painter.setPen(QColor(LIGHT.ink))
            painter.fillRect(dragged := self._dragged_box(*self._drag).normalized() & box, QColor(255, 255, 255, 90))
            painter.drawRect(dragged)
        elif shift.isNull():
            self._paint_overlay(painter, box)

    def _paint_overlay(self, painter: QPainter, box: QRectF) -> None:
        painter.save()
        painter.setClipRect(box.adjusted(-4, -4, 4, 4))
        for held, _ in self.overlay.boxes if self.boxing else ():
            handles.paint_handles(painter, held.translated(1, 1))
        if (mark := self.overlay.mark) is not None:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for colour, width in (("white", 5), (_RING, 2.5)):
                painter.setPen(QPen(QColor(colour), width))
                painter.drawEllipse(mark + QPointF(1, 1), 11, 11)
        painter.restore()
