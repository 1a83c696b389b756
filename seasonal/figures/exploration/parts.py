"""What the figures of an exploration share: the heading and the note, the colours, and the map of a predictor."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

from seasonal.arrays import Array
from seasonal.figures import canvas
from seasonal.figures.maps import Extent, MapAxes, Scale, diverging, draw_domain, draw_field, load_context
from seasonal.figures.maps.scales import BLUE_TO_RED, Ramps
from seasonal.given_names import of_season
from seasonal.language import spoken
from seasonal.messages import Text, joined
from seasonal.project.domain import Domain
from seasonal.project.maps import Maps
from seasonal.seasons import Season

DRY_TO_WET: Ramps = (("#f6e8c3", "#dfc27d", "#bf812d", "#8c510a"), ("#c7eae5", "#80cdc1", "#35978f", "#01665e"))
# A map of the world that is cut here, through Africa, leaves every ocean whole.
_SEAM = 20
# A chart of fewer series has room for this many, or its bars would be slabs.
_FEWEST_ROWS = 6


def page(title: str, notes: Sequence[str], size: tuple[float, float], reuse: Figure | None) -> Figure:
    """A figure with its heading, and small print at the foot."""
    figure = canvas.new_figure(*size, reuse=reuse)
    canvas.add_title(figure, title)
    if lines := canvas.wrap(joined(notes), 0.93 * figure.get_figwidth(), canvas.SMALL_SIZE):
        text = canvas.literal("\n".join(lines))
        figure.supxlabel(text, x=0.012, ha="left", fontsize=canvas.SMALL_SIZE, color=canvas.MUTED)
    return figure


def subject(data: xr.Dataset) -> str:
    """Such as "DJF Rainfall"."""
    return of_season(data.attrs["name"], season_text(data.attrs["season"]))


def year_name(data: xr.Dataset, year: Any) -> str:
    return Season.parse(data.attrs["season"]).year_label(int(year)) if data.attrs["season"] else str(int(year))


def season_text(season: str) -> str:
    return Season.parse(season).text if season else ""


def is_wet(data: xr.Dataset) -> bool:
    return data.attrs["quantity"] in ("rainfall", "count")


def category_colours(data: xr.Dataset) -> tuple[str, str, str]:
    return canvas.RAIN_COLOURS if is_wet(data) else canvas.TEMPERATURE_COLOURS


def ramps_of(data: xr.Dataset) -> Ramps:
    return DRY_TO_WET if is_wet(data) else BLUE_TO_RED


def anomaly_scale(data: xr.Dataset, values: Array) -> Scale:
    return diverging(values, ramps=ramps_of(data))


def dots_note(data: xr.Dataset, marks: xr.DataArray) -> Text:
    rate = data.attrs["false_discovery_rate"]
    if (marks == 1).any():
        return Text(
            "Dots mark what is beyond chance, allowing for the many points (false discovery rate {rate:.0%}).",
            rate=rate,
        )
    return Text(
        "Nothing here is beyond chance, allowing for the many points (false discovery rate {rate:.0%}).", rate=rate
    )


def plainly_named(data: xr.DataArray) -> xr.DataArray:
    """An array whose points are named `x_lat` or `y_station`, with their usual names."""
    return data.rename({name: str(name)[2:] for name in data.coords if str(name)[:2] in ("x_", "y_")})


def larger_stations(axes: Axes) -> None:
    """A panel's stations are sized before the layout has given it its room, and come out too small."""
    if (
        isinstance(axes, MapAxes)
        and axes.geometry
        and axes.geometry.kind == "stations"
        and len(axes.geometry.lon) < 150
    ):
        for marks in axes.collections:
            if isinstance(marks, PathCollection):
                marks.set_sizes(2.2 * marks.get_sizes())


def whole_oceans(data: xr.DataArray) -> Extent | None:
    """The view of a grid that goes round the world; None for any other data."""
    if "lon" not in data.dims or data.sizes["lon"] < 2 or data.sizes["lat"] < 2:
        return None
    lon, lat = data["lon"].values, data["lat"].values
    half = np.abs(np.diff(lat)).max() / 2
    if np.ptp(lon) + 1.5 * np.abs(np.diff(lon)).max() < 360:
        return None
    return Extent(_SEAM, max(lat.min() - half, -90), _SEAM + 360, min(lat.max() + half, 90))


def field_with_boxes(
    figure: Figure, data: xr.DataArray, boxes: Sequence[Domain], extent: Extent | None = None, **options: Any
) -> Axes:
    """A field under the outlines of its domain, on a map whose edges are parallels and meridians as theirs are."""
    context = load_context(Maps(projection="latlon", language=spoken()))
    axes = draw_field(figure, data, extent=extent or whole_oceans(data), context=context, **options)
    if isinstance(axes, MapAxes):
        view = axes.view
        for box in boxes:
            shown = Extent(view.west - 1, box.south, view.east + 1, box.north) if box.width == 360 else box
            draw_domain(axes, shown, canvas.INK).set_facecolor("none")
    elif data.size < _FEWEST_ROWS:
        axes.set_ylim((data.size - 1 + _FEWEST_ROWS) / 2, (data.size - 1 - _FEWEST_ROWS) / 2)
    return axes
