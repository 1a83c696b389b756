"""The maps of a model's forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.arrays import CATEGORIES
from seasonal.errors import InputError, suggestion
from seasonal.figures.canvas import Panel, locked
from seasonal.figures.maps.context import MapContext, load_context
from seasonal.figures.maps.layout import Heading
from seasonal.figures.maps.products import Mask, Remarks, tercile_map, value_map
from seasonal.figures.maps.scales import Ramps, Scale, diverging, sequential, shades, two_sided
from seasonal.figures.maps.style import Palette
from seasonal.figures.maps.titles import Subject
from seasonal.language import N_, number
from seasonal.messages import Text
from seasonal.outlook.exceedance import probability_above, probability_above_percentile
from seasonal.outlook.odds import odds_of
from seasonal.project.maps import Maps
from seasonal.results.folder import Results


@dataclass(frozen=True)
class Kind:
    """A kind of map: its title, and the variable of forecast.nc that it needs. Climate is the same in every year."""

    title: str
    needs: str
    is_climate: bool = False


KINDS = {
    "tercile": Kind(N_("Most likely category"), "probability"),
    "below": Kind(N_("Probability of below normal"), "probability"),
    "normal": Kind(N_("Probability of near normal"), "probability"),
    "above": Kind(N_("Probability of above normal"), "probability"),
    "odds_below": Kind(N_("Relative odds of below normal"), "probability"),
    "odds_normal": Kind(N_("Relative odds of near normal"), "probability"),
    "odds_above": Kind(N_("Relative odds of above normal"), "probability"),
    "value": Kind(N_("Forecast value"), "predicted"),
    "anomaly": Kind(N_("Difference from normal"), "anomaly"),
    "percent_of_normal": Kind(N_("Percent of normal"), "percent_of_normal"),
    "standardised_anomaly": Kind(N_("Standardised anomaly"), "standardised_anomaly"),
    "spi": Kind(N_("Standardised precipitation index"), "spi"),
    "exceedance": Kind(N_("Probability of exceedance"), "quantile"),
    "lower_threshold": Kind(N_("Lower limit of near normal"), "threshold", is_climate=True),
    "upper_threshold": Kind(N_("Upper limit of near normal"), "threshold", is_climate=True),
    "climatology": Kind(N_("Climatological mean"), "climatological_mean", is_climate=True),
}
_PERCENTS = tuple(range(10, 100, 10))
_PERCENTS_OF_NORMAL = (25, 50, 65, 75, 85, 95, 105, 115, 125, 150, 175, 200)
_ODDS = (0.2, 0.33, 0.5, 0.67, 0.8, 1.25, 1.5, 2, 3, 5)
_DEVIATIONS = (-2, -1.5, -1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1, 1.5, 2)


def forecast_kinds(results: Results, model: str | None = None) -> list[str]:
    """The keys of `KINDS` that can be drawn for a model: none without a forecast, and no values for a classifier."""
    forecast = results.forecast(model)
    return [] if forecast is None else [name for name, kind in KINDS.items() if kind.needs in forecast]


@locked
def forecast_map(
    results: Results,
    model: str | None = None,
    kind: str = "tercile",
    *,
    year: int | None = None,
    options: Maps | None = None,
    amount: float | None = None,
    percentile: float | None = None,
    figure: Panel | None = None,
    heading: bool = True,
) -> Figure:
    """A finished map of one of `forecast_kinds`, for `year` or the last year forecast.

    An exceedance map is of `amount`, in the predictand's units, or of each point's climatological `percentile` (0-100;
    by default 50). `figure` may be a SubFigure of a page that has its own title, with `heading` off.
    """
    subject = Subject.of(results, model, options)
    year = subject.forecast_year(year)
    kinds = forecast_kinds(results, subject.model)
    if kind not in kinds:
        raise InputError(
            Text("The model '{model}' has no map '{kind}'.", model=subject.model, kind=kind),
            code="unknown_map",
            remedy=suggestion(kind, kinds),
        )
    forecast, context = subject.forecast(year), load_context(subject.options, results.resolve)
    _, shapes = subject.translate, results.zone_shapes()
    remarks = Remarks() if KINDS[kind].is_climate else _remarks(subject, context, kind, year)
    subtitle = _(KINDS[kind].title)
    if kind == "tercile":
        is_thirds = not (results.project.categories.quantiles or results.project.categories.thresholds)
        # Fixed classes are shifts from thirds, and would be false of other categories.
        style = context.style if is_thirds else context.style.model_copy(update={"classes": ()})
        return tercile_map(
            forecast["probability"],
            subject.heading(subtitle, year) if heading else None,
            shapes=shapes,
            context=replace(context, style=style),
            palette=subject.palette,
            categories=subject.categories,
            climatological=forecast["climatological_probability"],
            remarks=remarks,
            figure=figure,
            continuous=True,
        )
    palette = context.style.palette(subject.palette)
    if kind == "exceedance":
        data, scale, subtitle = _exceedance(subject, forecast, palette, amount, percentile)
    else:
        data, scale = _values(forecast, kind, palette, remarks)
    label = _("Probability (%)") if kind in (*CATEGORIES, "exceedance") else subtitle
    if kind.startswith("odds_"):
        label = _("Times the usual odds")
    if KINDS[kind].needs in ("predicted", "anomaly") or KINDS[kind].is_climate:
        label = subject.with_units(label)
    textbox = subject.heading(subtitle, year)
    if KINDS[kind].is_climate:
        textbox = Heading(subject.title(), subtitle, (subject.climatology(),), textbox.service)
    titled = textbox if heading else None
    return value_map(
        data,
        titled,
        label=label,
        scale=scale,
        shapes=shapes,
        context=context,
        remarks=remarks,
        figure=figure,
        continuous=True,
    )


def map_masks(subject: Subject, context: MapContext, *, skill: bool = True) -> tuple[Mask, ...]:
    _, looks, found = subject.translate, context.style.looks, subject.masks()
    masks = []
    if skill and found.skill_limit is not None:
        rule = subject.skill_rule(found.skill_score, found.skill_limit)
        masks.append(Mask(found.no_skill, looks.no_skill, _("No skill"), rule))
    if found.dry_limit is not None:
        masks.append(Mask(found.dry, looks.dry, _("Dry season"), subject.dry_rule(found.dry_limit)))
    return tuple(masks)


def forecast_remarks(subject: Subject, context: MapContext, year: int) -> Remarks:
    """The masks and the warnings that every map of a forecast carries."""
    return Remarks(map_masks(subject, context), subject.warnings(year), cautions=subject.cautions())


def _remarks(subject: Subject, context: MapContext, kind: str, year: int) -> Remarks:
    _, notes = subject.translate, []
    if kind.startswith("odds_"):
        notes.append(_("Odds are the chance that a category happens, divided by the chance that it does not."))
    limits, language = subject.results.project.categories, subject.options.language
    if KINDS[kind].needs == "probability" and limits.thresholds:
        lower, upper = map(subject.amount, limits.thresholds)
        notes.append(_("Near normal means from {lower} to {upper}.").format(lower=lower, upper=upper))
    elif KINDS[kind].needs == "probability" and limits.quantiles:
        lower, upper = (number(round(100 * share, 1), language) for share in limits.quantiles)
        notes.append(_("Near normal means from percentile {lower} to {upper}.").format(lower=lower, upper=upper))
    return replace(forecast_remarks(subject, context, year), notes=tuple(notes))


def _values(forecast: xr.Dataset, kind: str, palette: Palette, remarks: Remarks) -> tuple[xr.DataArray, Scale]:
    data, sides = forecast[KINDS[kind].needs], (palette.below, palette.above)
    if kind in CATEGORIES:
        usual = forecast["climatological_probability"].sel(category=kind).values
        centre = 100 * float(np.nanmean(usual)) if np.isfinite(usual).any() else 100 / 3
        return 100 * data.sel(category=kind, drop=True), chance_scale(centre, palette, CATEGORIES.index(kind) - 1)
    if kind.startswith("odds_"):
        category = kind.removeprefix("odds_")
        # What is certain, as it can be in a season under way, has no odds but belongs at the end of the scale.
        odds = odds_of(forecast.assign(probability=data.clip(1e-6, 1 - 1e-6)))["relative_odds"].sel(
            category=category, drop=True
        )
        return odds, two_sided(_ODDS, 1, _ramps(palette, CATEGORIES.index(category) - 1))
    if kind == "percent_of_normal":
        return data, two_sided(_PERCENTS_OF_NORMAL, 100, sides)
    if kind in ("standardised_anomaly", "spi"):
        return data, two_sided(_DEVIATIONS, 0, sides)
    if kind == "anomaly":
        shown = data
        for mask in remarks.masks:
            shown = shown.where(~mask.where)
        return data, diverging((shown if shown.notnull().any() else data).values, 0, sides)
    if kind.endswith("_threshold"):
        data = data.sel(boundary=kind.removesuffix("_threshold"), drop=True)
    # Forecast, normal and limits share one scale, so that their maps can be compared.
    together = [
        forecast[name].values.ravel() for name in ("climatological_mean", "threshold", "predicted") if name in forecast
    ]
    return data, sequential(np.concatenate(together), palette.amounts)


def _exceedance(
    subject: Subject, forecast: xr.Dataset, palette: Palette, amount: float | None, percentile: float | None
) -> tuple[xr.DataArray, Scale, str]:
    _ = subject.translate
    if amount is not None and (percentile is not None or not np.isfinite(amount)):
        raise InputError(
            Text("An exceedance map is of one amount or one percentile."),
            code="exceedance_needs_one_limit",
            remedy=Text("Give one number for one of them."),
        )
    if amount is not None:
        title = _("Probability of more than {amount}").format(amount=subject.amount(amount))
        return 100 * probability_above(forecast["quantile"], amount), any_chances(palette.amounts), title
    percentile = 50 if percentile is None else percentile
    data = 100 * probability_above_percentile(forecast, percentile)
    title = _("Probability of exceeding percentile {percentile} of the climatology (usually {usual}%)").format(
        percentile=number(percentile, subject.options.language),
        usual=number(100 - percentile, subject.options.language),
    )
    return data, chance_scale(100 - percentile, palette, 1), title


def _ramps(palette: Palette, side: int) -> Ramps:
    """For less and more likely than usual, of an outcome that is low (-1), in the middle (0) or high (1)."""
    sides = palette.below, palette.above
    return (sides[::-1], (("#e7e0ef", "#9d87bd"), palette.normal), sides)[side + 1]


def any_chances(ramp: Sequence[str]) -> Scale:
    """Probabilities in per cent, where what is usual differs from place to place."""
    return Scale(_PERCENTS, shades(ramp, len(_PERCENTS) + 1))


def chance_scale(usual: float, palette: Palette, side: int) -> Scale:
    """Probabilities in per cent, white where they are about as usual."""
    centre = 5 * round(usual / 5)
    near = (30, 40) if abs(usual - 100 / 3) < 3 else (centre - 5, centre + 5)
    edges = {*near, *(edge for edge in _PERCENTS if not near[0] <= edge <= near[1]), near[0] - 5, near[1] + 5}
    return two_sided(sorted(edge for edge in edges if 0 < edge < 100), usual, _ramps(palette, side))
