"""Unpack a gzipped file for the libraries that need a real one."""

import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from seasonal.errors import DataError
from seasonal.formats.limits import EXPANSION, FREE_EXPANSION, MB
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress

LARGEST_UNPACKED = 8192 * MB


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
            _unpack(path, plain, progress)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise DataError(
                Text("{file} is a damaged or incomplete gzip file.", file=path.name),
                code="damaged_gzip",
                remedy=Text("Download or copy it again."),
            ) from error
        except OSError as error:
            raise DataError(
                Text(
                    "{file} cannot be unpacked in {folder} ({reason}).",
                    file=path.name,
                    folder=folder,
                    reason=error.strerror,
                ),
                code="cannot_unpack",
                remedy=Text("Free some disk space."),
            ) from error
        yield plain


def _unpack(path: Path, plain: Path, progress: Progress) -> None:
    allowed = min(LARGEST_UNPACKED, max(FREE_EXPANSION, EXPANSION * path.stat().st_size))
    with gzip.open(path) as packed, plain.open("wb") as copy:
        while piece := packed.read(4 * MB):
            progress.check()
            if copy.tell() + len(piece) > allowed:
                raise DataError(
                    Text("{file} unpacks to more than {limit:,} MB.", file=path.name, limit=allowed // MB),
                    code="unpacks_too_large",
                    remedy=Text("Unpack it yourself first."),
                )
            copy.write(piece)
