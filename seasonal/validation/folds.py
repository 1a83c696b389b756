"""Which years each hindcast learns from."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.models.splits import Splits
from seasonal.project.schema import Validation
from seasonal.validation.training_data import TrainingData

# The fewest years that a hindcast, and a fit in the cross-validation inside it, may learn from.
FEWEST_YEARS = 8
_FEWEST_INNER = 6


@dataclass(frozen=True)
class FoldRows:
    """The row numbers of the years to learn from, and of those to predict."""

    train: Array
    new: Array


def _withheld(years: Array, window: int, wrap: bool) -> Array:
    """`(predicted year, year)`: whether a year lies in the window round the predicted one."""
    if not wrap:
        return np.abs(years[:, None] - years) <= window // 2
    apart = np.abs(np.arange(len(years))[:, None] - np.arange(len(years)))
    return np.minimum(apart, len(years) - apart) <= window // 2


def inner_folds(years: Array, validation: Validation) -> Splits:
    """Leave-k-out within a fold's training years. The window narrows if it would leave too few."""
    window = validation.window
    while window > 1 and (~_withheld(years, window, validation.wrap)).sum(1).min() < _FEWEST_INNER:
        window -= 2
    return Splits(~_withheld(years, window, validation.wrap), np.arange(len(years)))


def initial_years(years: Array, validation: Validation) -> int:
    """The calendar years before the first retroactive forecast."""
    return validation.initial_years or max(15, int(years[-1] - years[0] + 1) // 2)


def outer_folds(years: Array, validation: Validation) -> list[FoldRows]:
    """The folds whose hindcasts are reported. Windows and steps count calendar years."""
    rows = np.arange(len(years))
    if validation.scheme == "leave-k-out":
        withheld = _withheld(years, validation.window, validation.wrap)
        folds = [FoldRows(rows[~withheld[row]], rows[row : row + 1]) for row in rows]
        key, mend = "window", "Use a smaller window, or more years."
    else:
        first = int(years[0]) + initial_years(years, validation)
        starts = range(first, int(years[-1]) + 1, validation.step)
        folds = [
            FoldRows(rows[years < start], rows[(years >= start) & (years < start + validation.step)])
            for start in starts
        ]
        folds = [fold for fold in folds if len(fold.new)]
        key, mend = "initial_years", "Raise initial_years."
        if (years >= first).sum() < 3:
            raise ProjectError(
                f"[validation], initial_years: the first {first - years[0]} of the years {years[0]}-{years[-1]} leave "
                f"{(years >= first).sum()} to forecast, too few to score. Lower initial_years, or use leave-k-out.",
                ("validation", key),
            )
    if (fewest := min(len(fold.train) for fold in folds)) < FEWEST_YEARS:
        raise ProjectError(
            f"[validation], {key}: some hindcasts would learn from only {fewest} of the {len(years)} years, "
            f"and at least {FEWEST_YEARS} are needed. {mend}",
            ("validation", key),
        )
    return folds


def as_splits(folds: list[FoldRows], years: int) -> Splits:
    """The reported folds as one cross-validation, for a selection that is not nested."""
    pairs = [(np.isin(np.arange(years), fold.train), row) for fold in folds for row in fold.new]
    return Splits(np.array([train for train, _ in pairs]), np.array([row for _, row in pairs]))


def final_rows(problem: TrainingData) -> FoldRows:
    """All the training years, and the years to forecast. With none, the last training year gives the fit a row."""
    count, rows = len(problem.y), np.arange(len(problem.years))
    return FoldRows(rows[:count], rows[min(count, len(rows) - 1) :])
