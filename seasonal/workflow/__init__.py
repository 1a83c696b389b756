"""From a project to its results, with progress and cancellation. The commands, the app and the API call this."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seasonal.workflow.checks import check
    from seasonal.workflow.pipeline import default_output, run

__all__ = ["check", "default_output", "run"]


def __getattr__(name: str) -> Any:
    """The engine is loaded when it is asked for, since a process that only draws has no need of it."""
    if name not in __all__:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.pipeline"), name)
