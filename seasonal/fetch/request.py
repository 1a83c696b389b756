"""What a project wants of a data set, and the folder of the cache that answers it."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from seasonal.errors import InputError, ProjectError
from seasonal.fetch.cache import CacheFolder, cache_folder
from seasonal.fetch.catalogue import DataSet, find
from seasonal.messages import Text
from seasonal.seasons import ALL_MONTHS, MONTHS, Season, month_number

if TYPE_CHECKING:
    from seasonal.project.domain import Domain
    from seasonal.project.schema import Project
    from seasonal.project.sources import Source

# The newest months may be unpublished, and are the ones that providers revise.
UNSETTLED_MONTHS = 3
_C3S_LEADS = 6
_BOX = re.compile("_".join([r"(-?\d+\.\d+)"] * 4))


@dataclass(frozen=True)
class DataRequest:
    """A source, with the calendar months and the box that are wanted of it; None is all. Months before
    `since` are of no use to the project.
    """

    source: str
    months: frozenset[int] | None = None
    domain: Domain | None = None
    since: int = 0


@dataclass(frozen=True)
class ModelRun:
    """The forecasts that `models` start in month `start` of each year, for `season`. No name means the default."""

    models: tuple[str, ...]
    start: int
    season: Season

    @property
    def model(self) -> str:
        """Of a source that gives one model."""
        return self.models[0] if self.models else "nmme"

    @property
    def lead(self) -> int:
        return (self.season.first - self.start) % 12

    def months_from(self, year: int) -> list[int]:
        """The months that the start of this year is wanted for."""
        return [12 * year + self.start - 1 + self.lead + month for month in range(self.season.length)]

    def wants(self, model: str) -> bool:
        return not self.models or any(is_called(model, name) for name in self.models)

    def prefix(self, field: str, kind: str) -> str:
        """How the names of its files begin; `kind` is "hcst" or "fcst"."""
        return f"{self.model}_{field}_{kind}_{MONTHS[self.start - 1]}ic_{self.season.first}-{self.season.months[-1]}_"


def is_called(model: str, name: str) -> bool:
    """ "ecmwf-51" is also called "ecmwf", and "NCAR_CCSM4" is also called "ccsm4"."""
    return f"-{name.replace('_', '-')}-".lower() in f"-{model.replace('_', '-')}-".lower()


def table_request(table: Source) -> DataRequest:
    """What a run will ask `locate` for."""
    from seasonal.project.needs import domain_to_read, months_needed

    return DataRequest(source_of(table), months_needed(table) if table.season else None, domain_to_read(table))


def source_of(table: Source) -> str:
    """A table's `source`; for a model, with the table's start month unless it names one."""
    source = table.source or ""
    if table.start_month and not any(map(month_number, _options(source))) and _entry(source).is_model:
        return f"{source}:{table.start_month}"
    return source


def project_requests(project: Project) -> list[DataRequest]:
    """The sources of the project. Its predictors are of no use before the first season that can be trained on."""
    from seasonal.project.monthly import monthly_tables
    from seasonal.project.update import as_whole

    project = as_whole(project)
    predictand = project.predictand
    requests = [table_request(predictand)] if predictand.source else []
    year = max(_entry(predictand.source or "").first_year, (project.training.years or (0,))[0])
    first = 12 * year + (Season.parse(predictand.season).first - 1 if predictand.season else 0)
    for position, table in enumerate(project.predictors):
        if table.source:
            length = Season.parse(table.season).length if table.season else 12
            since = first - 11 - length - max(table.lags) if year else 0
            request = replace(table_request(table), since=since)
            every_month = position in monthly_tables(project) and not _entry(table.source).is_model
            requests.append(replace(request, months=None) if every_month else request)
    return requests


def months_to_ask(request: DataRequest, cache: CacheFolder, *, refresh: bool) -> list[int]:
    """Of a monthly data set: the months that are not held, and the newest that are."""
    due, held = cache.months_due(request.months), cache.months_held()
    # Never leave a gap after months that another project fetched.
    due = [month for month in due if month >= min([request.since, *held.intersection(due)])]
    held_due = sorted(month for month in held.intersection(due) if cache.manifest(cache.month_name(month)))
    # Copernicus cannot be asked whether a month has changed.
    settled = set(held_due if cache.data_set.needs_token else held_due[:-UNSETTLED_MONTHS])
    return [month for month in due if refresh or month not in settled]


def _entry(source: str) -> DataSet:
    """A wrong name is reported when the source is fetched or read."""
    try:
        return find(source)
    except InputError:
        return DataSet(source, source, "")


def _options(source: str) -> list[str]:
    return [part.strip() for part in re.split("[:,]", source.lower())[1:]]


def model_run(request: DataRequest) -> ModelRun:
    """Read "nmme-precip:cfsv2:Jul". By default the start is in the month before the season."""
    months = request.months or ALL_MONTHS
    firsts = [month for month in months if (month - 2) % 12 + 1 not in months]
    if len(firsts) != 1:
        raise ProjectError(
            Text("The source '{source}' has a file for each season.", source=request.source),
            code="source_needs_season",
            remedy=Text("Give a season, such as OND."),
        )
    season = Season(firsts[0], len(months))
    data_set, options = find(request.source), _options(request.source)
    starts = [start for option in options if (start := month_number(option))]
    models = [option for option in options if not month_number(option)]
    if (
        len(starts) > 1
        or (len(models) > 1 and not data_set.is_set)
        or not all(re.fullmatch(r"\w[\w.-]*", model) for model in models)
    ):
        raise ProjectError(
            Text(
                "'{source}' should name one model and one start month, as '{name}:cfsv2:Jul' does.",
                source=request.source,
                name=data_set.name,
            ),
            code="bad_source_options",
        )
    run = ModelRun(tuple(models), starts[0] if starts else season.shifted(-1).first, season)
    if data_set.kind == "c3s" and run.lead + season.length > _C3S_LEADS:
        raise ProjectError(
            Text(
                "The models of '{source}' forecast six months, which from {month} do not reach the end of {season}.",
                source=data_set.name,
                month=MONTHS[run.start - 1],
                season=season,
            ),
            code="season_beyond_leads",
            remedy=Text("Choose a later `start_month`, or a shorter season."),
        )
    return run


def folder_for(request: DataRequest) -> CacheFolder:
    data_set = find(request.source)
    root = cache_folder() / data_set.name
    months = request.months or ALL_MONTHS
    if data_set.whole_url and months == ALL_MONTHS:
        return CacheFolder(data_set.whole, root)
    if data_set.is_model:
        run = model_run(request)
        name = f"{MONTHS[run.start - 1]}_{run.season}"
        if not data_set.is_set:
            return CacheFolder(data_set, root / f"{run.model}_{name}")
        return max(_boxes(data_set, root / name, request), key=lambda cache: sum(map(run.wants, cache.models())))
    if data_set.kind == "file" or not data_set.cut:
        return CacheFolder(data_set, root)
    return max(
        _boxes(data_set, root, request), key=lambda cache: sum(m % 12 + 1 in months for m in cache.months_held())
    )


def _boxes(data_set: DataSet, root: Path, request: DataRequest) -> list[CacheFolder]:
    """The folders whose boxes hold the one wanted, so that narrowing a domain costs no second download."""
    from seasonal.project.domain import Domain

    wanted = request.domain or Domain()
    name = "_".join(f"{limit:z.4f}" for limit in (wanted.south, wanted.north, wanted.west, wanted.east))
    candidates = []
    for folder in [root / name, *sorted(root.glob("*"))]:
        if limits := _BOX.fullmatch(folder.name):
            south, north, west, east = map(float, limits.groups())
            box = Domain(south=south, north=north, west=west, east=east)
            if folder.name == name or _contains(box, wanted):
                candidates.append(CacheFolder(data_set, folder, box))
    return candidates


def _contains(outer: Domain, inner: Domain) -> bool:
    from seasonal.geo import wrap  # loads numpy

    across = outer.width == 360 or wrap(inner.west - outer.west, 0) + inner.width <= outer.width + 1e-9
    return across and outer.south <= inner.south and inner.north <= outer.north
