"""A model's hindcasts over all the folds, and its final fit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.models.quadrature import distribution_scores, tabulated
from seasonal.models.registry import get_method
from seasonal.progress import SILENT, Progress
from seasonal.threads import worker_threads
from seasonal.validation.fitting import FoldForecast, forecast_fold
from seasonal.validation.folds import FEWEST_TO_LEARN_FROM, FoldRows, as_splits, final_rows, outer_folds
from seasonal.validation.forecast_limits import limits_in_fold
from seasonal.validation.sharing import sharing
from seasonal.validation.training_data import TrainingData
from seasonal.validation.under_way import known_parts, rest_alone

# Hindcasts of more values than this are kept in single precision, as their files are.
_LARGE = 2_000_000

# Takes further `(new year, ..., point)` arrays from a fold, under names of its own. It is called on several threads.
FoldReader = Callable[[FoldRows, FoldForecast], Mapping[str, Array]]


@dataclass(frozen=True)
class Hindcast:
    """`parts` are `(training year, ..., point)` arrays under their names in hindcast.nc; NaN is no hindcast.

    `level` is the probability of the interval from `lower` to `upper`, if they were asked for.
    """

    data: TrainingData
    parts: dict[str, Array]
    level: float | None


def _summary(
    data: TrainingData, rows: FoldRows, forecast: FoldForecast, level: float | None, gives_values: bool
) -> dict[str, Array]:
    """All that is scored of one fold. Its distribution is not kept, since all of them would fill the memory."""
    # Where the predictand's definition is learnt, each year is given as its own fold defines it.
    parts = {name: values[rows.new] for name, values in known_parts(data, rows.train).items()}
    if forecast.absent:
        return parts
    parts |= _forecast_parts(forecast, parts["observed"], level, gives_values)
    return parts if forecast.joined is None else parts | forecast.joined.hindcast_parts(forecast, parts)


def _forecast_parts(
    forecast: FoldForecast, observed: Array, level: float | None, gives_values: bool
) -> dict[str, Array]:
    climatology, distribution = forecast.climatology, forecast.distribution
    parts = {
        "probability": forecast.probability,
        "threshold": climatology.threshold[None],
        "climatological_probability": climatology.probability[None],
        "trend_probability": forecast.trend_probability,
    }
    # A fold in which every point is constant has no distribution.
    if distribution is None and not (gives_values and climatology.is_constant):
        return parts
    parts |= {
        "predicted": climatology.mean[None] if distribution is None else distribution.centre,
        "climatological_mean": climatology.mean[None],
        "no_signal": forecast.no_signal[None],
    }
    if level is not None:
        ends = (1 - level) / 2, (1 + level) / 2
        quantile = climatology.sample.quantile if distribution is None else tabulated(distribution, *ends)
        # Copies, so that the other quantiles can be let go.
        parts |= {name: np.array(quantile(end), ndmin=2) for name, end in zip(("lower", "upper"), ends, strict=True)}
        parts |= distribution_scores(quantile, climatology.sample.quantile, observed)
    return parts


def by_presence(data: TrainingData, folds: list[FoldRows]) -> list[FoldRows]:
    """A fold that forecasts several years is split where they have different optional predictors."""
    absent = [np.isnan(b.values).all(1) for b, t in zip(data.blocks, data.treatments, strict=True) if t.optional]
    if not absent:
        return folds
    kind = np.unique(absent, axis=1, return_inverse=True)[1].ravel()
    return [FoldRows(one.train, one.new[kind[one.new] == k]) for one in folds for k in np.unique(kind[one.new])]


def validate(
    data: TrainingData,
    model: ModelSettings,
    *,
    level: float | None = None,
    readers: Sequence[FoldReader] = (),
    threads: int | None = None,
    progress: Progress = SILENT,
) -> tuple[Hindcast, FoldForecast]:
    """Hindcast every fold; and fit to all the training years, to forecast the years after them.

    With a `level`, the hindcasts get central intervals of that probability, and the scores of their whole distribution.
    """
    folds, everything = outer_folds(data.training_years, data.validation), final_rows(data)
    message = Text("Validating {name}", name=model.name)
    progress.step(0, message)
    with worker_threads(threads) as pool:
        search = None
        if not data.validation.nested:
            reported = as_splits(folds, len(data.y))
            search = forecast_fold(data, model, everything, explain=True, inner=reported, progress=progress)
            fixed = {key: value for key, value in search.chosen.items() if key in type(model).model_fields}
            model = model.model_copy(update=fixed)
        precision = np.float32 if data.y.size > _LARGE else np.float64
        parts = {name: values.astype(precision) for name, values in known_parts(data, everything.train).items()}
        gives_values = not get_method(model.method).classifier

        shared, unfilled = sharing(data, folds), {name: np.zeros(len(data.y), bool) for name in parts}

        def hindcast(rows: FoldRows) -> dict[str, Array]:
            forecast = forecast_fold(data, model, rows, sharing=shared, progress=progress)
            summary = _summary(data, rows, forecast, level, gives_values)
            if data.validation.variance_adjusted and level is not None and "predicted" in summary:
                summary |= limits_in_fold(rest_alone(data), model, rows, forecast.rest, progress)
            for read in () if forecast.absent else readers:
                summary |= read(rows, forecast)
            return summary

        last = pool.submit(forecast_fold, data, model, everything, explain=True, progress=progress)
        folds = by_presence(data, folds)
        for done, (rows, summary) in enumerate(zip(folds, pool.map(hindcast, folds), strict=True), 1):
            for name, values in summary.items():
                if name not in parts:
                    parts[name] = np.empty((len(data.y), *values.shape[1:]), precision)
                    unfilled[name] = np.ones(len(data.y), bool)
                parts[name][rows.new], unfilled[name][rows.new] = values, False
            progress.step(done / len(folds), message)
        final = last.result()
    for name, years in unfilled.items():
        parts[name][years] = np.nan
    if search is not None:
        searched = {key: part for key, part in search.explained.items() if key == "goodness"}
        final = replace(final, explained={**final.explained, **searched}, notes=search.notes)
    if "probability" not in parts:
        raise ProjectError(
            Text("none of its predictors has {needed} years to learn from.", needed=FEWEST_TO_LEARN_FROM),
            code="predictors_too_short",
            remedy=Text("Give this model other `predictors`."),
        )
    return Hindcast(data, parts, level), final
