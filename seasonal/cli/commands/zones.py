"""`seasonal zones`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.errors import InputError
from seasonal.findings import listing
from seasonal.language import tr
from seasonal.messages import Text


def command(
    project: Annotated[Path, typer.Argument(help="The project file, or its folder.")],
    results: Annotated[Path | None, typer.Argument(help="The results folder. Default: beside the project.")] = None,
    freeze: Annotated[bool, typer.Option("--freeze", help="Keep these zones for every later season.")] = False,
    rename: Annotated[
        list[str] | None, typer.Option(metavar="OLD=NEW", help="Rename a zone, which also freezes them. Repeatable.")
    ] = None,
) -> None:
    """List the zones of the last run, or freeze or rename them."""
    from seasonal.cli.layout import section
    from seasonal.issuing.zones import zone_changes
    from seasonal.project.editing import changed
    from seasonal.project.files import project_path, read_project_text, save_project_text
    from seasonal.results.folder import open_results
    from seasonal.workflow import default_output

    path = project_path(project)
    opened = open_results(results or default_output(path))
    if not freeze and not rename:
        zones = {name: listing(members, 12) or tr("a part of the grid") for name, members in opened.run.zones.items()}
        print(section(tr("Zones"), zones) if zones else tr("The last run had no zones."))
        return
    if wrong := [pair for pair in rename or () if "=" not in pair]:
        raise InputError(
            Text("--rename {text} has no new name.", text=wrong[0]),
            code="bad_rename",
            remedy=Text('Write the two names with "=" between them, in quotes: --rename "Zone 1=Highlands".'),
        )
    names = {old: new for old, _, new in (pair.partition("=") for pair in rename or ())}
    changes = zone_changes(opened, open_project(path), path.parent, names)
    save_project_text(path, changed(read_project_text(path), changes))
    print(tr("The zones are now fixed in {file}. Run the project again to use them.", file=path.name))
