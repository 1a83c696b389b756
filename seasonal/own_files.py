"""Replace only the files that we wrote. Anything else that has the name is set aside, and the user is told.

A hidden list in the folder holds the checksum of each file as we wrote it, so a file that has been edited since counts
as the user's. If the list is lost, more is set aside, and nothing else is lost.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from seasonal.atomic import checksum, free_name, kept_name, rename, replacing, safe_name
from seasonal.errors import InputError
from seasonal.findings import Finding, note, warning
from seasonal.frozen import refuse_frozen
from seasonal.messages import Text

LIST = ".seasonal-files"


@contextmanager
def replacing_own(path: Path, told: list[Finding], season: str = "") -> Iterator[Path]:
    """As `replacing`, but nothing is lost; `told` gains a finding for what was moved. The folder is made if need be.

    `season`, such as "JFM_2020", is what the file is about. Our own file for another season moves to a folder of that
    season's name.
    """
    refuse_frozen(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft:
        yield draft
        written = checksum(draft)
        _make_way(path, written, season, told)
    _enter(path, [written, season])


def remove_own(path: Path) -> None:
    """Delete the file if it is as we wrote it. Any other stays where it is."""
    if _season_if_ours(path) is not None:
        path.unlink()
        _enter(path, None)


def set_aside(path: Path, target: Path) -> Finding:
    """Move `path` out of the way of a file of ours that is to be called `target`."""
    aside = kept_name(target)
    rename(path, aside)
    return warning(
        str(target),
        Text("A file of this name was there, and was not as Seasonal wrote it. It is now '{name}'.", name=aside.name),
        code="file_set_aside",
    )


def _make_way(path: Path, written: str, season: str, told: list[Finding]) -> None:
    if path.is_dir() or not (path.exists() or path.is_symlink()):
        return  # to replace a folder fails, and the caller says so
    earlier = _season_if_ours(path)
    if earlier is None:
        if path.is_symlink() or checksum(path) != written:
            told.append(set_aside(path, path))
    elif earlier and earlier != season:
        target = path.parent / safe_name(earlier) / path.name
        try:
            refuse_frozen(target)
            target.parent.mkdir(exist_ok=True)
        except (OSError, InputError):
            target = path.with_stem(f"{path.stem}_{safe_name(earlier)}")
        rename(path, target := free_name(target))
        cause = Text("The file of this name was for another season, and was moved to {file}.", file=target)
        told.append(note(str(path), cause, code="export_moved"))


def _entries(folder: Path) -> dict[str, list[str]]:
    try:
        listed = json.loads((folder / LIST).read_text(encoding="utf-8"))
        return {name: [str(digest), str(season)] for name, (digest, season) in listed.items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def _season_if_ours(path: Path) -> str | None:
    digest, season = _entries(path.parent).get(path.name, ("", ""))
    return season if digest and path.is_file() and not path.is_symlink() and checksum(path) == digest else None


def _enter(path: Path, entry: list[str] | None) -> None:
    entries = _entries(path.parent) | {path.name: entry}
    with suppress(OSError), replacing(path.with_name(LIST)) as draft:
        draft.write_text(json.dumps({name: one for name, one in entries.items() if one}, indent=1), encoding="utf-8")
