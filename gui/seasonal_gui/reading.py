"""Look at a project's data without fitting anything. This runs in the `read` worker."""

from collections import OrderedDict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from seasonal import workflow
from seasonal.findings import Finding
from seasonal.prepare.preview import Summary, describe, open_source
from seasonal.prepare.source_reader import identity
from seasonal.progress import Progress
from seasonal.project.schema import Project
from seasonal.project.sources import Source
from seasonal.results.datasets import zones_dataset
from seasonal.workflow.memory import Memory, Stamp, files_of, stamp_of

# A larger file is previewed inside its domain only.
_WHOLE_FILE_BYTES = 150e6
_PREVIEWS_KEPT = 12
_FEW_SERIES = 6


@dataclass(frozen=True, eq=False)
class Preview:
    """`stations` has each ID with its name.

    `series` is the record itself, where there are too few points for a map to say much. `record` is that of stations.
    """

    summary: Summary
    stations: dict[str, str]
    series: xr.DataArray | None
    record: xr.DataArray | None


@dataclass(frozen=True, eq=False)
class ZoneMap:
    """`shares` is each point's share in each zone, as in zones.nc."""

    shares: xr.DataArray
    shapes: dict[str, Any]
    sizes: dict[str, int]


@dataclass(frozen=True)
class Checked:
    """What a run would use. `checksums` are those of its files, in the order of run.json.

    `predictors` are the names by which a model chooses among them.
    """

    years: tuple[int, ...]
    forecast_years: tuple[int, ...]
    points: int
    findings: tuple[Finding, ...]
    checksums: tuple[str, ...]
    stamp: Stamp
    zones: ZoneMap | None
    predictors: tuple[str, ...]


class Reader:
    """Remembers what it has read for as long as the files stay the same. Runs share its `memory`."""

    def __init__(self) -> None:
        self._previews: OrderedDict[object, Preview] = OrderedDict()
        self.memory = Memory()
        self._last: tuple[object, Checked] | None = None

    def preview(self, source: Source, folder: Path, progress: Progress) -> Preview:
        stamp = stamp_of(files_of(source, folder))
        if source.file and sum(size for _, size, _ in stamp) < _WHOLE_FILE_BYTES:
            source = source.model_copy(update={"domain": None, "index": None})
        key = (identity(source), stamp, source.domain, getattr(source, "index", None), source.source and source.season)
        if key not in self._previews:
            record = open_source(source, folder, progress)
            summary, values = describe(record), record.values
            ids = values[summary.kind].values.tolist() if summary.kind != "grid" else []
            names = values["station_name"].values.tolist() if "station_name" in values.coords else ids
            stations = dict(zip(map(str, ids), map(str, names), strict=True))
            is_few = values.ndim == 2 and summary.points <= (1 if summary.extent else _FEW_SERIES)
            is_stations = values.ndim == 2 and summary.kind == "station"
            self._previews[key] = Preview(
                summary, stations, values if is_few else None, values if is_stations else None
            )
            if len(self._previews) > _PREVIEWS_KEPT:
                self._previews.popitem(last=False)
        return self._previews[key]

    def check(self, project: Project, folder: Path, progress: Progress) -> Checked:
        named = tuple(path for table in (project.predictand, *project.predictors) for path in files_of(table, folder))
        key = (project.model_dump_json(exclude={"title"}), folder, named)
        if self._last and self._last[0] == key:
            known = self._last[1]
            if stamp_of(tuple(path for path, _, _ in known.stamp)) == known.stamp:
                return known
        inputs = workflow.check(project, folder, progress, prepare=self.memory.prepare)
        stamp = stamp_of(inputs.files)
        zones = None
        if regions := inputs.regions:
            zones = ZoneMap(
                zones_dataset(regions.names, regions.weights, inputs.predictand)["weight"],
                dict(zip(regions.names, regions.shapes, strict=True)) if regions.shapes else {},
                dict(zip(regions.names, (regions.weights > 0).sum(1).tolist(), strict=True)),
            )
        years, ahead = tuple(inputs.years.tolist()), tuple(inputs.forecast_years.tolist())
        checksums = self.memory.checksums(inputs.files, progress)
        names = tuple(dict.fromkeys(one.group for one in inputs.predictors))
        checked = Checked(years, ahead, inputs.predictand.points.size, inputs.findings, checksums, stamp, zones, names)
        self._last = key, checked
        return checked
