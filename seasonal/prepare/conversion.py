"""One value per season and point from any data file, in the file's own units."""

from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from seasonal.findings import Finding
from seasonal.formats.limits import within_memory
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.opened_source import all_seasons, open_table, season_of
from seasonal.prepare.source_reader import SourceReader, label
from seasonal.progress import SILENT, Progress
from seasonal.project.needs import months_needed
from seasonal.project.sources import Source
from seasonal.seasons import Season


@dataclass(frozen=True)
class Converted:
    """`values` is named "value", on `year` and the point dimensions. `files` are those that were read."""

    values: xr.DataArray
    season: Season | None
    files: tuple[Path, ...]
    findings: tuple[Finding, ...]


def convert(source: Source, folder: Path, progress: Progress = SILENT) -> Converted:
    log = FindingLog(label(source))
    with within_memory(log.label):
        opened = open_table(source, months_needed(source), SourceReader(folder), log, progress, own_units=True)
        yearly = all_seasons(opened, season_of(opened))
    field = yearly.field
    values = field.points.unflatten(field.values, ("year",)).assign_coords(year=yearly.years).rename("value")
    values.attrs = {"long_name": field.name, "units": field.units, "aggregate": field.aggregate}
    if field.season is not None:
        values.attrs["season"] = str(field.season)
    return Converted(values, field.season, opened.record.files, tuple(dict.fromkeys(log.findings)))
