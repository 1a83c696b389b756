"""Pydantic's complaints about a project, put in the user's terms."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from seasonal.errors import ProjectError, suggestion
from seasonal.models.registry import get_method
from seasonal.project.schema import Project

Key = tuple[str | int, ...]

_EXPECTED = {
    "string_type": 'text in quotes, such as "DJF"',
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "int_from_float": "a whole number",
    "float_parsing": "a number",
    "float_type": "a number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "tuple_type": "a list in square brackets",
    "model_type": "a table of keys",
    "dict_type": "a table of keys",
}


def place(key: Key) -> str:
    """A key as it reads in the file: "[[predictors]] 2, domain.south"."""
    if not key:
        return "the top"
    if len(key) > 1 and isinstance(key[1], int):
        table, rest = f"[[{key[0]}]] {key[1] + 1}", key[2:]
    elif len(key) > 1 or table_class(Project, str(key[0])):
        table, rest = f"[{key[0]}]", key[1:]
    else:
        return str(key[0])
    words = ".".join(part for part in rest if isinstance(part, str))
    return f"{table}, {words}" if words else table


def explain(error: ValidationError, tables: Mapping[str, Any], source: str) -> ProjectError:
    """One message for the first fault. An unknown key comes first, since a misspelling also leaves a key missing."""
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    key, owner = _locate(fault["loc"], tables)
    return ProjectError(f"{source}, {place(key)}: {_cause(fault, key, owner).rstrip('.')}.".replace("?.", "?"), key)


def _classes(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _classes(argument)


def table_class(owner: type[BaseModel], key: str) -> type[BaseModel] | None:
    return next(_classes(owner.model_fields[key].annotation), None) if key in owner.model_fields else None


def _locate(location: Sequence[str | int], tables: Mapping[str, Any]) -> tuple[Key, type[BaseModel]]:
    """The location less pydantic's labels for the branches of a union, and the class of the table that holds it."""
    owner: type[BaseModel] = Project
    inner: type[BaseModel] | None = Project
    key: Key = ()
    value: Any = tables
    for part in location:
        if isinstance(part, int):
            value = value[part] if isinstance(value, list | tuple) and part < len(value) else None
            if key == ("models",) and isinstance(value, dict) and part != location[-1]:
                inner = get_method(str(value.get("method", "auto")).strip().lower()).settings
        elif isinstance(value, dict) and (part in value or (inner and part in inner.model_fields)):
            owner = inner or owner
            inner, value = table_class(owner, part), value.get(part)
        else:
            continue
        key += (part,)
    return key, owner


def _cause(fault: Mapping[str, Any], key: Key, owner: type[BaseModel]) -> str:
    kind, given = fault["type"], fault["input"]
    if kind == "extra_forbidden":
        name = str(key[-1])
        return f"unknown key '{name}'. {_other_home(name, owner) or suggestion(name, owner.model_fields)}"
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    if kind == "missing" and isinstance(key[-1], str):
        table = {"predictand": "a [predictand] table with a file and a season"}.get(key[-1], "it")
        table = "a [[predictors]] table with a file and a season" if key == ("predictors",) else table
        return f"'{key[-1]}' is missing. Add {table}"
    if kind in ("missing", "too_long"):
        return f"{given!r} has the wrong number of items. {_help(key, owner)}"
    if kind == "literal_error":
        return f"{given!r} is not a choice here. Use {fault['ctx']['expected']}"
    if kind == "tuple_type" and isinstance(given, dict):
        return f"write this table's header with double brackets: [[{'.'.join(map(str, key))}]]"
    if kind == "model_type" and isinstance(given, list) and len(key) == 1:
        return f"there is only one such table. Write its header with single brackets: [{key[0]}]"
    rule = f"must be {_EXPECTED[kind]}" if kind in _EXPECTED else fault["msg"].removeprefix("Input ")
    return f"{given!r} will not do: the value {rule}. {_help(key, owner)}".strip()


def _help(key: Key, owner: type[BaseModel]) -> str:
    name = next((part for part in reversed(key) if isinstance(part, str)), "")
    return (owner.model_fields[name].description or "") if name in owner.model_fields else ""


def _other_home(name: str, owner: type[BaseModel]) -> str:
    """Where a key belongs, if it is a good key of another table."""
    if name in Project.model_fields and not table_class(Project, name):
        return "It belongs at the top of the file, before any table."
    for table in ("training", "categories", "validation", "forecast"):
        home = table_class(Project, table)
        if home and name in home.model_fields and f"{name}s" not in owner.model_fields:
            return f"It belongs under [{table}]."
    return ""
