"""A whole layout: the title block and logo at the top, the map or chart, and the legend beneath or beside it."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import BboxImage
from matplotlib.transforms import Bbox, TransformedBbox

from seasonal.arrays import Array
from seasonal.figures.canvas import ACCENT, MUTED, SMALL_SIZE, Panel, new_figure, text_width
from seasonal.figures.maps.axes import MapAxes
from seasonal.figures.maps.chart import MOST_ROWS, row_names
from seasonal.figures.maps.context import MapContext
from seasonal.figures.maps.geometry import PointGeometry
from seasonal.figures.maps.legend import MapLegend, draw_legend
from seasonal.figures.maps.projection import projection_for
from seasonal.figures.maps.style import Look
from seasonal.figures.maps.textbox import TextBox
from seasonal.findings import listing
from seasonal.language import translator

WIDTH = 7.0
_MARGIN = 0.2
_SIDE_KEY = 2.3
_LOGO = (1.5, 0.72)
_SEPARATOR = "  ·  "


@dataclass(frozen=True)
class Heading:
    """`details` are short phrases, such as the issue date. `service` is the issuer's name, set above the title."""

    title: str
    subtitle: str = ""
    details: tuple[str, ...] = ()
    service: str = ""


class MapLayout:
    """`axes` is a `MapAxes` if any point has a position, and otherwise plain axes for a chart.

    With no `panel`, the layout is a new figure as tall as its contents. A given figure is cleared, and keeps its size.
    """

    def __init__(
        self,
        geometry: PointGeometry,
        has_data: Array,
        heading: Heading | None,
        context: MapContext,
        panel: Panel | None = None,
    ) -> None:
        self._geometry, self._context, self._grows = geometry, context, panel is None
        if panel is None or isinstance(panel, Figure):
            panel = new_figure(WIDTH, WIDTH, layout="none", reuse=panel)
        self.panel, self.figure = panel, cast(Figure, panel.get_figure(root=True))
        width, height = self._size
        self._scale = float(np.clip(min(width / 6.6, height / 5), 0.72, 1))
        self._legend = TextBox(panel, (0, 0), self._scale)
        # With no heading, the layout is part of someone's page, which has its own margins.
        self._margin = _MARGIN * self._scale if heading or self._grows else 0.02
        self._top = self._margin + (
            draw_heading(panel, heading, context.logo, self._margin, self._scale) if heading else 0
        )
        self._space = (0.0, 0.0, 0.0, 0.0)
        if geometry.placed.any():
            extent = context.extent(geometry, has_data)
            self.axes: Axes = panel.add_axes((0, 0, 1, 1), axes_class=MapAxes)
            if isinstance(self.axes, MapAxes):
                self.axes.prepare(extent, context, projection_for(extent, context.options.projection))
                self.axes.close_in(extent, geometry, has_data)
                self._ratio = self.axes.view.height * float(self.axes.get_aspect()) / self.axes.view.width
            self._labels = 0.46
        else:
            self.axes = panel.add_axes((0, 0, 1, 1))
            self._labels = 0.15 + max(text_width(name, SMALL_SIZE) for name in row_names(geometry.names[:500]))
            rows = min(len(geometry.names), MOST_ROWS)
            self._ratio = float(np.interp(rows, [1, 12, MOST_ROWS], [0.6, 3.6, 8])) / (width - self._labels)
        self.axes.set_axes_locator(self._locate)
        self.axes.set_in_layout(False)

    def set_legend(self, legend: MapLegend) -> None:
        """Draw the legend, in place of any earlier one, and give the rest of the room to the map."""
        width, height = self._size
        margin, scale, left = self._margin, self._scale, self._margin + self._labels
        is_map = isinstance(self.axes, MapAxes)
        beneath = min(width - left, (height - self._top - 1.9 * scale) / self._ratio)
        beside = min(width - left - (_SIDE_KEY + 0.3) * scale, (height - self._top - 0.3) / self._ratio)
        at_side = not self._grows and beside > beneath
        self._legend.remove()
        self._legend = TextBox(self.panel, (1, 1) if at_side else (0, 0), scale)
        column = _SIDE_KEY * scale if at_side else width - 2 * margin
        legend = replace(legend, notes=(*legend.notes, *self._small_print()))
        as_dots = is_map and self._geometry.kind == "stations" and self._context.filled is None
        no_data = Look(colour=self._context.style.base.land)
        tall = scale * draw_legend(self._legend, legend, column / scale, as_dots=as_dots, no_data=no_data)
        if at_side:
            self._legend.move_to(-margin - column, -self._top)
            self._space = (left, margin + 0.2, margin + column + 0.25, self._top)
        else:
            self._legend.move_to(margin, 0.7 * margin + tall)
            self._space = (left, 0.7 * margin + tall + 0.33, margin + (0 if is_map else 0.15), self._top)
        left, bottom, right, top = self._space
        if self._grows:
            ratio = float(np.clip(self._ratio, 0.42, 1.2)) if is_map else self._ratio
            height = top + bottom + ratio * (width - left - right)
            self.figure.set_size_inches(width, height)
        if isinstance(self.axes, MapAxes):
            room = max(height - top - bottom, 0.5) / max(width - left - right, 0.5)
            # What has been drawn was cut to the view, so a second key leaves the view alone.
            if self.axes.geometry is None and (self._grows or self._geometry.kind != "grid"):
                self.axes.widen_to(room if self._grows else float(np.clip(room, self._ratio / 1.7, self._ratio * 1.5)))

    @property
    def _size(self) -> tuple[float, float]:
        return self.panel.bbox.width / self.panel.dpi, self.panel.bbox.height / self.panel.dpi

    def _locate(self, axes: object, _renderer: object) -> Bbox:
        (width, height), (left, bottom, right, top) = self._size, self._space
        wide, tall = max(width - left - right, 0.5), max(height - bottom - top, 0.5)
        drawn = tall if isinstance(axes, MapAxes) else min(tall, 1.3 * self._ratio * wide)
        return Bbox.from_bounds(left / width, (bottom + tall - drawn) / height, wide / width, drawn / height)

    def _small_print(self) -> list[str]:
        if not isinstance(self.axes, MapAxes):
            return []
        _ = translator(self._context.options.language)
        notes = []
        if lost := [
            name for name, placed in zip(self._geometry.names, self._geometry.placed, strict=False) if not placed
        ]:
            notes.append(_("Not shown, for lack of a position: {names}.").format(names=listing(lost, 4)))
        if self._context.boundaries is None and self._context.options.borders:
            notes.append(_("Boundaries are from Natural Earth and imply no official endorsement."))
        return notes


def draw_heading(panel: Panel, heading: Heading, logo: Array | None, margin: float, scale: float) -> float:
    """Set a title block and logo at the top of `panel`, and return their height in inches."""
    textbox = TextBox(panel, (0, 1), scale)
    textbox.move_to(margin, -margin)
    width, logo_height = (panel.bbox.width / panel.dpi - 2 * margin) / scale, 0.0
    if logo is not None:
        pixel = min(_LOGO[0] / logo.shape[1], _LOGO[1] / logo.shape[0])
        logo_width, logo_height = pixel * logo.shape[1], pixel * logo.shape[0]
        box = TransformedBbox(Bbox([[width - logo_width, 0], [width, logo_height]]), textbox.transform)
        textbox.add(BboxImage(box, data=logo, interpolation="antialiased"))
        width -= logo_width + 0.15
    y = textbox.paragraph(0, heading.service, width, SMALL_SIZE + 0.5, ACCENT, bold=True) if heading.service else 0.0
    fitting = 15 * width / max(text_width(heading.title, 15, bold=True), 0.1) - 0.3
    y = textbox.paragraph(y, heading.title, width, float(np.clip(fitting, 12, 15)), bold=True)
    y = textbox.paragraph(y, heading.subtitle, width, 10.5) + 0.02 if heading.subtitle else y
    lines: list[str] = []
    for detail in heading.details:
        if lines and text_width(lines[-1] + _SEPARATOR + detail, SMALL_SIZE) < width:
            lines[-1] += _SEPARATOR + detail
        else:
            lines.append(detail)
    y = textbox.paragraph(y, "\n".join(lines), width, SMALL_SIZE, MUTED)
    return scale * (max(y, logo_height) + 0.1)
