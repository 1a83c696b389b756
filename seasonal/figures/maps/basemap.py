"""The bundled Natural Earth layers, cut to a map's extent and thinned to its scale."""

import json
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
import shapely

from seasonal.arrays import Array
from seasonal.errors import ProjectError, suggestion
from seasonal.figures.maps.extent import Extent
from seasonal.messages import Text
from seasonal.spelling import without_accents

DATA_FOLDER = Path(__file__).parent / "data"
# Degrees between the positions that a vertex can take.
STEP = 0.002


@cache
def _layer(name: str) -> tuple[Array, Array]:
    """A layer's single polygons or lines, and the number of the feature that each belongs to."""
    with np.load(DATA_FOLDER / f"{name}.npz") as stored:
        folded = np.ascontiguousarray(stored["planes"].T).view("<u4").astype(np.int64)
        offsets = tuple(stored[key].astype(np.int64) for key in ("offsets0", "offsets1") if key in stored)
        owners = stored["owners"]
    vertices = np.cumsum((folded >> 1) ^ -(folded & 1), axis=0) * STEP
    kind = shapely.GeometryType.POLYGON if len(offsets) == 2 else shapely.GeometryType.LINESTRING
    return shapely.from_ragged_array(kind, vertices, offsets), owners


def cut(shapes: Array, extent: Extent, detail: float) -> Array:
    """The parts of `shapes` in `extent`, without the bends and specks that are smaller than `detail` degrees."""
    parts = shapely.get_parts(shapely.clip_by_rect(extent.gather(shapes), *extent))
    parts = parts[(shapely.length(parts) > 2 * detail) | (shapely.get_dimensions(parts) == 1)]
    thinned = shapely.simplify(parts, detail, preserve_topology=False)
    # Thinning collapses an atoll, which may be all the land that there is.
    lost = shapely.is_empty(thinned)
    thinned[lost] = shapely.convex_hull(parts[lost])
    return shapely.get_parts(thinned)


@lru_cache(maxsize=32)
def layer(name: str, extent: Extent, detail: float) -> Array:
    """The land, lakes, borders or provinces in `extent`."""
    parts = _layer(name)[0]
    if name == "lakes":
        parts = parts[shapely.area(parts) > (9 * detail) ** 2]
    return cut(parts, extent, detail)


def on_land(lon: Array, lat: Array) -> Array:
    extent = Extent.around(lon, lat).padded(0.01, 0.1)
    land = shapely.multipolygons(layer("land", extent, max(extent.width, extent.height) / 400))
    shapely.prepare(land)
    return shapely.contains_xy(land, extent.wrap(lon), lat)


def plain_name(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(letter for letter in without_accents(name.casefold()) if letter.isalnum())


@lru_cache(maxsize=64)
def country(name: str) -> shapely.Geometry:
    """A country's land, by its name in English, French, Spanish or Portuguese, or its three-letter code."""
    countries = json.loads((DATA_FOLDER / "countries.json").read_text(encoding="utf-8"))
    wanted = plain_name(name)
    matches = [
        (rank, number)
        for number, names in enumerate(countries)
        for rank, known in enumerate(names)
        if plain_name(known) == wanted
    ]
    if not matches:
        raise ProjectError(
            Text("'{name}' is neither a country nor a polygon file.", name=name),
            ("maps", "clip"),
            code="unknown_area",
            place="[maps], clip",
            remedy=suggestion(name, [known for names in countries for known in names if not known.isupper()]),
        )
    parts, owners = _layer("countries")
    land = shapely.multipolygons(parts[owners == min(matches)[1]])
    return shapely.make_valid(land, method="structure", keep_collapsed=False)
