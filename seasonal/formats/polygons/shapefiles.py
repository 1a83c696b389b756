"""Read a shapefile: its shapes, its table, and the side files that give its projection and encoding."""

import codecs
import logging
import struct
import warnings
import zipfile
import zlib
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import Any

import shapefile

from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats import limits
from seasonal.formats.damage import reason
from seasonal.formats.polygons.layer import Layer
from seasonal.messages import Text

PARTS = (".shp", ".dbf", ".prj", ".cpg")
# With no handler, Python prints what pyshp logs about rings that it goes on to read rightly.
logging.getLogger(shapefile.__name__).addHandler(logging.NullHandler())

_SIGNATURE = b"\x00\x00\x27\x0a"
_DAMAGE = (shapefile.ShapefileException, struct.error, ValueError, LookupError, TypeError, ArithmeticError, OSError)


def read_loose(path: Path) -> Layer:
    """From any one of a shapefile's files."""
    siblings = {one.suffix.lower(): one for one in path.parent.iterdir() if one.stem.lower() == path.stem.lower()}
    found = {suffix: siblings[suffix] for suffix in PARTS if suffix in siblings}
    if ".shp" not in found:
        raise DataError(
            Text("{file} is part of a shapefile, but {stem}.shp is not beside it.", file=path.name, stem=path.stem),
            code="shapefile_part_missing",
            remedy=Text("Copy all its files."),
        )
    return _layer({suffix: limits.read_bytes(one) for suffix, one in found.items()}, tuple(found.values()))


def read_zipped(path: Path) -> Layer:
    try:
        with zipfile.ZipFile(path) as archive:
            limits.check_archive(archive, path)
            members = {
                name.lower(): name for name in archive.namelist() if not PurePosixPath(name).name.startswith(".")
            }
            stems = [name.removesuffix(".shp") for name in members if name.endswith(".shp")]
            if len(stems) != 1:
                names = listing(members[f"{stem}.shp"] for stem in stems)
                raise DataError(
                    Text("{file} holds several shapefiles ({names}).", file=path.name, names=names)
                    if stems
                    else Text("{file} holds no shapefile.", file=path.name),
                    code="zip_not_one_shapefile",
                    remedy=Text("Unzip it, and name the file to use."),
                )
            parts = {suffix: archive.read(members[name]) for suffix in PARTS if (name := stems[0] + suffix) in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise DataError(
            Text("{file} is a zip file that is damaged or locked ({reason}).", file=path.name, reason=reason(error)),
            code="damaged_zip",
            remedy=Text("Download it again, or unzip it."),
        ) from error
    return _layer(parts, (path,))


def _layer(parts: dict[str, bytes], files: tuple[Path, ...]) -> Layer:
    label, shp = files[0].name, parts[".shp"]
    findings: tuple[Finding, ...] = ()
    try:
        _check_records(shp)
        with warnings.catch_warnings():
            # pyshp warns of rings that run the wrong way and of padded text, and reads both rightly.
            warnings.simplefilter("ignore")
            shapes = shapefile.Reader(shp=BytesIO(shp)).shapes()
            geometries = [shape.__geo_interface__ if shape is not None and shape.points else None for shape in shapes]
            rows, findings = _table(parts, label) if ".dbf" in parts else ([{} for _ in shapes], ())
    except _DAMAGE as error:
        raise DataError(
            Text("{file} is a damaged or incomplete shapefile ({reason}).", file=label, reason=reason(error, 100)),
            code="damaged_shapefile",
            remedy=Text("Copy or export it again."),
        ) from error
    if len(rows) != len(geometries):
        raise DataError(
            Text(
                "{file} has {count} shapes, but its .dbf table has {other_count} rows.",
                file=label,
                count=len(geometries),
                other_count=len(rows),
            ),
            code="shapefile_rows_differ",
            remedy=Text("Export it again."),
        )
    if ".dbf" not in parts:
        findings = (
            warning(label, Text("Its .dbf file, which holds the names, is missing."), code="shapefile_without_names"),
        )
    crs = parts.get(".prj", b"").decode("utf-8-sig", "replace").strip() or None
    kept = [(geometry, row) for geometry, row in zip(geometries, rows, strict=True) if row is not None]
    return Layer([geometry for geometry, _ in kept], [row for _, row in kept], crs, files, findings)


def _check_records(shp: bytes) -> None:
    """Walk the records, whose lengths pyshp trusts."""
    if not shp.startswith(_SIGNATURE) or len(shp) < max(100, 2 * int.from_bytes(shp[24:28], "big")):
        raise ValueError(Text("it is shorter than its header says"))
    at = 100
    while at < len(shp):
        length = 2 * int.from_bytes(shp[at + 4 : at + 8], "big")
        counts = struct.unpack_from("<II", shp, at + 44) if length >= 44 and shp[at + 8] % 10 in (3, 5) else (0, 0)
        at += 8 + length
        if length < 4 or at > len(shp) or 4 * counts[0] + 16 * counts[1] > length:
            raise ValueError(Text("a shape is cut short"))


def _table(parts: dict[str, bytes], label: str) -> tuple[list[dict[str, Any] | None], tuple[Finding, ...]]:
    """A row for each shape; None for one that is marked as deleted."""

    def rows(encoding: str, errors: str = "strict") -> list[dict[str, Any] | None]:
        reader = shapefile.Reader(dbf=BytesIO(parts[".dbf"]), encoding=encoding, encodingErrors=errors)
        if len(reader) > len(parts[".dbf"]):
            raise ValueError(Text("its table is shorter than its header says"))
        records = (reader.record(number) for number in range(len(reader)))
        return [None if record is None else record.as_dict() for record in records]

    try:
        return rows(_encoding(parts.get(".cpg", b""))), ()
    except (UnicodeError, shapefile.ShapefileException):
        return rows("cp1252", "replace"), (
            note(
                label, Text("Its names are not UTF-8, and are read as Windows Western text."), code="encoding_guessed"
            ),
        )


def _encoding(cpg: bytes) -> str:
    name = cpg.decode("ascii", "ignore").strip().lower().removeprefix("ansi ")
    name = f"iso8859-{name[4:].lstrip('-')}" if name.startswith("8859") else name
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        return "utf-8"
