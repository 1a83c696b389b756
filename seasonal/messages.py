"""Sentences for the user that remember their template, so that they can be translated after they are made."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, Self


class Text(str):
    """`Text("{count} years are too few.", count=7)` is that English sentence, and keeps its template and values.

    The template must be a literal, so that it can be found for the catalogues. Values are numbers, users' words, or
    other texts; anything else is kept as its `str`. String operations give a plain `str`, so join texts with `joined`.
    """

    template: str
    values: Mapping[str, str | int | float]

    def __new__(cls, template: str, /, **values: object) -> Self:
        plain = {name: _plain(value) for name, value in values.items()}
        text = super().__new__(cls, template.format(**plain))
        text.template, text.values = template, plain
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), dict(self.values)


def _plain(value: object) -> str | int | float:
    if isinstance(value, Text):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    return int(value) if isinstance(value, Integral) else float(value)


def joined(parts: Iterable[str], separator: str = " ") -> Text:
    """The parts that are not empty, as one text."""
    values = {f"part{number}": part for number, part in enumerate(parts) if part}
    return Text(separator.join(f"{{{name}}}" for name in values), **values)


def translated(text: str, translate: Callable[[str], str]) -> str:
    """`text` with every template in it put through `translate`. Users' own words stay as they are."""
    if not isinstance(text, Text):
        return text
    values = {name: translated(v, translate) if isinstance(v, str) else v for name, v in text.values.items()}
    return translate(text.template).format(**values)
