"""The predictand's annual cycle, its maps, and its record at a place."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seasonal.figures import canvas
from seasonal.figures.exploration import parts
from seasonal.figures.maps import draw_field, sequential
from seasonal.figures.maps.scales import YELLOW_TO_BLUE
from seasonal.given_names import named, with_units
from seasonal.language import local_digits, month_name, say, spoken
from seasonal.messages import Text
from seasonal.seasons import Season

CLIMATE_MAPS = {
    "mean": Text("Mean"),
    "standard_deviation": Text("Standard deviation"),
    "variation": Text("Coefficient of variation"),
    "share_of_year": Text("Share of the year's total"),
    "lower_tercile": Text("Lower limit of normal"),
    "upper_tercile": Text("Upper limit of normal"),
    "trend": Text("Trend per decade"),
}
_WARM = ("#fdf3dc", "#f9c77e", "#ec8a4c", "#c8472f", "#7f1d1d")


@canvas.locked
def annual_cycle_chart(data: xr.Dataset, *, reuse: Figure | None = None) -> Figure:
    title = Text("{place}: {name} by month", place=named(data.attrs["place"]), name=named(data.attrs["name"]))
    note = Text("{years}. Thick lines hold half of the years, and thin lines eight in ten.", years=data.attrs["years"])
    figure = parts.page(title, [note], (7, 3.6), reuse)
    axes = canvas.style_axes(figure.add_subplot(), y=data.attrs["units"])
    chosen = Season.parse(data.attrs["season"]).months if data.attrs["season"] else ()
    colours = [canvas.ACCENT if month in chosen else canvas.RULE for month in data["month"].values]
    at, quantile = np.arange(12), data["quantile"].values
    if parts.is_wet(data):
        axes.bar(at, data["mean"], 0.72, color=colours)
    else:
        axes.scatter(at, data["mean"], 130, colours, marker="s")
    axes.vlines(at, quantile[:, 0], quantile[:, 4], canvas.INK, linewidth=0.8)
    axes.vlines(at, quantile[:, 1], quantile[:, 3], canvas.INK, linewidth=2.6)
    axes.set_xticks(at, [month_name(month, spoken(), short=True) for month in data["month"].values.tolist()])
    return figure


@canvas.locked
def climate_map(data: xr.Dataset, name: str, *, reuse: Figure | None = None) -> Figure:
    """One of `CLIMATE_MAPS`."""
    field, marks = data[name], data["trend_significant"] if name == "trend" else None
    years = data.attrs["normal_years" if name.endswith("tercile") else "years"]
    notes = [f"{years}.", "" if marks is None else parts.dots_note(data, marks)]
    figure = parts.page(
        Text("{where}: {what}", where=parts.subject(data), what=say(CLIMATE_MAPS[name]).lower()), notes, (7, 6), reuse
    )
    is_amount = parts.is_wet(data) and name not in ("standard_deviation", "variation")
    scale = sequential(field.values, YELLOW_TO_BLUE if is_amount else _WARM)
    units = "%" if name in ("variation", "share_of_year") else data.attrs["units"]
    draw_field(
        figure,
        field,
        scale=parts.anomaly_scale(data, field.values) if name == "trend" else scale,
        label=with_units(CLIMATE_MAPS[name], units),
        marked=marks,
    )
    return figure


@canvas.locked
def record_chart(data: xr.Dataset, *, reuse: Figure | None = None) -> Figure:
    value, (lower, upper) = data["value"], data["threshold"].values
    ends = {
        end: ", ".join(
            f"{parts.year_name(data, year)} ({local_digits(f'{float(value.sel(year=year)):.4g}')})"
            for year in data[end].values
        )
        for end in ("lowest", "highest")
    }
    if data.attrs["quantity"] == "rainfall":
        note = Text("Driest: {lowest}. Wettest: {highest}.", **ends)
    else:
        note = Text("Lowest: {lowest}. Highest: {highest}.", **ends)
    key = Text("The band is near normal, and the dashes are the trend.")
    figure = parts.page(
        Text("{where}: {what}", where=named(data.attrs["place"]), what=parts.subject(data)),
        [note, key],
        (7, 3.8),
        reuse,
    )
    axes = canvas.style_axes(figure.add_subplot(), y=data.attrs["units"])
    below, normal, above = parts.category_colours(data)
    colours = [above if one >= upper else normal if one >= lower else below for one in value.values]
    axes.axhspan(lower, upper, color=canvas.GRID, linewidth=0, zorder=0)
    base = 0 if parts.is_wet(data) else (lower + upper) / 2
    axes.bar(data["year"], value - base, 0.8, base, color=colours)
    axes.plot(data["year"], data["trend"], "--", color=canvas.INK, linewidth=1)
    for end, marker in (("lowest", "v"), ("highest", "^")):
        tops = np.maximum(value.sel(year=data[end].values).values, base)
        axes.plot(
            data[end], tops + 0.04 * np.ptp(np.append(value.values, base)), marker, color=canvas.INK, markersize=4
        )
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    axes.margins(x=0.01)
    return figure
