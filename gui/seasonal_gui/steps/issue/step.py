"""The step that ends a month's work: the bulletin as it will go out, Issue, and Next month."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QSpinBox

from seasonal.errors import InputError
from seasonal.findings import Finding
from seasonal.issuing.issue import Proposal, issue, propose
from seasonal.issuing.next_month import keep_project, rolled
from seasonal.language import say as said
from seasonal.messages import joined
from seasonal.progress import Progress
from seasonal.project.products import Bulletin
from seasonal.project.schema import Project
from seasonal.results.folder import Results
from seasonal.results.issued import Issued
from seasonal.workflow.export import bulletin_preview
from seasonal_gui.document import Key
from seasonal_gui.files import Files, finish_typing
from seasonal_gui.forms.form import Form
from seasonal_gui.i18n import tr
from seasonal_gui.session import explained
from seasonal_gui.steps.issue.kept import KeptView
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import DropDown, button, card, column, frame, label, row, say, scrolling, split, tabs
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.widgets.tables import Stack
from seasonal_gui.workers import WorkerJob

if TYPE_CHECKING:
    from seasonal_gui.steps.issue.triggers import TriggersTab


class PageView(FigureView):
    """As tall as an A4 page of its width, so that the words can be read."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setMinimumHeight(round(self.width() * 297 / 210))
        super().resizeEvent(event)


class IssueStep(SessionView):
    def __init__(self, files: Files) -> None:
        super().__init__(session := files.session)
        self._files = files
        self._identity: object = None
        self.proposal: Proposal | None = None
        self.state, self.findings, self.preview = label(), Stack(), PageView(session)
        self.keep_inputs = QCheckBox(tr("Keep the data too"))
        self.issue = button(tr("Issue the forecast"), self._issue, "primary")
        self.months = QSpinBox(minimum=1, maximum=24)
        self.months.setAccessibleName(tr("Months"))
        self.next = button(tr("Next month"), self._next)
        self.page = DropDown(tr("Page"), 8)
        self.page.setMaximumWidth(140)
        self.page.currentIndexChanged.connect(self._show_page)
        self.kept = KeptView(session)
        left = frame(
            column(
                card(
                    tr("Issue"),
                    self.state,
                    Form(session, ("bulletin",), Bulletin, only=("last_outlook",)),
                    self.keep_inputs,
                    label(tr("With its data, the forecast can be made again after the sources are revised."), "help"),
                    row(self.issue, None),
                ),
                card(
                    tr("Afterwards"),
                    label(
                        tr("Move the seasons on, and retire the overrides, the date of issue and the advice."), "help"
                    ),
                    row(self.next, label(tr("Months"), wrap=False), self.months, None),
                ),
                (self.findings, 1),
            )
        )
        left.setMinimumWidth(340)
        right = frame(
            column(
                row((label(tr("The bulletin, as it will go out"), "muted"), 1), self.page), (scrolling(self.preview), 1)
            )
        )
        self.triggers: TriggersTab | None = None
        self._for_triggers = frame(column())
        self.tabs = tabs(
            {
                tr("This forecast"): split(left, right, (2, 3)),
                tr("History"): self.kept,
                tr("Triggers"): self._for_triggers,
            }
        )
        self.tabs.currentChanged.connect(self._build_triggers)
        self.setLayout(column(self.tabs))

    def _build_triggers(self) -> None:
        if (
            self.triggers is None
            and self.tabs.currentWidget() is self._for_triggers
            and (layout := self._for_triggers.layout())
        ):
            from seasonal_gui.steps.issue.triggers import TriggersTab

            self.triggers = TriggersTab(self.session)
            layout.addWidget(self.triggers)
            self.triggers.show()

    def reveal(self, key: Key) -> None:
        """Show the trigger whose setting is at fault."""
        self.tabs.setCurrentWidget(self._for_triggers)
        if self.triggers is not None:
            self.triggers.reveal(key)

    def follow(self) -> None:
        session = self.session
        results, project, is_free = session.results, session.project, not session.activity and not session.measuring
        self.next.setEnabled(is_free and project is not None and session.complete)
        identity = (results, session.stale, session.document.file)
        if identity != self._identity:
            self._identity, self.proposal = identity, None
            self.page.hide()
            session.workers.read.withdraw(self, "proposal")
            if results is None or project is None or session.loaded is None or session.stale:
                self._refuse(tr("Run the project first. Only results that are up to date can be issued."))
            else:
                work = partial(_previewed, session.loaded.results, project, session.document.file)
                session.workers.read.submit(WorkerJob(self, "proposal", work, self._proposed, self._failed))
        self.issue.setEnabled(is_free and self.proposal is not None and session.fault is None)

    def _failed(self, error: BaseException) -> None:
        self._refuse(explained(error))

    def _refuse(self, reason: str) -> None:
        say(self.state, reason)
        self.preview.present_text(tr("There is no bulletin to show."))

    def _proposed(self, answer: tuple[Proposal, int]) -> None:
        proposal, pages = answer
        self.proposal = proposal
        if proposal.corrects is None:
            text = tr("{season} is ready. What is issued is kept for good, and can never be changed.")
        else:
            text = tr("{season} has been issued, as {name}. To issue it again makes a correction.")
        say(
            self.state,
            text.format(season=said(proposal.results.target), name=proposal.corrects and proposal.corrects.path.name),
        )
        self.findings.show_findings(proposal.findings, "")
        self.page.offer((at, tr("Page {number}").format(number=at + 1)) for at in range(pages))
        self.page.setVisible(pages > 1)
        self._show_page()
        self.follow()

    def _show_page(self) -> None:
        if self.proposal is not None:
            results, page = self.proposal.results, self.page.value or 0
            self.preview.present((results, page), lambda _blank: bulletin_preview(results)[page])

    def _issue(self) -> None:
        finish_typing()
        session, proposal = self.session, self.proposal
        if proposal is None:
            return
        if proposal.corrects is None:
            question = tr("Issue the forecast for {season}? It cannot be changed afterwards.")
        else:
            question = tr("Issue a correction for {season}? The earlier issue is kept too.")
        if not dialogs.confirm(self, question.format(season=said(proposal.results.target))):
            return
        # What is issued lies beside the project file, so the project needs a home first.
        if (session.document.dirty or session.document.path is None) and not self._files.save():
            return
        if session.loaded is None or (project := session.project) is None:
            return
        results, file, keep = session.loaded.results, session.document.file, self.keep_inputs.isChecked()

        def work(progress: Progress) -> tuple[Issued, list[Finding]]:
            return issue(results, project, file, keep_inputs=keep, progress=progress)

        session.start("issue", work, self._issued)

    def _issued(self, answer: tuple[Issued, Sequence[Finding]]) -> None:
        issued, findings = answer
        told = self.proposal.findings if self.proposal else ()
        done = tr("Issued {season}, in {folder}.").format(season=said(issued.results.target), folder=issued.path)
        self.session.tell("good", said(joined([done, *(one.message for one in findings if one not in told)])))
        self._identity = None
        dialogs.show_outside(issued.path / issued.record.bulletin)

    def _next(self) -> None:
        finish_typing()
        session, document = self.session, self.session.document
        try:
            moved = rolled(document.text, document.file, self.months.value())
            question = tr("Move this project from {before} to {after}?").format(before=moved.before, after=moved.after)
            if not dialogs.confirm(self, "\n\n".join([question, *map(str, moved.findings)])):
                return
            keep_project(document.text, document.file, moved.before)
        except (InputError, OSError) as error:
            session.tell("error", explained(error))
            return
        document.rewrite(moved.text)
        session.refresh()
        self.findings.show_findings(moved.findings, "")
        session.tell(
            "good", tr("The project now forecasts {season}. Run it when the data are in.").format(season=moved.after)
        )


def _previewed(results: Results, project: Project, file: Path, progress: Progress) -> tuple[Proposal, int]:
    """With the number of the bulletin's pages. Whatever would stop the bulletin is raised here."""
    proposal = propose(results, project, file, progress)
    return proposal, len(bulletin_preview(proposal.results))
