"""`seasonal gui`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    project: Annotated[Path | None, typer.Argument(help="A project file, or its folder, to open.")] = None,
) -> None:
    """Open the desktop app."""
    from seasonal_gui import launch

    raise typer.Exit(launch(project))
