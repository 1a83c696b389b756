"""What a run should know of a source: where it came from, what it lacks, and what was revised in it."""

import datetime
from collections.abc import Iterator

from seasonal.fetch import calendar
from seasonal.fetch.cache import CacheFolder, Manifest
from seasonal.fetch.calendar import month_label, month_of, this_month
from seasonal.fetch.request import UNSETTLED_MONTHS, DataRequest, is_called, model_run
from seasonal.findings import Finding, listing, note, warning
from seasonal.messages import Text
from seasonal.seasons import ALL_MONTHS, MONTHS

# A revision is news for one monthly cycle; after that it is only noted.
_NEWS_DAYS = 35


def describe(request: DataRequest, cache: CacheFolder) -> Iterator[Finding]:
    source, data_set = request.source, cache.data_set
    if data_set.caution:
        yield warning(source, data_set.caution, code="source_caution")
    manifests = {path.name: manifest for path in cache.files() if (manifest := cache.manifest(path.name))}
    if not manifests:
        yield warning(
            source,
            Text("The record of this download is lost, so its age is unknown."),
            code="manifest_lost",
            remedy=Text("Run `seasonal fetch`."),
        )
        return
    checked = max(manifest.checked for manifest in manifests.values())
    yield note(
        source,
        Text("{title}, from {url}; last fetched on {day}.", title=data_set.title, url=data_set.url, day=checked),
        code="source_fetched",
    )
    again = Text("The last fetch was on {day}; `seasonal fetch` looks again.", day=checked)
    if data_set.is_model:
        yield from _models(request, cache, manifests, again)
    else:
        yield from _observations(request, cache, list(manifests.values()), again)
    yield from _revisions(source, list(manifests.values()), request.months or ALL_MONTHS)


def _models(request: DataRequest, cache: CacheFolder, manifests: dict[str, Manifest], again: Text) -> Iterator[Finding]:
    source, run = request.source, model_run(request)
    month = MONTHS[run.start - 1]
    started = this_month() - (this_month() - run.start + 1) % 12
    current = [name for name, one in manifests.items() if max(one.steps) >= run.months_from(started // 12)[-1]]
    if cache.data_set.is_set:
        yield note(source, Text("These are the forecasts that start in {month}.", month=month), code="source_model_run")
        held = list(filter(run.wants, cache.models()))
        if absent := [name for name in run.models if not any(is_called(model, name) for model in held)]:
            cause = Text("These models have not been downloaded: {models}.", models=listing(absent, 20))
            yield warning(source, cause, code="models_not_downloaded", remedy=again)
        late = [model for model in held if model not in map(cache.model_of, current)]
        if len(late) < len(held):
            if late:
                cause = Text(
                    "These models have no forecast from {month}: {models}.",
                    month=month_label(started),
                    models=listing(late, 20),
                )
                yield warning(source, cause, code="model_forecast_late", remedy=again)
            return
    else:
        cause = Text(
            "These are the forecasts of the model '{model}' that start in {month}.", model=run.model, month=month
        )
        yield note(source, cause, code="source_model_run")
        if current:
            return
    cause = Text("The forecast that starts in {month} is not there yet.", month=month_label(started))
    yield warning(source, cause, code="model_forecast_late", remedy=again)


def _observations(
    request: DataRequest, cache: CacheFolder, manifests: list[Manifest], again: Text
) -> Iterator[Finding]:
    source, data_set, wanted = request.source, cache.data_set, request.months or ALL_MONTHS
    held = {month for manifest in manifests for month in manifest.steps}
    newest = max((month for month in held if month % 12 + 1 in wanted), default=max(held))
    late = [month for month in range(newest + 1, this_month()) if month % 12 + 1 in wanted]
    # Only what the server lacked when it was asked counts against it: an old copy says nothing of the source.
    asked = max(one.checked for one in manifests if newest in one.steps)
    overdue = month_of(datetime.date.fromisoformat(asked)) - UNSETTLED_MONTHS - data_set.delay
    lacked = late[0] if late and data_set.by_month else max(held) + 1
    if lacked <= overdue and max(held) < lacked and (late or not data_set.by_month):
        yield warning(
            source,
            Text(
                "This source seems to have stopped updating: on {day} its newest month was {newest}.",
                day=asked,
                newest=month_label(max(held)),
            ),
            code="source_stopped",
            remedy=Text("Choose another source, or give its new address in the catalogue."),
        )
    if late:
        cause = Text(
            "{month} is not there yet: the newest is {newest}.", month=month_label(late[-1]), newest=month_label(newest)
        )
        yield warning(source, cause, code="source_month_late", remedy=again)
    if data_set.by_month:
        due, files = cache.months_due(wanted), cache.months_held()
        first = min(files.intersection(due), default=newest)
        if gaps := [month for month in due if first < month < newest and month not in files]:
            cause = Text("Not downloaded: {months}.", months=listing(map(month_label, gaps)))
            yield warning(source, cause, code="months_not_downloaded", remedy=again)
        if due and due[0] < first:
            yield note(
                source,
                Text("It is downloaded from {month} onward.", month=month_label(first)),
                code="source_held_from",
                remedy=Text("If the project can use earlier years, `seasonal fetch` gets them."),
            )


def _revisions(source: str, manifests: list[Manifest], wanted: frozenset[int]) -> Iterator[Finding]:
    revised = {
        month: day for manifest in manifests for month, day in manifest.revised.items() if month % 12 + 1 in wanted
    }
    if not revised:
        return
    latest = max(revised.values())
    since = str(calendar.today() - datetime.timedelta(_NEWS_DAYS))
    months = sorted(month for month, day in revised.items() if day >= min(since, latest))
    yield (warning if latest >= since else note)(
        source,
        Text(
            "History was revised: the fetch of {day} found other values for {months}. "
            "Results from before then will not be reproduced exactly.",
            day=latest,
            months=listing(map(month_label, months)),
        ),
        code="history_revised",
    )
