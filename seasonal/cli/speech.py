"""The terminal's language: that of `--language`, or else of the project."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seasonal.errors import ProjectError
from seasonal.language import speak

if TYPE_CHECKING:
    from seasonal.project.schema import Project

_asked: list[str] = []


def _ask(language: str | None) -> None:
    if language:
        speak(language.lower())
        _asked.append(language)


LanguageOption = Annotated[
    str | None,
    typer.Option(
        "--language",
        envvar="SEASONAL_LANGUAGE",
        metavar="CODE",
        callback=_ask,
        help="The language of the messages: en, fr, es or pt. Default: the project's.",
    ),
]


@contextmanager
def own_language() -> Iterator[None]:
    """Forget a command's language when it ends."""
    try:
        yield
    finally:
        _asked.clear()
        speak("en")


def follow_project(path: Path) -> None:
    """Speak a project's language, even about the faults in its other settings."""
    from seasonal.project.files import parse_toml, project_path, read_project_text

    path = project_path(path)
    maps = parse_toml(read_project_text(path), path.name).get("maps")
    if not _asked and isinstance(maps, dict) and isinstance(language := maps.get("language"), str):
        with suppress(ProjectError):  # the check of the project says so, in its place
            speak(language)


def open_project(path: Path) -> "Project":
    from seasonal.project.files import load_project

    follow_project(path)
    return load_project(path)
