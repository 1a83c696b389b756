"""The width of a forecast, from the errors of the cross-validation inside the fold."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.distributions import StudentT
from seasonal.models.fold import Fold


def mean_squared_error(hindcasts: Array, fold: Fold) -> Array:
    """`(point,)`, from `(inner fold, point)` predictions. Filled values are not counted."""
    if fold.rules.clip_in_search and fold.zero_bound:
        hindcasts = np.maximum(hindcasts, 0)
    squares = (hindcasts - fold.y[fold.inner.target]) ** 2
    if fold.known is None:
        return squares.mean(0)
    known = fold.known[fold.inner.target]
    return np.where(known.any(0), (squares * known).sum(0) / np.maximum(known.sum(0), 1), squares.mean(0))


def student_t(centre: Array, hindcasts: Array, fold: Fold, terms: float, leverage: Array | None = None) -> StudentT:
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
    return StudentT(centre, np.sqrt(variance), dof)
