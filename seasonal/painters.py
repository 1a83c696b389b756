"""Other processes that take a share of a run's figures, since matplotlib draws on one core.

They are plain Python programs and not `multiprocessing`'s, so a script that calls us is never run again. They write no
files. Nothing depends on them: whatever they do not deliver, for any reason, is drawn by the run itself.
"""

import json
import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self

from seasonal.threads import usable_cores

# Each takes about 250 MB, and a third would have little left to do.
_MOST = 2
_PROGRAM = """
import gc
gc.set_threshold(100_000, 20, 100)
from seasonal.startup import loading_libraries
with loading_libraries():
    from seasonal.workflow.drawing import serve
    import seasonal.figures.catalogue
serve()
"""
_PATIENCE_SECONDS = 1.5


def _can_start() -> bool:
    """A packed app, or a program that has Python inside it, has no interpreter to start.

    A program that has loaded matplotlib already may have given it settings or fonts, which another process would lack.
    """
    is_python = Path(sys.executable or "").name.lower().startswith("python") and not getattr(sys, "frozen", False)
    return is_python and "matplotlib" not in sys.modules


class Painters:
    """They start at once, so as to load their libraries while the models are fitted. `cores` counts the caller's."""

    def __init__(self, cores: int | None = None) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []
        self._threads: list[threading.Thread] = []
        self._busy: dict[int, threading.Event] = {}
        for _ in range(min((cores or _MOST + 1) - 1, usable_cores() - 1, _MOST) if _can_start() else 0):
            with suppress(OSError):
                self._processes.append(_started())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End them, so that they hold no file open."""
        for process in self._processes:
            process.kill()
        for thread in self._threads:
            thread.join()
        for process in self._processes:
            with suppress(OSError):
                process.communicate()
        self._processes, self._threads = [], []

    def begin(self, folder: Path) -> None:
        """Let one start on a folder's first figures, while the caller is still finding out which there are."""
        for process in self._processes[:1]:
            with suppress(OSError):
                _send(process, [str(folder), ""])

    def share(self, folder: Path, names: list[str], draw: Callable[[int, int], bytes]) -> list[bytes]:
        """The named figures of a results folder. `draw(number, count of those done)` draws one here.

        The others work from the first and this process from the last, so that the maps, which come first and have
        much in common, mostly stay together. They are ended afterwards.
        """
        waiting, drawn = deque(range(len(names))), dict[int, bytes]()

        def ask(process: subprocess.Popen[bytes]) -> None:
            with suppress(OSError, ValueError, IndexError):
                _receive(process)  # says that it is ready
                while True:
                    number = waiting.popleft()
                    done = self._busy[number] = threading.Event()
                    try:
                        _send(process, [str(folder), names[number]])
                        drawn[number] = _receive(process)
                    finally:
                        done.set()

        self._threads = [threading.Thread(target=ask, args=(process,), daemon=True) for process in self._processes]
        try:
            for thread in self._threads:
                thread.start()
            while (number := _last(waiting)) is not None:
                drawn[number] = draw(number, len(drawn))
            for number in range(len(names)):
                if number in self._busy:
                    self._busy[number].wait(_PATIENCE_SECONDS)
                if number not in drawn:
                    drawn[number] = draw(number, len(drawn))
        finally:
            self.close()
        return [drawn[number] for number in range(len(names))]


def _last(waiting: deque[int]) -> int | None:
    try:
        return waiting.pop()
    except IndexError:
        return None


def _started() -> subprocess.Popen[bytes]:
    # -P keeps the working folder, where a user's files are, from being searched for modules.
    search = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": search, "OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _send(process: subprocess.Popen[bytes], request: list[str]) -> None:
    if process.stdin:
        process.stdin.write(json.dumps(request).encode("ascii") + b"\n")
        process.stdin.flush()


def _receive(process: subprocess.Popen[bytes]) -> bytes:
    """An answer is its length on a line, and then its bytes. Anything else is a ValueError."""
    if process.stdout:
        size = int(process.stdout.readline())
        if len(answer := process.stdout.read(size)) == size:
            return answer
    raise ValueError
