"""`seasonal next`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import follow_project
from seasonal.language import tr


def command(
    project: Annotated[Path, typer.Argument(help="The project file, or its folder.")],
    months: Annotated[
        int, typer.Option(min=-120, max=120, metavar="N", help="How far to move. 12 is the same season next year.")
    ] = 1,
) -> None:
    """Move the project on by a month, and retire its overrides, date of issue and advice."""
    from seasonal.cli.layout import print_findings
    from seasonal.issuing.next_month import keep_project, rolled
    from seasonal.project.files import project_path, read_project_text, save_project_text

    path = project_path(project)
    follow_project(path)
    text = read_project_text(path)
    moved = rolled(text, path, months)
    copy = keep_project(text, path, moved.before)
    save_project_text(path, moved.text)
    print(
        tr(
            "{file} now forecasts {after}. As it was for {before}, it is kept in {copy}",
            file=path.name,
            after=moved.after,
            before=moved.before,
            copy=copy,
        )
    )
    print_findings(moved.findings)
