"""Downloading, as every command does it."""

import sys
from collections.abc import Sequence

from seasonal.cli.terminal import progress_bar
from seasonal.fetch import DataRequest, download_sizes, fetch
from seasonal.fetch.sizes import total_text
from seasonal.findings import Finding
from seasonal.language import say


def fetch_aloud(requests: Sequence[DataRequest], *, refresh: bool = False) -> tuple[Finding, ...]:
    """Say how much there is to download, and then download it."""
    if sizes := download_sizes(requests, refresh=refresh):
        print(say(total_text(sizes)), file=sys.stderr, flush=True)
    with progress_bar() as progress:
        return fetch(requests, progress, refresh=refresh)
