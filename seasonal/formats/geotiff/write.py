"""Write a grid as a GeoTIFF for GIS programs."""

from html import escape
from pathlib import Path

import numpy as np
import tifffile
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats.geotiff import tags
from seasonal.messages import Text

_NO_DATA = -9999.0
_MOST_CELLS_PER_POINT = 20


def write_geotiff(array: xr.DataArray, path: Path) -> None:
    """Write `(lat, lon)` values in single precision. A further dimension, such as `category`, is bands."""
    if not {"lat", "lon"} <= set(array.dims) or array.ndim > 3:
        raise DataError(
            Text("the file cannot be written: a GeoTIFF holds a latitude-longitude grid."),
            code="geotiff_needs_grid",
            file=path.name,
            remedy=Text("Export stations as a table."),
        )
    array = array.transpose(..., "lat", "lon")
    lat, lon = array["lat"].values.astype(float), array["lon"].values.astype(float)
    lon = lon - 360 * (lon.min() >= 180)
    (rows, dy), (columns, dx) = _cells(-lat, lon, path), _cells(lon, lat, path)
    values = array.values.reshape(-1, lat.size, lon.size)
    bands = np.full((len(values), rows.max() + 1, columns.max() + 1), _NO_DATA, dtype=np.float32)
    bands[:, rows[:, None], columns] = np.where(np.isfinite(values), values, _NO_DATA)
    keys = {tags.MODEL_TYPE: tags.GEOGRAPHIC, tags.RASTER_TYPE: tags.PIXEL_IS_AREA, tags.GEODETIC_CRS: tags.WGS_84}
    directory = [1, 1, 0, len(keys), *(number for key, value in keys.items() for number in (key, 0, 1, value))]
    tifffile.imwrite(
        path,
        bands if len(bands) > 1 else bands[0],
        photometric="minisblack",
        planarconfig="separate" if len(bands) > 1 else None,
        compression="zlib",
        metadata=None,
        extratags=[
            (tags.PIXEL_SCALE, "d", 3, (dx, dy, 0.0), True),
            (tags.TIE_POINT, "d", 6, (0.0, 0.0, 0.0, lon.min() - dx / 2, lat.max() + dy / 2, 0.0), True),
            (tags.GEO_KEYS, "H", len(directory), directory, True),
            (tags.METADATA, "s", 0, _metadata(array), True),
            (tags.NO_DATA, "s", 0, f"{_NO_DATA:g}", True),
        ],
    )


def _cells(degrees: Array, other_axis: Array, path: Path) -> tuple[Array, float]:
    """Each coordinate's place on an even axis, and its step. Rows or columns that the grid skips stay empty."""
    if degrees.size == 1:
        return np.zeros(1, dtype=int), float(np.diff(np.sort(other_axis)).min()) if other_axis.size > 1 else 1.0
    offsets = degrees - degrees.min()
    gaps = np.diff(np.sort(offsets))
    cells = np.round(gaps / gaps.min()).sum() if gaps.min() > 0 else np.inf
    if cells <= _MOST_CELLS_PER_POINT * degrees.size:
        step = offsets.max() / cells
        places = np.round(offsets / step).astype(int)
        if np.abs(offsets - places * step).max() <= 0.02 * step:
            return places, float(step)
    raise DataError(
        Text("the file cannot be written: a GeoTIFF needs an evenly spaced grid."),
        code="geotiff_needs_even_grid",
        file=path.name,
        remedy=Text("Export NetCDF instead."),
    )


def _metadata(array: xr.DataArray) -> bytes:
    names = (
        array[array.dims[0]].values.tolist() if array.ndim == 3 else [array.attrs.get("long_name") or array.name or ""]
    )
    items = (
        f'<Item name="{role.upper()}" sample="{band}" role="{role}">{escape(escape(str(text)))}</Item>'
        for band, name in enumerate(names)
        for role, text in (("description", name), ("unittype", array.attrs.get("units", "")))
        if text != ""
    )
    return f"<GDALMetadata>{''.join(items)}</GDALMetadata>".encode()
