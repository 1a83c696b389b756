"""From a project to its results, with progress and cancellation. The command line, the app and the API all call this."""

from seasonal.workflow.pipeline import default_output, run
from seasonal.workflow.setup import check

__all__ = ["check", "default_output", "run"]
