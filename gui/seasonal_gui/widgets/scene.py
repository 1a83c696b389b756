"""A matplotlib figure behind a view. Only the `paint` worker calls a scene's methods."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage

# It draws in the figure that it is given, or makes one of its own, and returns it.
Draw = Callable[[Any], Any]
Size = tuple[int, int, float]

_DPI = 96
_MOST_FITS = 3
# Small text is wider when fitted to coarse pixels, and overruns. So figures are drawn finer, and then reduced.
_LEAST_RATIO = 2.0


@dataclass(frozen=True)
class RenderedFigure:
    """`box` is the map's left, top, width and height in the view's own pixels; None if there is no map."""

    image: QImage
    box: tuple[float, float, float, float] | None


@dataclass(frozen=True)
class Overlay:
    """What the view paints over the map, in its own pixels.

    `boxes` has the domain in each turn of the globe that is in view, with its west, north, east and south limits.
    """

    mark: QPointF | None = None
    boxes: tuple[tuple[QRectF, tuple[float, float, float, float]], ...] = ()


@dataclass(frozen=True)
class Framing:
    """In a view of under `width` by `height` inches the figure is shrunk whole, or its text would leave no room.

    With `follows_view`, the drawing takes the `extent` to show, and is made again after every pan or zoom.
    """

    width: float
    height: float
    follows_view: bool


class Scene:
    """`moves` are pans and zooms of the map that wait to be applied."""

    def __init__(self, draw: Draw, framing: Framing, before: "Scene | None" = None) -> None:
        self._draw, self.framing = draw, framing
        self.moves: deque[Callable[[], object]] = deque()
        self.view: Any = before.view if before else None
        self._figure: Any = None
        self._size: Size = (0, 0, 1.0)
        self._map: Any = None
        self._twins: list[Any] = []

    def again(self) -> "Scene":
        """The same figure, with everything in view."""
        return Scene(self._draw, self.framing)

    def draw(self, figure: Any) -> Any:
        """The figure in the present view; for print if `figure` is None."""
        from seasonal.figures.maps import map_of

        draw: Callable[..., Any] = self._draw
        if self.framing.follows_view:
            return draw(figure, extent=self.view)
        drawn = draw(figure)
        if self.view is not None and (axes := map_of(drawn)):
            for each in (*_twins(drawn, axes), axes):
                each.set_view(self.view)
        return drawn

    def render(self, size: Size) -> RenderedFigure:
        from seasonal.figures.raster import Canvas

        screen, size = size[2], (size[0], size[1], max(size[2], _LEAST_RATIO))
        if size != self._size or self._figure is None:
            self._lay_out(size)
        before = self.view
        while self.moves:
            move = self.moves.popleft()
            if self._map is not None:
                move()
                self.view = self._map.view
        if self.view != before and self.framing.follows_view:
            turns = 360 * (self.view.west // 360)
            self.view = self.view._replace(west=self.view.west - turns, east=self.view.east - turns)
            self._lay_out(size)
        elif self.view != before:
            for twin in self._twins:
                twin.set_view(self.view)
        canvas = Canvas(self._figure)
        canvas.draw()
        pixels, ratio = canvas.buffer_rgba(), size[2]
        height, width = pixels.shape[:2]
        # Unlike a QPixmap, a QImage may be made on any thread. The copy owns its pixels.
        image = QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()
        if screen != ratio:
            image = image.scaledToWidth(round(width * screen / ratio), Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(screen)
        if self._map is None:
            return RenderedFigure(image, None)
        box = self._map.bbox
        return RenderedFigure(image, (box.x0 / ratio, (height - box.y1) / ratio, box.width / ratio, box.height / ratio))

    def _lay_out(self, size: Size) -> None:
        from matplotlib.figure import Figure

        from seasonal.figures.fonts import set_fonts
        from seasonal.figures.maps import map_of
        from seasonal.figures.raster import Canvas

        width, height, ratio = size
        dpi = min(_DPI, width / self.framing.width, height / self.framing.height)
        for _ in range(_MOST_FITS):
            blank = Figure((width / dpi, height / dpi), dpi * ratio, facecolor="white", layout="constrained")
            Canvas(blank)
            figure = self.draw(blank)
            if figure is not blank or (overrun := _overrun(figure)) < 0.001:
                break
            dpi *= 0.96 / (1 + overrun)
        if figure is not blank:
            figure.set_dpi(ratio * min(width / figure.get_figwidth(), height / figure.get_figheight()))
        set_fonts(figure)
        self._figure, self._size, self._map = figure, size, map_of(figure)
        self._twins = _twins(figure, self._map) if self._map else []

    def show_view(self, view: Any) -> None:
        self._map.set_view(view)

    def overlay(self, place: Any, domain: Any) -> Overlay:
        if (axes := self._map) is None:
            return Overlay()
        ratio, top = self._size[2], self._figure.bbox.height

        def at(x: float, y: float) -> QPointF:
            return QPointF(x / ratio, (top - y) / ratio)

        mark = at(*axes.pixel(place.lon, place.lat)) if place and math.isfinite(place.lon + place.lat) else None
        if domain is None or axes.projection.curved:
            return Overlay(mark)
        view, boxes = axes.view, []
        starts = [view.centre[0] - 180] if domain.width == 360 else [domain.west + 360 * turn for turn in range(-2, 4)]
        for west in starts:
            if west < view.east and (east := west + domain.width) > view.west:
                corners = axes.transData.transform([(west, domain.north), (east, domain.south)])
                boxes.append((QRectF(at(*corners[0]), at(*corners[1])), (west, domain.north, east, domain.south)))
        return Overlay(mark, tuple(boxes))

    def _pixel(self, x: float, y: float) -> tuple[float, float]:
        return x * self._size[2], self._figure.bbox.height - y * self._size[2]

    def pan(self, right: float, down: float) -> None:
        self._map.pan(right * self._size[2], -down * self._size[2])

    def zoom(self, factor: float, about: tuple[float, float] | None) -> None:
        self._map.zoom(factor, about and self._map.lonlat(*self._pixel(*about)))

    def reading(self, x: float, y: float) -> Any:
        return None if self._map is None else self._map.reading(*self._pixel(x, y))

    def position(self, x: float, y: float) -> tuple[float, float]:
        """Longitude and latitude."""
        return self._map.lonlat(*self._pixel(x, y))


def _twins(figure: Any, first: Any) -> list[Any]:
    """The figure's other maps of the same area."""
    return [axes for axes in figure.axes if axes is not first and getattr(axes, "view", None) == first.view]


def _overrun(figure: Any) -> float:
    """How far a map's key and notes run past the foot of the figure, as a share of its height."""
    from matplotlib.text import Text

    texts = [one for one in (*figure.texts, *figure.artists) if isinstance(one, Text) and one.get_text()]
    lowest = min((text.get_window_extent().y0 for text in texts), default=0)
    return float(max(-lowest, 0) / figure.bbox.height)
