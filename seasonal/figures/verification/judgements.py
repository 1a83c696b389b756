"""The forecaster's judgements on the cumulative distributions of the model and of climatology."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from seasonal.figures import canvas
from seasonal.figures.verification.scored import add_note
from seasonal.given_names import named, with_units
from seasonal.language import tr
from seasonal.messages import joined

_MOST_PANELS = 24


@canvas.locked
def judgement_chart(judgements: xr.Dataset, season: str, *, reuse: Figure | None = None) -> Figure:
    """A panel for each judgement of judgements.nc, with its `observed` value if it has one."""
    total = judgements.sizes["judgement"]
    count = min(total, _MOST_PANELS)
    columns = count if count < 4 else 2 if count == 4 else 3 if count < 13 else 4
    rows = -(-count // columns)
    figure = canvas.new_figure(7.0 if count == 1 else 9.6, 1.5 + (2.3 if rows > 1 else 3.1) * rows, reuse=reuse)
    canvas.add_title(figure, tr("{where}: {what}", where=tr("The forecaster's judgement"), what=season))
    amount = with_units(named(judgements.attrs["predictand"]), named(judgements["amount"].attrs["units"]))
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for at, axes in enumerate(panels[:count]):
        one = judgements.isel(judgement=at)
        x, y = amount if at + columns >= count else "", "" if at % columns else tr("Chance of less")
        _panel(canvas.style_axes(axes, title=one["name"].item(), x=x, y=y), one)
    for axes in panels[count:]:
        axes.remove()
    keys = {label: key for axes in panels[:count] for key, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    legend = {"handles": list(keys.values()), "labels": list(keys), "handlelength": 1.4}
    if count == 1:
        canvas.add_legend(panels[0], loc="lower right", frameon=True, edgecolor="none", framealpha=0.9, **legend)
    else:
        canvas.add_legend(figure, loc="outside right center", **legend)
    reading = [tr("Each curve gives the chance that the season ends below an amount.")]
    if judgements["amount"].sel(source="model").notnull().any():
        reading.append(tr("Dots to the left of the model's curve mean that the forecaster expects less."))
    if "under_way" in judgements.attrs:
        reading.append(
            tr("For a season under way, climatology means the observed months plus climatology for the rest.")
        )
    rest = tr("The first {count} of {total} are shown.", count=count, total=total) if total > count else ""
    add_note(figure, joined([*reading, rest]))
    return figure


def _panel(axes: Axes, one: xr.Dataset) -> None:
    levels, (_, model, usual) = one["level"].values, one["quantile"].values
    amounts, below = one["amount"].values[0], one["probability_below"].values[0]
    shown = [*amounts, *one["quantile"].sel(level=[0.01, 0.99]).values.ravel()]
    if np.isfinite(amounts).any():
        axes.plot(amounts, below, "o", color=canvas.CONTRAST, mec="white", ms=8, zorder=5, label=tr("Forecaster"))
    if one["form"].item() in ("interval", "fixed_width"):
        axes.axvspan(*amounts[:2], color=canvas.CONTRAST, alpha=0.12, linewidth=0)
    if np.isfinite(model).any():
        axes.plot(model, levels, color=canvas.ACCENT, linewidth=2, label=tr("Model"))
    if np.isfinite(usual).any():
        axes.plot(usual, levels, color=canvas.MUTED, linewidth=1.2, linestyle="--", label=tr("Climatology"))
    if "observed" in one:
        axes.axvline(float(one["observed"]), color=canvas.INK, linewidth=1.4, label=tr("Observed"))
        shown.append(float(one["observed"]))
    if np.isfinite(shown).any():
        low, high = np.nanmin(shown), np.nanmax(shown)
        margin = 0.06 * (high - low) or 1
        axes.set_xlim(low - margin, high + margin)
    axes.set_ylim(-0.03, 1.03)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5, 10)))
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1])
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
