"""Replace a folder of results or of scores whole, or not at all."""

import shutil
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from seasonal.atomic import flush
from seasonal.errors import InputError, SeasonalError
from seasonal.locking import lock_folder
from seasonal.messages import Text
from seasonal.results.folder import RECORD, is_results_folder, previous_copy

_MANIFEST = ".written"


@dataclass(frozen=True)
class FolderKind:
    """What sets one kind of published folder apart from another.

    `written` names the files that are ours; all others are the user's. `seal` lists them, if the draft does not.
    `foreign` is the error for a folder that `is_ours` denies, and `unwritten` the error for a write that failed.
    """

    is_ours: Callable[[Path], bool]
    written: Callable[[Path], Collection[str]]
    foreign: Callable[[Path], InputError]
    unwritten: Callable[[Path, OSError], SeasonalError]
    seal: Callable[[Path], None] | None = None


def files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def _write_manifest(draft: Path) -> None:
    (draft / _MANIFEST).write_text("\n".join(files_in(draft)), encoding="utf-8")


def _read_manifest(folder: Path) -> Collection[str]:
    if not (folder / _MANIFEST).is_file():
        return files_in(folder)
    return [_MANIFEST, *(folder / _MANIFEST).read_text(encoding="utf-8").splitlines()]


def _not_results(out: Path) -> InputError:
    return InputError(
        Text(
            "{file} exists and is not a results folder (it has no {record} of ours), so it is left alone.",
            file=out,
            record=RECORD,
        ),
        code="foreign_folder",
        remedy=Text("Choose a new or an empty folder for the results."),
    )


def _results_unwritten(out: Path, error: OSError) -> SeasonalError:
    return SeasonalError(
        Text(
            "the results could not be written ({reason}). Earlier results are as they were.",
            reason=error.strerror or error,
        ),
        code="results_not_written",
        file=str(out),
        remedy=Text("Free some disk space, close any of the folder's files that are open, and run again."),
    )


RESULTS = FolderKind(is_results_folder, _read_manifest, _not_results, _results_unwritten, _write_manifest)


@contextmanager
def publishing(out: Path, kind: FolderKind = RESULTS) -> Iterator[Path]:
    """An empty sibling folder to fill. It takes the place of `out` if the block ends well.

    Only one run at a time may write to `out`. What a killed run left behind is cleared, or put back, first.
    """
    out = out.resolve()
    refuse_foreign(out, kind)
    if not out.name:
        raise InputError(
            Text("{file} cannot be the results folder.", file=out),
            code="root_folder",
            remedy=Text("Name a folder inside it."),
        )
    draft, previous = out.with_name(f".{out.name}.draft"), previous_copy(out)
    try:
        lock = lock_folder(out, out.with_name(f".{out.name}.lock"))
    except OSError as error:
        raise InputError(
            Text("results cannot be written here ({reason}).", reason=error.strerror),
            code="folder_not_writable",
            file=str(out),
            remedy=Text("Choose another folder."),
        ) from None
    with lock:
        try:
            _recover(out, previous, kind)
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            yield draft
            if kind.seal:
                kind.seal(draft)
            for name in files_in(draft):
                flush(draft / name)
            refuse_foreign(out, kind)
            _swap(draft, out, previous, kind)
        except OSError as error:
            raise kind.unwritten(out, error) from error
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def refuse_foreign(out: Path, kind: FolderKind) -> None:
    """Only a new or an empty folder, or one of this kind, may be replaced."""
    if out.exists() and not kind.is_ours(out) and (not out.is_dir() or any(out.iterdir())):
        raise kind.foreign(out)


def _recover(out: Path, previous: Path, kind: FolderKind) -> None:
    if previous.exists() and not out.exists():
        previous.rename(out)
    elif previous.exists():
        _retire(previous, out, set(kind.written(previous)))


def _swap(draft: Path, out: Path, previous: Path, kind: FolderKind) -> None:
    if out.exists():
        _rename(out, previous)
    try:
        _rename(draft, out)
    finally:
        _recover(out, previous, kind)


def _retire(previous: Path, out: Path, ours: set[str]) -> None:
    """Delete the old folder, but carry over the user's own files and links, such as exports and notes."""
    for path in [path for path in previous.rglob("*") if path.is_file() or path.is_symlink()]:
        name = path.relative_to(previous).as_posix()
        if name not in ours and not (out / name).exists():
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            path.rename(out / name)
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
