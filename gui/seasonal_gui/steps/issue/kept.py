"""What has been issued, and the earlier runs that are kept."""

from datetime import datetime
from functools import partial
from pathlib import Path

from seasonal.language import say
from seasonal.messages import joined
from seasonal.progress import Progress
from seasonal.report.tables import figure
from seasonal.results import history
from seasonal.results.folder import Results
from seasonal.results.history import KeptRun
from seasonal.results.issued import Issued, issued_for
from seasonal.results.publish import notices
from seasonal.results.restoring import restore, settings_changes
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import button, column, label, row
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.widgets.tables import TextTable
from seasonal_gui.workers import WorkerJob


def _listed(file: Path, out: Path, _progress: Progress) -> tuple[list[Issued], list[KeptRun]]:
    return issued_for(file), history.kept_runs(out)


def _chosen(table: TextTable) -> str:
    item = table.item(table.currentRow(), 0) if table.selectedItems() else None
    return item.text() if item else ""


class KeptView(SessionView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.issued, self.runs = TextTable(), TextTable()
        self._issued: dict[str, Issued] = {}
        self._runs: dict[str, KeptRun] = {}
        for table, name in ((self.issued, tr("Issued forecasts")), (self.runs, tr("Earlier runs"))):
            table.setAccessibleName(name)
            table.setSelectionBehavior(TextTable.SelectionBehavior.SelectRows)
            table.setSelectionMode(TextTable.SelectionMode.SingleSelection)
            table.itemSelectionChanged.connect(self._enable)
        self.bulletin = button(tr("Open the bulletin"), partial(self._open, bulletin=True))
        self.folder = button(tr("Open the folder"), partial(self._open, bulletin=False))
        self.restore, self.remove = button(tr("Restore"), self._restore), button(tr("Delete…"), self._remove)
        self.prune = button(tr("Delete all that are not kept for good…"), self._prune)
        rule = tr(
            "A forecast for another season, or for one that has since been observed, is kept for good. Of the other "
            "runs, the latest {count} are kept."
        )
        self.setLayout(
            column(
                row(label(tr("Issued forecasts"), "heading", wrap=False), None, self.bulletin, self.folder),
                (self.issued, 1),
                row(label(tr("Earlier runs"), "heading", wrap=False), None, self.restore, self.remove, self.prune),
                (self.runs, 1),
                label(rule.format(count=history.MOST_RUNS), "help"),
                margin=8,
            )
        )

    def follow(self) -> None:
        session = self.session
        work = partial(_listed, session.document.file, session.output)
        session.workers.read.submit(WorkerJob(self, "kept", work, self._fill, session.fail))
        self._enable()

    def _fill(self, answer: tuple[list[Issued], list[KeptRun]]) -> None:
        issued, runs = {one.path.name: one for one in reversed(answer[0])}, {kept.name: kept for kept in answer[1]}
        is_same = (issued.keys(), runs.keys()) == (self._issued.keys(), self._runs.keys())
        self._issued, self._runs = issued, runs
        if is_same and self.runs.columnCount():
            return  # so that the chosen rows stay chosen
        self.issued.fill(
            [tr("Folder"), tr("Season"), tr("Issued"), tr("Overrides")],
            [
                [name, one.results.target, f"{one.record.issued:%Y-%m-%d %H:%M}", str(one.record.overrides)]
                for name, one in issued.items()
            ],
        )
        columns = [tr("Folder"), tr("Season"), tr("Made"), "RPSS", "MB", tr("Kept for good")]
        self.runs.fill(columns, [self._described(kept) for kept in runs.values()])
        self._enable()

    @staticmethod
    def _described(kept: KeptRun) -> list[str]:
        run = kept.results.run
        made = datetime.fromisoformat(run.created).astimezone()
        scores = ", ".join(f"{name} {figure(model.scores.get('rpss'))}" for name, model in run.models.items())
        why = {"other_season": tr("Yes: another season followed"), "observed": tr("Yes: observed since")}
        size = f"{kept.size / 1e6:.1f}"
        return [kept.name, kept.results.target, f"{made:%Y-%m-%d %H:%M}", scores, size, why.get(kept.why, tr("No"))]

    def _enable(self) -> None:
        is_free = not self.session.activity
        for widget in (self.bulletin, self.folder):
            widget.setEnabled(_chosen(self.issued) in self._issued)
        for widget in (self.restore, self.remove):
            widget.setEnabled(is_free and _chosen(self.runs) in self._runs)
        self.prune.setEnabled(is_free and any(not kept.lasting for kept in self._runs.values()))

    def _open(self, *, bulletin: bool) -> None:
        one = self._issued[_chosen(self.issued)]
        dialogs.show_outside(one.path / one.record.bulletin if bulletin else one.path)

    def _restore(self) -> None:
        session, kept, out = self.session, self._runs[_chosen(self.runs)], self.session.output

        def done(results: Results) -> None:
            session.edit(settings_changes(session.project, results.project))
            session.open_results()
            restored = tr("{name} is restored, with its settings.").format(name=kept.name)
            session.tell("good", say(joined([restored, *(one.message for one in notices(results))])))

        session.start("restore", lambda _: restore(kept, out), done)

    def _remove(self) -> None:
        name = _chosen(self.runs)
        self._tidy(tr("Delete {name} for ever?").format(name=name), [name], None)

    def _prune(self) -> None:
        self._tidy(tr("Delete every earlier run that is not kept for good?"), [], 0)

    def _tidy(self, question: str, names: list[str], most: int | None) -> None:
        session, out = self.session, self.session.output
        if dialogs.confirm(self, question):
            session.start(
                "prune",
                lambda _: history.tidy(out, names, most),
                lambda removed: session.tell("good", tr("Runs deleted: {count}.").format(count=len(removed))),
            )
