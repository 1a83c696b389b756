"""What a variable's dimensions other than time are: points, members, categories, or something to choose from."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, suggestion
from seasonal.findings import Finding, listing
from seasonal.formats.assembly import PointAxes
from seasonal.formats.grid import SAME_PLACE, arrange_grid
from seasonal.formats.named_models import are_models, several_models
from seasonal.formats.netcdf.categories import category_order
from seasonal.formats.netcdf.roles import find, role_of, role_of_dimension
from seasonal.formats.netcdf.source import Variable, VariableSet
from seasonal.messages import Text
from seasonal.project.domain import Domain


@dataclass(frozen=True)
class DimensionLayout:
    """`kept` has, for the category and point dimensions in the record's order, the places to take along each.

    `fixed` has the one place to take along each dimension that is dropped; `members` has the labels along
    each that is averaged.
    """

    points: PointAxes
    kept: Mapping[str, Array]
    fixed: Mapping[str, int]
    members: Mapping[str, tuple[str, ...]]
    has_categories: bool
    understood: Mapping[str, str]
    findings: tuple[Finding, ...]


def read_layout(
    source: VariableSet,
    variable: Variable,
    time_dims: tuple[str, ...],
    select: Mapping[str, object],
    domain: Domain | None,
) -> DimensionLayout:
    sizes = {dim: size for dim, size in zip(variable.dims, variable.shape, strict=True) if dim not in time_dims}
    fixed = dict(_selected(source, variable, sizes, key, value) for key, value in select.items())
    roles = {dim: role_of_dimension(source, dim) for dim in sizes if dim not in fixed}
    others = {dim: _labels(source, dim, sizes[dim]) for dim, role in roles.items() if role in ("member", "level", None)}
    for dim, labels in others.items():
        # In a file with no grid, a dimension with no known role holds the stations.
        could_be = roles[dim] is not None or "lat" in roles.values()
        if could_be and are_models(dim, labels, may_be_members=roles[dim] == "member"):
            raise several_models(source.label, dim, labels)
    members = {dim: tuple(others[dim]) for dim, role in roles.items() if role == "member"}
    categories = {
        dim: category_order(source, dim, sizes[dim])
        for dim, role in roles.items()
        if role == "category" and sizes[dim] > 1
    }
    rest = {dim: role for dim, role in roles.items() if dim not in members and dim not in categories}
    points, places, findings = _grid(source, rest, domain) or _series(source, variable, rest, sizes)
    for dim in (dim for dim in rest if dim not in places):
        if sizes[dim] > 1:
            values = _labels(source, dim, sizes[dim])
            example = values[0] if values[0].replace(".", "").lstrip("-").isdecimal() else f'"{values[0]}"'
            raise DataError(
                Text(
                    "'{variable}' has {count} values of '{dimension}' ({values}).",
                    variable=variable.name,
                    count=sizes[dim],
                    dimension=dim,
                    values=listing(values),
                ),
                ("select",),
                code="selection_needed",
                file=source.label,
                remedy=Text(
                    "Choose one, as in `select = {{ {dimension} = {example} }}`.", dimension=dim, example=example
                ),
            )
        fixed[dim] = 0
    understood = {dim: _labels(source, dim, sizes[dim])[at] for dim, at in fixed.items() if source.coordinate(dim)}
    if members:
        understood[Text("Ensemble members")] = Text("{count}, averaged", count=np.prod([sizes[dim] for dim in members]))
    return DimensionLayout(points, {**categories, **places}, fixed, members, bool(categories), understood, findings)


def _labels(source: VariableSet, dim: str, size: int) -> list[str]:
    coordinate = source.coordinate(dim)
    return coordinate.strings() if coordinate else [str(number) for number in range(1, size + 1)]


def _selected(
    source: VariableSet, variable: Variable, sizes: Mapping[str, int], key: str, value: object
) -> tuple[str, int]:
    dim = key if key in sizes else next((dim for dim in sizes if dim.lower() == key.lower()), None)
    if dim is None:
        mend = suggestion(key, sizes) if sizes else Text("Remove `select`.")
        raise DataError(
            Text("'{variable}' has no dimension '{key}' to select from.", variable=variable.name, key=key),
            ("select",),
            code="unknown_selection",
            file=source.label,
            remedy=mend,
        )
    labels = _labels(source, dim, sizes[dim])
    for at, text in enumerate(labels):
        if same_value(text, value):
            return dim, at
    raise DataError(
        Text("'{dimension}' has no value {value}.", dimension=dim, value=value),
        ("select",),
        code="unknown_selected_value",
        file=source.label,
        remedy=Text("Choose from: {labels}.", labels=listing(labels, 40)),
    )


def same_value(text: str, wanted: object) -> bool:
    """Whether a label is the one asked for: as a number if both are numbers, and otherwise in any letter case."""
    try:
        return bool(np.isclose(float(text), float(str(wanted)), rtol=1e-6))
    except ValueError:
        return text.strip().lower() == str(wanted).strip().lower()


_Found = tuple[PointAxes, dict[str, Array], tuple[Finding, ...]]


def _grid(source: VariableSet, roles: Mapping[str, str | None], domain: Domain | None) -> _Found | None:
    axes = _plane_axes(source, roles) or _line_axes(source, roles)
    if axes is None:
        return None
    (rows, lat), (columns, lon) = axes
    grid = arrange_grid(lat, lon, domain, source.label)
    return PointAxes.grid(grid.lat, grid.lon), {rows: grid.rows, columns: grid.columns}, grid.findings


def _line_axes(source: VariableSet, roles: Mapping[str, str | None]) -> list[tuple[str, Array]] | None:
    if "projected" in roles.values():
        raise _not_regular(source)
    dims = {role: dim for dim, role in roles.items() if role in ("lat", "lon")}
    if len(dims) < 2:
        return None
    axes = []
    for role in ("lat", "lon"):
        coordinate = find(source, role, dims[role])
        if coordinate is None or not coordinate.is_numeric:
            raise DataError(
                Text("the dimension '{dimension}' has no degrees given.", dimension=dims[role]),
                code="no_degrees",
                file=source.label,
                remedy=Text("Add them to the file."),
            )
        axes.append((dims[role], coordinate.coordinates()))
    return axes


def _plane_axes(source: VariableSet, roles: Mapping[str, str | None]) -> list[tuple[str, Array]] | None:
    """Axes from two-dimensional latitudes and longitudes, which serve if each varies along one dimension only."""
    planes = {
        role_of(one): one
        for one in source.variables.values()
        if one.is_numeric and len(one.dims) == 2 and set(one.dims) <= set(roles)
    }
    if "lat" not in planes or "lon" not in planes:
        return None
    axes = []
    for plane in (planes["lat"], planes["lon"]):
        values = plane.numbers()
        if np.ptp(values, axis=1).max() <= SAME_PLACE:
            axes.append((plane.dims[0], values[:, 0].round(5)))
        elif np.ptp(values, axis=0).max() <= SAME_PLACE:
            axes.append((plane.dims[1], values[0].round(5)))
    if len({dim for dim, _ in axes}) < 2:
        raise _not_regular(source)
    return axes


def _not_regular(source: VariableSet) -> DataError:
    return DataError(
        Text("{file} is on a projected, rotated or curvilinear grid.", file=source.label),
        code="projected_grid",
        remedy=Text("Put it on a latitude-longitude grid first, for example with `cdo remapbil,r360x180`."),
    )


def _series(
    source: VariableSet, variable: Variable, roles: Mapping[str, str | None], sizes: Mapping[str, int]
) -> _Found:
    """Stations or indices along one dimension, or a lone series."""
    if any(one.attrs.keys() & {"sample_dimension", "instance_dimension"} for one in source.variables.values()):
        raise DataError(
            Text("{file} keeps its stations in a ragged array.", file=source.label),
            code="ragged_array",
            remedy=Text("Save it as an array of station by time."),
        )
    ranked = [
        dim
        for dim, role in roles.items()
        if role in ("station", "index") or (find(source, "lat", dim) and find(source, "lon", dim))
    ]
    unknown = [dim for dim, role in roles.items() if role is None and sizes[dim] > 1]
    dims = tuple(ranked[:1] or (unknown if len(unknown) == 1 else ()))
    lat, lon = (find(source, role, *dims) for role in ("lat", "lon"))
    place = (
        {"lat": lat.coordinates().ravel(), "lon": lon.coordinates().ravel()}
        if lat and lon and lat.is_numeric and lon.is_numeric
        else {}
    )
    if not dims and not place:
        return PointAxes.named("index", [variable.name], source.label), {}, ()
    size = sizes[dims[0]] if dims else 1
    kept = {dim: np.arange(size) for dim in dims}
    ids, names = _station_names(source, dims, size)
    if dims and roles[dims[0]] == "index" and not place:
        return PointAxes.named("index", ids, source.label), kept, ()
    return PointAxes.named("station", ids, source.label, station_name=names, **place), kept, ()


def _station_names(source: VariableSet, dims: tuple[str, ...], size: int) -> tuple[list[str], Array | None]:
    """IDs, and names where the file has both."""
    beside = [
        one
        for one in source.along(*dims)
        if not one.is_numeric or one.name in dims or "cf_role" in one.attrs or role_of(one) == "station"
    ]
    beside = [one for one in beside if one.dtype.kind not in "Mm" and role_of(one) not in ("lat", "lon", "time")]
    texts = {one.name: one.strings() for one in beside}

    def rank(one: Variable) -> tuple[bool, ...]:
        counter = one.is_numeric and texts[one.name] in ([str(n + first) for n in range(size)] for first in (0, 1))
        return (
            len(set(texts[one.name])) < size,
            "cf_role" not in one.attrs,
            counter,
            one.name not in dims,
            "name" in one.name.lower(),
        )

    if not beside:
        return [str(number) for number in range(1, size + 1)], None
    chosen = min(beside, key=rank).name
    names = next((texts[name] for name in texts if name != chosen and "name" in name.lower()), None)
    return texts[chosen], None if names is None else np.array(names, dtype=str)
