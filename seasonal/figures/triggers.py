"""A rule for early action: its past years, its economic value and its area."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from seasonal.figures import canvas
from seasonal.figures.canvas import ACCENT, CONTRAST, INK, MUTED, RULE, SMALL_SIZE, Panel, literal, locked
from seasonal.figures.catalogue import Entry
from seasonal.figures.maps.context import MapContext, load_context
from seasonal.figures.maps.field import add_map
from seasonal.figures.maps.fill import fill_points
from seasonal.figures.maps.geometry import Shapes, geometry_of
from seasonal.figures.maps.style import Look
from seasonal.figures.verification.scored import add_note
from seasonal.given_names import with_units
from seasonal.messages import Text, joined
from seasonal.results.folder import Results
from seasonal.results.triggers import OUTCOMES, TriggerRecord, trigger_records

# The wrong outcomes are hatched too, so that a photocopy can be read.
_LOOKS = ((ACCENT, ""), ("#f0b45b", "...."), ("#b2182b", "////"), ("#cfd5da", ""))
_ELSEWHERE = "#d9dee2"


def trigger_figures(results: Results, model: str) -> list[Entry]:
    kinds: dict[str, tuple[str, Callable[..., Figure]]] = {
        "": (Text("every year"), record_figure),
        "_value": (Text("economic value"), value_figure),
    }
    return [
        Entry(f"trigger_{record.number}{ending}", "triggers", record.titled(title), partial(draw, record))
        for record in trigger_records(results, model)
        for ending, (title, draw) in kinds.items()
    ]


@locked
def record_figure(record: TriggerRecord, reuse: Figure | None = None) -> Figure:
    figure = canvas.new_figure(9.0, 5.2, reuse=reuse)
    canvas.add_title(figure, record.titled(Text("every year")))
    above, below = figure.subplots(2, sharex=True)
    handles = draw_record(above, below, record)
    canvas.add_legend(figure, handles=handles, loc="outside lower center", ncols=3)
    return figure


def draw_record(above: Axes, below: Axes, record: TriggerRecord) -> list[Patch | Line2D]:
    """The chances against their levels, and the observations against their limits. Returns the key's entries."""
    years, outcome, handles = record["year"], record["outcome"], list[Patch | Line2D]()
    shown = np.isfinite(outcome)
    is_amount = record.data.attrs["quantity"] in ("rainfall", "count") and np.nanmin(record["observed"]) >= 0
    base = np.zeros(len(years)) if is_amount else record["limit"]
    for at, (name, (colour, hatch)) in enumerate(zip(OUTCOMES, _LOOKS, strict=True)):
        own = outcome == at
        look: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
        above.bar(years[own], 100 * record["chance"][own], 0.78, **look)
        bars = below.bar(years[own], (record["observed"] - base)[own], 0.78, base[own], **look)
        for bar in () if is_amount else bars:
            bar.sticky_edges.y.clear()
        handles.append(Patch(label=literal(Text("{label} ({units})", label=name, units=int(own.sum()))), **look))
    marks = [(above, years[shown], 100 * record["level"][shown]), (below, years[shown], record["limit"][shown])]
    if record.triggered is not None and record.year is not None:
        ahead: dict[str, Any] = {"facecolor": "white", "edgecolor": INK, "linewidth": 0.9}
        above.bar(record.year, 100 * record["forecast_chance"], 0.7, **ahead)
        marks.append((above, np.array([record.year]), 100 * record["forecast_level"]))
        handles.append(Patch(label=literal(record.target), **ahead))
    for axes, x, y in marks:
        axes.hlines(y, x - 0.5, x + 0.5, color=INK, linewidth=1.3)
    handles.append(Line2D([], [], color=INK, linewidth=1.3, label=literal(Text("Level, and limit"))))
    canvas.style_axes(above, y=Text("Chance (%)"))
    canvas.style_axes(below, y=with_units(Text("Observed"), record.data["limit"].attrs["units"]))
    for axes in (above, below):
        axes.set_xlim(years[shown][0] - 1, max(years[shown][-1], record.year or 0) + 1)
        axes.xaxis.set_major_locator(MaxNLocator(9, integer=True, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(lambda year, _: record.year_label(round(year)))
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    above.tick_params(labelbottom=False)
    return handles


@locked
def value_figure(record: TriggerRecord, reuse: Figure | None = None) -> Figure:
    figure = canvas.new_figure(9.0, 3.6, reuse=reuse)
    canvas.add_title(figure, record.titled(Text("economic value")))
    draw_value(figure.subplots(), record)
    note = Text("1 is the saving of a perfect forecast. At 0 or less, always acting or never acting is as cheap.")
    band = Text("The band is the {confidence:.0%} interval.", confidence=record.data.attrs["confidence"])
    add_note(figure, joined([note, band]))
    return figure


def draw_value(axes: Axes, record: TriggerRecord) -> None:
    """A rule that has not beaten chance is drawn in grey, and says so."""
    ratio, (value, lower, upper) = record["cost_loss_ratio"], record["value"]
    is_claimed = record.has_value
    colour = ACCENT if is_claimed else MUTED
    axes.fill_between(ratio, lower, upper, color=colour, alpha=0.15, linewidth=0)
    axes.plot(ratio, value, color=colour, linewidth=1.8, linestyle="-" if is_claimed else "--")
    axes.axhline(0, color=INK, linewidth=0.8)
    if own := record.rule.cost_loss_ratio:
        axes.axvline(own, color=CONTRAST, linewidth=1)
        axes.text(
            own,
            1.04,
            literal(Text("Your ratio")),
            ha="left" if own < 0.5 else "right",
            va="bottom",
            size=SMALL_SIZE - 1,
            color=CONTRAST,
        )
    if not is_claimed:
        words = literal(Text("No value is claimed"))
        axes.text(0.98, 0.95, words, transform=axes.transAxes, ha="right", va="top", size=SMALL_SIZE, color=INK)
    axes.set(xlim=(0, 1), ylim=(-0.25, 1.02), yticks=[0, 0.5, 1])
    canvas.style_axes(axes, x=Text("Cost of acting / loss prevented"), y=Text("Value"))


def has_map(record: TriggerRecord) -> bool:
    geometry = geometry_of(record.data["weight"])
    return bool((geometry.placed & (geometry.values(record.data["weight"]) > 0)).any())


@locked
def area_figure(record: TriggerRecord, shapes: Shapes | None = None, reuse: Figure | None = None) -> Figure:
    figure = canvas.new_figure(6.0, 5.0, reuse=reuse)
    canvas.add_title(figure, record.titled(Text("the area")))
    draw_area(figure, record, shapes, load_context())
    return figure


def draw_area(panel: Panel, record: TriggerRecord, shapes: Shapes | None, context: MapContext) -> Axes:
    """The area's points in colour, among the others in grey. A small area of a large domain is seen from nearer."""
    weight = record.data["weight"]
    geometry = geometry_of(weight, shapes)
    shares = geometry.values(weight)
    whole, own = geometry.footprint(np.isfinite(shares)), geometry.footprint(shares > 0)
    is_small = max(own.width, own.height, 2) < max(whole.width, whole.height) / 4
    axes = add_map(panel, own.padded(0.8, 2) if is_small else whole.padded(0.08, 0.5), context=context)
    codes = np.where(np.isfinite(shares), shares > 0, -1)
    if geometry.kind == "stations":
        at = axes.project(geometry.lon, geometry.lat)
        look: dict[str, Any] = {"s": float(np.clip(4 * min(axes.inches), 7, 30)), "linewidths": 0.4, "zorder": 3}
        axes.scatter(*at[codes == 0].T, facecolors="white", edgecolors=MUTED, **look)
        axes.scatter(*at[codes == 1].T, facecolors=ACCENT, edgecolors=ACCENT, **look)
    else:
        fill_points(axes, geometry, weight, codes, [Look(colour=_ELSEWHERE), Look(colour=ACCENT)])
    axes.spines[:].set_color(RULE)
    return axes
