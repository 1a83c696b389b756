"""The figures of the Data step. They are drawn in the `paint` worker."""

from collections.abc import Collection, Sequence
from typing import cast

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from seasonal.figures import canvas
from seasonal.figures.exploration.parts import field_with_boxes
from seasonal.figures.maps import WORLD, Extent, MapAxes, Scale, add_map, draw_domain, draw_field, sequential
from seasonal.figures.maps.axes import MARK_LAYER
from seasonal.language import month_name
from seasonal.outlook.locations import Place, point_names
from seasonal.prepare.preview import Summary
from seasonal.project.domain import Domain
from seasonal.project.needs import index_boxes
from seasonal.project.sources import Predictor, Source
from seasonal_gui.i18n import language, tr
from seasonal_gui.reading import Preview, ZoneMap

_MOST_NAMED = 45
_WARM = ("#f3f6fb", "#fde8b8", "#f6b26b", "#dd6b4d")


def boxes_of(source: Source) -> tuple[Domain, ...]:
    if isinstance(source, Predictor) and source.index:
        return index_boxes(source)
    return (source.domain,) if source.domain else ()


def data_map(
    preview: Preview, boxes: Sequence[Domain], left_out: Collection[str], figure: Figure, extent: Extent | None
) -> Figure:
    """The mean of the whole record, with the domain, and a cross on each station that is left out."""
    summary, mean = preview.summary, preview.summary.mean
    if preview.series is not None:
        return _series_chart(preview.series, summary.units, figure)
    label = tr("Mean of the record") + (f" ({summary.units})" if summary.units else "")
    scale = sequential(mean.values, _WARM) if summary.quantity == "temperature" else None
    axes = field_with_boxes(figure, mean, boxes, extent, label=label, scale=scale)
    is_mapped = summary.kind == "station" and isinstance(axes, MapAxes)
    if is_mapped and (out := mean["station"].isin(list(left_out)).values).any():
        x, y = cast(MapAxes, axes).project(mean["lon"].values[out], mean["lat"].values[out]).T
        axes.scatter(x, y, 110, "#b3261e", marker="x", linewidths=2, zorder=MARK_LAYER + 2)
    return figure


def station_chart(preview: Preview, place: Place, figure: Figure) -> Figure:
    """A station's values as the file has them."""
    axes = canvas.style_axes(figure.add_subplot(), title=place.name, y=preview.summary.units)
    if preview.record is not None:
        values = place.select(preview.record)
        axes.plot(values["time"].values, values.values, linewidth=0.8, marker=".", markersize=2)
    return figure


def _series_chart(series: xr.DataArray, units: str, figure: Figure) -> Figure:
    axes = canvas.style_axes(figure.add_subplot(), y=units)
    names = [canvas.literal(name) for name in point_names(series)]
    canvas.add_legend(axes, handles=axes.plot(series["time"].values, series.values, linewidth=0.8), labels=names)
    return figure


def bare_map(boxes: Sequence[Domain], figure: Figure, extent: Extent | None) -> Figure:
    """For choosing the domain of data that are not yet downloaded."""
    axes = add_map(figure, extent or WORLD)
    for box in boxes:
        draw_domain(axes, box)
    return figure


def gaps_chart(summary: Summary, figure: Figure) -> Figure:
    """The share that is missing in each year: by station, or for a grid or a single series by month."""
    by_point = summary.missing_by_point
    if by_point is not None and summary.points > 1:
        gaps, names = by_point, point_names(by_point)
    else:
        gaps, names = summary.missing_by_month, [month_name(month, language(), short=True) for month in range(1, 13)]
    axes, years = canvas.style_axes(figure.add_subplot(), grid=None), gaps["year"].values
    extent = (years[0] - 0.5, years[-1] + 0.5, len(names) - 0.5, -0.5)
    shares = gaps.transpose(..., "year").values
    classes = Scale((1e-6, 0.25, 1 - 1e-6), ("#cfe3ee", "#f6cf8d", "#e08a2e", "#8f2d1c"))
    axes.imshow(
        classes.classify(shares),
        cmap=ListedColormap(["white", *classes.colours]),
        clim=(-1.5, 3.5),
        extent=extent,
        aspect="auto",
        interpolation="nearest",
    )
    rows = range(0, len(names), -(-len(names) // _MOST_NAMED))
    axes.set_yticks(rows, [canvas.literal(names[at][:24]) for at in rows], fontsize=8 if len(rows) < 25 else 5.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    words = (tr("Complete"), tr("A little missing"), tr("Much missing"), tr("All missing"))
    keys = [Patch(color=colour, label=word) for colour, word in zip(classes.colours, words, strict=True)]
    canvas.add_legend(figure, handles=keys, loc="outside upper right", ncols=4)
    return figure


def zones_map(zones: ZoneMap, figure: Figure) -> Figure:
    """Each point in the colour of the zone in which it counts most."""
    shares, names = zones.shares.fillna(0), list(zones.sizes)
    numbers: xr.DataArray = shares.argmax("zone").where(shares.max("zone") > 0)
    colours = tuple(canvas.SERIES_COLOURS[at % len(canvas.SERIES_COLOURS)] for at in range(len(names) + 1))
    scale = Scale(tuple((np.arange(len(names)) + 0.5).tolist()), colours)
    draw_field(figure, numbers, scale=scale, shapes=zones.shapes, colour_bar=False)
    # Where each zone has become one index, its number of points says nothing.
    counted = max(zones.sizes.values()) > 1
    keys = [
        Patch(color=colours[at], label=canvas.literal(f"{name} ({zones.sizes[name]})" if counted else name))
        for at, name in enumerate(names)
    ]
    canvas.add_legend(figure, handles=keys[:24], loc="outside lower center", ncols=2)
    return figure
