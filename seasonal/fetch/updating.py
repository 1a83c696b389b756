"""Fetch each source in the way that its kind needs. One that fails does not stop the others."""

from collections.abc import Callable, Sequence

from seasonal.errors import InputError, SeasonalError
from seasonal.fetch.cache import CacheFolder
from seasonal.fetch.copernicus import update_c3s, update_reanalysis
from seasonal.fetch.describing import describe
from seasonal.fetch.failures import FetchError
from seasonal.fetch.line import Line
from seasonal.fetch.months import update_months
from seasonal.fetch.nmme import update_cpt_model, update_nmme
from seasonal.fetch.request import DataRequest, folder_for
from seasonal.fetch.store import Store
from seasonal.findings import Finding, note
from seasonal.locking import lock_folder
from seasonal.messages import Text, joined
from seasonal.progress import Progress


def _update_file(request: DataRequest, store: Store, line: Line) -> list[Finding]:
    store.get(store.cache.data_set.url, line)
    return []


_UPDATES: dict[str, Callable[[DataRequest, Store, Line], list[Finding]]] = {
    "file": _update_file,
    "monthly": update_months,
    "model": update_cpt_model,
    "nmme": update_nmme,
    "c3s": update_c3s,
    "era5": update_reanalysis,
}


def update_all(requests: Sequence[DataRequest], progress: Progress, *, refresh: bool) -> tuple[Finding, ...]:
    findings: list[Finding] = []
    failures: list[tuple[str, SeasonalError, bool]] = []
    # Every season and box of a single file is answered by one download.
    whole_files: dict[CacheFolder, list[Finding] | None] = {}
    for number, request in enumerate(requests):
        cache = None
        try:
            cache = folder_for(request)
            if cache in whole_files:
                news = whole_files[cache]
            else:
                if cache.data_set.kind == "file":
                    whole_files[cache] = None
                part = progress.part(number / len(requests), (number + 1) / len(requests))
                news = _update(request, cache, part, refresh)
                if cache in whole_files:
                    whole_files[cache] = news
            if news is not None:
                findings += [*news, *describe(request, cache)]
        except (FetchError, InputError) as error:
            failures.append((request.source, error, cache is not None and bool(cache.files())))
    if failures:
        raise _failure(failures)
    return tuple(dict.fromkeys(findings))


def _failure(failures: list[tuple[str, SeasonalError, bool]]) -> SeasonalError:
    """The user's fault only if each of them is."""
    lines = [
        joined(
            [
                Text("{source} could not be fetched.", source=source),
                error.text,
                Text("What was fetched before is kept.") if kept else "",
            ]
        )
        for source, error, kept in failures
    ]
    errors = [error for _, error, _ in failures]
    if not all(isinstance(error, InputError) for error in errors):
        return FetchError(joined(dict.fromkeys(lines), "\n"), code="fetch_failed")
    if len({str(error) for error in errors}) == 1:
        return errors[0]
    codes = {error.code for error in errors}
    return InputError(joined(dict.fromkeys(lines), "\n"), code=codes.pop() if len(codes) == 1 else "fetch_failed")


def _update(request: DataRequest, cache: CacheFolder, progress: Progress, refresh: bool) -> list[Finding]:
    waiting = Text("Waiting for another fetch of {name}", name=cache.data_set.name)
    line = Line(cache.data_set, Text("Fetching {source}", source=request.source), progress)
    store = Store(cache, refresh)
    try:
        with lock_folder(cache.folder, cache.folder / "lock", lambda: progress.step(0.0, waiting)):
            findings = _UPDATES[cache.data_set.kind](request, store, line)
    except OSError as error:
        raise FetchError(
            Text("The cache {file} cannot be written ({reason}).", file=cache.folder, reason=error.strerror),
            code="cache_not_writable",
            remedy=Text("Free some space, close programs that use its files, or set SEASONAL_CACHE to another folder."),
        ) from error
    if not store.sends_parts:
        cause = Text("The server does not send parts of files, so whole ones were downloaded, which takes longer.")
        findings.append(note(request.source, cause, code="whole_files_fetched"))
    return [_news(request.source, store.changed, cache), *findings]


def _news(source: str, changed: int, cache: CacheFolder) -> Finding:
    if not changed:
        return note(source, Text("Nothing new."), code="nothing_new")
    cause = (
        Text("{count} new or changed files in {folder}.", count=changed, folder=cache.data)
        if changed > 1
        else Text("1 new or changed file in {folder}.", folder=cache.data)
    )
    return note(source, cause, code="files_fetched")
