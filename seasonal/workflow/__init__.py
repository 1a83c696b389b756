"""From a project to its results, with progress and cancellation. The commands, the app and the API call this."""

from seasonal.workflow.pipeline import default_output, run
from seasonal.workflow.setup import check

__all__ = ["check", "default_output", "run"]
