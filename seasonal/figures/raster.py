"""From a figure to pixels and to a PNG file, in one pass.

Most of the time that matplotlib takes over our figures goes on lettering, which it sets again for every measurement
and draws a letter at a time. Here each line of text is set once, and kept for all the figures that have it.
"""

import struct
import zlib
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg, get_hinting_flag
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from seasonal.arrays import Array

_METRES_PER_INCH = 0.0254


@dataclass(frozen=True)
class _Line:
    """A line of text, in pixels. `ink` starts `left` of the line's origin, and ends `descent` below it."""

    ink: Array
    width: float
    height: float
    descent: float
    left: float


@lru_cache(maxsize=2048)
def _line(text: str, font_file: str, size: float, dpi: float, hinting: Any) -> _Line:
    font = get_font(font_file)
    font.clear()
    font.set_size(size, dpi)
    font.set_text(text, 0.0, flags=hinting)
    font.draw_glyphs_to_bitmap(antialiased=True)
    width, height = font.get_width_height()
    ink = np.array(font.get_image())
    return _Line(ink, width / 64, height / 64, font.get_descent() / 64, font.get_bitmap_offset()[0] / 64)


class _Renderer(RendererAgg):
    """Formulas, turned text and text in several fonts are left to matplotlib."""

    _renderer: Any

    def _set(self, text: str, font: FontProperties, ismath: object) -> _Line | None:
        if ismath or len(font.get_family()) > 1 or not text.strip():
            return None
        return _line(text, findfont(font), font.get_size_in_points(), self.dpi, get_hinting_flag())

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        if line := self._set(s, prop, ismath):
            return line.width, line.height, line.descent
        return super().get_text_width_height_descent(s, prop, ismath)

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if not angle and (line := self._set(s, prop, ismath)):
            self._renderer.draw_text_image(line.ink, round(x + line.left), round(y + line.descent) + 1, 0, gc)
        else:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)


class Canvas(FigureCanvasAgg):
    """matplotlib's canvas of pixels, with lines of text remembered."""

    _made_for: tuple[int, int, float] | None = None

    def get_renderer(self) -> RendererAgg:
        wanted = (*self.get_width_height(physical=True), self.figure.dpi)
        if wanted != self._made_for:
            self.renderer, self._made_for = _Renderer(*wanted), wanted
        return self.renderer


def pixels_of(figure: Figure, dpi: float) -> Array:
    """`(row, column, red green blue)` on white. The figure is left as it was."""
    canvas, own_dpi, colour = figure.canvas, figure.dpi, figure.get_facecolor()
    try:
        ours = Canvas(figure)
        figure.dpi = dpi
        figure.set_facecolor("white")
        ours.draw()
        return np.asarray(ours.buffer_rgba())[..., :3]
    finally:
        figure.dpi = own_dpi
        figure.set_facecolor(colour)
        figure.set_canvas(canvas)


def png_of(pixels: Array, dpi: float) -> bytes:
    """Flat colours pack best with none of PNG's row filters, which imaging libraries spend most of their time on."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 3 * width), np.uint8)
    for colour in range(3):
        rows[:, 1 + colour :: 3] = pixels[..., colour]
    per_metre = round(dpi / _METRES_PER_INCH)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"tEXtSoftware\0Seasonal",
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data, 3),
        b"IEND",
    )
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"".join([b"\x89PNG\r\n\x1a\n", *framed])
