"""Check a caller's arguments, with messages that name the argument and not a table of the project file."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike, fspath
from typing import Any

import numpy as np

from seasonal.errors import InputError, ProjectError, suggestion
from seasonal.messages import Text
from seasonal.project.files import parse_project
from seasonal.project.maps import Maps
from seasonal.project.schema import Project

_LEAST: dict[str, Any] = {"predictand": {}, "predictors": [{}]}


def wrong_type(name: str, given: object, remedy: Text) -> InputError:
    kind = "type" if isinstance(given, type) else type(given).__name__
    cause = Text("`{name}` cannot be of the type {kind}.", name=name, kind=kind)
    return InputError(cause, code="wrong_type", remedy=remedy)


def refuse_unknown(keys: Iterable[str], known: Collection[str]) -> None:
    for key in keys:
        if key not in known:
            cause = Text("unknown key '{name}'.", name=key)
            raise ProjectError(cause, code="unknown_key", remedy=suggestion(key, sorted(known)))


def plain(value: Any) -> Any:
    """A setting as a project file would give it, without NumPy's numbers or paths."""
    if isinstance(value, Mapping):
        return {key: plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [plain(one) for one in value]
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return fspath(value) if isinstance(value, PathLike) else value


@contextmanager
def as_arguments() -> Iterator[None]:
    """Place a fault at its keyword, since the caller has no file and no tables."""
    try:
        yield
    except ProjectError as error:
        if not error.place:
            raise
        keyword = ".".join(part for part in error.key[1:] or error.key if isinstance(part, str))
        raise error.replace(file="", place="" if error.code == "unknown_key" else keyword) from None


def project_of(**tables: Any) -> Project:
    """The project that has these tables, and the defaults for the rest."""
    with as_arguments():
        return parse_project(_LEAST | plain(tables))


def map_settings(maps: Mapping[str, Any] | None, base: Mapping[str, Any] | None = None) -> Maps:
    if not isinstance(maps, Mapping | None):
        raise wrong_type("maps", maps, Text('Give a dictionary of the keys of [maps], such as {{"style": "acmad"}}.'))
    return project_of(maps={**(base or {}), **(maps or {})}).maps
