"""The maps of a further set of categories: its forecast, its limits and its skill."""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.arrays import Array
from seasonal.figures.canvas import Panel, locked
from seasonal.figures.maps.context import MapContext, load_context
from seasonal.figures.maps.forecast import any_chances, chance_scale, forecast_remarks
from seasonal.figures.maps.layout import Heading
from seasonal.figures.maps.legend import MapLegend
from seasonal.figures.maps.products import Mask, Remarks, class_map, value_map
from seasonal.figures.maps.scales import sequential, shades
from seasonal.figures.maps.skill import score_scale
from seasonal.figures.maps.style import Look, Palette
from seasonal.figures.maps.titles import Subject
from seasonal.language import number, say, speaking, tr
from seasonal.messages import Text
from seasonal.outlook.categories import FAVOURED, NO_SIGNAL, most_favoured
from seasonal.project.category_sets import CategorySet
from seasonal.project.maps import Maps
from seasonal.results.category_sets import category_names, set_title
from seasonal.results.folder import Results

SET_SCORES = {
    "rpss": Text("Ranked probability skill score"),
    "brier_skill": Text("Brier skill score"),
    "roc_area": Text("ROC area"),
}


def _sides(chosen: CategorySet) -> Array:
    """-1, 0 or 1 for each category: whether it lies mostly under the median, around it, or over it."""
    edges = np.array([0, *chosen.levels, 1]) if chosen.levels else np.linspace(0, 1, chosen.size + 1)
    middle = (edges[1:] + edges[:-1]) / 2 - 0.5
    sides = np.sign(middle) * (np.abs(middle) > 0.02)
    return np.array([-1, *sides[1:-1], 1], int)


def set_colours(chosen: CategorySet, palette: Palette) -> tuple[str, ...]:
    """One for each category. Amounts are not below or above normal, so they take the colours of amounts."""
    if chosen.thresholds:
        return shades(palette.amounts, 2 * chosen.size + 1)[1::2]
    low, middle, high = np.bincount(_sides(chosen) + 1, minlength=3)
    under, over = (shades(ramp, 2 * count + 1)[1::2] for ramp, count in ((palette.below, low), (palette.above, high)))
    return *under[::-1], *shades(palette.normal[:2], middle), *over


def _names(subject: Subject, chosen: CategorySet) -> list[str]:
    return [say(name) for name in category_names(chosen, subject.results.run.predictand.units)]


def _titled(chosen: CategorySet, text: str) -> str:
    return tr("{where}: {what}", where=set_title(chosen), what=text)


@locked
def set_map(
    results: Results,
    model: str,
    chosen: CategorySet,
    category: int | None = None,
    *,
    year: int | None = None,
    options: Maps | None = None,
    figure: Panel | None = None,
) -> Figure:
    """The probability of one `category`, from 1; with none, the category that is most favoured."""
    subject = Subject.of(results, model, options)
    year, context = subject.forecast_year(year), load_context(subject.options, results.resolve)
    forecast = results.categories(chosen.name, model=model).sel(year=year, drop=True)
    with speaking(subject.options.language):
        remarks = _with_rainless(forecast_remarks(subject, context, year), subject, context, chosen, forecast, category)
        if category is None:
            return _favoured_map(subject, context, chosen, forecast, year, remarks, figure)
        palette, name = context.style.palette(subject.palette), _names(subject, chosen)[category - 1]
        side = _sides(chosen)[category - 1]
        if chosen.thresholds:
            ramp = palette.below if category == 1 else palette.above if category == chosen.size else palette.normal
            scale, label = any_chances(("#ffffff", *ramp)), tr("Probability (%)")
        else:
            usual = 100 * float(np.diff([0, *chosen.levels, 1])[category - 1])
            scale = chance_scale(usual, palette, side)
            label = tr("Probability (%); usually {usual}%", usual=number(round(usual, 1)))
            remarks = _with_ties(remarks, forecast["climatological_probability"].sel(category=category), usual)
        return value_map(
            100 * forecast["probability"].sel(category=category, drop=True),
            subject.heading(tr("Probability of the category “{name}”", name=name), year),
            label=label,
            scale=scale,
            shapes=results.zone_shapes(),
            context=context,
            remarks=remarks,
            figure=figure,
            continuous=True,
        )


def _with_rainless(
    remarks: Remarks,
    subject: Subject,
    context: MapContext,
    chosen: CategorySet,
    forecast: xr.Dataset,
    category: int | None,
) -> Remarks:
    """Where a limit is zero, the categories on either side of it are not the shares that their names say."""
    if chosen.thresholds or not subject.results.run.predictand.zero_bound:
        return remarks
    rainless = forecast["threshold"].sel(boundary=max((category or 1) - 1, 1), drop=True) == 0
    if not rainless.any():
        return remarks
    dry = Mask(rainless, context.style.looks.dry, tr("Dry season"), subject.dry_rule(0))
    others = [mask for mask in remarks.masks if mask.label != dry.label]
    for mask in remarks.masks:
        dry = replace(mask, where=mask.where | rainless) if mask.label == dry.label else dry
    return replace(remarks, masks=(*(replace(mask, where=mask.where & ~rainless) for mask in others), dry))


def _with_ties(remarks: Remarks, climatological: xr.DataArray, nominal: float) -> Remarks:
    """Counts, such as of rain days, are often tied on a limit, and a category then has another size than its name's."""
    own = 100 * climatological
    for mask in remarks.masks:
        own = own.where(~mask.where)
    if not (abs(own - nominal) > 100 * FAVOURED).any():
        return remarks
    caution = tr(
        "Many years have the same value, so the usual probability is {low:.0f}% to {high:.0f}%, depending on the "
        "place.",
        low=float(own.min()),
        high=float(own.max()),
    )
    return replace(remarks, cautions=(caution, *remarks.cautions))


def _favoured_map(
    subject: Subject,
    context: MapContext,
    chosen: CategorySet,
    forecast: xr.Dataset,
    year: int,
    remarks: Remarks,
    figure: Panel | None,
) -> Figure:
    colours = set_colours(chosen, context.style.palette(subject.palette))
    looks = [Look(colour=colour) for colour in colours]
    swatches, notes = tuple(zip(looks, _names(subject, chosen), strict=True)), []
    if chosen.thresholds:
        title = tr("Most likely category")
    else:
        title = tr("Most favoured category")
        swatches += ((context.style.looks.no_signal, tr("No signal")),)
        rule = tr(
            "A category is favoured if it is at least {points} percentage points more likely than usual. The one shown "
            "is the most times as likely as usual.",
            points=round(100 * FAVOURED),
        )
        notes.append(rule)

    shapes = subject.results.zone_shapes()
    if forecast["probability"].shape[1:] == (1,):
        # One place is better shown as a bar of all its probabilities than as a dot.
        forecast, shapes, title = forecast.drop_vars(["lat", "lon"], errors="ignore"), {}, tr("Probability (%)")

    def classify(values: Array, usual: Array) -> Array:
        found = np.argmax(values, axis=1) if chosen.thresholds else most_favoured(values, usual)
        return np.where(found == NO_SIGNAL, len(looks), found)

    return class_map(
        forecast["probability"],
        forecast["climatological_probability"],
        subject.heading(_titled(chosen, title), year),
        classify,
        [*looks, context.style.looks.no_signal],
        MapLegend(title, swatches=swatches, notes=tuple(notes)),
        shapes=shapes,
        context=context,
        remarks=remarks,
        figure=figure,
    )


@locked
def limit_map(
    results: Results,
    model: str,
    chosen: CategorySet,
    boundary: int,
    *,
    options: Maps | None = None,
    figure: Panel | None = None,
) -> Figure:
    """The amount at one of a set's quantiles, from 1. All its limits share one scale."""
    subject = Subject.of(results, model, options)
    context = load_context(subject.options, results.resolve)
    limits = results.categories(chosen.name, model=model)["threshold"].isel(year=-1, drop=True)
    with speaking(subject.options.language):
        title = say(limit_name(chosen, boundary))
        return value_map(
            limits.sel(boundary=boundary, drop=True),
            Heading(subject.title(), title, (subject.climatology(),), results.project.bulletin.service or ""),
            label=subject.with_units(title),
            scale=sequential(limits.values.ravel(), context.style.palette(subject.palette).amounts),
            shapes=results.zone_shapes(),
            context=context,
            figure=figure,
            continuous=True,
        )


def limit_name(chosen: CategorySet, boundary: int) -> str:
    return Text("Percentile {percentile:.3g} of the climatology", percentile=100 * chosen.levels[boundary - 1])


@locked
def set_skill_map(
    results: Results,
    model: str,
    chosen: CategorySet,
    score: str = "rpss",
    category: int | None = None,
    *,
    options: Maps | None = None,
    figure: Panel | None = None,
) -> Figure:
    """One of `SET_SCORES`: the RPSS of the set, or another of one `category`."""
    subject, skill = Subject.of(results, model, options), results.categories(chosen.name, "skill", model)[score]
    # The scales and the no-skill values are those of the main categories.
    like, no_skill = ("roc_area_below", 0.5) if score == "roc_area" else ("rpss", 0)
    with speaking(subject.options.language):
        name = say(SET_SCORES[score])
        notes = [f"{tr('Higher is better.')} {tr('A forecast with no skill scores {value}.', value=number(no_skill))}"]
        if category is None:
            title = _titled(chosen, name)
        else:
            skill = skill.sel(category=category, drop=True)
            title = tr("{score} of the category “{name}”", score=name, name=_names(subject, chosen)[category - 1])
            notes.append(tr("There is no score where the category was observed in every year, or in none."))
        notes.append(tr("A single place has few years in each category, so its score is uncertain."))
        return value_map(
            skill,
            subject.skill_heading(title),
            label=name,
            scale=score_scale(like, skill.values),
            shapes=results.zone_shapes(),
            context=load_context(subject.options, results.resolve),
            remarks=Remarks(warnings=subject.skill_warnings(), notes=tuple(notes)),
            figure=figure,
        )
