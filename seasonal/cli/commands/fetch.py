"""`seasonal fetch`: download data sets into the cache."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.terminal import progress_bar
from seasonal.errors import InputError
from seasonal.messages import Text


def command(
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PROJECT | SOURCE]...", help="What to fetch. Leave it out to list the sources."),
    ] = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Download everything again, and accept a record that has become shorter.")
    ] = False,
) -> None:
    """Download the data sets that projects name, or list those on offer."""
    from seasonal import fetch
    from seasonal.fetch.catalogue import find
    from seasonal.project.files import load_project

    if not targets:
        _print_catalogue()
        return
    names = {data_set.name.lower() for data_set in fetch.list_sources()}
    requests = []
    for target in targets:
        looks_like_path = Path(target).exists() or target.endswith(".toml") or Path(target).name != target
        if looks_like_path and target.lower() not in names:
            wanted = fetch.project_requests(load_project(Path(target)))
            if not wanted:
                print(f"{target} names only files, so there is nothing to fetch.")
            requests += wanted
        elif find(target).kind == "file":
            requests.append(fetch.DataRequest(target))
        else:
            raise InputError(
                Text("'{source}' is fetched only for the season and domain of a project.", source=target),
                code="source_needs_project",
                remedy=Text('Put source = "{source}" in a project file, and fetch that.', source=target),
            )
    with progress_bar() as progress:
        findings = fetch.fetch(requests, progress, refresh=refresh)
    for finding in findings:
        print(f"Warning: {finding}" if finding.level == "warning" else finding)


def _print_catalogue() -> None:
    from seasonal.fetch import cache_folder, list_sources
    from seasonal.fetch.catalogue import overrides_file

    data_sets = list_sources()
    width = max((len(data_set.name) for data_set in data_sets), default=0)
    for data_set in data_sets:
        print(f"{data_set.name:{width}}  {data_set.title}{f'; {data_set.size}' if data_set.size else ''}")
    print('\nPut source = "NAME" in a project in place of a file, then run: seasonal fetch PROJECT')
    print(f"Downloads are kept in {cache_folder()}\nAddresses can be changed or added in {overrides_file()}")
