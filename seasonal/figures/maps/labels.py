"""Names and tercile bars on stations and zones: as much of them as there is room for."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Literal

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text as TextArtist
from matplotlib.textpath import TextPath
from matplotlib.transforms import offset_copy

from seasonal.arrays import Array
from seasonal.figures.canvas import INK, MUTED, literal, text_width
from seasonal.figures.fonts import fonts_for
from seasonal.figures.maps.axes import MARK_LAYER, MapAxes
from seasonal.figures.maps.chart import row_names
from seasonal.figures.maps.fill import stamps
from seasonal.figures.maps.geometry import PointGeometry
from seasonal.figures.maps.label_placement import LabelPlacer
from seasonal.language import translator

# In points: a card of three numbered bars at its smallest, and three bare columns.
_CARD = np.array([29.0, 23.0])
_COLUMNS = np.array([11.5, 13.0])
_MOST_LABELS = 90
_MOST_BARS_ON_FILL = 14
# Labels that cover more of the map than this hide the pattern that the colours show.
_MOST_COVER = 0.11


def add_labels(
    axes: MapAxes, geometry: PointGeometry, percentages: Array | None = None, colours: Sequence[str] = ()
) -> Literal["cards", "columns"] | None:
    """Add names, and bars of `(point, category)` percentages (NaN for none). Returns the kind of bars that fitted."""
    if geometry.kind == "grid":
        return None
    placer, options = LabelPlacer(axes, geometry), axes.context.options
    _ = translator(options.language)
    # A bare number would be read as one of the probabilities.
    numbered = _("Zone {number}") if geometry.kind == "zones" else "{number}"
    names = [numbered.format(number=name) if name.isdigit() else name for name in row_names(geometry.names)]
    count = int(placer.shown.sum())
    size = float(np.interp(count * 1000 / placer.size.prod(), [0.03, 0.15], [8, 6]))
    letters = sum(len(names[point]) for point in np.flatnonzero(placer.shown))
    # On a filled map the colours are the message, and labels may hide less of them.
    is_filled = axes.context.filled is not None
    names_fit = count <= _MOST_LABELS and 0.7 * size**2 * letters < _MOST_COVER / (1 + is_filled) * placer.size.prod()
    wants_names = options.names == "always" or (options.names == "auto" and names_fit)
    unnamed = placer.shown.copy()
    bars: Literal["cards", "columns"] | None = None
    bars_fit = count <= (_MOST_BARS_ON_FILL if is_filled else _MOST_LABELS)
    if percentages is not None and (options.bars == "always" or (options.bars == "auto" and bars_fit)):
        points = placer.crowded_first(np.isfinite(percentages[:, 0]))
        captions = {point: names[point] if wants_names else "" for point in points}
        if _add_cards(placer, captions, percentages, colours, size):
            bars, unnamed[points] = "cards", False
        elif _add_columns(placer, points, percentages, colours):
            bars = "columns"
    backings = {}
    for point in placer.crowded_first(unnamed) if wants_names else ():
        box = np.array([72 * text_width(names[point], size) + 2, 1.1 * size]) + (0 if placer.radius else 3)
        if (offset := placer.take(point, box, (0.5,), force=options.names == "always")) is not None:
            _write(placer, point, names[point], offset, size)
            backings[point] = _rectangle(offset - box / 2, box)
    if backings:
        _stamp(placer, backings, 0.1, facecolor=("white", 0.55 if placer.radius else 0.9))
    return bars


def _add_cards(
    placer: LabelPlacer, captions: Mapping[int, str], percentages: Array, colours: Sequence[str], size: float
) -> bool:
    """A card has its point's name over a row for each of above, normal and below. All points get one, or none does."""
    grown = size / 6 * (1 if placer.radius else 1.15)
    width, height = grown * _CARD
    boxes = {
        point: np.array([max(width, 72 * text_width(name, size) + 6), height + 1.3 * size] if name else [width, height])
        for point, name in captions.items()
    }
    if not boxes or sum(box.prod() for box in boxes.values()) > _MOST_COVER * placer.size.prod():
        return False
    offsets = {}
    for point, box in boxes.items():
        if (offset := placer.take(point, box, (2, 9, 18, 30))) is None:
            placer.clear()
            return False
        offsets[point] = offset
    _stamp(
        placer,
        {point: Path(np.array([0 * at, at])) for point, at in offsets.items()},
        -0.2,
        edgecolor=INK,
        linewidth=0.6,
    )
    frames = {point: _rectangle(at - boxes[point] / 2, boxes[point]) for point, at in offsets.items()}
    _stamp(placer, frames, 0.3, facecolor="white", edgecolor=MUTED, linewidth=0.4)
    longest = max(percentages[list(offsets)].max(), 50)
    for category, colour in enumerate(colours):
        bars, numbers = {}, {}
        for point, at in offsets.items():
            share, start = (
                percentages[point, category],
                at + np.array([-3 * grown, grown * (7 * category + 1.8) - boxes[point][1] / 2]),
            )
            bars[point] = _rectangle(start, (grown * 15.7 * share / longest, grown * 5.4))
            digits = _digits(int(share))
            numbers[point] = Path(start + grown * np.asarray(digits.vertices), digits.codes)
        _stamp(placer, bars, 0.4, facecolor=colour)
        _stamp(placer, numbers, 0.4, facecolor=INK)
    for point, at in offsets.items():
        _write(placer, point, captions[point], at + np.array([0, boxes[point][1] / 2 - 0.8 * size]), size)
    return True


def _add_columns(placer: LabelPlacer, points: Array, percentages: Array, colours: Sequence[str]) -> bool:
    """Bare columns for below, normal and above, at each point that has room, if most have."""
    force = placer.axes.context.options.bars == "always"
    offsets = {point: at for point in points if (at := placer.take(point, _COLUMNS, (0.6,), force=force)) is not None}
    if len(offsets) <= 0.8 * len(points):
        placer.clear()
        return False
    corners = {point: at - _COLUMNS / 2 for point, at in offsets.items()}
    if not placer.radius or placer.axes.context.filled is not None:
        _stamp(
            placer,
            {point: _rectangle(at - 1, _COLUMNS + 2) for point, at in corners.items()},
            0.3,
            facecolor="white",
        )
    step, unit = _COLUMNS[0] / 3, _COLUMNS[1] / max(percentages[list(offsets)].max(), 50)
    for category, colour in enumerate(colours):
        columns = {
            point: _rectangle(corner + np.array([category * step, 0]), (step, unit * percentages[point, category]))
            for point, corner in corners.items()
        }
        _stamp(placer, columns, 0.4, facecolor=colour, edgecolor="white", linewidth=0.3)
    return True


def _stamp(placer: LabelPlacer, paths: Mapping[int, Path], layer: float, **look: Any) -> None:
    marks = stamps(list(paths.values()), placer.anchors[list(paths)], placer.axes.transData)
    marks.set(**{"facecolor": "none", "edgecolor": "none", "zorder": MARK_LAYER + layer, **look})
    placer.axes.add_collection(marks, autolim=False)


def _write(placer: LabelPlacer, point: int, name: str, offset: Array, size: float) -> None:
    shifted = offset_copy(
        placer.axes.transData, placer.axes.get_figure(root=True), offset[0], offset[1], units="points"
    )
    x, y = placer.anchors[point]
    text = TextArtist(x, y, literal(name), size=size, color=INK, ha="center", va="center_baseline")
    text.set(family=fonts_for(name), transform=shifted, zorder=MARK_LAYER + 0.5, in_layout=False)
    placer.axes.add_artist(text)


def _rectangle(corner: Array, size: Array | tuple[float, float]) -> Path:
    (x, y), (width, height) = corner, size
    return Path([(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)], closed=True)


@cache
def _digits(number: int) -> Path:
    """A number that ends just left of the origin."""
    size = 6.2 if number < 100 else 5
    return TextPath((-1.6 - 0.636 * size * len(str(number)), 0.5), str(number), prop=FontProperties(size=size))
