"""`seasonal unpack`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.terminal import progress_bar
from seasonal.language import tr


def command(
    file: Annotated[Path, typer.Argument(help="A file made by `seasonal pack`.")],
    folder: Annotated[Path | None, typer.Argument(help="A new folder. Default: named after the file.")] = None,
) -> None:
    """Open a packed project into a new folder."""
    from seasonal.atomic import free_name, safe_name
    from seasonal.packing.unpack import unpack

    with progress_bar() as progress:
        project = unpack(file, folder or free_name(Path(safe_name(file.stem)), is_folder=True), progress)
    print(tr("The project is {file}.", file=project))
