"""Find every message for users, and bring the catalogues in seasonal/locale up to date.

python scripts/update_catalogues.py            # add new messages, drop old ones, and list what is untranslated
python scripts/update_catalogues.py new.json   # first take translations: {"English": {"fr": "...", "es": "..."}}
"""

import ast
import json
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from typing import Any, Literal, get_args, get_origin

from jinja2 import Environment, nodes

from seasonal import project
from seasonal.examples import list_examples
from seasonal.fetch.catalogue import list_sources
from seasonal.language import LANGUAGES, LOCALE_FOLDER, catalogue_text, read_catalogue
from seasonal.messages import has_words
from seasonal.models.method import GROUPS
from seasonal.models.registry import all_methods
from seasonal.project.indices import INDICES
from seasonal.settings import Settings

ROOT = Path(__file__).parents[1]
_MARKS = {"Text", "tr", "_", "N_"}
# Punctuation and word order differ between languages.
_WORDLESS = {"{where}: {what}", "{season} {name}"}
_ABOUT = "Seasonal's messages. The translations are model-made; corrections are welcome."


def _in_code() -> Iterator[str]:
    for file in (file for folder in ("seasonal", "gui") for file in sorted((ROOT / folder).rglob("*.py"))):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call):
                name = getattr(node.func, "id", "")
                for argument in node.args[:1] if name in _MARKS else ():
                    choices = (argument.body, argument.orelse) if isinstance(argument, ast.IfExp) else (argument,)
                    yield from (str(one.value) for one in choices if isinstance(one, ast.Constant))
                if name == "label_of" and isinstance(node.args[0], ast.Constant):
                    yield _label(str(node.args[0].value))


def _in_report() -> Iterator[str]:
    for file in (ROOT / "seasonal/report/templates").glob("*.html"):
        for call in Environment().parse(file.read_text(encoding="utf-8")).find_all(nodes.Call):
            if getattr(call.node, "name", "") == "tr" and isinstance(call.args[0], nodes.Const):
                yield call.args[0].value


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _choices(annotation: Any) -> Iterator[str]:
    for part in get_args(annotation):
        if get_origin(annotation) is not Literal:
            yield from _choices(part)
        elif isinstance(part, str):
            yield part


def _in_settings() -> Iterator[str]:
    """The forms show each setting's name, help and choices, and each method's summary."""
    for module in walk_packages(project.__path__, "seasonal.project."):
        import_module(module.name)
    yield from (method.summary for method in all_methods().values())
    yield from GROUPS
    tables = [Settings]
    for table in tables:
        tables += [
            one for one in table.__subclasses__() if one.__module__.startswith(("seasonal.project", "seasonal.models"))
        ]
        for name, field in table.model_fields.items():
            yield from (_label(name), field.description or "", *_choices(field.annotation))


def _in_lists() -> Iterator[str]:
    yield from (index.title for index in INDICES.values())
    yield from (data_set.title for data_set in list_sources())
    yield from (text for example in list_examples() for text in (example.title, example.description))


def messages() -> list[str]:
    found = {*_in_code(), *_in_report(), *_in_settings(), *_in_lists()}
    return sorted(str(message) for message in found if has_words(message) or message in _WORDLESS)


def update(given: dict[str, dict[str, str]]) -> list[str]:
    """Write the catalogues, and return the messages that some language lacks."""
    wanted, lacking = messages(), set()
    for language in sorted(LANGUAGES.keys() - {"en"}):
        file = LOCALE_FOLDER / f"{language}.po"
        known = read_catalogue(file) | {key: one[language] for key, one in given.items() if one.get(language)}
        text = catalogue_text(language, {message: known.get(message, "") for message in wanted}, _ABOUT)
        file.write_text(text, encoding="utf-8", newline="\n")
        lacking |= set(wanted) - read_catalogue(file).keys()
    return sorted(lacking)


if __name__ == "__main__":
    new = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")) if sys.argv[1:] else {}
    blanks = {message: dict.fromkeys(sorted(LANGUAGES.keys() - {"en"}), "") for message in update(new)}
    print(json.dumps(blanks, ensure_ascii=False, indent=1))
