"""Charts that stand in for a map where the points have no positions."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from seasonal.arrays import Array
from seasonal.figures.canvas import INK, MUTED, SMALL_SIZE, literal, style_axes
from seasonal.figures.fonts import fonts_for
from seasonal.figures.maps.fill import NO_DATA, hatching, is_dark
from seasonal.figures.maps.style import Look
from seasonal.language import number

MOST_ROWS = 60
_LONGEST_NAME = 34


def row_names(names: Sequence[str]) -> list[str]:
    return [name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…" for name in names]


def ink_on(colour: str) -> str:
    """Dark or white, whichever can be read on `colour`."""
    return "white" if is_dark(colour) else INK


def draw_values(
    axes: Axes, names: Sequence[str], values: Array, codes: Array, looks: Sequence[Look], marked: Array, language: str
) -> None:
    """One bar for each point, in its colour on the scale. A masked point has its mask's look and no value."""
    _rows(axes, names, language)
    rows = np.flatnonzero(np.isfinite(values))
    colours = [looks[code].colour for code in codes[rows]]
    bars = axes.barh(rows, values[rows], 0.7, color=colours, edgecolor=MUTED, linewidth=0.4 * (len(names) <= MOST_ROWS))
    if rows.size and len(names) <= MOST_ROWS:
        decimals = int(np.clip(2 - np.floor(np.log10(np.abs(values[rows]).max() or 1)), 0, 2))
        labels = [number(values[row], language, decimals) + (" •" if marked[row] else "") for row in rows]
        axes.bar_label(bars, labels, padding=3, fontsize=SMALL_SIZE - 0.5, color=INK)
    axes.use_sticky_edges = bool(np.all(values[rows] >= 0))
    axes.margins(x=0.12)
    axes.axvline(0, color=MUTED, linewidth=0.7)
    _blank_rows(axes, np.isnan(values), codes, looks)


def draw_terciles(
    axes: Axes, names: Sequence[str], percentages: Array, colours: Sequence[str], codes: Array, looks: Sequence[Look]
) -> None:
    """One bar for each point, divided among the categories. `percentages` is `(point, category)`, NaN if masked."""
    _rows(axes, names, "en")
    rows = np.flatnonzero(np.isfinite(percentages[:, 0]))
    starts = np.cumsum(percentages[rows], axis=1) - percentages[rows]
    for category, colour in enumerate(colours):
        shares = percentages[rows, category]
        bars = axes.barh(rows, shares, 0.78, starts[:, category], color=colour, linewidth=0)
        if len(names) <= MOST_ROWS:
            labels = [f"{share:.0f}" if share >= 4 else "" for share in shares]
            axes.bar_label(bars, labels, label_type="center", fontsize=SMALL_SIZE, color=ink_on(colour))
    axes.set_xlim(0, 100)
    axes.set_xticks([0, 100 / 3, 200 / 3, 100], ["0", "33", "67", "100%"])
    _blank_rows(axes, np.isnan(percentages[:, 0]), codes, looks)


def _rows(axes: Axes, names: Sequence[str], language: str) -> None:
    style_axes(axes, grid="x")
    step = -(-len(names) // MOST_ROWS)
    labels = [literal(name) for name in row_names(names[::step])]
    axes.set_yticks(range(0, len(names), step), labels, color=INK, family=fonts_for("".join(labels)))
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(round(value, 10), language)))


def _blank_rows(axes: Axes, blank: Array, codes: Array, looks: Sequence[Look]) -> None:
    for row in np.flatnonzero(blank & (codes != NO_DATA)):
        look = looks[codes[row]]
        axes.axhspan(row - 0.39, row + 0.39, facecolor=look.colour, **hatching(look))
