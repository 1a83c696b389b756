"""What the methods share that give each point its own few of a pool of predictors."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.diagnostics import explain_components, explain_regression
from seasonal.models.distributions import StudentT
from seasonal.models.error_variance import student_t
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic
from seasonal.models.predictors import Design
from seasonal.models.selection.inner_cv import InnerBlock


@dataclass(frozen=True)
class Scaled:
    """Anomalies from a block's training years, in which each column has unit length; a constant one is zero."""

    values: Array
    mean: Array
    length: Array

    @classmethod
    def of(cls, values: Array) -> Self:
        mean = values.mean(0)
        length = np.where(eofs.varies(values), np.linalg.norm(values - mean, axis=0), 0)
        return cls((values - mean) / np.where(length > 0, length, np.inf), mean, length)

    @property
    def divisor(self) -> Array:
        return np.where(self.length > 0, self.length, np.inf)


def predict(slopes: Array, x: Scaled, y: Scaled, design: Design, one: InnerBlock) -> Array:
    """`(..., target, point)` predictions from `(..., term, point)` slopes between the scaled values."""
    return y.mean + ((design.rows[one.targets] - x.mean) / x.divisor) @ slopes * y.length


def spread(centre: Array, hindcasts: Array, slopes: Array, fold: Fold) -> StudentT:
    """The distribution, with the degrees of freedom of a point that has the usual number of predictors."""
    return student_t(centre, hindcasts, fold, min(float((slopes != 0).sum(0).mean()), len(fold.y) / 3))


def explain_screening(design: Design, slopes: Array, frequency: Array, modes: int, fold: Fold) -> dict[str, Diagnostic]:
    """`slopes`, `(term, point)`, are between standardised values. `frequency` is `(term,)`."""
    if not fold.explain:
        return {}
    title = "Share of the inner folds and points in which the predictor was chosen"
    return {
        **(explain_components(fold, modes) if design.has_modes else {}),
        **explain_regression(design, fold, slopes * fold.y.std(0, ddof=1)),
        "selection_frequency": Diagnostic(frequency, ("term",), title, {"term": design.names}),
    }
