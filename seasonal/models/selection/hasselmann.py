"""Hasselmann's (1979, sections 5 and 6) test of a nested sequence of regressions.

The order of the predictors is fixed before the predictand is looked at. Ordering them by how well they fit would make
any noise look significant.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import betainc, betaincinv

from seasonal.arrays import Array

_LEVEL = 0.05


@dataclass(frozen=True)
class NestedTest:
    """For each regression: its number of `terms`, and the share of the variance that it explains, `fitted_skill`.

    `freedom` is one less than the number of years. `shape` are the two parameters of the beta distribution that the
    fitted skill has if the predictors are unrelated.
    """

    terms: Array
    fitted_skill: Array
    freedom: int
    shape: tuple[Array, Array]

    @classmethod
    def of(cls, terms: Array, fitted_skill: Array, gram: Array) -> Self:
        """`gram` holds the `(year, year)` products of the standardised predictand, with a trace of one.

        The beta distribution has the right mean and variance. For one point it is exact, and Hasselmann's chi-squared
        is its limit in a long record. For a field it narrows as far as the points are independent.
        """
        freedom = len(gram) - 1
        mean = terms / freedom
        unevenness = max((gram * gram).sum() - 1 / freedom, 1e-12)
        variance = 2 * mean * (1 - mean) * freedom * unevenness / max((freedom - 1) * (freedom + 2), 1)
        total = mean * (1 - mean) / variance - 1
        return cls(terms, fitted_skill, freedom, (mean * total, (1 - mean) * total))

    @property
    def rho_squared(self) -> Array:
        """With no predictability each orthonormal coefficient has the variance 1 / freedom."""
        return self.freedom * self.fitted_skill

    @property
    def critical(self) -> Array:
        return np.asarray(self.freedom * betaincinv(*self.shape, 1 - _LEVEL))

    @property
    def p_value(self) -> Array:
        return np.asarray(betainc(self.shape[1], self.shape[0], np.clip(1 - self.fitted_skill, 0, 1)))

    @property
    def artificial_skill(self) -> Array:
        return self.terms * (1 - self.fitted_skill) / (self.freedom - self.terms)

    @property
    def expected_forecast_skill(self) -> Array:
        return self.fitted_skill - 2 * self.artificial_skill

    def choice(self) -> int | None:
        """The sequence may end at any regression that is significant. This is the one that should forecast best."""
        significant = self.rho_squared > self.critical
        if not significant.any():
            return None
        return int(np.argmax(np.where(significant, self.expected_forecast_skill, -np.inf)))
