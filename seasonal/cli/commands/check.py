"""`seasonal check`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.terminal import progress_bar


def command(project: Annotated[Path, typer.Argument(help="The project file, or its folder.")]) -> None:
    """Read and check a project's data and settings, without fitting anything."""
    from seasonal import workflow
    from seasonal.cli.checked import describe_inputs
    from seasonal.project.files import load_project, project_path

    path = project_path(project)
    settings = load_project(path)
    with progress_bar() as progress:
        inputs = workflow.check(settings, path.parent, progress)
    print(describe_inputs(settings, inputs))
