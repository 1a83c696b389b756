"""Scores and diagrams for one place, from saved hindcasts."""

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.verification.assess import assess
from seasonal.verification.pairs import ForecastPairs


def place_summary(hindcast: xr.Dataset, *, seed: int = 0) -> xr.Dataset:
    """What verification.nc would hold for a domain of one point, from that point's part of hindcast.nc."""

    def column(name: str) -> Array:
        return hindcast[name].transpose("year", ...).values.astype(float)[..., None]

    predicted, lower, upper = (column(name) if name in hindcast else None for name in ("predicted", "lower", "upper"))
    cases = ForecastPairs(
        years=hindcast["year"].values,
        observed=column("observed"),
        probability=column("probability"),
        threshold=column("threshold"),
        reference_probability=column("climatological_probability"),
        area=np.ones(1),
        predicted=predicted,
        lower=lower,
        upper=upper,
        level=float(hindcast["lower"].attrs["level"]) if "lower" in hindcast else ForecastPairs.level,
    )
    return assess(cases, resample=True, seed=seed).summary
