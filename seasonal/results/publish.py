"""Replace a results folder whole, or not at all."""

import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from seasonal.atomic import flush
from seasonal.errors import InputError, SeasonalError
from seasonal.results.folder import RECORD, is_results_folder, previous_copy

_MANIFEST = ".written"


@contextmanager
def publishing(out: Path) -> Iterator[Path]:
    """An empty sibling folder to fill. It takes the place of `out` if the block ends well.

    Only one run at a time may write to `out`. What a killed run left behind is cleared, or put back, first.
    """
    out = out.resolve()
    _refuse_foreign(out)
    draft, previous = out.with_name(f".{out.name}.draft"), previous_copy(out)
    with _locked(out):
        try:
            _recover(out, previous)
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            yield draft
            _seal(draft)
            _refuse_foreign(out)
            _swap(draft, out, previous)
        except OSError as error:
            raise SeasonalError(
                f"{out}: the results could not be written ({error.strerror or error}). Earlier results are as they "
                "were. Free some disk space, close any of the folder's files that are open, and run again."
            ) from error
        finally:
            shutil.rmtree(draft, ignore_errors=True)


@contextmanager
def _locked(out: Path) -> Iterator[None]:
    # The system releases the lock when its process dies, so a killed run never blocks the next.
    path = out.with_name(f".{out.name}.lock")
    lock = FileLock(path, timeout=0)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
        if not path.exists():
            # Its holder removed the file between our opening and locking it, so this lock would exclude nobody.
            lock.release()
            raise Timeout(str(path))
    except Timeout:
        raise InputError(f"{out}: another run is writing to this folder. Wait for it, or choose another.") from None
    except OSError as error:
        raise InputError(f"{out}: results cannot be written here ({error.strerror}). Choose another folder.") from None
    try:
        yield
    finally:
        # Windows cannot remove an open file, and there the release removes it.
        with suppress(OSError):
            path.unlink()
        lock.release()


def _refuse_foreign(out: Path) -> None:
    if out.exists() and not is_results_folder(out) and (not out.is_dir() or any(out.iterdir())):
        raise InputError(
            f"{out} exists and is not a results folder (it has no {RECORD} of ours), so it is left alone. "
            "Choose a new or an empty folder for the results."
        )
    if not out.name:
        raise InputError(f"{out} cannot be the results folder. Name a folder inside it.")


def _files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def _seal(draft: Path) -> None:
    """List what the run wrote, so that a later run can tell it from what the user has put beside it."""
    (draft / _MANIFEST).write_text("\n".join(_files(draft)), encoding="utf-8")
    for name in _files(draft):
        flush(draft / name)


def _recover(out: Path, previous: Path) -> None:
    if previous.exists() and not out.exists():
        previous.rename(out)
    elif previous.exists():
        _retire(previous, out)


def _swap(draft: Path, out: Path, previous: Path) -> None:
    if out.exists():
        _rename(out, previous)
    try:
        _rename(draft, out)
    finally:
        _recover(out, previous)


def _retire(previous: Path, out: Path) -> None:
    """Delete the old results, but carry over the user's own files, such as exports and notes."""
    if (previous / _MANIFEST).is_file():
        ours = {_MANIFEST, *(previous / _MANIFEST).read_text(encoding="utf-8").splitlines()}
        for name in _files(previous):
            if name not in ours and not (out / name).exists():
                (out / name).parent.mkdir(parents=True, exist_ok=True)
                (previous / name).rename(out / name)
    shutil.rmtree(previous, ignore_errors=True)


def _rename(source: Path, target: Path) -> None:
    """On Windows a virus scanner holds new files for a moment, and their folder cannot be renamed meanwhile."""
    for pause in (0.1, 0.3, 1.0):
        try:
            source.rename(target)
            return
        except PermissionError:
            time.sleep(pause)
    source.rename(target)
