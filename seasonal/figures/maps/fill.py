"""Give each cell, zone or station its look."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform, Transform

from seasonal.arrays import Array
from seasonal.figures.canvas import INK, MUTED
from seasonal.figures.maps import basemap
from seasonal.figures.maps.axes import FIELD_LAYER, LINE_LAYER, MARK_LAYER, MapAxes
from seasonal.figures.maps.geometry import GridCells, PointGeometry
from seasonal.figures.maps.style import Look

NO_DATA = -1
PATTERN_INK = "#9aa2aa"
HATCHES = {"stripes": "/////", "dots": "....", "crosses": "xxxx", "none": None}

_CROSS = Path([(-1, -1), (1, 1), (-1, 1), (1, -1)], [Path.MOVETO, Path.LINETO] * 2)
# Hatching is illegible in a small circle, so a station carries one stroke of its pattern.
_STROKES = {
    "stripes": Path([(-0.7, -0.7), (0.7, 0.7)]),
    "dots": Path.circle(radius=0.16),
    "crosses": Path(0.7 * np.asarray(_CROSS.vertices), _CROSS.codes),
}
# Beyond this many rectangles, an embedded picture makes a smaller PDF or SVG than outlines do.
_MOST_RECTANGLES = 6000


def fill_points(
    axes: MapAxes,
    geometry: PointGeometry,
    field: xr.DataArray,
    codes: Array,
    looks: Sequence[Look],
    *,
    cells: bool = True,
) -> None:
    """Draw point `n` as `looks[codes[n]]`, or as missing for `NO_DATA`. `field` is what the pointer reads.

    Without `cells`, a grid's cells are left for contours to stand in for.
    """
    axes.geometry, axes.field = geometry, field
    shown = axes.context.inside(geometry)
    if geometry.kind == "stations":
        radius = station_radius(axes, geometry)
        axes.cover = None if axes.context.filled is None else "sea"
        for code in np.unique(codes[shown]):
            chosen = shown & (codes == code)
            positions = axes.project(geometry.lon[chosen], geometry.lat[chosen])
            for marks in dots(positions, axes.transData, None if code == NO_DATA else looks[code], radius):
                if axes.context.filled is not None and code != NO_DATA and is_dark(looks[code].colour):
                    marks.set_edgecolor("white")
                axes.add_collection(marks, autolim=False)
        return
    codes = np.where(shown, codes, NO_DATA)
    present = np.unique(codes[codes != NO_DATA])
    if geometry.shapes is not None:
        paths = [axes.outline(geometry.shapes[codes == code], sharper=2) for code in present]
        edges = PathPatch(axes.outline(geometry.shapes[shown], sharper=2), fill=False, joinstyle="round")
        add_patch(axes, edges, edgecolor=INK, linewidth=0.7 if len(codes) < 60 else 0.3, zorder=LINE_LAYER + 0.1)
    elif geometry.cells is not None:
        axes.cover = _cover(axes, geometry, codes != NO_DATA)
        if not cells:
            return
        paths = [_rectangles(axes, geometry.cells, codes == code) for code in present]
    heavy = geometry.cells is not None and sum(map(len, paths)) > 5 * _MOST_RECTANGLES
    for code, path in zip(present, paths, strict=True):
        # A hairline of the fill's own colour hides the seams that viewers leave between neighbours.
        add_patch(axes, PathPatch(path, color=looks[code].colour, linewidth=0.3), rasterized=heavy)
    for code, path in zip(present, paths, strict=True):
        if looks[code].pattern != "none":
            add_patch(axes, PathPatch(path, fill=False, **hatching(looks[code])), rasterized=heavy)


def stipple(axes: MapAxes, geometry: PointGeometry, marked: Array) -> None:
    """Dot the `marked` points, such as those whose skill is significant."""
    marked = marked & axes.context.inside(geometry)
    if not marked.any():
        return
    if geometry.shapes is not None:
        path = axes.outline(geometry.shapes[marked], sharper=2)
    elif geometry.cells is not None and np.diff(geometry.cells.lon_edges).min() < axes.get_extent().width / 90:
        path = _rectangles(axes, geometry.cells, marked)
    else:
        radius = 1.1 if geometry.cells is not None else max(0.3 * station_radius(axes, geometry), 0.6)
        marks = stamps(
            [Path.unit_circle()], axes.project(geometry.lon[marked], geometry.lat[marked]), axes.transData, radius
        )
        marks.set(facecolor="black", edgecolor="white", linewidth=0.3 * radius, zorder=MARK_LAYER + 0.2)
        if geometry.cells is not None:
            marks.set_zorder(FIELD_LAYER + 0.1)
            axes.keep_inside(marks)
        axes.add_collection(marks, autolim=False)
        return
    add_patch(axes, PathPatch(path, fill=False, **hatching(Look(colour="black", pattern="dots"), "black")))


def is_dark(colour: str) -> bool:
    return bool(np.dot(to_rgb(colour), (0.3, 0.59, 0.11)) <= 0.55)


def hatching(look: Look, ink: str = PATTERN_INK) -> dict[str, Any]:
    """What makes a patch show a look's pattern, with no outline."""
    return {"hatch": HATCHES[look.pattern], "edgecolor": ink, "linewidth": 0, "hatch_linewidth": 0.45}


def stamps(paths: Sequence[Path], positions: Array, transform: Transform, scale: float = 1.0) -> PathCollection:
    """Paths measured in points, times `scale`, that keep their size wherever `positions` move to."""
    return PathCollection(
        paths,
        sizes=[scale**2],
        offsets=positions,
        offset_transform=transform,
        transform=IdentityTransform(),
        zorder=MARK_LAYER,
        in_layout=False,
        snap=False,
    )


def dots(positions: Array, transform: Transform, look: Look | None, radius: float) -> list[PathCollection]:
    """Stations as circles of `radius` points; with no look, as the crosses that mean no data."""
    if look is None:
        crosses = stamps([_CROSS], positions, transform, 0.5 * radius)
        crosses.set(facecolor="none", edgecolor=MUTED, linewidth=min(0.25 * radius, 1), zorder=MARK_LAYER - 0.1)
        return [crosses]
    if look.pattern == "none":
        circles = stamps([Path.unit_circle()], positions, transform, radius)
        circles.set(facecolor=look.colour, edgecolor=INK, linewidth=min(0.11 * radius, 0.6))
        return [circles]
    # A masked station steps back, behind those that have a forecast.
    layers = [
        stamps([path], positions, transform, 0.78 * radius) for path in (Path.unit_circle(), _STROKES[look.pattern])
    ]
    for marks, fill in zip(layers, (look.colour, MUTED), strict=True):
        marks.set(facecolor=fill, edgecolor=MUTED, linewidth=min(0.11 * radius, 0.6), zorder=MARK_LAYER - 0.05)
    return layers


def station_radius(axes: MapAxes, geometry: PointGeometry) -> float:
    """In points: as large as the usual distance between neighbours allows."""
    axes.settle()
    placed = geometry.placed
    points = axes.transData.transform(axes.project(geometry.lon[placed], geometry.lat[placed])) * 72 / axes.figure.dpi
    sample = points[:: max(len(points) // 200, 1)]
    distance = np.hypot(sample[:, :1] - points[:, 0], sample[:, 1:] - points[:, 1])
    nearest = np.where(distance > 0, distance, 100).min(axis=1)
    radius = float(np.clip(0.5 * np.median(nearest), 2.0, max(min(1.25 * max(axes.inches), 7.5), 2.5)))
    return radius if axes.context.filled is None else max(0.4 * radius, 1.3)


def add_patch(axes: MapAxes, patch: PathPatch, **look: Any) -> None:
    if not len(patch.get_path()):
        return
    patch.set(**{"zorder": FIELD_LAYER, "snap": False, "in_layout": False, **look})
    axes.add_artist(patch)
    axes.keep_inside(patch)


def _cover(axes: MapAxes, geometry: PointGeometry, has_data: Array) -> Literal["sea", "land"] | None:
    """Data on land are cut at the coast by the sea, and data at sea by the land."""
    choice = axes.context.options.hide_sea
    if choice != "auto" or not has_data.any():
        return "sea" if choice == "always" else None
    step = max(int(has_data.sum()) // 3000, 1)
    share = basemap.on_land(geometry.lon[has_data][::step], geometry.lat[has_data][::step]).mean()
    is_ocean = share < 0.12 and axes.get_extent().width > 25 and not has_data.all()
    return "sea" if share > 0.6 else "land" if is_ocean else None


def _rectangles(axes: MapAxes, cells: GridCells, chosen: Array) -> Path:
    """The chosen cells as one path, in which neighbours along a row share a rectangle."""
    change = np.diff(chosen[cells.points].astype(np.int8), axis=1, prepend=0, append=0)
    (rows, first), (_, last) = np.nonzero(change > 0), np.nonzero(change < 0)
    if axes.projection.curved:
        rows, first = np.nonzero(chosen[cells.points])
        last = first + 1
    west, east = cells.lon_edges[first], cells.lon_edges[last]
    south, north = cells.lat_edges[rows], cells.lat_edges[rows + 1]
    corners = np.array([[west, east, east, west, west], [south, south, north, north, south]]).T
    extent = axes.get_extent()
    turns = [turn for turn in (-720, -360, 0, 360) if np.any((east + turn > extent.west) & (west + turn < extent.east))]
    vertices = (corners + np.array([(turn, 0) for turn in turns]).reshape(-1, 1, 1, 2)).reshape(-1, 2)
    codes = np.tile([Path.MOVETO, Path.LINETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY], len(vertices) // 5)
    return Path(axes.projection.forward(vertices), codes)
