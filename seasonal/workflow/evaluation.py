"""Validate one model and score its hindcasts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.findings import Finding, note
from seasonal.messages import Text
from seasonal.models import eofs
from seasonal.models.method import Diagnostic, ModelSettings
from seasonal.models.predictors import Predictors
from seasonal.models.registry import get_method
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.pairing import dated
from seasonal.prepare.places import mention
from seasonal.progress import Progress
from seasonal.validation.climatology import Climatology
from seasonal.validation.extrapolation import extrapolations
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.fold_data import fold_predictors
from seasonal.validation.folds import final_rows, inner_folds
from seasonal.validation.gaps import fill_gaps
from seasonal.validation.hindcast import Hindcast, validate
from seasonal.validation.members import is_optimistic
from seasonal.validation.training_data import TrainingData
from seasonal.validation.under_way import rest_alone
from seasonal.verification.assess import Assessment, assess
from seasonal.verification.pairs import ForecastPairs

_NESTED_MODES = 8


@dataclass(frozen=True)
class RunOptions:
    """How a run spends its time: whether it resamples, and on how many threads."""

    resample: bool
    threads: int | None


def cases_of(hindcast: Hindcast, judged: Array | None = None) -> ForecastPairs:
    """The hindcasts beside the observations. By default all the points are `judged`."""
    data, level = hindcast.data, hindcast.level or ForecastPairs.level
    leave_out = data.validation.scheme == "leave-k-out"
    parts = hindcast.parts if judged is None else hindcast.parts | {"judged": judged}
    return ForecastPairs.of(data.training_years, parts, data.area, level=level, leave_out=leave_out)


def search_p_value(
    data: TrainingData, model: ModelSettings, judged: Array, options: RunOptions, progress: Progress
) -> float:
    """The p-value of a test that validates the model again, search and all, on shuffled predictand years."""
    from seasonal.verification.significance import domain_statistic, search_test

    data = rest_alone(data)

    def statistic(order: Array) -> float:
        predictand_for_fold, back = data.predictand_for_fold, np.asarray(order)
        shuffled = replace(
            data,
            y=data.y[order],
            predictand_for_fold=None
            if predictand_for_fold is None
            else lambda train: predictand_for_fold(back[train])[back],
            normal_years=data.normal_years[:0],
            member_forecasts={},
        )
        quiet = Progress(cancelled=progress.cancelled)
        hindcast, _ = validate(shuffled, model, threads=options.threads, progress=quiet)
        return domain_statistic(cases_of(hindcast, judged))

    count = data.validation.permutations
    return search_test(statistic, data.training_years, permutations=count, seed=data.seed, progress=progress)


def score_model(
    data: TrainingData,
    model: ModelSettings,
    cases: ForecastPairs,
    inputs: Inputs,
    reference: ForecastPairs | None,
    options: RunOptions,
    progress: Progress,
) -> Assessment:
    """Every score of a model's hindcasts, with the tests that `options` allows."""
    searching = options.resample and data.validation.permutations > 0
    search_p = search_p_value(data, model, cases.area > 0, options, progress.part(0, 0.9)) if searching else None
    points, regions = inputs.predictand.points, inputs.regions
    label = "station_name" if "station_name" in points.used.coords else points.kind
    assessment = assess(
        cases,
        zones=dict(zip(regions.names, regions.weights, strict=True)) if regions else None,
        resample=options.resample,
        seed=data.seed,
        reference=reference,
        search_p=search_p,
        optimistic=is_optimistic(model, data.validation),
        names=None if points.kind == "grid" else [str(name) for name in points.coordinate(label)],
        lat=points.coordinate("lat"),
        lon=points.coordinate("lon"),
        threads=options.threads,
        progress=progress.part(0.9 * searching, 1),
    )
    if not options.resample:
        return assessment
    from seasonal.verification.diagnostics.hasselmann import nested_sequence

    if not (predictors := _all_years(data, model)).blocks:
        return assessment
    scores = predictors.components(min(_NESTED_MODES, len(data.y) // 4)).train
    sequence = nested_sequence(scores, data.y, data.area, data.training_years, data.validation.window)
    return replace(assessment, summary=xr.merge([assessment.summary, sequence], combine_attrs="drop_conflicts"))


def _all_years(data: TrainingData, model: ModelSettings) -> Predictors:
    return fold_predictors(data, model, final_rows(data), inner_folds(data.training_years, data.validation))


def explain(data: TrainingData, model: ModelSettings, final: FoldForecast) -> dict[str, Diagnostic]:
    """The method's own diagnostics, after the one that every model has: where the predictors follow the predictand."""
    years = len(data.y)
    if final.absent:
        return {}
    mean = fill_gaps(data.y, years, data.treatment.fill) @ data.area
    correlation = eofs.correlation_maps(mean[:, None], _all_years(data, model).values)[0]
    title = "Correlation with the predictand's area mean"
    return {"correlation": Diagnostic(correlation, ("x_point",), title), **final.explained}


def forecast_findings(data: TrainingData, inputs: Inputs, climatology: Climatology) -> Iterator[Finding]:
    """What the user must know of the years to forecast, whatever the model."""
    field, models = inputs.predictand, [one for one in data.models if not get_method(one.method).ignores_predictors]
    if not len(inputs.forecast_years):
        return
    if not (defined := climatology.has_categories).all():
        cause = Text(
            "No probabilities are given where most seasons have the same value, such as no rain, since there are no "
            "three categories: {points}.",
            points=mention(field.points, ~defined),
        )
        yield note("forecast", cause, code="no_categories")
    if models:
        groups = tuple(name for model in models for name in model.predictors)
        used = ModelSettings(predictors=groups if all(model.predictors for model in models) else ())
        labels = [dated(field.season, year) for year in inputs.forecast_years]
        yield from extrapolations(_all_years(data, used), labels)
