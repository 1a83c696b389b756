"""From a project to its results, with progress and cancellation. The commands, the app and the API call this."""

from seasonal.workflow.checks import check
from seasonal.workflow.pipeline import default_output, run

__all__ = ["check", "default_output", "run"]
