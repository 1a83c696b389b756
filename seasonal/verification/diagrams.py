"""ROC curves and reliability curves of cases pooled over points."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.verification.moments import ratio
from seasonal.verification.scores.categorical import TIE

WARNING_LEVELS = np.arange(101, -1, -1) / 100
_CLASSES = 1000


@dataclass(frozen=True)
class Discrimination:
    """One category's weighted events and other cases, `(class, year)`, in classes of rising `probability`."""

    probability: Array
    events: Array
    others: Array

    @classmethod
    def of(cls, probability: Array, occurred: Array, weight: Array) -> "Discrimination":
        """From `(year, point)` arrays. A large sample is classed to a tenth of a percent; a small one is exact."""
        if probability.size <= _CLASSES:
            steps, member = np.unique(np.rint(probability / TIE), return_inverse=True)
            levels = steps * TIE
        else:
            levels = np.arange(_CLASSES + 1) / _CLASSES
            member = np.minimum(((probability + TIE) * _CLASSES).astype(np.intp), _CLASSES)
        years = len(probability)
        cell = (member.reshape(probability.shape) * years + np.arange(years)[:, None]) * 2 + occurred
        sums = np.bincount(cell.ravel(), weight.ravel(), len(levels) * years * 2).reshape(len(levels), years, 2)
        used = sums.any(axis=(1, 2))
        return cls(levels[used], sums[used, :, 1], sums[used, :, 0])

    def area(self, counts: Array) -> Array:
        """The area under the curve for each row of `(sample, year)` counts."""
        events, others = self.events @ counts.T, self.others @ counts.T
        beaten = np.cumsum(others, axis=0) - others / 2
        return ratio((events * beaten).sum(axis=0), events.sum(axis=0) * others.sum(axis=0))

    def curve(self, levels: Array | None = None) -> tuple[Array, Array]:
        """False alarm rates and hit rates of warnings at or above each level; by default, at every class."""
        first = (
            np.arange(len(self.probability), -1, -1)
            if levels is None
            else np.searchsorted(self.probability, levels - TIE)
        )
        others, events = (np.append(np.cumsum(part.sum(axis=1)[::-1])[::-1], 0) for part in (self.others, self.events))
        return ratio(others[first], others[0]), ratio(events[first], events[0])


def reliability_curve(bins: Array) -> tuple[Array, Array, Array]:
    """Each bin's share of the forecasts, mean probability and observed frequency, from `binned` sums."""
    cases, events, issued = bins
    return ratio(cases, cases.sum(axis=1, keepdims=True)), ratio(issued, cases), ratio(events, cases)
