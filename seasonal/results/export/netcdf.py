"""CF NetCDF files, one for each part."""

from collections.abc import Iterator
from functools import partial

from seasonal.results.export.bundle import Bundle, File
from seasonal.results.netcdf import write_dataset


def netcdf_files(bundle: Bundle) -> Iterator[File]:
    return ((f"{bundle.name(part)}.nc", partial(write_dataset, data)) for part, data in bundle.parts.items())
