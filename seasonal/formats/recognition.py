"""Tell a file's format from its first bytes, whatever its name."""

import re
from pathlib import Path
from typing import Literal

from seasonal.errors import DataError
from seasonal.formats.limits import read_bytes

Kind = Literal["netcdf", "grib", "geotiff", "workbook", "text"]

_HDF5 = b"\x89HDF\r\n\x1a\n"
_GRIB = re.compile(rb"[\x00-\x7f]{0,200}?GRIB...[\x01\x02]", re.S)  # a bulletin's header may come first
_NOT_DATA = {
    b"%PDF": "is a PDF document. Use the table or the data file that it was made from",
    b"\x89PNG": "is a picture. Use the data file that it was made from",
    b"\xff\xd8\xff": "is a picture. Use the data file that it was made from",
    b"\x0e\x03\x13\x01": "is an HDF4 file. Convert it to NetCDF",
    b"\x00\x00\x27\x0a": "is a shapefile, which holds zones and no values by year. Use it for zones only",
    b"Rar!": "is a RAR archive. Unpack it first",
    b"7z\xbc\xaf": "is a 7-Zip archive. Unpack it first",
    b"BZh9": "is a bzip2 archive. Unpack it first",
    b"\xfd7zXZ": "is an xz archive. Unpack it first",
    b"version https://git-lfs": "is only a Git LFS pointer to the data. Download the file itself",
}


def recognise(path: Path) -> Kind:
    head = read_bytes(path, 4096)
    if head[:4] in (b"CDF\x01", b"CDF\x02", b"CDF\x05") or any(
        head.startswith(_HDF5, at) for at in (0, 512, 1024, 2048)
    ):
        return "netcdf"
    if head[:4] in (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+"):
        return "geotiff"
    if _GRIB.match(head):
        return "grib"
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    for signature, cause in _NOT_DATA.items():
        if head.startswith(signature):
            raise DataError(f"{path.name} {cause}.")
    if re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', head):
        raise DataError(
            f"{path.name} is JSON or GeoJSON, not a table or grid of values by year. Use it for zones only."
        )
    return "text"
