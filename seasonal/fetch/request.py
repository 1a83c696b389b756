"""What a project wants of a data set, and the folder of the cache that answers it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from seasonal.errors import ProjectError
from seasonal.fetch.cache import CacheFolder, cache_folder
from seasonal.fetch.catalogue import DataSet, find
from seasonal.messages import Text
from seasonal.seasons import ALL_MONTHS, MONTHS, Season, month_number

if TYPE_CHECKING:
    from seasonal.project.domain import Domain
    from seasonal.project.schema import Project

_BOX = re.compile("_".join([r"(-?\d+\.\d+)"] * 4))


@dataclass(frozen=True)
class DataRequest:
    """A source, with the calendar months and the box that are wanted of it; None is all."""

    source: str
    months: frozenset[int] | None = None
    domain: Domain | None = None


@dataclass(frozen=True)
class ModelRun:
    """The forecasts that `model` starts in month `start` of each year, for `season`."""

    model: str
    start: int
    season: Season

    def prefix(self, field: str, kind: str) -> str:
        """How the names of its files begin; `kind` is "hcst" or "fcst"."""
        return f"{self.model}_{field}_{kind}_{MONTHS[self.start - 1]}ic_{self.season.first}-{self.season.months[-1]}_"


def project_requests(project: Project) -> list[DataRequest]:
    """What a run of the project will ask `locate` for."""
    from seasonal.project.needs import domain_to_read, months_needed

    return [
        DataRequest(table.source, months_needed(table) if table.season else None, domain_to_read(table))
        for table in (project.predictand, *project.predictors)
        if table.source
    ]


def model_run(request: DataRequest) -> ModelRun:
    """Read "nmme-precip:cfsv2:Jul". The defaults are the multi-model mean, started the month before the season."""
    months = request.months or ALL_MONTHS
    firsts = [month for month in months if (month - 2) % 12 + 1 not in months]
    if len(firsts) != 1:
        raise ProjectError(
            Text("The source '{source}' has a file for each season.", source=request.source),
            code="source_needs_season",
            remedy=Text("Give a season, such as OND."),
        )
    season = Season(firsts[0], len(months))
    name, *options = [part.strip() for part in request.source.lower().split(":")]
    starts = [start for option in options if (start := month_number(option))]
    models = [option for option in options if not month_number(option)]
    if len(starts) > 1 or len(models) > 1 or not all(re.fullmatch(r"\w[\w.-]*", model) for model in models):
        raise ProjectError(
            Text(
                "'{source}' should name one model and one start month, as '{name}:cfsv2:Jul' does.",
                source=request.source,
                name=name,
            ),
            code="bad_source_options",
        )
    return ModelRun(models[0] if models else "nmme", starts[0] if starts else season.shifted(-1).first, season)


def folder_for(request: DataRequest) -> CacheFolder:
    data_set = find(request.source)
    root = cache_folder() / data_set.name
    if data_set.kind == "file":
        return CacheFolder(data_set, root)
    if data_set.kind == "model":
        run = model_run(request)
        return CacheFolder(data_set, root / f"{run.model}_{MONTHS[run.start - 1]}_{run.season}")
    return _monthly_folder(data_set, request)


def _monthly_folder(data_set: DataSet, request: DataRequest) -> CacheFolder:
    """The fullest folder whose box holds the one wanted, so that narrowing a domain costs no second download."""
    from seasonal.project.domain import Domain

    wanted = request.domain or Domain()
    root = cache_folder() / data_set.name
    name = "_".join(f"{limit:z.4f}" for limit in (wanted.south, wanted.north, wanted.west, wanted.east))
    candidates = []
    for folder in [root / name, *sorted(root.glob("*"))]:
        if limits := _BOX.fullmatch(folder.name):
            south, north, west, east = map(float, limits.groups())
            box = Domain(south=south, north=north, west=west, east=east)
            if folder.name == name or _contains(box, wanted):
                candidates.append(CacheFolder(data_set, folder, box))
    months = request.months or ALL_MONTHS
    return max(candidates, key=lambda cache: sum(month % 12 + 1 in months for month in cache.months_held()))


def _contains(outer: Domain, inner: Domain) -> bool:
    from seasonal.geo import wrap  # loads numpy

    across = outer.width == 360 or wrap(inner.west - outer.west, 0) + inner.width <= outer.width + 1e-9
    return across and outer.south <= inner.south and inner.north <= outer.north
