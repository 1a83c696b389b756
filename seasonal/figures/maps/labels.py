"""Names and tercile bars on stations and zones, placed where they cover nothing else."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.textpath import TextPath
from matplotlib.transforms import offset_copy

from seasonal.arrays import Array
from seasonal.figures.canvas import INK, MUTED, literal, text_width
from seasonal.figures.maps.axes import MARK_LAYER, MapAxes
from seasonal.figures.maps.chart import row_names
from seasonal.figures.maps.paint import stamps, station_radius
from seasonal.figures.maps.sites import Sites

# A card of three bars, in points at its smallest.
_CARD = np.array([29.0, 23.0])
_MOST_LABELS = 70
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0.5), (-1, 0.5), (1, -0.5), (-1, -0.5)])  # fmt: skip


class Room:
    """What is still free on a map. Lengths are in points from the map's bottom left."""

    def __init__(self, axes: MapAxes, sites: Sites) -> None:
        self.axes, self.sites = axes, sites
        self.size = 72 * np.array(axes.inches)
        self.anchors = axes.project(sites.lon, sites.lat)
        self.points = (axes.transData.transform(self.anchors) - axes.bbox.p0) * 72 / axes.figure.dpi
        self.shown = axes.ground.inside(sites) & np.all((self.points >= 0) & (self.points <= self.size), axis=1)
        self.radius = station_radius(axes, sites) if sites.kind == "stations" else 0.0
        dots = self.points[self.shown & (self.radius > 0)]
        self.taken = np.hstack([dots - 0.85 * self.radius, dots + 0.85 * self.radius])

    def take(self, point: int, size: Array, gaps: Sequence[float], *, force: bool = False) -> Array | None:
        """Reserve a box beside a station or on a zone, as near as `gaps` allow; its centre's offset, or None."""
        offsets = np.vstack(
            [_SIDES * (size / 2 + gap) + self.radius * _SIDES / np.hypot(*_SIDES.T)[:, None] for gap in gaps]
        )
        if not self.radius:
            offsets = np.vstack([[0, 0], _SIDES * size / 4, _SIDES * size / 2])
        low, high = self.points[point] + offsets - size / 2, self.points[point] + offsets + size / 2
        overlap = np.minimum(high[:, None], self.taken[:, 2:]) - np.maximum(low[:, None], self.taken[:, :2])
        cost = overlap.clip(0).prod(axis=2).sum(axis=1) + 1e4 * np.any((low < 1) | (high > self.size - 1), axis=1)
        best = int(np.argmin(cost))
        if cost[best] > 0 and not force:
            return None
        self.taken = np.vstack([self.taken, np.concatenate([low[best] - 1, high[best] + 1])])
        return offsets[best]

    def crowded_first(self, wanted: Array) -> Array:
        chosen = np.flatnonzero(wanted & self.shown)
        distance = np.linalg.norm(self.points[chosen, None] - self.points[chosen], axis=-1)
        return chosen[np.argsort(-np.exp(-distance / 30).sum(axis=1), kind="stable")]


def add_labels(axes: MapAxes, sites: Sites, percentages: Array | None = None, colours: Sequence[str] = ()) -> bool:
    """Add bars of `(point, category)` percentages, NaN for none, and names. Returns whether bars were drawn."""
    if sites.kind == "grid":
        return False
    room, options = Room(axes, sites), axes.ground.options
    count = int(room.shown.sum())
    size = float(np.interp(count * 1000 / room.size.prod(), [0.03, 0.15], [8, 6]))
    names = row_names(sites.names)
    if percentages is not None and options.bars != "never" and (count <= _MOST_LABELS or options.bars == "always"):
        grown = (1.35 if sites.kind == "zones" else 1) * size / 6
        for named in {"auto": (True, False), "always": (True,), "never": (False,)}[options.names]:
            trial, force = Room(axes, sites), options.bars == "always" and not (named and options.names == "auto")
            if cards := _place_cards(trial, percentages, names if named else None, grown, size, force=force):
                _draw_cards(trial, cards, percentages, colours, grown)
                for point, offset in cards.items() if named else ():
                    _write(trial, point, names[point], offset + np.array([0, grown * _CARD[1] / 2 + 0.75 * size]), size)
                if named:
                    _add_names(trial, names, np.isnan(percentages[:, 0]), size)
                return True
    if options.names == "always" or (options.names == "auto" and count <= _MOST_LABELS):
        _add_names(room, names, room.shown, size)
    return False


def _place_cards(
    room: Room, percentages: Array, names: Sequence[str] | None, grown: float, size: float, *, force: bool
) -> dict[int, Array]:
    """Each card's offset from its site; none at all unless every one has room."""
    cards, area = {}, 0.0
    for point in room.crowded_first(np.isfinite(percentages[:, 0])):
        caption = np.array([72 * text_width(names[point], size), 1.4 * size] if names else [0, 0])
        box = np.array([max(grown * _CARD[0], caption[0]), grown * _CARD[1] + caption[1]])
        offset = room.take(point, box, (1.5, 8, 16, 26), force=force)
        area += box.prod()
        if offset is None or (area > 0.17 * room.size.prod() and not force):
            return {}
        cards[point] = offset - np.array([0, caption[1] / 2])
    return cards


def _draw_cards(room: Room, cards: dict[int, Array], percentages: Array, colours: Sequence[str], grown: float) -> None:
    """Each card has a row for above, normal and below, from the top: the number, and a bar of that length."""
    axes, anchors = room.axes, room.anchors[list(cards)]
    width, height = _CARD
    longest = max(np.nanmax(percentages[list(cards)]), 50)

    def add(paths: list[Path], layer: float, **look: object) -> None:
        moved = [
            Path(grown * np.asarray(p.vertices) + at, p.codes) for p, at in zip(paths, cards.values(), strict=True)
        ]
        marks = stamps(moved, anchors, axes.transData)
        marks.set(zorder=MARK_LAYER + layer, **look)
        axes.add_collection(marks, autolim=False)

    if room.radius:
        leaders = [Path([(0, 0), -offset / grown]) for offset in cards.values()]
        add(leaders, -0.2, facecolor="none", edgecolor=INK, linewidth=0.5)
    frame = _rectangle(-width / 2, -height / 2, width, height)
    add([frame] * len(cards), 0.3, facecolor="white", edgecolor=MUTED, linewidth=0.4)
    for category, colour in enumerate(colours):
        shares, y = percentages[list(cards), category], 7 * category - 9.7
        bars = [_rectangle(-3, y, (width / 2 + 1.2) * share / longest, 5.4) for share in shares]
        add(bars, 0.4, facecolor=colour, edgecolor="none")
        add([_digits(int(share), y + 0.5) for share in shares], 0.4, facecolor=INK, edgecolor="none")


def _add_names(room: Room, names: Sequence[str], wanted: Array, size: float) -> None:
    for point in room.crowded_first(wanted):
        box = np.array([72 * text_width(names[point], size), 1.1 * size])
        offset = room.take(point, box, (1.5,), force=room.axes.ground.options.names == "always")
        if offset is not None:
            _write(room, point, names[point], offset, size)


def _write(room: Room, point: int, name: str, offset: Array, size: float) -> None:
    shifted = offset_copy(room.axes.transData, room.axes.get_figure(root=True), *offset, units="points")
    text = Text(*room.anchors[point], literal(name), size=size, color=INK, ha="center", va="center_baseline")
    halo = withStroke(linewidth=1.6, foreground="white", alpha=0.85)
    text.set(transform=shifted, zorder=MARK_LAYER + 0.5, in_layout=False, path_effects=[halo])
    room.axes.add_artist(text)


def _rectangle(x: float, y: float, width: float, height: float) -> Path:
    return Path([(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)], closed=True)


@cache
def _digits(number: int, y: float) -> Path:
    size = 6.2 if number < 100 else 5
    return TextPath((-4.6 - 0.636 * size * len(str(number)), y), str(number), prop=FontProperties(size=size))
