"""Find the files that a name or a pattern such as `chirps/*.tif` stands for."""

import re
from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path

from seasonal.errors import DataError
from seasonal.messages import Text

_WILDCARDS = frozenset("*?[")
# What other programs leave beside data files, and a wide pattern would catch.
_SIDE_FILES = (".aux.xml", ".idx", ".ovr", ".tfw", ".part", ".crdownload", "thumbs.db", "desktop.ini")
_DOCUMENTS = frozenset(
    f".{suffix}"
    for suffix in [
        "toml",
        "md",
        "html",
        "pdf",
        "doc",
        "docx",
        "png",
        "jpg",
        "jpeg",
        "svg",
        "json",
        "geojson",
        "shp",
        "shx",
        "dbf",
        "prj",
        "py",
        "ipynb",
        "r",
        "sh",
        "bat",
        "log",
    ]
)


def find_files(path: Path) -> tuple[Path, ...]:
    """The file itself if there is one of that very name; otherwise the files that match it, in order of name."""
    if _is(path, Path.is_file):
        return (path,)
    if _is(path, Path.is_dir):
        raise DataError(
            Text("{file} is a folder, not a file.", file=path),
            ("file",),
            code="file_is_folder",
            remedy=_name_a_file(path),
        )
    # A folder that exists is meant literally, even with brackets in its name.
    folder = next((parent for parent in path.parents if _is(parent, Path.is_dir)), Path())
    rest = path.relative_to(folder) if folder.parts else path
    if rest.anchor or not _WILDCARDS.intersection(str(rest)):  # an anchor is left where the drive is not there
        raise DataError(
            Text("{file} does not exist.", file=path),
            ("file",),
            code="file_not_found",
            remedy=_near(folder, rest.parts[0]),
        )
    # Two stars mean "any folders" only where they stand alone.
    written = "/".join(part if part == "**" else re.sub(r"\*+", "*", part) for part in rest.parts)
    for pattern in (written, written.replace("[", "[[]")):
        matches = sorted(match for match in folder.glob(pattern) if _is_data(match))
        if matches:
            return tuple(matches)
    raise DataError(
        Text("No file matches {file}.", file=path),
        ("file",),
        code="no_file_matches",
        remedy=_near(folder, rest.parts[0]),
    )


def set_files(path: Path) -> tuple[Path, ...]:
    """As `find_files`, but a folder stands for its data files; or, if it has none, for those of its subfolders."""
    if not is_folder(path):
        return tuple(file for file in find_files(path) if file == path or not _is_document(file))
    for pattern in ("*", "[!.]*/*"):
        if files := sorted(file for file in path.glob(pattern) if _is_data(file) and not _is_document(file)):
            return tuple(files)
    raise DataError(
        Text("{file} has no data files in it.", file=path),
        ("file",),
        code="empty_folder",
        remedy=Text("Name the folder that holds the models' hindcasts and forecasts."),
    )


def is_folder(path: Path) -> bool:
    return _is(path, Path.is_dir)


def _is_document(path: Path) -> bool:
    return path.suffix.lower() in _DOCUMENTS or path.name.lower().startswith(("readme", "licen"))


def _is(path: Path, test: Callable[[Path], bool]) -> bool:
    try:
        return test(path)
    except OSError:  # a name that is too long, or that the system forbids, as Windows does `*`
        return False


def _is_data(path: Path) -> bool:
    name = path.name.lower()
    return path.is_file() and not name.startswith((".", "~$")) and not name.endswith(_SIDE_FILES)


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []


def _name_a_file(folder: Path) -> Text:
    suffixes = [entry.suffix for entry in _entries(folder) if entry.suffix]
    if not suffixes:
        return Text("Name a file in it, or a pattern.")
    example = f"{folder.name}/*{max(set(suffixes), key=suffixes.count)}"
    return Text("Name a file in it, or a pattern such as {example}.", example=example)


def _near(folder: Path, name: str) -> Text:
    names = {entry.name.lower(): entry.name for entry in _entries(folder)}
    near = get_close_matches(name.lower(), names, n=1, cutoff=0.7)
    return (
        Text("Did you mean {choice}?", choice=f"'{names[near[0]]}'") if near else Text("Check the name and the folder.")
    )
