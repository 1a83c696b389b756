"""Draw any field on a map, inside any figure."""

from typing import cast

import numpy as np
import shapely
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.gridspec import SubplotSpec
from matplotlib.patches import PathPatch
from matplotlib.transforms import Bbox

from seasonal.figures.canvas import ACCENT, INK, RULE, SMALL_SIZE, TEXT_SIZE, Panel, literal
from seasonal.figures.maps.axes import MARK_LAYER, MapAxes
from seasonal.figures.maps.chart import draw_values
from seasonal.figures.maps.context import MapContext, load_context
from seasonal.figures.maps.extent import WORLD, Extent
from seasonal.figures.maps.fill import fill_points, stipple
from seasonal.figures.maps.geometry import Shapes, geometry_of
from seasonal.figures.maps.projection import projection_for
from seasonal.figures.maps.scales import Scale, automatic, thinned
from seasonal.figures.maps.style import Look
from seasonal.language import number
from seasonal.project.domain import Domain


def add_map(
    panel: Panel,
    extent: Extent | Domain = WORLD,
    *,
    where: SubplotSpec | None = None,
    context: MapContext | None = None,
    projection: str = "latlon",
) -> MapAxes:
    """An empty base map that fills `panel`, or the cell `where` of its grid."""
    extent = Extent.of_domain(extent) if isinstance(extent, Domain) else extent
    axes = cast(MapAxes, panel.add_subplot(where or 111, axes_class=MapAxes))
    axes.prepare(extent, context or load_context(), projection_for(extent, projection))
    return axes


def draw_field(
    panel: Panel,
    data: xr.DataArray,
    *,
    scale: Scale | None = None,
    title: str = "",
    label: str = "",
    shapes: Shapes | None = None,
    marked: xr.DataArray | None = None,
    where: SubplotSpec | None = None,
    extent: Extent | Domain | None = None,
    context: MapContext | None = None,
    colour_bar: bool = True,
) -> Axes:
    """Map an array that is on `(lat, lon)`, `station` or `index` alone, with a colour bar called `label`.

    An index is filled as zones where `shapes` has its names. `marked` points are dotted. The result is a `MapAxes`, or,
    where no point has a position, the axes of a bar chart. `panel` should have constrained layout.
    """
    context = context or load_context()
    geometry = geometry_of(data, shapes)
    values = geometry.values(data).astype(float)
    scale = scale or automatic(values)
    codes, looks = scale.classify(values), [Look(colour=colour) for colour in scale.colours]
    marks = np.zeros(len(values), bool) if marked is None else geometry.values(marked) == 1
    if geometry.placed.any():
        extent = extent or context.extent(geometry, np.isfinite(values))
        axes: Axes = add_map(panel, extent, where=where, context=context, projection=context.options.projection)
        fill_points(cast(MapAxes, axes), geometry, data, codes, looks)
        stipple(cast(MapAxes, axes), geometry, marks)
        if colour_bar:
            add_colour_bar(axes, scale, label, context.options.language)
    else:
        axes = panel.add_subplot(where or 111)
        draw_values(axes, geometry.names, values, codes, looks, marks, context.options.language)
        axes.set_xlabel(literal(label))
    axes.set_title(literal(title), loc="left", fontsize=TEXT_SIZE, fontweight="bold", color=INK)
    return axes


def add_colour_bar(axes: Axes, scale: Scale, label: str = "", language: str | None = None) -> Colorbar:
    """A colour bar under a map, as thick as a line of text whatever the map's shape."""

    def beneath(_bar: object, _renderer: object) -> Bbox:
        box, dpi = axes.bbox, axes.figure.dpi
        width = min(max(0.8 * box.width, 1.7 * dpi), 4.5 * dpi)
        pixels = Bbox.from_bounds(box.x0 + (box.width - width) / 2, box.y0 - 0.37 * dpi, width, 0.1 * dpi)
        return pixels.transformed(axes.figure.transSubfigure.inverted())

    holder = axes.inset_axes((0, -0.1, 1, 0.03))
    holder.set_axes_locator(beneath)
    colours = ListedColormap(scale.colours)
    steps = ScalarMappable(BoundaryNorm(scale.edges, colours.N, extend="both"), colours)
    bar = Colorbar(holder, steps, orientation="horizontal", extendfrac="auto")
    names = [number(edge, language) for edge in scale.edges]
    bar.set_ticks(scale.edges, labels=thinned(names, max(0.8 * axes.bbox.width / axes.figure.dpi, 1.7), 7))
    bar.set_label(literal(label), fontsize=SMALL_SIZE, color=INK, labelpad=2)
    holder.tick_params(labelsize=7, labelcolor=INK, length=0, pad=3)
    holder.spines["outline"].set(edgecolor=RULE, linewidth=0.6)
    return bar


def draw_domain(axes: MapAxes, domain: Domain | Extent, colour: str = ACCENT) -> PathPatch:
    """Outline a box, across any seam. Call `remove` on the result to take it away."""
    box = Extent.of_domain(domain) if isinstance(domain, Domain) else domain
    copies = axes.get_extent().gather(np.array([shapely.box(*box)]))
    look = {"facecolor": (colour, 0.12), "edgecolor": colour, "linewidth": 1.4}
    patch = PathPatch(axes.projection.path(copies), zorder=MARK_LAYER + 1, in_layout=False, **look)
    axes.add_artist(patch)
    return patch
