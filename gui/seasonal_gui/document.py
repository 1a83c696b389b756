"""The project file as it is edited. Its text is the only state, so comments and unknown keys survive."""

import os
import tempfile
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.project.editing import changed

Key = tuple[str | int, ...]
Changes = Mapping[Key, Any]

PREDICTAND: Key = ("predictand",)
BLANK = "format = 1\n"
PATH_KEYS = ("file", "forecast_file", "coordinates", "logo", "boundaries")
# These hold either a built-in's name or a path.
_NAME_OR_PATH_KEYS = ("style", "clip")


class Document:
    """`folder` is what the paths are relative to: the project file's, or a scratch folder until there is one."""

    def __init__(self, folder: Path, text: str = BLANK, path: Path | None = None, saved: str | None = None) -> None:
        self.folder, self.path = folder, path
        self._saved = text if saved is None else saved
        self._history, self._at = [text], 0
        self.tables = tomllib.loads(text)

    @classmethod
    def open(cls, path: Path) -> "Document":
        """A project whose settings are wrong still opens, so that it can be mended."""
        from seasonal.project.files import parse_toml, project_path, read_project_text

        path = project_path(path.absolute())
        text = read_project_text(path)
        parse_toml(text, path.name)
        return cls(path.parent, text, path)

    @property
    def text(self) -> str:
        return self._history[self._at]

    @property
    def file(self) -> Path:
        """The project file, or where it would be."""
        return self.path or self.folder / "project.toml"

    @property
    def dirty(self) -> bool:
        return self.text != self._saved

    @property
    def can_undo(self) -> bool:
        return self._at > 0

    @property
    def can_redo(self) -> bool:
        return self._at < len(self._history) - 1

    def get(self, key: Key) -> Any:
        """The value as written; None if it is not."""
        value: Any = self.tables
        for part in key:
            if isinstance(part, int):
                value = value[part] if isinstance(value, list) and part < len(value) else None
            else:
                value = value.get(part) if isinstance(value, dict) else None
        return value

    def table(self, key: Key) -> dict[str, Any]:
        value = self.get(key)
        return dict(value) if isinstance(value, dict) else {}

    def count(self, *key: str) -> int:
        """The number of tables in a list of them."""
        value = self.get(key)
        return len(value) if isinstance(value, list) else 0

    def edit(self, changes: Changes) -> None:
        """One step of the history. None removes a key, and the position after a list's last table adds one."""
        self.rewrite(changed(self.text, {key: value for key, value in changes.items() if value != self.get(key)}))

    def rewrite(self, text: str) -> None:
        if text != self.text:
            self.tables = tomllib.loads(text)
            self._history[self._at + 1 :] = [text]
            self._at += 1

    def retype(self, text: str) -> None:
        """Take the user's own text. It is read as a file is, so that a pasted Windows path keeps its backslashes."""
        from seasonal.project.files import parse_toml, read_project_text

        with tempfile.TemporaryDirectory() as folder:
            (copy := Path(folder, self.file.name)).write_text(text, encoding="utf-8")
            text = read_project_text(copy)
        parse_toml(text, self.file.name)
        self.rewrite(text)

    def undo(self) -> None:
        self._go_to(self._at - self.can_undo)

    def redo(self) -> None:
        self._go_to(self._at + self.can_redo)

    def _go_to(self, at: int) -> None:
        self._at, self.tables = at, tomllib.loads(self._history[at])

    def written(self, path: Path) -> str:
        """How the project names a file."""
        return path.absolute().as_posix() if self.path is None else _seen_from(self.folder, path)

    def save(self, path: Path) -> None:
        """In another folder, the paths are rewritten to name the same files, in the history too."""
        from seasonal.project.files import save_project_text

        path = path.absolute()
        history = self._history
        if path.parent != self.folder:
            history = [_moved(text, self.folder, path.parent) for text in history]
        try:
            save_project_text(path, history[self._at])
        except OSError as error:
            raise ProjectError(
                Text("{file} cannot be saved ({reason}).", file=path, reason=error.strerror),
                code="unwritable",
                remedy=Text("Choose another folder."),
            ) from None
        self._history, self.path, self.folder = history, path, path.parent
        self._saved, self.tables = self.text, tomllib.loads(self.text)

    def changed_outside(self) -> bool:
        """Whether another program has rewritten the file since it was opened or saved."""
        from seasonal.project.files import read_project_text

        try:
            return self.path is not None and self.path.exists() and read_project_text(self.path) != self._saved
        except ProjectError:
            return True


def name_of(table: Mapping[str, Any]) -> str:
    """The short name of a table's file or source."""
    return PureWindowsPath(str(table.get("file", ""))).name or str(table.get("source", ""))


def _seen_from(folder: Path, path: Path) -> str:
    """Relative if the file is near, so that the project can move with its data."""
    try:
        relative = Path(os.path.relpath(path, folder))
    except ValueError:  # On Windows there is no way from one drive to another.
        return path.absolute().as_posix()
    return (relative if relative.parts.count("..") <= 2 else Path(os.path.normpath(path.absolute()))).as_posix()


def _leaves(value: Any, key: Key = ()) -> Iterator[tuple[Key, str]]:
    if isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(inner, (*key, part))
    elif isinstance(value, str):
        yield key, value


def _moved(text: str, old: Path, new: Path) -> str:
    from seasonal.project.files import resolve

    changes = {}
    for key, value in _leaves(tomllib.loads(text)):
        name = next(part for part in reversed(key) if isinstance(part, str))
        if value and (name in PATH_KEYS or (name in _NAME_OR_PATH_KEYS and resolve(old, value).is_file())):
            changes[key] = _seen_from(new, resolve(old, value))
    return changed(text, changes)
