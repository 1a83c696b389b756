"""Replace a folder of results or of scores whole, or not at all, and lose nothing that was in it."""

import os
import shutil
import stat
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from seasonal.atomic import flush, free_name, rename
from seasonal.errors import DataError, InputError, SeasonalError
from seasonal.findings import Finding, note, warning
from seasonal.frozen import refuse_frozen
from seasonal.locking import lock_folder
from seasonal.messages import Text
from seasonal.own_files import set_aside
from seasonal.prose import with_templates
from seasonal.results import history
from seasonal.results.folder import RECORD, Results, amend_record, is_results_folder, open_results, previous_copy
from seasonal.results.manifest import MANIFEST, files_in, is_drawn, listed, recognised, unchanged, write_manifest
from seasonal.results.run_record import FindingRecord

_NOTICES = ("forecast_kept", "file_set_aside", "earlier_folder_left", "inside_results")


@dataclass(frozen=True)
class FolderKind:
    """What sets one kind of published folder apart from another.

    `recognised` names the files that are ours in a folder that has no manifest. `foreign` is the error for a folder
    that `is_ours` denies, and `unwritten` the error for a write that failed. Only runs have a history.
    """

    is_ours: Callable[[Path], bool]
    recognised: Callable[[Path], Collection[str]]
    foreign: Callable[[Path], InputError]
    unwritten: Callable[[Path, OSError], SeasonalError]
    is_run: bool = False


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


RESULTS = FolderKind(is_results_folder, recognised, _not_results, _results_unwritten, is_run=True)


@contextmanager
def publishing(out: Path, kind: FolderKind = RESULTS, told: list[Finding] | None = None) -> Iterator[Path]:
    """An empty sibling folder to fill. It takes the place of `out` if the block ends well.

    Only one run at a time may write to `out`. What a killed run left behind is cleared, or put back, first. `told`
    gains a finding for whatever was moved to make way; a run's record has them too, for `notices`.
    """
    out, told = out.resolve(), [] if told is None else told
    refuse_foreign(out, kind)
    if not out.name:
        raise InputError(
            Text("{file} cannot be the results folder.", file=out),
            code="root_folder",
            remedy=Text("Name a folder inside it."),
        )
    draft = _draft_of(out)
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
            _discard(draft)
            _recover(out, kind, told)
            _try_moving(out)
            draft.mkdir()
            yield draft
            _seal(draft)
            refuse_foreign(out, kind, draft)
            _swap(draft, out, kind, told)
        except OSError as error:
            raise kind.unwritten(out, error) from error
        finally:
            _discard(draft)
        if kind.is_run:
            _record(out, told)


def notices(results: Results) -> list[Finding]:
    """What was moved to make way for these results."""
    return [entry.finding() for entry in results.run.findings if entry.code in _NOTICES]


def without_notices(results: Results) -> dict[str, list[object]]:
    """The record's findings and warnings, less those that were only about putting it in place."""
    return told_as([entry for entry in results.run.findings if entry.code not in _NOTICES])


def told_as(entries: list[FindingRecord]) -> dict[str, list[object]]:
    """The record's keys for these findings."""
    warnings: list[object] = [str(entry.finding()) for entry in entries if entry.level == "warning"]
    return {"findings": [entry.model_dump() for entry in entries], "warnings": warnings}


def _record(out: Path, told: list[Finding]) -> None:
    if told:
        with suppress(OSError, DataError):  # the results are in place, and must not be reported as failed
            results = open_results(out)
            changes = told_as([*results.run.findings, *map(FindingRecord.of, told)])
            amend_record(out, with_templates(results.record | changes))


def refuse_foreign(out: Path, kind: FolderKind, draft: Path | None = None) -> None:
    """Only a new or an empty folder, or one of this kind, may be replaced. A finished `draft` is kept all the same."""
    try:
        refuse_frozen(out)
        if history.is_kept(out.resolve()):
            raise InputError(
                Text("{file} is in the history of runs, which is kept as it was.", file=out),
                code="kept_run",
                remedy=Text("Restore it first, with `seasonal history --restore`."),
            )
        if out.exists() and not kind.is_ours(out) and (not out.is_dir() or any(out.iterdir())):
            raise kind.foreign(out)
        _refuse_protected(out)
    except InputError as error:
        if draft is None:
            raise
        raise _kept_instead(draft, out, error.cause) from None


def _refuse_protected(out: Path) -> None:
    for path in [*_folders(out), *out.glob(RECORD)]:
        # An administrator may write anywhere, but the owner's wish still counts. Windows marks folders for other ends.
        is_marked = not path.stat().st_mode & stat.S_IWUSR and (os.name != "nt" or path.is_file())
        if is_marked or not os.access(path, os.W_OK):
            raise InputError(
                Text("{file} is write-protected, so nothing was replaced.", file=path),
                code="folder_protected",
                remedy=Text("Allow writing to it, or choose another folder."),
            )


def _folders(top: Path) -> Iterator[Path]:
    return (Path(name) for name, _, _ in os.walk(top))


def _draft_of(out: Path) -> Path:
    return out.with_name(f".{out.name}.draft")


def _is_inside(out: Path) -> bool:
    try:
        return Path.cwd().resolve().is_relative_to(out)
    except OSError:
        return False


@contextmanager
def _standing_outside(out: Path) -> Iterator[None]:
    """The working folder would follow `out` when it is renamed, and on Windows would prevent that."""
    here = Path.cwd() if _is_inside(out) else None
    with chdir(out.parent) if here else nullcontext():
        try:
            yield
        finally:
            if here and out.exists():
                here.mkdir(parents=True, exist_ok=True)


def _try_moving(out: Path) -> None:
    """Windows cannot rename a folder that has an open file. It is better to learn that before the work than after."""
    if not out.exists():
        return
    with _standing_outside(out):
        try:
            rename(out, previous_copy(out))
        except OSError as error:
            raise InputError(
                Text("this folder cannot be replaced ({reason}), so nothing was done.", reason=error.strerror or error),
                code="folder_held_open",
                file=str(out),
                remedy=Text("Close any of its files that are open, as in Excel, and any terminal that is in it."),
            ) from None
        rename(previous_copy(out), out)


def _swap(draft: Path, out: Path, kind: FolderKind, told: list[Finding]) -> None:
    if _is_inside(out):
        cause = Text("This was started from inside the folder, which has been replaced.")
        told.append(
            note(out.name, cause, code="inside_results", remedy=Text("Change to it again to see the new files."))
        )
    with _standing_outside(out):
        try:
            if out.exists():
                rename(out, previous_copy(out))
            rename(draft, out)
        except OSError as error:
            reason = Text("It could not be replaced ({reason}).", reason=error.strerror or error)
            raise _kept_instead(draft, out, reason) from error
        finally:
            _recover(out, kind, told)


def _kept_instead(draft: Path, out: Path, reason: str) -> SeasonalError:
    """Finished work is never thrown away for want of its place."""
    target = free_name(out.with_name(f"{out.name}_new"), is_folder=True)
    try:
        rename(draft, target)
    except OSError:
        shutil.copytree(draft, target)
    return SeasonalError(
        Text("{reason} It is as it was, and the new files are in {folder}.", reason=reason, folder=target),
        code="kept_elsewhere",
        file=str(out),
        remedy=Text("Use them there, or close any of the folder's files that are open and run again."),
    )


def _recover(out: Path, kind: FolderKind, told: list[Finding]) -> None:
    previous = previous_copy(out)
    if previous.exists() and not out.exists():
        rename(previous, out)
    elif previous.exists():
        try:
            _retire(previous, out, kind, told)
        except OSError as error:
            left = free_name(out.with_name(f"{out.name}_earlier"), is_folder=True)
            try:
                rename(previous, left)
            except OSError:
                left = previous
            cause = Text(
                "The earlier files could not be put away ({reason}), and are in {folder}.",
                reason=error.strerror or error,
                folder=left,
            )
            told.append(warning(out.name, cause, code="earlier_folder_left"))


def _retire(previous: Path, out: Path, kind: FolderKind, told: list[Finding]) -> None:
    """Carry the user's own files over to the new folder; then move the old one to the history, or delete it."""
    _unprotect(previous)
    if (ours := listed(previous)) is None:
        drawn_again = [name for name in listed(out) or () if is_drawn(previous / name)]
        ours = dict.fromkeys([*kind.recognised(previous), *drawn_again], "")
    why = history.why_keep(previous, out) if kind.is_run and RECORD in ours else None
    _carry(previous, out, "", {*ours, history.MARK} if why else unchanged(previous, ours), told)
    if why:
        told += history.keep(previous, out, why)
    else:
        # Half deleted under its own name, it would look like the user's files to the next run.
        rename(previous, _draft_of(out))
        _discard(_draft_of(out))


def _carry(source: Path, target: Path, prefix: str, staying: Collection[str], told: list[Finding]) -> None:
    """Move files, links and folders, even empty ones. Links are not followed."""
    for path in sorted(source.iterdir()):
        name, place = prefix + path.name, target / path.name
        is_folder = path.is_dir() and not path.is_symlink()
        if is_folder and (place.is_dir() or any(other.startswith(f"{name}/") for other in staying)):
            _carry(path, place, f"{name}/", staying, told)
        elif name not in staying or path.is_symlink():
            target.mkdir(parents=True, exist_ok=True)
            if os.path.lexists(place):
                told.append(set_aside(path, place))
            else:
                rename(path, place)


def _unprotect(folder: Path) -> None:
    for inner in _folders(folder):
        with suppress(OSError):
            inner.chmod(inner.stat().st_mode | stat.S_IRWXU)


def _seal(draft: Path) -> None:
    """The disk takes the files while their checksums are worked out."""
    with ThreadPoolExecutor(1) as pool:
        flushed = pool.map(flush, [draft / name for name in files_in(draft)])
        write_manifest(draft)
        list(flushed)
    flush(draft / MANIFEST)


def _discard(draft: Path) -> None:
    shutil.rmtree(draft, ignore_errors=True)
    if draft.exists():  # Windows will not delete a read-only file.
        for path in draft.rglob("*"):
            with suppress(OSError):
                path.chmod(stat.S_IRWXU)
        shutil.rmtree(draft, ignore_errors=True)
