"""The lock that lets one process at a time write to a folder: results, a batch's folder, or the cache."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from seasonal.errors import InputError
from seasonal.frozen import refuse_frozen
from seasonal.messages import Text

_RETRY_SECONDS = 0.2


def lock_folder(folder: Path, lock_file: Path, waiting: Callable[[], None] | None = None) -> ExitStack:
    """Take the lock now, and hold it until the end of the `with` block that is given the answer.

    If another process has it, this is refused; or, with `waiting`, it waits and calls that between tries. The system
    releases a lock when its process dies, so a killed run never blocks the next. `OSError` is left to the caller.
    """
    refuse_frozen(folder)
    lock_file.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(lock_file, timeout=0)
    while not _acquire(lock, lock_file):
        if waiting is None:
            raise InputError(
                Text("another run is writing to this folder."),
                code="folder_in_use",
                file=str(folder),
                remedy=Text("Wait for it, or choose another."),
            )
        waiting()
        time.sleep(_RETRY_SECONDS)
    held = ExitStack()
    held.callback(_release, lock, lock_file)
    return held


def _acquire(lock: FileLock, lock_file: Path) -> bool:
    try:
        lock.acquire()
    except Timeout:
        return False
    if not lock_file.exists():
        # Its holder removed the file between our opening and locking it, so this lock would exclude nobody.
        lock.release()
    return lock.is_locked


def _release(lock: FileLock, lock_file: Path) -> None:
    # Windows cannot remove an open file, and there the release removes it.
    with suppress(OSError):
        lock_file.unlink()
    lock.release()
