"""What lies under and around the data: the style, the user's boundaries and the area to which a map is clipped."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely

from seasonal.arrays import Array
from seasonal.errors import InputError, ProjectError
from seasonal.figures.maps import basemap
from seasonal.figures.maps.extent import Extent, without_jumps
from seasonal.figures.maps.geometry import PointGeometry, Shapes, covers
from seasonal.figures.maps.style import Style, load_style
from seasonal.formats.polygons import read_polygons
from seasonal.gazetteer.countries import plain_name
from seasonal.language import spoken
from seasonal.messages import Text
from seasonal.project.maps import Maps

Resolve = Callable[[str], Path]


@dataclass(frozen=True)
class MapContext:
    """The `[maps]` settings, with the files that they name read. `filled` is the land to fill between stations."""

    options: Maps
    style: Style
    boundaries: Array | None = None
    clip: shapely.Geometry | None = None
    logo: Array | None = None
    filled: shapely.Geometry | None = None

    def inside(self, geometry: PointGeometry) -> Array:
        """Which points the map shows, `(point,)`. A grid's cells are cut when they are drawn, so those nearby count."""
        if self.clip is None:
            return geometry.placed
        if geometry.shapes is not None:
            inside = shapely.intersects(geometry.shapes, self.clip)
        else:
            # Outlines are only so exact, and a station on a beach or a border must not be lost.
            reach = 0.05 if geometry.cells is None else 0.75 * float(np.diff(geometry.cells.lon_edges).max())
            inside = covers(_widened(self.clip, reach), geometry.lon, geometry.lat)
        if not inside.any():
            areas = ", ".join(self.options.clip)
            raise ProjectError(
                Text("none of the data lie in {areas}.", areas=areas),
                ("maps", "clip"),
                code="no_data_in_clip",
                place="[maps], clip",
                remedy=Text("Name another area, or remove clip."),
            )
        return inside

    def extent(self, geometry: PointGeometry, has_data: Array) -> Extent:
        """A view of the points that have data, or of the whole clipping area if they cover much of it."""
        footprint = geometry.footprint(has_data & self.inside(geometry))
        if (area := self.filled if self.clip is None else self.clip) is not None:
            parts = footprint.padded(0.1, 3).gather(np.array([area]))
            if parts.size:
                # A station on a far island stays in view.
                stations = [shapely.box(*footprint)] if geometry.kind == "stations" else []
                whole = Extent(*shapely.total_bounds([*_without_outliers(parts), *stations]))
                covered = footprint.width * footprint.height
                if whole.width * whole.height < (1.8 * covered if self.clip is None else 4 * max(covered, 4)):
                    return whole.padded(0.05, 0.2)
        if geometry.cells is not None:
            filled = has_data[geometry.cells.points]
            filled = filled[filled.any(axis=1)][:, filled.any(axis=0)]
            # A box cut from a larger grid ends at the frame; an island or a country needs air around it.
            is_box = filled.size > 30 and max(side.mean() for side in (*filled[[0, -1]], *filled.T[[0, -1]])) > 0.5
            return footprint if is_box else footprint.padded(0.03 if filled.size > 30 else 0.25)
        if geometry.kind == "zones":
            return footprint.padded(0.04)
        return footprint.padded(0.1 if has_data.sum() < 80 else 0.04, 2.5 if has_data.sum() < 3 else 0.9)


def load_context(options: Maps | None = None, resolve: Resolve = Path) -> MapContext:
    """Read the files that `options` names. `resolve` turns a path of the project file into a real one."""
    options = options or Maps(language=spoken())
    own = _polygons(resolve(options.boundaries), "boundaries") if options.boundaries else {}
    areas = [shape for name in options.clip for shape in _areas(name, own, resolve)]
    return MapContext(
        options,
        load_style(options.style, resolve),
        np.array(list(own.values())) if own else None,
        _joined(tuple(areas)) if areas else None,
        _logo(resolve(options.logo)) if options.logo else None,
    )


@lru_cache(maxsize=4)
def _joined(areas: tuple[shapely.Geometry, ...]) -> shapely.Geometry:
    return shapely.union_all(shapely.make_valid(areas, method="structure", keep_collapsed=False))


@lru_cache(maxsize=4)
def _widened(area: shapely.Geometry, reach: float) -> shapely.Geometry:
    parts = shapely.simplify(shapely.get_parts(area), reach / 3)
    return shapely.multipolygons(shapely.get_parts(shapely.union_all(shapely.buffer(parts, reach, quad_segs=1))))


def _areas(name: str, own: Shapes, resolve: Resolve) -> list[shapely.Geometry]:
    """A file's polygons; or the user's own boundary of that name, in preference to the built-in country."""
    if Path(name).suffix.lower() in (".geojson", ".json", ".shp", ".zip") or resolve(name).is_file():
        return list(_polygons(resolve(name), "clip").values())
    named = [shape for label, shape in own.items() if plain_name(label) == plain_name(name)]
    return [shape for shape in named if shape.area] or [basemap.country(name)]


def _polygons(path: Path, key: str) -> Shapes:
    try:
        polygons = read_polygons(path, lines=key == "boundaries")
    except InputError as error:
        raise ProjectError(
            error.replace(remedy="").text, ("maps", key), code=error.code, place=f"[maps], {key}", remedy=error.remedy
        ) from None
    return dict(zip(polygons.names, map(without_jumps, polygons.shapes), strict=True))


def _without_outliers(parts: Array) -> Array:
    """A country without the small, far islands that would shrink the rest to a corner of the map."""
    area = shapely.area(parts)
    mainland = shapely.box(*shapely.total_bounds(parts[area >= 0.01 * area.max()]))
    return parts[shapely.dwithin(shapely.envelope(parts), mainland, 4)]


def _logo(path: Path) -> Array:
    from PIL import Image, ImageOps

    try:
        with Image.open(path) as image:
            image.thumbnail((900, 900))
            return np.asarray(ImageOps.exif_transpose(image).convert("RGBA"))
    except (OSError, ValueError, Image.DecompressionBombError):
        cause = (
            Text("{path} is not a picture that can be read.", path=path)
            if path.is_file()
            else Text("{path} does not exist.", path=path)
        )
        raise ProjectError(
            cause,
            ("maps", "logo"),
            code="unreadable_logo",
            place="[maps], logo",
            remedy=Text("Name a PNG or JPEG file."),
        ) from None
