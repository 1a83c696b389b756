"""Statistical seasonal climate forecasting. The names in `__all__` are the public API; the modules are not."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seasonal.errors import DataError, InputError, ProjectError, SeasonalError
from seasonal.version import __version__

if TYPE_CHECKING:
    from seasonal import scores
    from seasonal.api import explore, export, figure, forecast, run
    from seasonal.library.model import Model
    from seasonal.library.plotting import plot_terciles
    from seasonal.library.reading import read
    from seasonal.library.verifying import verify
    from seasonal.reporting import SeasonalWarning
    from seasonal.results.folder import Results, open_results

__all__ = [
    "DataError",
    "InputError",
    "Model",
    "ProjectError",
    "Results",
    "SeasonalError",
    "SeasonalWarning",
    "__version__",
    "explore",
    "export",
    "figure",
    "forecast",
    "open_results",
    "plot_terciles",
    "read",
    "run",
    "scores",
    "verify",
]

# Loaded on first use, so that the command line starts without NumPy and xarray.
_HOMES = {
    **dict.fromkeys(("explore", "export", "figure", "forecast", "run"), "api"),
    **dict.fromkeys(("Results", "open_results"), "results.folder"),
    "Model": "library.model",
    "SeasonalWarning": "reporting",
    "plot_terciles": "library.plotting",
    "read": "library.reading",
    "verify": "library.verifying",
}


def __getattr__(name: str) -> Any:
    if name == "scores":
        return import_module("seasonal.scores")
    if name not in _HOMES:
        raise AttributeError(f"module 'seasonal' has no attribute '{name}'")
    return getattr(import_module(f"seasonal.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
