"""What the bulletin announces for each place, by the same rules as its map, and the rows of its table."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.figures.consensus import place_name, zone_masks
from seasonal.figures.maps import MapContext, Subject
from seasonal.figures.maps.cautions import local_name
from seasonal.figures.maps.geometry import geometry_of
from seasonal.gazetteer import named_parts
from seasonal.geo import western_edge, wrap
from seasonal.language import N_, capitalised, translator
from seasonal.outlook.categories import NO_SIGNAL, most_likely, nearest_class
from seasonal.outlook.consensus import zone_mean
from seasonal.outlook.masks import Masks
from seasonal.results.consensus import by_zone, flattened
from seasonal.results.standing import trusted_points

# A place's state is a category (0, 1 or 2), `NO_SIGNAL`, or one of these.
NO_SKILL, DRY = -2, -3
_MOST_REGIONS = 50
_COMPASS = (
    (N_("North-west"), N_("North"), N_("North-east")),
    (N_("West"), N_("Centre"), N_("East")),
    (N_("South-west"), N_("South"), N_("South-east")),
)


@dataclass(frozen=True)
class AnnouncedPlaces:
    """Arrays are `(place, ...)`. `number` is a place's position in the data; `limits` are those of near normal.

    `trusted` is where the model has shown skill. A consensus has `objective` and `reasons`.
    Groups of places are `averaged`.
    """

    kind: Literal["grid", "stations", "zones", "regions", "sectors", "outlooks"]
    number: Array
    names: Array
    state: Array
    probability: Array
    usual: Array
    limits: Array
    weight: Array
    lon: Array
    lat: Array
    trusted: Array
    objective: Array | None = None
    reasons: Array | None = None
    averaged: bool = False

    def only(self, kept: Array) -> "AnnouncedPlaces":
        cut: dict[str, Any] = {key: item[kept] for key, item in vars(self).items() if isinstance(item, np.ndarray)}
        return replace(self, **cut)


def mapped_places(subject: Subject, context: MapContext, outlook: xr.Dataset | None) -> AnnouncedPlaces:
    """The points or consensus zones that have data and are on the map."""
    results, forecast = subject.results, subject.forecast()
    data = forecast if outlook is None else outlook.isel(year=-1)
    geometry = geometry_of(data["probability"], results.zone_shapes())
    usual, limits = (
        (flattened(forecast[name]) if outlook is None else by_zone(results, forecast[name])).T
        for name in ("climatological_probability", "threshold")
    )
    probability = flattened(data["probability"]).T
    masks = subject.masks() if outlook is None else zone_masks(subject, outlook)
    trusted = trusted_points(results, subject.model)
    is_zoned = results.zone_weights() is not None and (outlook is not None or geometry.dims == ("index",))
    names = [place_name(subject, name, is_zone=is_zoned) for name in geometry.names]
    places = AnnouncedPlaces(
        "zones" if is_zoned else geometry.kind,
        np.arange(len(probability)),
        np.array(names or [""] * len(probability), dtype=object),
        _masked(_favoured(probability, usual, context), masks),
        probability,
        usual,
        limits,
        np.cos(np.radians(geometry.lat)) if geometry.kind == "grid" else np.ones(len(probability)),
        geometry.lon,
        geometry.lat,
        flattened(trusted) if outlook is None else by_zone(results, trusted) >= 0.5,
        None if outlook is None else flattened(data["objective"]).T,
        None if outlook is None else data["reason"].values,
    )
    shown = context.inside(geometry) | ~geometry.placed if geometry.placed.any() else True
    places = places.only(shown & (np.isfinite(probability.sum(axis=1)) | (places.state == DRY)))
    if places.kind == "grid" or (is_zoned and not all(name.isdecimal() for name in geometry.names)):
        return places  # named zones keep the order that the project gave them
    return places.only(np.array(sorted(range(len(places.names)), key=lambda at: _in_order(str(places.names[at]))), int))


def _in_order(name: str) -> str:
    """Alphabetical whatever the accents, and with 2 before 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), unicodedata.normalize("NFKD", name.casefold()))


def _favoured(probability: Array, usual: Array, context: MapContext) -> Array:
    if not context.style.classes:
        return most_likely(probability, context.style.bins[0] / 100, np.nan_to_num(usual, nan=1 / 3))
    odds = np.array([outlook.probabilities for outlook in context.style.classes]) / 100
    nearest = nearest_class(probability, odds)
    return np.where(nearest == NO_SIGNAL, NO_SIGNAL, odds.argmax(axis=1)[nearest])


def _masked(state: Array, masks: Masks) -> Array:
    return np.select([flattened(masks.dry), flattened(masks.no_skill)], [DRY, NO_SKILL], state)


def table_rows(places: AnnouncedPlaces, subject: Subject, context: MapContext, most: int) -> AnnouncedPlaces:
    """The places themselves if there are at most `most`; otherwise the overridden ones, zones or other groups."""
    _ = translator(subject.options.language)
    if places.kind != "grid" and len(places.state) <= most:
        return places
    zones = subject.results.zone_weights()
    if places.reasons is None and places.kind != "zones" and zones is not None and zones.sizes["zone"] <= most:
        weights = np.nan_to_num(flattened(zones))[:, places.number]
        names = [place_name(subject, name, is_zone=True) for name in zones["zone"].values.tolist()]
        return _grouped(places, "zones", names, weights, context)
    if places.reasons is not None and places.reasons.astype(bool).any():
        return places.only(places.reasons.astype(bool))
    if parts := named_parts(places.lat, places.lon, places.weight, min(most, _MOST_REGIONS)):
        names = [capitalised(local_name(part.name, subject.options.language).removeprefix("the ")) for part in parts]
        return _grouped(places, "regions", names, np.array([part.members for part in parts]) * places.weight, context)
    if np.isfinite(places.lon + places.lat).all():
        names = [_(name) for row in _COMPASS for name in row]
        return _grouped(places, "sectors", names, (np.arange(9)[:, None] == _sectors(places)) * places.weight, context)
    states, counts = np.unique(places.state, return_counts=True)
    names = [_("Places: {count}").format(count=count) for count in counts]
    return _grouped(places, "outlooks", names, 1.0 * (states[:, None] == places.state), context)


def _sectors(places: AnnouncedPlaces) -> Array:
    """Which ninth of the places' bounding box each is in, row by row from the north-west."""

    def third(values: Array) -> Array:
        span = np.ptp(values)
        return np.minimum(3 * (values - values.min()) // span, 2).astype(int) if span else np.ones(len(values), int)

    eastward = (wrap(places.lon) - western_edge(places.lon)) % 360
    return 3 * third(-places.lat) + third(eastward)


def _grouped(
    places: AnnouncedPlaces,
    kind: Literal["zones", "regions", "sectors", "outlooks"],
    names: list[str],
    weights: Array,
    context: MapContext,
) -> AnnouncedPlaces:
    """Means over the part of each group that has a forecast. A group that is mostly masked is masked."""
    dry, no_skill = (zone_mean(1.0 * (places.state == state), weights) for state in (DRY, NO_SKILL))
    issued = weights * (places.state >= NO_SIGNAL)
    probability, usual = (zone_mean(values.T, issued).T for values in (places.probability, places.usual))
    state = np.where(
        dry + no_skill > 0.5, np.where(dry >= no_skill, DRY, NO_SKILL), _favoured(probability, usual, context)
    )
    limits, nowhere = zone_mean(places.limits.T, weights).T, np.full(len(names), np.nan)
    labels = np.arange(len(names)), np.array(names, dtype=object)
    trusted = zone_mean(1.0 * places.trusted, issued) >= 0.5
    groups = AnnouncedPlaces(
        kind, *labels, state, probability, usual, limits, weights.sum(1), nowhere, nowhere, trusted
    )
    return replace(groups, averaged=True).only(groups.weight > 0)
