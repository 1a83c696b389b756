"""Which years each hindcast learns from."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.models.splits import Splits
from seasonal.project.schema import Validation
from seasonal.validation.training_data import TrainingData

# The fewest years that a hindcast, and a fit in the cross-validation inside it, may learn from.
FEWEST_TO_LEARN_FROM = 8
_FEWEST_IN_INNER_FOLD = 6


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
    while window > 1 and (~_withheld(years, window, validation.wrap)).sum(1).min() < _FEWEST_IN_INNER_FOLD:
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
        key, remedy = "window", Text("Use a smaller window, or more years.")
    else:
        first = int(years[0]) + initial_years(years, validation)
        starts = range(first, int(years[-1]) + 1, validation.step)
        folds = [
            FoldRows(rows[years < start], rows[(years >= start) & (years < start + validation.step)])
            for start in starts
        ]
        folds = [fold for fold in folds if len(fold.new)]
        key, remedy = "initial_years", Text("Raise initial_years.")
        if (years >= first).sum() < 3:
            raise ProjectError(
                Text(
                    "the first {count} of the years {first}-{last} leave {left} to forecast, too few to score.",
                    count=first - years[0],
                    first=years[0],
                    last=years[-1],
                    left=(years >= first).sum(),
                ),
                ("validation", key),
                code="too_few_hindcasts",
                place=f"[validation], {key}",
                remedy=Text("Lower initial_years, or use leave-k-out."),
            )
    if (fewest := min(len(fold.train) for fold in folds)) < FEWEST_TO_LEARN_FROM:
        raise ProjectError(
            Text(
                "some hindcasts would learn from only {fewest} of the {count} years, and at least {needed} are needed.",
                fewest=fewest,
                count=len(years),
                needed=FEWEST_TO_LEARN_FROM,
            ),
            ("validation", key),
            code="folds_too_short",
            place=f"[validation], {key}",
            remedy=remedy,
        )
    return folds


def as_splits(folds: list[FoldRows], years: int) -> Splits:
    """The reported folds as one cross-validation, for a selection that is not nested."""
    pairs = [(np.isin(np.arange(years), fold.train), row) for fold in folds for row in fold.new]
    return Splits(np.array([train for train, _ in pairs]), np.array([row for _, row in pairs]))


def final_rows(data: TrainingData) -> FoldRows:
    """All the training years, and the years to forecast. With none, the last training year gives the fit a row."""
    count, rows = len(data.y), np.arange(len(data.years))
    return FoldRows(rows[:count], rows[min(count, len(rows) - 1) :])
