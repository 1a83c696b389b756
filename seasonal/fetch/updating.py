"""Decide which files a request needs, for each kind of data set, and fetch them."""

import re
from collections.abc import Sequence
from urllib.parse import urljoin

from seasonal.errors import ProjectError
from seasonal.fetch.cache import CacheFolder, month_label, this_month
from seasonal.fetch.download import discard, download
from seasonal.fetch.failures import BadDownload, FetchError, NotFound
from seasonal.fetch.locating import describe
from seasonal.fetch.request import ALL_MONTHS, DataRequest, folder_for, model_run
from seasonal.fetch.store import store
from seasonal.findings import Finding, listing, note
from seasonal.locking import lock_folder
from seasonal.messages import Text, joined
from seasonal.progress import Progress
from seasonal.seasons import MONTHS

# The newest months may be unpublished, and are the ones that providers revise.
_UNSETTLED_MONTHS = 3
_MOST_FAILURES_IN_A_ROW = 3


def update_all(requests: Sequence[DataRequest], progress: Progress, *, refresh: bool) -> tuple[Finding, ...]:
    for request in requests:
        folder_for(request)  # a misspelt source is reported before any long download
    findings: list[Finding] = []
    failures: list[str] = []
    whole_files: dict[CacheFolder, int | None] = {}
    for number, request in enumerate(requests):
        part = progress.part(number / len(requests), (number + 1) / len(requests))
        cache = folder_for(request)
        # Every season and box of a single file is answered by one download.
        if cache not in whole_files:
            try:
                changed: int | None = _update(request, cache, part, refresh)
            except FetchError as error:
                failed = Text("{source} could not be fetched.", source=request.source)
                kept = Text("What was fetched before is kept.") if cache.files() else ""
                failures.append(joined([failed, error.text, kept]))
                changed = None
            if cache.data_set.kind == "file":
                whole_files[cache] = changed
        else:
            changed = whole_files[cache]
        if changed is not None:
            findings += [_news(request.source, changed, cache), *describe(request, cache)]
    if failures:
        raise FetchError(joined(dict.fromkeys(failures), "\n"), code="fetch_failed")
    return tuple(dict.fromkeys(findings))


def _news(source: str, changed: int, cache: CacheFolder) -> Finding:
    if not changed:
        return note(source, Text("Nothing new."), code="nothing_new")
    cause = (
        Text("{count} new or changed files in {folder}.", count=changed, folder=cache.data)
        if changed > 1
        else Text("1 new or changed file in {folder}.", folder=cache.data)
    )
    return note(source, cause, code="files_fetched")


def _update(request: DataRequest, cache: CacheFolder, progress: Progress, refresh: bool) -> int:
    """The number of files that are new or changed."""
    waiting = Text("Waiting for another fetch of {name}", name=cache.data_set.name)
    try:
        with lock_folder(cache.folder, cache.folder / "lock", lambda: progress.step(0.0, waiting)):
            if cache.data_set.kind == "monthly":
                return _update_months(request, cache, progress, refresh)
            if cache.data_set.kind == "model":
                return _update_model(request, cache, progress, refresh)
            return int(
                store(
                    cache,
                    cache.data_set.url,
                    Text("Fetching {source}", source=request.source),
                    progress,
                    refresh=refresh,
                )
            )
    except OSError as error:
        raise FetchError(
            Text("The cache {file} cannot be written ({reason}).", file=cache.folder, reason=error.strerror),
            code="cache_not_writable",
            remedy=Text("Free some space, close programs that use its files, or set SEASONAL_CACHE to another folder."),
        ) from error


def _update_months(request: DataRequest, cache: CacheFolder, progress: Progress, refresh: bool) -> int:
    due = cache.months_due(request.months or ALL_MONTHS)
    held = sorted(cache.months_held().intersection(due))
    settled = set() if refresh else set(held[:-_UNSETTLED_MONTHS])
    months = [month for month in due if month not in settled]
    changed, in_a_row = 0, 0
    failures: dict[int, FetchError] = {}
    for number, month in enumerate(months):
        part = progress.part(number / len(months), (number + 1) / len(months))
        label = Text("Fetching {source}, {month}", source=request.source, month=month_label(month))
        try:
            changed += store(cache, cache.month_url(month), label, part, refresh=refresh)
            in_a_row = 0
        except (NotFound, BadDownload) as error:
            if isinstance(error, NotFound) and month >= this_month() - _UNSETTLED_MONTHS and cache.files():
                continue
            failures[month] = error
            in_a_row += 1
            if in_a_row == _MOST_FAILURES_IN_A_ROW:
                break
    if failures:
        first = failures[min(failures)]
        cause = Text("It failed for {months}.", months=listing(map(month_label, failures)))
        raise FetchError(joined([cause, first.replace(remedy="").text]), code="months_failed", remedy=first.remedy)
    return changed


def _update_model(request: DataRequest, cache: CacheFolder, progress: Progress, refresh: bool) -> int:
    data_set, run = cache.data_set, model_run(request)
    page = _listing_page(cache, data_set.url, progress.part(0, 0.05))
    hindcasts = _listed(page, run.prefix(data_set.field, "hcst"))
    if not hindcasts:
        models = sorted(set(re.findall(rf"([\w.-]+)_{re.escape(data_set.field)}_hcst_", page)))
        if not models:
            raise BadDownload(
                Text("{file} does not list any hindcasts.", file=data_set.url),
                code="no_hindcasts_listed",
                remedy=Text("Check the address in a browser."),
            )
        starts = re.findall(rf"(?<![\w.-]){re.escape(run.model)}_{re.escape(data_set.field)}_hcst_(\w+)ic_", page)
        remedy = (
            Text("Choose another start month or season.")
            if starts
            else Text("The models are: {models}.", models=listing(models, 20))
        )
        raise ProjectError(
            Text(
                "{file} has no hindcasts of '{model}' from {month} for {season}.",
                file=data_set.url,
                model=run.model,
                month=MONTHS[run.start - 1],
                season=run.season,
            ),
            code="no_such_hindcasts",
            remedy=remedy,
        )
    hindcast = max(hindcasts, key=lambda name: (hindcasts[name][1] - hindcasts[name][0], hindcasts[name][1]))
    page = _listing_page(cache, data_set.forecast_url, progress.part(0.05, 0.1))
    forecasts = _listed(page, run.prefix(data_set.field, "fcst"))
    end = hindcasts[hindcast][1]
    label = Text("Fetching {source}", source=request.source)
    changed = int(store(cache, _inside(data_set.url, hindcast), label, progress.part(0.1, 0.9), refresh=refresh))
    # No year may be there twice. Forecasts that the server no longer lists are kept.
    in_cache = " ".join(path.name for path in cache.files())
    covered = [name for name, years in _listed(in_cache, run.prefix(data_set.field, "fcst")).items() if years[1] <= end]
    for name in {*covered, *_listed(in_cache, run.prefix(data_set.field, "hcst"))} - {hindcast}:
        (cache.data / name).unlink()
    later = sorted(name for name, years in forecasts.items() if years[1] > end)
    for number, name in enumerate(later):
        part = progress.part(0.9, 1).part(number / len(later), (number + 1) / len(later))
        changed += store(cache, _inside(data_set.forecast_url, name), label, part, refresh=refresh)
    return changed


def _listing_page(cache: CacheFolder, url: str, progress: Progress) -> str:
    data_set, page = cache.data_set, cache.incoming / "listing.html"
    label = Text("Reading the list of {name}", name=data_set.name)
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
