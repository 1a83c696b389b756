"""`seasonal explore`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import follow_project
from seasonal.cli.terminal import progress_bar
from seasonal.language import tr


def command(
    project: Annotated[Path, typer.Argument(help="A project file, or its folder.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder for the figures. Default: `exploration`, beside the project."),
    ] = None,
    place: Annotated[
        str | None, typer.Option(help='A station, a zone, or a position such as "-18, 31". Default: the area mean.')
    ] = None,
    month: Annotated[
        str | None, typer.Option(help="The predictors' month or season, such as Sep. Default: the project's.")
    ] = None,
    year: Annotated[list[int] | None, typer.Option(help="A year for a composite of your own. Repeat it.")] = None,
    keep_trends: Annotated[bool, typer.Option("--keep-trends", help="Leave the trends in the data.")] = False,
) -> None:
    """Draw the predictand's climate, its correlations, composites and analogues, and the reasons for the forecast."""
    from seasonal.api import explore
    from seasonal.cli.layout import finding_sections
    from seasonal.project.files import naming, project_path

    path = project_path(project)
    follow_project(path)
    folder = out or path.with_name("exploration" if path.stem == "project" else f"{path.stem}_exploration")
    with naming(path), progress_bar() as progress:
        found = explore(path)
        files = found.save(
            folder, place=place, season=month, years=year or (), detrend=not keep_trends, progress=progress
        )
    listed = "\n".join([tr("Wrote in {folder}:", folder=folder), *(f"  {file.name}" for file in files)])
    print("\n\n".join([*finding_sections([*found.records.findings, *found.told]), listed]))
