"""GeoTIFF and GeoJSON, for GIS programs."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seasonal.arrays import Array, runs
from seasonal.errors import InputError
from seasonal.geo import wrap
from seasonal.messages import Text
from seasonal.outlook.locations import point_dims, point_names, positions
from seasonal.results.consensus import flattened
from seasonal.results.export.bundle import Bundle, File, columns, units_of
from seasonal.results.export.cells import rounded, written

# So many values are in memory as text at a time.
_BLOCK_VALUES = 2_000_000


def geotiff_files(bundle: Bundle) -> Iterator[File]:
    """A file for each variable of each forecast; the hindcasts have a band a year, and the skill a band a score.

    An ensemble has a band a member.
    """
    from seasonal.formats.geotiff.write import write_geotiff

    if bundle.results.run.predictand.kind != "grid":
        raise InputError(
            Text("a GeoTIFF holds a grid, and these results are for stations or zones."),
            code="geotiff_needs_grid",
            file=str(bundle.results.path),
            remedy=Text("Export them as geojson, which GIS programs also open, or as csv."),
        )
    layers: dict[str, xr.DataArray] = {}
    for part in (part for part in ("forecast", "ensemble") if part in bundle.parts):
        for year in bundle.parts[part]["year"].values:
            for name, values in columns(bundle.parts[part].sel(year=year, drop=True)):
                layers[bundle.name(part, name, bundle.results.season, year)] = values
    if "hindcast" in bundle.parts:
        layers |= {bundle.name("hindcast", name): values for name, values in columns(bundle.parts["hindcast"])}
        layers[bundle.name("skill")] = xr.Dataset(dict(columns(bundle.parts["skill"]))).to_dataarray("score")
    return ((f"{name}.tif", partial(write_geotiff, values)) for name, values in layers.items())


def geojson_files(bundle: Bundle) -> Iterator[File]:
    """A feature for each cell, station or zone. The hindcasts' properties end in their year."""
    for part, data in bundle.parts.items():
        shapes = _shapes(bundle, data)
        if part in ("forecast", "consensus", "ensemble"):
            for year in data["year"].values.tolist():
                one = data.sel(year=year, drop=True)
                one = one if year == data["year"].values[-1] else one.drop_vars("reason", errors="ignore")
                about = {"year": year, "season": str(bundle.results.season or "")}
                about |= {} if (units := units_of(one)) is None else {"units": units}
                yield f"{bundle.name(part, year)}.geojson", partial(_write_features, one, shapes, about)
        else:
            main = [name for name in ("observed", "predicted", "probability") if name in data]
            kept = data[main] if part == "hindcast" else data
            yield f"{bundle.name(part)}.geojson", partial(_write_features, kept, shapes, {})


def _shapes(bundle: Bundle, data: xr.Dataset) -> list[Any]:
    """Each point's geometry, or None if it has no position."""
    import shapely

    (lat, lon), dims = positions(data), point_dims(data)
    lon = wrap(lon)
    if len(dims) == 2:
        steps = [float(np.median(np.diff(data[dim].values))) for dim in dims if data.sizes[dim] > 1] or [1.0]
        south, north = ((lat + side * steps[0] / 2).clip(-90, 90).round(6) for side in (-1, 1))
        west, east = ((lon + side * steps[-1] / 2).round(6) for side in (-1, 1))
        cells = shapely.box(west.clip(min=-180), south, east.clip(max=180), north)
        # GeoJSON cuts a shape at the antimeridian (RFC 7946, 3.1.9): the rest of such a cell lies at the other edge.
        for at in np.flatnonzero((west < -180) | (east > 180)):
            left, right = (west[at] + 360, 180) if west[at] < -180 else (-180, east[at] - 360)
            rest = shapely.box(round(left, 6), south[at], round(right, 6), north[at])
            cells[at] = shapely.MultiPolygon([cells[at], rest])
        return list(cells)
    zones = {} if dims == ("station",) else bundle.results.zone_shapes()
    shapes = [
        zones.get(str(label), shapely.Point(round(x, 6), y) if np.isfinite(x + y) else None)
        for label, x, y in zip(data[dims[0]].values, lon, lat, strict=True)
    ]
    if all(shape is None for shape in shapes):
        raise InputError(
            Text("these places have no coordinates, which GeoJSON needs."),
            code="no_coordinates",
            file=str(bundle.results.path),
            remedy=Text("Export them as csv, or give the predictand a file of `coordinates` and run again."),
        )
    return shapes


def _write_features(data: xr.Dataset, shapes: list[Any], about: dict[str, Any], path: Path) -> None:
    import shapely

    values: dict[str, Array] = {}
    for name, column in columns(data, members=True):
        if "year" in column.dims:
            values |= {f"{name}_{year}": row for year, row in zip(data["year"].values, flattened(column), strict=True)}
        else:
            values[name] = flattened(column)
    present = np.any([np.isfinite(row) for row in values.values() if row.dtype.kind == "f"], axis=0)
    dims = point_dims(data)
    if len(dims) == 2:
        labels = dict(zip(dims, positions(data), strict=True))
    else:
        labels = {dims[0]: data[dims[0]].values, "name": np.array(point_names(data))}
    names = [_json(name).replace("%", "%%") for name in (*labels, *values)]
    fixed = [f"{_json(name)}: {_json(value)}".replace("%", "%%") for name, value in about.items()]
    properties = ", ".join([*(f"{name}: %s" for name in names), *fixed])
    feature = f'{{"type": "Feature", "properties": {{{properties}}}, "geometry": %s}}'
    chosen, outlines = np.flatnonzero(present), np.array(shapes, object)
    with path.open("w", encoding="utf-8") as stream:
        stream.write('{"type": "FeatureCollection", "features": [')
        for run in runs(len(chosen), max(_BLOCK_VALUES // len(names), 1)):
            points = chosen[run]
            cells = _cells([row[points] for row in labels.values()]) + _cells(
                [rounded(row[points]) for row in values.values()]
            )
            geometry = [text or "null" for text in shapely.to_geojson(shapely.orient_polygons(outlines[points]))]
            stream.write(",\n" if run.start else "\n")
            stream.write(",\n".join(feature % one for one in zip(*cells, geometry, strict=True)))
        stream.write("\n]}\n")


def _cells(rows: list[Array]) -> list[list[str]]:
    """Each row's values as JSON. Rows of floats are written together, since they have many values in common."""
    if all(row.dtype.kind == "f" for row in rows):
        return written(np.array(rows), repr, _json, "null").tolist()
    return [written(row, repr, _json, "null").tolist() for row in rows]


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
