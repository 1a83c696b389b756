"""Figures of what explains a model. Arrays are drawn by their dimensions, so a new method needs no drawing code."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import cast

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.ticker import MaxNLocator

from seasonal.figures.canvas import (
    ACCENT,
    CONTRAST,
    RULE,
    SMALL_SIZE,
    add_bars,
    add_legend,
    add_title,
    literal,
    locked,
    new_figure,
    style_axes,
    text_width,
    wrap,
)
from seasonal.figures.maps.context import load_context
from seasonal.figures.maps.field import draw_field
from seasonal.figures.maps.geometry import can_map
from seasonal.figures.maps.scales import CORRELATION, Scale, automatic, diverging
from seasonal.figures.saved_labels import PHASES, saved_label
from seasonal.given_names import named
from seasonal.language import capitalised, local_digits, say, spoken, tr
from seasonal.messages import Text
from seasonal.results.folder import Results

Draw = Callable[..., Figure]

_POINTS = ("lat", "lon", "station", "index")
_MOST_MODES = 4
_MOST_PANELS = 6
_MOST_BARS = 25
_MOST_LINES = 8
_WIDTH = 9.0
_PHASE_OF_YEARS = Text("The phase of each year")
# The inputs of the regression diagnostics, and arrays that the figures of modes draw.
_DRAWN_ELSEWHERE = re.compile(
    r"(new_)?design(_mean|_spread)?|[xy]_(variance|pc|eof|variate|pattern)(_\d+)?|coupled_correlation"
)


def diagnostic_figures(results: Results, model: str | None = None) -> Iterator[tuple[str, str, Draw]]:
    """The name, title and drawing function of each figure. A function takes `reuse`, a figure to draw in."""
    data = results.diagnostics(model)
    correlations = _numbered(data, "correlation")
    if series := [array for array in correlations if not can_map(array)]:
        title: str = Text("Correlation of each series with the predictand's area mean")
        yield "series_correlation", title, partial(_chart, _side_by_side(series), title)
    if fields := [array for array in correlations if can_map(array)]:
        title = Text("Where the predictors follow the predictand")
        yield "correlation", title, partial(_maps, results, fields, title, scale=CORRELATION)
    if "x_variance" in data or "y_variance" in data:
        yield "scree", Text("Variance of each EOF"), partial(_scree, data)
    for name, title, maps, names in _sets_of_modes(data):
        yield name, title, partial(_modes, results, data, maps, names, title)
    for name in dict.fromkeys(_stem(array) for array in data.data_vars.values()):
        arrays = _numbered(data, name)
        first, title = arrays[0], saved_label(str(arrays[0].attrs.get("long_name", name)))
        if name == "correlation" or _DRAWN_ELSEWHERE.fullmatch(name) or not first.size or first.dtype.kind not in "fiu":
            continue
        if _on_points(first):
            if "year" not in first.dims and (part := _at_only_point(first)) is not None:
                yield name, title, partial(_chart, part, title)
            elif "year" not in first.dims:
                yield name, title, partial(_maps, results, _worth_mapping(arrays), title)
        elif name == "phase":
            yield name, _PHASE_OF_YEARS, partial(_phases, first)
        elif name == "goodness":
            if first.size > 1:
                yield name, Text("Goodness of every candidate"), partial(_goodness, first)
        elif 1 <= first.ndim <= 2 and name != "analogue_years":
            yield name, title, partial(_chart, first, title)


def _sets_of_modes(data: xr.Dataset) -> Iterator[tuple[str, str, list[xr.DataArray], list[str]]]:
    """The name and title of each figure of modes, with its maps and the names of its series."""
    for side, owner, title in (
        ("x", "predictor", Text("EOFs of the predictor")),
        ("y", "predictand", Text("EOFs of the predictand")),
    ):
        if f"{side}_pc" in data:
            yield f"{owner}_eofs", title, _numbered(data, f"{side}_eof"), [f"{side}_pc"]
    if "x_variate" in data:
        maps = _numbered(data, "x_pattern") + _numbered(data, "y_pattern")
        yield "coupled_modes", Text("Coupled modes"), maps, ["x_variate", "y_variate"]


def single_modes(results: Results, model: str | None = None) -> dict[str, list[Draw]]:
    """For each figure of modes, a drawing of every mode by itself: a window is too low for several."""
    data = results.diagnostics(model)
    return {
        name: [partial(_mode, results, data, maps, series, title, mode) for mode in range(data[series[0]].shape[1])]
        for name, title, maps, series in _sets_of_modes(data)
    }


def _first_of(title: str, count: int, total: int) -> str:
    return (
        Text("{title} (the first {count} of {total})", title=title, count=count, total=total)
        if total > count
        else title
    )


def _stem(array: xr.DataArray) -> str:
    return str(array.name).rpartition("_")[0] if "predictor" in array.attrs else str(array.name)


def _numbered(data: xr.Dataset, stem: str) -> list[xr.DataArray]:
    """The variable `stem`, or its copy on each predictor, with plain names for the points."""
    arrays = [array for array in data.data_vars.values() if _stem(array) == stem]
    return [
        a.rename({name: str(name).split("_", 1)[1] for name in a.coords if re.match(r"x\d+_", str(name))})
        for a in arrays
    ]


def _side_by_side(arrays: list[xr.DataArray]) -> xr.DataArray:
    """One value for each series of several predictors."""
    names = [
        f"{array.attrs['predictor']} {name if array.size > 1 else ''}".strip()
        for array in arrays
        for name in array[array.dims[0]].values
    ]
    return xr.DataArray(np.concatenate([array.values for array in arrays]), {"series": names})


def _at_only_point(array: xr.DataArray) -> xr.DataArray | None:
    """Where there is a single point, a chart says more than maps would."""
    dims = [dim for dim in array.dims if dim in _POINTS]
    single = "predictor" not in array.attrs and all(array.sizes[dim] == 1 for dim in dims)
    return array.squeeze(dims, drop=True) if single and 1 <= array.ndim - len(dims) <= 2 else None


def _worth_mapping(arrays: list[xr.DataArray]) -> list[xr.DataArray]:
    """Not the predictors that have no values; nor series beside fields, whose colour scale they would share."""
    held = [array for array in arrays if array.notnull().any()] or arrays
    return [array for array in held if can_map(array)] or held


def _on_points(array: xr.DataArray) -> bool:
    return any(dim in _POINTS for dim in array.dims)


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
    dims = [str(dim) for dim in array.dims if dim not in _POINTS]
    for position in product(*(range(array.sizes[dim]) for dim in dims)):
        part = array.isel(dict(zip(dims, position, strict=True)))
        labels = [_label(dim, array[dim].values[at]) for dim, at in zip(dims, position, strict=True)]
        yield ", ".join(filter(None, [array.attrs.get("predictor"), *labels])), part


def _label(dim: str, value: object) -> str:
    return (
        say(saved_label(value))
        if isinstance(value, str)
        else f"{say(saved_label(dim.replace('_', ' ')))} {local_digits(format(value, 'g'))}"
    )


@locked
def _maps(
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
def _mode(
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
def _modes(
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


@locked
def _scree(data: xr.Dataset, *, reuse: Figure | None = None) -> Figure:
    sides = [side for side in "xy" if f"{side}_variance" in data]
    figure = new_figure(_WIDTH, 3.0, reuse=reuse)
    add_title(figure, Text("Variance of each EOF"))
    for axes, side in zip(figure.subplots(1, len(sides), squeeze=False)[0], sides, strict=True):
        share, used = 100 * data[f"{side}_variance"].values, data.sizes[f"{side}_mode"]
        style_axes(
            axes,
            title=tr("Predictor") if side == "x" else tr("Predictand"),
            x=tr("EOF (blue: those mapped)"),
            y=tr("% of the variance"),
        )
        add_bars(
            axes,
            np.arange(len(share)) + 1,
            share,
            0.8,
            color=[ACCENT if mode < used else RULE for mode in range(len(share))],
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure


@locked
def _goodness(goodness: xr.DataArray, *, reuse: Figure | None = None) -> Figure:
    values, names = goodness.values, [str(name) for name in goodness["candidate"].values]
    figure = new_figure(_WIDTH, 3.6, reuse=reuse)
    add_title(figure, Text("Goodness of every candidate"))
    best = int(np.argmax(np.nan_to_num(values, nan=-np.inf)))
    axes = style_axes(
        figure.add_subplot(),
        title=tr("Highest: {candidate}", candidate=names[best]),
        y=saved_label(str(goodness.attrs.get("long_name", ""))),
    )
    axes.plot(values, "o", markersize=4 if len(values) > 30 else 6)
    axes.plot(best, values[best], "o", markersize=9, color=CONTRAST)
    short = [", ".join(part.rpartition("=")[2] for part in name.split(", ")) for name in names]
    short = ["\n".join(wrap(name, 1.2, SMALL_SIZE)) for name in short]
    widest = max(text_width(line, SMALL_SIZE) for name in short for line in name.splitlines() or [""]) + 0.15
    fitting = max(int(0.85 * (figure.get_figwidth() - 1) / widest), 1)
    shown = range(0, len(names), -(-len(names) // fitting))
    axes.set_xticks(shown, [literal(short[at]) for at in shown])
    axes.set_xlabel(literal(", ".join(part.partition("=")[0] for part in max(names, key=len).split(", "))))
    return figure


@locked
def _phases(phase: xr.DataArray, *, reuse: Figure | None = None) -> Figure:
    figure = new_figure(_WIDTH, 2.8, reuse=reuse)
    add_title(figure, _PHASE_OF_YEARS)
    axes = style_axes(figure.add_subplot())
    axes.plot(phase["year"], phase, "o")
    axes.set_yticks(range(1, len(PHASES) + 1), [capitalised(say(name)) for name in PHASES])
    axes.set_ylim(len(PHASES) + 0.5, 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


@locked
def _chart(array: xr.DataArray, title: str, *, reuse: Figure | None = None) -> Figure:
    """Bars for named things; otherwise lines along the years or the first numbered dimension."""
    array = array.squeeze([dim for dim in array.dims if array.sizes[dim] == 1][: array.ndim - 1])
    numbered = [dim for dim in array.dims if array[dim].dtype.kind in "fiu"]
    bars = not numbered or (array.ndim == 1 and array.size <= 4)
    height = 1.3 + 0.24 * min(array.shape[0], _MOST_BARS) if bars else 3.6
    figure = new_figure(_WIDTH, height, reuse=reuse)
    add_title(figure, title)
    axes = figure.add_subplot()
    if bars:
        _bars(axes, array)
    else:
        _lines(axes, array.transpose("year" if "year" in array.dims else numbered[0], ...))
    return figure


def _bars(axes: Axes, array: xr.DataArray) -> None:
    style_axes(axes, grid="x")
    values = array.values.reshape(len(array), -1)
    rows = np.sort(np.argsort(-np.abs(np.nan_to_num(values)).max(1), kind="stable")[:_MOST_BARS])
    thickness = 0.8 / values.shape[1]
    for column in range(values.shape[1]):
        name = _label(str(array.dims[1]), array[array.dims[1]].values[column]) if array.ndim == 2 else ""
        axes.barh(
            np.arange(len(rows)) - 0.4 + thickness * (column + 0.5),
            values[rows, column],
            thickness,
            label=literal(name),
        )
    labels = [literal(_label(str(array.dims[0]), value)) for value in array[array.dims[0]].values[rows]]
    axes.set_yticks(range(len(rows)), labels, fontsize=SMALL_SIZE)
    axes.invert_yaxis()
    if array.ndim == 1:
        axes.bar_label(
            cast(BarContainer, axes.containers[0]),
            fmt=lambda value: local_digits(f"{value:.2f}"),
            padding=3,
            fontsize=SMALL_SIZE,
        )
        axes.margins(x=0.08)
    if array.ndim == 2:
        add_legend(axes, loc="upper left", bbox_to_anchor=(1, 1))


def _lines(axes: Axes, array: xr.DataArray) -> None:
    along = str(array.dims[0])
    style_axes(axes, x=capitalised(say(saved_label(along.replace("_", " ")))))
    values = array.values.reshape(len(array), -1)
    columns = np.sort(np.argsort(-np.abs(np.nan_to_num(values)).max(0), kind="stable")[:_MOST_LINES])
    lines = axes.plot(array[along], values[:, columns], marker="o", markersize=3, linewidth=1.2)
    if along == "penalty" and (array[along] > 0).all():
        axes.set_xscale("log")
    elif array[along].dtype.kind in "iu":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if array.ndim == 2:
        labels = [literal(_label(str(array.dims[1]), value)) for value in array[array.dims[1]].values[columns]]
        add_legend(axes, handles=lines, labels=labels, loc="upper left", bbox_to_anchor=(1, 1))
