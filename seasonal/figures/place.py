"""The forecast for one station, grid point or zone, beside its climatology and its past."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from seasonal.errors import InputError, suggestion
from seasonal.figures.canvas import (
    ACCENT,
    INK,
    MUTED,
    RULE,
    SMALL_SIZE,
    add_legend,
    literal,
    locked,
    new_figure,
    style_axes,
)
from seasonal.figures.maps.context import load_context
from seasonal.figures.maps.layout import Heading, draw_heading
from seasonal.figures.maps.legend import WARNING_INK
from seasonal.figures.maps.products import category_colours
from seasonal.figures.maps.textbox import TextBox
from seasonal.figures.maps.titles import Subject
from seasonal.language import capitalised, number
from seasonal.messages import Text
from seasonal.outlook.categories import share_in_percent, whole_percentages
from seasonal.outlook.exceedance import amount_at, central_interval, density, probability_above
from seasonal.outlook.locations import Place, find_place
from seasonal.outlook.masks import rainless
from seasonal.project.maps import Maps
from seasonal.results.folder import Results

_INTERVALS = (0.5, 0.8, 0.9)


@dataclass(frozen=True)
class _Local:
    """One place's forecast of one year, its observations by year, and the analogue years, the closest first."""

    subject: Subject
    forecast: xr.Dataset
    observed: xr.DataArray
    analogues: tuple[int, ...]
    colours: tuple[str, ...]

    @property
    def floor(self) -> float:
        return 0.0 if self.subject.results.run.predictand.zero_bound else -np.inf

    @cached_property
    def span(self) -> tuple[float, float]:
        """The amounts that the charts' shared axis covers."""
        both = (self.forecast["quantile"], self.forecast["climatological_quantile"])
        ends = [float(amount_at(quantiles, level)) for quantiles in both for level in (0.01, 0.99)]
        margin = 0.1 * (max(ends) - min(ends)) or 1
        return max(min(ends) - margin, self.floor), max(ends) + margin

    @property
    def label(self) -> str:
        return self.subject.with_units(capitalised(self.subject.variable))

    def rounded(self, value: float) -> str:
        low, high = self.span
        return number(value, self.subject.options.language, int(np.clip(1 - np.floor(np.log10(high - low)), 0, 4)))


def analogue_years(results: Results, model: str | None, year: int) -> tuple[int, ...]:
    """The past years most like `year`, the closest first: the model's own, or those of the run's analogue model."""
    for name in (model, *results.models):
        diagnostics = results.diagnostics(name)
        if "analogue_years" in diagnostics:
            years = diagnostics["analogue_years"].sel(forecast_year=year).values
            return tuple(int(past) for past in years if np.isfinite(past))
    return ()


def place_charts(results: Results, model: str | None = None) -> list[str]:
    """The charts that a model can give. A classifier has no distribution, so its three probabilities stand in."""
    forecast = results.forecast(model)
    if forecast is None:
        return []
    return (
        ["distribution", "exceedance", "intervals", "history"] if "quantile" in forecast else ["categories", "history"]
    )


@locked
def place_figure(
    results: Results,
    model: str | None,
    place: Place | str | tuple[float, float],
    *,
    year: int | None = None,
    options: Maps | None = None,
    charts: Sequence[str] | None = None,
    figure: Figure | None = None,
) -> Figure:
    """All of `place_charts`, or those in `charts`, for a place given by ID, by name or as `(lat, lon)`."""
    subject = Subject.of(results, model, options)
    year, known = subject.forecast_year(year), place_charts(results, subject.model)
    charts = charts or known
    if unknown := [chart for chart in charts if chart not in known]:
        raise InputError(
            Text("The model '{model}' has no chart '{name}'.", model=subject.model, name=unknown[0]),
            code="unknown_chart",
            remedy=suggestion(unknown[0], known),
        )
    place = find_place(subject.forecast(year), place)
    forecast = place.select(subject.forecast(year))
    if subject.results.run.predictand.zero_bound and rainless(forecast):
        charts = ["history"]  # the categories mean nothing here
    elif forecast["probability"].isnull().any():
        raise InputError(
            Text("There is no forecast for {name}, which has too few data.", name=place.name),
            code="no_forecast_at_place",
            remedy=Text("Choose another place."),
        )
    context = load_context(subject.options.model_copy(update={"clip": (), "boundaries": None}), results.resolve)
    observed = place.select(results.hindcast(subject.model)["observed"])
    analogues = analogue_years(results, subject.model, year)
    local = _Local(subject, forecast, observed, analogues, category_colours(context.style, subject.palette))

    columns = min(len(charts), 2)
    rows = -(-len(charts) // columns)
    figure = new_figure(9.6 if columns == 2 else 7, 1.1 + (3 if rows > 1 else 3.6) * rows, reuse=figure)
    block = subject.heading(subject.title(year), year)
    heading = Heading(place.name, block.subtitle, block.details[bool(subject.options.title) :], block.service)
    width, height = figure.get_size_inches()
    top = 0.2 + draw_heading(figure, heading, context.logo, 0.2, 1)
    remarks = TextBox(figure, (0, 1), 1)
    remarks.move_to(0.2, -top)
    start = top
    top += remarks.paragraph(
        0, "\n".join(_warnings(subject, place, year)), width - 0.4, SMALL_SIZE, WARNING_INK, bold=True
    )
    top = start + remarks.paragraph(top - start, "\n".join(subject.cautions()), width - 0.4, SMALL_SIZE, bold=True)
    room = (0.1 / width, 0.08 / height, 1 - 0.25 / width, max(1 - (top + 0.1) / height, 0.3))
    figure.set_layout_engine("constrained", rect=room, hspace=0.07, wspace=0.05)
    for position, chart in enumerate(charts, 1):
        axes = figure.add_subplot(rows, columns, position)
        numbers = FuncFormatter(lambda value, _: number(round(value, 10), subject.options.language))
        axes.xaxis.set_major_formatter(numbers)
        axes.yaxis.set_major_formatter(numbers)
        _CHARTS[chart](axes, local)
    return figure


def _warnings(subject: Subject, place: Place, year: int) -> list[str]:
    masks, cautions = subject.masks(), list(subject.warnings(year))
    if masks.dry_limit is not None and place.select(masks.dry):
        cautions.append(subject.dry_rule(masks.dry_limit))
    if masks.skill_limit is not None and place.select(masks.no_skill):
        cautions.append(subject.skill_rule(masks.skill_score, masks.skill_limit))
    return cautions


def _distribution(axes: Axes, local: _Local) -> None:
    _, forecast = local.subject.translate, local.forecast
    style_axes(axes, title=_("Forecast and climatology"), x=local.label, y=_("Likelihood"), grid=None)
    low, high = local.span
    limits = np.clip(forecast["threshold"].values, low, high)
    amounts = np.sort(np.concatenate([np.linspace(low, high, 300), limits]))
    curves = []
    # Both take their shape from a few dozen years, whose bumps are chance.
    for name in ("quantile", "climatological_quantile"):
        lower, upper = central_interval(forecast[name], 0.8)
        curves.append(
            density(forecast[name], amounts, max(0.17 * float(upper - lower), (high - low) / 150), local.floor)
        )
    edges, shares = (low, *limits, high), whole_percentages(forecast["probability"].values)
    for category, name in enumerate(local.subject.categories):
        within = (amounts >= edges[category]) & (amounts <= edges[category + 1])
        label = f"{name}: {shares[category]:.0f}%"
        axes.fill_between(amounts[within], curves[0][within], color=local.colours[category], linewidth=0, label=label)
    axes.plot(amounts, curves[0], color=INK, linewidth=1.4, label=_("Forecast"))
    axes.plot(amounts, curves[1], color=MUTED, linewidth=1.4, linestyle="--", label=_("Climatology"))
    # A fitted shape may spill below zero where no season has ever been rainless. That is no chance of a rainless one.
    has_happened = (local.observed <= local.floor).any() or forecast["climatological_quantile"].min() <= local.floor
    if has_happened and (nothing := 1 - float(probability_above(forecast["quantile"], local.floor))) >= 0.02:
        chance = _("Exactly zero: {percent}%").format(percent=share_in_percent(nothing))
        axes.plot([], [], linestyle="none", label=chance)
    axes.set(xlim=(low, high), ylim=(0, 1.42 * np.max(curves) or 1), yticks=[])
    add_legend(axes, loc="upper left", ncols=2, borderaxespad=0.2)


def _exceedance(axes: Axes, local: _Local) -> None:
    _, forecast = local.subject.translate, local.forecast
    style_axes(axes, title=_("Probability of exceedance"), x=local.label, y=_("Probability (%)"), grid="both")
    amounts = xr.DataArray(np.linspace(*local.span, 300), dims="amount")
    axes.axvspan(*forecast["threshold"].values, color=RULE, alpha=0.25, linewidth=0, label=local.subject.categories[1])
    usual, now = (100 * probability_above(forecast[name], amounts) for name in ("climatological_quantile", "quantile"))
    axes.plot(amounts, now, color=ACCENT, linewidth=2.2, label=_("Forecast"), zorder=3)
    axes.plot(amounts, usual, color=MUTED, linewidth=1.4, linestyle="--", label=_("Climatology"))
    axes.set(xlim=local.span, ylim=(0, 102))
    is_low = max(now[180], usual[180]) < 65
    add_legend(axes, loc="upper right" if is_low else "lower left")


def _intervals(axes: Axes, local: _Local) -> None:
    _ = local.subject.translate
    style_axes(axes, title=_("Central intervals"), x=local.label, y=_("Probability (%)"), grid="x")
    series = (("quantile", _("Forecast"), ACCENT, -0.17), ("climatological_quantile", _("Climatology"), RULE, 0.17))
    for name, label, colour, shift in series:
        rows = np.arange(len(_INTERVALS)) + shift
        lower, upper = np.array(
            [[float(end) for end in central_interval(local.forecast[name], share)] for share in _INTERVALS]
        ).T
        axes.barh(rows, upper - lower, 0.27, lower, color=colour, label=label)
        median = float(amount_at(local.forecast[name], 0.5))
        axes.vlines(np.full(len(rows), median), rows - 0.135, rows + 0.135, color="white", linewidth=1.5)
        for ends, side, align in ((lower, -3, "right"), (upper, 3, "left")):
            for end, row in zip(ends, rows, strict=True):
                beside: dict[str, Any] = {"textcoords": "offset points", "ha": align, "va": "center_baseline"}
                axes.annotate(local.rounded(end), (end, row), (side, 0), size=SMALL_SIZE - 0.5, color=INK, **beside)
    low, high = local.span
    axes.set_yticks(range(len(_INTERVALS)), [f"{100 * share:.0f}" for share in _INTERVALS])
    axes.set(xlim=(low - 0.09 * (high - low), high), ylim=(len(_INTERVALS) - 0.5, -0.9))
    add_legend(axes, loc="upper left", ncols=2, borderaxespad=0.2)


def _categories(axes: Axes, local: _Local) -> None:
    _ = local.subject.translate
    style_axes(axes, title=_("Forecast and climatology"), y=_("Probability (%)"))
    shares = whole_percentages(local.forecast["probability"].values)
    bars = axes.bar(range(3), shares, 0.6, color=local.colours)
    axes.bar_label(bars, [f"{share:.0f}%" for share in shares], padding=2, size=SMALL_SIZE + 1, color=INK)
    usual = 100 * local.forecast["climatological_probability"].values
    axes.hlines(usual, np.arange(3) - 0.42, np.arange(3) + 0.42, color=INK, linestyle="--", label=_("Climatology"))
    axes.set_xticks(range(3), local.subject.categories)
    axes.set_ylim(0, 1.25 * max(*shares, *usual))
    add_legend(axes, loc="upper right")


def _history(axes: Axes, local: _Local) -> None:
    """Each past season as a bar from the median, in its category's colour, with the analogue years named."""
    _, season = local.subject.translate, local.subject.results.season
    style_axes(axes, title=_("Analogue years") if local.analogues else _("Past seasons"), y=local.label)
    observed = local.observed.dropna("year")
    years, values, limits = observed["year"].values, observed.values, local.forecast["threshold"].values
    normal = float(amount_at(local.forecast["climatological_quantile"], 0.5))
    axes.axhspan(*limits, color=RULE, alpha=0.25, linewidth=0, label=local.subject.categories[1])
    axes.axhline(normal, color=MUTED, linewidth=0.7)
    is_analogue = np.isin(years, local.analogues)
    alphas = np.where(is_analogue | (not local.analogues), 1, 0.3)
    colours = [
        (local.colours[category], alpha) for category, alpha in zip(np.digitize(values, limits), alphas, strict=True)
    ]
    axes.bar(years, values - normal, 0.75, normal, color=colours)
    for year, value in zip(years[is_analogue], values[is_analogue], strict=True):
        name, is_up = season.year_label(int(year)) if season else str(year), value >= normal
        beside: dict[str, Any] = {
            "textcoords": "offset points",
            "ha": "center",
            "va": "bottom" if is_up else "top",
            "rotation": 90,
        }
        axes.annotate(literal(name), (year, value), (0, 3 if is_up else -3), size=6.5, color=INK, **beside)
    axes.use_sticky_edges = False
    axes.margins(x=0.02, y=0.28 if local.analogues else 0.15)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.set_yticks([tick for tick in axes.get_yticks()[1:-1] if tick >= local.floor])
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    add_legend(axes, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.1)


_CHARTS: dict[str, Callable[[Axes, _Local], None]] = {
    "distribution": _distribution,
    "exceedance": _exceedance,
    "intervals": _intervals,
    "categories": _categories,
    "history": _history,
}
