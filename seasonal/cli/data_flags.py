"""The flags with which `inspect` and `convert` are told how to read a file: one for each reading setting."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seasonal.errors import InputError, ProjectError
from seasonal.messages import Text, joined

if TYPE_CHECKING:
    from seasonal.project.sources import Source

# Written out, since importing the settings classes would slow every command's start.
FLAGS: dict[str, tuple[Any, str, str]] = {
    "variable": (str, "NAME", "The variable, field or column to use."),
    "sheet": (str, "NAME", "The sheet of a workbook."),
    "missing": (list[str], "VALUE", "A value that means 'missing'. May be repeated."),
    "trace": (list[str], "VALUE", "A value that means a trace of rain, and is read as zero. May be repeated."),
    "units": (str, "UNITS", "The units, where the file gives none or the wrong ones."),
    "coordinates": (str, "FILE", "A second file with the stations' latitudes and longitudes."),
    "domain": (tuple[float, float, float, float], "S N W E", "Read only this box of latitudes and longitudes."),
    "select": (list[str], "NAME=VALUE", "One value of a further dimension, such as level=850. May be repeated."),
    "lead": (float, "MONTHS", "The lead time to take from a dynamical model."),
    "encoding": (str, "NAME", "The encoding of a text file, such as utf-8 or cp1252."),
    "separator": (str, "MARK", "What stands between cells: , ; | tab or space."),
    "decimal": (str, "MARK", "The decimal mark: . or ,"),
    "date_order": (str, "ORDER", "The order within dates: dmy, mdy or ymd."),
    "header_row": (int, "ROW", "The row with the column headings; 0 if there is none."),
    "layout": (str, "LAYOUT", "What the columns of values stand for, such as month-columns or long."),
    "columns": (list[str], "ROLE=COLUMN", "The column with a role, such as station=Poste. May be repeated."),
    "step": (str, "STEP", "The time that each dated row covers: day, pentad, dekad, month or year."),
    "year_of": (str, "MONTH", "Whose year is written for a season across New Year: first, last or each."),
    "flags": (str, "WHICH", "'declared' keeps values such as -99 unless they are declared missing."),
}


def with_data_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Puts the flags in the place of a command's `**flags`, where typer finds them."""
    own = inspect.signature(command)
    parameters = [parameter for parameter in own.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    for name, (kind, metavar, text) in FLAGS.items():
        annotation = Annotated[kind | None, typer.Option(_flag(name), metavar=metavar, help=text)]  # type: ignore[valid-type]
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
    command.__signature__ = own.replace(parameters=parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _flag(setting: object) -> str:
    return "--" + str(setting).replace("_", "-")


def _number_or_text(text: str) -> float | str:
    if not any(letter.isdigit() for letter in text):
        return text
    try:
        return int(text) if text.lstrip("-").isdigit() else float(text)
    except ValueError:
        return text


def source_from(kind: "type[Source]", file: str, flags: dict[str, Any]) -> "Source":
    """The project table that says what the flags say."""
    from pydantic import ValidationError

    table = {name: value for name, value in flags.items() if value not in (None, [], ())}
    for name in {"missing", "trace"} & set(table):
        table[name] = [_number_or_text(text) for text in table[name]]
    if "domain" in table:
        table["domain"] = dict(zip(("south", "north", "west", "east"), table["domain"], strict=True))
    for name in {"select", "columns"} & set(table):
        pairs = [text.partition("=") for text in table[name]]
        if not all(sign for _, sign, _ in pairs):
            raise ProjectError(
                Text("{flag} takes {form}, with an equals sign.", flag=_flag(name), form=FLAGS[name][1]),
                code="flag_needs_equals",
            )
        table[name] = {key.strip(): _number_or_text(value.strip()) for key, _, value in pairs}
    try:
        return kind.model_validate({"file": file, **table})
    except ValidationError as error:
        fault = error.errors()[0]
        place = _flag(fault["loc"][0]) if fault["loc"] else ""
        reason = str(fault.get("ctx", {}).get("error", fault["msg"]))
        raise ProjectError(Text("{reason}.", reason=reason.rstrip(".")), code="bad_flag_value", place=place) from None


@contextmanager
def naming_flags(offered: dict[str, Any]) -> Iterator[None]:
    """Messages speak of settings; this adds the flag that stands for the setting."""
    try:
        yield
    except InputError as error:
        if error.key and error.key[0] in offered:
            hint = Text("(On the command line: {flag}.)", flag=_flag(error.key[0]))
            raise error.replace(remedy=joined([error.remedy, hint])) from None
        raise
