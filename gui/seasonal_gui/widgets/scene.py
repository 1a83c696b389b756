"""A matplotlib figure behind a view. Only the `paint` worker calls a scene's methods."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

# It draws in the figure that it is given, or makes one of its own, and returns it.
Draw = Callable[[Any], Any]
Size = tuple[int, int, float]

_DPI = 96
_LEAST_HEIGHT = 4.8
# Small text is wider when fitted to coarse pixels, and overruns. So figures are drawn finer, and then reduced.
_LEAST_RATIO = 2.0


@dataclass(frozen=True)
class RenderedFigure:
    """`box` is the map's left, top, width and height in the view's own pixels; None if there is no map."""

    image: QImage
    box: tuple[float, float, float, float] | None


class Scene:
    """`moves` are pans and zooms of the map that wait to be applied.

    In a view of under `least_width` inches the figure is shrunk whole, or its text would leave no room for the plot.
    """

    def __init__(self, draw: Draw, least_width: float, before: "Scene | None" = None) -> None:
        self.draw, self._least_width = draw, least_width
        self.moves: deque[Callable[[], object]] = deque()
        self.view: Any = before.view if before else None
        self._figure: Any = None
        self._size: Size = (0, 0, 1.0)
        self._map: Any = None

    def render(self, size: Size) -> RenderedFigure:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        screen, size = size[2], (size[0], size[1], max(size[2], _LEAST_RATIO))
        if size != self._size or self._figure is None:
            self._lay_out(size)
        while self.moves:
            move = self.moves.popleft()
            if self._map is not None:
                move()
                self.view = self._map.view
        canvas = FigureCanvasAgg(self._figure)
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
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        from seasonal.figures.maps import map_of

        width, height, ratio = size
        dpi = min(_DPI, width / self._least_width, height / _LEAST_HEIGHT)
        blank = Figure((width / dpi, height / dpi), dpi * ratio, facecolor="white", layout="constrained")
        FigureCanvasAgg(blank)
        figure = self.draw(blank)
        if figure is not blank:
            figure.set_dpi(ratio * min(width / figure.get_figwidth(), height / figure.get_figheight()))
        self._figure, self._size, self._map = figure, size, map_of(figure)
        if self._map is not None and self.view is not None:
            self._map.set_view(self.view)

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
