"""`seasonal check`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.cli.terminal import progress_bar


def command(project: Annotated[Path, typer.Argument(help="The project file, or its folder.")]) -> None:
    """Read and check a project's data and settings, without fitting anything."""
    from seasonal import workflow
    from seasonal.cli.commands.check.printing import describe_inputs
    from seasonal.project.files import naming, project_path, resolve
    from seasonal.workflow.products import check_maps

    path = project_path(project)
    settings = open_project(path)
    with naming(path), progress_bar() as progress:
        inputs = workflow.check(settings, path.parent, progress)
        check_maps(settings.maps, partial(resolve, path.parent), inputs.predictand.points.used)
    print(describe_inputs(settings, inputs))
