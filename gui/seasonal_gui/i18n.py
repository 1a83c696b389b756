"""The app's language."""

from seasonal.language import say, spoken, tr
from seasonal.messages import Text

__all__ = ["fact_text", "label_of", "language", "tr", "without_mnemonics"]


def language() -> str:
    return spoken()


def fact_text(text: str) -> str:
    """A fact about a file, or its label."""
    return say(text) if isinstance(text, Text) else tr(text)


def label_of(key: str) -> str:
    """The label of a setting: "x_modes" gives "X modes"."""
    return tr(key.replace("_", " ").capitalize())


def without_mnemonics(text: str) -> str:
    """Users' text for a tab, a button or a menu, where Qt would take `&` for a shortcut."""
    return text.replace("&", "&&")
