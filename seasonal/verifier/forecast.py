"""The one shape that every source of forecasts gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from seasonal.arrays import Array
from seasonal.prepare.points import Points
from seasonal.project.schema import Categories
from seasonal.results.folder import Results
from seasonal.seasons import Season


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
