"""`seasonal fetch`: download data sets into the cache."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.errors import InputError
from seasonal.language import say, tr
from seasonal.messages import Text


def command(
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PROJECT | SOURCE]...", help="What to fetch. Leave it out to list the sources."),
    ] = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Download everything again, and accept a record that has become shorter.")
    ] = False,
    size: Annotated[bool, typer.Option("--size", help="Only say how much would be downloaded.")] = False,
    token: Annotated[bool, typer.Option("--token", help="Ask for your Copernicus token, and keep it.")] = False,
) -> None:
    """Download the data sets that projects name, or list those on offer."""
    from seasonal import fetch
    from seasonal.cli.fetching import fetch_aloud
    from seasonal.fetch.catalogue import find
    from seasonal.fetch.sizes import total_text

    if token:
        _ask_for_token()
    if not targets:
        if not token:
            _print_catalogue()
        return
    names = {data_set.name.lower() for data_set in fetch.list_sources()}
    requests = []
    for target in targets:
        looks_like_path = Path(target).exists() or target.endswith(".toml") or Path(target).name != target
        if looks_like_path and target.lower() not in names:
            wanted = fetch.project_requests(open_project(Path(target)))
            if not wanted:
                print(tr("{file} names only files, so there is nothing to fetch.", file=target))
            requests += wanted
        elif find(target).kind == "file" or find(target).whole_url:
            requests.append(fetch.DataRequest(target))
        else:
            raise InputError(
                Text("'{source}' is fetched only for the season and domain of a project.", source=target),
                code="source_needs_project",
                remedy=Text('Put source = "{source}" in a project file, and fetch that.', source=target),
            )
    if not size:
        for finding in fetch_aloud(requests, refresh=refresh):
            print(tr("Warning: {finding}", finding=finding) if finding.level == "warning" else say(finding.text))
    elif sizes := fetch.download_sizes(requests, refresh=refresh):
        print(say(total_text(sizes)))


def _ask_for_token() -> None:
    """It is never an argument, which the shell's history and a scheduler's log would keep."""
    from getpass import getpass

    from seasonal.fetch.token import PROFILE_PAGE, save_token

    question = tr("Paste your API token from {page} (it is not shown): ", page=PROFILE_PAGE)
    path = save_token(getpass(question) if sys.stdin.isatty() else sys.stdin.read())
    print(tr("The token is kept in {file}.", file=path))


def _print_catalogue() -> None:
    from seasonal.fetch import cache_folder, list_sources
    from seasonal.fetch.catalogue import overrides_file

    data_sets = list_sources()
    width = max((len(data_set.name) for data_set in data_sets), default=0)
    for data_set in data_sets:
        print(f"{data_set.name:{width}}  {tr(data_set.title)}{f'; {data_set.size}' if data_set.size else ''}")
    print()
    print(tr('Put source = "NAME" in a project in place of a file, then run: seasonal fetch PROJECT'))
    print(tr("Downloads are kept in {folder}", folder=cache_folder()))
    print(tr("Addresses can be changed or added in {file}", file=overrides_file()))
