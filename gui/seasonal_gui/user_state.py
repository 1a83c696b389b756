"""What the app keeps between starts: preferences, recent projects, and unsaved work in case of a crash."""

import json
import secrets
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import platformdirs
from PySide6.QtCore import QLockFile

from seasonal.atomic import replacing

_RECENT = 8
_DRAFT = "draft.json"


def _read(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def _write(path: Path, content: dict[str, Any]) -> None:
    # A full disk must not stop the user from working, or from saving the project somewhere else.
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft:
            draft.write_text(json.dumps(content), encoding="utf-8")


@dataclass(frozen=True)
class Preferences:
    """`private` is the app's own folder. Examples are copied into `documents`."""

    private: Path
    documents: Path

    @classmethod
    def of_user(cls) -> "Preferences":
        private = platformdirs.user_data_path("seasonal", appauthor=False) / "app"
        return cls(private, platformdirs.user_documents_path() / "Seasonal")

    def preference(self, name: str, default: Any) -> Any:
        value = _read(self.private / "preferences.json").get(name)
        return value if isinstance(value, type(default)) else default

    def prefer(self, name: str, value: Any) -> None:
        path = self.private / "preferences.json"
        _write(path, _read(path) | {name: value})

    def recent(self) -> list[Path]:
        return [Path(str(text)) for text in self.preference("recent", [])]

    def remember(self, project: Path) -> None:
        self.prefer("recent", [str(path) for path in dict.fromkeys([project, *self.recent()])][:_RECENT])


@dataclass(frozen=True)
class Draft:
    """Unsaved work that a crash left in `folder`. `path` is its project file, if it had one."""

    folder: Path
    path: Path | None
    text: str

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def _lock(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder.with_suffix(".lock")))
    # Only the death of its process frees a lock, however old it is.
    lock.setStaleLockTime(0)
    return lock


class Autosave:
    """One window's own folder, for its draft and for the results of a project that was never saved."""

    def __init__(self, preferences: Preferences) -> None:
        self.folder = preferences.private / "desks" / secrets.token_hex(6)
        self._lock = _lock(self.folder)
        with suppress(OSError):
            self.folder.parent.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)
            self.folder.mkdir()

    def new_folder(self) -> Path:
        folder = self.folder / secrets.token_hex(3)
        with suppress(OSError):
            folder.mkdir(parents=True)
        return folder

    def keep(self, path: Path | None, text: str) -> None:
        _write(self.folder / _DRAFT, {"path": path and str(path), "text": text})

    def forget(self) -> None:
        with suppress(OSError):
            (self.folder / _DRAFT).unlink()

    def abandoned(self) -> list[Draft]:
        """The drafts of windows that are gone. Their folders are cleared if they hold none."""
        drafts = []
        for folder in sorted(self.folder.parent.glob("*/")):
            if folder.is_dir() and folder != self.folder and (lock := _lock(folder)).tryLock(0):
                kept = _read(folder / _DRAFT)
                if isinstance(kept.get("text"), str):
                    drafts.append(Draft(folder, Path(kept["path"]) if kept.get("path") else None, kept["text"]))
                else:
                    shutil.rmtree(folder, ignore_errors=True)
                lock.unlock()
        return drafts

    def leave(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self._lock.unlock()
