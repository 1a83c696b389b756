"""A season under way, month by month: past years, this year so far, and the forecast as a fan."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from seasonal.figures import canvas
from seasonal.figures.canvas import ACCENT, CONTRAST, INK, MUTED, RULE, SMALL_SIZE, literal, locked
from seasonal.figures.maps.cautions import local_name
from seasonal.figures.maps.titles import Subject
from seasonal.figures.verification.scored import add_note
from seasonal.language import number, say, speaking, tr
from seasonal.messages import joined
from seasonal.project.maps import Maps
from seasonal.results.folder import Results
from seasonal.results.update import Where, accumulation, joined_period_of
from seasonal.seasons import MONTHS

# Beyond this many months, only their names fit.
_LONG = 6


@locked
def accumulation_figure(
    results: Results,
    model: str | None = None,
    place: Where = None,
    *,
    year: int | None = None,
    options: Maps | None = None,
    figure: Figure | None = None,
) -> Figure:
    """For the whole area, a zone or a place."""
    subject = Subject.of(results, model, options)
    data, language = accumulation(results, place, subject.model, year), subject.options.language
    with speaking(language):
        figure = canvas.new_figure(9, 5.2, reuse=figure)
        where = local_name(place, language) if isinstance(place, str) else say(data.attrs["place"])
        what = subject.dated(subject.variable, data.attrs["forecast_year"])
        canvas.add_title(figure, tr("{where}: {what}", where=where, what=what))
        draw_accumulation(figure.add_subplot(), data, subject)
        add_note(figure, joined([reading_note(data), *subject.warnings(year)]))
    return figure


def reading_note(data: xr.Dataset) -> str:
    if "fan" not in data:
        return tr("This model gives no amounts, so only the range that past years would add is shown.")
    return tr(
        "The season has an 8 in 10 chance of ending inside the fan. The course between the months follows that of past "
        "years, and is not itself forecast."
    )


def draw_accumulation(axes: Axes, data: xr.Dataset, subject: Subject) -> None:
    """In the language being spoken. A total starts from nothing; a mean starts with its first month."""
    results, language = subject.results, subject.options.language
    period = joined_period_of(results)
    count, months = period.count, period.whole.months
    is_mean, end = results.run.predictand.aggregate == "mean", len(months)
    canvas.style_axes(axes, y=subject.with_units(tr("Mean so far") if is_mean else tr("Total so far")))
    x = np.arange(is_mean, end + 1)

    def course(name: str) -> np.ndarray:
        values = data[name].values
        return values if is_mean else np.concatenate([np.zeros((*values.shape[:-1], 1)), values], axis=-1)

    past, ahead = course("past"), x >= count
    axes.axvspan(0, count, color=canvas.GRID, alpha=0.55, linewidth=0, zorder=0)
    lines = [np.column_stack([x, one]) for one in past]
    years = "{}–{}".format(*data["year"].values[[0, -1]])
    label = literal(tr("Past years, {years}", years=years))
    axes.add_collection(LineCollection(lines, colors=RULE, linewidths=0.6, alpha=0.8, label=label))
    axes.plot(x, course("normal"), color=INK, linewidth=1.3, label=literal(tr("Normal")))
    if "fan" in data:
        fan = course("fan")[:, ahead]
        for rows, alpha, share in (((0, 4), 0.2, 0.8), ((1, 3), 0.35, 0.5)):
            label = literal(tr("Forecast, middle {share:.0%}", share=share))
            axes.fill_between(x[ahead], *fan[list(rows)], color=ACCENT, alpha=alpha, linewidth=0, label=label, zorder=3)
        axes.plot(x[ahead], fan[2], color=ACCENT, linewidth=2, linestyle=(0, (3, 1.5)), zorder=4)
    label = literal(tr("With no forecast, middle {share:.0%}", share=0.8))
    for edge, named in zip(course("reference_fan")[[0, 4]][:, ahead], (label, None), strict=True):
        axes.plot(x[ahead], edge, color=CONTRAST, linewidth=1.4, linestyle=":", label=named, zorder=4)
    label = literal(tr("Observed, {year}", year=period.whole.year_label(data.attrs["forecast_year"])))
    marked = slice(1 - is_mean, None)
    axes.plot(x, course("observed"), "o-", color=ACCENT, linewidth=2.6, markevery=marked, label=label, zorder=5)

    axes.set_xlim(0.5 * is_mean, end)
    axes.autoscale(axis="y")
    low, high = axes.get_ylim()
    low = 0 if results.run.predictand.zero_bound and not is_mean else low
    axes.set_ylim(low, high + 0.06 * (high - low))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(round(value, 10), language)))
    names = [MONTHS[month - 1] for month in months]
    ends = [tr("End of {month}", month=name) for name in names] if end <= _LONG else names
    axes.set_xticks(range(1, end + 1), list(map(literal, ends)))
    for middle, word in (((0.5 * is_mean + count) / 2, tr("Observed")), ((count + end) / 2, tr("Forecast"))):
        where = axes.get_xaxis_transform()
        axes.text(
            middle,
            0.99,
            literal(word),
            transform=where,
            ha="center",
            va="top",
            size=SMALL_SIZE,
            color=MUTED,
            weight="bold",
        )
    _categories(axes, data["threshold"].values, subject)
    canvas.add_legend(axes, loc="upper center", bbox_to_anchor=(0.5, -0.09), ncols=3)


def _categories(axes: Axes, limits: np.ndarray, subject: Subject) -> None:
    """A bar at the right says in which category each ending lies."""
    low, high = axes.get_ylim()
    edges = np.clip([low, *limits, high], low, high)
    colours = canvas.TEMPERATURE_COLOURS if subject.palette == "temperature" else canvas.RAIN_COLOURS
    where = axes.get_yaxis_transform()
    for bottom, top, name, colour in zip(edges[:-1], edges[1:], subject.categories, colours, strict=True):
        axes.fill_between([1.004, 1.018], bottom, top, transform=where, color=colour, linewidth=0, clip_on=False)
        if top - bottom > 0.04 * (high - low):
            axes.text(
                1.026, (bottom + top) / 2, literal(name), transform=where, va="center", size=SMALL_SIZE, color=colour
            )
    axes.set_ylim(low, high)
