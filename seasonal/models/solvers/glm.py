"""Generalised linear models of many points on one design, fitted together by Fisher scoring."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from scipy import special

from seasonal.arrays import Array, runs
from seasonal.progress import SILENT, Progress

LinkName = Literal["logit", "probit", "cloglog"]

_POINTS_AT_ONCE = 512
_MOST_STEPS = 60
_MOST_HALVINGS = 25
_MOST_SWEEPS = 200
_TOLERANCE = 1e-6
_TINY = 1e-13


@dataclass(frozen=True)
class Link:
    """`inverse_link` turns the linear predictor into a probability, `density` is its slope, and `link` undoes it."""

    inverse_link: Callable[[Array], Array]
    density: Callable[[Array], Array]
    link: Callable[[Array], Array]


def _exp(eta: Array) -> Array:
    return np.exp(np.clip(eta, -100, 100))


LINKS: dict[str, Link] = {
    "logit": Link(special.expit, lambda eta: 0.5 / (1 + np.cosh(np.clip(eta, -100, 100))), special.logit),
    "probit": Link(special.ndtr, lambda eta: _exp(-(eta**2) / 2) / np.sqrt(2 * np.pi), special.ndtri),
    "cloglog": Link(
        lambda eta: -np.expm1(-_exp(eta)), lambda eta: _exp(eta - _exp(eta)), lambda p: np.log(-np.log1p(-p))
    ),
}


class Family(Protocol):
    def intercepts(self, y: Array, weight: Array) -> Array:
        """The `(intercept, point)` fit with no predictor."""

    def terms(self, eta: Array, y: Array) -> tuple[Array, Array, Array]:
        """Each year's deviance, score and information at the `(intercept, year, point)` linear predictors.

        They are `(year, point)`, `(intercept, year, point)` and `(intercept, intercept, year, point)`.
        """


@dataclass(frozen=True)
class Ordinal:
    """Categories 0 to `cuts`: P(Y > k) = inverse_link(intercept k + slopes . x). One cut is a binary regression."""

    link: LinkName = "logit"
    cuts: int = 1

    def intercepts(self, y: Array, weight: Array) -> Array:
        counts = np.array([((y == k) * weight).sum(0) for k in range(self.cuts + 1)]) + 1e-9
        return LINKS[self.link].link(1 - counts.cumsum(0)[:-1] / counts.sum(0))

    def probabilities(self, eta: Array) -> Array:
        """`(category, ...)` from `(intercept, ...)` linear predictors."""
        above = LINKS[self.link].inverse_link(eta)
        return np.concatenate([1 - above[:1], above[:-1] - above[1:], above[-1:]])

    def terms(self, eta: Array, y: Array) -> tuple[Array, Array, Array]:
        density, inverse = LINKS[self.link].density(eta), 1 / np.maximum(self.probabilities(eta), _TINY)
        seen = (y == np.arange(self.cuts + 1)[:, None, None]) * inverse
        information = np.zeros((self.cuts, *eta.shape))
        for k in range(self.cuts):
            information[k, k] = density[k] ** 2 * (inverse[k] + inverse[k + 1])
            if k:
                information[k, k - 1] = information[k - 1, k] = -density[k] * density[k - 1] * inverse[k]
        crossed = (eta[1:, :1] >= eta[:-1, :1]).any(0)
        return np.where(crossed, 1 / _TINY, 2 * np.log(seen.sum(0))), density * (seen[1:] - seen[:-1]), information


class _LogLink:
    def intercepts(self, y: Array, weight: Array) -> Array:
        return np.log(np.maximum((y * weight).sum(0) / np.maximum(weight.sum(0), _TINY), 1e-40))[None]


class Poisson(_LogLink):
    """Counts whose mean is the exponential of the linear predictor."""

    def terms(self, eta: Array, y: Array) -> tuple[Array, Array, Array]:
        mean = _exp(eta)
        return 2 * special.kl_div(y, mean[0]), y - mean, mean[None]


class Gamma(_LogLink):
    """Positive amounts whose mean is the exponential of the linear predictor."""

    def terms(self, eta: Array, y: Array) -> tuple[Array, Array, Array]:
        ratio = np.maximum(y / _exp(eta), 1e-300)
        return 2 * (ratio[0] - 1 - np.log(ratio[0])), ratio - 1, np.ones((1, *eta.shape))


@dataclass(frozen=True)
class GlmFit:
    """`intercepts` is `(intercept, point)` and `slopes` `(term, point)`.

    `covariance` is `(point, coefficient, coefficient)`, the intercepts first, for a dispersion of one. `deviance` is
    `(point,)`; for categories it is minus twice the log-likelihood. `converged` is false where the likelihood has no
    maximum, as under perfect separation with no penalty.
    """

    intercepts: Array
    slopes: Array
    covariance: Array
    deviance: Array
    converged: Array

    def predictor(self, design: Array) -> Array:
        """The `(intercept, year, point)` linear predictors of a `(year, term)` design."""
        return self.intercepts[:, None, :] + design @ self.slopes


def fit_glm(
    family: Family,
    design: Array,
    y: Array,
    weight: Array | None = None,
    *,
    ridge: Array | float = 0.0,
    lasso: Array | float = 0.0,
    progress: Progress = SILENT,
) -> GlmFit:
    """Fit `(year, point)` values to a `(year, term)` design, which has no column for the intercept.

    It minimises deviance / 2 + ridge * sum(slope^2) / 2 + lasso * sum(|slope|); each penalty is one number or
    `(point,)`. `weight` is `(year, point)`. A year that is NaN or has no weight is left out.
    """
    weight = np.isfinite(y) * (1.0 if weight is None else weight)
    y = np.where(weight > 0, y, 1)
    start = family.intercepts(y, weight)
    cuts, (years, points) = len(start), y.shape
    rows = np.concatenate(
        [np.repeat(np.eye(cuts)[:, None, :], years, axis=1), np.broadcast_to(design, (cuts, *design.shape))], axis=2
    )
    is_slope = np.arange(rows.shape[2]) >= cuts
    ridges, lassos = (np.broadcast_to(penalty, points)[:, None] * is_slope for penalty in (ridge, lasso))
    first = np.concatenate([start.T, np.zeros((points, design.shape[1]))], axis=1)
    parts = []
    for part in runs(points, _POINTS_AT_ONCE):
        objective = _Objective(family, rows, y[:, part], weight[:, part], ridges[part], lassos[part])
        parts.append(_minimise(objective, first[part], progress))
    coefficients, covariance, deviance, converged = (np.concatenate(part) for part in zip(*parts, strict=True))
    return GlmFit(coefficients.T[:cuts], coefficients.T[cuts:], covariance, deviance, converged)


@dataclass(frozen=True)
class _Objective:
    """`rows` is the `(intercept, year, coefficient)` design. The penalties are `(point, coefficient)`."""

    family: Family
    rows: Array
    y: Array
    weight: Array
    ridge: Array
    lasso: Array

    def penalty(self, coefficients: Array, points: Array) -> Array:
        return (self.ridge[points] * coefficients**2 / 2 + self.lasso[points] * np.abs(coefficients)).sum(1)

    def at(self, coefficients: Array, points: Array) -> tuple[Array, Array, Array]:
        """The value, downhill gradient and curvature at some points' `(point, coefficient)` coefficients."""
        size, weight, ridge = self.rows.shape[2], self.weight[:, points], self.ridge[points]
        deviance, score, information = self.family.terms(self.rows @ coefficients.T, self.y[:, points])
        gradient = (score * weight).reshape(-1, len(points)).T @ self.rows.reshape(-1, size) - ridge * coefficients
        products = np.einsum("ayi,byj->abyij", self.rows, self.rows).reshape(-1, size * size)
        curvature = (information * weight).reshape(-1, len(points)).T @ products
        # The small addition lets a constant or repeated predictor through.
        curvature[:, :: size + 1] += ridge + 1e-10 * curvature[:, :: size + 1] + _TINY
        value = (deviance * weight).sum(0) / 2 + self.penalty(coefficients, points)
        return value, gradient, curvature.reshape(-1, size, size)


def _minimise(objective: _Objective, start: Array, progress: Progress) -> tuple[Array, Array, Array, Array]:
    """Each point steps on until it has settled, and halves any step that makes its fit worse."""
    coefficients, every = start.copy(), np.arange(len(start))
    value, gradient, curvature = objective.at(coefficients, every)
    converged, active = np.zeros(len(start), bool), every
    for _ in range(_MOST_STEPS):
        progress.check()
        here, bend = coefficients[active], curvature[active]
        if objective.lasso.any():
            pull = gradient[active] + (bend @ here[:, :, None])[:, :, 0]
            step = lasso_solve(bend.T, pull.T, objective.lasso[active].T, here.T).T - here
        else:
            step = np.linalg.solve(bend, gradient[active, :, None])[:, :, 0]
        settled = np.abs(step).max(1) < _TOLERANCE
        coefficients[active[settled]] += step[settled]
        converged[active[settled]] = True
        active, step = active[~settled], step[~settled]
        trying = active
        for _ in range(_MOST_HALVINGS):
            if not len(trying):
                break
            trial = objective.at(coefficients[trying] + step, trying)
            better = trial[0] <= value[trying] + 1e-12 * (1 + value[trying])
            moved = trying[better]
            coefficients[moved] += step[better]
            value[moved], gradient[moved], curvature[moved] = (part[better] for part in trial)
            trying, step = trying[~better], step[~better] / 2
        active = np.setdiff1d(active, trying, assume_unique=True)
        if not len(active):
            break
    return coefficients, np.linalg.inv(curvature), 2 * (value - objective.penalty(coefficients, every)), converged


def lasso_solve(curvature: Array, pull: Array, penalty: Array, start: Array, tolerance: float = 1e-8) -> Array:
    """Minimise b.curvature.b / 2 - pull.b + penalty.|b| by coordinate descent. The coefficients' axes come first.

    Each point has a curvature of its own here. `fista.minimise` is quicker, but needs one that all the points share.
    """
    solution = start.copy()
    for _ in range(_MOST_SWEEPS):
        before = solution.copy()
        for k, row in enumerate(curvature):
            free = pull[k] - (row * solution).sum(0) + row[k] * solution[k]
            solution[k] = (free - np.clip(free, -penalty[k], penalty[k])) / np.maximum(row[k], _TINY)
        if np.abs(solution - before).max() < tolerance:
            break
    return solution
