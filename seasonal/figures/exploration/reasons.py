"""What moves a forecast: each cause's part at a place, and the map of one cause."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seasonal.arrays import Array
from seasonal.figures import canvas
from seasonal.figures.exploration import parts
from seasonal.figures.maps import draw_field
from seasonal.figures.saved_labels import saved_label
from seasonal.given_names import named
from seasonal.language import number, say, spoken
from seasonal.messages import Text, joined


def _target(data: xr.Dataset) -> str:
    return joined([parts.subject(data), parts.year_name(data, data.attrs["year"])])


def _bars(
    axes: Axes, rows: Array, values: Array, height: float, colours: object, decimals: int, label: str = ""
) -> None:
    bars = axes.barh(rows, values, height, color=colours, label=say(label))
    texts = ["+" * bool(round(value, decimals) > 0) + number(value, spoken(), decimals) for value in values.tolist()]
    axes.bar_label(bars, texts, padding=2, fontsize=canvas.SMALL_SIZE - 1, color=canvas.INK)
    axes.axvline(0, color=canvas.MUTED, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.25, y=0.03)


@canvas.locked
def reasons_chart(data: xr.Dataset, *, reuse: Figure | None = None) -> Figure:
    """`data` are for one place, or are means over an area. The largest cause comes first, and the remainder last."""
    shifts, units = 100 * data["probability_part"].values, data.attrs["units"]
    order = np.append(np.argsort(-np.abs(shifts[:-1, 2] - shifts[:-1, 0]), kind="stable"), len(shifts) - 1)
    start, end = (
        " / ".join(f"{100 * p:.0f}" for p in data[name].values) for name in ("probability_start", "probability")
    )
    notes = [Text("Below / near / above normal: from {start} in an average year to {end}.", start=start, end=end)]
    if has_value := "predicted" in data:
        first, last = float(data["predicted_start"]), float(data["predicted"])
        notes.append(Text("The value: from {start:.4g} to {end:.4g} {units}.", start=first, end=last, units=units))
    notes.append(Text("This shows how the model works. It does not prove a cause, or that the model has skill."))
    title = Text("{place}: why this forecast of {target}", place=named(data.attrs["place"]), target=_target(data))
    figure = parts.page(title, notes, (9, 2 + 0.42 * len(order)), reuse)
    panels = figure.subplots(1, 1 + has_value, sharey=True, squeeze=False)[0]
    rows, (low, _, high) = np.arange(len(order)), parts.category_colours(data)
    odds = canvas.style_axes(panels[0], title=Text("Change in the odds"), x=Text("Percentage points"), grid="x")
    _bars(odds, rows - 0.2, shifts[order, 0], 0.38, low, 1, Text("Below normal"))
    _bars(odds, rows + 0.2, shifts[order, 2], 0.38, high, 1, Text("Above normal"))
    canvas.add_legend(odds, loc="best")
    names = [
        "\n".join(canvas.wrap(saved_label(name), 1.7, canvas.SMALL_SIZE))
        for name in data["cause"].values[order].tolist()
    ]
    odds.set_yticks(rows, [canvas.literal(name) for name in names], color=canvas.INK)
    if has_value:
        values = data["predicted_part"].values[order]
        axes = canvas.style_axes(panels[1], title=Text("Change in the value"), x=units, grid="x")
        decimals = 1 if np.abs(values).max() >= 2 else 2 if np.abs(values).max() >= 0.2 else 3
        _bars(axes, rows, values, 0.6, [high if value > 0 else low for value in values], decimals)
    odds.invert_yaxis()
    return figure


@canvas.locked
def cause_map(data: xr.Dataset, cause: str | None = None, *, reuse: Figure | None = None) -> Figure:
    """How far one cause, or all together, moves the odds. All the causes share one scale."""
    shift = 100 * data["probability_part"]
    tilt = shift.sel(category="above", drop=True) - shift.sel(category="below", drop=True)
    total = tilt.sum("cause", skipna=False)
    note = Text("The change in the chance of above normal, less that of below normal.")
    figure = parts.page(
        saved_label(cause) if cause else Text("All causes together"),
        [Text("{target}.", target=_target(data)), note],
        (7, 6),
        reuse,
    )
    largest = np.fmax(abs(tilt).max("cause").values, np.abs(total.values))
    field = total if cause is None else tilt.sel(cause=cause, drop=True)
    draw_field(figure, field, scale=parts.anomaly_scale(data, np.fmax(largest, 3)), label=Text("Percentage points"))
    return figure
