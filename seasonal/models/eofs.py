"""EOFs of many splits at once, in the space of years.

With a few dozen years and many points, the EOFs' time series are the eigenvectors of the years-by-years Gram matrix.
The points are touched once, to form that matrix, so the cost is linear in their number.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seasonal.arrays import Array, runs
from seasonal.models.splits import Splits

# A variance or an eigenvalue below this share of the whole is rounding error.
NEGLIGIBLE = 1e-11
_POINTS_AT_ONCE = 256


@dataclass(frozen=True)
class Modes:
    """The EOFs of each split, largest first. Modes beyond the data's rank are zero throughout.

    `series` is `(split, training year, mode)`, of unit length and zero in the withheld years. `target` is
    `(split, mode)`: the predicted year's scores on the same scale. `singular` is `(split, mode)`.
    """

    series: Array
    target: Array
    singular: Array

    @property
    def rank(self) -> int:
        """The number of modes that every split has."""
        return int((self.singular > 0).sum(1).min())


def varies(values: Array) -> Array:
    """Whether each column holds more than one value, beyond rounding error."""
    low, high = values.min(0), values.max(0)
    return high - low > 1e-12 * np.maximum(np.abs(low), np.abs(high))


def standardise(values: Array, years: int, *, scale: bool = True) -> Array:
    """Anomalies from the mean of the first `years` rows, in their standard deviations. A constant column is zero."""
    anomalies = values - values[:years].mean(0)
    spread = np.sqrt(np.einsum("yp,yp->p", anomalies[:years], anomalies[:years]) / (years - 1)) if scale else 1.0
    anomalies /= np.where(varies(values[:years]), spread, np.inf)
    return anomalies


def gram_matrices(values: Array, area: Array, splits: Splits, scale: str, origin: int | None = None) -> Array:
    """`(split, row, row)` inner products of the rows' anomalies, as each split would centre and scale them.

    `values` is `(row, point)`, the training years first. If they hold years that must not reach a split even by
    rounding, `origin` is a row that every split learns from.
    """
    rows, years = len(values), splits.train.shape[1]
    if origin is None:
        anomalies, least = standardise(values, years, scale=scale == "correlation"), np.full(len(area), NEGLIGIBLE)
    else:
        anomalies, least = values - values[origin], (1e-12 * values[origin]) ** 2
    if scale == "correlation" and not (origin is None and splits.train.all()):
        raw = _rescaled_products(anomalies, area, splits, least)
    else:
        raw = ((anomalies * area) @ anomalies.T)[None]
    mean = np.zeros((len(splits), 1, rows))
    mean[:, 0, :years] = splits.mean
    centred = raw - mean @ raw
    return centred - centred @ mean.transpose(0, 2, 1)


def _rescaled_products(anomalies: Array, area: Array, splits: Splits, least: Array) -> Array:
    """Each split divides by its own variances: one product of (split, point) by (point, pair of rows) serves all.

    A point whose variance is no more than its `least` is left out.
    """
    rows, years = len(anomalies), splits.train.shape[1]
    mean, count = splits.mean, splits.train.sum(1, keepdims=True)
    # Row i is paired with rows i, i + 1, ... round a circle, so that the partners are a view and need no copy.
    reach = rows // 2 + 1
    first = np.tile(np.arange(rows), reach)
    second = (first + np.repeat(np.arange(reach), rows)) % rows
    packed = np.zeros((len(splits), len(first)))
    pairs, circle = np.empty((reach, rows, _POINTS_AT_ONCE)), np.empty((rows + reach - 1, _POINTS_AT_ONCE))
    partners = sliding_window_view(circle, rows, axis=0).transpose(0, 2, 1)
    for points in runs(anomalies.shape[1], _POINTS_AT_ONCE):
        part = anomalies[:, points]
        variance = mean @ part[:years] ** 2 - (mean @ part[:years]) ** 2
        variance[variance <= least[points]] = np.inf
        weight = np.divide(area[points], variance, out=variance)
        size = part.shape[1]
        circle[:rows, :size], circle[rows:, :size] = part, part[: reach - 1]
        np.multiply(circle[:rows, :size], partners[:, :, :size], out=pairs[:, :, :size])
        packed += weight @ pairs.reshape(len(first), -1)[:, :size].T
    products = np.empty((len(splits), rows, rows))
    products[:, first, second] = products[:, second, first] = packed * ((count - 1) / count)
    return products


def total_variance(gram: Array, splits: Splits) -> Array:
    """Each split's sum of squares over its training years."""
    years = splits.train.shape[1]
    return np.einsum("syy,sy->s", gram[:, :years, :years], splits.train)


def eigenvectors(gram: Array, train: Array) -> tuple[Array, Array]:
    """`(split, mode)` eigenvalues, largest first, and `(split, year, mode)` vectors, of each split's own years."""
    count, years = train.shape
    if train.all():
        own, vectors = np.linalg.eigh(gram[:, :years, :years])
        values, series = own[:, ::-1], vectors[:, :, ::-1]
    else:
        sizes, values, series = train.sum(1), np.zeros((count, years)), np.zeros((count, years, years))
        for size in np.unique(sizes):
            alike = np.flatnonzero(sizes == size)[:, None]
            rows = np.nonzero(train[alike[:, 0]])[1].reshape(-1, size)
            own, vectors = np.linalg.eigh(gram[alike[:, :, None], rows[:, :, None], rows[:, None, :]])
            values[alike[:, 0], :size], series[alike, rows, :size] = own[:, ::-1], vectors[:, :, ::-1]
    real = values > NEGLIGIBLE * np.maximum(values[:, :1], 1e-300)
    return np.where(real, values, 0), series * real[:, None, :]


def _per_variance(products: Array, values: Array) -> Array:
    return products / np.where(values > 0, values, np.inf)


def decompose(gram: Array, splits: Splits) -> Modes:
    """The modes of `(split, row, row)` Gram matrices. A target with no row, as a predictand's new year, scores 0."""
    values, series = eigenvectors(gram, splits.train)
    has_row = splits.target < gram.shape[1]
    cross = gram[np.arange(len(splits)), np.where(has_row, splits.target, 0), : series.shape[1]] * has_row[:, None]
    return Modes(series, _per_variance((cross[:, None, :] @ series)[:, 0], values), np.sqrt(values))


def scores_of_every_row(gram: Array, train: Array) -> tuple[Array, Array]:
    """`Modes.singular`, and the `(split, row, mode)` scores: `series` in the training years, and `target` elsewhere."""
    values, series = eigenvectors(gram, train)
    scores = _per_variance(gram[:, :, : train.shape[1]] @ series, values[:, None])
    np.copyto(scores[:, : train.shape[1]], series, where=train[:, :, None])
    return np.sqrt(values), scores


def decompose_whole(gram: Array, years: int) -> Modes:
    """The modes of one `(row, row)` Gram matrix, learnt from its first `years` rows. Each later row is a target."""
    values, series = eigenvectors(gram[None], np.ones((1, years), bool))
    return Modes(series, _per_variance(gram[years:, :years] @ series[0], values), np.sqrt(values))


def correlation_maps(series: Array, values: Array) -> Array:
    """The correlation of each `(year, mode)` series with each point of `(year, point)` values: `(mode, point)`."""
    years = len(series)
    return standardise(series, years).T @ standardise(values[:years], years) / (years - 1)


def stable_signs(maps: Array) -> Array:
    """The sign, `(mode,)`, that makes each `(mode, point)` map mainly positive, whatever the order of the points."""
    return np.where((maps**3).sum(1) < 0, -1.0, 1.0)
