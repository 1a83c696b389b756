"""Writing files safely: whole or not at all, and under names that every system accepts."""

import os
import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary sibling to write, with the same suffix. It takes the place of `path` if the block ends well."""
    draft = path.with_name(f".{path.stem}.{secrets.token_hex(4)}{path.suffix}")
    try:
        yield draft
        flush(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def flush(path: Path) -> None:
    """Put a file's content on the disk, so that a power cut after a rename cannot leave it empty."""
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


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
