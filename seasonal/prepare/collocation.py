"""A predictor's value at each of the predictand's points."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.geo import on_sphere, wrap
from seasonal.messages import Text, joined
from seasonal.prepare.places import extent, mention, names
from seasonal.prepare.points import Points

OnFar = Callable[[str], None]


_FAR = 300.0  # km, or three times the predictor's spacing if that is more
# A point midway between two cells takes the one to its north or east, whatever the order of the file.
_NUDGE = 1e-4


def collocate(
    predictor: Points, predictand: Points, how: Literal["nearest", "bilinear"], on_far: OnFar | None = None
) -> tuple[Array, Array]:
    """The numbers of predictor points and their weights, both `(predictand point, k)`. Weights add to one.

    A single series serves every point. Stations are matched by ID, and failing that by distance. Bilinear weights are
    shared among the corners that have data; a point with no such corner takes the nearest that has.
    Points far from any data are refused, unless `on_far` can be told of them and some others are near.
    """
    index = np.full(predictand.size, 0 if predictor.size == 1 and predictor.kind == "index" else -1)
    if predictor.kind != "grid" and predictand.kind != "grid":
        by_id = {name: number for number, name in enumerate(names(predictor))}
        index = np.array([by_id.get(name, index[0]) for name in names(predictand)])
    if (unmatched := index < 0).any():
        index[unmatched] = _nearest(predictor, predictand, unmatched, on_far)
    if how == "nearest" or predictor.kind != "grid" or min(predictor.used.shape) < 2:
        return index[:, None], np.ones((predictand.size, 1))
    return _bilinear(predictor, predictand, index)


def _nearest(predictor: Points, predictand: Points, wanted: Array, on_far: OnFar | None) -> Array:
    from scipy.spatial import KDTree

    own_lat, own_lon, lat, lon = (p.coordinate(axis) for p in (predictor, predictand) for axis in ("lat", "lon"))
    placed, unplaced = np.flatnonzero(np.isfinite(own_lat + own_lon)), wanted & np.isnan(lat + lon)
    if not len(placed) and predictor.size == 1:
        return np.zeros(int(wanted.sum()), dtype=int)
    if not len(placed) or unplaced.any():
        if len(placed):
            cause = Text(
                "The predictor cannot be matched to {points}: the predictand has no latitudes and longitudes for that.",
                points=mention(predictand, unplaced),
            )
        else:
            cause = Text(
                "The predictor cannot be matched to {points}: the predictor has no latitudes and longitudes for that.",
                points=mention(predictand, wanted),
            )
        raise DataError(
            cause,
            ("predictand", "coordinates") if len(placed) else ("predictors",),
            code="no_coordinates",
            remedy=Text("Give a file of `coordinates`, or use the same station IDs in both files."),
        )
    tree = KDTree(on_sphere(own_lat[placed], own_lon[placed]))
    distance, nearest = tree.query(on_sphere(lat[wanted].astype(float) + _NUDGE, lon[wanted].astype(float) + _NUDGE))
    spacing = np.median(tree.query(tree.data, 2)[0][:, 1]) if len(placed) > 1 else 0
    far = wanted.copy()
    far[wanted] = distance > max(_FAR, 3 * spacing)
    if far.any():
        cause = Text(
            "The predictor has no data near {points} of the predictand: the nearest is up to {distance:,.0f} km away. "
            "The predictor covers {covered}, and the predictand {extent}.",
            points=mention(predictand, far),
            distance=distance.max(),
            covered=extent(own_lat, own_lon),
            extent=extent(lat, lon),
        )
        remedy = Text("Widen the predictor's domain, or narrow the predictand's.")
        if on_far is None or far.all():
            raise DataError(cause, ("predictors",), code="predictor_far", remedy=remedy)
        on_far(joined([cause, remedy]))
    return placed[nearest]


def _between(axis: Array, at: Array) -> tuple[Array, Array]:
    """The cell below each place, and how far the place is towards the next; beyond the ends, the end's value."""
    below = np.clip(np.searchsorted(axis, at, "right") - 1, 0, len(axis) - 2)
    return below, np.clip((at - axis[below]) / (axis[below + 1] - axis[below]), 0, 1)


def _bilinear(predictor: Points, predictand: Points, nearest: Array) -> tuple[Array, Array]:
    lat, lon = (predictor.used[axis].values.astype(float) for axis in ("lat", "lon"))
    columns, outside = len(lon), 360 - (lon[-1] - lon[0])
    west = lon[0] - outside / 2
    if 0 < outside < 1.5 * np.diff(lon).max():
        lon, west = np.append(lon, lon[0] + 360), lon[0]
    row, north = _between(lat, predictand.coordinate("lat"))
    column, east = _between(lon, wrap(predictand.coordinate("lon"), west))
    number = np.full(predictor.used.shape, -1)
    number[predictor.used.values] = np.arange(predictor.size)
    corners = [(up, right) for up in (0, 1) for right in (0, 1)]
    index = np.column_stack([number[row + up, (column + right) % columns] for up, right in corners])
    weight = np.column_stack([(north if up else 1 - north) * (east if right else 1 - east) for up, right in corners])
    weight[index < 0] = 0
    stranded = weight.sum(1) < 1e-9
    index[stranded], weight[stranded] = nearest[stranded, None], (1, 0, 0, 0)
    return np.where(index < 0, nearest[:, None], index), weight / weight.sum(1, keepdims=True)
