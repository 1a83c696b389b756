"""The bulletin's part on a season under way."""

from seasonal.figures.accumulation import draw_accumulation, reading_note
from seasonal.figures.canvas import MUTED
from seasonal.figures.maps import Subject
from seasonal.figures.maps.textbox import TextBox
from seasonal.language import say, speaking, tr
from seasonal.messages import joined
from seasonal.report.bulletin.flow import A4, MARGIN, WIDTH, Strip, gap, paragraph, section
from seasonal.results.update import accumulation
from seasonal.results.update_summary import how_it_is_scored, season_so_far, what_is_joined

_CHART = 2.65
# Room for the chart's labels at its left, right and foot.
_LEFT, _RIGHT, _FOOT = 0.6, 1.3, 0.75


def update_in_brief(subject: Subject, size: float) -> list[Strip]:
    with speaking(subject.options.language):
        return [*paragraph(say(what_is_joined(subject.results)), size, bold=True), gap(0.04)]


def update_skill_note(subject: Subject) -> str:
    with speaking(subject.options.language):
        return say(how_it_is_scored(subject.results))


def update_section(subject: Subject, size: float) -> list[Strip]:
    results, language = subject.results, subject.options.language
    data = accumulation(results, None, subject.model)

    def draw(block: TextBox, top: float) -> None:
        width, height = A4
        left, bottom = MARGIN + _LEFT, height - MARGIN - top - _CHART + _FOOT
        room = (left / width, bottom / height, (WIDTH - _LEFT - _RIGHT) / width, (_CHART - _FOOT - 0.08) / height)
        with speaking(language):
            draw_accumulation(block.panel.add_axes(room), data, subject)

    with speaking(language):
        words = paragraph(say(joined(season_so_far(results, subject.model))), size)
        note = tr("{where}: {what}", where=data.attrs["place"], what=reading_note(data))
        strips = [*section(tr("The season so far"), size), *words]
    return [*strips, Strip(_CHART, draw, clings=True), *paragraph(note, size - 1.5, MUTED)]
