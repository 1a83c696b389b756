"""What every model of a run shares."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from seasonal.arrays import Array
from seasonal.prepare.inputs import Inputs
from seasonal.project.files import resolve
from seasonal.project.schema import Project
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.training_data import TrainingData
from seasonal.workflow.evaluation import RunOptions
from seasonal.workflow.judged import judged_points


@dataclass(frozen=True)
class RunSetup:
    """Paths of the project are relative to `folder`."""

    project: Project
    folder: Path
    inputs: Inputs
    data: TrainingData
    options: RunOptions

    def judged(self, final: FoldForecast) -> Array:
        return judged_points(final.climatology, self.inputs, self.project.maps, partial(resolve, self.folder))
