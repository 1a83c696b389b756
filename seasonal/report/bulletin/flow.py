"""Lines of text and other strips that flow down a page and on to the next. Lengths are in inches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from seasonal.figures.canvas import ACCENT, INK, text_width, wrap
from seasonal.figures.maps.textbox import TextBox
from seasonal.language import say

A4 = (210 / 25.4, 297 / 25.4)
WIDTH = 7.0
MARGIN = (A4[0] - WIDTH) / 2
WARNING = "#a3261b"
_LEADING = 1.42 / 72


@dataclass(frozen=True)
class Strip:
    """`draw(block, top)` draws it. One that `clings` stays with the next; `header` goes before it on a new page."""

    height: float
    draw: Callable[[TextBox, float], None]
    clings: bool = False
    header: "Strip | None" = None


def gap(height: float) -> Strip:
    return Strip(height, lambda *_: None, clings=True)


def broken(text: str, width: float, size: float, *, bold: bool = False) -> list[str]:
    """Wrapped lines. A word that is longer than a line, such as a web address, is broken too."""
    lines = []
    for line in wrap(say(text).strip(), width, size, bold=bold):
        rest = line
        while len(rest) > 1 and (length := text_width(rest[:400], size, bold=bold)) > width + 0.03:
            cut = max(1, int(0.92 * len(rest[:400]) * width / length))
            lines.append(rest[:cut])
            rest = rest[cut:]
        lines.append(rest)
    return lines


def paragraph(text: str, size: float, colour: str = INK, *, bold: bool = False, bullet: bool = False) -> list[Strip]:
    indent = 0.17 * bullet

    def draw(line: str, is_first: bool, block: TextBox, top: float) -> None:
        if bullet and is_first:
            block.text(0.02, top + size / 72, "•", size, ACCENT)
        block.text(indent, top + size / 72, line, size, colour, weight="bold" if bold else "normal")

    lines = broken(text, WIDTH - indent, size, bold=bold)
    # Neither the first line nor the last is left alone on a page.
    return [
        Strip(size * _LEADING, partial(draw, line, not row), clings=row in (0, len(lines) - 2) and len(lines) > 1)
        for row, line in enumerate(lines)
    ]


def section(title: str, size: float) -> list[Strip]:
    lines = paragraph(title, size + 1.5, ACCENT, bold=True)
    return [gap(0.015 * size), *(replace(line, clings=True) for line in lines), gap(0.03)]


def height_of(strips: Sequence[Strip]) -> float:
    return sum(strip.height for strip in strips)


def split(strips: Sequence[Strip], room: float) -> tuple[list[Strip], list[Strip]]:
    """The strips that fit in `room`, and those for the next page."""
    count, used = 0, 0.0
    for number, strip in enumerate(strips, 1):
        used += strip.height
        if used > room + 1e-6:
            break
        count = count if strip.clings else number
    rest = list(strips[count:])
    return list(strips[:count]), [rest[0].header, *rest] if rest and rest[0].header else rest


def draw_strips(strips: Sequence[Strip], block: TextBox, top: float) -> None:
    for strip in strips:
        strip.draw(block, top)
        top += strip.height
