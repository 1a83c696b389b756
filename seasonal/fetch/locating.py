"""Find a source in the cache, and say what a run should know of it. Nothing here uses the network."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from seasonal.errors import DataError
from seasonal.fetch.cache import CacheFolder, Manifest, month_label, this_month
from seasonal.fetch.request import ALL_MONTHS, DataRequest, folder_for, model_run
from seasonal.findings import Finding, listing, note, warning
from seasonal.messages import Text
from seasonal.seasons import MONTHS

if TYPE_CHECKING:
    from seasonal.project.domain import Domain

# A revision is news for one monthly cycle; after that it is only noted.
_NEWS_DAYS = 35


@dataclass(frozen=True)
class Located:
    """`path` is a file or a pattern for `formats.read`. The other settings apply where the project has none."""

    path: Path
    variable: str | None
    findings: tuple[Finding, ...]
    units: str | None = None
    missing: tuple[float | str, ...] = ()


def locate(name: str, months: frozenset[int] | None, domain: Domain | None) -> Located:
    """Where the cache has the source `name`, for these calendar months and this box."""
    request = DataRequest(name, months, domain)
    cache = folder_for(request)
    data_set = cache.data_set
    wanted = months or ALL_MONTHS
    absent = wanted - {month % 12 + 1 for month in cache.months_held()} if data_set.kind == "monthly" else frozenset()
    if absent or not cache.files():
        raise _not_downloaded(name, absent, domain)
    findings = tuple(describe(request, cache))
    return Located(cache.data / cache.pattern, data_set.variable, findings, data_set.units, data_set.missing)


def _not_downloaded(name: str, absent: frozenset[int], domain: Domain | None) -> DataError:
    months = listing([MONTHS[month - 1] for month in sorted(absent)], 12)
    if not absent:
        cause = Text("The source '{name}' has not been downloaded.", name=name)
    elif domain:
        cause = Text(
            "The source '{name}' has not been downloaded for {months} in {domain}.",
            name=name,
            months=months,
            domain=domain,
        )
    else:
        cause = Text("The source '{name}' has not been downloaded for {months}.", name=name, months=months)
    remedy = Text("Run `seasonal fetch` on the project, or `seasonal run` with --fetch.")
    return DataError(cause, code="not_downloaded", remedy=remedy)


def describe(request: DataRequest, cache: CacheFolder) -> Iterator[Finding]:
    """Where the folder's data came from, what they lack, and what was revised in them."""
    source, data_set = request.source, cache.data_set
    wanted = request.months or ALL_MONTHS
    if data_set.caution:
        yield warning(source, data_set.caution, code="source_caution")
    manifests = [manifest for path in cache.files() if (manifest := cache.manifest(path.name))]
    if not manifests:
        yield warning(
            source,
            Text("The record of this download is lost, so its age is unknown."),
            code="manifest_lost",
            remedy=Text("Run `seasonal fetch`."),
        )
        return
    checked = max(manifest.checked for manifest in manifests)
    yield note(
        source,
        Text("{title}, from {url}; last fetched on {day}.", title=data_set.title, url=data_set.url, day=checked),
        code="source_fetched",
    )
    held = {month for manifest in manifests for month in manifest.steps}
    again = Text("The last fetch was on {day}; `seasonal fetch` looks again.", day=checked)
    if data_set.kind == "model":
        run = model_run(request)
        started = this_month() - (this_month() - run.start + 1) % 12
        first = started + (run.season.first - run.start) % 12
        yield note(
            source,
            Text(
                "These are the forecasts of the model '{model}' that start in {month}.",
                model=run.model,
                month=MONTHS[run.start - 1],
            ),
            code="source_model_run",
        )
        if max(held) < first + run.season.length - 1:
            yield warning(
                source,
                Text("The forecast that starts in {month} is not there yet.", month=month_label(started)),
                code="model_forecast_late",
                remedy=again,
            )
    else:
        newest = max((month for month in held if month % 12 + 1 in wanted), default=max(held))
        if late := [month for month in range(newest + 1, this_month()) if month % 12 + 1 in wanted]:
            yield warning(
                source,
                Text(
                    "{month} is not there yet: the newest is {newest}.",
                    month=month_label(late[-1]),
                    newest=month_label(newest),
                ),
                code="source_month_late",
                remedy=again,
            )
        if data_set.kind == "monthly":
            gaps = sorted({month for month in cache.months_due(wanted) if month < newest} - cache.months_held())
            if gaps:
                yield warning(
                    source,
                    Text("Not downloaded: {months}.", months=listing(map(month_label, gaps))),
                    code="months_not_downloaded",
                    remedy=again,
                )
    yield from _revisions(source, manifests, wanted)


def _revisions(source: str, manifests: list[Manifest], wanted: frozenset[int]) -> Iterator[Finding]:
    revised = {
        month: day for manifest in manifests for month, day in manifest.revised.items() if month % 12 + 1 in wanted
    }
    if not revised:
        return
    latest = max(revised.values())
    since = str(datetime.date.today() - datetime.timedelta(_NEWS_DAYS))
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
