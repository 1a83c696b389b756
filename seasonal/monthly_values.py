"""A predictor in every month, for a method that learns how it moves from one month to the next."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from seasonal.arrays import Array


@dataclass(frozen=True)
class Months:
    """`values` is `(training year, month, point)`: the twelve months up to the end of its season, latest first.

    So the rows of consecutive years follow each other without a gap. `ahead` counts the months from the middle of the
    predictor's season to each month of the target season. A year goes on for `reach` months after its row ends: to the
    end of its target season, or of the calendar year if that is later.
    """

    values: Array
    ahead: Array
    reach: int

    def visible(self, years: Array, train: Array) -> Array:
        """`(split, year, month)`: what each of the `(split, year)` sets of training `years` may see.

        That is the months of its own rows, less those that an earlier year reaches which is not among its years.
        """
        seen = np.repeat(train[:, :, None], 12, axis=2)
        for back in range(1, (self.reach + 11) // 12 + 1):
            trained = train @ (years[:, None] == years - back)
            seen &= trained[:, :, None] | (12 * back - np.arange(12) > self.reach)
        return seen

    def cut(self, rows: Array, years: Array, *, detrend: bool) -> Self:
        """The anomalies of these `rows`, whose `years` they are, with NaN in all that they may not see.

        Each calendar month loses its own mean and, with `detrend`, its own straight line.
        """
        values = self.values[rows]
        values[~self.visible(years, np.ones((1, len(rows)), bool))[0]] = np.nan
        known = np.isfinite(values)
        count = np.maximum(known.sum(0), 1)
        values -= values.sum(0, where=known) / count
        if detrend:
            time = known * years[:, None, None].astype(float)
            time = known * (time - time.sum(0) / count)
            values -= time * (time * values).sum(0, where=known) / np.maximum((time**2).sum(0), 1e-12)
        return replace(self, values=values)
