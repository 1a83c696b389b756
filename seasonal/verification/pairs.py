"""Forecasts beside what happened: what every score is a function of."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from seasonal.arrays import Array
from seasonal.validation.likeness import Likeness

UNDER_WAY = {
    **{name: name for name in ("so_far", "rest_share", "rest_probability", "rest_threshold")},
    "rest_climatological_probability": "rest_reference_probability",
}
# Each array's name in hindcast.nc and forecast.nc, and the field that holds it.
FIELDS = {
    "observed": "observed",
    "predicted": "predicted",
    "probability": "probability",
    "threshold": "threshold",
    "forecast_threshold": "forecast_threshold",
    "lower": "lower",
    "upper": "upper",
    "climatological_probability": "reference_probability",
    "climatological_mean": "reference_value",
    "no_signal": "no_signal",
    "trend_probability": "trend_probability",
    "crps": "crps",
    "variance": "variance",
    "climatological_crps": "reference_crps",
    **UNDER_WAY,
}


@dataclass(frozen=True)
class ForecastPairs:
    """A year or point without a forecast or an observation is NaN, and is not scored.

    `years` is `(year,)`, ascending, possibly with gaps. `observed`, `predicted`, `reference_value`, `lower` and `upper`
    are `(year, point)`. `probability` and `reference_probability` are `(year, category, point)`. `threshold` is
    `(year, 2, point)`; a value on a threshold is in the higher category. `area` is `(point,)`.

    The reference is the climatology known to each forecast: its mean, its quantiles, and its probabilities, which are
    the true frequencies where ties make the thresholds degenerate. `lower` and `upper` bound the central interval of
    probability `level`. `no_signal` is each forecast's value had the model had nothing to say, and `trend_probability`
    the forecast of a trend alone. `crps`, `variance` and `reference_crps` are of the whole distributions. Forecasts
    that are category probabilities alone have none of the optional parts. `leave_out` says that each forecast was
    learnt from the others' years, as in a leave-k-out validation. `likeness` is that of the predictors, where they are
    known. `forecast_threshold` is as `threshold`, but cuts the forecast values into categories of the usual sizes.

    A season under way is `so_far + rest_share * rest`. Its reference is the observed months plus climatology, and the
    other `rest_` parts are the forecast of the rest in its own categories.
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
    no_signal: Array | None = None
    trend_probability: Array | None = None
    crps: Array | None = None
    variance: Array | None = None
    reference_crps: Array | None = None
    likeness: Likeness | None = None
    forecast_threshold: Array | None = None
    so_far: Array | None = None
    rest_share: Array | None = None
    rest_probability: Array | None = None
    rest_threshold: Array | None = None
    rest_reference_probability: Array | None = None

    @classmethod
    def of(
        cls,
        years: Array,
        parts: Mapping[str, Array],
        area: Array,
        *,
        level: float,
        leave_out: bool,
        likeness: Likeness | None = None,
    ) -> Self:
        """The one way to make pairs: from `(year, ..., point)` arrays under their names in the results' files.

        Points that are not `judged` get no area: they have scores of their own, but do not count in a region's.
        """
        if "judged" in parts:
            area = area * np.atleast_2d(parts["judged"] > 0).any(0)
        arrays = {field: parts[name] for name, field in FIELDS.items() if name in parts}
        if "probability" not in arrays:
            arrays["probability"] = np.full(arrays["reference_probability"].shape, np.nan)
        return cls(years, **arrays, area=area, level=level, leave_out=leave_out, likeness=likeness)

    @cached_property
    def rest(self) -> "ForecastPairs | None":
        """In a season under way, the forecast months alone."""
        if self.so_far is None or self.rest_probability is None:
            return None
        from seasonal.verification.under_way import rest_pairs

        return rest_pairs(self)

    @property
    def parts(self) -> dict[str, Array]:
        """The arrays that `of` takes."""
        return {name: values for name, field in FIELDS.items() if (values := getattr(self, field)) is not None}
