"""Messages in the app's own words: they name its controls, where the command line's name flags and keys."""

import re
from functools import cache

from seasonal.language import say
from seasonal_gui.i18n import fact_text, label_of, tr

_ASSIGNMENT = re.compile(r"`?\b(?P<key>[a-z_]+) = (?P<value>\"[^\"]*\"|true|false|-?\d+(?:\.\d+)?)`?")
_KEY = re.compile(r"(?:`(?P<tick>[a-z_]+)`|(?<![\w-])--(?P<flag>[a-z][a-z-]*))")


@cache
def _settings() -> frozenset[str]:
    from seasonal.project import schema, sources

    tables = (
        sources.Predictand,
        sources.Predictor,
        schema.Validation,
        schema.Categories,
        schema.Training,
        schema.Update,
    )
    return frozenset(name for table in tables for name in table.model_fields)


def _control(key: str) -> str:
    return f"“{label_of(key)}”"


def _assignment(found: re.Match[str]) -> str:
    if found["key"] not in _settings():
        return found[0]
    if found.string.endswith(tr("such as") + " ", 0, found.start()) and found["value"].startswith('"'):
        return found["value"]
    value = {"true": tr("ticked"), "false": tr("not ticked")}.get(found["value"])
    return f"{_control(found['key'])} ({value or fact_text(found['value'].strip(chr(34)))})"


def _key(found: re.Match[str]) -> str:
    key = found["tick"] or found["flag"].replace("-", "_")
    return _control(key) if found["flag"] or key in _settings() else found[0]


def in_app_words(text: str) -> str:
    """Only a message's templates change, so the user's own words stay as they are."""
    return say(text, reword=lambda template: _KEY.sub(_key, _ASSIGNMENT.sub(_assignment, template)))
