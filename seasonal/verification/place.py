"""Scores and diagrams for one place, from saved hindcasts."""

import numpy as np
import xarray as xr

from seasonal.verification.assess import assess
from seasonal.verification.pairs import ForecastPairs


def place_summary(hindcast: xr.Dataset, *, seed: int = 0) -> xr.Dataset:
    """What verification.nc would hold for a domain of one point, from that point's part of hindcast.nc."""

    parts = {
        str(name): values.transpose("year", ...).values.astype(float)[..., None]
        for name, values in hindcast.data_vars.items()
        if "year" in values.dims
    }
    level = float(hindcast["lower"].attrs["level"]) if "lower" in hindcast else ForecastPairs.level
    cases = ForecastPairs.of(hindcast["year"].values, parts, np.ones(1), level=level, leave_out=False)
    return assess(cases, resample=True, seed=seed).summary
