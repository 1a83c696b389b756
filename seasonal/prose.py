"""Texts in records: how they pass through pydantic and JSON without losing their templates."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any

from pydantic import WrapValidator

from seasonal.messages import Text, restored, stored

TEXTS = "texts"


def _keep(value: Any, check: Callable[[Any], str]) -> str:
    return value if isinstance(value, Text) else check(value)


# A field of type `str` would turn a `Text` into a plain string.
Prose = Annotated[str, WrapValidator(_keep)]


def _texts_in(value: Any) -> Iterator[Text]:
    if isinstance(value, Text):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts_in(item)


def with_templates(record: Mapping[str, Any]) -> dict[str, Any]:
    """`record`, with the template and values of each of its texts under `texts`, by the English."""
    earlier = record.get(TEXTS)
    found = {str(text): stored(text) for text in _texts_in(record)}
    return {**record, TEXTS: (earlier if isinstance(earlier, dict) else {}) | found}


def with_texts(record: Any) -> Any:
    """A record as read, with its sentences made texts again. One without `texts` has English only."""
    if not isinstance(record, dict) or not isinstance(texts := record.get(TEXTS), dict):
        return record

    def revive(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: revive(item) for key, item in value.items()}
        if isinstance(value, list):
            return [revive(item) for item in value]
        return restored(value, texts[value]) if isinstance(value, str) and value in texts else value

    return {key: value if key in (TEXTS, "settings") else revive(value) for key, value in record.items()}
