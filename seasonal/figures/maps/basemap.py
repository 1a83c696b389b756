"""The bundled Natural Earth layers, cut to a map's extent and thinned to its scale."""

from functools import lru_cache

import shapely

from seasonal.arrays import Array
from seasonal.errors import ProjectError, suggestion
from seasonal.figures.maps.extent import Extent
from seasonal.gazetteer.countries import country_outline, known_names
from seasonal.gazetteer.layers import stored_layer
from seasonal.messages import Text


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
    parts = stored_layer(name)[0]
    if name == "lakes":
        parts = parts[shapely.area(parts) > (9 * detail) ** 2]
    return cut(parts, extent, detail)


def on_land(lon: Array, lat: Array) -> Array:
    extent = Extent.around(lon, lat).padded(0.01, 0.1)
    land = shapely.multipolygons(layer("land", extent, max(extent.width, extent.height) / 400))
    shapely.prepare(land)
    return shapely.contains_xy(land, extent.wrap(lon), lat)


def country(name: str) -> shapely.Geometry:
    """A country's land, by its name in English, French, Spanish or Portuguese, or its three-letter code."""
    if (outline := country_outline(name)) is None:
        raise ProjectError(
            Text("'{name}' is neither a country nor a polygon file.", name=name),
            ("maps", "clip"),
            code="unknown_area",
            place="[maps], clip",
            remedy=suggestion(name, known_names()),
        )
    return outline
