"""The one family of errors. A message names the file, the place, the cause and the remedy."""

from collections.abc import Iterable
from copy import copy
from difflib import SequenceMatcher
from typing import Self

from seasonal.messages import Text, joined

Key = tuple[str | int, ...]


class SeasonalError(Exception):
    """Anything that the package raises on purpose. Its text is made from its fields, and programs test its `code`.

    `code` is a stable word for the kind of fault. `file` and `place` (a line, or a table and key) say where it is, and
    head the text; a `cause` that has a `{file}` of its own names it instead. `remedy` says what to do. `key` is the
    setting that is at fault or that settles the matter, such as `("predictors", 0, "season")`, so that the app can
    show the message beside the field.
    """

    def __init__(
        self, message: str = "", key: Key = (), *, code: str = "", file: str = "", place: str = "", remedy: str = ""
    ) -> None:
        super().__init__(message)
        self.cause, self.key, self.code, self.place, self.remedy = message, key, code, place, remedy
        self.file = file or self._file_in_cause
        self.args = (self.text,)

    @property
    def _file_in_cause(self) -> str:
        return str(self.cause.values.get("file", "")) if isinstance(self.cause, Text) else ""

    @property
    def text(self) -> Text:
        where = joined(["" if self.file == self._file_in_cause else self.file, self.place], ", ")
        what = joined([self.cause, self.remedy])
        return Text("{where}: {what}", where=where, what=what) if where else what

    def __str__(self) -> str:
        return str(self.text)

    def replace(self, **fields: str | Key) -> Self:
        """The same fault with other fields, as when a caller knows the file or the table that it came from."""
        error = copy(self)
        # A new dictionary, since with dask's tblib installed a copied exception shares its original's.
        error.__dict__ = vars(self) | fields
        error.args = (error.text,)
        return error


class InputError(SeasonalError):
    """An error that the user can correct. The command line exits with 2."""


class ProjectError(InputError):
    """An error in the project file or in a setting."""


class DataError(InputError):
    """An error in a data file or a results folder."""


class Cancelled(SeasonalError):
    """The user stopped the work."""


def suggestion(word: str, choices: Iterable[str]) -> Text:
    """A sentence that offers the nearest of `choices`, or lists them if none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    likeness = {choice: SequenceMatcher(None, lower, word.lower()).ratio() for lower, choice in by_lower_case.items()}
    if (nearest := max(likeness.values(), default=0)) >= 0.6:
        near, *others = [f"'{choice}'" for choice, ratio in likeness.items() if ratio == nearest][:3]
        for other in others:
            near = Text("{first} or {second}", first=near, second=other)
        return Text("Did you mean {choice}?", choice=near)
    names = list(by_lower_case.values())
    return Text("Choose from: {choices}.", choices=", ".join(names[:40]) + (", ..." if len(names) > 40 else ""))
