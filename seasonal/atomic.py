"""Writing files safely: whole or not at all, and under names that every system accepts."""

import hashlib
import os
import re
import secrets
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from pathlib import Path

from seasonal.frozen import refuse_frozen

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)
_PAUSES = (0.1, 0.3, 1.0)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary sibling to write, with the same suffix. It takes the place of `path` if the block ends well."""
    refuse_frozen(path)
    draft = path.with_name(f".{path.stem}.{secrets.token_hex(4)}{path.suffix}")
    try:
        yield draft
        flush(draft)
        patiently(partial(draft.replace, path))
    finally:
        draft.unlink(missing_ok=True)


def patiently(change: Callable[[], object]) -> None:
    """On Windows a virus scanner holds a new file for a moment, and it and its folder cannot move meanwhile."""
    for pause in _PAUSES:
        try:
            change()
            return
        except PermissionError:
            time.sleep(pause)
    change()


def rename(source: Path, target: Path) -> None:
    patiently(partial(source.rename, target))


def free_name(path: Path, *, is_folder: bool = False) -> Path:
    """`path`, or if something has that name, the first of `name_2`, `name_3` and so on that is free."""
    stem, suffix = (path.name, "") if is_folder else (path.stem, path.suffix)
    names = (path if number == 1 else path.with_name(f"{stem}_{number}{suffix}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def kept_name(path: Path) -> Path:
    """Where a file of the user's goes when we need its name."""
    return free_name(path.with_stem(f"{path.stem}_kept"))


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def flush(path: Path) -> None:
    """Put a file's content on the disk, so that a power cut after a rename cannot leave it empty."""

    def sync() -> None:
        with path.open("rb+") as stream:
            os.fsync(stream.fileno())

    patiently(sync)


def safe_name(text: str) -> str:
    """Users' text as one part of a path: letters, digits, spaces, hyphens and underscores only."""
    name = re.sub(r"[^\w\- ]", "_", text).strip()[:60].strip() or "_"
    return f"{name}_" if _DEVICES.fullmatch(name) else name


def safe_names(texts: Iterable[str]) -> dict[str, str]:
    """`safe_name` of each text, numbered where two would be the same to a system that ignores letter case."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for text in texts:
        name, number = safe_name(text), 1
        while name.casefold() in taken:
            number += 1
            name = f"{safe_name(text)}_{number}"
        names[text] = name
        taken.add(name.casefold())
    return names
