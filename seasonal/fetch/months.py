"""Data sets that have a file for each month."""

from functools import partial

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
    revised, in_a_row = set(), 0
    for number, month in enumerate(months):
        try:
            if _get(request, store, line.part(number, len(months)), month) and month in held:
                revised.add(month)
            in_a_row = 0
        except (NotFound, BadDownload) as error:
            failures[month] = error
            in_a_row += 1
            if in_a_row == _MOST_FAILURES_IN_A_ROW and not isinstance(error, NotFound):
                break
            if in_a_row >= _MOST_FAILURES_IN_A_ROW and month < this_month() - 2 * UNSETTLED_MONTHS:
                break
    # A revision that reaches the oldest month looked at may go further back, and must not be joined to the old values.
    again = sorted(held.intersection(months))
    if again and again[0] in revised:
        older = [month for month in cache.months_due(request.months) if month in held and month < again[0]]
        for month in reversed(older):
            if not _get(request, store, line.part(len(months) - 1, len(months)), month):
                break
    # Months after the newest are not published yet, or never will be. `describe` warns of both.
    newest = max(cache.months_held().intersection(cache.months_due(request.months)), default=this_month())
    _raise({at: error for at, error in failures.items() if at <= newest or not isinstance(error, NotFound)})
    return []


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
