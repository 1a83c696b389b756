"""Between a setting's type, the text that is typed for it, and its value in the project file.

Text that is not what the setting needs is written as it stands, and the project's own check then says what is wrong.
"""

import datetime
import math
import re
from contextlib import suppress
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

# The letters that may follow each limit of a domain: the positive one, and the negative one.
_HEMISPHERES = {"south": "NS", "north": "NS", "west": "EW", "east": "EW"}


def alternatives(annotation: Any) -> list[Any]:
    """The types that a setting may have, less None and all annotations."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return alternatives(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return [inner for part in get_args(annotation) for inner in alternatives(part)]
    return [] if annotation is NoneType else [annotation]


def is_list(kind: Any) -> bool:
    return get_origin(kind) is tuple and get_args(kind)[-1] is Ellipsis


def parsed(text: str, annotation: Any) -> Any:
    """None for no text. Lists are written `a, b`, and tables `key = a, b; other = c`."""
    if not (text := text.strip()):
        return None
    kinds = alternatives(annotation)
    if get_origin(kinds[0]) is tuple:
        inner = get_args(kinds[0])[0]
        items = re.split(";" if ";" in text else "," if str in alternatives(inner) else r"[,\s]+", text)
        return [parsed(item, inner) for item in items if item.strip()]
    if get_origin(kinds[0]) is dict:
        pairs = (entry.partition("=") for entry in text.split(";") if entry.strip())
        values = {name.strip(): parsed(value, get_args(kinds[0])[1]) for name, _, value in pairs}
        return {name: "" if value is None else value for name, value in values.items()}
    if datetime.date in kinds:
        with suppress(ValueError):
            return datetime.date.fromisoformat(text)
    if int in kinds or float in kinds:
        with suppress(ValueError):
            number = float(text.replace("−", "-").replace(",", "."))
            if math.isfinite(number):
                return int(number) if number.is_integer() and abs(number) < 1e15 else number
    return text


def signed(text: str, name: str) -> str:
    """A domain's limit as maps label it, such as "10°S", made a plain number. Any other text is kept."""
    letters = _HEMISPHERES.get(name)
    match = letters and re.fullmatch(rf"(\d[\d.,]*)\s*[°º]?\s*([{letters}]?)", text.strip().upper())
    return "-" * (match[2] == letters[1]) + match[1] if letters and match else text


def written(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name} = {written(inner)}" for name, inner in value.items())
    if isinstance(value, list | tuple):
        items = [written(item) for item in value]
        return "; ".join(items) + ";" if any("," in item for item in items) else ", ".join(items)
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
