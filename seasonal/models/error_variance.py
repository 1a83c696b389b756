"""The width of a forecast, and of its no-signal twin, from the errors of the cross-validation inside the fold."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models.distributions import Distribution, StudentT
from seasonal.models.fold import Fold


@dataclass(frozen=True)
class NoSignal:
    """What a method would forecast if it had nothing to say: a `(1, point)` `distribution` of the forecast's own kind.

    `error_share`, `(point,)`, is the share of that variance that the method leaves unexplained. `signal()` gives what
    it does explain in the inner folds' years, `(inner fold, point)`, in no-signal standard deviations.
    """

    distribution: Distribution
    error_share: Array
    signal: Callable[[], Array]


@dataclass(frozen=True)
class CrossValidatedT(StudentT):
    """It keeps the `(inner fold, point)` `hindcasts` that gave its width, so that its no-signal twin can be made."""

    hindcasts: Array

    def no_signal(self, fold: Fold, centre: Array | None = None) -> NoSignal:
        """`centre` is the `(point,)` fit to no predictor, if that is not the mean."""
        means = fold.inner.mean @ fold.y
        variance = np.maximum(mean_squared_error(means, fold), 1e-200)
        null = StudentT((fold.y.mean(0) if centre is None else centre)[None], np.sqrt(variance)[None], self.dof)
        return _against(null, self.hindcasts, means, variance, fold)


def no_signal_from(distribution: Distribution, hindcasts: Array, fold: Fold) -> NoSignal:
    """For a method with a distribution of its own. `hindcasts` are its `(inner fold, point)` predictions."""
    means = fold.inner.mean @ fold.y
    return _against(distribution, hindcasts, means, np.maximum(mean_squared_error(means, fold), 1e-200), fold)


def _against(null: Distribution, hindcasts: Array, means: Array, variance: Array, fold: Fold) -> NoSignal:
    return NoSignal(
        null, mean_squared_error(hindcasts, fold) / variance, lambda: (hindcasts - means) / np.sqrt(variance)
    )


def mean_squared_error(hindcasts: Array, fold: Fold) -> Array:
    """`(point,)`, from `(inner fold, point)` predictions. Filled values are not counted."""
    if fold.rules.clip_in_search and fold.zero_bound:
        hindcasts = np.maximum(hindcasts, 0)
    squares = (hindcasts - fold.y[fold.inner.target]) ** 2
    if fold.known is None:
        return squares.mean(0)
    known = fold.known[fold.inner.target]
    return np.where(known.any(0), (squares * known).sum(0) / np.maximum(known.sum(0), 1), squares.mean(0))


def student_t(
    centre: Array, hindcasts: Array, fold: Fold, terms: float, leverage: Array | None = None
) -> CrossValidatedT:
    """The distribution round `(new year, point)` predictions of a model with `terms` slopes.

    `hindcasts` are its `(inner fold, point)` predictions. Their errors already hold the sampling error of a year of
    average leverage, so only the new year's `leverage`, `(new year,)` or `(new year, point)`, beyond that is added.
    CPT adds all of it, and divides by the degrees of freedom as well.
    """
    years = len(fold.y)
    dof = max(years - terms - 1, 3)
    variance = mean_squared_error(hindcasts, fold)[None]
    if leverage is not None:
        factor = years / dof if fold.rules.inflate_variance else 1 / (1 + (terms + 1) / years)
        variance = variance * factor * (1 + leverage.reshape(len(centre), -1))
    return CrossValidatedT(centre, np.sqrt(variance), dof, hindcasts)
