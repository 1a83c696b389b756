"""What a run has to tell the user about the data: everything dropped, filled, guessed or doubted."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from seasonal.errors import Key
from seasonal.given_names import named
from seasonal.messages import Text, joined


@dataclass(frozen=True)
class Finding:
    """A `note` says how something was understood; a `warning` asks the user to look.

    `source` is the file, table or model that it is about. The other fields are those of an error.
    """

    level: Literal["note", "warning"]
    source: str
    cause: str
    code: str = ""
    remedy: str = ""
    key: Key = ()

    @property
    def message(self) -> Text:
        return joined([self.cause, self.remedy])

    @property
    def text(self) -> Text:
        return Text("{where}: {what}", where=named(self.source), what=self.message)

    def __str__(self) -> str:
        return str(self.text)


def note(source: str, cause: str, *, code: str = "", remedy: str = "", key: Key = ()) -> Finding:
    return Finding("note", source, cause, code, remedy, key)


def warning(source: str, cause: str, *, code: str = "", remedy: str = "", key: Key = ()) -> Finding:
    return Finding("warning", source, cause, code, remedy, key)


def listing(items: Iterable[object], most: int = 6) -> Text:
    """The first few items, and how many more there are."""
    words = [item if isinstance(item, Text) else str(item) for item in items]
    shown = joined(words[:most], ", ")
    return Text("{items} and {count} more", items=shown, count=len(words) - most) if len(words) > most else shown
