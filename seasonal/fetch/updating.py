"""Decide which files a request needs, for each kind of data set, and fetch them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from urllib.parse import urljoin

from filelock import FileLock, Timeout

from seasonal.errors import ProjectError
from seasonal.fetch.cache import CacheFolder, month_label, this_month
from seasonal.fetch.download import discard, download
from seasonal.fetch.failures import BadDownload, FetchError, NotFound
from seasonal.fetch.locating import describe
from seasonal.fetch.request import ALL_MONTHS, DataRequest, model_run, shelf_for
from seasonal.fetch.store import shelve
from seasonal.findings import Finding, listing, note
from seasonal.progress import Progress
from seasonal.seasons import MONTHS

# The newest months may be unpublished, and are the ones that providers revise.
_UNSETTLED_MONTHS = 3
_MOST_FAILURES_IN_A_ROW = 3


def update_all(requests: Sequence[DataRequest], progress: Progress, *, refresh: bool) -> tuple[Finding, ...]:
    for request in requests:
        shelf_for(request)  # a misspelt source is reported before any long download
    findings: list[Finding] = []
    failures: list[str] = []
    whole_files: dict[CacheFolder, int | None] = {}
    for number, request in enumerate(requests):
        part = progress.part(number / len(requests), (number + 1) / len(requests))
        shelf = shelf_for(request)
        # Every season and box of a single file is answered by one download.
        if shelf not in whole_files:
            try:
                changed: int | None = _update(request, shelf, part, refresh)
            except FetchError as error:
                kept = " What was fetched before is kept." if shelf.files() else ""
                failures.append(f"{request.source} could not be fetched. {error}{kept}")
                changed = None
            if shelf.data_set.kind == "file":
                whole_files[shelf] = changed
        else:
            changed = whole_files[shelf]
        if changed is not None:
            news = f"{changed} new or changed file{'s' * (changed > 1)} in {shelf.data}" if changed else "Nothing new"
            findings += [note(request.source, f"{news}."), *describe(request, shelf)]
    if failures:
        raise FetchError("\n".join(dict.fromkeys(failures)))
    return tuple(dict.fromkeys(findings))


def _update(request: DataRequest, shelf: CacheFolder, progress: Progress, refresh: bool) -> int:
    """The number of files that are new or changed."""
    try:
        with _locked(shelf, progress):
            if shelf.data_set.kind == "monthly":
                return _update_months(request, shelf, progress, refresh)
            if shelf.data_set.kind == "model":
                return _update_model(request, shelf, progress, refresh)
            return int(shelve(shelf, shelf.data_set.url, f"Fetching {request.source}", progress, refresh=refresh))
    except OSError as error:
        raise FetchError(
            f"The cache {shelf.folder} cannot be written ({error.strerror}). Free some space, close programs that use "
            "its files, or set SEASONAL_CACHE to another folder."
        ) from error


@contextmanager
def _locked(shelf: CacheFolder, progress: Progress) -> Iterator[None]:
    shelf.folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(shelf.folder / "lock")
    while not lock.is_locked:
        try:
            lock.acquire(timeout=0.5)
        except Timeout:
            progress.step(0.0, f"Waiting for another fetch of {shelf.data_set.name}")
    try:
        yield
    finally:
        lock.release()


def _update_months(request: DataRequest, shelf: CacheFolder, progress: Progress, refresh: bool) -> int:
    due = shelf.months_due(request.months or ALL_MONTHS)
    held = sorted(shelf.months_held().intersection(due))
    settled = set() if refresh else set(held[:-_UNSETTLED_MONTHS])
    months = [month for month in due if month not in settled]
    changed, in_a_row = 0, 0
    failures: dict[int, FetchError] = {}
    for number, month in enumerate(months):
        part = progress.part(number / len(months), (number + 1) / len(months))
        label = f"Fetching {request.source}, {month_label(month)}"
        try:
            changed += shelve(shelf, shelf.month_url(month), label, part, refresh=refresh)
            in_a_row = 0
        except (NotFound, BadDownload) as error:
            if isinstance(error, NotFound) and month >= this_month() - _UNSETTLED_MONTHS and shelf.files():
                continue
            failures[month] = error
            in_a_row += 1
            if in_a_row == _MOST_FAILURES_IN_A_ROW:
                break
    if failures:
        raise FetchError(f"It failed for {listing(map(month_label, failures))}. {failures[min(failures)]}")
    return changed


def _update_model(request: DataRequest, shelf: CacheFolder, progress: Progress, refresh: bool) -> int:
    data_set, run = shelf.data_set, model_run(request)
    page = _listing_page(shelf, data_set.url, progress.part(0, 0.05))
    hindcasts = _listed(page, run.prefix(data_set.field, "hcst"))
    if not hindcasts:
        models = sorted(set(re.findall(rf"([\w.-]+)_{re.escape(data_set.field)}_hcst_", page)))
        if not models:
            raise BadDownload(f"{data_set.url} does not list any hindcasts. Check the address in a browser.")
        starts = re.findall(rf"(?<![\w.-]){re.escape(run.model)}_{re.escape(data_set.field)}_hcst_(\w+)ic_", page)
        mend = "Choose another start month or season." if starts else f"The models are: {listing(models, 20)}."
        raise ProjectError(
            f"{data_set.url} has no hindcasts of '{run.model}' from {MONTHS[run.start - 1]} for {run.season}. {mend}"
        )
    hindcast = max(hindcasts, key=lambda name: (hindcasts[name][1] - hindcasts[name][0], hindcasts[name][1]))
    page = _listing_page(shelf, data_set.forecast_url, progress.part(0.05, 0.1))
    forecasts = _listed(page, run.prefix(data_set.field, "fcst"))
    end = hindcasts[hindcast][1]
    label = f"Fetching {request.source}"
    changed = int(shelve(shelf, _inside(data_set.url, hindcast), label, progress.part(0.1, 0.9), refresh=refresh))
    # No year may be there twice. Forecasts that the server no longer lists are kept.
    on_shelf = " ".join(path.name for path in shelf.files())
    covered = [name for name, years in _listed(on_shelf, run.prefix(data_set.field, "fcst")).items() if years[1] <= end]
    for name in {*covered, *_listed(on_shelf, run.prefix(data_set.field, "hcst"))} - {hindcast}:
        (shelf.data / name).unlink()
    later = sorted(name for name, years in forecasts.items() if years[1] > end)
    for number, name in enumerate(later):
        part = progress.part(0.9, 1).part(number / len(later), (number + 1) / len(later))
        changed += shelve(shelf, _inside(data_set.forecast_url, name), label, part, refresh=refresh)
    return changed


def _listing_page(shelf: CacheFolder, url: str, progress: Progress) -> str:
    data_set, page = shelf.data_set, shelf.incoming / "listing.html"
    label = f"Reading the list of {data_set.name}"
    download(url, page, held=None, timeout=data_set.timeout, retries=data_set.retries, label=label, progress=progress)
    try:
        return page.read_text(encoding="utf-8", errors="replace")
    finally:
        discard(page)


def _listed(page: str, prefix: str) -> dict[str, tuple[int, int]]:
    """The names on a page that start with `prefix`, each with its first and last year."""
    names = re.finditer(rf"(?<![\w.-]){re.escape(prefix)}(\d{{4}})-(\d{{4}})\.txt", page)
    return {name[0]: (int(name[1]), int(name[2])) for name in names}


def _inside(folder_url: str, name: str) -> str:
    return urljoin(f"{folder_url.rstrip('/')}/", name)
