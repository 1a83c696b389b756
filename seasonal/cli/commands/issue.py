"""`seasonal issue`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.cli.terminal import progress_bar
from seasonal.language import tr


def command(
    project: Annotated[Path, typer.Argument(help="The project file, or its folder.")],
    results: Annotated[Path | None, typer.Argument(help="The results folder. Default: beside the project.")] = None,
    keep_inputs: Annotated[
        bool, typer.Option("--keep-inputs", help="Keep the data too, so that the forecast can be made again.")
    ] = False,
) -> None:
    """Freeze the forecast, with its maps and bulletin, in the folder `issued`."""
    from seasonal.cli.layout import print_findings
    from seasonal.issuing.issue import issue
    from seasonal.project.files import naming, project_path
    from seasonal.results.folder import open_results
    from seasonal.workflow import default_output

    path = project_path(project)
    with naming(path), progress_bar() as progress:
        opened = open_results(results or default_output(path))
        issued, findings = issue(opened, open_project(path), path, keep_inputs=keep_inputs, progress=progress)
    print(tr("Issued {target}: {folder}", target=opened.target, folder=issued.path))
    print(tr("Bulletin: {file}", file=issued.path / issued.record.bulletin))
    print_findings(findings)
