"""The bulletin's part on a season under way."""

from dataclasses import replace

import numpy as np

from seasonal.figures.accumulation import draw_accumulation, reading_note
from seasonal.figures.canvas import MUTED
from seasonal.figures.maps import Subject
from seasonal.figures.maps.textbox import TextBox
from seasonal.language import say, speaking, tr
from seasonal.messages import joined
from seasonal.outlook.categories import NO_SIGNAL, most_likely
from seasonal.report.bulletin import wording
from seasonal.report.bulletin.flow import A4, MARGIN, WIDTH, Strip, gap, paragraph, section
from seasonal.report.bulletin.outlook import DRY, NO_SKILL, AnnouncedPlaces
from seasonal.results.consensus import by_zone, flattened
from seasonal.results.update import accumulation
from seasonal.results.update_summary import season_so_far, what_is_joined

_WORTH_SAYING = 0.5
_CHART = 2.65
# Room for the chart's labels at its left, right and foot.
_LEFT, _RIGHT, _FOOT = 0.6, 1.45, 0.75


def update_in_brief(subject: Subject, size: float) -> list[Strip]:
    with speaking(subject.options.language):
        return [*paragraph(say(what_is_joined(subject.results)), size, bold=True), gap(0.04)]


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
        strips = [*section(tr("The season so far"), size), *(replace(line, clings=True) for line in words)]
        strips += [gap(0.05), Strip(_CHART, draw, clings=True), *paragraph(note, size - 1.5, MUTED)]
    return strips


def from_observed_months(subject: Subject, places: AnnouncedPlaces, size: float) -> list[Strip]:
    """For the summary's end."""
    _, strips = wording.speaker(subject), []
    for sentence in _without_skill(subject, places):
        strips += [*paragraph(sentence, size, bullet=True), gap(0.025)]
    lead = _("Where the forecast has no proven skill, the observed months alone say this:")
    heading = [replace(line, clings=True) for line in paragraph(lead, size, bold=True)]
    return strips and [gap(0.02), *heading, gap(0.025), *strips]


def _without_skill(subject: Subject, places: AnnouncedPlaces) -> list[str]:
    """What has been observed is as true where the summary gives no outlook."""
    results, odds = subject.results, subject.forecast()["reference_probability"]
    reference = (flattened(odds) if places.reasons is None else by_zone(results, odds)).T[places.number]
    silent = (places.state == NO_SKILL) | (~wording.endorsed(places) & (places.state != DRY))
    favoured = most_likely(reference, _WORTH_SAYING, np.nan_to_num(places.usual, nan=1 / 3))
    said = silent & (favoured != NO_SIGNAL)
    state = np.where(said, favoured, DRY)
    alone = replace(places, probability=reference, state=state, trusted=said, reasons=None)
    return wording.summary(subject, alone, has_classes=False)[: len(set(state[said].tolist()))]
