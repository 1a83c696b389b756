"""A rule for early action on one A4 page, for an agency and a met service to sign."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from seasonal.errors import ProjectError
from seasonal.figures import triggers as charts
from seasonal.figures.canvas import ACCENT, GRID, INK, MUTED, RULE, add_legend, locked, new_figure, text_width
from seasonal.figures.maps import Heading, Subject, load_context
from seasonal.figures.maps.cautions import season_warnings
from seasonal.figures.maps.layout import draw_heading
from seasonal.figures.maps.textbox import TextBox
from seasonal.findings import listing
from seasonal.language import say, speaking
from seasonal.messages import Text, joined
from seasonal.report import triggers as wording
from seasonal.report.bulletin.flow import (
    A4,
    MARGIN,
    WARNING,
    WIDTH,
    Strip,
    broken,
    draw_strips,
    gap,
    height_of,
    paragraph,
    section,
)
from seasonal.report.tables import ReportTable
from seasonal.results.folder import Results
from seasonal.results.triggers import TriggerRecord

_SMALL = 7.0
_MAP = (1.9, 1.3)
_VALUE_HEIGHT = 1.28
# The size of type, and the least height of the chart of years, from the roomiest to the tightest.
_SETTINGS = ((9.0, 2.3), (8.5, 2.0), (8.0, 1.8), (7.0, 1.6), (6.0, 1.4))


@locked
def trigger_pdf(results: Results, record: TriggerRecord) -> bytes:
    buffer = io.BytesIO()
    about = {"Title": record.rule.name, "Author": results.project.bulletin.service or "", "CreationDate": None}
    with speaking(results.project.maps.language), PdfPages(buffer, metadata=about) as document:
        document.savefig(trigger_page(results, record), dpi=300)
    return buffer.getvalue()


@locked
def trigger_page(results: Results, record: TriggerRecord) -> Figure:
    """In the language that is being spoken."""
    subject = Subject.of(results, record.data.attrs["model"], None)
    context, page = load_context(subject.options, results.resolve), new_figure(*A4, layout="none")
    top = draw_heading(page, _heading(subject, record), context.logo, MARGIN, 1.0)
    for size, least in _SETTINGS:
        opening = [*_banner(subject, record, size), *section(say(Text("The rule")), size)]
        facts = _facts(wording.rule_facts(record), size, WIDTH - (_MAP[0] + 0.15) * charts.has_map(record))
        facts.append(gap(max(_MAP[1] * charts.has_map(record) - height_of(facts), 0)))
        past = [*section(say(Text("How it would have done")), size), *paragraph(wording.verdict(record)[1], size)]
        rates, closing = _rates(wording.rate_table(record), size - 0.5), _closing(results, record)
        rates.append(gap(max(_VALUE_HEIGHT - height_of(rates), 0)))
        spare = A4[1] - 2 * MARGIN + 0.25 - top - height_of([*opening, *facts, *past, *rates, *closing])
        if spare >= least:
            break
    else:
        raise ProjectError(
            Text("the trigger '{name}' does not fit on one page, even in small type.", name=record.rule.name),
            ("triggers", record.number - 1),
            code="trigger_too_long",
            remedy=Text("Shorten its `action`, or the `service` and `contact` under [bulletin]."),
        )
    block = TextBox(page, (0, 1), 1.0)
    block.move_to(MARGIN, -MARGIN)
    draw_strips([*opening, *facts, *past, gap(spare), *rates, *closing], block, top)
    if charts.has_map(record):
        axes = charts.draw_area(page, record, results.zone_shapes(), replace(context, clip=None))
        axes.set_position(_box(WIDTH - _MAP[0], top + height_of(opening) - 0.15, _MAP[0], _MAP[1] + 0.15))
        axes.set_anchor("NE")
        axes.tick_params(labelbottom=False, labelleft=False, length=0)
    _draw_charts(page, record, top + height_of([*opening, *facts, *past]), spare)
    return page


def _box(left: float, top: float, width: float, height: float) -> tuple[float, float, float, float]:
    """Inches inside the margins, as fractions of the page."""
    return (MARGIN + left) / A4[0], 1 - (MARGIN + top + height) / A4[1], width / A4[0], height / A4[1]


def _draw_charts(page: Figure, record: TriggerRecord, top: float, height: float) -> None:
    each = (height - 0.8) / 2
    above, below = (page.add_axes(_box(0.52, top + 0.42 + row * (each + 0.08), WIDTH - 0.55, each)) for row in (0, 1))
    handles = charts.draw_record(above, below, record)
    placement = {"loc": "lower center", "bbox_to_anchor": (0.47, 1.0), "borderaxespad": 0.1, "handlelength": 1.4}
    add_legend(above, handles=handles, ncols=3, fontsize=_SMALL + 0.5, labelspacing=0.25, **placement)
    value = page.add_axes(_box(WIDTH - 2.15, top + height + 0.11, 2.1, _VALUE_HEIGHT - 0.48))
    charts.draw_value(value, record)
    for axes in (above, below, value):
        axes.tick_params(labelsize=_SMALL)
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set_fontsize(_SMALL)
    for axes in (above, below):
        axes.set_ylabel("\n".join(broken(axes.get_ylabel(), each + 0.1, _SMALL)))


def _heading(subject: Subject, record: TriggerRecord) -> Heading:
    title = say(joined([Text("Trigger for early action"), subject.dated(subject.variable, record.year)], " · "))
    details = (subject.climatology(),) if record.year is None else subject.heading("", record.year).details
    details = tuple(one for one in details if one not in (subject.title(record.year), subject.model_name()))
    return Heading(
        record.rule.name, title, (*details, subject.model_name()), subject.results.project.bulletin.service or ""
    )


def _banner(subject: Subject, record: TriggerRecord, size: float) -> list[Strip]:
    """The decision, and in the same box whatever is a reason to doubt it."""
    (decided, why), is_trusted = wording.decision(record), record.has_value
    doubts = season_warnings(subject.results, subject.model, subject.options.language) if record.year else []
    parts = [
        (decided, size + 4, INK, True),
        (why, size + 0.5, INK, False),
        (wording.verdict(record)[0], size + 0.5, INK if is_trusted else WARNING, True),
        *((doubt, size, WARNING, False) for doubt in doubts),
    ]
    lines = [
        (line, points, colour, bold)
        for text, points, colour, bold in parts
        for line in broken(say(text), WIDTH - 0.35, points, bold=bold)
    ]
    tall = 0.16 + sum(1.45 * points / 72 for _, points, _, _ in lines)
    edge, ground = ("#d9730d", "#fdf1e0") if record.triggered else (ACCENT, "#eef4f9")

    def draw(block: TextBox, top: float) -> None:
        block.box(0, top, WIDTH, tall, facecolor=ground, linewidth=0)
        block.box(0, top, 0.07, tall, facecolor=edge, linewidth=0)
        for line, points, colour, bold in lines:
            block.text(0.2, top + 0.09 + points / 72, line, points, colour, weight="bold" if bold else "normal")
            top += 1.45 * points / 72

    return [Strip(tall, draw)]


def _facts(facts: Mapping[str, str], size: float, width: float) -> list[Strip]:
    indent = max(text_width(say(label), size, bold=True) for label in facts) + 0.15

    def draw(label: str, line: str, block: TextBox, top: float) -> None:
        block.text(0, top + size / 72, label, size, weight="bold")
        block.text(indent, top + size / 72, line, size)

    strips = []
    for label, text in facts.items():
        lines = broken(say(text), width - indent, size)
        strips += [Strip(1.4 * size / 72, partial(draw, "" if row else label, line)) for row, line in enumerate(lines)]
        strips.append(gap(0.035))
    return strips


def _rates(table: ReportTable, size: float) -> list[Strip]:
    edges, tall = (2.55, 3.05, 4.3), 0.22

    def draw(cells: Sequence[str], is_head: bool, block: TextBox, top: float) -> None:
        for cell, edge, room in zip(cells, (0, *edges), (1.85, 0.7, 0.45, 1.1), strict=True):
            fitting = min(size, size * room / max(text_width(say(cell), size, bold=is_head), 0.01))
            look = {"weight": "bold" if is_head else "normal", "ha": "right" if edge else "left"}
            block.text(edge, top + 0.15, cell, fitting, INK, **look)
        block.box(0, top + tall - 0.01, edges[-1], 0.008, facecolor=INK if is_head else GRID, linewidth=0)

    return [Strip(tall, partial(draw, cells, not row)) for row, cells in enumerate([table.columns, *table.rows])]


def _closing(results: Results, record: TriggerRecord) -> list[Strip]:
    """How the record was made, the places to sign, and what identifies the run."""
    run, half = results.run, WIDTH / 2 + 0.15

    def signatures(block: TextBox, top: float) -> None:
        for left, party in ((0, Text("For the forecasting service")), (half, Text("For the agency that acts"))):
            block.text(left, top + 0.12, party, _SMALL + 1, weight="bold")
            block.box(left, top + 0.46, WIDTH - half, 0.007, facecolor=INK, linewidth=0)
            block.text(left, top + 0.58, Text("Name, signature and date"), _SMALL, MUTED)

    value = Text("A value of 1 is the saving of a perfect forecast, over the cheaper of always and never acting.")
    made = Text(
        "Predictors: {names}. Run of {date} UTC, by Seasonal {version}.",
        names=listing(joined([one.name, one.season or ""]) for one in run.predictors),
        date=run.created[:16].replace("T", " "),
        version=next(iter(run.versions.values())),
    )
    contact = " · ".join((results.project.bulletin.contact or "").splitlines())
    is_drawn = charts.has_map(record) and results.project.maps.borders and not results.project.maps.boundaries
    borders = Text("Boundaries are from Natural Earth and imply no official endorsement.") if is_drawn else ""
    rule = Strip(0.05, lambda block, top: block.box(0, top, WIDTH, 0.006, facecolor=RULE, linewidth=0))
    return [
        gap(0.06),
        *paragraph(joined([wording.METHOD, value]), _SMALL, MUTED),
        gap(0.1),
        Strip(0.68, signatures),
        rule,
        *paragraph(joined([made, borders, contact]), _SMALL, MUTED),
    ]
