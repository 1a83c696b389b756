"""Maps of a model's diagnostics, and of its modes beside their series."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.ticker import MaxNLocator

from seasonal.figures.canvas import (
    RULE,
    add_legend,
    add_title,
    locked,
    new_figure,
    style_axes,
)
from seasonal.figures.maps.context import load_context
from seasonal.figures.maps.field import draw_field
from seasonal.figures.maps.scales import CORRELATION, Scale, automatic, diverging
from seasonal.figures.saved_labels import coordinate_label
from seasonal.given_names import named
from seasonal.language import say, spoken, tr
from seasonal.messages import Text
from seasonal.results.folder import Results

POINT_DIMS = ("lat", "lon", "station", "index")
_MOST_MODES = 4
_MOST_PANELS = 6
_WIDTH = 9.0


def _first_of(title: str, count: int, total: int) -> str:
    return (
        Text("{title} (the first {count} of {total})", title=title, count=count, total=total)
        if total > count
        else title
    )


def _shape(array: xr.DataArray) -> float:
    """Roughly, a map's width over its height."""
    if "lat" not in array.coords or not np.isfinite(array["lat"]).any():
        return 2.0
    lat, lon = (array[name].values[np.isfinite(array[name].values)] for name in ("lat", "lon"))
    return float(np.clip((np.ptp(lon) + 1) / (np.ptp(lat) + 1), 0.8, 5))


def _draw(
    results: Results, figure: Figure, where: SubplotSpec, array: xr.DataArray, title: str, scale: Scale, label: str
) -> None:
    # The project's boundaries and clipping are for the predictand's region, not for a predictor's.
    own = "predictor" not in array.attrs
    options = results.project.maps.model_copy(update={"language": spoken()})
    context = load_context(options, results.resolve) if own else None
    shapes = results.zone_shapes() if own and "index" in array.dims else None
    draw_field(
        figure,
        array,
        scale=scale,
        title=title,
        label=label,
        shapes=shapes,
        where=where,
        context=context,
        colour_bar=bool(label),
    )


def _slices(array: xr.DataArray) -> Iterator[tuple[str, xr.DataArray]]:
    dims = [str(dim) for dim in array.dims if dim not in POINT_DIMS]
    for position in product(*(range(array.sizes[dim]) for dim in dims)):
        part = array.isel(dict(zip(dims, position, strict=True)))
        labels = [coordinate_label(dim, array[dim].values[at]) for dim, at in zip(dims, position, strict=True)]
        yield ", ".join(filter(None, [array.attrs.get("predictor"), *labels])), part


@locked
def field_maps(
    results: Results, arrays: list[xr.DataArray], title: str, *, scale: Scale | None = None, reuse: Figure | None = None
) -> Figure:
    every = [panel for array in arrays for panel in _slices(array)]
    panels = every[:_MOST_PANELS]
    shape = max(_shape(array) for array in arrays)
    columns = min(len(panels), 1 if shape > 3 else 2 if shape > 1.4 or len(panels) == 4 else 3)
    rows = -(-len(panels) // columns)
    figure = new_figure(_WIDTH, 0.5 + rows * (min(_WIDTH / columns / shape, 4.2) + 1.15), reuse=reuse)
    add_title(figure, _first_of(title, len(panels), len(every)))
    values = np.concatenate([part.values.ravel() for _, part in panels])
    label = tr("Correlation") if scale is CORRELATION else " "
    scale = scale or (diverging(values) if np.nanmin(values, initial=0) < 0 else automatic(values))
    grid = figure.add_gridspec(rows, columns)
    for number, (name, part) in enumerate(panels):
        _draw(results, figure, grid[number], part, name, scale, label)
    return figure


def _patterns(maps: list[xr.DataArray], dim: str) -> list[xr.DataArray]:
    """A lone series makes no pattern. With many predictors, the first two and the predictand fit across a page."""
    maps = [array for array in maps if array.sizes[dim] < array.size] or maps
    return maps if len(maps) <= 3 else [*maps[:2], maps[-1]]


def _mode_series(figure: Figure, where: SubplotSpec, data: xr.Dataset, series: list[str], mode: int) -> Axes:
    if len(series) == 2:
        heading = tr("Correlation {value:.2f}", value=float(data["coupled_correlation"][mode]))
    else:
        heading = tr("{share:.0%} of the variance", share=float(data[series[0].replace("pc", "variance")][mode]))
    axes = style_axes(figure.add_subplot(where), title=heading)
    axes.axhline(0, color=RULE, linewidth=0.8)
    for name, owner in zip(series, (tr("Predictor"), tr("Predictand")), strict=False):
        axes.plot(data["year"], data[name][:, mode], linewidth=1.2, label=owner)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    return axes


@locked
def mode_figure(
    results: Results,
    data: xr.Dataset,
    maps: list[xr.DataArray],
    series: list[str],
    title: str,
    mode: int,
    *,
    reuse: Figure | None = None,
) -> Figure:
    dim = str(data[series[0]].dims[1])
    maps, figure = _patterns(maps, dim), new_figure(_WIDTH, 6, reuse=reuse)
    add_title(figure, tr("{where}: {what}", where=title, what=mode + 1))
    grid = figure.add_gridspec(2, len(maps), width_ratios=[_shape(array) for array in maps], height_ratios=(3.4, 1))
    for column, array in enumerate(maps):
        name, pattern = array.attrs.get("predictor", say(named(results.run.predictand.name))), array.isel({dim: mode})
        _draw(results, figure, grid[0, column], pattern, name, CORRELATION, tr("Correlation with the series"))
    axes = _mode_series(figure, grid[1, :], data, series, mode)
    if len(series) == 2:
        add_legend(axes, loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    return figure


@locked
def modes_figure(
    results: Results,
    data: xr.Dataset,
    maps: list[xr.DataArray],
    series: list[str],
    title: str,
    *,
    reuse: Figure | None = None,
) -> Figure:
    """A row for each mode: its maps, as correlations with the mode's series, and the series."""
    dim = str(data[series[0]].dims[1])
    count = min(data.sizes[dim], _MOST_MODES)
    maps = _patterns(maps, dim)
    widths = [*(_shape(array) ** 0.7 for array in maps), 1.7]
    height = max(1.25, min(_WIDTH * width / sum(widths) / _shape(a) for width, a in zip(widths, maps, strict=False)))
    figure = new_figure(_WIDTH, 1.1 + count * (min(height, 2.4) + 0.5), reuse=reuse)
    add_title(figure, _first_of(title, count, data.sizes[dim]))
    grid = figure.add_gridspec(count, len(widths), width_ratios=widths)
    for mode in range(count):
        for column, array in enumerate(maps):
            name = array.attrs.get("predictor", say(named(results.run.predictand.name)))
            label = tr("Correlation with the series") if mode == count - 1 else ""
            _draw(
                results, figure, grid[mode, column], array.isel({dim: mode}), f"{mode + 1}: {name}", CORRELATION, label
            )
        axes = _mode_series(figure, grid[mode, -1], data, series, mode)
        if len(series) == 2 and mode == count - 1:
            add_legend(axes, loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2)
    return figure
