"""What a run has to tell the user about the data: everything dropped, filled, guessed or doubted."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    """A `note` says how something was understood; a `warning` asks the user to look."""

    level: Literal["note", "warning"]
    source: str
    message: str

    def __str__(self) -> str:
        return f"{self.source}: {self.message}"


def note(source: str, message: str) -> Finding:
    return Finding("note", source, message)


def warning(source: str, message: str) -> Finding:
    return Finding("warning", source, message)


def listing(items: Iterable[object], most: int = 6) -> str:
    """The first few items, and how many more there are."""
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")
