"""What the best of several tries would score by luck alone.

The observed years are shuffled against each try's hindcasts, with one shuffle for all the tries. Tries that are nearly
the same then count as nearly one, and tries that are unlike count in full.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.exploration.series import mean_of, trend_line
from seasonal.prepare.points import Points
from seasonal.verification.moments import ratio

_SHUFFLES = 2000


@dataclass(frozen=True)
class Agreement:
    """`products[a, b]` is the area-mean product of the forecast for `years[a]` and the observation of `years[b]`."""

    years: Array
    products: Array

    @property
    def correlation(self) -> float:
        return float(np.trace(self.products))


@dataclass(frozen=True)
class Luck:
    """With no skill, the best correlation passes `usual` half of the time, and `rare` one time in twenty."""

    best: float
    usual: float
    rare: float


def agreement(hindcast: xr.Dataset) -> Agreement:
    """Between the tilt of the odds towards above normal and the observations, both without their trends."""
    if "so_far" in hindcast:  # a season under way, of which only the rest is forecast
        rest_alone = {name: hindcast[f"rest_{name}"] for name in ("probability", "climatological_probability")}
        hindcast = hindcast.assign(rest_alone, observed=hindcast["observed"] - hindcast["so_far"])
    tilt = hindcast["probability"] - hindcast["climatological_probability"]
    tilt = tilt.sel(category="above", drop=True) - tilt.sel(category="below", drop=True)
    points = Points(xr.ones_like(tilt.isel(year=0, drop=True), bool))
    forecast, observed = points.flatten(tilt), points.flatten(hindcast["observed"])
    known = np.isfinite(forecast + observed)
    rows, units = known.any(1), []
    years = hindcast["year"].values[rows]
    for side in (forecast, observed):
        values = np.where(known, side, np.nan)[rows].astype(float)
        rest = np.nan_to_num(values - trend_line(values, years, years))
        length = np.linalg.norm(rest, axis=0)
        units.append(np.nan_to_num(ratio(rest, length * (length > 1e-6 * (1 + np.abs(mean_of(values)))))))
    weights = points.area * known.any(0)
    return Agreement(years, (units[0] * weights) @ units[1].T / max(weights.sum(), 1e-12))


def best_by_luck(tries: Sequence[Agreement], seed: int = 0) -> Luck:
    years = np.unique(np.concatenate([one.years for one in tries]))
    keys = np.random.default_rng(seed).random((_SHUFFLES, len(years)))
    null = [
        one.products[np.arange(len(one.years)), keys[:, np.isin(years, one.years)].argsort(1)].sum(1) for one in tries
    ]
    usual, rare = np.quantile(np.max(null, axis=0), [0.5, 0.95]).tolist()
    return Luck(max(one.correlation for one in tries), usual, rare)
