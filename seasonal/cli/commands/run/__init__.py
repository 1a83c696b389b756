"""`seasonal run`."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.cli.terminal import progress_bar

if TYPE_CHECKING:
    from seasonal.painters import Painters


def command(
    project: Annotated[Path, typer.Argument(help="The project file, or its folder.")],
    out: Annotated[Path | None, typer.Option(help="The results folder. Default: beside the project file.")] = None,
    no_figures: Annotated[
        bool, typer.Option("--no-figures", help="Skip the figures, the report and the resampling tests.")
    ] = False,
    fetch: Annotated[bool, typer.Option("--fetch", help="First download the project's sources.")] = False,
    threads: Annotated[int | None, typer.Option(min=1, help="The cores to use. Default: up to four.")] = None,
) -> None:
    """Validate, score, forecast, draw and report."""
    from seasonal.painters import Painters
    from seasonal.startup import loading_libraries

    # The drawing processes start while this one is still loading its libraries.
    with Painters(1 if no_figures else threads) as painters:
        with loading_libraries():
            import_module("seasonal.workflow.pipeline")
        _run(project, out, not no_figures, fetch, threads, painters)


def _run(
    project: Path, out: Path | None, figures: bool, fetch: bool, threads: int | None, painters: "Painters"
) -> None:
    from seasonal import workflow
    from seasonal.cli.commands.run.printing import summarise
    from seasonal.cli.layout import print_findings
    from seasonal.project.files import naming, project_path
    from seasonal.results.publish import notices

    path = project_path(project)
    settings = open_project(path)
    if fetch:
        from seasonal.cli.fetching import fetch_aloud
        from seasonal.fetch import project_requests

        fetch_aloud(project_requests(settings))
    with naming(path), progress_bar() as progress:
        target = out or workflow.default_output(path)
        results = workflow.run(
            settings, path.parent, target, figures=figures, threads=threads, progress=progress, painters=painters
        )
    print(summarise(results))
    print_findings(one for one in notices(results) if one.level == "note")  # the summary has the warnings
