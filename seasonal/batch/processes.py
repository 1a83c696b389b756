"""Run tasks in local processes.

`ProcessPoolExecutor` will not do: one dead worker fails every task in it, and a running task cannot be stopped.
"""

import multiprocessing
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from seasonal.messages import Text
from seasonal.progress import Progress

T = TypeVar("T")
_TRIES = 2


def run_in_processes(
    work: Callable[[T], str], tasks: Sequence[T], workers: int, progress: Progress
) -> Generator[tuple[T, str]]:
    """Yield each task as it ends, with what `work` returned or how its process died. A death earns one more try."""
    waiting = deque(range(len(tasks)))
    deaths: Counter[int] = Counter()
    # Both are keyed by our end of the pipe to a worker.
    processes: dict[Any, BaseProcess] = {}
    busy: dict[Any, int] = {}

    def bury(pipe: Any) -> int | None:
        process = processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()
        return process.exitcode

    try:
        while waiting or busy:
            progress.check()
            while waiting and len(busy) < workers:
                pipe = next((pipe for pipe in processes if pipe not in busy), None)
                if pipe is None:
                    pipe, process = _start(work)
                    processes[pipe] = process
                with suppress(OSError):  # it has died, which the reading below finds and counts
                    pipe.send(tasks[waiting[0]])
                busy[pipe] = waiting.popleft()
            ready: list[Any] = wait(list(busy), timeout=0.2)
            for pipe in ready:
                number = busy.pop(pipe)
                try:
                    answer = pipe.recv()
                except (EOFError, OSError):
                    processes[pipe].join(1)
                    status = bury(pipe)
                    deaths[number] += 1
                    if deaths[number] < _TRIES:
                        waiting.append(number)
                        continue
                    answer = Text(
                        "Its process died twice (exit status {status}). If memory ran out, use a smaller --jobs.",
                        status=status,
                    )
                yield tasks[number], answer
    finally:
        for pipe in list(processes):
            bury(pipe)


def _start(work: Callable[[T], str]) -> tuple[Any, BaseProcess]:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(work, theirs))
    process.start()
    theirs.close()
    return ours, process


def _serve(work: Callable[[T], str], pipe: Any) -> None:
    # Ctrl+C reaches every process of a terminal; the batch answers it for all.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        try:
            task = pipe.recv()
        except (EOFError, OSError):
            return
        pipe.send(work(task))


def _end_with_parent() -> None:
    """A killed batch must leave no worker behind to write into the folder of the next."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
