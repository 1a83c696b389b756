"""The models of the NMME, from the folders of NOAA's Climate Prediction Center: as NetCDF, or as CPT's text."""

import re
from functools import partial

from seasonal.errors import ProjectError
from seasonal.fetch.download import page_text
from seasonal.fetch.failures import BadDownload, FetchError, NotFound
from seasonal.fetch.layouts import load_nmme_box
from seasonal.fetch.line import Line
from seasonal.fetch.members import chosen_models, report_failures
from seasonal.fetch.request import DataRequest, ModelRun, model_run
from seasonal.fetch.store import Store
from seasonal.findings import Finding, listing
from seasonal.messages import Text
from seasonal.seasons import MONTHS

_FOLDER_LINK = re.compile(r"""href=["']?(?:\./)?(\w[\w.-]*)/["'>\s]""", re.IGNORECASE)
_MOST_FAILURES = 3


def update_nmme(request: DataRequest, store: Store, line: Line) -> list[Finding]:
    """Every model that the newest folder of this start month lists."""
    root, run = store.cache.data_set.url, model_run(request)
    month = MONTHS[run.start - 1]
    starts = [name for name in _folders(root, line) if re.fullmatch(rf"{month}\d{{4}}ic", name, re.IGNORECASE)]
    if not starts:
        raise BadDownload(
            Text("{file} lists no forecasts that start in {month}.", file=root, month=month),
            code="no_start_listed",
            remedy=Text("Check the address in a browser, or choose another `start_month`."),
        )
    folder = _inside(root, f"{max(starts)}/")
    models = chosen_models(request, _folders(folder, line))
    failures: dict[str, FetchError] = {}
    for number, model in enumerate(models):
        label = Text("Fetching {source}, {model}", source=request.source, model=model)
        try:
            _update_model(model, _inside(folder, f"{model}/"), run, store, line.part(number, len(models), label))
        except (NotFound, BadDownload) as error:
            failures[model] = error
    return report_failures(request, store.cache, failures)


def _update_model(model: str, folder: str, run: ModelRun, store: Store, line: Line) -> None:
    """One damaged file does not keep back the others, least of all the forecast, which comes last."""
    cache = store.cache
    named = rf"{re.escape(model)}\.{re.escape(cache.data_set.field)}\.(\d{{4}}){run.start:02d}\.ENSMEAN\.fcst\.nc"
    urls = {int(name[1]): _inside(folder, name[0]) for name in re.finditer(named, page_text(folder, line))}
    if not urls:
        raise NotFound(Text("{file} lists no files of this variable.", file=folder), code="no_model_files")
    years = sorted(urls)
    failures: list[FetchError] = []
    for number, year in enumerate(years):
        name = cache.model_name(model, [year])
        old = cache.manifest(name)
        # Each year's folder has all the hindcasts again. The first shows whether the model has changed since.
        tells_version = old is not None and number == 0 and old.url != urls[year]
        if old and not (store.refresh or tells_version or year == years[-1]):
            continue
        months = run.months_from(year)
        load = partial(load_nmme_box, domain=cache.domain, months=months)
        try:
            changed = store.get(urls[year], line.part(number, len(years)), name=name, months=months, load=load)
        except (NotFound, BadDownload) as error:
            failures.append(error)
            if tells_version or len(failures) == _MOST_FAILURES:
                break
        else:
            if changed and tells_version:
                cache.remove(path for path in cache.models()[cache.model_of(name)] if path.name != name)
    if failures:
        raise failures[0]


def _folders(url: str, line: Line) -> list[str]:
    return sorted(set(_FOLDER_LINK.findall(page_text(url, line))))


def _inside(folder_url: str, name: str) -> str:
    return f"{folder_url.rstrip('/')}/{name}"


def update_cpt_model(request: DataRequest, store: Store, line: Line) -> list[Finding]:
    cache, data_set, run = store.cache, store.cache.data_set, model_run(request)
    page = page_text(data_set.url, line.part(0, 20))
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
    page = page_text(data_set.forecast_url, line.part(1, 20))
    forecasts = _listed(page, run.prefix(data_set.field, "fcst"))
    end = hindcasts[hindcast][1]
    store.get(_inside(data_set.url, hindcast), line.part(1, 3))
    # No year may be there twice. Forecasts that the server no longer lists are kept.
    in_cache = " ".join(path.name for path in cache.files())
    covered = [name for name, years in _listed(in_cache, run.prefix(data_set.field, "fcst")).items() if years[1] <= end]
    for name in {*covered, *_listed(in_cache, run.prefix(data_set.field, "hcst"))} - {hindcast}:
        (cache.data / name).unlink()
    later = sorted(name for name, years in forecasts.items() if years[1] > end)
    for number, name in enumerate(later):
        store.get(_inside(data_set.forecast_url, name), line.part(2, 3).part(number, len(later)))
    return []


def _listed(page: str, prefix: str) -> dict[str, tuple[int, int]]:
    """The names on a page that start with `prefix`, each with its first and last year."""
    names = re.finditer(rf"(?<![\w.-]){re.escape(prefix)}(\d{{4}})-(\d{{4}})\.txt", page)
    return {name[0]: (int(name[1]), int(name[2])) for name in names}
