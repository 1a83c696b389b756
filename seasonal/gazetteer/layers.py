"""The bundled Natural Earth layers, and the polygon that holds a position."""

from functools import cache
from pathlib import Path

import numpy as np
import shapely

from seasonal.arrays import Array
from seasonal.geo import wrap

DATA_FOLDER = Path(__file__).parent / "data"
# Degrees between the positions that a vertex can take.
STEP = 0.002
NOWHERE = -1
# Degrees between the points of a coast among which the nearest is sought.
_COAST_STEP = 0.05


@cache
def stored_layer(name: str) -> tuple[Array, Array]:
    """A layer's single polygons or lines, and the number of the feature that each belongs to."""
    with np.load(DATA_FOLDER / f"{name}.npz") as stored:
        folded = np.ascontiguousarray(stored["planes"].T).view("<u4").astype(np.int64)
        offsets = tuple(stored[key].astype(np.int64) for key in ("offsets0", "offsets1") if key in stored)
        owners = stored["owners"]
    vertices = np.cumsum((folded >> 1) ^ -(folded & 1), axis=0) * STEP
    kind = shapely.GeometryType.POLYGON if len(offsets) == 2 else shapely.GeometryType.LINESTRING
    return shapely.from_ragged_array(kind, vertices, offsets), owners


def features_at(layer: str, lat: Array, lon: Array, reach: float) -> Array:
    """The feature that holds each position, or else the nearest within `reach` degrees; otherwise `NOWHERE`."""
    parts, owners = stored_layer(layer)
    found = np.full(len(lat), NOWHERE)
    placed = np.flatnonzero(np.isfinite(lon) & (np.abs(lat) <= 90))
    if not placed.size:
        return found
    # Land that crosses the date line is stored in one piece, which runs on past 180.
    x = wrap(lon[placed])
    again = x < -160
    point, x = np.concatenate([placed, placed[again]]), np.concatenate([x, x[again] + 360])
    y = lat[point]
    shapes = shapely.points(x, y)
    tree = shapely.STRtree(shapes)
    part, held = tree.query(parts, predicate="intersects")
    found[point[held]] = owners[part]
    if (outside := found[point] == NOWHERE).any():
        boxes = shapely.box(*(shapely.bounds(parts) + reach * np.array([-1, -1, 1, 1])).T)
        near = np.unique(shapely.STRtree(shapes[outside]).query(boxes)[0])
        at, part = _nearest(parts[near], x[outside], y[outside], reach)
        found[point[outside][at]] = owners[near[part]]
    return found


def _nearest(polygons: Array, x: Array, y: Array, reach: float) -> tuple[Array, Array]:
    """The positions that have a polygon's edge within `reach`, and the nearest such polygon of each."""
    edges = shapely.segmentize(shapely.boundary(polygons), 2 * _COAST_STEP)
    vertices, polygon = shapely.get_coordinates(edges, return_index=True)

    def squares(x: Array, y: Array, side: float) -> Array:
        return np.floor(x / side).astype(np.int64) * 100_000 + np.floor(y / side).astype(np.int64)

    around = np.array([100_000 * across + up for across in (-1, 0, 1) for up in (-1, 0, 1)])
    wanted, coastal = squares(x, y, reach), squares(vertices[:, 0], vertices[:, 1], reach)
    kept = np.flatnonzero(np.isin(coastal, np.unique(wanted)[:, None] + around))
    kept = kept[np.unique(squares(vertices[kept, 0], vertices[kept, 1], _COAST_STEP), return_index=True)[1]]
    asked = np.flatnonzero(np.isin(wanted, np.unique(coastal)[:, None] + around))
    at, vertex = shapely.STRtree(shapely.points(vertices[kept])).query_nearest(
        shapely.points(x[asked], y[asked]), max_distance=reach, all_matches=False
    )
    return asked[at], polygon[kept[vertex]]
