"""Unpack a gzipped or zipped file for the libraries that need a real one."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import IO

from seasonal.errors import DataError
from seasonal.formats.limits import EXPANSION, FREE_EXPANSION, MB
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress

LARGEST_UNPACKED = 8192 * MB
_MOST_FILES = 50_000
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype", "content.xml", "xl/workbook.xml"}
_GRIDS = re.compile(r"\.(nc4?|cdf|netcdf|gri?b[12]?|tiff?)$", re.I)
_TABLES = re.compile(r"^(?!readme|licen[cs]e|metadata).*\.(csv|tsv|txt|dat|data|dly|xlsx?|ods)$", re.I)


@contextmanager
def unpacked(path: Path, progress: Progress = SILENT) -> Iterator[Path]:
    """The file itself, or for a gzipped file a temporary copy of what it holds."""
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    if not packed:
        yield path
        return
    with TemporaryDirectory(prefix="seasonal-", ignore_cleanup_errors=True) as folder:
        plain = Path(folder, "unpacked")
        try:
            with gzip.open(path) as content:
                _copy(content, plain, _room(path), path, progress)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise DataError(
                Text("{file} is a damaged or incomplete gzip file.", file=path.name),
                code="damaged_gzip",
                remedy=Text("Download or copy it again."),
            ) from error
        except OSError as error:
            raise _no_room(path, folder, error) from error
        yield plain


def is_archive(path: Path) -> bool:
    """Whether this is a zip file that is not a workbook. A damaged one is left to the reader of workbooks."""
    try:
        with path.open("rb") as file:
            return file.read(4) == b"PK\x03\x04" and _WORKBOOK_PARTS.isdisjoint(zipfile.ZipFile(file).namelist())
    except (OSError, zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


@contextmanager
def unzipped(path: Path, progress: Progress = SILENT) -> Iterator[list[Path]]:
    """Temporary copies of the grids in a zip file, or else of its tables, under their own names."""
    with TemporaryDirectory(prefix="seasonal-", ignore_cleanup_errors=True) as folder:
        copies, room = [], _room(path)
        try:
            with zipfile.ZipFile(path) as archive:
                for number, (name, part) in enumerate(_data_parts(archive, path)):
                    copies.append(Path(folder, str(number), name))
                    copies[-1].parent.mkdir()
                    with archive.open(part) as content:
                        room -= _copy(content, copies[-1], room, path, progress)
        except (EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError) as error:
            raise DataError(
                Text("{file} is a zip file that is damaged, or locked with a password.", file=path.name),
                code="damaged_zip",
                remedy=Text("Download it again, or unpack it yourself."),
            ) from error
        except OSError as error:
            raise _no_room(path, folder, error) from error
        yield copies


def _data_parts(archive: zipfile.ZipFile, path: Path) -> list[tuple[str, zipfile.ZipInfo]]:
    parts = sorted(archive.infolist(), key=lambda part: part.filename)
    named = [(re.sub(r'[<>:"|?*]', "_", PureWindowsPath(part.filename).name), part) for part in parts]
    for pattern in (_GRIDS, _TABLES):
        found = [(name, part) for name, part in named if pattern.search(name) and not name.startswith(".")]
        if 0 < len(found) <= _MOST_FILES:
            return found
    raise DataError(
        Text(
            "{file} is a zip file with no grid or table in it, or with more than {limit:,}.",
            file=path.name,
            limit=_MOST_FILES,
        ),
        code="no_data_in_zip",
        remedy=Text("Unpack it, and name the data file."),
    )


def _no_room(path: Path, folder: str, error: OSError) -> DataError:
    return DataError(
        Text("{file} cannot be unpacked in {folder} ({reason}).", file=path.name, folder=folder, reason=error.strerror),
        code="cannot_unpack",
        remedy=Text("Free some disk space."),
    )


def _room(path: Path) -> int:
    return min(LARGEST_UNPACKED, max(FREE_EXPANSION, EXPANSION * path.stat().st_size))


def _copy(content: IO[bytes] | gzip.GzipFile, plain: Path, room: int, path: Path, progress: Progress) -> int:
    """Gives the number of bytes written."""
    with plain.open("wb") as copy:
        while piece := content.read(4 * MB):
            progress.check()
            if copy.tell() + len(piece) > room:
                raise DataError(
                    Text("{file} unpacks to more than {limit:,} MB.", file=path.name, limit=_room(path) // MB),
                    code="unpacks_too_large",
                    remedy=Text("Unpack it yourself first."),
                )
            copy.write(piece)
        return copy.tell()
