"""The one family of errors. A message names the file, the place, the cause and the mend."""

from collections.abc import Iterable
from difflib import SequenceMatcher


class SeasonalError(Exception):
    """Anything that the package raises on purpose."""


class InputError(SeasonalError):
    """A fault that the user can mend. The command line exits with 2.

    `key` is the place in the project file that is at fault or that settles the matter, such as
    `("predictors", 0, "season")`, so that the app can show the message beside the field.
    """

    def __init__(self, message: str, key: tuple[str | int, ...] = ()) -> None:
        super().__init__(message)
        self.key = key


class ProjectError(InputError):
    """A fault in the project file or in a setting."""


class DataError(InputError):
    """A fault in a data file or a results folder."""


class Cancelled(SeasonalError):
    """The user stopped the work."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them if none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    likeness = {choice: SequenceMatcher(None, lower, word.lower()).ratio() for lower, choice in by_lower_case.items()}
    if (nearest := max(likeness.values(), default=0)) >= 0.6:
        near = [f"'{choice}'" for choice, ratio in likeness.items() if ratio == nearest]
        return f"Did you mean {' or '.join(near[:3])}?"
    names = list(by_lower_case.values())
    return f"Choose from: {', '.join(names[:40])}{', ...' if len(names) > 40 else ''}."
