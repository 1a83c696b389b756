"""Forecasts beside what happened: what every score is a function of."""

from collections.abc import Callable
from dataclasses import dataclass

from seasonal.arrays import Array


@dataclass(frozen=True)
class ForecastPairs:
    """A year or point without a forecast or an observation is NaN, and is not scored.

    `years` is `(year,)`, ascending, possibly with gaps. `observed`, `predicted`, `reference_value`, `lower` and `upper`
    are `(year, point)`. `probability` and `reference_probability` are `(year, category, point)`. `threshold` is
    `(year, 2, point)`; a value on a threshold is in the higher category. `area` is `(point,)`.

    The reference is the climatology known to each forecast: its mean, its quantiles, and its probabilities, which are
    the true frequencies where ties make the thresholds degenerate. `lower` and `upper` bound the central interval of
    probability `level`. `quantile(p)` gives every forecast's `(year, point)` quantile. Forecasts that are category
    probabilities alone have none of the optional parts. `leave_out` says that each forecast was learnt from the others'
    years, as in a leave-k-out validation.
    """

    years: Array
    observed: Array
    probability: Array
    threshold: Array
    reference_probability: Array
    area: Array
    predicted: Array | None = None
    reference_value: Array | None = None
    lower: Array | None = None
    upper: Array | None = None
    level: float = 0.8
    leave_out: bool = False
    quantile: Callable[[float], Array] | None = None
    reference_quantile: Callable[[float], Array] | None = None
