"""Selection, hindcasts and forecast for the regressions that must be solved at each point."""

from collections.abc import Sequence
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
from seasonal.models.selection.goodness import Selection
from seasonal.models.selection.inner_cv import inner_blocks
from seasonal.models.selection.linear import Candidate, select_by_weights
from seasonal.models.selection.shrinkage import ShrunkSettings, select_by_values
from seasonal.models.solvers.robust import Solver, fit_line

_BLOCKS = 6


class LineSettings(DesignSettings, ShrunkSettings):
    """For a line that is solved at each point, and then shrunk."""


@dataclass(frozen=True)
class FittedLine:
    """The `(1 + term, point)` `coefficients` and the `textbook_hindcasts` are the solver's own.

    `level`, `(point,)`, is its fit to no predictor. `centre`, `(new year, point)`, has the share `kept` of the line's
    departure from that. `hindcasts`, `(inner fold, point)`, are shrunk towards the mean, whose errors are
    climatology's.
    """

    design: Design
    coefficients: Array
    textbook_hindcasts: Array
    kept: float
    level: Array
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


def _choose_design(settings: LineSettings, candidates: Sequence[Candidate], fold: Fold) -> Selection:
    """The best design for least squares with any of the shrinkages, which costs next to nothing to find."""
    if settings.shrinkage == 0:
        return select_by_weights(candidates, fold)[0]
    inner, kept = len(fold.inner), 1 - np.array(settings.shrinkages)[:, None, None]
    return select_by_values(
        [candidate.settings for candidate in candidates],
        settings.shrinkages,
        lambda index, points: (fold.inner.mean + kept * candidates[index].weights[:inner]) @ fold.y[:, points],
        fold,
    )


def cross_validate_line(settings: LineSettings, fold: Fold, solver: Solver) -> FittedLine:
    """Least squares chooses the number of modes. `solver` gives the fit, and its errors set the shrinkage."""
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
    best = _choose_design(settings, candidates, fold)
    design, predicted, signals = search.designs[best.index], [], []
    for one in every:
        coefficients = solve_points(solver, design, one.train, fold)
        predicted.append(on_line(coefficients, design.rows[one.targets]))
        # With no signal these lines lie at the median or near it, which on skewed values is not the mean.
        level = fit_line(solver, design.train[one.train, :0], fold.y[one.train])[0]
        signals.append(predicted[-1] - level)
    means, signal = fold.inner.mean @ fold.y, np.concatenate(signals[:-1])
    choice = select_by_values(
        [search.options[best.index]],
        settings.shrinkages,
        lambda _, points: [means[:, points] + (1 - one) * signal[:, points] for one in settings.shrinkages],
        fold,
    )
    kept, hindcasts = 1 - choice.shrinkage, np.concatenate(predicted[:-1])
    explained = (choice if settings.shrinkage is None else best).explained | search.explain(best.index, fold)
    explained |= explain_regression(design, fold, kept * coefficients[1:])
    return FittedLine(
        design=design,
        coefficients=coefficients,
        textbook_hindcasts=hindcasts,
        kept=kept,
        level=level,
        centre=level + kept * signals[-1],
        hindcasts=means + kept * (hindcasts - means),
        leverage=1 / len(fold.y) + kept * candidates[best.index].leverage[len(fold.inner) :],
        chosen=choice.chosen,
        explained=explained,
        notes=search.notes,
    )


def forecast_line(settings: LineSettings, fold: Fold, solver: Solver) -> Fit:
    line = cross_validate_line(settings, fold, solver)
    distribution = student_t(line.centre, line.hindcasts, fold, line.kept * len(line.design.names), line.leverage)
    return Fit(
        distribution, line.chosen, line.explained, line.notes, no_signal=distribution.no_signal(fold, line.level)
    )
