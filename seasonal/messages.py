"""Sentences for the user that remember their template, so that they can be translated after they are made."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, Self

Value = str | int | float
LANGUAGE_CODE = r"^[a-z]{2,3}$"

# A name and a short format, and nothing else that `str.format` would accept.
_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)(?::([-+z,]{0,3}\d{0,2}(?:\.\d{1,2})?[dfge%]?))?\}")


class Text(str):
    """`Text("{count} years are too few.", count=7)` is that English sentence, and keeps its template and values.

    The template must be a literal, so that it can be found for the catalogues. Values are numbers, users' words, or
    other texts; anything else is kept as its `str`. String operations give a plain `str`, so join texts with `joined`.
    """

    template: str
    values: Mapping[str, Value]

    def __new__(cls, template: str, /, **values: object) -> Self:
        plain = {name: _plain(value) for name, value in values.items()}
        text = super().__new__(cls, template.format(**plain))
        text.template, text.values = template, plain
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), dict(self.values)


def _plain(value: object) -> Value:
    if isinstance(text := getattr(value, "text", value), Text):  # a season or an error has its own text
        return text
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    return int(value) if isinstance(value, Integral) else float(value)


def joined(parts: Iterable[str], separator: str = " ") -> Text:
    """The parts that are not empty, as one text."""
    values = {f"part{number}": part for number, part in enumerate(parts) if part}
    return Text(separator.join(f"{{{name}}}" for name in values), **values)


def span(low: str, high: str) -> str:
    """ "1981 to 2020", or the one end where both are the same."""
    return low if low == high else Text("{low} to {high}", low=low, high=high)


def from_template(template: str, values: Mapping[str, object]) -> Text:
    """For a function that passes on its caller's literal."""
    return Text(template, **values)


def has_words(template: str) -> bool:
    """Whether there is anything to translate beside the placeholders."""
    return any(letter.isalpha() for letter in _PLACEHOLDER.sub("", template))


def _is_joiner(template: str) -> bool:
    """Whether it only puts its values side by side, as `joined` does."""
    return not has_words(template) and "{" not in _PLACEHOLDER.sub("", template)


def placeholders(template: str) -> set[str]:
    return {found[0] for found in _PLACEHOLDER.finditer(template) if found[1]}


def _written(_name: str, value: Value, form: str) -> str:
    return format(value, form)


def translated(
    text: str, translate: Callable[[str], str | None], write: Callable[[str, Value, str], str] = _written
) -> str:
    """`text` with every template in it put through `translate`. Users' own words stay as they are.

    `translate` gives None for a template that it does not know. `write(name, value, format)` writes a value.
    """
    if not isinstance(text, Text):
        return text
    template = translate(text.template)
    if template is None and isinstance(text, _Stored) and not _is_joiner(text.template):
        return str(text)

    def fill(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0][0]
        value = text.values[found[1]]
        return write(found[1], translated(value, translate, write) if isinstance(value, str) else value, found[2] or "")

    try:
        return _PLACEHOLDER.sub(fill, template or text.template)
    except (KeyError, ValueError, OverflowError):  # a stored text whose values do not fit its template
        return str(text)


class _Stored(Text):
    """A text from a file. Its English is as it was written, and its template is only a key to the catalogues."""

    def __new__(cls, english: str, /, template: str, values: Mapping[str, Value]) -> Self:
        text = str.__new__(cls, english)
        text.template, text.values = template, values
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (str(self),), {"template": self.template, "values": self.values}


def stored(text: Text) -> dict[str, Any]:
    """What JSON must hold for `text` to be said again in another language."""
    values = {
        name: {"english": str(value), **stored(value)}
        if isinstance(value, Text)
        else (value if isinstance(value, str) or math.isfinite(value) else str(value))
        for name, value in text.values.items()
    }
    return {"template": text.template, "values": values}


def restored(english: str, parts: object) -> str:
    """The text that `stored` gave `parts` for; plain English if they are damaged."""
    if not (
        isinstance(parts, dict) and isinstance(parts.get("template"), str) and isinstance(parts.get("values"), dict)
    ):
        return english
    values = {
        name: restored(str(value.get("english", "")), value) if isinstance(value, dict) else _plain(value)
        for name, value in parts["values"].items()
    }
    return _Stored(english, parts["template"], values)
