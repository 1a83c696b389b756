"""`seasonal example`: list the examples, or copy one out."""

import re
from pathlib import Path
from typing import Annotated

import typer

from seasonal.examples import copy_example, find_example, list_examples
from seasonal.language import tr


def command(
    name: Annotated[str | None, typer.Argument(help="The example to copy. Leave it out to list them.")] = None,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to put it. Default: a folder with its name.")
    ] = None,
) -> None:
    """List the example projects, or copy one out."""
    if name is None:
        for example in list_examples():
            print(example.name + f"  {tr('(needs the network)')}" * example.needs_network)
            print(f"    {tr(example.title)}\n    {tr(example.description)}\n")
        print(tr("Copy one out with: seasonal example NAME [DIR]"))
        return
    project = copy_example(name, folder or Path(name))
    # Double quotes are the ones that every shell, Windows's included, understands.
    typed = str(project) if re.fullmatch(r"[\w./\\:-]+", str(project)) else f'"{project}"'
    print(tr("Copied {name} to {folder}. Next:", name=name, folder=project.parent), end="\n\n")
    if find_example(name).needs_network:
        print(f"    seasonal fetch {typed}")
    print(f"    seasonal run {typed}")
