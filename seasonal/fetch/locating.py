"""Find a source in the cache, and say what a run should know of it. Nothing here uses the network."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from seasonal.errors import DataError
from seasonal.fetch.cache import CacheFolder, Manifest, month_label, this_month
from seasonal.fetch.request import ALL_MONTHS, DataRequest, model_run, shelf_for
from seasonal.findings import Finding, listing, note, warning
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
    shelf = shelf_for(request)
    data_set = shelf.data_set
    wanted = months or ALL_MONTHS
    lacking = ""
    if data_set.kind == "monthly" and (absent := wanted - {month % 12 + 1 for month in shelf.months_held()}):
        lacking = f" for {listing([MONTHS[month - 1] for month in sorted(absent)], 12)}"
        lacking += f" in {domain}" if domain else ""
    if lacking or not shelf.files():
        raise DataError(
            f"The source '{name}' has not been downloaded{lacking}. "
            "Run `seasonal fetch` on the project, or `seasonal run` with --fetch."
        )
    findings = tuple(describe(request, shelf))
    return Located(shelf.data / shelf.pattern, data_set.variable, findings, data_set.units, data_set.missing)


def describe(request: DataRequest, shelf: CacheFolder) -> Iterator[Finding]:
    """Where the shelf's data came from, what they lack, and what was revised in them."""
    source, data_set = request.source, shelf.data_set
    wanted = request.months or ALL_MONTHS
    if data_set.caution:
        yield warning(source, data_set.caution)
    receipts = [receipt for path in shelf.files() if (receipt := shelf.receipt(path.name))]
    if not receipts:
        yield warning(source, "The record of this download is lost, so its age is unknown. Run `seasonal fetch`.")
        return
    checked = max(receipt.checked for receipt in receipts)
    yield note(source, f"{data_set.title}, from {data_set.url}; last fetched on {checked}.")
    held = {month for receipt in receipts for month in receipt.steps}
    again = f"The last fetch was on {checked}; `seasonal fetch` looks again."
    if data_set.kind == "model":
        run = model_run(request)
        started = this_month() - (this_month() - run.start + 1) % 12
        first = started + (run.season.first - run.start) % 12
        yield note(source, f"These are the forecasts of the model '{run.model}' that start in {MONTHS[run.start - 1]}.")
        if max(held) < first + run.season.length - 1:
            yield warning(source, f"The forecast that starts in {month_label(started)} is not there yet. {again}")
    else:
        newest = max((month for month in held if month % 12 + 1 in wanted), default=max(held))
        if late := [month for month in range(newest + 1, this_month()) if month % 12 + 1 in wanted]:
            yield warning(
                source, f"{month_label(late[-1])} is not there yet: the newest is {month_label(newest)}. {again}"
            )
        if data_set.kind == "monthly":
            gaps = sorted({month for month in shelf.months_due(wanted) if month < newest} - shelf.months_held())
            if gaps:
                yield warning(source, f"Not downloaded: {listing(map(month_label, gaps))}. {again}")
    yield from _revisions(source, receipts, wanted)


def _revisions(source: str, receipts: list[Manifest], wanted: frozenset[int]) -> Iterator[Finding]:
    revised = {month: day for receipt in receipts for month, day in receipt.revised.items() if month % 12 + 1 in wanted}
    if not revised:
        return
    latest = max(revised.values())
    since = str(datetime.date.today() - datetime.timedelta(_NEWS_DAYS))
    months = sorted(month for month, day in revised.items() if day >= min(since, latest))
    yield (warning if latest >= since else note)(
        source,
        f"History was revised: the fetch of {latest} found other values for {listing(map(month_label, months))}. "
        "Results from before then will not be reproduced exactly.",
    )
