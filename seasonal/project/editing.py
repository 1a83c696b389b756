"""Change the text of a project file, and keep its comments and its layout."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from seasonal.errors import Key

Changes = Mapping[Key, Any]


def changed(text: str, changes: Changes) -> str:
    """None removes a key, and the position after a list's last table adds one."""
    document = tomlkit.parse(text)
    for key, value in changes.items():
        _put(document, key, value, top=True)
    return tomlkit.dumps(document)


def _put(holder: Any, key: Key, value: Any, *, top: bool = False) -> None:
    part, rest = key[0], key[1:]
    present = part < len(holder) if isinstance(part, int) else part in holder
    if rest:
        if not present or not isinstance(holder[part], list if isinstance(rest[0], int) else dict):
            if value is None:
                return
            _set(holder, part, tomlkit.aot() if isinstance(rest[0], int) else _table(holder, top))
        _put(holder[part], rest, value)
        if isinstance(holder[part], list) and not holder[part]:
            del holder[part]
    elif top and isinstance(value, list) and value and all(isinstance(one, dict) for one in value):
        tables = tomlkit.aot()
        for one in value:
            tables.append(_item(one, _table(tables, top)))
        _set(holder, part, tables)
    elif value is not None:
        _set(holder, part, _item(value, _table(holder, top)))
    elif present:
        del holder[part]


def _table(holder: Any, top: bool) -> Any:
    """A table with a header at the top level and in a list of such tables; elsewhere, one in braces."""
    if not top and not isinstance(holder, tomlkit.items.AoT):
        return tomlkit.inline_table()
    table = tomlkit.table()
    table.trivia.indent = "\n"
    return table


def _item(value: Any, table: Any) -> Any:
    if isinstance(value, list) and any(isinstance(one, dict) for one in value):
        array = tomlkit.array()
        array.extend(_item(one, tomlkit.inline_table()) for one in value)
        return array.multiline(True)
    if not isinstance(value, dict):
        return value
    for name, inner in value.items():
        table[name] = _item(inner, tomlkit.inline_table())
    return table


def _set(holder: Any, part: str | int, item: Any) -> None:
    if isinstance(part, int) and part >= len(holder):
        holder.append(item)
    else:
        holder[part] = item
