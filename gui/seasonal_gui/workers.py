"""Background work. Each worker is a thread that does one job at a time and answers on the GUI thread."""

import gc
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot
from shiboken6 import isValid

from seasonal.progress import Progress
from seasonal.startup import load_xarray_alone

_HEAVY = (
    "seasonal.project.files",
    "seasonal_gui.reading",
    "seasonal_gui.loaded_results",
    "seasonal_gui.steps.data.drawing",
    "seasonal.workflow.stages",
    "seasonal.workflow.export",
    "seasonal.workflow.exploration",
    "seasonal.figures.exploration.parts",
    "seasonal.issuing.issue",
    "scipy.special",
    "netCDF4",
    "seasonal.figures.catalogue",
    "seasonal.figures.contributions",
    "seasonal.report.page",
    "seasonal.verification.comparison",
)


@dataclass(eq=False)
class WorkerJob:
    """The callbacks are made on the GUI thread, and only while `owner` exists and no newer job has its `slot`.

    A job to `keep` is finished even if the window closes first.
    """

    owner: QObject
    slot: Hashable
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], object]
    report: Callable[[float, str], object] | None = None
    keep: bool = False
    stop: threading.Event = field(default_factory=threading.Event)


class Worker(QObject):
    _answered = Signal(object)

    def __init__(self, parent: QObject, ready: threading.Event) -> None:
        super().__init__(parent)
        self._queue: SimpleQueue[WorkerJob | None] = SimpleQueue()
        self._latest: dict[tuple[int, Hashable], WorkerJob] = {}
        self._ready, self._closed = ready, False
        self._answered.connect(self._call, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    @property
    def idle(self) -> bool:
        return not self._latest

    def submit(self, job: WorkerJob) -> WorkerJob:
        if not self._closed:
            self.withdraw(job.owner, job.slot)
            self._latest[id(job.owner), job.slot] = job
            self._queue.put(job)
        return job

    def withdraw(self, owner: QObject, slot: Hashable) -> None:
        """Stop a job, and drop its answer."""
        if job := self._latest.pop((id(owner), slot), None):
            job.stop.set()

    def close(self) -> None:
        self._closed = True
        for job in self._latest.values():
            if not job.keep:
                job.stop.set()
        self._latest.clear()
        self._queue.put(None)

    def join(self) -> None:
        self._thread.join()

    def _serve(self) -> None:
        self._ready.wait()
        while job := self._queue.get():
            progress = Progress(job.report and partial(self._send, job, False, job.report), job.stop.is_set)
            try:
                progress.check()
                self._send(job, True, job.done, job.work(progress))
            except Exception as error:  # noqa: BLE001  whatever went wrong is the owner's to show
                self._send(job, True, job.failed, error)

    def _send(self, job: WorkerJob, last: bool, callback: Callable[..., object], *values: Any) -> None:
        self._answered.emit(partial(self._deliver, job, last, partial(callback, *values)))

    @Slot(object)
    def _call(self, delivery: Callable[[], None]) -> None:
        delivery()

    def _deliver(self, job: WorkerJob, last: bool, callback: Callable[[], object]) -> None:
        key = (id(job.owner), job.slot)
        if self._latest.get(key) is job:
            if last:
                del self._latest[key]
            if isValid(job.owner):
                callback()


class Workers(QObject):
    """`read` looks at data, `paint` draws, and `work` runs, downloads and verifies.

    They wait for the heavy libraries, which one thread imports: two that import a package at once can each be handed
    half of it.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._ready = threading.Event()
        self._warming = threading.Thread(target=self._import, daemon=True)
        self.read, self.paint, self.work = (Worker(self, self._ready) for _ in range(3))

    def warm(self) -> None:
        if not self._ready.is_set():
            self._warming.start()

    def await_libraries(self) -> None:
        """For the window's own thread, before it imports any of them. Only in the first seconds is there a wait."""
        if self._warming.is_alive():
            self._ready.wait()

    def _import(self) -> None:
        try:
            load_xarray_alone()
            for module in _HEAVY:
                if not self._ready.is_set():
                    import_module(module)
        finally:
            if not gc.get_freeze_count():
                # Each search for garbage among the libraries' objects would stop the window for a fifth of a second.
                gc.freeze()
            self._ready.set()

    @property
    def idle(self) -> bool:
        return self.read.idle and self.paint.idle and self.work.idle

    def close(self) -> None:
        """Cancel everything, and wait for it to stop, so that nothing is left half written."""
        workers = (self.read, self.paint, self.work)
        for worker in workers:
            worker.close()
        self._ready.set()
        if self._warming.is_alive():
            self._warming.join()
        for worker in workers:
            worker.join()
