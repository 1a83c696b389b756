"""Read and write GeoJSON (RFC 7946, and the older form that names its coordinate system)."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.errors import DataError
from seasonal.formats.polygons.layer import Layer
from seasonal.formats.text import decode_file
from seasonal.messages import Text


def read_geojson(path: Path) -> Layer:
    decoded = decode_file(path)
    if not decoded.text.lstrip().startswith(("{", "[")):
        raise DataError(
            Text("{file} is neither GeoJSON nor a shapefile.", file=path.name),
            code="not_a_polygon_file",
            remedy=Text("Save the zones as one of these, as QGIS can."),
        )
    try:
        document = json.loads(decoded.text, strict=False)
    except json.JSONDecodeError as error:
        raise DataError(
            Text("the GeoJSON is broken or cut short ({reason}).", reason=error.msg),
            code="damaged_geojson",
            file=path.name,
            place=Text("line {line}, column {column}", line=error.lineno, column=error.colno),
            remedy=Text("Export it again."),
        ) from None
    except (RecursionError, ValueError):
        raise DataError(
            Text("{file} is JSON, but not GeoJSON.", file=path.name),
            code="not_geojson",
            remedy=Text("Export the zones again."),
        ) from None
    features = _features(document, path.name)
    properties = [_properties(feature) for feature in features]
    return Layer(
        [feature.get("geometry") for feature in features], properties, _crs(document), (path,), decoded.findings
    )


def _features(document: Any, label: str) -> list[dict[str, Any]]:
    kind = str(document.get("type")).lower() if isinstance(document, dict) else None
    if kind == "topology" or (kind and "geometryType" in document):
        dialect = "TopoJSON" if kind == "topology" else "Esri JSON"
        raise DataError(
            Text("{file} is {dialect}.", file=label, dialect=dialect),
            code="other_json_dialect",
            remedy=Text("Save it as GeoJSON or a shapefile."),
        )
    if kind == "feature":
        return [document]
    if kind and document.keys() & {"coordinates", "geometries"}:
        return [{"geometry": document}]
    features = document.get("features") if kind else document
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise DataError(
            Text("{file} is JSON, but has no list of GeoJSON features.", file=label),
            code="no_features",
            remedy=Text("Export the zones again."),
        )
    return features


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    own = feature.get("properties")
    return {**({"id": feature["id"]} if "id" in feature else {}), **(own if isinstance(own, dict) else {})}


def _crs(document: Any) -> str | None:
    try:
        named = document["crs"]["properties"]
        return str(named["name"]) if "name" in named else f"EPSG:{named['code']}"
    except (TypeError, KeyError):
        return None


def write_geojson(path: Path, shapes: Iterable[Any], properties: Iterable[Mapping[str, Any]]) -> None:
    """Write shapely shapes in longitude and latitude, each with its properties. NaN is written as null."""
    import shapely
    from shapely.geometry import mapping

    features = [
        {
            "type": "Feature",
            "properties": {key: _plain(value) for key, value in own.items()},
            "geometry": None if shape is None else mapping(shapely.orient_polygons(shape)),
        }
        for shape, own in zip(shapes, properties, strict=True)
    ]
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False, allow_nan=False, default=str) for feature in features)
    path.write_text(f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n', encoding="utf-8")


def _plain(value: Any) -> Any:
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
