"""Pydantic's complaints about a project, put in the user's terms."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from seasonal.errors import Key, ProjectError, suggestion
from seasonal.messages import Text, joined
from seasonal.models.registry import get_method
from seasonal.project.invalid import InvalidValue
from seasonal.project.schema import Project

_EXPECTED = {
    "string_type": Text('text in quotes, such as "DJF"'),
    "int_parsing": Text("a whole number"),
    "int_type": Text("a whole number"),
    "int_from_float": Text("a whole number"),
    "float_parsing": Text("a number"),
    "float_type": Text("a number"),
    "bool_parsing": Text("true or false"),
    "bool_type": Text("true or false"),
    "tuple_type": Text("a list in square brackets"),
    "model_type": Text("a table of keys"),
    "dict_type": Text("a table of keys"),
}
_ADD_TABLE: Mapping[Key, Text] = {
    ("predictand",): Text("Add a [predictand] table with a file and a season."),
    ("predictors",): Text("Add a [[predictors]] table with a file and a season."),
}


def place(key: Key) -> str:
    """A key as it reads in the file: "[[predictors]] 2, domain.south"."""
    if not key:
        return Text("the top")
    if len(key) > 1 and isinstance(key[1], int):
        table, rest = f"[[{key[0]}]] {key[1] + 1}", key[2:]
    elif len(key) > 2 and isinstance(key[2], int) and key[:2] == ("categories", "sets"):
        table, rest = f"[[categories.sets]] {key[2] + 1}", key[3:]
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
    return _reworded(fault, key, owner).replace(key=key, file=source, place=place(key))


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


def _reworded(fault: Mapping[str, Any], key: Key, owner: type[BaseModel]) -> ProjectError:
    kind, given = fault["type"], fault["input"]
    if kind == "extra_forbidden":
        name = str(key[-1])
        remedy = _other_table(name, owner) or suggestion(name, owner.model_fields)
        return ProjectError(Text("unknown key '{name}'.", name=name), code="unknown_key", remedy=remedy)
    if kind == "value_error":
        return _from_validator(fault["ctx"]["error"])
    if kind == "missing" and isinstance(key[-1], str):
        remedy = _ADD_TABLE.get(key, Text("Add it."))
        return ProjectError(Text("'{name}' is missing.", name=key[-1]), code="missing_key", remedy=remedy)
    if kind in ("missing", "too_long"):
        cause = Text("{value} has the wrong number of items.", value=repr(given))
        return ProjectError(cause, code="wrong_length", remedy=_help(key, owner))
    if kind == "literal_error":
        remedy = Text("Use {choices}.", choices=fault["ctx"]["expected"])
        return ProjectError(
            Text("{value} is not a choice here.", value=repr(given)), code="not_a_choice", remedy=remedy
        )
    if kind == "tuple_type" and isinstance(given, dict):
        cause = Text("write this table's header with double brackets: [[{table}]].", table=".".join(map(str, key)))
        return ProjectError(cause, code="single_brackets")
    if kind == "model_type" and isinstance(given, list) and len(key) == 1:
        remedy = Text("Write its header with single brackets: [{table}].", table=key[0])
        return ProjectError(Text("there is only one such table."), code="double_brackets", remedy=remedy)
    if kind in ("tuple_type", "int_parsing") and (ends := re.fullmatch(r"(\d+) ?[-–:] ?(\d+)", str(given))):
        remedy = Text(
            "Write the two numbers in square brackets, with a comma: [{first}, {last}].", first=ends[1], last=ends[2]
        )
        return ProjectError(Text("{value} will not do.", value=repr(given)), code="invalid_value", remedy=remedy)
    if kind in _EXPECTED:
        cause = Text("{value} will not do: the value must be {kind}.", value=repr(given), kind=_EXPECTED[kind])
    else:
        cause = Text("{value} will not do: the value {rule}.", value=repr(given), rule=_rule(fault))
    return ProjectError(cause, code="invalid_value", remedy=_help(key, owner))


def _from_validator(error: Exception) -> ProjectError:
    """A method's validator may raise a plain `ValueError`, whose sentence need not have its full stop."""
    if isinstance(error, InvalidValue):
        return ProjectError(error.cause, code=error.code, remedy=error.remedy)
    cause = error.args[0] if error.args and isinstance(error.args[0], Text) else str(error)
    return ProjectError(cause if cause.endswith((".", "?")) else joined([cause, "."], ""), code="invalid_value")


def _rule(fault: Mapping[str, Any]) -> str:
    """The bound that a number broke. Rarer faults keep pydantic's words."""
    match fault.get("ctx"):
        case {"ge": limit}:
            return Text("should be greater than or equal to {limit:.12g}", limit=limit)
        case {"gt": limit}:
            return Text("should be greater than {limit:.12g}", limit=limit)
        case {"le": limit}:
            return Text("should be less than or equal to {limit:.12g}", limit=limit)
        case {"lt": limit}:
            return Text("should be less than {limit:.12g}", limit=limit)
    return str(fault["msg"]).removeprefix("Input ")


def _help(key: Key, owner: type[BaseModel]) -> str:
    name = next((part for part in reversed(key) if isinstance(part, str)), "")
    return (owner.model_fields[name].description or "") if name in owner.model_fields else ""


def _other_table(name: str, owner: type[BaseModel]) -> str:
    """Where a key belongs, if it is a good key of another table."""
    if name in Project.model_fields and not table_class(Project, name):
        return Text("It belongs at the top of the file, before any table.")
    for table in ("training", "categories", "validation", "forecast"):
        settings = table_class(Project, table)
        if settings and name in settings.model_fields and f"{name}s" not in owner.model_fields:
            return Text("It belongs under [{table}].", table=table)
    return ""
