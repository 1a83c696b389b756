"""The ranked hits diagram, and the weather roulette's diagrams of profit and interest."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, PercentFormatter

from seasonal.errors import InputError
from seasonal.figures import canvas
from seasonal.figures.verification.scored import Scored, add_note, one_region
from seasonal.figures.verification.years import year_axis
from seasonal.language import local_digits, tr
from seasonal.messages import Text, joined
from seasonal.outlook.categories import whole_percentages
from seasonal.results.folder import Results


@canvas.locked
def ranked_hits_diagram(
    source: Results | Scored, model: str | None = None, *, where: str | None = None, reuse: Figure | None = None
) -> Figure:
    """How often the likeliest, the second and the least likely category happened."""
    scored = one_region(source, model, where)
    figure = scored.figure(tr("Ranked hits"), 6.2, 4.4, reuse, of_rest=True)
    axes = canvas.style_axes(figure.subplots(), y=tr("Observed frequency"))
    data = scored.summary.sel(score=[f"hits_rank_{rank}" for rank in (1, 2, 3)])
    axes.bar(range(3), data["value"], 0.56, color=canvas.ACCENT)
    if data["lower"].notnull().any():
        label = tr("{level} interval", level=scored.confidence)
        axes.vlines(range(3), data["lower"], data["upper"], color=canvas.INK, linewidth=1.4, label=label)
    axes.axhline(1 / 3, color=canvas.CONTRAST, linewidth=1.2, linestyle="--", label=tr("No skill"))
    names = tr("Likeliest category"), tr("Second likeliest"), tr("Least likely")
    shares = (
        local_digits(f"{share / 100:.0%}").replace("nan%", "–") for share in whole_percentages(data["value"].values)
    )
    labels = [f"{name}\n{share}" for name, share in zip(names, shares, strict=True)]
    axes.set_xticks(range(3), labels, fontsize=canvas.TEXT_SIZE, color=canvas.INK)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5, 10)))
    canvas.add_legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0.2)
    add_note(figure, tr("With skill, the bars fall from left to right. Categories of equal probability share the hit."))
    return figure


@canvas.locked
def roulette_diagram(
    source: Results | Scored, model: str | None = None, *, where: str | None = None, reuse: Figure | None = None
) -> Figure:
    """The cumulative profit, over each year's interest rate and the effective rate so far."""
    scored = one_region(source, model, where)
    if "cumulative_profit" not in scored.summary:
        raise InputError(
            Text("These results lack the weather roulette."), code="no_roulette", remedy=Text("Run the project again.")
        )
    figure = scored.figure(tr("Weather roulette"), 9.0, 5.8, reuse)
    top, bottom = figure.subplots(2, sharex=True)
    _profit(top, scored)
    _interest(bottom, scored)
    year_axis(bottom, scored)
    rules = tr(
        "Each season, all the capital is bet on the three categories in proportion to their forecast probabilities, "
        "and is paid at the odds of climatology. Above zero, the forecasts have beaten climatology."
    )
    overall = scored.score("effective_interest_rate", percent=True)
    pooled = scored.summary["value"].sel(score="effective_interest_rate")
    score = (
        tr("Effective interest rate of all the seasons: {rate}.", rate=overall)
        if np.isclose(pooled, scored.summary["interest_rate_so_far"][-1], atol=5e-4)
        else tr("If seasons count by their numbers of places, the effective interest rate is {rate}.", rate=overall)
    )
    add_note(figure, joined([rules, score]))
    return figure


def _profit(axes: Axes, scored: Scored) -> None:
    """The axis is logarithmic in the capital, so that a steady rate is a straight line."""
    canvas.style_axes(axes, y=tr("Cumulative profit"))
    years, capital = scored.summary["year"].values, 1 + scored.summary["cumulative_profit"].values
    # A forecast of certainty that fails can leave less than rounding shows.
    capital = np.maximum(capital, 1e-15)
    axes.plot(years, capital, "o-", color=canvas.ACCENT, linewidth=1.8, markersize=3.5)
    # matplotlib would find where the line crosses zero as if the axis were linear.
    steps = np.union1d(years, np.linspace(years[0], years[-1], 1000))
    line = np.exp(np.interp(steps, years, np.log(capital)))
    for side, colour in ((np.maximum, canvas.ACCENT), (np.minimum, canvas.CONTRAST)):
        axes.fill_between(steps, 1, side(line, 1), color=colour, alpha=0.14, linewidth=0)
    axes.axhline(1, color=canvas.INK, linewidth=0.8)
    axes.set_yscale("log")
    low, high = np.nanmin([0.98, *capital]), np.nanmax([1.02, *capital])
    margin = (high / low) ** 0.06
    axes.set_ylim(low / margin, high * margin)
    ticks = LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,), numticks=7)
    axes.yaxis.set_major_locator(MaxNLocator(8, steps=(1, 2, 2.5, 5, 10)) if high / low < 6 else ticks)
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _as_profit(value)))


def _as_profit(capital: float) -> str:
    """A great gain, or the loss of nearly all, is clearer as a multiple of the stake."""
    text = f"{capital - 1:+z.0%}" if 0.01 <= capital < 100 else f"× {capital:g}"
    return local_digits("0%" if text == "+0%" else text).replace("-", "−")


def _interest(axes: Axes, scored: Scored) -> None:
    canvas.style_axes(axes, y=tr("Effective interest rate"))
    data = scored.summary
    rates = data["yearly"].sel(score="effective_interest_rate").values
    for side, colour, label in ((rates >= 0, canvas.ACCENT, tr("Gain")), (rates < 0, canvas.CONTRAST, tr("Loss"))):
        if side.any():
            axes.bar(data["year"].values[side], rates[side], 0.75, color=colour, alpha=0.55, label=label)
    axes.plot(data["year"], data["interest_rate_so_far"], ".-", color=canvas.INK, linewidth=1.4, label=tr("So far"))
    axes.axhline(0, color=canvas.INK, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5, 10)))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    canvas.add_legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2)
