"""A predictor's correlation map, its anomaly this year, and the course of its indices."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from seasonal.figures import canvas
from seasonal.figures.exploration import parts
from seasonal.figures.maps import Extent, draw_field, two_sided
from seasonal.given_names import named, with_units
from seasonal.language import number, spoken
from seasonal.messages import Text
from seasonal.project.domain import Domain

# Finer than the scale of a mode's pattern, since a good predictor seldom passes 0.6.
_CORRELATION = two_sided((-0.6, -0.5, -0.4, -0.3, -0.2, 0.2, 0.3, 0.4, 0.5, 0.6), 0)
_SIZE = (10, 4.6)
_YEARS_NAMED = 3


def _one_series(figure: Figure, data: xr.Dataset) -> None:
    """An index has no map of its own: each year is plotted, beside its correlation with each place."""
    grid, value = figure.add_gridspec(1, 2), number(data["correlation"].item(), spoken(), 2)
    is_real = data["significant"].item() == 1
    axes = canvas.style_axes(
        figure.add_subplot(grid[0]),
        title=Text("{value}: beyond chance", value=value) if is_real else Text("{value}: may be chance", value=value),
        x=with_units(Text("{name} anomaly", name=parts.subject(data)), data.attrs["units"]),
        y=with_units(Text("{name} anomaly", name=named(data.attrs["target"])), data["predictand"].attrs["units"]),
        grid="both",
    )
    x, y = data["predictor"].values, data["predictand"].values
    axes.plot(x, y, "o", markersize=4)
    for at in np.argsort(-np.abs(np.nan_to_num(x + 0 * y)))[:_YEARS_NAMED]:
        axes.annotate(str(data["year"].values[at]), (x[at], y[at]), (3, 3), textcoords="offset points", fontsize=7)
    local, marks = (parts.plainly_named(data[name]) for name in ("local_correlation", "local_significant"))
    draw_field(figure, local, scale=_CORRELATION, title=Text("At each place"), marked=marks, where=grid[1])


@canvas.locked
def correlation_map(
    data: xr.Dataset, boxes: Sequence[Domain] = (), *, extent: Extent | None = None, reuse: Figure | None = None
) -> Figure:
    attrs = data.attrs
    title = Text(
        "{place}: correlation of {target} with {predictor}",
        place=named(attrs["place"]),
        target=named(attrs["target"]),
        predictor=parts.subject(data),
    )
    notes = [
        Text("{years}, with the trends taken out.", years=attrs["years"])
        if attrs["detrended"]
        else Text("{years}, with the trends left in.", years=attrs["years"]),
        Text("Lead time in months: {lead}.", lead=attrs["lead"]) if attrs.get("lead", -1) >= 0 else "",
        parts.dots_note(data, data.get("local_significant", data["significant"])),
        Text("A box or a month that is chosen by eye from these years flatters the skill found in the same years."),
    ]
    figure = parts.page(title, notes, _SIZE, reuse)
    if "local_correlation" in data:
        _one_series(figure, data)
        return figure
    options = {"scale": _CORRELATION, "label": Text("Correlation"), "marked": data["significant"]}
    parts.field_with_boxes(figure, data["correlation"], boxes, extent, **options)
    return figure


@canvas.locked
def anomaly_map(
    data: xr.Dataset, boxes: Sequence[Domain] = (), *, extent: Extent | None = None, reuse: Figure | None = None
) -> Figure:
    attrs, field = data.attrs, data["anomaly"]
    title = Text(
        "{name} anomaly in {date}, for {target}", name=named(attrs["name"]), date=attrs["date"], target=attrs["before"]
    )
    if attrs["detrended"]:
        note = Text("The departure from the trend of {years}.", years=attrs["years"])
    else:
        note = Text("The departure from the mean of {years}.", years=attrs["years"])
    figure, label = parts.page(title, [note], _SIZE, reuse), with_units(Text("Anomaly"), attrs["units"])
    parts.field_with_boxes(figure, field, boxes, extent, scale=parts.anomaly_scale(data, field.values), label=label)
    return figure


@canvas.locked
def indices_chart(data: xr.Dataset, *, reuse: Figure | None = None) -> Figure:
    names, time = data["index"].values.tolist(), data["time"].values
    note = Text("Departures from each month's mean of {years}.", years=data.attrs["years"])
    title = Text("The indices up to {date}", date=str(time[-1])[:7])
    columns = min(len(names), 2)
    rows = -(-len(names) // columns)
    figure = parts.page(title, [note], (10, 1 + 2 * rows), reuse)
    width = 0.8 * (time[1:] - time[:-1]).min() if len(time) > 1 else 20
    cold, _, warm = canvas.TEMPERATURE_COLOURS
    for at, name in enumerate(names):
        values = data["anomaly"].sel(index=name).values
        heading = f"{name}: {'+' * bool(values[-1] > 0)}{number(values[-1], 'en', 2)} {data.attrs['units']}"
        axes = canvas.style_axes(figure.add_subplot(rows, columns, at + 1), title=heading)
        axes.bar(time, values, width, color=[warm if value > 0 else cold for value in values])
        axes.axhline(0, color=canvas.RULE, linewidth=0.8)
        axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=8))
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, show_offset=False))
    return figure
