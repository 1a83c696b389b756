"""The area of a trigger: each point's share in the area's mean."""

import re
from collections.abc import Iterator

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError, suggestion
from seasonal.geo import wrap
from seasonal.messages import Text
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.places import extent, find_stations, labels, names, noun
from seasonal.prepare.points import Points
from seasonal.project.triggers import Trigger
from seasonal.spelling import name_key

# A network is national if one country has this share of its stations. Its border may be wrong by so many degrees.
_NATIONAL, _BORDER = 0.8, 0.06


def area_weights(rule: Trigger, inputs: Inputs) -> Array:
    """`(point,)` weights that add to one. A fault's key is that of the setting, within the rule's own table."""
    points = inputs.predictand.points
    if inputs.regions and inputs.regions.indexed:
        for setting in ("regions", "stations", "domain"):
            if getattr(rule, setting):
                cause = Text("the project forecasts one index for each zone, so the area must be made of zones.")
                raise ProjectError(cause, (setting,), code="area_of_indices", remedy=Text("Name them with `zones`."))
    parts = [
        *_zones(rule, inputs),
        *(members * points.area for members in (*_regions(rule, points), *_stations(rule, points))),
    ]
    weights = np.max(parts, axis=0) if parts else points.area
    if rule.domain is not None:
        lat, lon = _positions(points, "domain")
        weights = weights * (rule.domain.has_latitude(lat) & rule.domain.has_longitude(lon))
        if not weights.any():
            cause = Text("no {point} of the area lies inside this box.", point=noun(points))
            remedy = Text("The data cover {extent}.", extent=extent(lat, lon))
            raise ProjectError(cause, ("domain",), code="empty_area", remedy=remedy)
    return weights / weights.sum()


def _positions(points: Points, setting: str) -> tuple[Array, Array]:
    lat, lon = (points.coordinate(axis).astype(float) for axis in ("lat", "lon"))
    if not np.isfinite(lat + lon).any():
        raise ProjectError(
            Text("the predictand has no latitudes and longitudes."),
            (setting,),
            code="no_coordinates",
            remedy=Text("Give it a file of `coordinates`, or list the area's `stations`."),
        )
    return lat, lon


def _without_data(name: str, setting: str) -> ProjectError:
    cause = Text("the predictand has no usable data for '{name}'.", name=name)
    return ProjectError(cause, (setting,), code="empty_area", remedy=Text("Remove it from the area."))


def _zones(rule: Trigger, inputs: Inputs) -> Iterator[Array]:
    """A zone keeps its own weights, and counts by its size beside other parts."""
    for name in rule.zones:
        if (zones := inputs.regions) is None:
            cause = Text("This project has no zones.")
            raise ProjectError(cause, ("zones",), code="no_zones", remedy=Text("Add a [zones] table."))
        found = find_stations(zones.names, zones.names, [name])[name]
        if not found:
            cause = Text("There is no zone '{zone}'.", zone=name)
            raise ProjectError(cause, ("zones",), code="unknown_zone", remedy=suggestion(name, zones.names))
        if not (weights := zones.weights[found[0]]).any():
            raise _without_data(name, "zones")
        yield weights * inputs.predictand.points.area[weights > 0].sum()


def _stations(rule: Trigger, points: Points) -> Iterator[Array]:
    if not rule.stations:
        return
    if points.kind == "grid":
        cause = Text("`{setting}` names stations, but the predictand is a grid.", setting="stations")
        raise ProjectError(cause, ("stations",), code="stations_of_grid", remedy=Text("Use `domain` instead."))
    ids, full_names = labels(points.used)
    for name, positions in find_stations(ids, full_names, rule.stations).items():
        if not positions:
            cause = Text("the predictand has no station '{name}'.", name=name)
            raise ProjectError(cause, ("stations",), code="unknown_station", remedy=suggestion(name, ids + full_names))
        if not (members := np.isin(np.flatnonzero(points.used.values), positions)).any():
            raise _without_data(name, "stations")
        yield members


def _within_border(lat: Array, lon: Array) -> tuple[Array, Array]:
    """Outlines are only so exact. A national network's station that lies just beyond its border is moved inside."""
    import shapely

    from seasonal.gazetteer.countries import countries_at, outline_of

    countries = countries_at(lat, lon)
    found, counts = np.unique(countries[countries >= 0], return_counts=True)
    if len(found) < 2 or counts.max() < _NATIONAL * counts.sum():
        return lat, lon
    home, lat, lon = int(found[counts.argmax()]), lat.copy(), wrap(lon).copy()
    inland = outline_of(home).buffer(-0.01)
    for at in np.flatnonzero((countries != home) & (countries >= 0)) if not inland.is_empty else ():
        way = shapely.shortest_line(inland, shapely.Point(lon[at], lat[at]))
        if way.length <= _BORDER:
            lon[at], lat[at] = way.coords[0]
    return lat, lon


def regions_of(lat: Array, lon: Array, *, stations: bool) -> dict[str, Array]:
    """The countries, their parts and their provinces that hold any of the points, each with its `(point,)` members."""
    from seasonal.gazetteer.countries import countries_at, country_name, provinces_at
    from seasonal.gazetteer.layers import NOWHERE
    from seasonal.gazetteer.names import part_of_country, province_of
    from seasonal.gazetteer.regions import HALVES, QUARTERS, DomainPoints

    lat, lon = _within_border(lat, lon) if stations else (lat, lon)
    countries, provinces = countries_at(lat, lon), provinces_at(lat, lon)
    bodies = {one.country: one for one in DomainPoints.of(lat, lon, None).territories() if not one.province}
    found: dict[str, Array] = {}
    for country in sorted(set(countries.tolist()) - {NOWHERE}, key=lambda one: (-(countries == one).sum(), one)):
        own = found[country_name(country)] = countries == country
        for side in (*HALVES, *QUARTERS) if country in bodies else ():
            name = part_of_country(country, side).removeprefix("the ")
            found[name] = np.isin(np.arange(len(lat)), bodies[country].part(side))
        for province in sorted(set(provinces[own]) - {""}):
            found[str(province_of(province, country))] = own & (provinces == province)
    return {name: members for name, members in found.items() if members.any()}


def _regions(rule: Trigger, points: Points) -> Iterator[Array]:
    if not rule.regions:
        return
    from seasonal.gazetteer.countries import country_name, find_country

    known = regions_of(*_positions(points, "regions"), stations=points.kind != "grid")
    bare = {name: re.sub(r" \([^()]*\)$", "", name) for name in known}
    for name in rule.regions:
        country = find_country(name)
        keys = [name_key(word) for word in (re.sub(r"(?i)^the ", "", name), name)]
        found = [
            one for one in known if name_key(one) in keys or (country is not None and one == country_name(country))
        ]
        found = found or [one for one in known if name_key(bare[one]) in keys]
        if len(found) > 1:
            cause = Text("several provinces are called '{name}'.", name=name)
            remedy = Text("Choose from: {choices}.", choices=", ".join(found))
            raise ProjectError(cause, ("regions",), code="several_regions", remedy=remedy)
        if not found:
            cause = Text("no {point} lies in a country or a province called '{name}'.", point=noun(points), name=name)
            remedy = suggestion(name, dict.fromkeys(bare.values()))
            raise ProjectError(cause, ("regions",), code="unknown_region", remedy=remedy)
        yield known[found[0]]


def area_choices(inputs: Inputs) -> dict[str, list[str]]:
    """The names that each setting of an area may have."""
    points, zones = inputs.predictand.points, inputs.regions
    choices = {"regions": [], "zones": list(zones.names) if zones else [], "stations": []}
    if not (zones and zones.indexed):
        lat, lon = (points.coordinate(axis).astype(float) for axis in ("lat", "lon"))
        choices["regions"] = list(regions_of(lat, lon, stations=points.kind != "grid"))
        choices["stations"] = [] if points.kind == "grid" else sorted(names(points), key=name_key)
    return choices
