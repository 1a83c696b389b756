"""Read zones or boundaries as valid, named shapes in longitude and latitude."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.errors import DataError, suggestion
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.damage import reason
from seasonal.formats.limits import read_bytes
from seasonal.formats.patterns import find_files
from seasonal.formats.polygons.geojson import read_geojson
from seasonal.formats.polygons.layer import Layer
from seasonal.messages import Text

# Fields that may name a feature, the likeliest first.
_NAME_FIELDS = (
    r"name|nom|nombre|nome",
    r"zon[ea]|r[eé]gi(on|ón|ão|ao)",
    r".*(name|nom).*|adm\d_(en|fr|es|pt)",
    r".*(zon[ea]|region|district|provinc).*",
    r"id",
)
_DEGREES = re.compile(r"CRS:?84|EPSG:+4326$|^GEOG(CS|CRS)\[", re.I)


@dataclass(frozen=True)
class Polygons:
    """A name, a valid shapely shape in degrees, and the properties of each feature. No two names are the same."""

    names: tuple[str, ...]
    shapes: tuple[Any, ...]
    properties: tuple[dict[str, Any], ...]
    files: tuple[Path, ...]
    findings: tuple[Finding, ...] = ()


def read_polygons(path: Path, name_field: str | None = None, *, lines: bool = False) -> Polygons:
    """Read GeoJSON or a shapefile, zipped or not. With `lines`, as for boundaries, lines are kept as well as areas.

    Features that have the same value of `name_field` become one, with the properties on which they agree.
    """
    layer = _layer(Path(path))
    label = layer.files[0].name
    shapes = [_shape(geometry, number, label) for number, geometry in enumerate(layer.geometries, 1)]
    shapes, moved = _in_degrees(shapes, layer.crs, label)
    invalid = [number for number, shape in enumerate(shapes, 1) if not shape.is_valid]
    shapes = [_usable(shape, lines) for shape in shapes]
    kept = [at for at, shape in enumerate(shapes) if not shape.is_empty]
    wanted = Text("polygons or lines") if lines else Text("polygons")
    if not kept:
        raise DataError(
            Text("{file} has no {wanted}.", file=label, wanted=wanted),
            code="no_polygons",
            remedy=Text("Use a file that has the zones as areas."),
        )
    findings = [*layer.findings, *moved]
    if invalid:
        findings.append(
            note(
                label,
                Text("Outlines that cross themselves are mended, in features {invalid}.", invalid=listing(invalid)),
                code="outlines_mended",
            )
        )
    if left_out := sorted(set(range(len(shapes))) - set(kept)):
        findings.append(
            warning(
                label,
                Text(
                    "Features with no {wanted} are left out: {features}.",
                    wanted=wanted,
                    features=listing(at + 1 for at in left_out),
                ),
                code="features_left_out",
            )
        )
    properties = [layer.properties[at] for at in kept]
    names, named = _names(properties, name_field, label)
    return _merged(names, [shapes[at] for at in kept], properties, layer.files, (*findings, *named))


def _layer(path: Path) -> Layer:
    files = find_files(path)
    if len(files) > 1:
        raise DataError(
            Text("{file} matches {count} files.", file=path.name, count=len(files)),
            code="several_polygon_files",
            remedy=Text("Name one GeoJSON file or shapefile."),
        )
    path, head = files[0], read_bytes(files[0], 4)
    if head.startswith(b"PK"):
        from seasonal.formats.polygons.shapefiles import read_zipped

        return read_zipped(path)
    if path.suffix.lower() in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
        from seasonal.formats.polygons.shapefiles import read_loose

        return read_loose(path)
    if head == b"SQLi":
        raise DataError(
            Text("{file} is a GeoPackage.", file=path.name),
            code="geopackage",
            remedy=Text("Save the layer as GeoJSON or a shapefile, as QGIS can."),
        )
    return read_geojson(path)


def _shape(geometry: Any, number: int, label: str) -> Any:
    import shapely
    from shapely.geometry import shape

    if not geometry:
        return shapely.Polygon()
    try:
        with np.errstate(invalid="ignore"):  # NaN is refused just below
            found = shapely.force_2d(shape(geometry))
        if not (np.abs(shapely.get_coordinates(found)) < 1e9).all():
            raise ValueError(Text("a coordinate is missing or impossible"))
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        raise DataError(
            Text("its outline cannot be read ({reason}).", reason=reason(error, 100)),
            code="damaged_outline",
            file=label,
            place=Text("feature {number}", number=number),
            remedy=Text("Draw or export it again."),
        ) from error
    return found


def _in_degrees(shapes: list[Any], crs: str | None, label: str) -> tuple[list[Any], tuple[Finding, ...]]:
    import shapely

    findings: tuple[Finding, ...] = ()
    if crs is not None and not _DEGREES.search(crs):
        import pyproj

        try:
            system = pyproj.CRS.from_user_input(crs)
            transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        except (pyproj.exceptions.ProjError, UnicodeError) as error:
            raise DataError(
                Text("{file} has a coordinate system that is not known ({crs}).", file=label, crs=crs[:60]),
                code="unknown_coordinate_system",
                remedy=Text("Save it in WGS 84 (EPSG:4326)."),
            ) from error
        shapes = list(shapely.transform(shapes, transformer.transform, interleaved=False))
        findings = (
            note(
                label,
                Text("Converted from {system} to longitude and latitude.", system=system.name),
                code="polygons_reprojected",
            ),
        )
    points = shapely.get_coordinates(shapes)
    wrong = ~(np.abs(points) <= (360.001, 90.001)).all(axis=1)
    if wrong.any():
        x, y = points[wrong][0]
        guess = (
            Text("latitude comes before longitude")
            if abs(x) <= 90 and abs(y) <= 360
            else Text("it is in a map projection that it does not name rightly (a shapefile does so in its .prj file)")
        )
        raise DataError(
            Text(
                "{file} has the point ({x:g}, {y:g}), which is no longitude and latitude: probably {guess}.",
                file=label,
                x=x,
                y=y,
                guess=guess,
            ),
            code="polygons_not_in_degrees",
            remedy=Text("Save it in WGS 84 (EPSG:4326)."),
        )
    return shapes, findings


def _usable(shape: Any, lines: bool) -> Any:
    """The shape's areas, and its lines if they are wanted, as one valid shape."""
    import shapely

    if shape.is_valid and shape.geom_type.endswith(("Polygon", "LineString") if lines else "Polygon"):
        return shape
    # Mended by structure, parts that overlap are united; the other method would cut the overlap out.
    parts = (shapely.make_valid(part, method="structure", keep_collapsed=False) for part in _parts(shape))
    return shapely.union_all([part for part in parts if shapely.get_dimensions(part) >= (1 if lines else 2)])


def _parts(shape: Any) -> Iterator[Any]:
    if hasattr(shape, "geoms"):
        for part in shape.geoms:
            yield from _parts(part)
    else:
        yield shape


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).encode(errors="replace").decode().strip()


def _names(properties: list[dict[str, Any]], field: str | None, label: str) -> tuple[list[str], tuple[Finding, ...]]:
    columns = {
        key: [_text(own.get(key)) for own in properties]
        for key in dict.fromkeys(key for own in properties for key in own)
    }
    if field is not None:
        key = field if field in columns else next((key for key in columns if key.lower() == field.lower()), None)
        if key is None:
            mend = suggestion(field, columns) if columns else Text("Its features have no fields at all.")
            raise DataError(
                Text("{file} has no field '{field}'.", file=label, field=field),
                ("name_field",),
                code="unknown_name_field",
                remedy=mend,
            )
        if "" in columns[key]:
            raise DataError(
                Text("'{key}' is empty.", key=key),
                ("name_field",),
                code="empty_feature_name",
                file=label,
                place=Text("feature {number}", number=columns[key].index("") + 1),
                remedy=Text("Fill it in, or use another field."),
            )
        return columns[key], ()
    distinct = [key for key, names in columns.items() if all(names) and len(set(names)) == len(names)]
    likely = [key for pattern in _NAME_FIELDS for key in distinct if re.fullmatch(pattern, key.lower())]
    for key in likely or [key for key in distinct if isinstance(properties[0][key], str)]:
        return columns[key], (
            note(label, Text("Features are named by their field '{key}'.", key=key), code="name_field_chosen"),
        ) if len(columns) > 1 else ()
    return [str(number) for number in range(1, len(properties) + 1)], (
        note(
            label,
            Text("No field gives each feature a name of its own, so they are numbered."),
            code="features_numbered",
        ),
    )


def _merged(
    names: list[str],
    shapes: list[Any],
    properties: list[dict[str, Any]],
    files: tuple[Path, ...],
    findings: tuple[Finding, ...],
) -> Polygons:
    import shapely

    groups: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        groups.setdefault(name, []).append(at)
    if shared := [name for name, group in groups.items() if len(group) > 1]:
        findings += (
            note(
                files[0].name,
                Text("Features with the same name are joined: {shared}.", shared=listing(shared)),
                code="features_joined",
            ),
        )
        shapes = [shapely.union_all([shapes[at] for at in group]) for group in groups.values()]
        properties = [
            {
                key: value if all(properties[at].get(key) == value for at in group) else None
                for key, value in properties[group[0]].items()
            }
            for group in groups.values()
        ]
    return Polygons(tuple(groups), tuple(shapes), tuple(properties), files, findings)
