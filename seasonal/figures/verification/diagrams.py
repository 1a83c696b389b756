"""Reliability, ROC and tendency diagrams."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator, PercentFormatter

from seasonal.arrays import CATEGORIES, Array
from seasonal.figures import canvas
from seasonal.figures.verification.scored import Scored, add_note, category_names, one_region
from seasonal.language import tr
from seasonal.messages import joined
from seasonal.outlook.categories import whole_percentages
from seasonal.results.folder import Results

# A bin with a smaller share of the forecasts, or fewer of them, is too noisy to be part of the curve.
_LEAST_SHARE, _FEWEST_CASES = 0.01, 4


@canvas.locked
def reliability_diagram(
    source: Results | Scored, model: str | None = None, *, where: str | None = None, reuse: Figure | None = None
) -> Figure:
    """Each category's observed frequency against its forecast probability, over a histogram of the forecasts."""
    scored = one_region(source, model, where)
    figure = scored.figure(tr("Reliability"), 9.0, 4.9, reuse)
    panels = figure.subplots(2, 3, sharex=True, sharey="row", height_ratios=(3.6, 1))
    cases = scored.summary["contingency"].sum()
    # The observed months alone would put the points far inside the area of skill.
    is_under_way = "under_way" in scored.summary.attrs
    width = 0.85 / (scored.summary.sizes["bin"] - 1)
    for k, (top, bottom) in enumerate(panels.T):
        data, colour = scored.summary.isel(category=k).assign(cases=cases), scored.colours[k]
        canvas.style_axes(top, y="" if k else tr("Observed frequency"), grid=None)
        if not is_under_way:
            _skill_area(top, data)
        _attributes(top, data, colour)
        skill = tr("Brier skill {score}", score=scored.score(f"brier_skill_{CATEGORIES[k]}"))
        top.annotate(
            skill, (0, 1), (0, 7), "axes fraction", "offset points", size=canvas.SMALL_SIZE, color=canvas.MUTED
        )
        top.set_title(
            category_names()[k], loc="left", pad=20, size=canvas.TEXT_SIZE + 0.5, weight="bold", color=canvas.INK
        )
        canvas.style_axes(bottom, x=tr("Forecast probability"), y="" if k else tr("Forecasts"))
        canvas.add_bars(bottom, data["bin"], data["bin_share"], width, color=colour)
        for axis in (top.yaxis, bottom.xaxis, bottom.yaxis):
            axis.set_major_formatter(PercentFormatter(1, decimals=0))
    bars = tr("Bars and brackets are {level} intervals.", level=scored.confidence) if scored.confidence else ""
    reading = tr(
        "Reliable forecasts lie on the diagonal. Points in the shaded area, beyond the dashed no-skill line, add to "
        "the Brier skill; the dotted line is the overall frequency. Open points hold few forecasts."
    )
    if is_under_way:
        reading = tr("Reliable forecasts lie on the diagonal. Open points hold few forecasts.")
    add_note(figure, joined([reading, bars]))
    return figure


def _skill_area(axes: Axes, data: xr.Dataset) -> None:
    base = float((data["bin_share"] * data["bin_frequency"]).sum())
    for corner in (0, 1):
        axes.fill_between([corner, base], [(corner + base) / 2, base], corner, color="#eef1f4", linewidth=0)
    axes.plot([0, 1], [base / 2, (1 + base) / 2], color=canvas.MUTED, linewidth=0.8, linestyle="--")
    axes.axhline(base, color=canvas.MUTED, linewidth=0.8, linestyle=":")


def reliability_points(data: xr.Dataset) -> tuple[Array, Array, Array]:
    """Each bin's probability and frequency, and whether it holds enough forecasts to be part of the curve."""
    share, x, y = (data[f"bin_{name}"].values for name in ("share", "probability", "frequency"))
    return x, y, (share >= _LEAST_SHARE) & (share * float(data["cases"]) > _FEWEST_CASES - 0.5)


def _attributes(axes: Axes, data: xr.Dataset, colour: str) -> None:
    axes.plot([0, 1], [0, 1], color=canvas.MUTED, linewidth=0.9)
    x, y, common = reliability_points(data)
    if "bin_frequency_lower" in data:
        lower, upper = (data[f"bin_frequency_{end}"].values[common] for end in ("lower", "upper"))
        axes.vlines(x[common], lower, upper, color=colour, linewidth=1.1, alpha=0.55)
    # Either line may be empty, and an unclipped empty line would claim the figure's corner in the layout.
    look: dict[str, Any] = {"color": colour, "clip_on": False, "in_layout": False}
    axes.plot(x[common], y[common], "o-", linewidth=1.8, markersize=4.5, **look)
    axes.plot(x[~common], y[~common], "o", markerfacecolor="white", markersize=3.5, **look)
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.xaxis.set_major_locator(MultipleLocator(0.2))


@canvas.locked
def roc_curves(
    source: Results | Scored, model: str | None = None, *, where: str | None = None, reuse: Figure | None = None
) -> Figure:
    """Hit rate against false alarm rate, as the probability needed for a warning falls."""
    scored = one_region(source, model, where)
    figure = scored.figure(tr("ROC curves"), 5.8, 6.0, reuse, of_rest=True)
    axes = canvas.style_axes(figure.subplots(), x=tr("False alarm rate"), y=tr("Hit rate"), grid="both")
    axes.plot([0, 1], [0, 1], color=canvas.MUTED, linewidth=0.9, linestyle="--")
    for k, category in enumerate(CATEGORIES):
        data = scored.summary.isel(category=k)
        label = tr("{where}: {what}", where=category_names()[k], what=scored.score(f"roc_area_{category}"))
        rates = data["roc_false_alarm_rate"], data["roc_hit_rate"]
        axes.plot(*rates, label=label, color=scored.colours[k], linewidth=1.2 if k == 1 else 2, zorder=3 - (k == 1))
    axes.set(xlim=(-0.01, 1.01), ylim=(-0.01, 1.01), aspect="equal")
    title = tr("Area under the curve") + (
        tr(" ({level} interval)", level=scored.confidence) if scored.confidence else ""
    )
    canvas.add_legend(
        axes, loc="lower right", title=title, title_fontsize=canvas.SMALL_SIZE, frameon=True, edgecolor="none"
    )
    add_note(
        figure, tr("A curve above the diagonal, with an area over 0.5, tells the category's seasons from the others.")
    )
    return figure


@canvas.locked
def tendency_diagram(
    source: Results | Scored, model: str | None = None, *, where: str | None = None, reuse: Figure | None = None
) -> Figure:
    """Each category's mean forecast probability beside how often it happened."""
    scored = one_region(source, model, where)
    figure = scored.figure(tr("Tendency"), 6.2, 4.2, reuse)
    axes = canvas.style_axes(figure.subplots())
    for shift, name, label, colour in (
        (-0.19, "mean_probability", tr("Mean forecast probability"), canvas.ACCENT),
        (0.19, "observed_frequency", tr("Observed frequency"), canvas.RULE),
    ):
        bars = axes.bar(np.arange(3) + shift, scored.summary[name], 0.36, color=colour, label=label)
        shares = [f"{share:.0f}%" for share in whole_percentages(scored.summary[name].values)]
        axes.bar_label(bars, shares, padding=2, fontsize=canvas.TEXT_SIZE, color=canvas.INK)
    axes.set_xticks(range(3), category_names(), fontsize=canvas.TEXT_SIZE, color=canvas.INK)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.margins(y=0.12)
    canvas.add_legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0.2)
    add_note(figure, tr("Over many seasons the bars should match. A lasting gap shows hedging, or a changing climate."))
    return figure
