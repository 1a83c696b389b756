"""Canonical variate analysis: distances along the mixtures of predictors that best separate the categories."""

from dataclasses import replace
from functools import partial

import numpy as np

from seasonal.arrays import Array
from seasonal.models.families.discriminant import Classes, cholesky, classes_of, classify, runs_of_points, whiten
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, Range, choices, shortfall
from seasonal.models.predictors import Design
from seasonal.models.selection.shrinkage import ShrunkDesignSettings
from seasonal.settings import setting


class CvaSettings(ShrunkDesignSettings):
    variates: Range = setting((1, 2), "The number of canonical variates, or a range to search. There are two at most.")


def _directions(means: Array, count: Array) -> Array:
    """The `(variate, term, 1, split, point)` unit vectors along which whitened category means are most spread.

    Two contrasts of the three means make up their scatter, and the rotation that makes them orthogonal gives its
    eigenvectors. Each points towards above normal.
    """
    below, normal, above = means.swapaxes(0, 1)
    lower, total = np.maximum(count[0] + count[1], 1), np.maximum(count.sum(0), 1)
    first = np.sqrt(count[0] * count[1] / lower) * (normal - below)
    second = np.sqrt(count[2] * lower / total) * (above - (count[0] * below + count[1] * normal) / lower)
    angle = np.arctan2(2 * (first * second).sum(0), (first**2 - second**2).sum(0)) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    vectors = np.array([cos * first + sin * second, cos * second - sin * first])
    length = np.sqrt((vectors**2).sum(1, keepdims=True))
    sign = np.where((vectors * (above - below)).sum(1, keepdims=True) < 0, -1, 1)
    return (sign * vectors / np.where(length > 1e-9 * length[0], length, np.inf))[:, :, None]


def _likelihood(variates: int, classes: Classes, target: Array) -> Array:
    factor = cholesky(classes.pooled)
    means = whiten(factor, classes.mean)
    along = (_directions(means, classes.count)[:variates] * (whiten(factor, target) - means)).sum(1)
    return -(along**2).sum(0) / 2


def _explain(design: Design, fold: Fold) -> dict[str, Diagnostic]:
    years, rows = len(fold.y), design.rows
    parts = []
    for part in runs_of_points(rows.size, fold):
        classes = classes_of(design.train, np.ones((1, years)), part)
        factor = cholesky(classes.pooled)
        directions = _directions(whiten(factor, classes.mean), classes.count)
        parts.append((directions * whiten(factor, rows.T[:, :, None, None])).sum(1)[:, :, 0].swapaxes(0, 1))
    scores, numbers = np.concatenate(parts, axis=2), {"variate": (1, 2)}
    title = "Canonical variate, in standard deviations within a category"
    return {
        "canonical_variate": Diagnostic(scores[:years], ("year", "variate", "point"), title, numbers),
        "new_canonical_variate": Diagnostic(scores[years:], ("forecast_year", "variate", "point"), title, numbers),
    }


def forecast(settings: CvaSettings, fold: Fold) -> Fit:
    counts = choices(settings.variates, 2)
    fit, design = classify(settings, fold, [({"variates": count}, partial(_likelihood, count)) for count in counts])
    explained = {**fit.explained, **(_explain(design, fold) if fold.explain else {})}
    return replace(fit, explained=explained, notes=fit.notes + shortfall("variates", settings.variates, counts))


METHOD = Method(
    "Canonical variate analysis: the mixtures of predictors that best separate the categories.",
    "Probabilities",
    CvaSettings,
    forecast,
    classifier=True,
    cost=0.1,
)
