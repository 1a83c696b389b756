"""Straight-line fits that resist outliers, each for many points at once (Wilks 7.7; Mason and Baddour 7.4.2).

Each takes `(year, term)` predictors, which `fit_line` has made orthonormal with the constant first, and `(point, year)`
values. It gives `(point, term)` coefficients.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from seasonal.arrays import Array

Solver = Callable[[Array, Array], Array]
Loss = Literal["huber", "bisquare", "truncated"]

_MOST_STEPS = 60
_SWEEPS = 2
# In residual standard deviations; each keeps 95% of the efficiency of least squares on Gaussian errors.
_TUNING = {"huber": 1.345, "bisquare": 4.685, "truncated": 2.795}
_MAD_OF_NORMAL = 0.6744897501960817


def fit_line(solver: Solver, x: Array, y: Array) -> Array:
    """`(1 + term, point)` intercepts and slopes of `(year, point)` values. A term that adds nothing has slope zero."""
    x = np.column_stack([np.ones(len(x)), x])
    kept = list(range(x.shape[1]))
    while True:
        basis, triangle = np.linalg.qr(x[:, kept])
        sizes = np.pad(np.abs(np.diag(triangle)), (0, len(kept) - len(triangle)))
        if (sizes > 1e-7).all():
            break
        del kept[int((sizes <= 1e-7).argmax())]
    coefficients = np.zeros((x.shape[1], y.shape[1]))
    coefficients[kept] = np.linalg.inv(triangle) @ solver(basis, np.ascontiguousarray(y.T)).T
    return coefficients


def _median(values: Array) -> Array:
    """Along the last axis. On short rows a sort is several times quicker than `numpy.median`."""
    ordered, count = np.sort(values, axis=-1), values.shape[-1]
    return (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2


def theil_sen(x: Array, y: Array) -> Array:
    """The median of the slopes between all pairs of years; of several terms, each in turn on the residuals."""
    first, second = np.triu_indices(len(x), 1)
    coefficients, residuals = np.zeros((len(y), x.shape[1])), y.T.copy()
    for _ in range(_SWEEPS if x.shape[1] > 2 else 1):
        for term in range(1, x.shape[1]):
            run = x[first, term] - x[second, term]
            pairs = np.flatnonzero(np.abs(run) > 1e-10)
            slopes = (residuals[first[pairs]] - residuals[second[pairs]]) / run[pairs, None]
            change = _median(np.ascontiguousarray(slopes.T))
            coefficients[:, term] += change
            residuals -= x[:, term, None] * change
    coefficients[:, 0] = _median(residuals.T) / x[0, 0]
    return coefficients


def m_estimate(x: Array, y: Array, loss: Loss = "huber") -> Array:
    """Iteratively reweighted least squares, with the scale taken from the median absolute residual at each step."""
    terms = x.shape[1]
    # The other two losses have several minima, and need a start that is already resistant.
    coefficients = y @ x if loss == "huber" else m_estimate(x, y)
    products = (x[:, :, None] * x[:, None, :]).reshape(len(x), -1)
    live, spread = np.arange(len(y)), y.std(1)
    for _ in range(_MOST_STEPS):
        residuals = y[live] - coefficients[live] @ x.T
        size = np.abs(residuals)
        # Where most years are dry the median residual vanishes, and the rest would all count as outliers.
        scale = np.maximum(_median(size) / _MAD_OF_NORMAL, 0.05 * spread[live] + 1e-100)
        size /= _TUNING[loss] * scale[:, None]
        if loss == "huber":
            weights = 1 / np.maximum(size, 1)
        else:
            weights = np.maximum(1 - size**2, 0) ** 2 if loss == "bisquare" else (size <= 1) * 1.0
        matrix = (weights @ products).reshape(-1, terms, terms) + 1e-9 * np.eye(terms)
        change = np.linalg.solve(matrix, ((weights * residuals) @ x)[:, :, None])[:, :, 0]
        coefficients[live] += change
        live = live[np.abs(change).max(1) > 2e-3 * scale]
        if not live.size:
            break
    return coefficients


def _spanning_years(x: Array) -> list[int]:
    """As many years as there are terms, whose predictors are as unlike as can be."""
    years, rest = [], x.copy()
    for _ in range(x.shape[1]):
        years.append(int((rest**2).sum(1).argmax()))
        pivot = rest[years[-1]]
        rest = rest - np.outer(rest @ pivot, pivot) / (pivot @ pivot)
    return years


def regression_quantile(x: Array, y: Array, level: float = 0.5) -> Array:
    """The exact minimum of the check loss, by the simplex method.

    The best line passes through as many years as it has coefficients. Each step frees the one of them whose release
    lowers the loss fastest, and turns the line about the others until the loss would rise: it then meets another year.
    This is Barrodale and Roberts's (1974) algorithm, as Koenker and d'Orey (1987) apply it to any quantile.

    `through`, `(point, term)`, are those years, and `inverse`, `(point, term, term)`, inverts their predictors.
    `gradient` and `slopes_of_loss` are `(point, term)`, for freeing each of them. Along the edge that is chosen, every
    year's fit moves by `fitted_change`, `(point, year)`, and each year that the line passes makes the loss less steep.
    """
    years, terms = x.shape
    start = _spanning_years(x)
    through = np.tile(start, (len(y), 1))
    # A tiny fixed jitter breaks ties, as of dry years, on which the steps would stall.
    jitter = np.random.default_rng(0).uniform(size=years) * (1e-8 * y.std(1, keepdims=True) + 1e-12 * np.abs(y[:, :1]))
    inverse = np.linalg.inv(x[start])
    residuals = (y + jitter) - (y + jitter)[:, start] @ (x @ inverse).T
    inverse, live = np.tile(inverse, (len(y), 1, 1)), np.arange(len(y))
    coefficients = np.empty((len(y), terms))
    for step in range(20 * terms + _MOST_STEPS, -1, -1):
        rows = np.arange(len(live))
        signs = level - (residuals < 0)
        signs[rows[:, None], through] = 0
        gradient = np.einsum("pi,pij->pj", signs @ x, inverse)
        slopes_of_loss = np.minimum(1 - level - gradient, level + gradient)
        going = (slopes_of_loss.min(1) < -1e-9) & (step > 0)
        done = live[~going]
        coefficients[done] = np.einsum("pij,pj->pi", inverse[~going], y[done[:, None], through[~going]])
        if not going.any():
            break
        live, through, inverse, residuals, gradient, slopes_of_loss = (
            part[going] for part in (live, through, inverse, residuals, gradient, slopes_of_loss)
        )
        rows, leaving = np.arange(len(live)), slopes_of_loss.argmin(1)
        edge = inverse[rows, :, leaving]
        fitted_change = (edge * np.sign(gradient[rows, leaving] - (0.5 - level))[:, None]) @ x.T
        crosses = (residuals * fitted_change > 0) & (np.abs(fitted_change) > 1e-9)
        crosses[rows[:, None], through] = False
        distance = np.divide(residuals, fitted_change, out=np.full(fitted_change.shape, np.inf), where=crosses)
        order = distance.argsort(1)
        slope_rise = np.take_along_axis(np.abs(fitted_change) * crosses, order, 1).cumsum(1)
        entering = order[rows, (slope_rise >= -slopes_of_loss[rows, leaving, None] - 1e-10).argmax(1)]
        # A point that meets no year, as only rounding can bring about, stays where it is.
        entering = np.where(crosses[rows, entering], entering, through[rows, leaving])
        residuals = residuals - np.where(crosses[rows, entering], distance[rows, entering], 0)[:, None] * fitted_change
        row = np.einsum("pi,pij->pj", x[entering], inverse)
        edge = edge / row[rows, leaving, None]
        inverse = inverse - edge[:, :, None] * row[:, None, :]
        inverse[rows, :, leaving], through[rows, leaving] = edge, entering
    return coefficients
