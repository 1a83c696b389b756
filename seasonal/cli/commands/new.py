"""`seasonal new`: write a first project for some data files."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    files: Annotated[
        list[Path], typer.Argument(help="The predictand and the predictors, in any order. A folder is a set of models.")
    ],
    out: Annotated[Path, typer.Option(help="The project file to write.")] = Path("project.toml"),
    season: Annotated[str | None, typer.Option(help="The months to forecast. Default: the wettest three.")] = None,
) -> None:
    """Write a project file for these data, with a first guess of their roles and seasons."""
    from seasonal.cli.terminal import progress_bar
    from seasonal.language import say, tr
    from seasonal.prepare.new_project import write_new_project

    with progress_bar() as progress:
        path, guesses = write_new_project(files, out, season, progress)
    print("\n".join(map(say, guesses)))
    print()
    print(tr("Wrote {file}. These are guesses: correct them in the file. Then:", file=str(path)))
    typed = f'"{path}"' if " " in str(path) else path
    print(f"\n    seasonal check {typed}\n    seasonal run {typed}")
