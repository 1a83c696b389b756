"""Find a source in the cache, and say what a run should know of it. Nothing here uses the network."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from seasonal.errors import DataError
from seasonal.fetch.cache import CacheFolder
from seasonal.fetch.describing import describe
from seasonal.fetch.request import DataRequest, folder_for, is_called, model_run
from seasonal.findings import Finding, listing
from seasonal.messages import Text
from seasonal.seasons import ALL_MONTHS, MONTHS

if TYPE_CHECKING:
    from seasonal.project.domain import Domain


@dataclass(frozen=True)
class Located:
    """`path` is a file or a pattern for `formats.read`. `variable`, `units` and `missing` apply where the
    project has none. For a set, `path` is a folder, and `models` has the files of those that are wanted.
    """

    path: Path
    variable: str | None
    findings: tuple[Finding, ...]
    units: str | None = None
    missing: tuple[float | str, ...] = ()
    files: tuple[Path, ...] = ()
    models: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)

    def models_called(self, names: Iterable[str]) -> list[str]:
        """The full names of these models. A name that none has stays as it is."""
        return [one for name in names for one in [model for model in self.models if is_called(model, name)] or [name]]


def locate(name: str, months: frozenset[int] | None, domain: Domain | None) -> Located:
    """Where the cache has the source `name`, for these calendar months and this box."""
    request = DataRequest(name, months, domain)
    cache = folder_for(request)
    if cache.data_set.whole_url:
        # The single file serves any season, where it has been fetched and reaches further.
        whole = CacheFolder(cache.data_set.whole, cache.folder)
        if whole.files() and (_absent(cache, months) or _newest(whole, months) > _newest(cache, months)):
            cache = whole
    data_set, files, models = cache.data_set, tuple(cache.files()), {}
    if data_set.is_set:
        models = {model: some for model, some in cache.models().items() if model_run(request).wants(model)}
        files = tuple(path for some in models.values() for path in some)
    if (absent := _absent(cache, months)) or not files:
        raise _not_downloaded(name, absent, domain if data_set.cut else None)
    path = cache.data if data_set.is_set else cache.data / cache.pattern
    findings = tuple(describe(request, cache))
    return Located(path, data_set.variable, findings, data_set.units, data_set.missing, files, models)


def _absent(cache: CacheFolder, months: frozenset[int] | None) -> frozenset[int]:
    if not cache.data_set.by_month:
        return frozenset()
    return (months or ALL_MONTHS) - {month % 12 + 1 for month in cache.months_held()}


def _newest(cache: CacheFolder, months: frozenset[int] | None) -> int:
    held = (month for path in cache.files() if (one := cache.manifest(path.name)) for month in one.steps)
    return max((month for month in held if month % 12 + 1 in (months or ALL_MONTHS)), default=0)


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
