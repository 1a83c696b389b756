"""`seasonal restyle`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.cli.terminal import progress_bar
from seasonal.language import tr


def command(
    project: Annotated[Path, typer.Argument(help="The project file, or its folder.")],
    results: Annotated[Path | None, typer.Argument(help="The results folder. Default: beside the project.")] = None,
) -> None:
    """Save a project's maps, bulletin and consensus settings into its results, without refitting."""
    from seasonal.cli.layout import print_findings
    from seasonal.project.files import project_path
    from seasonal.results.folder import open_results
    from seasonal.results.overrides import not_applied
    from seasonal.results.publish import notices
    from seasonal.workflow import default_output
    from seasonal.workflow.export import restyle

    path = project_path(project)
    with progress_bar() as progress:
        saved = restyle(open_results(results or default_output(path)), open_project(path), path.parent, progress)
    print(
        tr(
            "Restyled {folder}. Changes to the data or the models take effect only with `seasonal run`.",
            folder=saved.path,
        )
    )
    print_findings([*notices(saved), *not_applied(saved)])
