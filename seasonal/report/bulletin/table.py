"""The bulletin's table: each place's outlook, with its three chances as a bar."""

from functools import partial

import numpy as np

from seasonal.arrays import Array
from seasonal.figures.canvas import GRID, INK, MUTED, text_width
from seasonal.figures.maps import MapContext, Subject
from seasonal.figures.maps.chart import ink_on
from seasonal.figures.maps.products import category_colours
from seasonal.figures.maps.textbox import TextBox
from seasonal.language import number
from seasonal.outlook.categories import NO_SIGNAL, whole_percentages
from seasonal.report.bulletin.flow import WIDTH, Strip, broken
from seasonal.report.bulletin.outlook import DRY, NO_SKILL, AnnouncedPlaces
from seasonal.report.bulletin.wording import speaker, unproven

# Where the columns start: name, outlook, bar, and the last, which is set flush right.
_OUTLOOK, _BAR, _BAR_WIDTH, _LAST = 1.75, 3.4, 2.4, 5.9


def table(subject: Subject, context: MapContext, rows: AnnouncedPlaces, size: float) -> list[Strip]:
    _, on_map = speaker(subject), subject.translate
    colours, line = category_colours(context.style, subject.palette), 1.3 * size / 72
    masked = {NO_SIGNAL: "No signal", NO_SKILL: "No skill", DRY: "Dry season"}  # in the words of the map's key
    states = dict(enumerate(subject.categories)) | {state: on_map(name) for state, name in masked.items()}
    last = subject.with_units(_("Normal range")) if rows.objective is None else _("Model alone (%)")
    first = {"zones": _("Zone"), "regions": _("Area"), "sectors": _("Part of the area")}.get(rows.kind, _("Place"))
    titles = [broken(name, _BAR_WIDTH / 3 - 0.04, size - 1.5) for name in subject.categories]
    starred = unproven(subject, rows)
    last_lines = broken(last, WIDTH - _LAST, size - 0.5, bold=True)
    tall = max(line * (1 + max(map(len, titles))), line * len(last_lines)) + 0.1

    def draw_header(block: TextBox, top: float) -> None:
        for x, text in ((0.04, first), (_OUTLOOK, _("Outlook")), (_BAR, _("Chance (%)"))):
            block.text(x, top + line, text, size - 0.5, weight="bold")
        for row, text in enumerate(last_lines, 1):
            block.text(WIDTH - 0.04, top + row * line, text, size - 0.5, weight="bold", ha="right")
        for category, lines in enumerate(titles):
            x = _BAR + category * _BAR_WIDTH / 3
            block.box(x, top + line + 0.04, _BAR_WIDTH / 3 - 0.04, 0.035, facecolor=colours[category], linewidth=0)
            for row, text in enumerate(lines, 2):
                block.text(x, top + 0.07 + line * (1 + 0.85 * (row - 1)), text, size - 1.5, MUTED)
        block.box(0, top + tall - 0.012, WIDTH, 0.01, facecolor=INK, linewidth=0)

    def draw_row(row: int, names: list[str], block: TextBox, top: float) -> None:
        state, base = rows.state[row], top + line + 0.005
        for count, name in enumerate(names):
            block.text(0.04, base + count * line, name, size)
        outlook = states[state] + " *" * int(starred[row])
        fitting = min(size, size * (_BAR - _OUTLOOK - 0.08) / text_width(outlook, size))
        block.text(_OUTLOOK, base, outlook, fitting, INK if state >= 0 else MUTED)
        if state >= NO_SIGNAL:
            _draw_bar(block, top + 0.025, line + 0.02, whole_percentages(rows.probability[row]), colours, size)
        else:
            block.text(_BAR, base, _("No forecast"), size, MUTED)
        block.text(WIDTH - 0.04, base, _last_cell(rows, row, subject), size, ha="right")
        block.box(0, top + len(names) * line + 0.067, WIDTH, 0.006, facecolor=GRID, linewidth=0)

    strips = [header := Strip(tall, draw_header, clings=True)]
    for row, name in enumerate(rows.names):
        names = broken(name, _OUTLOOK - 0.12, size) or [""]
        names = names if len(names) <= 3 else [*names[:2], names[2][:-1] + "…"]
        clings = row < len(rows.names) - 1 and (row < 2 or len(rows.names) <= 9)
        strips.append(Strip(len(names) * line + 0.07, partial(draw_row, row, names), clings, header))
    return strips


def _draw_bar(block: TextBox, top: float, height: float, shares: Array, colours: tuple[str, ...], size: float) -> None:
    # Every part has room for its number, however small its chance.
    widths = np.maximum(shares, 6) * _BAR_WIDTH / np.maximum(shares, 6).sum()
    for share, width, end, colour in zip(shares, widths, _BAR + np.cumsum(widths), colours, strict=True):
        block.box(end - width, top, width, height, facecolor=colour, edgecolor="white", linewidth=0.6)
        base = top + height / 2 + 0.36 * (size - 0.5) / 72
        block.text(end - width / 2, base, f"{share:.0f}", size - 0.5, ink_on(colour), ha="center")


def _last_cell(rows: AnnouncedPlaces, row: int, subject: Subject) -> str:
    if rows.objective is not None:
        shares = whole_percentages(rows.objective[row])
        is_shown = np.isfinite(shares).all() and rows.state[row] >= NO_SIGNAL
        return " / ".join(f"{share:.0f}" for share in shares) if is_shown else "–"
    largest = np.abs(rows.limits[np.isfinite(rows.limits)]).max(initial=0)
    decimals = 0 if largest >= 50 else 1 if largest >= 3 else 2
    lower, upper = (number(limit, subject.options.language, decimals) for limit in rows.limits[row])
    _ = speaker(subject)
    return _("{lower} to {upper}").format(lower=lower, upper=upper)
