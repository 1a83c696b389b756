"""Forecasts beside what happened: what every score is a function of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from seasonal.arrays import Array

# Each array's name in hindcast.nc and forecast.nc, and the field that holds it.
_SAVED_AS = {
    "observed": "observed",
    "predicted": "predicted",
    "probability": "probability",
    "threshold": "threshold",
    "lower": "lower",
    "upper": "upper",
    "climatological_probability": "reference_probability",
    "climatological_mean": "reference_value",
}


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

    @classmethod
    def of(
        cls,
        years: Array,
        parts: Mapping[str, Array],
        area: Array,
        *,
        level: float,
        leave_out: bool,
        quantiles: tuple[Callable[[float], Array], Callable[[float], Array]] | None = None,
    ) -> Self:
        """The one way to make pairs: from `(year, ..., point)` arrays under their names in the results' files.

        `quantiles` are those of the forecasts and of their climatologies.
        """
        arrays = {field: parts[name] for name, field in _SAVED_AS.items() if name in parts}
        if "probability" not in arrays:
            arrays["probability"] = np.full(arrays["reference_probability"].shape, np.nan)
        own, reference = quantiles or (None, None)
        return cls(
            years, **arrays, area=area, level=level, leave_out=leave_out, quantile=own, reference_quantile=reference
        )

    @property
    def parts(self) -> dict[str, Array]:
        """The arrays that `of` takes."""
        return {name: values for name, field in _SAVED_AS.items() if (values := getattr(self, field)) is not None}
