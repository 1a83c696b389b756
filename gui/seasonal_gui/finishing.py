"""The end of a run, which nobody waits for: each predictor's part, the figures and the report."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject

from seasonal.progress import Progress
from seasonal_gui.workers import WorkerJob, Workers

# Long enough for the window to ask for its first picture.
_HEAD_START_SECONDS = 0.25
_LONGEST_WAIT_SECONDS = 2.0


class Finishing:
    """It runs in the `work` worker, so a job that is started later comes after it, unless it is paused."""

    def __init__(self, owner: QObject, workers: Workers) -> None:
        self._owner, self._workers = owner, workers
        self._job: WorkerJob | None = None

    @property
    def pending(self) -> bool:
        return self._job is not None

    def begin(self, job: WorkerJob) -> None:
        """In place of any earlier one."""

        def work(progress: Progress) -> Any:
            start = time.monotonic() + _HEAD_START_SECONDS
            return job.work(replace(progress, cancelled=lambda: self._give_way(start, progress)))

        def end(then: Callable[[Any], object], answer: Any) -> None:
            self._job = None
            then(answer)

        self._job = replace(job, work=work, done=partial(end, job.done), failed=partial(end, job.failed))
        self._workers.work.submit(self._job)

    def _give_way(self, start: float, progress: Progress) -> bool:
        """Wait while the window has something to draw. Returns whether to stop."""
        until = time.monotonic() + _LONGEST_WAIT_SECONDS
        stopped = progress.cancelled or bool
        while not stopped() and (now := time.monotonic()) < until and (now < start or not self._workers.paint.idle):
            time.sleep(0.02)
        return stopped()

    def pause(self) -> None:
        if self._job:
            self._workers.work.withdraw(self._owner, self._job.slot)

    def resume(self) -> None:
        if self._job and self._job.stop.is_set():
            self._job = self._workers.work.submit(replace(self._job, stop=threading.Event()))
