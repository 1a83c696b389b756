"""Fonts for scripts that the house font lacks, such as Amharic or Thai."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from matplotlib import get_cachedir
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text as TextArtist

from seasonal.findings import Finding, listing, warning
from seasonal.messages import Text

_FONT = "DejaVu Sans"
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f]")
_STAND_IN = "?"

# The other fonts that any text has needed. While there are none, no figure need be searched for such text.
_needed: set[str] = set()


@cache
def _font_with(letter: str) -> str | None:
    upright = [font for font in fontManager.ttflist if font.style == "normal" and "Last Resort" not in font.name]
    for font in sorted(upright, key=lambda font: (font.name != _FONT, "Sans" not in font.name, font.name)):
        # matplotlib's list of fonts outlives the fonts themselves.
        with suppress(OSError, RuntimeError):
            if FT2Font(font.fname).get_char_index(ord(letter)):
                _needed.update({font.name} - {_FONT})
                return font.name
    return None


def fonts_for(text: str) -> list[str]:
    """The house font, then fonts of this computer for the letters that it lacks."""
    found = (_font_with(letter) for letter in text if not letter.isascii())
    return list(dict.fromkeys([_FONT, *filter(None, found)]))


def drawable(text: str) -> str:
    """`text` with a space for each control character, and a question mark for each letter that no font has."""
    text = _CONTROLS.sub(" ", text)
    return text if text.isascii() else "".join(map(_drawable_letter, text))


def _drawable_letter(letter: str) -> str:
    if letter.isascii() or _font_with(letter):
        return letter
    return "" if unicodedata.category(letter) == "Cf" else _STAND_IN


def set_fonts(figure: Figure) -> None:
    """Give every text of a figure the fonts that its letters need."""
    if _needed:
        for artist in figure.findobj(TextArtist):
            if len(fonts := fonts_for(artist.get_text())) > 1:
                artist.set_fontfamily(fonts)


def missing_font(texts: Iterable[str]) -> Finding | None:
    """One warning, if any of the texts cannot be drawn on this computer."""
    lost = {
        text: letters
        for text in texts
        if (letters := [letter for letter in text if letter != _STAND_IN and _drawable_letter(letter) == _STAND_IN])
    }
    if not lost:
        return None
    scripts = {unicodedata.name(letter, "unknown").split()[0].title() for found in lost.values() for letter in found}
    cause = Text(
        "No font on this computer has the letters ({scripts}) of {names}, so the figures show question marks for them.",
        scripts=listing(sorted(scripts)),
        names=listing([text[:40] for text in lost], 4),
    )
    remedy = Text(
        "Install a font for that script, such as one of the Noto family, delete the file fontlist-*.json in {folder}, "
        "and run again.",
        folder=get_cachedir(),
    )
    return warning("figures", cause, code="missing_font", remedy=remedy)
