"""The legend of a map: its colours, its special looks and the rules behind them."""

from dataclasses import dataclass

from seasonal.figures.canvas import INK, MUTED, SMALL_SIZE, text_width
from seasonal.figures.maps.scales import thinned
from seasonal.figures.maps.style import Look
from seasonal.figures.maps.textbox import TextBox

WARNING_INK = "#a4262c"
NOTE_SIZE = 7.0
_GAP = 0.22
_BAR = 0.16


@dataclass(frozen=True)
class Ramp:
    """A row of colours. `labels` stand under the joins; if there is one for each colour, under their left edges."""

    title: str
    colours: tuple[str, ...]
    labels: tuple[str, ...]


@dataclass(frozen=True)
class MapLegend:
    """A swatch with no look is missing data. `warnings` are red, `cautions` bold and `notes` small print."""

    caption: str = ""
    ramps: tuple[Ramp, ...] = ()
    swatches: tuple[tuple[Look | None, str], ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def draw_legend(textbox: TextBox, legend: MapLegend, width: float, *, as_dots: bool, no_data: Look) -> float:
    """Set the legend out in a column `width` inches wide, and return its height."""
    y = textbox.paragraph(0, legend.caption, width, SMALL_SIZE + 0.5, bold=True) + 0.04 if legend.caption else 0.0
    in_a_row = len(legend.ramps) == 1 or width > 4
    each = (width + _GAP) / len(legend.ramps) - _GAP if in_a_row and legend.ramps else width
    for place, ramp in enumerate(legend.ramps):
        if each < 3 and len(ramp.colours) > 6 and len(legend.ramps) == 1:
            y = _upright_ramp(textbox, ramp, y)
            continue
        bottom = _ramp(textbox, ramp, place * (each + _GAP) if in_a_row else 0, y, each)
        y = bottom if not in_a_row or place == len(legend.ramps) - 1 else y
    x = 0.0
    for look, label in legend.swatches:
        indent = 0.21 if as_dots else 0.35
        length = indent + text_width(label, SMALL_SIZE)
        if x and x + length > width:
            x, y = 0.0, y + _BAR + 0.07
        if as_dots:
            textbox.dot(x + 0.075, y + _BAR / 2, look)
        else:
            textbox.swatch(x, y, 0.28, _BAR, look or no_data)
        textbox.text(x + indent, y + 0.12, label, SMALL_SIZE)
        x += length + _GAP
    y += _BAR + 0.11 if legend.swatches else 0
    for warning in legend.warnings:
        y = textbox.paragraph(y, warning, width, SMALL_SIZE, WARNING_INK, bold=True) + 0.03
    for caution in legend.cautions:
        y = textbox.paragraph(y, caution, width, SMALL_SIZE, INK, bold=True) + 0.03
    for note in legend.notes:
        y = textbox.paragraph(y, note, width, NOTE_SIZE, MUTED)
    return y


def _ramp(textbox: TextBox, ramp: Ramp, x: float, y: float, width: float) -> float:
    if ramp.title:
        size = min(SMALL_SIZE, SMALL_SIZE * width / text_width(ramp.title, SMALL_SIZE))
        textbox.text(x, y + 0.11, ramp.title, size)
        y += 0.17
    step = width / len(ramp.colours)
    for place, colour in enumerate(ramp.colours):
        textbox.box(x + place * step, y, step, _BAR, color=colour, linewidth=0.2)
    textbox.box(x, y, width, _BAR, fill=False, edgecolor=MUTED, linewidth=0.5)
    first = len(ramp.colours) - len(ramp.labels)
    for place, label in enumerate(thinned(ramp.labels, width, 7.5) if first else ramp.labels, first):
        textbox.text(x + place * step, y + _BAR + 0.135, label, 7.5, INK, ha="center" if place else "left")
    return y + _BAR + 0.27


def _upright_ramp(textbox: TextBox, ramp: Ramp, y: float) -> float:
    step, count = 0.19, len(ramp.colours)
    for place, colour in enumerate(ramp.colours[::-1]):
        textbox.box(0, y + place * step, 0.28, step, color=colour, linewidth=0.2)
    textbox.box(0, y, 0.28, count * step, fill=False, edgecolor=MUTED, linewidth=0.5)
    for place, label in enumerate(ramp.labels[::-1], 1):
        textbox.text(0.35, y + place * step + 0.04, label, 7.5)
    return y + count * step + 0.14
