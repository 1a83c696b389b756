"""A project's data, read, checked and paired by date: all that the models and the results are made from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import Finding
from seasonal.monthly_values import Months
from seasonal.prepare.points import Points
from seasonal.project.update import JoinedPeriod
from seasonal.seasons import Season

Quantity = Literal["rainfall", "temperature", "count", "date", "other"]
PredictorKind = Literal["model", "field", "index"]


@dataclass(frozen=True)
class Field:
    """One value per season and point: `values` is `(year, point)`, float64, with NaN in the gaps.

    `name` is for people ("Rainfall", "sst"). `season` is None only for a yearly series that names no months.
    `aggregate` says how months or days made the season. `understood` says how the file was read.
    """

    name: str
    values: Array
    points: Points
    season: Season | None
    units: str
    quantity: Quantity
    aggregate: str
    understood: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class PairedPredictor:
    """A predictor at one lag. Its rows are the training years and then the forecast years, of the *target*.

    `position` is its place among the project's `[[predictors]]`, and `group` that table's name, by which models choose
    predictors; the lags of one table share both, and come latest first. Field names are unique. The predictor's own
    year is the target's plus `offset`. `lead` is as in `seasons.Pairing`; for a dynamical model's output with start
    dates it counts from the start.

    A year that an `optional` predictor lacks is a row of NaN, at all its lags. Every year has at least one predictor.
    A set of models gives several groups at one `position`. `kind` tells a dynamical model's output from an observed
    field and from an index. Where its files have ensemble members, `members(points)` reads them at those of its
    points, as `(year, member, point)`; a year with fewer members than others has NaN for the rest.
    """

    field: Field
    group: str
    position: int
    offset: int
    lead: int | None
    optional: bool = False
    kind: PredictorKind = "field"
    members: Callable[[Array], Array] | None = None

    @property
    def present(self) -> Array:
        """`(training and forecast year,)`: true where it has any value."""
        return np.asarray(np.isfinite(self.field.values).any(1))


@dataclass(frozen=True)
class Regions:
    """Named zones over the predictand's points.

    `weights` is `(zone, point)`: each point's share in a zone's mean, zero outside it; rows add to one, or to zero for
    a zone that holds no point. `shapes` are shapely polygons, where the zones have them. `members` names the stations
    of each zone. `indexed` says that the predictand's points *are* the zones, so that `weights` is the identity.
    """

    names: tuple[str, ...]
    weights: Array
    shapes: tuple[Any, ...] | None = None
    members: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    indexed: bool = False


@dataclass(frozen=True)
class UnderWay:
    """A season in two parts, whose whole is `so_far + share * rest`.

    The rows are the training years, the years to forecast, which are `ahead`, and the normal years; `rest` lacks those
    ahead. `months` is `(row, month, point)`: each month's part in the whole, which is its value times its `weights`,
    `(row, month)`. They are 1 in a total. The two callables are as `Inputs.predictand_for_fold` is.
    """

    period: JoinedPeriod
    months: Array
    weights: Array
    ahead: slice
    so_far: Array
    rest: Array
    share: Array
    so_far_for_fold: Callable[[Array], Array] | None = None
    rest_for_fold: Callable[[Array], Array] | None = None

    @classmethod
    def of(cls, period: JoinedPeriod, months: Array, weights: Array, ahead: slice, *, mean: bool) -> "UnderWay":
        so_far, to_come = (part.sum(1) for part in np.split(months, [period.count], axis=1))
        share = weights[:, period.count :].sum(1, keepdims=True) if mean else np.ones((len(weights), 1))
        return cls(period, months, weights, ahead, so_far, np.delete(to_come / share, ahead, 0), share)

    @property
    def whole(self) -> Array:
        """In the rows of `rest`."""
        return np.delete(self.so_far, self.ahead, 0) + np.delete(self.share, self.ahead, 0) * self.rest


@dataclass(frozen=True)
class Inputs:
    """`years` are the usable training years, ascending, possibly with gaps: the rows of the predictand.

    `span` is the first and last training year as asked for or found. `forecast_years` may be empty.
    `history` is `(training and forecast year, month, point)`: the predictand's own last months before the forecast is
    issued, latest first, and never reaching back into the previous target season. It is read only on request, and is
    None if the file has no such months.
    `months` are the predictors in every month, by `group`. They too are read only on request.
    `normal_years` are the years of the normal period that the predictand has but that are not training years,
    ascending. They may include a forecast year. `normal_values` is `(normal year, point)`.
    `predictand_for_fold` is given where the predictand is defined from data, as a standardised regional index is. It
    takes the row numbers of a fold's training years and returns all `(year, point)` values as defined by those rows:
    those of the training years, and then those of the normal years.
    In a season that is `under_way` the predictand is still the whole, but the predictors are paired with its rest.
    """

    predictand: Field
    predictors: tuple[PairedPredictor, ...]
    years: Array
    span: tuple[int, int]
    forecast_years: Array
    zero_bound: bool
    files: tuple[Path, ...] = ()
    findings: tuple[Finding, ...] = ()
    regions: Regions | None = None
    history: Array | None = None
    months: Mapping[str, Months] = field(default_factory=dict)
    predictand_for_fold: Callable[[Array], Array] | None = None
    normal_years: Array = field(default_factory=lambda: np.empty(0, int))
    normal_values: Array = field(default_factory=lambda: np.empty((0, 0)))
    under_way: UnderWay | None = None

    @property
    def of_rest(self) -> "Inputs":
        """Dated as the months that the predictors forecast. The predictand's values stay those of the whole."""
        if self.under_way is None:
            return self
        period = self.under_way.period
        later = period.years_to(period.count)
        return replace(
            self,
            predictand=replace(self.predictand, season=period.rest),
            predictors=tuple(replace(one, offset=one.offset - later) for one in self.predictors),
            years=self.years + later,
            forecast_years=self.forecast_years + later,
        )
