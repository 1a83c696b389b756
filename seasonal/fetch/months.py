"""Data sets that have a file for each month."""

from functools import partial
from itertools import pairwise

from seasonal.fetch.calendar import month_label, this_month
from seasonal.fetch.failures import BadDownload, FetchError, NotFound
from seasonal.fetch.layouts import load_geotiff_box
from seasonal.fetch.line import Line
from seasonal.fetch.request import UNSETTLED_MONTHS, DataRequest, months_to_ask
from seasonal.fetch.store import Store
from seasonal.findings import Finding, listing
from seasonal.messages import Text, joined

_MOST_FAILURES_IN_A_ROW = 3


def update_months(request: DataRequest, store: Store, line: Line) -> list[Finding]:
    """Fetch the months that are lacking, and look again at the newest that are held."""
    cache = store.cache
    held = cache.months_held()
    months = months_to_ask(request, cache, refresh=store.refresh)
    failures: dict[int, FetchError] = {}
    revised: set[int] = set()
    in_a_row = 0
    for number, month in enumerate(months):
        try:
            if _get(request, store, line.part(number, len(months)), month) and month in held:
                revised.add(month)
            in_a_row = 0
        except (NotFound, BadDownload) as error:
            failures[month] = error
            in_a_row += 1
            may_be_unpublished = isinstance(error, NotFound) and month >= this_month() - 2 * UNSETTLED_MONTHS
            if in_a_row >= _MOST_FAILURES_IN_A_ROW and not may_be_unpublished:
                break
    _follow_revision(request, store, line.part(99, 100), revised, months)
    # Months after the newest are not published yet, or never will be. `describe` warns of both.
    newest = max(cache.months_held().intersection(cache.months_due(request.months)), default=this_month())
    _raise({at: error for at, error in failures.items() if at <= newest or not isinstance(error, NotFound)})
    return []


def _follow_revision(request: DataRequest, store: Store, line: Line, revised: set[int], asked: list[int]) -> None:
    """A revision may go back further than the months looked at, and must not be joined to the old values.

    The manifests show where an earlier fetch was stopped on its way back.
    """
    cache = store.cache
    held = sorted(cache.months_held().intersection(cache.months_due(request.months)), reverse=True)
    for newer, older in pairwise(held):
        after, before = (cache.manifest(cache.month_name(month)) for month in (newer, older))
        unseen = after and before and after.revised.get(newer, "") > before.checked
        if older not in asked and (newer in revised or unseen) and _get(request, store, line, older):
            revised.add(older)


def _get(request: DataRequest, store: Store, line: Line, month: int) -> bool:
    cache, url = store.cache, store.cache.month_url(month)
    label = Text("Fetching {source}, {month}", source=request.source, month=month_label(month))
    load = partial(load_geotiff_box, domain=cache.domain) if cache.by_rows else None
    return store.get(url, line.part(0, 1, label), name=cache.month_name(month), months=[month], load=load)


def _raise(failures: dict[int, FetchError]) -> None:
    if failures:
        first = failures[min(failures)]
        cause = Text("It failed for {months}.", months=listing(map(month_label, failures)))
        raise FetchError(joined([cause, first.replace(remedy="").text]), code="months_failed", remedy=first.remedy)
