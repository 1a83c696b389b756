"""One model on one fold: prepare the fold, fit, and return to the predictand's own units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import Finding
from seasonal.models.distributions import BoundedAtZero, Distribution, Shifted, WithConstants, category_probabilities
from seasonal.models.fold import Member, Pool
from seasonal.models.method import Diagnostic, Fit, ModelSettings
from seasonal.models.registry import get_method
from seasonal.models.splits import Splits
from seasonal.models.transforms import Transformed
from seasonal.progress import SILENT, Progress
from seasonal.validation.climatology import Climatology
from seasonal.validation.fold_data import PreparedFold, prepare_fold
from seasonal.validation.folds import FoldRows
from seasonal.validation.members import members_of
from seasonal.validation.training_data import TrainingData

# No category that can happen is ever given less than this, nor more than its complement.
_LEAST_PROBABILITY = 1e-6


@dataclass(frozen=True)
class FoldForecast:
    """A fold's forecast in the predictand's own units. `probability` is `(new year, category, point)`."""

    distribution: Distribution | None
    probability: Array
    climatology: Climatology
    chosen: Mapping[str, Any]
    explained: Mapping[str, Diagnostic]
    notes: tuple[Finding, ...]


def forecast_fold(
    data: TrainingData,
    model: ModelSettings,
    rows: FoldRows,
    *,
    explain: bool = False,
    inner: Splits | None = None,
    progress: Progress = SILENT,
) -> FoldForecast:
    """Learn everything from `rows.train`, and forecast `rows.new`. `inner` replaces the usual inner folds."""
    progress.check()
    key = (model, rows.train.tobytes(), rows.new.tobytes(), explain)
    if inner is None and key in data.member_forecasts:
        known: FoldForecast = data.member_forecasts[key]
        return known
    method, prepared = get_method(model.method), prepare_fold(data, model, rows, inner)
    pool = _pool(data, model, rows, explain, progress) if "members" in method.needs else None
    fold = replace(prepared.fold, pool=pool, explain=explain, progress=progress)
    fit = method.forecast(model, fold) if prepared.varying.any() else Fit(np.zeros((len(rows.new), 3, 0)))
    forecast = to_physical_units(fit, prepared, zero_bound=data.zero_bound)
    if not explain:
        forecast = replace(forecast, climatology=forecast.climatology.in_single_precision())
    if inner is None and any(model in members_of(other, data.models) for other in data.models):
        data.member_forecasts[key] = forecast
    return forecast


def to_physical_units(fit: Fit, prepared: PreparedFold, *, zero_bound: bool) -> FoldForecast:
    """Add the trend back, undo the transformation, apply the zero bound, and put the constant points back in."""
    climatology, points, trend = prepared.climatology, prepared.points, prepared.trend
    count = len(prepared.fold.new_years)
    probability, distribution = np.repeat(climatology.probability[None], count, axis=0), None
    if isinstance(fit.prediction, np.ndarray):
        probability[:, :, points] = fit.prediction
    else:
        distribution = fit.prediction if trend is None else Shifted(fit.prediction, trend[-count:])
        distribution = distribution if prepared.transform is None else Transformed(distribution, prepared.transform)
        distribution = BoundedAtZero(distribution) if zero_bound else distribution
        if fit.probability is not None and trend is None:
            probability[:, :, points] = fit.probability
        else:
            probability[:, :, points] = category_probabilities(distribution, climatology.threshold[:, points])
        if not prepared.varying.all():
            constant = np.repeat(climatology.mean[None], count, axis=0)
            distribution = WithConstants(distribution, prepared.varying, constant)
    explained = {name: _on_all_points(part, prepared.varying) for name, part in fit.explained.items()}
    probability = _never_certain(probability, climatology)
    return FoldForecast(distribution, probability, climatology, fit.chosen, explained, fit.notes)


def _pool(data: TrainingData, model: ModelSettings, rows: FoldRows, explain: bool, progress: Progress) -> Pool:
    members = members_of(model, data.models)

    def forecasts(source: TrainingData, part: FoldRows, explain: bool) -> list[Member]:
        made = [forecast_fold(source, member, part, explain=explain, progress=progress) for member in members]
        return [Member(m.name, one.probability, one.distribution) for m, one in zip(members, made, strict=True)]

    def inner_hindcasts(train: Array, test: Array) -> list[Member]:
        afresh = replace(data, memo={}, member_forecasts={})
        return forecasts(afresh, FoldRows(rows.train[train], rows.train[test]), False)

    return Pool(forecasts(data, rows, explain), inner_hindcasts)


def _never_certain(probability: Array, climatology: Climatology) -> Array:
    probability = np.maximum(probability, np.where(climatology.probability > 0, _LEAST_PROBABILITY, 0))
    return probability / probability.sum(1, keepdims=True)


def _on_all_points(part: Diagnostic, varying: Array) -> Diagnostic:
    if part.dims[-1:] != ("point",) or varying.all():
        return part
    values = np.full((*part.values.shape[:-1], len(varying)), np.nan)
    values[..., varying] = part.values
    return replace(part, values=values)
