"""Filled maps: the land between stations, or a grid with smooth contours in place of its cells."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import cast

import numpy as np
import shapely
from contourpy import contour_generator
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from seasonal.arrays import Array
from seasonal.figures.maps.axes import MapAxes
from seasonal.figures.maps.context import MapContext
from seasonal.figures.maps.extent import Extent
from seasonal.figures.maps.fill import NO_DATA, add_patch, hatching
from seasonal.figures.maps.geometry import PointGeometry
from seasonal.figures.maps.style import Look
from seasonal.gazetteer import countries_at, outline_of
from seasonal.geo import KM_IN_A_DEGREE
from seasonal.outlook.surface import Surface, between_cells, between_stations, spacing_km

_NODES = 60_000
# Degrees by which the fill may pass the outermost stations.
_OVERHANG = 1.2
# `fill = "auto"` needs a network with this many stations, this close together.
_FEWEST_STATIONS, _WIDEST_SPACING_KM = 15, 150


def with_filled_area(context: MapContext, geometry: PointGeometry, has_data: Array) -> MapContext:
    """The context, with the land to fill if the settings and the stations call for it."""
    choice, used = context.options.fill, has_data & geometry.placed
    if geometry.dims != ("station",) or choice == "never" or used.sum() < 2:
        return context
    lat, lon = geometry.lat[used], geometry.lon[used]
    if choice == "auto" and (used.sum() < _FEWEST_STATIONS or spacing_km(lat, lon) > _WIDEST_SPACING_KM):
        return context
    if context.clip is not None:
        return replace(context, filled=context.clip)
    if context.boundaries is not None and (own := context.boundaries[shapely.area(context.boundaries) > 0]).size:
        areas = shapely.make_valid(own, method="structure", keep_collapsed=False)
        return replace(context, filled=shapely.union_all(areas))
    countries, counts = np.unique(countries_at(lat, lon), return_counts=True)
    # A station or two across a border do not bring the neighbouring country in.
    kept = countries[(countries >= 0) & ((counts >= 3) | (counts > 0.1 * len(lat)))].tolist()
    parts = shapely.get_parts([outline_of(country) for country in kept]) if kept else ()
    return replace(context, filled=shapely.multipolygons(parts)) if len(parts) else context


def reach_km(geometry: PointGeometry, has_data: Array) -> int:
    """How far from the nearest station the land is filled."""
    used = has_data & geometry.placed
    return int(np.clip(np.round(2.5 * spacing_km(geometry.lat[used], geometry.lon[used]), -1), 30, 250))


def surface_of(context: MapContext, geometry: PointGeometry, has_data: Array) -> Surface | None:
    """None if the points are to be drawn as they are."""
    if context.filled is not None:
        reach, box = reach_km(geometry, has_data), geometry.footprint(has_data)
        margin = 2.2 * reach / KM_IN_A_DEGREE
        box = box.resized(box.width + margin * box.stretch, box.height + margin)
        used = has_data & geometry.placed
        return _station_surface(
            tuple(np.nan_to_num(geometry.lat)), tuple(np.nan_to_num(geometry.lon)), tuple(used), box, reach
        )
    cells = geometry.cells
    # The cells of a grid that is finer than the mesh are too small to see.
    if cells is None or not context.options.smooth or cells.points.size > _NODES:
        return None
    box = Extent(cells.lon_edges[0], cells.lat_edges[0], cells.lon_edges[-1], cells.lat_edges[-1])
    nodes = max(_NODES, 9 * cells.points.size)
    return between_cells(cells.lat_edges, cells.lon_edges, cells.points, *_mesh(box, nodes))


@lru_cache(maxsize=1)
def _station_surface(
    lats: tuple[float, ...], lons: tuple[float, ...], chosen: tuple[bool, ...], box: Extent, reach: int
) -> Surface:
    """Remembered, since every forecast map of a network has the same weights."""
    lat, lon, used = np.array(lats), np.array(lons), np.array(chosen)
    surface = between_stations(lat, lon, used, *_mesh(box), reach)
    network = shapely.multipoints(np.column_stack([box.wrap(lon[used]), lat[used]]))
    near = shapely.contains_xy(network.convex_hull.buffer(_OVERHANG), *np.meshgrid(surface.lon, surface.lat))
    return replace(surface, weights=surface.weights * near.reshape(-1, 1))


def _mesh(box: Extent, nodes: int = _NODES) -> tuple[Array, Array]:
    step = np.sqrt(box.width * box.height / nodes)
    rows, columns = (max(int(side / step), 8) for side in (box.height, box.width))
    return np.linspace(box.south, box.north, rows), np.linspace(box.west, box.east, columns)


def surface_codes(surface: Surface, codes: Array, masked: Array, classify: Callable[[Array], Array]) -> Array:
    """Each node's code. Masks spread like values, and `classify` gives the nodes' codes from the points left in."""
    issued = (codes != NO_DATA) & ~masked
    rivals = [*np.unique(codes[masked]).tolist()]
    shares = np.array([surface.share(issued), *(surface.share(masked & (codes == code)) for code in rivals)])
    winner = shares.argmax(axis=0)
    found = np.where(winner == 0, classify(issued), np.array([NO_DATA, *rivals])[winner])
    return np.where(shares.sum(axis=0) >= 0.5, found, NO_DATA)


def fill_surface(axes: MapAxes, surface: Surface, codes: Array, looks: Sequence[Look]) -> None:
    """Draw node `n` as `looks[codes[n]]`, with smooth edges between the looks."""
    mesh, extent, area = codes.reshape(len(surface.lat), -1), axes.get_extent(), axes.context.filled
    turns = [
        turn
        for turn in (-720, -360, 0, 360)
        if surface.lon[-1] + turn > extent.west and surface.lon[0] + turn < extent.east
    ]
    land = None if area is None else axes.outline(np.array([area]))
    for code in np.unique(codes[codes != NO_DATA]):
        # A little under a half, so that neighbours overlap and leave no gap where three of them meet.
        contours = contour_generator(surface.lon, surface.lat, _blurred(mesh == code), fill_type="OuterCode")
        rings, kinds = cast(tuple[list[Array], list[Array]], contours.filled(0.45, 2))
        if not rings or not turns:
            continue
        vertices = np.concatenate([np.concatenate(rings) + np.array([turn, 0]) for turn in turns])
        path = Path(axes.projection.forward(vertices), np.tile(np.concatenate(kinds), len(turns)))
        patches = [PathPatch(path, color=looks[code].colour, linewidth=0.8)]
        if looks[code].pattern != "none":
            patches.append(PathPatch(path, fill=False, **hatching(looks[code])))
        for patch in patches:
            add_patch(axes, patch)
            if land is not None:
                patch.set_clip_path(land, axes.transData)
                patch.set_clip_box(axes.bbox)


def _blurred(chosen: Array) -> Array:
    padded = np.pad(chosen.astype(float), 1, mode="edge")
    across = (padded[:, :-2] + 1.5 * padded[:, 1:-1] + padded[:, 2:]) / 3.5
    return (across[:-2] + 1.5 * across[1:-1] + across[2:]) / 3.5
