"""`seasonal restyle`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.terminal import progress_bar


def command(
    project: Annotated[Path, typer.Argument(help="The project file, or its folder.")],
    results: Annotated[Path | None, typer.Argument(help="The results folder. Default: beside the project.")] = None,
) -> None:
    """Save a project's maps, bulletin and consensus settings into its results, without refitting."""
    from seasonal.cli.layout import print_findings
    from seasonal.project.files import load_project, project_path
    from seasonal.results.folder import open_results
    from seasonal.results.overrides import not_applied
    from seasonal.results.publish import notices
    from seasonal.workflow import default_output
    from seasonal.workflow.export import restyle

    path = project_path(project)
    with progress_bar() as progress:
        saved = restyle(open_results(results or default_output(path)), load_project(path), path.parent, progress)
    print(f"Restyled {saved.path}. Changes to the data or the models take effect only with `seasonal run`.")
    print_findings([*notices(saved), *not_applied(saved)])
