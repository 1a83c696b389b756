"""Set the bulletin on its pages."""

import io
from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from seasonal.errors import DataError, ProjectError
from seasonal.figures.canvas import ACCENT, MUTED, RULE, locked, new_figure
from seasonal.figures.consensus import consensus_map
from seasonal.figures.maps import Heading, MapContext, Subject, forecast_map, load_context
from seasonal.figures.maps.cautions import season_warnings
from seasonal.figures.maps.geometry import geometry_of
from seasonal.figures.maps.layout import draw_heading
from seasonal.figures.maps.textbox import TextBox
from seasonal.messages import Text
from seasonal.report.bulletin import wording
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
    split,
)
from seasonal.report.bulletin.outlook import AnnouncedPlaces, mapped_places, table_rows
from seasonal.report.bulletin.table import table
from seasonal.report.bulletin.update import from_observed_months, update_in_brief, update_section
from seasonal.results.folder import Results
from seasonal.results.issued import last_outlook

_SMALL = 7.5
_LEAST_MAP, _UPDATE_MAP = 4.4, 5.5
# The size of type, the most rows of the table and the map's greatest height, from the roomiest to the tightest.
_SETTINGS = ((9.5, 70, 7.0), (9.0, 70, 6.5), (8.0, 70, 5.6), (9.0, 12, 6.5), (8.0, 12, _LEAST_MAP))


@locked
def bulletin_pdf(results: Results, model: str | None = None, outlook: xr.Dataset | None = None) -> bytes:
    """The contents of the PDF file. See `bulletin_pages`."""
    pages, buffer = bulletin_pages(results, model, outlook), io.BytesIO()
    about = {"Title": pages[0].get_label(), "Author": results.project.bulletin.service or "", "CreationDate": None}
    with PdfPages(buffer, metadata=about) as document:
        for page in pages:
            document.savefig(page, dpi=300)
    return buffer.getvalue()


@locked
def bulletin_pages(results: Results, model: str | None = None, outlook: xr.Dataset | None = None) -> list[Figure]:
    """The bulletin of a model's last forecast, or of the consensus `outlook`, with the results' own settings."""
    subject = Subject.of(results, model if outlook is None else outlook.attrs["model"], None)
    heading, context = _heading(subject, outlook), _context(subject)
    places = mapped_places(subject, context, outlook)
    if not len(places.state):
        raise DataError(
            Text("The model '{model}' has no forecast for any place on the map.", model=subject.model),
            code="no_forecast_on_map",
            remedy=Text("Choose another model."),
        )
    first = new_figure(*A4, layout="none")
    first.set_label(heading.title)
    top = draw_heading(first, heading, context.logo, MARGIN, 1.0)
    contact = broken(" · ".join((results.project.bulletin.contact or "").splitlines()), WIDTH - 0.6, _SMALL)
    bottom = A4[1] - 2 * MARGIN - 0.14 * max(len(contact) - 1, 0)
    lead, map_height, below, overleaf = _arranged(subject, context, places, outlook, bottom - top, bottom)
    _draw_map(first, subject, outlook, MARGIN + top + height_of(lead), map_height)
    pages = [(first, top, [*lead, gap(map_height), *below])]
    pages += [(new_figure(*A4, layout="none"), 0.0, strips) for strips in overleaf if strips]
    for count, (page, start, strips) in enumerate(pages, 1):
        block = TextBox(page, (0, 1), 1.0)
        block.move_to(MARGIN, -MARGIN)
        draw_strips(strips, block, start)
        block.box(0, bottom + 0.08, WIDTH, 0.006, facecolor=RULE, linewidth=0)
        for row, line in enumerate(contact or broken(heading.title, WIDTH - 0.6, _SMALL)[:1]):
            block.text(0, bottom + 0.23 + 0.14 * row, line, _SMALL, MUTED)
        block.text(WIDTH, bottom + 0.23, f"{count} / {len(pages)}", _SMALL, MUTED, ha="right")
    return [page for page, _, _ in pages]


def _context(subject: Subject) -> MapContext:
    context, limits = load_context(subject.options, subject.results.resolve), subject.results.project.categories
    is_thirds = not (limits.quantiles or limits.thresholds)
    return context if is_thirds else replace(context, style=context.style.model_copy(update={"classes": ()}))


def _heading(subject: Subject, outlook: xr.Dataset | None) -> Heading:
    _, year = wording.speaker(subject), subject.forecast_year(None)
    subtitle = (
        _("Seasonal forecast bulletin") if outlook is None else _("Seasonal forecast bulletin: consensus outlook")
    )
    heading, title = subject.heading(subtitle, year), subject.results.project.bulletin.title
    if title or subject.options.title:
        details = tuple(detail for detail in heading.details if detail != subject.title(year))
        return replace(heading, title=title or heading.title, subtitle=subject.title(year), details=details)
    return heading


def _arranged(
    subject: Subject,
    context: MapContext,
    places: AnnouncedPlaces,
    outlook: xr.Dataset | None,
    first_room: float,
    second_room: float,
) -> tuple[list[Strip], float, list[Strip], list[list[Strip]]]:
    """What goes above the map, the map's height, what goes below it, and the further pages."""
    natural = _map_height(subject, context, outlook)
    tries = [(*setting, _LEAST_MAP, False) for setting in _SETTINGS]
    if is_update := subject.results.project.update is not None:
        # An update has more to say, also beside its map. It takes a third page before it shrinks the map or the table.
        tries = [(*setting, _UPDATE_MAP, has_third) for has_third in (False, True) for setting in _SETTINGS[:3]]
        tries.append((*_SETTINGS[-1], _LEAST_MAP, True))
    for size, most, greatest, least, has_third in tries:
        lead = _lead(subject, context, places, size + 0.5)
        body = _body(subject, context, places, size, most)
        if is_update:
            known = [*from_observed_months(subject, places, size + 0.5), lead[-1]]
            fits = first_room - height_of([*lead[:-1], *known]) >= min(natural, least)
            lead, body = ([*lead[:-1], *known], body) if fits else (lead, [*known, *body])
        room = first_room - height_of(lead)
        if (spare := room - height_of(body)) >= min(natural, least):
            return lead, min(natural, spare), body, []
        height = min(natural, greatest, room)
        below, overleaf = split(body, room - height)
        second, overleaf = split(overleaf, second_room) if has_third else ([], overleaf)
        if height >= min(natural, least) and height_of(overleaf) <= second_room:
            return lead, height, below, [second, overleaf]
    lines = max(1, round(6.4 * (height_of(overleaf) - second_room)))
    raise ProjectError(
        Text("about {lines} lines do not fit on three pages, even in small type.", lines=lines)
        if is_update
        else Text("about {lines} lines do not fit on two pages, even in small type.", lines=lines),
        ("bulletin", "text"),
        code="bulletin_too_long",
        place="[bulletin]",
        remedy=Text("Shorten `text`, `contact` or the reasons under [consensus]."),
    )


def _map_height(subject: Subject, context: MapContext, outlook: xr.Dataset | None) -> float:
    """The height at which the map, with its key beneath, would fill the page's width."""
    probability = (subject.forecast() if outlook is None else outlook.isel(year=-1))["probability"]
    geometry = geometry_of(probability, subject.results.zone_shapes())
    if not geometry.placed.any():
        return min(1.9 + 0.25 * len(geometry.names), 7.0)
    extent = context.extent(geometry, np.isfinite(geometry.values(probability).sum(axis=1)))
    return 2.1 + (WIDTH - 0.5) * float(np.clip(extent.height / extent.width, 0.35, 1.2))


def _lead(subject: Subject, context: MapContext, places: AnnouncedPlaces, size: float) -> list[Strip]:
    _ = wording.speaker(subject)
    rule = Strip(0.02, lambda block, top: block.box(0, top, WIDTH, 0.02, facecolor=ACCENT, linewidth=0))
    strips = [rule, *section(_("In brief"), size - 0.5)]
    if subject.results.project.update is not None:
        strips += update_in_brief(subject, size)
    if caution := wording.caution(subject, places):
        strips += [*paragraph(caution, size, WARNING, bold=True), gap(0.04)]
    for warning in season_warnings(subject.results, subject.model, subject.options.language):
        strips += [*paragraph(warning, size, WARNING, bold=True), gap(0.04)]
    for limit in subject.cautions():
        strips += [*paragraph(limit, size, bold=True), gap(0.04)]
    for sentence in wording.summary(subject, places, has_classes=bool(context.style.classes)):
        strips += [*paragraph(sentence, size, bullet=True), gap(0.025)]
    return [*strips, gap(0.14)]


def _body(subject: Subject, context: MapContext, places: AnnouncedPlaces, size: float, most: int) -> list[Strip]:
    _, strips = wording.speaker(subject), []
    if text := (subject.results.project.bulletin.text or "").strip():
        strips += [*section(_("From the forecasters"), size), *paragraph(text, size)]
    if subject.results.project.update is not None:
        strips += update_section(subject, size)
    rows = table_rows(places, subject, context, most)
    strips += [*section(_("The outlook in figures"), size), *table(subject, context, rows, size - 1)]
    if note := wording.table_note(subject, rows, places):
        strips[-1] = replace(strips[-1], clings=True)
        strips += [gap(0.05), *paragraph(note, _SMALL, MUTED)]
    if places.reasons is not None and places.reasons.astype(bool).any():
        strips += section(_("Why the forecasters changed the model’s figures"), size)
        for reason in dict.fromkeys(filter(None, places.reasons)):
            names = ", ".join(places.names[places.reasons == reason])
            strips += paragraph(_("{names}: {reason}").format(names=names, reason=reason), size, bullet=True)
    if last := last_outlook(subject.results):
        strips += section(_("How did the last outlook do?"), size)
        strips += paragraph(wording.looking_back(subject, last), size)
    strips += [*section(_("How to read this outlook"), size), *paragraph(wording.how_to_read(subject), size - 0.5)]
    skill = paragraph(wording.skill_note(subject, places), size - 0.5)
    return [*strips, *section(_("How far it can be trusted"), size), *skill]


def _draw_map(page: Figure, subject: Subject, outlook: xr.Dataset | None, top: float, height: float) -> None:
    cells = page.add_gridspec(
        3, 3, width_ratios=[MARGIN, WIDTH, MARGIN], height_ratios=[top, height, A4[1] - top - height]
    )
    panel = page.add_subfigure(cells[1, 1])
    if outlook is None:
        forecast_map(subject.results, subject.model, figure=panel, heading=False)
    else:
        consensus_map(subject.results, outlook, figure=panel, heading=False)
