"""A model's hindcasts over all the folds, and its final fit."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from seasonal.arrays import Array
from seasonal.models.method import ModelSettings
from seasonal.progress import SILENT, Progress
from seasonal.validation.fitting import FoldForecast, forecast_fold
from seasonal.validation.fold_data import predictand_values
from seasonal.validation.folds import FoldRows, as_splits, final_rows, outer_folds
from seasonal.validation.training_data import TrainingData

# Each thread holds a few copies of a fold's data, and beyond this many they mostly wait for each other.
_MOST_THREADS = 4


@dataclass(frozen=True)
class Hindcast:
    """Each fold's forecast. The methods lay it out by training year, with NaN where there is no hindcast."""

    data: TrainingData
    folds: Sequence[FoldRows]
    forecasts: Sequence[FoldForecast]

    @property
    def has_values(self) -> bool:
        return any(one.distribution is not None for one in self.forecasts)

    def gather(self, part: Callable[[FoldForecast], Array], *shape: int) -> Array:
        """`(training year, *shape, point)` from each fold's `part`."""
        years, points = self.data.y.shape
        whole = np.full((years, *shape, points), np.nan)
        for rows, one in zip(self.folds, self.forecasts, strict=True):
            whole[rows.new] = part(one)
        return whole

    def observed(self) -> Array:
        """Where the predictand's definition is learnt, each year is given as its own fold defines it."""
        observed = self.data.y.copy()
        if self.data.predictand_for_fold is not None:
            for rows in self.folds:
                observed[rows.new] = predictand_values(self.data, rows.train)[rows.new]
        return observed

    def predicted(self) -> Array:
        # A fold in which every point is constant has no distribution.
        return self.gather(lambda one: one.climatology.mean if one.distribution is None else one.distribution.centre)

    def quantile(self, level: float) -> Array:
        return self.gather(
            lambda one: one.climatology.mean if one.distribution is None else one.distribution.quantile(level)
        )


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def validate(
    data: TrainingData, model: ModelSettings, *, threads: int | None = None, progress: Progress = SILENT
) -> tuple[Hindcast, FoldForecast]:
    """Hindcast every fold; and fit to all the training years, to forecast the years after them."""
    folds, everything = outer_folds(data.training_years, data.validation), final_rows(data)
    message = f"Validating {model.name}"
    progress.step(0, message)
    # The folds share out the cores, so the linear algebra inside each must not claim them too.
    with threadpool_limits(1), ThreadPoolExecutor(threads or min(usable_cores(), _MOST_THREADS)) as pool:
        search = None
        if not data.validation.nested:
            reported = as_splits(folds, len(data.y))
            search = forecast_fold(data, model, everything, explain=True, inner=reported, progress=progress)
            fixed = {key: value for key, value in search.chosen.items() if key in type(model).model_fields}
            model = model.model_copy(update=fixed)
        futures = [
            pool.submit(forecast_fold, data, model, rows, explain=rows is everything, progress=progress)
            for rows in (everything, *folds)
        ]
        try:
            forecasts = []
            for future in futures:
                forecasts.append(future.result())
                progress.step(len(forecasts) / len(futures), message)
        finally:
            pool.shutdown(cancel_futures=True)
    final = forecasts.pop(0)
    if search is not None:
        searched = {key: part for key, part in search.explained.items() if key == "goodness"}
        final = replace(final, explained={**final.explained, **searched}, notes=search.notes)
    return Hindcast(data, folds, forecasts), final
