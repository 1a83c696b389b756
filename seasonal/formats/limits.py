"""The limits on what is read. They stand well above real use, and stop a wrong or damaged file from filling memory."""

import gzip
import os
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from seasonal.errors import DataError
from seasonal.messages import Text

MB = 2**20
TEXT_BYTES = 1024 * MB  # a text file, after gunzipping
WORKBOOK_BYTES = 1024 * MB  # the parts of an xlsx or ods file, after unzipping
EXPANSION = 500  # times its own size; a grid that is nearly all missing flags reaches about 300
FREE_EXPANSION = 32 * MB  # a file may grow to this size whatever its own
CELLS = 60_000_000  # in a table or a sheet, empty ones included
COLUMNS = 200_000
VALUES = 500_000_000  # steps times points, after cutting to the domain and the season
BYTES_A_VALUE = 40  # a value, and the copies that are made while it is checked
AXIS = 500_000  # steps, latitudes or stations along one dimension
LINE = 5_000_000  # characters

_GZIP = b"\x1f\x8b"


@cache
def memory() -> int:
    """The bytes that this process can have: the computer's memory, or less where a limit is set."""
    if sys.platform == "win32":
        import ctypes

        kilobytes = ctypes.c_ulonglong()
        known = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return 1024 * kilobytes.value if known else VALUES * BYTES_A_VALUE
    else:
        import resource

        installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
        return min(installed, allowed) if allowed > 0 else installed


@contextmanager
def within_memory(label: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise DataError(
            Text("{file} needs more memory than is free.", file=label),
            code="out_of_memory",
            remedy=Text("Use a smaller domain, or a file with fewer points or steps."),
        ) from None


def check_axis(length: int, name: str, label: str) -> None:
    if length > AXIS:
        raise DataError(
            Text(
                "'{name}' has a dimension of length {length:,}, and the limit is {limit:,}.",
                name=name,
                length=length,
                limit=AXIS,
            ),
            code="dimension_too_long",
            file=label,
            remedy=Text("The file may be damaged; if not, split it."),
        )


def check_lines(text: str, label: str) -> None:
    start = 0
    while len(text) - start > LINE:
        end = text.rfind("\n", start, start + LINE + 1)
        if end < 0:
            raise DataError(
                Text("this line is longer than the limit of {limit:,} characters.", limit=LINE),
                code="line_too_long",
                file=label,
                place=Text("line {line}", line=text.count("\n", 0, start) + 1),
                remedy=Text("Check that it is the right file, and that its lines have ends."),
            )
        start = end + 1


def check_values(count: int, label: str) -> None:
    """Refuse to make an array of `count` values if that is too many."""
    if count > (limit := min(VALUES, memory() // BYTES_A_VALUE)):
        raise DataError(
            Text(
                "{file} would give {count:,} values, and the limit on this computer is {limit:,}.",
                file=label,
                count=count,
                limit=limit,
            ),
            code="too_many_values",
            remedy=Text("Use a smaller domain, or a file with fewer points or steps."),
        )


def check_cells(rows: int, columns: int, label: str) -> None:
    if columns > COLUMNS or rows * columns > CELLS:
        raise DataError(
            Text(
                "{file} has {rows:,} rows and {columns:,} columns. The limits are {most_columns:,} columns and "
                "{most_cells:,} cells.",
                file=label,
                rows=rows,
                columns=columns,
                most_columns=COLUMNS,
                most_cells=CELLS,
            ),
            code="too_many_cells",
            remedy=Text("Delete stray cells far from the table, or split the file."),
        )


def read_bytes(path: Path, first: int | None = None) -> bytes:
    """A file's content, gunzipped if need be; or only its `first` bytes."""
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            packed = file.read(2) == _GZIP
            file.seek(0)
            if not packed:
                if first is None and size > TEXT_BYTES:
                    raise DataError(
                        Text(
                            "{file} is {size:,} MB, and the limit for text is {limit:,} MB.",
                            file=path.name,
                            size=size // MB,
                            limit=TEXT_BYTES // MB,
                        ),
                        code="text_too_large",
                        remedy=Text("Split it, or use NetCDF."),
                    )
                return file.read(size if first is None else first)
            allowed = _allowed(size, TEXT_BYTES)
            with gzip.open(file) as unpacked:
                if first is not None:
                    return unpacked.read(first)
                pieces, total = [], 0
                while piece := unpacked.read(8 * MB):
                    pieces.append(piece)
                    total += len(piece)
                    _check_expansion(total, allowed, path)
                return b"".join(pieces)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise DataError(
            Text("{file} is a gzip file that is damaged or cut short.", file=path.name),
            code="damaged_gzip",
            remedy=Text("Copy or download it again."),
        ) from None
    except FileNotFoundError:
        raise DataError(
            Text("There is no file {file}.", file=path),
            code="file_not_found",
            remedy=Text("Check its name and folder."),
        ) from None
    except OSError as error:
        raise DataError(
            Text("{file} cannot be read ({reason}).", file=path, reason=error.strerror),
            code="file_unreadable",
            remedy=Text("Check that it is a file, and that no program has it open."),
        ) from None


def check_archive(archive: zipfile.ZipFile, path: Path) -> None:
    """Refuse a zip file, such as an xlsx or ods workbook, that says that it unpacks to too much."""
    total = sum(part.file_size for part in archive.infolist())
    _check_expansion(total, _allowed(path.stat().st_size, WORKBOOK_BYTES), path)


def _allowed(size: int, most: int) -> int:
    return min(most, max(FREE_EXPANSION, EXPANSION * size))


def _check_expansion(total: int, allowed: int, path: Path) -> None:
    if total > allowed:
        raise DataError(
            Text(
                "{file} unpacks to more than {limit:,} MB, the limit for a file of its size.",
                file=path.name,
                limit=allowed // MB,
            ),
            code="unpacks_too_large",
            remedy=Text("If it really holds data, unpack it or save it as CSV, in parts if need be."),
        )
