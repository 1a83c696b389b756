"""The app's language, which is that of Qt's default locale."""

from PySide6.QtCore import QLocale

from seasonal.language import LANGUAGES, translator
from seasonal.messages import Text, translated


def language() -> str:
    code = QLocale().name()[:2]
    return code if code in LANGUAGES else "en"


def tr(message: str) -> str:
    """One of the app's own messages."""
    return translator("app", language())(message)


def setting_text(text: str) -> str:
    """A label or a line of help that comes from the settings or the methods. A new one stays in English."""
    return translator("app/settings", language())(text)


def fact_text(text: str) -> str:
    """A fact about a file, or its label."""
    return translated(text, setting_text) if isinstance(text, Text) else setting_text(text)


def guess_text(text: str) -> str:
    """The reason for a guess about a file that was just added."""
    return translated(text, translator("app/guesses", language()))


def map_text(text: str) -> str:
    """A title that the maps have too."""
    return translator("maps", language())(text)


def label_of(key: str) -> str:
    """The label of a setting: "x_modes" gives "X modes"."""
    return setting_text(key.replace("_", " ").capitalize())


def without_mnemonics(text: str) -> str:
    """Users' text for a tab, a button or a menu, where Qt would take `&` for a shortcut."""
    return text.replace("&", "&&")
