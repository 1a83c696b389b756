"""Text and swatches set out in inches from a corner of a figure, so that they keep their size when it is resized."""

from typing import Any, TypeVar, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patches import Rectangle
from matplotlib.text import Text as TextArtist
from matplotlib.transforms import Affine2D, ScaledTranslation

from seasonal.figures.canvas import INK, MUTED, Panel, literal, wrap
from seasonal.figures.fonts import fonts_for
from seasonal.figures.maps.fill import dots, hatching
from seasonal.figures.maps.style import Look

Drawn = TypeVar("Drawn", bound=Artist)


class TextBox:
    """Positions run right and down from the block's origin. Everything, type included, is drawn at `scale`."""

    def __init__(self, panel: Panel, corner: tuple[float, float], scale: float) -> None:
        self.panel, self.scale = panel, scale
        self._origin = Affine2D()
        self._artists: list[Artist] = []
        inches = Affine2D().scale(scale, -scale) + self._origin + panel.dpi_scale_trans
        self.transform = inches + ScaledTranslation(*corner, cast(Affine2D, panel.transSubfigure))

    def move_to(self, right: float, up: float) -> None:
        """Put the origin so many true inches from the corner."""
        self._origin.clear().translate(right, up)

    def remove(self) -> None:
        for artist in self._artists:
            artist.remove()

    def add(self, artist: Drawn) -> Drawn:
        self._artists.append(self.panel.add_artist(artist))
        artist.set_in_layout(False)
        return artist

    def text(self, x: float, y: float, text: str, size: float, colour: str = INK, **look: Any) -> None:
        """One line, with its baseline at `y`."""
        look["family"] = fonts_for(text)
        self.add(
            TextArtist(x, y, literal(text), color=colour, size=size * self.scale, transform=self.transform, **look)
        )

    def paragraph(
        self, y: float, text: str, width: float, size: float, colour: str = INK, *, bold: bool = False
    ) -> float:
        """Wrapped text from the left edge down from `y`; returns where it ends."""
        for line in wrap(text, width, size, bold=bold):
            self.text(0, y + size / 72, line, size, colour, weight="bold" if bold else "normal")
            y += 1.36 * size / 72
        return y

    def box(self, x: float, y: float, width: float, height: float, **look: Any) -> None:
        self.add(Rectangle((x, y), width, height, transform=self.transform, **look))

    def swatch(self, x: float, y: float, width: float, height: float, look: Look) -> None:
        self.box(x, y, width, height, facecolor=look.colour, **hatching(look))
        self.box(x, y, width, height, fill=False, edgecolor=MUTED, linewidth=0.5)

    def dot(self, x: float, y: float, look: Look | None) -> None:
        for marks in dots(np.array([[x, y]]), self.transform, look, 5 * self.scale):
            self.add(marks)
