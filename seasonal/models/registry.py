"""The methods, by name. Each is the entry `METHOD` of the module with its name under `methods/`."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from seasonal.errors import ProjectError, suggestion
from seasonal.messages import Text
from seasonal.models import methods
from seasonal.models.method import GROUPS, Method


@cache
def _names() -> tuple[str, ...]:
    return tuple(module.name for module in iter_modules(methods.__path__))


class Unregistered(str):
    """The name of a method that a program has made, with its `entry`. No project file can give one."""

    entry: Method


def get_method(name: str) -> Method:
    if isinstance(name, Unregistered):
        return name.entry
    if name not in _names():
        raise ProjectError(
            Text("there is no method '{name}'.", name=name), code="unknown_method", remedy=suggestion(name, _names())
        )
    entry: Method = import_module(f"{methods.__name__}.{name}").METHOD
    return entry


def all_methods() -> dict[str, Method]:
    """Every method, with the groups that matter most first."""
    entries = {name: get_method(name) for name in _names()}
    return dict(sorted(entries.items(), key=lambda entry: GROUPS.index(entry[1].group)))
