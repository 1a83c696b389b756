"""What a data set holds: its map, its gaps, its stations, and what the checks found."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from seasonal.geo import wrap
from seasonal.project.domain import Domain
from seasonal.project.indices import OWN_BOX
from seasonal_gui.document import Changes, Document, Key, name_of
from seasonal_gui.i18n import fact_text, tr
from seasonal_gui.session import Session
from seasonal_gui.widgets.basic import button, column, frame, label, row, tabs
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.widgets.tables import Stack


def dragged_domain(corners: list[tuple[float, float]], before: Domain | None = None) -> dict[str, float]:
    """Two corners as (lon, lat), in no more digits than a drag can mean. A limit of `before` stays as it is."""
    (west, east), (south, north) = (sorted(ends) for ends in zip(*corners, strict=True))
    digits = 0 if east - west > 30 else 1 if east - west > 2 else 2
    turns = 360 * (west // 360) if east > 360 or west < -180 else 0
    west, east = west - turns, east - turns
    if east - west >= 359:
        west, east = 0, 360
    limits = {"south": max(south, -90), "north": min(north, 90), "west": west, "east": east - 360 * (east > 360)}
    kept = {name for name, old in before or () if abs(wrap(limits[name] - old)) < 1e-6}
    rounded = {name: round(value, 6 if name in kept else digits) for name, value in limits.items()}
    return {name: int(value) if value == int(value) else float(value) for name, value in rounded.items()}


def domain_changes(document: Document, key: Key, name: str, value: Any) -> Changes:
    """The edits that set a key. A standard index has its own box, so it and a domain replace each other."""
    changes = {name: value}
    if name == "index" and value != OWN_BOX:
        changes |= {"minus": None} | ({"domain": None} if value else {})
    if name == "domain" and value and document.get((*key, "index")) not in (None, OWN_BOX):
        changes["index"] = OWN_BOX
    return {(*key, name): value for name, value in changes.items()}


class Views(SessionView):
    def __init__(self, session: Session, key: Key, write: Callable[[str, Any], None]) -> None:
        super().__init__(session)
        self._key, self._write = key, write
        self._shown: object = None
        self.map, self.gaps = FigureView(session, follows_view=True), FigureView(session)
        self.map.boxing = True
        self.map.boxed.connect(lambda corners: write("domain", dragged_domain(corners, self.map.domain)))
        self.map.picked.connect(self._pick)
        self.record = FigureView(session, least_height=2)
        self.record.setMaximumHeight(180)
        self._place: Any = None
        self.leave_out = button("", self._toggle, "link")
        self.stations, self.details, self.findings = QListWidget(), Stack(), Stack()
        self.stations.setAccessibleName(tr("Stations"))
        self.stations.itemChanged.connect(self._ticked)
        self._hint = label(look="help")
        self._whole = button(tr("Clear the domain"), partial(write, "domain", None), "link")
        every = [
            button(text, partial(self._tick_all, on), "link") for text, on in ((tr("All"), True), (tr("None"), False))
        ]
        self.tabs = tabs(
            {
                tr("Map"): frame(
                    column(
                        (self.map, 1), (self.record, 1), row((self._hint, 1), self.leave_out, self._whole), spacing=2
                    )
                ),
                tr("Missing data"): self.gaps,
                tr("Stations"): frame(
                    column(row(label(tr("Untick those to leave out."), wrap=False), None, *every), self.stations)
                ),
                tr("How it was read"): self.details,
            }
        )
        self.findings.setFixedHeight(80)
        self.setLayout(column((self.tabs, 1), self.findings, spacing=4))

    def _left_out(self, stations: dict[str, str]) -> frozenset[str]:
        def named(setting: str) -> set[str]:
            value = self.session.document.get((*self._key, setting)) or []
            words = {str(word).strip().casefold() for word in (value if isinstance(value, list) else [value])}
            return {station for station, name in stations.items() if {station.casefold(), name.casefold()} & words}

        included = named("include") or set(stations)
        return frozenset(stations.keys() - included | named("exclude"))

    def _leave_out(self, stations: list[str]) -> None:
        self.session.edit({(*self._key, "include"): None, (*self._key, "exclude"): stations or None})

    def _items(self) -> list[QListWidgetItem]:
        return [self.stations.item(at) for at in range(self.stations.count())]

    def _ticked(self) -> None:
        unticked = (item for item in self._items() if item.checkState() != Qt.CheckState.Checked)
        self._leave_out([item.data(Qt.ItemDataRole.UserRole) for item in unticked])

    def _tick_all(self, ticked: bool) -> None:
        self._leave_out([] if ticked else [item.data(Qt.ItemDataRole.UserRole) for item in self._items()])

    def _pick(self, place: Any) -> None:
        self._place = place if "station" in place.labels and repr(place) != repr(self._place) else None
        self.follow()

    def _toggle(self) -> None:
        if self._place and (preview := self.session.preview(self._key)):
            self._leave_out(sorted(self._left_out(preview.stations) ^ {str(self._place.labels["station"])}))

    def _follow_station(self) -> None:
        preview, place = self.session.preview(self._key), self._place
        station = str(place.labels["station"]) if place else None
        shown = preview is not None and preview.record is not None and station in preview.stations
        self.map.mark(place if shown else None)
        self.record.setVisible(shown)
        self.leave_out.setVisible(shown)
        if preview and shown:
            from seasonal_gui.steps.data.drawing import station_chart

            is_out = station in self._left_out(preview.stations)
            self.leave_out.setText(tr("Put this station back") if is_out else tr("Leave this station out"))
            self.record.present((preview, station), partial(station_chart, preview, place))

    def _follow_map(self, name: str) -> None:
        session, table, preview = self.session, self.session.document.table(self._key), self.session.preview(self._key)
        was_read = self._key in session.previews
        self._whole.setVisible("domain" in table)
        hint = tr("Drag to draw the domain, or drag its handles. Scroll to zoom; the right button pans.")
        if preview and preview.summary.kind == "station":
            hint += " " + tr("Click a station for its record.")
        is_map = bool(preview.summary.extent) and preview.series is None if preview else "source" in table
        self._hint.setText(hint if is_map else "")
        self.tabs.setTabText(0, tr("Map") if is_map or not preview else tr("Values"))
        if preview is None and not (was_read and "source" in table):
            waiting = session.project is not None and not was_read
            self.map.present_text(
                tr("Reading {name}…").format(name=name) if waiting else tr("Nothing could be read yet.")
            )
        elif source := session.source(self._key):
            from seasonal_gui.steps.data import drawing

            boxes = drawing.boxes_of(source)
            left_out = self._left_out(preview.stations if preview else {})
            draw = partial(drawing.data_map, preview, boxes, left_out) if preview else partial(drawing.bare_map, boxes)
            self.map.present((preview, boxes, left_out), draw, same_view=preview is self._shown)
            self.map.hold(source.domain)

    def follow(self) -> None:
        session, preview = self.session, self.session.preview(self._key)
        name = name_of(session.document.table(self._key))
        self._follow_map(name)
        self._follow_station()
        if preview is None:
            self._shown = None
            self.gaps.present_text(tr("Nothing could be read yet."))
            self.tabs.setTabVisible(2, False)
            self.details.show_text("")
            self.findings.show_findings((), "")
            return
        from seasonal.report.tables import ReportTable
        from seasonal_gui.steps.data.drawing import gaps_chart

        summary, left_out, same = preview.summary, self._left_out(preview.stations), preview is self._shown
        self.gaps.present(preview, partial(gaps_chart, summary))
        with QSignalBlocker(self.stations):
            if not same:
                facts = [
                    [fact_text(name), fact_text(text)] for name, text in {**summary.facts, **summary.understood}.items()
                ]
                self.details.show_tables([ReportTable("", ["", ""], facts)])
                self._list(preview.stations)
            for item in self._items():
                out = item.data(Qt.ItemDataRole.UserRole) in left_out
                item.setCheckState(Qt.CheckState.Unchecked if out else Qt.CheckState.Checked)
        self._shown = preview
        self.tabs.setTabVisible(2, len(preview.stations) > 1)
        checked = [found for found in session.checked.findings if name in found.source] if session.checked else []
        all_clear = "" if session.fault else tr("The checks found nothing to report.")
        self.findings.show_findings(checked or summary.findings, all_clear)

    def _list(self, stations: dict[str, str]) -> None:
        self.stations.clear()
        for station, name in stations.items():
            item = QListWidgetItem(station if name == station else f"{station}  {name}", self.stations)
            item.setData(Qt.ItemDataRole.UserRole, station)
