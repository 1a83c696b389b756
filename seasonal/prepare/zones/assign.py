"""Zones over the predictand's points, and their indices as the predictand."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import suggestion
from seasonal.findings import listing
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field, Inputs, Regions
from seasonal.prepare.missing_data import constant
from seasonal.prepare.places import extent, find_stations, labels, mention, names, noun
from seasonal.prepare.points import Points
from seasonal.prepare.source_reader import placed
from seasonal.prepare.zones import clustering, geometry, naming
from seasonal.prepare.zones.indices import LEAST_SPREAD, RegionalIndex, zone_means
from seasonal.project.files import resolve
from seasonal.project.zones import Zones

WHOLE_DOMAIN = "Whole domain"


def with_zones(inputs: Inputs, zones: Zones, folder: Path, log: FindingLog, *, by_place: bool = False) -> Inputs:
    """The inputs with their regions; with `zones.index`, the regions take the place of the predictand's points.

    `by_place` is how zones drawn from the data are named, unless `zones.naming` says.
    """
    zones = zones.model_copy(update={"naming": zones.naming or ("place" if by_place else "number")})
    regions = _regions(inputs.predictand, zones, folder, log)
    if zones.file:
        inputs = replace(inputs, files=(*inputs.files, resolve(folder, zones.file)))
    if not zones.index:
        return replace(inputs, regions=regions)
    predictand, regions, index = _indexed(
        inputs.predictand, regions, zones, inputs.zero_bound, log, inputs.normal_values
    )
    if inputs.under_way is not None:
        from seasonal.prepare.under_way import by_zone

        inputs = replace(inputs, under_way=by_zone(inputs.under_way, index, len(inputs.years)))
    return replace(
        inputs,
        predictand=predictand,
        regions=regions,
        zero_bound=inputs.zero_bound and not index.standardised,
        history=None if inputs.history is None else zone_means(inputs.history, index.weights),
        normal_values=index(np.arange(len(inputs.years)))[len(inputs.years) :],
        predictand_for_fold=index if index.depends_on_years else None,
    )


def zone_indices(field: Field, zones: Zones, training: Array, log: FindingLog, *, zero_bound: bool) -> Field:
    """Each zone's index in place of the points, as the rows `training` define it, or all rows if there are none."""
    indices, _, index = _indexed(field, _regions(field, zones, Path(), log), zones, zero_bound, log)
    return replace(indices, values=index(training)) if index.depends_on_years and len(training) else indices


def _regions(field: Field, zones: Zones, folder: Path, log: FindingLog) -> Regions:
    points = field.points
    shapes: tuple[Any, ...] | None
    if zones.file:
        titles, shapes, members = _from_polygons(resolve(folder, zones.file), zones, points, log)
    else:
        if zones.stations:
            titles, members = tuple(zones.stations), _from_lists(zones, points, log)
        elif zones.method:
            members = _from_data(field, zones, log)
            titles = naming.numbered(len(members))
        else:
            titles, members = (WHOLE_DOMAIN,), np.ones((1, points.size), dtype=bool)
        shapes = geometry.outlines(members, points)
    drawn = shapes if shapes is None or zones.file else geometry.within_borders(shapes, points)
    if zones.method and zones.naming == "place" and drawn is not None:
        titles = naming.by_place(drawn)
    titles = naming.renamed(titles, zones.names, log)
    if (outside := members.sum(0) == 0).any():
        say, which = log.warn if zones.index and points.kind != "grid" else log.note, mention(points, outside)
        say(
            Text("In no zone, and so not used: {points}.", points=which)
            if zones.index
            else Text("In no zone: {points}.", points=which),
            code="in_no_zone",
        )
    weights = _weights(members, shapes, zones, points, log)
    if (empty := weights.sum(1) == 0).any():
        log.warn(
            Text(
                "Zones with no {point} to speak for them: {zones}.",
                point=noun(points),
                zones=listing(np.array(titles)[empty]),
            ),
            code="empty_zones",
        )
    listed = {} if points.kind == "grid" else {t: tuple(names(points, m)) for t, m in zip(titles, members, strict=True)}
    return Regions(titles, weights, drawn, listed)


def _from_polygons(
    path: Path, zones: Zones, points: Points, log: FindingLog
) -> tuple[tuple[str, ...], tuple[Any, ...], Array]:
    from seasonal.formats.polygons import read_polygons

    with placed(log.key, "file"):
        polygons = read_polygons(path, zones.name_field)
    log.findings.extend(polygons.findings)
    lon, lat = geometry.places(points)
    if not np.isfinite(lon + lat).any():
        raise log.error(
            Text(
                "the predictand has no latitudes and longitudes to place it in the polygons of {polygons}.",
                polygons=path.name,
            ),
            code="no_coordinates",
            remedy=Text("Give it a file of `coordinates`, or list each zone's `stations`."),
        )
    members = geometry.inside(polygons.shapes, points)
    if not members.any():
        corners = np.array([shape.bounds for shape in polygons.shapes])
        raise log.error(
            Text(
                "no {point} lies in a polygon of {polygons}. The polygons cover {covered}, and the predictand "
                "{extent}.",
                point=noun(points),
                polygons=path.name,
                covered=extent(corners[:, 1::2].ravel(), corners[:, ::2].ravel()),
                extent=extent(lat, lon),
            ),
            code="outside_polygons",
        )
    return tuple(polygons.names), tuple(polygons.shapes), members


def _find(wanted: list[str], setting: str, points: Points, log: FindingLog) -> dict[str, list[int]]:
    """Positions among all the stations, those left out for their gaps included."""
    if points.kind == "grid":
        raise log.error(
            Text("`{setting}` names stations, but the predictand is a grid.", setting=setting),
            setting,
            code="stations_of_grid",
            remedy=Text("Remove it."),
        )
    ids, full_names = labels(points.used)
    found = find_stations(ids, full_names, wanted)
    for word, positions in found.items():
        if not positions:
            raise log.error(
                Text("the predictand has no station '{name}'.", name=word),
                setting,
                code="unknown_station",
                remedy=suggestion(word, ids + full_names),
            )
    return found


def _from_lists(zones: Zones, points: Points, log: FindingLog) -> Array:
    found = _find([word for words in zones.stations.values() for word in words], "stations", points, log)
    members = np.zeros((len(zones.stations), points.used.size), dtype=bool)
    for zone, words in zip(members, zones.stations.values(), strict=True):
        zone[[position for word in words for position in found[word]]] = True
    members = members[:, points.used.values]
    if (members.sum(0) > 1).any():
        log.note(
            Text("In more than one zone: {points}.", points=mention(points, members.sum(0) > 1)),
            code="in_several_zones",
        )
    return members


def _from_data(field: Field, zones: Zones, log: FindingLog) -> Array:
    varying = ~constant(field.values)
    if zones.count > varying.sum():
        raise log.error(
            Text(
                "{count} zones cannot be drawn from {points}.",
                count=zones.count,
                points=counted(int(varying.sum()), noun(field.points)),
            ),
            "count",
            code="too_many_zones",
            remedy=Text("Ask for fewer."),
        )
    draw = clustering.cluster if zones.method == "cluster" else clustering.rotated_components
    groups = np.full(field.points.size, -1)
    groups[varying] = draw(clustering.unit_series(field.values[:, varying]), zones.count)
    members = np.unique(groups[varying])[:, None] == groups
    how = Text("k-means clustering") if zones.method == "cluster" else Text("varimax-rotated principal components")
    log.note(
        Text(
            "{zones} drawn by {method} of the standardised predictand. They are drawn once, from all the training "
            "years, and not again in each fold; the predictors play no part in it.",
            zones=counted(len(members), "zone"),
            method=how,
        ),
        code="zones_from_data",
    )
    if len(members) < zones.count:
        log.warn(
            Text(
                "The data support only {count} of the {asked} zones asked for.", count=len(members), asked=zones.count
            ),
            code="fewer_zones",
        )
    # Numbered from north to south, or else by their first station's name.
    lat = np.nan_to_num(field.points.coordinate("lat"))
    first = ["" if field.points.kind == "grid" else min(names(field.points, zone)) for zone in members]
    return members[sorted(range(len(members)), key=lambda zone: (-round(lat[members[zone]].mean(), 6), first[zone]))]


def _weights(members: Array, shapes: tuple[Any, ...] | None, zones: Zones, points: Points, log: FindingLog) -> Array:
    weights = members * (1.0 if zones.weighting == "equal" else points.area)
    if zones.weights:
        given = np.full(points.used.size, np.nan)
        for word, positions in _find(list(zones.weights), "weights", points, log).items():
            given[positions] = zones.weights[word]
        given = given[points.used.values]
        if (lacking := np.isnan(given) & members.any(0)).any():
            raise log.error(
                Text("there is no weight for {points}.", points=mention(points, lacking)),
                "weights",
                code="weight_missing",
                remedy=Text("Give each one, or 0."),
            )
        weights = members * np.nan_to_num(given)
    elif zones.weighting == "area" and points.kind != "grid":
        lon, lat = geometry.places(points)
        if shapes is None or np.isnan(lon + lat)[members.any(0)].any():
            raise log.error(
                Text("area weights need the latitude and longitude of every station."),
                "weighting",
                code="no_coordinates",
                remedy=Text('Add them, or set weighting = "equal".'),
            )
        for row, zone, shape in zip(weights, members, shapes, strict=True):
            row[zone] = geometry.station_areas(shape, lon[zone], lat[zone]) if zone.any() else 0
    total = weights.sum(1, keepdims=True)
    return weights / np.where(total > 0, total, 1)


def _indexed(
    field: Field, regions: Regions, zones: Zones, zero_bound: bool, log: FindingLog, beyond: Array | None = None
) -> tuple[Field, Regions, RegionalIndex]:
    """`beyond` has the values of further years, which become the last rows of the index."""
    standardised = zones.index == "standardised"
    kept = np.flatnonzero(regions.weights.any(1))
    if not len(kept):
        raise log.error(
            Text("no zone has a point with a weight above zero, so there is no index to forecast."),
            "index",
            code="no_zone_index",
        )
    titles, weights = tuple(regions.names[zone] for zone in kept), regions.weights[kept]
    shapes = regions.shapes and tuple(regions.shapes[zone] for zone in kept)
    coords: dict[str, Any] = {"index": list(titles)}
    if shapes:
        middles = [shape.representative_point() for shape in shapes]
        coords |= {"lat": ("index", [dot.y for dot in middles]), "lon": ("index", [dot.x for dot in middles])}
    values = field.values if beyond is None or not len(beyond) else np.concatenate([field.values, beyond])
    index = RegionalIndex(values, weights, standardised, zero_bound)
    gaps = bool(np.isnan(field.values).any())
    by_area = zones.weighting == "area" or (zones.weighting is None and field.points.kind == "grid")
    weighting = (
        Text("the given weights") if zones.weights else Text("area weights") if by_area else Text("equal weights")
    )
    if standardised:
        definition = Text(
            "The predictand is each zone's mean standardised anomaly, with {weights}. Each point's mean and standard "
            "deviation are learnt again in every fold.",
            weights=weighting,
        )
    else:
        definition = Text("The predictand is each zone's mean, with {weights}.", weights=weighting)
    in_gaps = Text("In a year with gaps, the anomalies of the points that are present are averaged.") if gaps else ""
    log.note(joined([definition, in_gaps]), code="zone_index")
    if count := index.nearly_constant(np.arange(len(field.values))):
        cause = Text(
            "Points that hardly vary: {count}. Their standard deviation is taken as {share:.0%} of their zone's mean "
            "one, "
            "so that one shower there cannot decide the index.",
            count=count,
            share=LEAST_SPREAD,
        )
        log.note(cause, code="least_spread")
    predictand = replace(
        field,
        name=f"{field.name} index" if standardised else field.name,
        values=index(np.arange(len(field.values)))[: len(field.values)],
        points=Points(xr.DataArray(np.ones(len(kept), dtype=bool), coords, ("index",))),
        units="standard deviations" if standardised else field.units,
    )
    members = {title: regions.members[title] for title in titles if title in regions.members}
    return predictand, Regions(titles, np.eye(len(kept)), shapes, members, indexed=True), index
