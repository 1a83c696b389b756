"""Which bytes of a GeoTIFF or of a classic NetCDF file hold a box."""

from collections.abc import Collection
from typing import BinaryIO, cast

import netCDF4
import numpy as np
import tifffile

from seasonal.errors import DataError
from seasonal.fetch.ranges import NoParts, RemoteFile
from seasonal.formats.geotiff.read import DAMAGE, stored_spans
from seasonal.formats.grid import arrange_grid
from seasonal.formats.netcdf.classic import stored_variables
from seasonal.formats.netcdf_lock import LOCK
from seasonal.project.domain import Domain

_COORDINATE_BYTES = 65536
_NMME_EPOCH = 12 * 1960


def load_geotiff_box(remote: RemoteFile, domain: Domain | None) -> None:
    """The directory and its tables, and then the strips or tiles. Any fault is left for the reader to explain."""
    try:
        with tifffile.TiffFile(cast(BinaryIO, remote), name=remote.path.name) as tiff:
            for tag in tiff.pages.first.tags.values():
                _ = tag.value  # long values are read only when they are asked for
            spans = stored_spans(tiff.pages.first, domain, remote.path.name)
    except DataError:
        return
    except DAMAGE:
        raise NoParts from None
    remote.load(spans)


def load_nmme_box(remote: RemoteFile, domain: Domain | None, months: Collection[int]) -> None:
    """The coordinates, and then the box's rows of `fcst(target, lat, lon)` in each of the months."""
    try:
        places = stored_variables(cast(BinaryIO, remote), remote.size)
        if any(stop > remote.size for spans in places for _, stop in spans):
            raise NoParts
        remote.load(span for spans in places if sum(b - a for a, b in spans) <= _COORDINATE_BYTES for span in spans)
        with LOCK, netCDF4.Dataset("nmme.nc", memory=remote.path.read_bytes()) as file:
            field = file.variables["fcst"]
            dated = file.variables["target"].units.startswith("months since 1960-01")
            if field.dimensions != ("target", "lat", "lon") or field.dtype.kind != "f" or not dated:
                raise NoParts(ever=True)
            target, lat, lon = (np.asarray(file.variables[name][:], float) for name in field.dimensions)
            spans, row = places[list(file.variables).index("fcst")], lon.size * field.dtype.itemsize
        rows = arrange_grid(lat, lon, domain, remote.path.name).rows
    except (EOFError, LookupError, OSError, RuntimeError, AttributeError, DataError):
        raise NoParts from None
    steps = [step for step, month in enumerate(np.floor(target) + _NMME_EPOCH) if month in months]
    starts = [spans[step][0] if len(spans) > 1 else spans[0][0] + step * lat.size * row for step in steps]
    remote.load((start + int(rows.min()) * row, start + int(rows.max() + 1) * row) for start in starts)
