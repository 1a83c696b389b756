"""The most likely category on axes that the caller has made: plain ones, or cartopy's."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Affine2D, ScaledTranslation, blended_transform_factory

from seasonal.arrays import Array
from seasonal.figures.canvas import INK, MUTED, literal
from seasonal.figures.maps import basemap
from seasonal.figures.maps.context import MapContext
from seasonal.figures.maps.extent import Extent
from seasonal.figures.maps.geometry import geometry_of
from seasonal.figures.maps.legend import MapLegend
from seasonal.figures.maps.products import Remarks, tercile_classes, tercile_shades, with_masks
from seasonal.figures.maps.projection import Projection
from seasonal.figures.maps.style import Look
from seasonal.outlook.locations import latitude_name, longitude_name

_KEY_SIZE = 7.0


def terciles_on(
    axes: Axes,
    probability: xr.DataArray,
    context: MapContext,
    *,
    palette: str,
    categories: tuple[str, ...],
    climatological: xr.DataArray | None,
    remarks: Remarks,
) -> None:
    """Draw the cells or stations, the coasts and borders, and a legend beneath. The colours are `tercile_map`'s."""
    geometry = geometry_of(probability)
    values = geometry.values(probability).astype(float)
    if context.style.classes:
        codes, looks, legend, _ = tercile_classes(values, context, palette, categories)
    else:
        usual = None if climatological is None else geometry.values(climatological)
        codes, looks, legend = tercile_shades(values, usual, context, palette, categories)
    codes = np.where(np.isfinite(values).all(axis=1), codes, -1)
    codes, looks, legend, _ = with_masks(geometry, codes, looks, legend, remarks, context)
    shown = (codes >= 0) & context.inside(geometry)
    extent = context.extent(geometry, shown)
    place = _frame(axes, extent)
    # White means no signal, so it must not also mean no data.
    axes.set_facecolor(context.style.base.land)
    colours: dict[str, Any] = {
        "cmap": ListedColormap([look.colour for look in looks]),
        "vmin": -0.5,
        "vmax": len(looks) - 0.5,
    }
    if (cells := geometry.cells) is not None:
        coded = np.ma.masked_where(~shown, codes)[cells.points]
        # A view may lie across the seam of a global grid. cartopy wraps longitudes by itself.
        for edges in (cells.lon_edges + turn for turn in ((0,) if place else (-360, 0, 360))):
            if place or (edges[0] < extent.east and edges[-1] > extent.west):
                axes.pcolormesh(edges, cells.lat_edges, coded, zorder=1, **colours, **place)
    else:
        lon, lat, size = extent.wrap(geometry.lon), geometry.lat, float(np.clip(3000 / max(shown.sum(), 1), 12, 70))
        marks: dict[str, Any] = {"zorder": 3, "linewidths": 0.5, **place}
        axes.scatter(lon[shown], lat[shown], size, codes[shown], edgecolors=INK, **colours, **marks)
        lacking = (codes < 0) & context.inside(geometry)
        axes.scatter(lon[lacking], lat[lacking], size / 3, MUTED, marker="x", **marks)
    _outlines(axes, extent, context, place)
    _legend(axes, legend, Look(colour=context.style.base.land))


def _frame(axes: Axes, extent: Extent) -> dict[str, Any]:
    """Show the extent, unless the caller has chosen a view. Returns what places an artist by longitude and latitude."""
    is_free = axes.get_autoscale_on()
    if hasattr(axes, "projection") and hasattr(axes, "coastlines"):
        from cartopy.crs import PlateCarree

        if is_free:
            middle, half = extent.centre[0], min(extent.width / 2, 179.99)
            box = (-half, half, max(extent.south, -90), min(extent.north, 90))
            axes.set_extent(box, PlateCarree(central_longitude=middle))  # type: ignore[attr-defined]
        return {"transform": PlateCarree()}
    if is_free:
        axes.set(xlim=(extent.west, extent.east), ylim=(extent.south, extent.north))
    axes.set_aspect(extent.stretch)
    for axis, name in ((axes.xaxis, longitude_name), (axes.yaxis, latitude_name)):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _, name=name: name(round(value, 2))))
    axes.tick_params(labelsize=_KEY_SIZE)
    return {}


def _outlines(axes: Axes, extent: Extent, context: MapContext, place: dict[str, Any]) -> None:
    """From the bundled base map, since cartopy would download its own."""
    reach, colours = extent.padded(0.6, 5), context.style.base
    detail = float(f"{extent.width / 1200:.1g}")
    lines: list[tuple[Array, str]] = [(basemap.layer("land", reach, detail), colours.coast)]
    if context.boundaries is not None:
        lines.append((basemap.cut(context.boundaries, reach, detail), colours.borders))
    elif context.options.borders:
        lines.append((basemap.layer("borders", reach, detail), colours.borders))
    for shapes, colour in lines:
        if len(path := Projection().path(shapes)):
            look: dict[str, Any] = {"fill": False, "edgecolor": colour, "linewidth": 0.6, "zorder": 2, **place}
            axes.add_artist(PathPatch(path, in_layout=False, **look))


def _legend(axes: Axes, legend: MapLegend, no_data: Look) -> None:
    """A strip of fixed height under the axes, which a layout engine leaves room for."""
    inches = Affine2D() + axes.figure.dpi_scale_trans + ScaledTranslation(0, 0, axes.transAxes)  # type: ignore[arg-type]
    key = axes.inset_axes((0, -1.0, 1, 0.72), transform=blended_transform_factory(axes.transAxes, inches))
    key.set(xlim=(0, 1), ylim=(0.72, 0))
    key.set_axis_off()

    def write(x: float, y: float, text: str, size: float = _KEY_SIZE, **look: Any) -> None:
        key.text(x, y, literal(text), size=size, color=INK, in_layout=False, **look)

    write(0, 0.1, legend.caption, weight="bold")
    each = 1.04 / len(legend.ramps)
    for number, ramp in enumerate(legend.ramps):
        step = (each - 0.04) / len(ramp.colours)
        write(number * each, 0.25, ramp.title)
        for place, (colour, label) in enumerate(zip(ramp.colours, ramp.labels, strict=True)):
            key.add_patch(Rectangle((number * each + place * step, 0.29), step, 0.11, color=colour, linewidth=0))
            if place % 2 == 0:
                write(number * each + place * step, 0.51, label, _KEY_SIZE - 1)
    swatches = [(look or no_data, label) for look, label in legend.swatches]
    for number, (look, label) in enumerate(swatches):
        key.add_patch(
            Rectangle((number * each, 0.59), 0.04, 0.11, facecolor=look.colour, edgecolor=MUTED, lw=0.5, clip_on=False)
        )
        write(number * each + 0.055, 0.68, label)
