"""What to ask of the Copernicus Climate Data Store: the seasonal models of C3S, and the months of ERA5."""

import json
import math
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from seasonal.fetch.cache import CacheFolder
from seasonal.fetch.calendar import this_month
from seasonal.fetch.download import Validators, discard, download
from seasonal.fetch.failures import BadDownload, FetchError
from seasonal.fetch.jobs import Queue, QueuedJob
from seasonal.fetch.line import Line
from seasonal.fetch.members import chosen_models, report_failures
from seasonal.fetch.request import DataRequest, ModelRun, model_run, months_to_ask
from seasonal.fetch.store import Store, months_of
from seasonal.findings import Finding
from seasonal.geo import wrap
from seasonal.messages import Text
from seasonal.project.domain import Domain

# Hindcasts have other members than forecasts, and so are asked for apart.
_LAST_HINDCAST = 2016


def update_c3s(request: DataRequest, store: Store, line: Line) -> list[Finding]:
    """The current system of every centre. A model is one system's hindcasts and forecasts."""
    cache, run = store.cache, model_run(request)
    queue = Queue(cache.incoming, line)
    offered = _current_systems(_constraints(cache, line), cache.data_set.field, run)
    systems = {f"{centre}_{system}": (centre, system) for centre, system in offered}
    jobs = []
    for model in chosen_models(request, sorted(systems)):
        for years in _batches(cache, model, run, offered[systems[model]], refresh=store.refresh):
            inputs = {
                "originating_centre": systems[model][0],
                "system": systems[model][1],
                "product_type": ["monthly_mean"],
                "year": [str(year) for year in years],
                "month": [f"{run.start:02d}"],
                "leadtime_month": _leads(run),
            }
            name = cache.model_name(model, years)
            jobs.append(QueuedJob(name, inputs | _shared_inputs(cache), partial(_take_starts, store, name, run, years)))
    failures = queue.work(jobs)
    _retire(cache, [cache.model_of(cache.model_name(model, [0])) for model in systems])
    return report_failures(request, cache, {cache.model_of(name): error for name, error in failures.items()})


def update_reanalysis(request: DataRequest, store: Store, line: Line) -> list[Finding]:
    """A request gives every pair of its years and months, so years that lack the same months are asked for together."""
    cache = store.cache
    lacking: dict[int, list[int]] = {}
    for month in months_to_ask(request, cache, refresh=store.refresh):
        # Last month comes out during this one. It is asked for alone, as its absence may fail a whole request.
        lacking.setdefault(month // 12 if month < this_month() - 1 else -1, []).append(month)
    last = lacking.pop(-1, [])
    groups: dict[tuple[int, ...], list[int]] = {}
    for months in lacking.values():
        groups.setdefault(tuple(month % 12 for month in months), []).extend(months)
    jobs = []
    for months in filter(None, [*groups.values(), last]):
        inputs = {
            "product_type": ["monthly_averaged_reanalysis"],
            "year": sorted({str(month // 12) for month in months}),
            "month": sorted({f"{month % 12 + 1:02d}" for month in months}),
            "time": ["00:00"],
        }
        name = "last" if months is last else str(months[0])
        jobs.append(QueuedJob(name, inputs | _shared_inputs(cache), partial(_take_months, store, months)))
    for name, error in Queue(cache.incoming, line).work(jobs).items():
        if name != "last" or not cache.files():
            raise error
    return []


def _shared_inputs(cache: CacheFolder) -> dict[str, object]:
    box = cache.domain or Domain()
    west = float(wrap(box.west))
    west, east = (-180, 180) if box.width > 358 else (math.floor(west), math.ceil(west + box.width))
    area = [math.ceil(box.north), west, math.floor(box.south), east]
    return {"variable": [cache.data_set.field], "area": area, "data_format": "netcdf"}


def _leads(run: ModelRun) -> list[str]:
    return [str(run.lead + 1 + month) for month in range(run.season.length)]


def _constraints(cache: CacheFolder, line: Line) -> list[dict[str, list[str]]]:
    """The public list of the requests that are valid. The centres change their systems several times a year."""
    data_set, path = cache.data_set, cache.incoming / "constraints.json"
    url = f"{data_set.url.rstrip('/')}/catalogue/v1/collections/{data_set.collection}/constraints.json"
    download(url, path, line.part(0, 20))
    try:
        return [
            {key: list(map(str, values)) for key, values in block.items()} for block in json.loads(path.read_bytes())
        ]
    except (ValueError, TypeError, AttributeError):
        raise FetchError(
            Text("{file} is not a list of the models.", file=url),
            code="constraints_unreadable",
            remedy=Text("Open the address in a browser: the network may want a sign-in, or the file may have moved."),
        ) from None
    finally:
        discard(path)


def _current_systems(
    constraints: Sequence[dict[str, list[str]]], variable: str, run: ModelRun
) -> dict[tuple[str, str], list[int]]:
    """The years of the systems that made each centre's newest forecast from this month. A centre may have two."""
    leads: dict[tuple[str, str, int], set[str]] = {}
    for block in constraints:
        asked = {"variable": variable, "product_type": "monthly_mean", "month": f"{run.start:02d}"}
        if all(value in block.get(key, [value]) for key, value in asked.items()):
            for centre in block.get("originating_centre", ()):
                for system in block.get("system", ()):
                    for year in filter(str.isdecimal, block.get("year", ())):
                        leads.setdefault((centre, system, int(year)), set()).update(block.get("leadtime_month", ()))
    years: dict[tuple[str, str], list[int]] = {}
    for (centre, system, number), there in sorted(leads.items()):
        # These words become part of a file's name.
        if there.issuperset(_leads(run)) and f"{centre}{system}".replace("_", "").isalnum():
            years.setdefault((centre, system), []).append(number)
    years = {model: some for model, some in years.items() if some[0] <= _LAST_HINDCAST}
    return {
        model: some
        for model, some in years.items()
        if some[-1] == max(others[-1] for other, others in years.items() if other[0] == model[0])
    }


def _batches(
    cache: CacheFolder, model: str, run: ModelRun, offered: list[int], *, refresh: bool
) -> Iterator[list[int]]:
    files = cache.models().get(cache.model_of(cache.model_name(model, [0])), ())
    held = {month for path in files if (manifest := cache.manifest(path.name)) for month in manifest.steps}
    years = [year for year in offered if refresh or run.months_from(year)[-1] not in held]
    yield from filter(None, ([y for y in years if y <= _LAST_HINDCAST], [y for y in years if y > _LAST_HINDCAST]))


def _take_starts(store: Store, name: str, run: ModelRun, years: list[int], arrival: Path) -> None:
    """Kept as it came, with its members. Files whose years it gives again make way for it."""
    cache = store.cache
    store.keep(arrival, name, cache.data_set.url, Validators())
    given = {month for year in years for month in run.months_from(year)}
    others = [path for path in cache.models()[cache.model_of(name)] if path.name != name]
    cache.remove(path for path in others if not (old := cache.manifest(path.name)) or given.issuperset(old.steps))


def _take_months(store: Store, months: list[int], arrival: Path) -> None:
    cache = store.cache
    values = store.read(arrival, cache.data_set.url)
    if not (found := set(months_of(values).tolist()).intersection(months)):
        raise BadDownload(Text("{file} holds no values.", file=cache.data_set.url), code="download_empty")
    for month in sorted(found):
        store.keep_months(values, cache.month_name(month), cache.data_set.url, Validators(), [month])


def _retire(cache: CacheFolder, current: list[str]) -> None:
    """A system that its centre has replaced makes no more forecasts, and leaves once its successor is here."""
    held = cache.models()
    replaced = {model.rpartition("-")[0] for model in current if model in held}
    for model, files in held.items():
        if model not in current and model.rpartition("-")[0] in replaced:
            cache.remove(files)
