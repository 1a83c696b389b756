"""Every issued season: what was forecast beside what happened, and the scores so far."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from seasonal.arrays import CATEGORIES
from seasonal.figures import canvas
from seasonal.figures.verification.scored import Scored, add_note, category_names
from seasonal.given_names import named
from seasonal.language import tr
from seasonal.messages import joined

_BAR = 0.3
_MOST_LABELLED = 8
_MOST_TICKS = 24


@canvas.locked
def track_record_chart(scored: Scored, record: xr.Dataset, verdict: str, *, reuse: Figure | None = None) -> Figure:
    """`record` has a row for each season, as track_record.csv does. `verdict` is on the forecasters' changes."""
    figure = canvas.new_figure(9.0, 6.2, reuse=reuse)
    canvas.add_title(figure, tr("Track record: {name}", name=named(scored.predictand)))
    top, bottom = figure.subplots(2, sharex=True)
    _forecast_and_outcome(top, scored, record)
    _scores(bottom, record)
    count = record.sizes["season"]
    every = -(-count // _MOST_TICKS)
    slant = {"rotation": 45, "ha": "right"} if count > _MOST_LABELLED else {}
    bottom.set_xticks(np.arange(count)[::every], record["season"].values[::every], **slant)
    bottom.set_xlim(-0.6, count - 0.4)
    reading = tr(
        "Left bars: the mean published probabilities. Right bars: the share of those places in each category. "
        "An RPSS above zero is better than climatology; masked places are not scored."
    )
    add_note(figure, joined([reading, verdict]))
    return figure


def _forecast_and_outcome(axes: Axes, scored: Scored, record: xr.Dataset) -> None:
    canvas.style_axes(axes, y=tr("Forecast and outcome"), grid=None)
    at = np.arange(record.sizes["season"])
    for side, shift in (("forecast", -0.55 * _BAR), ("observed", 0.55 * _BAR)):
        shares = np.nan_to_num([record[f"{side}_{category}"].values for category in CATEGORIES])
        for k, floor in enumerate(np.cumsum(shares, axis=0) - shares):
            colour, name = canvas.GRID if k == 1 else scored.colours[k], category_names()[k]
            bars = axes.bar(at + shift, shares[k], _BAR, bottom=floor, color=colour, label=name * (shift < 0))
            if len(at) <= _MOST_LABELLED:
                words, ink = [f"{share:.0%}" * bool(share > 0.1) for share in shares[k]], canvas.INK if k == 1 else "w"
                axes.bar_label(bars, words, label_type="center", size=canvas.SMALL_SIZE, color=ink)
        for x in at if len(at) <= _MOST_LABELLED // 2 else ():
            axes.text(
                x + shift,
                -0.03,
                tr("Forecast") if shift < 0 else tr("Observed"),
                ha="center",
                va="top",
                size=canvas.SMALL_SIZE,
                c=canvas.MUTED,
            )
    for x in at[record["places"].values == 0]:
        axes.text(
            x, 0.5, tr("All masked"), ha="center", va="center", rotation=90, size=canvas.SMALL_SIZE, c=canvas.MUTED
        )
    axes.set_ylim(0, 1)
    axes.tick_params(axis="x", length=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    canvas.add_legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2)


def _scores(axes: Axes, record: xr.Dataset) -> None:
    canvas.style_axes(axes, y="RPSS")
    at = np.arange(record.sizes["season"])
    series = [("published", tr("Published"), canvas.ACCENT)]
    if record["overridden"].any():
        series.append(("objective", tr("Without the changes"), canvas.CONTRAST))
    for number, (name, label, colour) in enumerate(series):
        shift = 1.1 * _BAR * (number - (len(series) - 1) / 2)
        axes.bar(at + shift, record[f"rpss_{name}"], _BAR, color=colour, alpha=0.35, label=label)
        axes.plot(
            at,
            record[f"running_rpss_{name}"],
            "o-",
            color=colour,
            markersize=4,
            label=tr("{series}, so far", series=label),
        )
    axes.axhline(0, color=canvas.INK, linewidth=0.8)
    axes.use_sticky_edges = False
    canvas.add_legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.2)
