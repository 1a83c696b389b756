"""The Compare step: the runs that were tried, two of them side by side, and skill by season and lead."""

from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView

from seasonal.figures.maps import forecast_map, skill_map
from seasonal.figures.maps.score_names import score_name
from seasonal.language import say as said
from seasonal.progress import SILENT, Progress
from seasonal.report.tables import figure
from seasonal.results.folder import Results
from seasonal.results.restoring import restore, settings_changes
from seasonal.results.standing import standing_of
from seasonal.workflow.tries import Tries, Try, tries
from seasonal_gui.i18n import language, tr
from seasonal_gui.loaded_results import LoadedResults, load_results
from seasonal_gui.session import Session, explained
from seasonal_gui.steps.results.base import drawn_in
from seasonal_gui.steps.seasons import SeasonsTab
from seasonal_gui.widgets.basic import Banner, DropDown, button, column, frame, label, row, split, tabs, tip
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.widgets.tables import TextTable
from seasonal_gui.workers import WorkerJob

_SCORES = ("rpss", "pearson", "roc_area_below", "roc_area_above")
_CHANGES = 7


class CompareStep(SessionView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.rows: tuple[Try, ...] = ()
        self._listed: tuple[Results, Path] | None = None
        self.luck, self.grid = Banner(), TextTable()
        self.grid.setSelectionBehavior(TextTable.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(TextTable.SelectionMode.SingleSelection)
        self.grid.itemSelectionChanged.connect(self.follow)
        self.restore = button(tr("Go back to this run"), self._restore)
        note = tr(
            "The correlation is between the odds and the observations, without trends, and averaged over the places."
        )
        listing = frame(column(self.luck, (self.grid, 1), row((label(note, "help"), 1), self.restore)))

        self.what, self.sides = DropDown(tr("Map"), 24), (DropDown(tr("Left"), 20), DropDown(tr("Right"), 20))
        self.what.offer([("forecast", tr("Forecast")), *((name, score_name(name, language())) for name in _SCORES)])
        self.maps = (FigureView(session, least_width=6), FigureView(session, least_width=6))
        for choice in (self.what, *self.sides):
            choice.currentIndexChanged.connect(self.follow)
        self.maps[0].moved.connect(self.maps[1].show_view)
        self.maps[1].moved.connect(self.maps[0].show_view)
        left, right = (
            frame(column(row((side, 1), button(tr("Save…"), partial(view.save, "compared"))), view))
            for side, view in zip(self.sides, self.maps, strict=True)
        )
        self.pair = frame(column(row(self.what, None), (split(left, right, (1, 1)), 1), spacing=4))
        self.seasons = SeasonsTab(session)
        self.tabs = tabs(
            {tr("Runs tried"): listing, tr("Side by side"): self.pair, tr("By season and lead"): self.seasons}
        )
        self.setLayout(column(self.tabs))

    @property
    def _selected(self) -> Try | None:
        items = [item for item in self.grid.selectedItems() if item.column() == 0]
        return self.rows[items[0].data(Qt.ItemDataRole.UserRole)] if items else None

    def _restore(self) -> None:
        session, out, chosen = self.session, self.session.output, self._selected
        if chosen is None or (kept := chosen.kept) is None:
            return

        def work(_progress: Progress) -> LoadedResults:
            return load_results(restore(kept, out).path, SILENT)

        def done(loaded: LoadedResults) -> None:
            session.edit(settings_changes(session.project, loaded.results.project))
            session.show_results(loaded)
            session.tell("good", tr("Run {number} is back, with its settings.").format(number=chosen.number))

        session.start("restore", work, done)

    def _list(self, found: Tries) -> None:
        self.grid.clearSelection()
        self.rows = found.rows
        self.luck.say("good" if found.luck.best > found.luck.rare else "warning", found.verdict)
        sources = {
            "predictors": tr("Yes"),
            "trend": tr("From the trend"),
            "none": tr("No"),
            "untested": tr("Not tested"),
        }
        cells = [
            [
                str(one.number) + ("" if one.kept else " " + tr("(present)")),
                f"{datetime.fromisoformat(one.results.run.created).astimezone():%Y-%m-%d %H:%M}",
                one.results.target,
                one.model,
                figure(one.results.run.models[one.model].scores.get("rpss", float("nan"))),
                figure(one.correlation),
                sources[standing_of(one.results, one.model).source],
                one.changes,
            ]
            for one in self.rows
        ]
        columns = (tr("Run no."), tr("Made"), tr("Forecast for"), tr("Model"), "RPSS", tr("Correlation"), tr("Skill"))
        self.grid.fill([*columns, tr("What changed")], cells, numbered=True)
        self.grid.horizontalHeader().setSectionResizeMode(_CHANGES, QHeaderView.ResizeMode.Stretch)
        for at in range(len(cells)):
            if item := self.grid.item(at, _CHANGES):
                item.setToolTip(tip(item.text()))
        names = [(at, f"{one.number}. {one.model}: {said(one.changes)}") for at, one in enumerate(self.rows)]
        present = next(at for at, one in enumerate(self.rows) if one.kept is None)
        other = next((at for at, one in enumerate(self.rows) if one.kept), len(names) - 1)
        for side, at in zip(self.sides, (other, present), strict=True):
            side.offer(names)
            side.choose(at)
        self.follow()

    def follow(self) -> None:
        session, selected = self.session, self._selected
        if session.loaded and self._listed != (listed := (session.loaded.results, session.output)):
            self._listed = listed
            job = WorkerJob(
                self,
                "tries",
                partial(tries, *listed),
                self._list,
                lambda error: self.luck.say("error", explained(error)),
            )
            session.workers.read.submit(job)
        self.restore.setEnabled(bool(selected and selected.kept and not session.activity))
        for side, view in zip(self.sides, self.maps, strict=True):
            if side.value is not None:
                self._present(view, self.rows[side.value])

    def _present(self, view: FigureView, one: Try) -> None:
        what, results = self.what.value, one.results
        if what == "forecast" and not results.run.forecast_years:
            view.present_text(tr("This run has no forecast."))
            return
        draw = drawn_in(
            "figure",
            *((forecast_map, results, one.model) if what == "forecast" else (skill_map, results, one.model, what)),
        )
        view.present((results, one.model, what), draw, same_view=True)
