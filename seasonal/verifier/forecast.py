"""The one shape that every source of forecasts gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from seasonal.arrays import Array
from seasonal.prepare.points import Points
from seasonal.project.schema import Categories
from seasonal.results.folder import Results
from seasonal.results.netcdf import read_dataset
from seasonal.seasons import Season
from seasonal.validation.likeness import Likeness


@dataclass(frozen=True)
class SavedHindcasts:
    """How a run tested its hindcasts, so that the same observations give the same verdict again."""

    leave_out: bool
    seed: int
    likeness: Likeness | None

    @classmethod
    def of(cls, results: Results, model: str) -> Self:
        path, likeness = results.folder(model) / "likeness.nc", None
        if path.is_file():
            saved = read_dataset(path)
            likeness = Likeness(saved["year"].values, saved["likeness"].values, saved["prior"].values)
        return cls(results.project.validation.scheme == "leave-k-out", results.run.seed, likeness)


@dataclass(frozen=True)
class ForecastSet:
    """One forecaster's forecasts in one file, which messages call `label`.

    `parts` are `(year, ..., point)` arrays under the names of forecast.nc; they include `probability` or `predicted`.
    `levels` are those of `quantile`. Where the points are zones, `shapes` are their polygons. `zones` has the
    `(point,)` weights of the zones to be scored apart. `results` is the run that made them, if it is ours.
    """

    name: str
    label: str
    season: Season | None
    years: Array
    points: Points
    parts: Mapping[str, Array]
    units: str = ""
    level: float = 0.8
    levels: Array | None = None
    shapes: tuple[Any, ...] | None = None
    zones: Mapping[str, Array] = field(default_factory=dict)
    categories: Categories = field(default_factory=Categories)
    results: Results | None = None
    optimistic: bool = False
    hindcasts: SavedHindcasts | None = None
