"""Open a packed project. It may come from anyone, so it is written only into a new folder, whole or not at all."""

import json
import os
import secrets
import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from seasonal.atomic import rename
from seasonal.errors import InputError
from seasonal.frozen import refuse_frozen
from seasonal.messages import Text
from seasonal.packing.names import FORMAT, MARK, PROJECT, folded, is_portable
from seasonal.progress import SILENT, Progress

# What zipfile raises for a damaged or encrypted file, depending on where the damage is.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, KeyError, TypeError)
_CHUNK = 1 << 20


def is_packed(path: Path) -> bool:
    """Whether this is a packed project, and not some other ZIP file, such as one of data."""
    try:
        with zipfile.ZipFile(path) as archive:
            return MARK in archive.namelist()
    except (OSError, *_DAMAGE):
        return False


def unpack(packed: Path, folder: Path, progress: Progress = SILENT) -> Path:
    """Make `folder`, which must be absent or empty, and return its project file."""
    refuse_frozen(folder)
    if not is_packed(packed):
        raise InputError(
            Text("{file} is missing, incomplete, or not a packed project.", file=packed),
            code="not_a_pack",
            remedy=Text("Copy it again, or ask for a file made by `seasonal pack`."),
        )
    place = folder.absolute()
    draft = place.parent / f".unpacking-{secrets.token_hex(4)}"
    try:
        if os.path.lexists(place) and (place.is_symlink() or not place.is_dir() or any(place.iterdir())):
            cause = Text("{file} is already there, so nothing was unpacked.", file=folder)
            raise InputError(cause, code="unpack_would_overwrite", remedy=Text("Name a new folder."))
        with zipfile.ZipFile(packed) as archive:
            members = _members(archive, packed)
            draft.mkdir(parents=True)
            _check_room(sum(member.file_size for member in members), draft, folder)
            for number, member in enumerate(members):
                progress.step(number / len(members), Text("Unpacking the data"))
                _extract(archive, member, draft / member.filename, progress)
        if place.is_dir():  # it may be the working folder, which cannot be replaced
            for entry in list(draft.iterdir()):
                rename(entry, place / entry.name)
        else:
            rename(draft, place)
    except _DAMAGE as error:
        cause = Text("{file} is damaged, so nothing was unpacked.", file=packed)
        raise InputError(cause, code="pack_damaged", remedy=Text("Copy it again.")) from error
    except OSError as error:
        cause = Text("The project cannot be unpacked into {file} ({reason}).", file=folder, reason=error.strerror)
        raise InputError(cause, code="unpack_failed", remedy=Text("Choose another folder.")) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return folder / PROJECT


def _members(archive: zipfile.ZipFile, packed: Path) -> list[zipfile.ZipInfo]:
    with archive.open(MARK) as mark:
        if json.loads(mark.read(_CHUNK))["format"] > FORMAT:
            cause = Text("{file} was packed by a newer version of Seasonal.", file=packed)
            raise InputError(cause, code="newer_pack", remedy=Text("Upgrade Seasonal."))
    archive.getinfo(PROJECT)
    members = [member for member in archive.infolist() if not member.is_dir() and member.filename != MARK]
    taken = {folded(str(parent)) for member in members for parent in PurePosixPath(member.filename).parents}
    for member in members:
        if not is_portable(member.filename) or folded(member.filename) in taken:
            raise InputError(
                Text(
                    "it holds a file whose name is not safe ({name}), so nothing was unpacked.",
                    name=repr(member.filename),
                ),
                code="unsafe_pack",
                file=str(packed),
                remedy=Text("Ask for a file made by `seasonal pack`."),
            )
        taken.add(folded(member.filename))
    return members


def _check_room(needed: int, draft: Path, folder: Path) -> None:
    if needed > shutil.disk_usage(draft).free:
        cause = Text("The project needs {size:,.0f} MB, and {file} has less room.", size=needed / 1e6, file=folder)
        raise InputError(cause, code="no_room", remedy=Text("Free some space, or choose another disk."))


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path, progress: Progress) -> None:
    """Contents only, as a new plain file: never a link, and never with the right to run."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with archive.open(member) as source, target.open("xb") as copy:
        while chunk := source.read(_CHUNK):
            progress.check()
            copy.write(chunk)
