"""Read a single-band GeoTIFF on a latitude-longitude grid, dated by its name."""

import html
import logging
import re
import struct
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import note
from seasonal.formats import limits
from seasonal.formats.assembly import PointAxes, assemble
from seasonal.formats.damage import reason
from seasonal.formats.file_dates import period_in_name
from seasonal.formats.geotiff import tags
from seasonal.formats.geotiff.pixels import COMPRESSIONS, read_window
from seasonal.formats.grid import Grid, arrange_grid
from seasonal.formats.periods import wanted_steps
from seasonal.formats.record import Record, WantedPart
from seasonal.formats.unpacking import unpacked
from seasonal.messages import Text
from seasonal.project.domain import Domain

# With no handler, Python prints what tifffile logs about tags that are read here without it.
logging.getLogger("tifffile").addHandler(logging.NullHandler())

_SEA = -9999.0
_LONGEST_SIDE = 1_000_000
# What tifffile and Pillow raise on a damaged file, depending on where the damage is.
DAMAGE = (
    OSError,
    ValueError,
    TypeError,
    LookupError,
    ArithmeticError,
    AttributeError,
    struct.error,
    tifffile.TiffFileError,
)


def read_geotiff(path: Path, selection: WantedPart, others: Array | None = None) -> Record:
    """`others` are the days in the names of all the files of a pattern."""
    label = path.name
    periods = period_in_name(label, others)
    wanted_steps(periods, selection.months, label)
    with unpacked(path, selection.progress) as plain:
        try:
            values, grid, details = _read_band(plain, selection, label)
        except DAMAGE as error:
            raise DataError(
                Text("{file} is a damaged or incomplete GeoTIFF ({reason}).", file=label, reason=reason(error)),
                code="damaged_geotiff",
                remedy=Text("Download or copy it again."),
            ) from error
    findings = grid.findings
    if (values == _SEA).any():
        values[values == _SEA] = np.nan
        findings += (
            note(
                label,
                Text("Cells of -9999 are read as missing, though the file does not declare that flag."),
                code="undeclared_flag",
            ),
        )
    rainfall = "chirp" in label.lower() and not re.search("anom|zscore", label.lower())
    attrs = {"units": details.get("unittype", "mm" if rainfall else ""), "long_name": details.get("description", "")}
    points = PointAxes.grid(grid.lat, grid.lon)
    array, dated = assemble(values[np.newaxis], periods, points, "precipitation" if rainfall else "value", attrs, label)
    return Record(array, "GeoTIFF", (path,), {Text("Dates from"): Text("the file's name")}, (*findings, *dated))


def stored_spans(page: Any, domain: Domain | None, label: str) -> list[tuple[int, int]]:
    """Where each strip or tile that a domain needs starts and ends in the file."""
    grid = arrange_grid(*_coordinates(page, label), domain, label)
    height, width = page.chunks
    across = -(-page.imagewidth // width)
    pieces = (np.unique(grid.rows // height)[:, None] * across + np.unique(grid.columns // width)).ravel()
    starts, sizes = page.dataoffsets, page.databytecounts
    return [(starts[piece], starts[piece] + sizes[piece]) for piece in pieces if sizes[piece]]


def _read_band(path: Path, selection: WantedPart, label: str) -> tuple[Array, Grid, dict[str, str]]:
    with path.open("rb") as file, tifffile.TiffFile(file) as tiff:
        page = tiff.pages.first
        _check_band(page, path.stat().st_size, label)
        grid = arrange_grid(*_coordinates(page, label), selection.domain, label)
        limits.check_values(grid.lat.size * grid.lon.size, label)
        values = read_window(file, page, grid.rows, grid.columns)
        flag = float(str(page.tags.valueof(tags.NO_DATA, "nan")).replace(",", "."))
        items = re.findall(r'<Item [^>]*role="(\w+)"[^>]*>([^<]*)<', page.tags.valueof(tags.METADATA, ""))
    details = {role: html.unescape(html.unescape(text)) for role, text in items}  # GDAL escapes twice
    values[~(np.abs(values) < 1e30) | np.isclose(values, flag, rtol=2e-7, atol=0)] = np.nan
    return values * float(details.get("scale", 1)) + float(details.get("offset", 0)), grid, details


def _check_band(page: Any, file_size: int, label: str) -> None:
    if page.samplesperpixel != 1:
        raise DataError(
            Text(
                "{file} has {count} bands, and nothing says which date each is for.",
                file=label,
                count=page.samplesperpixel,
            ),
            code="several_bands",
            remedy=Text("Use one file for each month, or NetCDF."),
        )
    if page.compression not in COMPRESSIONS or page.predictor not in (1, 2, 3):
        raise DataError(
            Text(
                "{file} is compressed with {method}, which cannot be read.",
                file=label,
                method=getattr(page.compression, "name", page.compression),
            ),
            code="unknown_compression",
            remedy=Text("Save it with LZW or deflate."),
        )
    if page.dtype is None or page.dtype.kind not in "fiu" or page.bitspersample != 8 * page.dtype.itemsize:
        raise ValueError(Text("its cells are not ordinary numbers"))
    if max(page.imagelength, page.imagewidth) > _LONGEST_SIDE:
        raise ValueError(Text("its size is impossible"))
    if max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))) > file_size:
        raise ValueError(Text("it is shorter than its header says"))


def _coordinates(page: Any, label: str) -> tuple[Array, Array]:
    """The latitudes and longitudes of the cells' centres."""
    directory = page.tags.valueof(tags.GEO_KEYS, ())
    keys = dict(zip(directory[4::4], directory[7::4], strict=False))
    scale, tie, matrix = (page.tags.valueof(tag) for tag in (tags.PIXEL_SCALE, tags.TIE_POINT, tags.TRANSFORMATION))
    if keys.get(tags.MODEL_TYPE) == tags.PROJECTED or (matrix is not None and (matrix[1] or matrix[4])):
        raise DataError(
            Text("{file} is in a map projection or is rotated.", file=label),
            code="projected_grid",
            remedy=Text("Save it in latitude and longitude (EPSG:4326)."),
        )
    if scale is not None and tie is not None:
        x, dx, y, dy = tie[3] - tie[0] * scale[0], scale[0], tie[4] + tie[1] * scale[1], -scale[1]
    elif matrix is not None:
        x, dx, y, dy = matrix[3], matrix[0], matrix[7], matrix[5]
    else:
        raise DataError(
            Text("{file} is a TIFF picture that does not say where on Earth it lies.", file=label),
            code="tiff_not_located",
            remedy=Text("Save it as a GeoTIFF."),
        )
    if not all(abs(number) < 1e9 for number in (x, dx, y, dy)):
        raise ValueError(Text("its coordinates are impossible"))
    centre = 0.0 if keys.get(tags.RASTER_TYPE) == tags.PIXEL_IS_POINT else 0.5
    lat, lon = (
        np.round(_meant(origin) + (np.arange(count) + centre) * _meant(step), 8)
        for origin, step, count in ((y, dy, page.imagelength), (x, dx, page.imagewidth))
    )
    return lat, lon


def _meant(number: float) -> float:
    """CHIRPS gives its step of 0.05 as 0.05000000074505806, having passed it through single precision."""
    return float(str(np.float32(number))) if float(np.float32(number)) == number else number
