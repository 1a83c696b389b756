"""Selection, hindcasts and forecast for the regressions that must be solved at each point."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models.diagnostics import explain_regression
from seasonal.models.error_variance import student_t
from seasonal.models.families.least_squares import candidates_of
from seasonal.models.features.designs import DesignSettings, designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit
from seasonal.models.predictors import Design
from seasonal.models.selection.inner_cv import inner_blocks
from seasonal.models.selection.linear import select_by_weights
from seasonal.models.solvers.robust import Solver, fit_line

_BLOCKS = 6


@dataclass(frozen=True)
class FittedLine:
    """`coefficients` are `(1 + term, point)`, `centre` is `(new year, point)` and `hindcasts` `(inner fold, point)`."""

    design: Design
    coefficients: Array
    centre: Array
    hindcasts: Array
    leverage: Array
    chosen: dict[str, Any]
    explained: dict[str, Diagnostic]
    notes: tuple[Finding, ...]


def solve_points(solver: Solver, design: Design, train: Array, fold: Fold) -> Array:
    """The `(1 + term, point)` coefficients in the training years where `train` is true."""
    x, y = design.train[train], fold.y[train]
    return fold.in_parts(lambda part: fit_line(solver, x, y[:, part]), 4 * len(x))


def on_line(coefficients: Array, x: Array) -> Array:
    return coefficients[0] + x @ coefficients[1:]


def cross_validate_line(settings: DesignSettings, fold: Fold, solver: Solver) -> FittedLine:
    """Least squares chooses the number of modes, which costs next to nothing; `solver` gives the fit and its errors."""
    every = inner_blocks(fold, _BLOCKS)
    fewest = min(int(one.train.sum()) for one in every)
    search = designs_to_try(settings, fold, max(fewest - 2, 1))
    if (needed := len(search.designs[0].names)) > max(fewest - 2, 1):
        raise ProjectError(
            Text("{terms} predictors are too many for a regression on {years} years.", terms=needed, years=fewest),
            code="too_many_predictors",
            remedy=Text("Use fewer, or the method 'lasso'."),
        )
    candidates = candidates_of(search, fold)
    choice, _ = select_by_weights(candidates, fold)
    design, predicted = search.designs[choice.index], []
    for one in every:
        coefficients = solve_points(solver, design, one.train, fold)
        predicted.append(on_line(coefficients, design.rows[one.targets]))
    explained = choice.explained | search.explain(choice.index, fold)
    explained |= explain_regression(design, fold, coefficients[1:])
    hindcasts = np.concatenate(predicted[:-1])
    leverage = 1 / len(fold.y) + candidates[choice.index].leverage[len(fold.inner) :]
    return FittedLine(design, coefficients, predicted[-1], hindcasts, leverage, choice.chosen, explained, search.notes)


def forecast_line(settings: DesignSettings, fold: Fold, solver: Solver) -> Fit:
    line = cross_validate_line(settings, fold, solver)
    distribution = student_t(line.centre, line.hindcasts, fold, len(line.design.names), line.leverage)
    # With no signal these lines lie at the median or near it, which on skewed values is not the mean.
    level = fit_line(solver, line.design.train[:, :0], fold.y)[0]
    return Fit(distribution, line.chosen, line.explained, line.notes, no_signal=distribution.no_signal(fold, level))
