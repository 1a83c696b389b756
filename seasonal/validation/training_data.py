"""A project's data as plain arrays, with the settings that bear on its folds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models.method import ModelSettings
from seasonal.models.predictors import PredictorBlock
from seasonal.monthly_values import Months
from seasonal.project.schema import Categories, Validation


@dataclass(frozen=True)
class Treatment:
    """What each fold does to a variable before a method sees it. An `optional` predictor may lack whole years.

    `screen` is the least correlation with the predictand for which a point of a field is kept.
    """

    fill: str = "mean"
    detrend: bool = False
    transform: str = "none"
    optional: bool = False
    screen: float | None = None


@dataclass(frozen=True)
class ObservedPart:
    """Of a season under way, whose whole is `so_far + share * y`.

    `so_far` is `(row, point)` and `share` `(row, 1)`. The rows are `TrainingData.years`, and then the normal years.
    `for_fold` is as `predictand_for_fold` is. `spi` says that the whole is wanted as an SPI.
    """

    so_far: Array
    share: Array
    for_fold: Callable[[Array], Array] | None = None
    spi: bool = False

    def parts(self, train: Array) -> tuple[Array, Array]:
        """`so_far` and `share`, as a fold that learns from the rows `train` defines them."""
        return self.so_far if self.for_fold is None else self.for_fold(train), self.share

    def over(self, index: Callable[[Array], Callable[[Array], Array]]) -> "ObservedPart":
        """For areas. `index` makes, of `(row, point)` values, what gives their `(row, area)` values for a fold."""

        def for_fold(train: Array) -> Array:
            return index(self.parts(train)[0])(train)

        return replace(self, for_fold=for_fold)

    def in_rows(self, rows: Array) -> "ObservedPart":
        """For other `years`, which begin with the same training years."""
        return replace(self, share=self.share[rows], for_fold=lambda train: self.parts(train)[0][rows])


@dataclass(frozen=True)
class TrainingData:
    """`years` are the training years and then any forecast years: the rows of `blocks` and `history`.

    `y` is `(training year, point)`, with NaN in its gaps. `treatments` go with `blocks`. `models` are the project's,
    for a combination to pool. `predictand_for_fold`, `history` and `months` are as in `prepare.inputs.Inputs`. `memo`
    keeps what depends on the predictors alone, and `member_forecasts` the forecasts that a combination asks for again.
    `normal_years` are the years of the normal period that are observed but are not training years.
    In a season that is `under_way`, `y` and the normal values are of the months still to come, and `categories` are of
    the whole.
    """

    years: Array
    y: Array
    area: Array
    blocks: tuple[PredictorBlock, ...]
    treatments: tuple[Treatment, ...]
    treatment: Treatment = Treatment()
    zero_bound: bool = False
    categories: Categories = field(default_factory=Categories)
    validation: Validation = field(default_factory=Validation)
    models: tuple[ModelSettings, ...] = ()
    seed: int = 0
    history: Array | None = None
    months: Mapping[str, Months] = field(default_factory=dict)
    neighbourhoods: Array | None = None
    predictand_for_fold: Callable[[Array], Array] | None = None
    normal_years: Array = field(default_factory=lambda: np.empty(0, int))
    normal_values: Array | None = None
    under_way: ObservedPart | None = None
    memo: dict[Any, Any] = field(default_factory=dict)
    member_forecasts: dict[Any, Any] = field(default_factory=dict)

    @property
    def training_years(self) -> Array:
        return self.years[: len(self.y)]
