"""Forecasts from some of the predictors, scored against the forecast from all of them in the same cases."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from seasonal.arrays import Array
from seasonal.verification import bootstrap
from seasonal.verification.accumulate import Outcomes, blocks
from seasonal.verification.moments import ratio
from seasonal.verification.pairs import ForecastPairs

# Above and below normal must differ by this much more than usual for a forecast to lean either way.
LEAST_LEAN = 0.05


@dataclass(frozen=True)
class Rival:
    """Sums of ranked probability scores, in the cases that a rival shares with the pooled forecast.

    The first axis is the rival, the pooled forecast and climatology. `by_year` is weighted by area.
    """

    by_year: Array
    by_point: Array
    years: Array

    @classmethod
    def of(cls, probability: Array, pooled: ForecastPairs) -> Self:
        """`probability` is `(year, category, point)`, NaN where the rival has no hindcast."""
        rival = replace(pooled, probability=probability)
        by_year, by_point = np.zeros((3, len(pooled.years))), np.zeros((3, len(pooled.area)))
        for block in blocks(pooled):
            own, whole = Outcomes.of(rival, block), Outcomes.of(pooled, block)
            errors = np.array([own.probability, whole.probability, whole.reference]) - whole.occurred
            scores = (errors[:, ::2] ** 2).sum(1) * (own.valid & whole.valid)
            by_year += scores @ pooled.area[block]
            by_point[:, block] = scores.sum(1)
        scored = by_year[2] > 0
        return cls(by_year[:, scored], by_point, pooled.years[scored])

    @property
    def rpss(self) -> Array:
        """The rival's and the pooled forecast's, for the whole domain."""
        return 1 - ratio(self.by_year[:2].sum(1), self.by_year[2].sum())

    @property
    def rpss_map(self) -> Array:
        return 1 - ratio(self.by_point[0], self.by_point[2])

    def pooled_lead(self, seed: int) -> Array:
        """The pooled forecast's RPSS less the rival's, and the limits of its interval from resampled years."""
        lead, reference = self.by_year[0] - self.by_year[1], self.by_year[2]
        limits = np.full(2, np.nan)
        if len(self.years) >= bootstrap.FEWEST_TO_RESAMPLE:
            length = bootstrap.block_length(lead[:, None], self.years)
            counts = bootstrap.year_counts(len(lead), length, np.random.default_rng(seed))
            limits = bootstrap.limits(ratio(counts @ lead, counts @ reference))
        return np.array([ratio(lead.sum(), reference.sum()), *limits])


def lean(probability: Array, climatological: Array) -> Array:
    """How much likelier above normal is than below, beyond what is usual, from `(..., category, point)`."""
    shift = probability - climatological
    return shift[..., 2, :] - shift[..., 0, :]


def agreement(leans: Array) -> Array:
    """`(point,)`: how many of the `(forecast, point)` leans are towards above, less how many are towards below."""
    votes = (leans >= LEAST_LEAN).sum(0) - (leans <= -LEAST_LEAN).sum(0)
    return np.where(np.isfinite(leans).any(0), votes, np.nan)
