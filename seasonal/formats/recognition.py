"""Tell a file's format from its first bytes, whatever its name."""

import re
from pathlib import Path
from typing import Literal

from seasonal.errors import DataError
from seasonal.formats.limits import read_bytes
from seasonal.messages import Text

Kind = Literal["netcdf", "grib", "geotiff", "workbook", "text"]

_HDF5 = b"\x89HDF\r\n\x1a\n"
_GRIB = re.compile(rb"[\x00-\x7f]{0,200}?GRIB...[\x01\x02]", re.S)  # a bulletin's header may come first
_PICTURE = Text("a picture"), Text("Use the data file that it was made from.")
_UNPACK = Text("Unpack it first.")
# By its first bytes: what a file is, and the remedy.
_NOT_DATA = {
    b"%PDF": (Text("a PDF document"), Text("Use the table or the data file that it was made from.")),
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"\x0e\x03\x13\x01": (Text("an HDF4 file"), Text("Convert it to NetCDF.")),
    b"\x00\x00\x27\x0a": (Text("a shapefile, which holds zones and no values by year"), Text("Use it for zones only.")),
    b"Rar!": (Text("a RAR archive"), _UNPACK),
    b"7z\xbc\xaf": (Text("a 7-Zip archive"), _UNPACK),
    b"BZh9": (Text("a bzip2 archive"), _UNPACK),
    b"\xfd7zXZ": (Text("an xz archive"), _UNPACK),
    b"version https://git-lfs": (Text("only a Git LFS pointer to the data"), Text("Download the file itself.")),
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
    for signature, (kind, remedy) in _NOT_DATA.items():
        if head.startswith(signature):
            raise DataError(Text("{file} is {kind}.", file=path.name, kind=kind), code="not_a_data_file", remedy=remedy)
    if re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', head):
        raise DataError(
            Text("{file} is JSON or GeoJSON, not a table or grid of values by year.", file=path.name),
            code="json_not_data",
            remedy=Text("Use it for zones only."),
        )
    return "text"
