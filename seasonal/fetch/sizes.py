"""How much a fetch will download, from the catalogue and the cache alone, so that it can be said beforehand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from seasonal.errors import InputError
from seasonal.fetch.cache import CacheFolder
from seasonal.fetch.request import DataRequest, folder_for, model_run, months_to_ask
from seasonal.messages import Text, joined

_TIFF_TABLES = 0.02  # megabytes that come with the rows of each file
_USUAL_YEARS = 35
_USUAL_MODELS = {"nmme": 6, "c3s": 9}


@dataclass(frozen=True)
class DownloadSize:
    """`megabytes` is None where the catalogue does not say. It is what comes if all that may be new is new."""

    source: str
    megabytes: float | None
    needs_token: bool

    @property
    def text(self) -> Text:
        if self.megabytes is None:
            return Text("{source}: size not known", source=self.source)
        return Text("{source}: {size}", source=self.source, size=amount(self.megabytes))


def download_sizes(requests: Iterable[DataRequest], *, refresh: bool = False) -> list[DownloadSize]:
    """One for each source. A source that is wrongly named is left for the fetch to report."""
    pieces: dict[str, dict[object, float]] = {}
    folders: dict[str, CacheFolder] = {}
    for request in requests:
        try:
            cache = folders[request.source] = folder_for(request)
        except InputError:
            continue
        pieces.setdefault(request.source, {}).update(_pieces(request, cache, refresh))
    return [
        DownloadSize(
            source, sum(pieces[source].values()) if cache.data_set.megabytes else None, cache.data_set.needs_token
        )
        for source, cache in folders.items()
    ]


def total_text(sizes: Sequence[DownloadSize]) -> Text:
    parts = joined([size.text for size in sizes], "; ")
    if len(sizes) == 1 or any(size.megabytes is None for size in sizes):
        return Text("To download: {parts}.", parts=parts)
    total = amount(sum(size.megabytes or 0 for size in sizes))
    return Text("To download: {total} ({parts}).", total=total, parts=parts)


def amount(megabytes: float) -> Text:
    if megabytes < 1:
        return Text("less than 1 MB")
    return Text("about {megabytes:,.0f} MB", megabytes=float(f"{megabytes:.2g}"))


def _pieces(request: DataRequest, cache: CacheFolder, refresh: bool) -> dict[object, float]:
    data_set, box = cache.data_set, cache.domain
    each = data_set.megabytes
    if box and (cache.by_rows or data_set.kind == "nmme"):
        each = min(each, each * (box.north - box.south) / data_set.latitudes + 0.003)
    elif box and data_set.needs_token:
        each *= (box.north - box.south + 1) * (box.width + 1) / (181 * 361)
    if data_set.by_month:
        held = set() if refresh else cache.months_held()
        months = months_to_ask(request, cache, refresh=refresh)
        return {(cache.folder, month): each + _TIFF_TABLES * cache.by_rows for month in months if month not in held}
    if data_set.is_set:
        run = model_run(request)
        held_models = [] if refresh else [model for model in cache.models() if run.wants(model)]
        count = len(run.models) or _USUAL_MODELS[data_set.kind]
        new = max(count - len(held_models), 0) if run.models or not held_models else 0
        years = len(held_models) + _USUAL_YEARS * new
        return {cache.folder: each * run.season.length * years}
    return {cache.folder: each}
