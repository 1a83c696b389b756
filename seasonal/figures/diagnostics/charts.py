"""Charts of a model's diagnostics that do not lie on points."""

from typing import cast

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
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
from seasonal.figures.saved_labels import PHASES, coordinate_label, saved_label
from seasonal.language import capitalised, local_digits, say, tr
from seasonal.messages import Text

_MOST_BARS = 25
_MOST_LINES = 8
_WIDTH = 9.0
PHASE_OF_YEARS = Text("The phase of each year")


@locked
def scree_chart(data: xr.Dataset, *, reuse: Figure | None = None) -> Figure:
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
def goodness_chart(goodness: xr.DataArray, *, reuse: Figure | None = None) -> Figure:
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
def phase_chart(phase: xr.DataArray, *, reuse: Figure | None = None) -> Figure:
    figure = new_figure(_WIDTH, 2.8, reuse=reuse)
    add_title(figure, PHASE_OF_YEARS)
    axes = style_axes(figure.add_subplot())
    axes.plot(phase["year"], phase, "o")
    axes.set_yticks(range(1, len(PHASES) + 1), [capitalised(say(name)) for name in PHASES])
    axes.set_ylim(len(PHASES) + 0.5, 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


@locked
def array_chart(array: xr.DataArray, title: str, *, reuse: Figure | None = None) -> Figure:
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
        name = coordinate_label(str(array.dims[1]), array[array.dims[1]].values[column]) if array.ndim == 2 else ""
        axes.barh(
            np.arange(len(rows)) - 0.4 + thickness * (column + 0.5),
            values[rows, column],
            thickness,
            label=literal(name),
        )
    labels = [literal(coordinate_label(str(array.dims[0]), value)) for value in array[array.dims[0]].values[rows]]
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
        labels = [
            literal(coordinate_label(str(array.dims[1]), value)) for value in array[array.dims[1]].values[columns]
        ]
        add_legend(axes, handles=lines, labels=labels, loc="upper left", bbox_to_anchor=(1, 1))
