"""Write docs/settings.md, the list of every key of the project file, from the schema. A test keeps it current."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from seasonal.models.method import ModelSettings
from seasonal.models.registry import all_methods
from seasonal.project.messages import table_class
from seasonal.project.schema import Project
from seasonal.project.sources import Source

PAGE = Path(__file__).resolve().parents[1] / "docs" / "settings.md"
OPENING = """# Every setting

The keys of a [project file](project-file.md). `scripts/make_reference.py` writes this page from the schema.
"""


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [f"`{choice}`" for choice in get_args(annotation)]
    return [choice for argument in get_args(annotation) for choice in _choices(argument)]


def _row(key: str, field: FieldInfo) -> str:
    plain = field.default not in (None, (), "", {}) and not isinstance(field.default, BaseModel)
    default = "required" if field.is_required() else f"`{json.dumps(field.default)}`" if plain else ""
    choices = _choices(field.annotation)
    meaning = f"{field.description}{' ' + ', '.join(choices) + '.' if choices else ''}".replace("|", "\\|")
    return f"| `{key}` | {default} | {meaning} |"


def _rows(table: type[BaseModel], without: type[BaseModel] | None = None, prefix: str = "") -> Iterator[str]:
    for key, field in table.model_fields.items():
        if without is None or key not in without.model_fields:
            inner = table_class(table, key)
            if table is not Project or inner is None:
                yield _row(prefix + key, field)
                yield from _rows(inner, prefix=f"{prefix}{key}.") if inner else ()


def _section(heading: str, rows: Iterator[str]) -> str:
    lines = list(rows)
    body = "\n".join(["| key | default | meaning |", "|---|---|---|", *lines]) if lines else "No settings of its own."
    return f"\n{heading}\n\n{body}\n"


def reference() -> str:
    page = OPENING + _section("## At the top", _rows(Project))
    page += _section("## `[predictand]` and `[[predictors]]`", _rows(Source))
    for key, field in Project.model_fields.items():
        if table := table_class(Project, key):
            name = f"[[{key}]]" if get_origin(field.annotation) is tuple else f"[{key}]"
            page += _section(f"## `{name}`", _rows(table, Source if issubclass(table, Source) else None))
    page += "\n## Each method's own keys\n"
    for name, method in all_methods().items():
        page += _section(f"### `{name}`", _rows(method.settings, ModelSettings))
    return page


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
