"""One run in the app: each model is shown as it finishes, and the report follows in the background."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from seasonal.errors import Cancelled
from seasonal.progress import SILENT, Progress
from seasonal_gui.i18n import tr
from seasonal_gui.wording import in_app_words
from seasonal_gui.workers import WorkerJob

if TYPE_CHECKING:
    from seasonal.project.schema import Project
    from seasonal.results.folder import Results
    from seasonal_gui.loaded_results import LoadedResults
    from seasonal_gui.session import Session


class AppRun:
    """If it fails or is cancelled, the results that were shown before it come back."""

    def __init__(self, session: Session, project: Project, file: Path) -> None:
        self._session, self._project, self._file = session, project, file
        self._earlier: list[LoadedResults | None] = []

    def start(self) -> None:
        self._session.start("run", self._work, self._done, self._failed)

    def _work(self, progress: Progress) -> tuple[LoadedResults, Callable[[Progress], Results] | None]:
        from seasonal_gui.loaded_results import new_results

        def show(loaded: LoadedResults) -> None:
            if not (progress.cancelled and progress.cancelled()):  # as it is when another project has been opened
                self._show(loaded)

        def send(loaded: LoadedResults) -> None:
            self._session.soon.emit(partial(show, loaded))

        return new_results(self._project, self._file, self._session.reader.memory, send, progress)

    def _show(self, loaded: LoadedResults) -> None:
        session, is_first = self._session, not self._earlier
        if is_first:
            self._earlier.append(session.loaded)
            session.checked = None  # the files may have changed since it was made
            session.check_data()
        session.show_results(loaded, of_new_run=is_first)

    def _done(self, answer: tuple[LoadedResults, Callable[[Progress], Results] | None]) -> None:
        loaded, finish = answer
        if finish:
            self._finish(loaded, finish)
        self._show(loaded)
        self._session.carry_results()
        self._tell(loaded.results)

    def _failed(self, error: Exception) -> None:
        if self._earlier:
            self._session.show_results(self._earlier[0])
        self._session.fail(error)

    def _finish(self, numbers: LoadedResults, finish: Callable[[Progress], Results]) -> None:
        session = self._session

        def work(progress: Progress) -> LoadedResults:
            from seasonal_gui.loaded_results import load_results

            path = finish(progress).path
            # Views start afresh with other results, so these stay unless there is more to show.
            return load_results(path, SILENT) if numbers.awaits_contributions else numbers

        def done(finished: LoadedResults) -> None:
            if session.loaded is numbers and finished is not numbers:
                session.show_results(finished)
            session.changed.emit()

        def failed(error: Exception) -> None:
            if session.loaded is numbers and not isinstance(error, Cancelled):
                session.fail(error)
            session.changed.emit()

        session.finishing.begin(WorkerJob(session, "finish", work, done, failed, session.report))

    def _tell(self, results: Results) -> None:
        from seasonal.results.publish import notices

        told = [in_app_words(notice.text) for notice in notices(results)]
        if warnings := self._session.warnings:
            text = tr("Warnings: {count}. The first: {warning}")
            told.append(text.format(count=len(warnings), warning=in_app_words(warnings[0].message)))
        if told:
            self._session.tell("warning" if warnings else "info", " ".join(told))
