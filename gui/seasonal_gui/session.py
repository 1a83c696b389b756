"""The open project and all that is known of it. Steps show a session and edit through it; it knows no widgets."""

from __future__ import annotations

import shutil
import threading
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from seasonal.atomic import rename
from seasonal.errors import Cancelled, InputError, SeasonalError
from seasonal.language import say
from seasonal.progress import Progress
from seasonal_gui.document import PREDICTAND, Changes, Document, Key, name_of
from seasonal_gui.finishing import Finishing
from seasonal_gui.i18n import tr
from seasonal_gui.running import AppRun
from seasonal_gui.user_state import Autosave, Preferences
from seasonal_gui.wording import in_app_words
from seasonal_gui.workers import WorkerJob, Workers

if TYPE_CHECKING:
    from seasonal.findings import Finding
    from seasonal.project.schema import Project
    from seasonal.project.sources import Source
    from seasonal.results.folder import Results
    from seasonal_gui.loaded_results import LoadedResults
    from seasonal_gui.reading import Checked, Preview, Reader

_PAUSE_MS = 250
# Any other long job goes before the report of the last run.
_NEED_REPORT = ("issue", "report")


def explained(error: BaseException) -> str:
    if isinstance(error, SeasonalError):
        return in_app_words(error.text)
    if isinstance(error, MemoryError):
        return tr("There is not enough memory. Use a smaller domain, or close other programs.")
    if isinstance(error, OSError):
        return f"{error.filename or ''}: {error.strerror or error}".lstrip(": ")
    return tr("Seasonal met a fault of its own: {fault}").format(fault=f"{type(error).__name__}: {error}")


def _reworded(error: InputError, source: str | None) -> InputError:
    """In the app, a download is a button and not a command."""
    if not source or error.code != "not_downloaded":
        return error
    text = tr("{name} is not downloaded yet. Choose its season and its domain, and then press Download.")
    return InputError(text.format(name=source), error.key, code=error.code)


class Session(QObject):
    """`changed` follows every edit and every answer from the background.

    `project` is None while a setting is wrong; `fault` then says which. `previews` has what each data table holds, or
    why it cannot be read. `activity` names the long job under way, if there is one.
    """

    changed = Signal()
    replaced = Signal()
    progressed = Signal(float, str)
    ran = Signal()
    placed = Signal(object)
    # A level ("info", "good" or "error"), the message, and details for a bug report.
    message = Signal(str, str, str)
    # Calls a function on the window's thread.
    soon = Signal(object)

    def __init__(self, parent: QObject, preferences: Preferences) -> None:
        super().__init__(parent)
        self.preferences, self.autosave, self.workers = preferences, Autosave(preferences), Workers(self)
        self.document = Document(self.autosave.new_folder())
        self.activity = ""
        self._job: WorkerJob | None = None
        self._reader: Reader | None = None
        self._making_reader = threading.Lock()
        self.finishing = Finishing(self, self.workers)
        self.soon.connect(lambda call: call(), Qt.ConnectionType.QueuedConnection)
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.check_data)
        self._clear()

    def _clear(self) -> None:
        self.project: Project | None = None
        self.fault: InputError | None = None
        self.checked: Checked | None = None
        self.loaded: LoadedResults | None = None
        self.previews: dict[Key, Preview | InputError] = {}
        self._previewed: dict[Key, str] = {}
        self._data_differ = False
        self._refusal: InputError | None = None
        self._styled: tuple[object, Results] | None = None

    @property
    def idle(self) -> bool:
        return self.workers.idle and not self._timer.isActive()

    @property
    def measuring(self) -> bool:
        """Whether each predictor's part is still to be added to the results."""
        return self.finishing.pending and self.loaded is not None and self.loaded.awaits_contributions

    @property
    def data_keys(self) -> list[Key]:
        predictors: list[Key] = [("predictors", at) for at in range(self.document.count("predictors"))]
        return [PREDICTAND] * bool(self.document.table(PREDICTAND)) + predictors

    @property
    def complete(self) -> bool:
        return PREDICTAND in self.data_keys and len(self.data_keys) > 1

    @property
    def stale(self) -> bool:
        """Whether a run would now give other results than those shown."""
        if self.loaded is None:
            return False
        return self.project is None or not self.loaded.has_settings_of(self.project) or self._data_differ

    @property
    def results(self) -> Results | None:
        """As they look with the project's present maps, bulletin and consensus. The same until one of those changes."""
        from seasonal.workflow.export import with_project

        loaded, project = self.loaded, self.project
        if loaded is None:
            return None
        if project is None:
            return self._styled[1] if self._styled else loaded.results
        look = (loaded, project.maps, project.bulletin, project.consensus, project.judgements, self.document.folder)
        if self._styled is None or self._styled[0] != look:
            self._styled = look, loaded.results.seen_as(with_project(loaded.results, project, self.document.folder))
        return self._styled[1]

    @property
    def output(self) -> Path:
        from seasonal.workflow import default_output

        return default_output(self.document.file)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the checks found, and what the run added if its results are up to date."""
        checked = self.checked.findings if self.checked else ()
        if self.loaded is None or self.stale:
            return checked
        # Those of the checks still have their templates, and so can be reworded.
        same = {str(finding): finding for finding in checked}
        return tuple(same.get(str(finding := entry.finding()), finding) for entry in self.loaded.results.run.findings)

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in dict.fromkeys(self.findings) if finding.level == "warning"]

    def title_of(self, key: Key) -> str:
        """A data table's file, with whatever tells it from other predictors of the same file."""
        table = self.document.table(key)
        alike = [self.document.table(other) for other in self.data_keys if other[0] == key[0] and other != key]
        alike = [other for other in alike if name_of(other) == name_of(table)]
        if not alike:
            return name_of(table)
        for name in ("name", "index", "variable", "sheet", "season"):
            if name in table and all(other.get(name) != table[name] for other in alike):
                return f"{name_of(table)} ({table[name]})"
        return f"{name_of(table)} ({int(key[1]) + 1})"

    def source(self, key: Key) -> Source | None:
        """A data table's settings; None while any setting is wrong."""
        if self.project is None:
            return None
        return self.project.predictors[int(key[1])] if key[1:] else self.project.predictand

    def preview(self, key: Key) -> Preview | None:
        found = self.previews.get(key)
        return None if isinstance(found, InputError) else found

    def load(self, document: Document) -> None:
        """Take up another project, with its earlier results."""
        self.workers.work.withdraw(self, "long")
        self.document, self.activity, self._job = document, "", None
        self.finishing.resume()
        self._clear()
        self.replaced.emit()
        self.refresh()
        self.open_results()

    def edit(self, changes: Changes) -> None:
        before = self.document.text
        self.document.edit(changes)
        if self.document.text != before:
            self.refresh()

    def undo(self) -> None:
        self.document.undo()
        self.refresh()

    def redo(self) -> None:
        self.document.redo()
        self.refresh()

    def refresh(self) -> None:
        """Follow a change of the document."""
        self.workers.await_libraries()
        from seasonal.project.files import parse_project

        document, self._refusal = self.document, None
        if document.dirty:
            self.autosave.keep(document.path, document.text)
        else:
            self.autosave.forget()
        # Blank data tables stand in for those not yet added, so that the other settings can be checked.
        tables: dict[str, Any] = {"predictand": {}, "predictors": [{}]} | document.tables
        try:
            self.project, self.fault = parse_project(tables, document.path.name if document.path else "project"), None
        except InputError as error:
            self.project, self.fault = None, error
        names = {key: name_of(document.table(key)) for key in self.data_keys}
        self.previews = {key: seen for key, seen in self.previews.items() if self._previewed[key] == names.get(key)}
        self.workers.read.withdraw(self, "check")
        self._timer.start()
        self.changed.emit()

    def check_data(self) -> None:
        """Read and check the data, if they or the settings have changed."""
        project, folder, complete = self.project, self.document.folder, self.complete
        if project is None:
            return
        sources = {key: source for key in self.data_keys if (source := self.source(key))}

        def work(progress: Progress) -> tuple[dict[Key, Preview | InputError], Checked | InputError | None]:
            from seasonal.prepare.source_reader import placed

            previews: dict[Key, Preview | InputError] = {}
            for key, source in sources.items():
                try:
                    with placed(key, "source" if source.source else "file"):
                        previews[key] = self.reader.preview(source, folder, progress)
                except InputError as error:
                    previews[key] = _reworded(error, source.source)
            try:
                return previews, self.reader.check(project, folder, progress) if complete else None
            except InputError as error:
                same = (
                    found for found in previews.values() if isinstance(found, InputError) and found.key == error.key
                )
                return previews, next(same, error)

        self.workers.read.submit(WorkerJob(self, "check", work, self._data_checked, self.fail))

    @property
    def reader(self) -> Reader:
        """For jobs of the `read` worker alone, but for its `memory`."""
        from seasonal_gui.reading import Reader

        with self._making_reader:
            self._reader = self._reader or Reader()
            return self._reader

    def _data_checked(self, answer: tuple[dict[Key, Preview | InputError], Checked | InputError | None]) -> None:
        self.previews, checked = answer
        self._previewed = {key: name_of(self.document.table(key)) for key in self.previews}
        unread = [found for found in self.previews.values() if isinstance(found, InputError)]
        if isinstance(checked, InputError):
            self.checked, self.fault = None, checked
        else:
            self.checked, self.fault = checked, self._refusal if checked else next(iter(unread), None)
        self._compare()

    def _compare(self) -> None:
        self._data_differ = bool(self.loaded and self.checked and not self.loaded.has_data(self.checked.checksums))
        self.changed.emit()

    def save(self, path: Path) -> None:
        self.document.save(path)
        self.preferences.remember(path.absolute())
        self.refresh()
        if not self.activity:
            self.carry_results()

    def carry_results(self) -> None:
        """Results follow a project to its new place, unless it has some there already."""
        if self.loaded is None or (target := self.output).exists():
            return
        source, draft, document = self.loaded.results.path, target.with_name(f".{target.name}.copy"), self.document

        def copy(_progress: Progress) -> None:
            shutil.copytree(source, draft, symlinks=True, dirs_exist_ok=True)
            rename(draft, target)

        def done(_: None) -> None:
            if document is self.document:
                self.open_results()

        # In the same queue as the report, so that they are never copied while they are being replaced.
        self.workers.work.submit(WorkerJob(self, "carry", copy, done, self.fail, keep=True))

    def open_results(self) -> None:
        file = self.document.file

        def work(progress: Progress) -> LoadedResults | None:
            from seasonal_gui.loaded_results import earlier_results

            return earlier_results(file, progress)

        self.workers.read.submit(WorkerJob(self, "results", work, self.show_results, self.fail))

    def show_results(self, loaded: LoadedResults | None, *, of_new_run: bool = False) -> None:
        self.loaded, self._styled = loaded, None
        if of_new_run:  # the window turns its page first, so that the page that it leaves is not filled again
            self._data_differ = False
            self.ran.emit()
        self._compare()

    def start(
        self,
        activity: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Begin a long job, which has the progress bar and can be cancelled. There is one at a time."""
        if self.activity:
            self.tell("info", tr("Wait for the work in progress, or cancel it."))
            return
        self.activity, self._refusal = activity, None
        if activity not in _NEED_REPORT:
            self.finishing.pause()
        job = WorkerJob(
            self, "long", work, partial(self._end, done), partial(self._end, failed or self.fail), self.report
        )
        self._job = self.workers.work.submit(job)
        self.tell("info", "")
        self.progressed.emit(0.0, "")
        self.changed.emit()

    def report(self, fraction: float, message: str) -> None:
        if self.activity:
            self.progressed.emit(fraction, say(message))

    def _end(self, then: Callable[[Any], object], answer: Any) -> None:
        self.activity, self._job = "", None
        then(answer)
        if not self.activity:
            self.finishing.resume()
        self.changed.emit()

    def cancel(self) -> None:
        if self._job:
            self._job.stop.set()
            self.finishing.pause()  # the job may be waiting behind it
            self.progressed.emit(0.0, tr("Cancelling…"))

    def run(self) -> None:
        project, file = self.project, self.document.file
        if project is None or not self.complete:
            self.tell("error", explained(self.fault) if self.fault else tr("Add a predictand and a predictor first."))
            return

        AppRun(self, project, file).start()

    def read_again(self) -> None:
        """Forget the data that were read, as after a download."""
        self._reader = None
        self.check_data()

    def tell(self, level: str, message: str) -> None:
        self.message.emit(level, message, "")

    def fail(self, error: BaseException) -> None:
        if isinstance(error, Cancelled):
            self.tell("info", tr("Cancelled. Earlier results are as they were."))
        elif isinstance(error, InputError) and error.key:
            # Only a fit can tell that a model will not do, so the checks of the data must not clear that fault.
            self.fault, self._refusal = error, error if error.key[0] == "models" else None
            self.changed.emit()
        else:
            ours = not isinstance(error, SeasonalError | OSError | MemoryError)
            self.message.emit("error", explained(error), "".join(traceback.format_exception(error)) if ours else "")

    def close(self) -> None:
        self._timer.stop()
        self.workers.close()
        self.autosave.leave()
