"""Finished maps of bare probabilities or values. They need no results folder, so any outlook can be drawn."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.arrays import CATEGORIES, Array
from seasonal.figures.canvas import Panel, locked
from seasonal.figures.maps import chart
from seasonal.figures.maps.axes import MapAxes
from seasonal.figures.maps.context import MapContext, load_context
from seasonal.figures.maps.fill import NO_DATA, paint, stipple
from seasonal.figures.maps.geometry import Shapes, Sites, sites_of
from seasonal.figures.maps.labels import add_labels
from seasonal.figures.maps.layout import Heading, Sheet
from seasonal.figures.maps.legend import Key, Ramp
from seasonal.figures.maps.scales import Scale, automatic, shades
from seasonal.figures.maps.style import Look, Style
from seasonal.figures.maps.titles import CATEGORY_NAMES
from seasonal.language import N_, number, translator
from seasonal.outlook.categories import NO_SIGNAL, most_likely, nearest_class, whole_percentages


@dataclass(frozen=True)
class Mask:
    """The points that take the `look` of a mask, with its `label` in the key and its `rule` in the small print."""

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
    ground: MapContext | None = None,
    palette: str = "rainfall",
    categories: tuple[str, ...] | None = None,
    climatological: xr.DataArray | None = None,
    remarks: Remarks = NO_REMARKS,
    figure: Panel | None = None,
) -> Figure:
    """The most likely category, from fractions on `category` and a grid, `station`, `index` or `zone`.

    Zones are filled where `shapes` has their names. `palette` is rainfall, temperature or other. `figure` may be a
    SubFigure; with no `heading`, the map and its key fill it.
    """
    ground = ground or load_context()
    _ = translator("maps", ground.options.language)
    categories = categories or tuple(map(_, CATEGORY_NAMES))
    sites = sites_of(probability, shapes)
    values = sites.values(probability).astype(float)
    has_data = np.isfinite(values).all(axis=1)
    usual = None if climatological is None else sites.values(climatological)
    if ground.style.classes:
        codes, looks, key, percentages = _classes(values, ground, palette, categories)
    else:
        codes, looks, key = _shades(values, usual, ground, palette, categories)
        percentages = whole_percentages(values)
    colours = category_colours(ground.style, palette)
    if not sites.placed.any():
        swatches = tuple((Look(colour=colour), name) for colour, name in zip(colours, categories, strict=True))
        key = Key(_("Probability (%)"), swatches=swatches)
        percentages = whole_percentages(values)
    codes, looks, key, masked = _masked(sites, np.where(has_data, codes, NO_DATA), looks, key, remarks, ground)
    percentages = np.where((has_data & ~masked)[:, None], percentages, np.nan)
    sheet = Sheet(sites, has_data, heading, ground, figure)
    if not isinstance(sheet.axes, MapAxes):
        sheet.set_key(key)
        chart.draw_terciles(sheet.axes, sites.names, percentages, colours, codes, looks)
        return sheet.figure
    words = dict(zip(CATEGORIES, (name.lower() for name in categories), strict=True))
    about = {
        "cards": _("Bars, from the top: the probability (%) of {above}, {normal} and {below}.").format(**words),
        "columns": _("Bars, from the left: the probability of {below}, {normal} and {above}.").format(**words),
    }
    # Which bars fit depends on the room that the key leaves, so the key is first set with a note about them.
    sheet.set_key(key if sites.kind == "grid" else replace(key, notes=(about["cards"], *key.notes)))
    paint(sheet.axes, sites, probability, codes, looks)
    bars = add_labels(sheet.axes, sites, percentages, colours)
    if sites.kind != "grid" and bars != "cards":
        sheet.set_key(replace(key, notes=(about[bars], *key.notes)) if bars else key)
    return sheet.figure


@locked
def value_map(
    data: xr.DataArray,
    heading: Heading | None,
    *,
    label: str = "",
    scale: Scale | None = None,
    shapes: Shapes | None = None,
    ground: MapContext | None = None,
    marked: xr.DataArray | None = None,
    remarks: Remarks = NO_REMARKS,
    figure: Panel | None = None,
) -> Figure:
    """One number for each point, with `label` over its colour scale. `marked` points are dotted."""
    ground = ground or load_context()
    language = ground.options.language
    sites = sites_of(data, shapes)
    values = sites.values(data).astype(float)
    scale = scale or automatic(values)
    ramp = Ramp("", scale.colours, tuple(number(edge, language) for edge in scale.edges))
    looks = [Look(colour=colour) for colour in scale.colours]
    codes, looks, key, masked = _masked(sites, scale.classify(values), looks, Key(label, (ramp,)), remarks, ground)
    marks = np.zeros(len(values), bool) if marked is None else sites.values(marked) == 1
    sheet = Sheet(sites, codes != NO_DATA, heading, ground, figure)
    sheet.set_key(key)
    if isinstance(sheet.axes, MapAxes):
        paint(sheet.axes, sites, data, codes, looks)
        stipple(sheet.axes, sites, marks)
        add_labels(sheet.axes, sites)
    else:
        chart.draw_values(sheet.axes, sites.names, np.where(masked, np.nan, values), codes, looks, marks, language)
    return sheet.figure


def _shades(
    values: Array, usual: Array | None, ground: MapContext, palette: str, categories: tuple[str, ...]
) -> tuple[Array, list[Look], Key]:
    style, language = ground.style, ground.options.language
    _ = translator("maps", language)
    count = len(style.bins)
    ramps = [shades(ramp, count) for ramp in style.palette(palette).ramps]
    category = most_likely(values, style.bins[0] / 100, usual)
    strength = np.digitize(whole_percentages(values)[np.arange(len(values)), category], style.bins) - 1
    codes = np.where(category == NO_SIGNAL, 3 * count, category * count + strength.clip(0))
    looks = [*(Look(colour=colour) for ramp in ramps for colour in ramp), style.looks.no_signal]
    labels = tuple(number(edge, language, 0) for edge in style.bins)
    rule = _("No signal: no one category is favoured with a probability of {percent}% or more.")
    key = Key(
        _("Probability of the most likely category (%)"),
        tuple(Ramp(name, ramp, labels) for name, ramp in zip(categories, ramps, strict=True)),
        ((style.looks.no_signal, _("No signal")),),
        notes=(rule.format(percent=number(style.bins[0], language)),),
    )
    return codes, looks, key


def _classes(
    values: Array, ground: MapContext, palette: str, categories: tuple[str, ...]
) -> tuple[Array, list[Look], Key, Array]:
    style = ground.style
    _ = translator("maps", ground.options.language)
    odds = np.array([outlook.probabilities for outlook in style.classes])
    nearest = nearest_class(values, odds / 100)
    looks = [*(Look(colour=outlook.colour(palette)) for outlook in style.classes), style.looks.no_signal]
    ramps = []
    for look, shares in zip(looks, odds, strict=False):
        first, second = np.argsort(-shares, kind="stable")[:2]
        title = _CLASS_NAMES.get((first, second))
        name = _(title) if title and categories == tuple(map(_, CATEGORY_NAMES)) else categories[first]
        ramps.append(Ramp(name, (look.colour,), (" / ".join(map(str, shares)),)))
    key = Key(
        _("Probabilities (%): {categories}").format(categories=" / ".join(name.lower() for name in categories)),
        tuple(ramps),
        ((style.looks.no_signal, _("No signal")),),
        notes=(_("Each forecast is rounded to the nearest class, or to no signal if equal odds are nearer."),),
    )
    percentages = np.where((nearest == NO_SIGNAL)[:, None], np.nan, odds[nearest])
    return np.where(nearest == NO_SIGNAL, len(odds), nearest), looks, key, percentages


def _masked(
    sites: Sites, codes: Array, looks: list[Look], key: Key, remarks: Remarks, ground: MapContext
) -> tuple[Array, list[Look], Key, Array]:
    """The codes, looks and key with the masks and remarks added, and which points are masked."""
    _ = translator("maps", ground.options.language)
    masked = np.zeros(len(codes), bool)
    for mask in remarks.masks:
        covered = sites.values(mask.where) & ~masked
        codes, looks, masked = np.where(covered, len(looks), codes), [*looks, mask.look], masked | covered
    swatches = (*key.swatches, *((mask.look, mask.label) for mask in remarks.masks))
    if sites.kind == "grid" or (sites.placed.any() and np.any(codes == NO_DATA)):
        swatches += ((None, _("No data")),)
    notes = (*remarks.notes, *key.notes, *(mask.rule for mask in remarks.masks))
    return codes, looks, replace(key, swatches=swatches, warnings=remarks.warnings, notes=notes), masked
