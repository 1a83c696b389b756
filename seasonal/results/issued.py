"""The forecasts that were issued: results folders that never change, each with what the public saw."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import xarray as xr
from pydantic import BaseModel, ValidationError

from seasonal.atomic import checksum
from seasonal.errors import DataError
from seasonal.frozen import ISSUE_RECORD, ISSUED, PUBLISHED, is_issued
from seasonal.messages import Text
from seasonal.results.folder import Results, open_results
from seasonal.results.netcdf import read_dataset

KEPT_INPUTS = "inputs"


class IssueRecord(BaseModel):
    """issued.json. `number` is 2 for the first correction. `files` has the checksum of every other file."""

    format: int = 1
    issued: datetime
    project: str
    number: int
    bulletin: str
    overrides: int
    files: dict[str, str]


class LastOutlook(BaseModel):
    """How an earlier outlook did, for the bulletin.

    Of `places` with a forecast and an observation, the outlook leant one way at `favoured`, and that way came true at
    `hits`; `expected` is how many would by chance. `observed` counts the places below, near and above normal.
    """

    season: str | None
    year: int
    places: int
    favoured: int
    hits: int
    expected: float
    observed: tuple[int, int, int]
    rpss: float | None


class _Carried(BaseModel):
    last_outlook: LastOutlook | None = None


def last_outlook(results: Results) -> LastOutlook | None:
    """What these results' bulletin is to say of the last outlook, if anything."""
    return _Carried.model_validate(results.record).last_outlook if results.project.bulletin.last_outlook else None


@dataclass(frozen=True)
class Issued:
    results: Results
    record: IssueRecord

    @property
    def path(self) -> Path:
        return self.results.path

    @property
    def start(self) -> int:
        """The season's first month, counted as `Season.start` does."""
        year, season = self.results.run.forecast_years[-1], self.results.season
        return season.start(year) if season else 12 * year

    def published(self) -> xr.Dataset:
        return read_dataset(self.path / PUBLISHED)

    def altered(self) -> list[str]:
        """The files that are no longer as they were issued."""
        files = self.record.files.items()
        return [name for name, sha in files if not (self.path / name).is_file() or checksum(self.path / name) != sha]


def open_issued(folder: Path) -> Issued:
    try:
        record = IssueRecord.model_validate_json((folder / ISSUE_RECORD).read_bytes())
    except (OSError, ValidationError):
        raise DataError(
            Text("{file} is missing or damaged.", file=folder / ISSUE_RECORD),
            code="damaged_issue",
            remedy=Text("Put it back from a backup, or move this forecast's folder elsewhere."),
        ) from None
    return Issued(open_results(folder), record)


def issued_in(folder: Path) -> list[Issued]:
    """The issued forecast that `folder` is, or those that it holds, in order of season and then of issue."""
    inner = [path for path in folder.iterdir() if not path.name.startswith(".")] if folder.is_dir() else []
    return in_order([open_issued(path) for path in ([folder] if is_issued(folder) else inner) if is_issued(path)])


def in_order(issues: Sequence[Issued]) -> list[Issued]:
    return sorted(issues, key=lambda one: (one.start, one.results.target, one.record.issued, one.record.number))


def issued_for(project_file: Path) -> list[Issued]:
    """What was issued from this project. Other projects may share its folder."""
    return [one for one in issued_in(project_file.parent / ISSUED) if one.record.project == project_file.name]
