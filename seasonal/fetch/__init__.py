"""Download data sets into a per-user cache, and find them there. Only `fetch` and `fetch_project` use the network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from seasonal.fetch.cache import cache_folder
from seasonal.fetch.catalogue import DataSet, list_sources
from seasonal.fetch.failures import FetchError
from seasonal.fetch.locating import Located, locate
from seasonal.fetch.request import DataRequest, project_requests, source_of, table_request
from seasonal.fetch.sizes import DownloadSize, download_sizes
from seasonal.findings import Finding
from seasonal.progress import SILENT, Progress

if TYPE_CHECKING:
    from seasonal.project.schema import Project

__all__ = [
    "DataRequest",
    "DataSet",
    "DownloadSize",
    "FetchError",
    "Located",
    "cache_folder",
    "download_sizes",
    "fetch",
    "fetch_project",
    "list_sources",
    "locate",
    "project_requests",
    "source_of",
    "table_request",
]


def fetch(
    requests: Iterable[DataRequest], progress: Progress = SILENT, *, refresh: bool = False
) -> tuple[Finding, ...]:
    """Bring the cache up to date, and say what changed. With `refresh`, everything is downloaded again.

    One source's failure does not stop the others; one error then lists every failure.
    """
    from seasonal.fetch.updating import update_all  # loads the readers

    return update_all(list(dict.fromkeys(requests)), progress, refresh=refresh)


def fetch_project(project: Project, progress: Progress = SILENT) -> tuple[Finding, ...]:
    """`fetch` every source that the project names."""
    return fetch(project_requests(project), progress)
