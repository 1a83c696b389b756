"""Finished maps of bare probabilities or values. They need no results folder, so any outlook can be drawn."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.arrays import CATEGORIES, Array
from seasonal.figures.canvas import Panel, locked
from seasonal.figures.maps import chart
from seasonal.figures.maps.axes import MapAxes
from seasonal.figures.maps.context import MapContext, load_context
from seasonal.figures.maps.contours import fill_surface, reach_km, surface_codes, surface_of, with_filled_area
from seasonal.figures.maps.fill import NO_DATA, fill_points, stipple
from seasonal.figures.maps.geometry import PointGeometry, Shapes, geometry_of
from seasonal.figures.maps.labels import add_labels
from seasonal.figures.maps.layout import Heading, MapLayout
from seasonal.figures.maps.legend import MapLegend, Ramp
from seasonal.figures.maps.scales import Scale, automatic, shades
from seasonal.figures.maps.style import Look, Style
from seasonal.figures.maps.titles import CATEGORY_NAMES
from seasonal.language import N_, number, translator
from seasonal.outlook.categories import NO_SIGNAL, most_likely, nearest_class, share_in_percent, whole_percentages
from seasonal.outlook.surface import Surface


@dataclass(frozen=True)
class Mask:
    """The points that take the `look` of a mask, with its `label` in the legend and its `rule` in the small print."""

    where: xr.DataArray
    look: Look
    label: str
    rule: str


@dataclass(frozen=True)
class Remarks:
    """What a map says besides its values. The first of the `masks` that covers a point wins."""

    masks: tuple[Mask, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


NO_REMARKS = Remarks()
# By the likeliest category of a class and the next.
_CLASS_NAMES = {
    (0, 1): N_("Below normal"),
    (1, 0): N_("Normal to below"),
    (1, 2): N_("Normal to above"),
    (2, 1): N_("Above normal"),
}


def category_colours(style: Style, palette: str) -> tuple[str, ...]:
    """One colour for each of below, normal and above."""
    return tuple(ramp[len(ramp) // 2] for ramp in style.palette(palette).ramps)


@locked
def tercile_map(
    probability: xr.DataArray,
    heading: Heading | None,
    *,
    shapes: Shapes | None = None,
    context: MapContext | None = None,
    palette: str = "rainfall",
    categories: tuple[str, ...] | None = None,
    climatological: xr.DataArray | None = None,
    remarks: Remarks = NO_REMARKS,
    figure: Panel | None = None,
    continuous: bool = False,
) -> Figure:
    """The most likely category, from fractions on `category` and a grid, `station`, `index` or `zone`.

    Zones are filled where `shapes` has their names. `palette` is rainfall, temperature or other. `figure` may be a
    SubFigure; with no `heading`, the map and its legend fill it. A `continuous` field follows the settings
    `fill` and `smooth`.
    """
    context = context or load_context()
    _ = translator(context.options.language)
    categories = categories or tuple(map(_, CATEGORY_NAMES))
    geometry = geometry_of(probability, shapes)
    values = geometry.values(probability).astype(float)
    has_data = np.isfinite(values).all(axis=1)
    usual = None if climatological is None else geometry.values(climatological)
    if continuous:
        context = with_filled_area(context, geometry, has_data | _covered(geometry, remarks))

    if context.style.classes:
        codes, looks, legend, percentages = tercile_classes(values, context, palette, categories)
    else:
        codes, looks, legend = tercile_shades(values, usual, context, palette, categories)
        percentages = whole_percentages(values)
    colours = category_colours(context.style, palette)
    if not geometry.placed.any():
        swatches = tuple((Look(colour=colour), name) for colour, name in zip(colours, categories, strict=True))
        legend = MapLegend(_("Probability (%)"), swatches=swatches)
        percentages = whole_percentages(values)
    codes, looks, legend, masked = with_masks(
        geometry, np.where(has_data, codes, NO_DATA), looks, legend, remarks, context
    )
    percentages = np.where((has_data & ~masked)[:, None], percentages, np.nan)
    surface = surface_of(context, geometry, codes != NO_DATA) if continuous else None
    legend = _with_interpolation(legend, surface, context, geometry, codes)
    layout = MapLayout(geometry, codes != NO_DATA, heading, context, figure)
    if not isinstance(layout.axes, MapAxes):
        layout.set_legend(legend)
        chart.draw_terciles(layout.axes, geometry.names, percentages, colours, codes, looks)
        return layout.figure
    words = dict(zip(CATEGORIES, (name.lower() for name in categories), strict=True))
    about = {
        "cards": _("Bars, from the top: the probability (%) of {above}, {normal} and {below}.").format(**words),
        "columns": _("Bars, from the left: the probability of {below}, {normal} and {above}.").format(**words),
    }
    # Which bars fit depends on the room that the legend leaves, so the legend is first set with a note about them.
    layout.set_legend(legend if geometry.kind == "grid" else replace(legend, notes=(about["cards"], *legend.notes)))
    fill_points(layout.axes, geometry, probability, codes, looks, cells=surface is None)
    if surface is not None:

        def between(used: Array) -> Array:
            mean = surface.mean(values, used)
            if context.style.classes:
                return tercile_classes(mean, context, palette, categories)[0]
            return tercile_shades(
                mean, None if usual is None else surface.mean(usual, used), context, palette, categories
            )[0]

        fill_surface(layout.axes, surface, surface_codes(surface, codes, masked, between), looks)
    bars = add_labels(layout.axes, geometry, percentages, colours)
    if geometry.kind != "grid" and bars != "cards":
        layout.set_legend(replace(legend, notes=(about[bars], *legend.notes)) if bars else legend)
    return layout.figure


@locked
def value_map(
    data: xr.DataArray,
    heading: Heading | None,
    *,
    label: str = "",
    scale: Scale | None = None,
    shapes: Shapes | None = None,
    context: MapContext | None = None,
    marked: xr.DataArray | None = None,
    remarks: Remarks = NO_REMARKS,
    figure: Panel | None = None,
    continuous: bool = False,
) -> Figure:
    """One number for each point, with `label` over its colour scale. `marked` points are dotted."""
    context = context or load_context()
    language = context.options.language
    geometry = geometry_of(data, shapes)
    values = geometry.values(data).astype(float)
    scale = scale or automatic(values)
    if continuous:
        context = with_filled_area(context, geometry, np.isfinite(values) | _covered(geometry, remarks))
    ramp = Ramp("", scale.colours, tuple(number(edge, language) for edge in scale.edges))
    looks = [Look(colour=colour) for colour in scale.colours]
    codes, looks, legend, masked = with_masks(
        geometry, scale.classify(values), looks, MapLegend(label, (ramp,)), remarks, context
    )
    marks = np.zeros(len(values), bool) if marked is None else geometry.values(marked) == 1
    surface = surface_of(context, geometry, codes != NO_DATA) if continuous else None
    layout = MapLayout(geometry, codes != NO_DATA, heading, context, figure)
    layout.set_legend(_with_interpolation(legend, surface, context, geometry, codes))
    if isinstance(layout.axes, MapAxes):
        fill_points(layout.axes, geometry, data, codes, looks, cells=surface is None)
        if surface is not None:
            between = surface_codes(surface, codes, masked, lambda used: scale.classify(surface.mean(values, used)))
            fill_surface(layout.axes, surface, between, looks)
        stipple(layout.axes, geometry, marks)
        add_labels(layout.axes, geometry)
    else:
        chart.draw_values(layout.axes, geometry.names, np.where(masked, np.nan, values), codes, looks, marks, language)
    return layout.figure


@locked
def class_map(
    probability: xr.DataArray,
    climatological: xr.DataArray,
    heading: Heading | None,
    classify: Callable[[Array, Array], Array],
    looks: list[Look],
    legend: MapLegend,
    *,
    shapes: Shapes | None,
    context: MapContext,
    remarks: Remarks,
    figure: Panel | None,
) -> Figure:
    """One of `looks` at each point, which `classify` chooses from its forecast and its usual probabilities.

    The first looks are the categories' own. The pointer reads the probability of the category that is shown.
    """
    geometry = geometry_of(probability, shapes)
    values = geometry.values(probability).astype(float)
    has_data, count, usual = np.isfinite(values).all(axis=1), values.shape[1], geometry.values(climatological)
    context = with_filled_area(context, geometry, has_data | _covered(geometry, remarks))
    found = np.where(has_data, classify(values, usual), NO_DATA)
    own = np.where((found >= 0) & (found < count), 100 * values[np.arange(len(values)), found % count], np.nan)
    _ = translator(context.options.language)
    if not geometry.placed.any():
        swatches = tuple(swatch for swatch in legend.swatches if swatch[0] in looks[:count])
        legend = replace(legend, caption=_("Probability (%)"), swatches=swatches, notes=())
    elif (shown := own[np.isfinite(own) & ~_covered(geometry, remarks) & context.inside(geometry)]).size:
        # One flat colour would otherwise be read as a certainty.
        low, high = (share_in_percent(min(end, 99) / 100) for end in (shown.min(), shown.max()))
        caution = _("The category shown has a probability of {low}% to {high}%, depending on the place.")
        caution = _("The category shown has a probability of {low}%.") if low == high else caution
        remarks = replace(remarks, cautions=(caution.format(low=low, high=high), *remarks.cautions))
    codes, looks, legend, masked = with_masks(geometry, found, looks, legend, remarks, context)
    surface = surface_of(context, geometry, codes != NO_DATA)
    layout = MapLayout(geometry, codes != NO_DATA, heading, context, figure)
    layout.set_legend(_with_interpolation(legend, surface, context, geometry, codes))
    if not isinstance(layout.axes, MapAxes):
        percentages = np.where((has_data & ~masked)[:, None], whole_percentages(values), np.nan)
        colours = [look.colour for look in looks[:count]]
        chart.draw_terciles(layout.axes, geometry.names, percentages, colours, codes, looks)
        layout.axes.set_xticks(range(0, 101, 20), [*map(str, range(0, 100, 20)), "100%"])
        return layout.figure
    readout = probability.isel(category=0, drop=True).transpose(*geometry.dims)
    fill_points(
        layout.axes, geometry, readout.copy(data=own.reshape(readout.shape)), codes, looks, cells=surface is None
    )
    if surface is not None:
        between = surface_codes(
            surface, codes, masked, lambda used: classify(surface.mean(values, used), surface.mean(usual, used))
        )
        fill_surface(layout.axes, surface, between, looks)
    add_labels(layout.axes, geometry)
    return layout.figure


def tercile_shades(
    values: Array, usual: Array | None, context: MapContext, palette: str, categories: tuple[str, ...]
) -> tuple[Array, list[Look], MapLegend]:
    style, language = context.style, context.options.language
    _ = translator(language)
    count = len(style.bins)
    ramps = [shades(ramp, count) for ramp in style.palette(palette).ramps]
    category = most_likely(values, style.bins[0] / 100, usual)
    strength = np.digitize(whole_percentages(values)[np.arange(len(values)), category], style.bins) - 1
    codes = np.where(category == NO_SIGNAL, 3 * count, category * count + strength.clip(0))
    looks = [*(Look(colour=colour) for ramp in ramps for colour in ramp), style.looks.no_signal]
    labels = tuple(number(edge, language, 0) for edge in style.bins)
    rule = _("No signal: no one category is favoured with a probability of {percent}% or more.")
    legend = MapLegend(
        _("Probability of the most likely category (%)"),
        tuple(Ramp(name, ramp, labels) for name, ramp in zip(categories, ramps, strict=True)),
        ((style.looks.no_signal, _("No signal")),),
        notes=(rule.format(percent=number(style.bins[0], language)),),
    )
    return codes, looks, legend


def tercile_classes(
    values: Array, context: MapContext, palette: str, categories: tuple[str, ...]
) -> tuple[Array, list[Look], MapLegend, Array]:
    style = context.style
    _ = translator(context.options.language)
    odds = np.array([outlook.probabilities for outlook in style.classes])
    nearest = nearest_class(values, odds / 100)
    looks = [*(Look(colour=outlook.colour(palette)) for outlook in style.classes), style.looks.no_signal]
    ramps = []
    for look, shares in zip(looks, odds, strict=False):
        first, second = np.argsort(-shares, kind="stable")[:2]
        title = _CLASS_NAMES.get((first, second))
        name = _(title) if title and categories == tuple(map(_, CATEGORY_NAMES)) else categories[first]
        ramps.append(Ramp(name, (look.colour,), (" / ".join(map(str, shares)),)))
    legend = MapLegend(
        _("Probabilities (%): {categories}").format(categories=" / ".join(name.lower() for name in categories)),
        tuple(ramps),
        ((style.looks.no_signal, _("No signal")),),
        notes=(_("Each forecast is rounded to the nearest class, or to no signal if equal odds are nearer."),),
    )
    percentages = np.where((nearest == NO_SIGNAL)[:, None], np.nan, odds[nearest])
    return np.where(nearest == NO_SIGNAL, len(odds), nearest), looks, legend, percentages


def _covered(geometry: PointGeometry, remarks: Remarks) -> Array:
    return np.any([np.zeros(len(geometry.lon), bool), *(geometry.values(mask.where) for mask in remarks.masks)], axis=0)


def _with_interpolation(
    legend: MapLegend, surface: Surface | None, context: MapContext, geometry: PointGeometry, codes: Array
) -> MapLegend:
    """The legend, saying how the colours between the points were got."""
    if surface is None:
        return legend
    _ = translator(context.options.language)
    if context.filled is None:
        note = _("The colours are smoothed between the grid points.")
    else:
        note = _(
            "The values are for the stations (dots). The colours between are interpolated, up to {distance} km away."
        )
        note = note.format(distance=reach_km(geometry, codes != NO_DATA))
    return replace(legend, notes=(*legend.notes, note))


def with_masks(
    geometry: PointGeometry, codes: Array, looks: list[Look], legend: MapLegend, remarks: Remarks, context: MapContext
) -> tuple[Array, list[Look], MapLegend, Array]:
    """The codes, looks and key with the masks and remarks added, and which points are masked."""
    _ = translator(context.options.language)
    masked = np.zeros(len(codes), bool)
    for mask in remarks.masks:
        covered = geometry.values(mask.where) & ~masked
        codes, looks, masked = np.where(covered, len(looks), codes), [*looks, mask.look], masked | covered
    swatches = (*legend.swatches, *((mask.look, mask.label) for mask in remarks.masks))
    if geometry.kind == "grid" or context.filled is not None or (geometry.placed.any() and np.any(codes == NO_DATA)):
        swatches += ((None, _("No data")),)
    notes = (*remarks.notes, *legend.notes, *(mask.rule for mask in remarks.masks))
    legend = replace(legend, swatches=swatches, warnings=remarks.warnings, cautions=remarks.cautions, notes=notes)
    return codes, looks, legend, masked
