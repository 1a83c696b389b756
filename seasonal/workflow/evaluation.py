"""Validate one model and score its hindcasts."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.method import Diagnostic, ModelSettings
from seasonal.models.predictors import Predictors
from seasonal.prepare.inputs import Inputs
from seasonal.progress import Progress
from seasonal.validation.fitting import FoldForecast, fold_predictors
from seasonal.validation.folds import final_rows, inner_folds
from seasonal.validation.gaps import fill_gaps
from seasonal.validation.hindcast import Hindcast, validate
from seasonal.validation.training_data import TrainingData
from seasonal.verification.assess import Assessment, assess
from seasonal.verification.pairs import ForecastPairs

_NESTED_MODES = 8


@dataclass(frozen=True)
class RunOptions:
    """How a run spends its time: whether it resamples, and on how many threads."""

    resample: bool
    threads: int | None


def cases_of(hindcast: Hindcast, level: float | None) -> ForecastPairs:
    """The hindcasts beside the observations, with central intervals of probability `level` if it is given."""
    cases = ForecastPairs(
        years=hindcast.problem.training_years,
        observed=hindcast.observed(),
        probability=hindcast.gather(lambda one: one.probability, 3),
        threshold=hindcast.gather(lambda one: one.climate.threshold, 2),
        reference_probability=hindcast.gather(lambda one: one.climate.probability, 3),
        area=hindcast.problem.area,
        leave_out=hindcast.problem.validation.scheme == "leave-k-out",
    )
    if not hindcast.has_values:
        return cases
    cases = replace(
        cases, predicted=hindcast.predicted(), reference_value=hindcast.gather(lambda one: one.climate.mean)
    )
    if level is None:
        return cases
    return replace(
        cases,
        lower=hindcast.quantile((1 - level) / 2),
        upper=hindcast.quantile((1 + level) / 2),
        level=level,
        quantile=hindcast.quantile,
        reference_quantile=lambda share: hindcast.gather(lambda one: one.climate.sample.quantile(share)),
    )


def _search_p(problem: TrainingData, model: ModelSettings, effort: RunOptions, progress: Progress) -> float:
    """The p-value of a test that validates the model again, search and all, on shuffled predictand years."""
    from seasonal.verification.significance import domain_statistic, search_test

    def statistic(order: Array) -> float:
        restate, back = problem.restate, np.asarray(order)
        shuffled = replace(
            problem,
            y=problem.y[order],
            restate=None if restate is None else lambda train: restate(back[train])[back],
            issued={},
        )
        quiet = Progress(cancelled=progress.cancelled)
        hindcast, _ = validate(shuffled, model, threads=effort.threads, progress=quiet)
        return domain_statistic(cases_of(hindcast, None))

    count = problem.validation.permutations
    return search_test(statistic, problem.training_years, permutations=count, seed=problem.seed, progress=progress)


def score_model(
    problem: TrainingData,
    model: ModelSettings,
    cases: ForecastPairs,
    inputs: Inputs,
    reference: ForecastPairs | None,
    effort: RunOptions,
    progress: Progress,
) -> Assessment:
    """Every score of a model's hindcasts, with the tests that `effort` allows."""
    searching = effort.resample and problem.validation.permutations > 0
    search_p = _search_p(problem, model, effort, progress.part(0, 0.9)) if searching else None
    points, regions = inputs.predictand.points, inputs.regions
    label = "station_name" if "station_name" in points.used.coords else points.kind
    assessment = assess(
        cases,
        zones=dict(zip(regions.names, regions.weights, strict=True)) if regions else None,
        resample=effort.resample,
        seed=problem.seed,
        reference=reference,
        search_p=search_p,
        optimistic=not problem.validation.nested,
        names=None if points.kind == "grid" else [str(name) for name in points.coordinate(label)],
        lat=points.coordinate("lat"),
        lon=points.coordinate("lon"),
        progress=progress.part(0.9 * searching, 1),
    )
    if not effort.resample:
        return assessment
    from seasonal.verification.diagnostics.hasselmann import nested_sequence

    scores = _all_years(problem, model).components(min(_NESTED_MODES, len(problem.y) // 4)).train
    sequence = nested_sequence(scores, problem.y, problem.area, problem.training_years, problem.validation.window)
    return replace(assessment, summary=xr.merge([assessment.summary, sequence], combine_attrs="drop_conflicts"))


def _all_years(problem: TrainingData, model: ModelSettings) -> Predictors:
    return fold_predictors(problem, model, final_rows(problem), inner_folds(problem.training_years, problem.validation))


def explain(problem: TrainingData, model: ModelSettings, final: FoldForecast) -> dict[str, Diagnostic]:
    """The method's own diagnostics, after the one that every model has: where the predictors follow the predictand."""
    years = len(problem.y)
    mean = fill_gaps(problem.y, years, problem.treatment.fill) @ problem.area
    correlation = eofs.correlation_maps(mean[:, None], _all_years(problem, model).values)[0]
    title = "Correlation with the predictand's area mean"
    return {"correlation": Diagnostic(correlation, ("x_point",), title), **final.explained}
