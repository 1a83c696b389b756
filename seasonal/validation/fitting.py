"""One model on one fold: prepare the fold, fit, and return to the predictand's own units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import Finding, warning
from seasonal.messages import Text
from seasonal.models.distributions import BoundedAtZero, Distribution, Shifted, WithConstants, category_probabilities
from seasonal.models.error_variance import CrossValidatedT
from seasonal.models.fold import Member, Pool
from seasonal.models.method import Diagnostic, Fit, ModelSettings
from seasonal.models.registry import get_method
from seasonal.models.splits import Splits
from seasonal.models.transforms import Transformed
from seasonal.progress import SILENT, Progress
from seasonal.validation.calibration import calibrate
from seasonal.validation.climatology import Climatology
from seasonal.validation.fold_data import PreparedFold, prepare_fold, present_blocks
from seasonal.validation.folds import FoldRows
from seasonal.validation.members import members_of
from seasonal.validation.sharing import Sharing
from seasonal.validation.training_data import TrainingData
from seasonal.validation.trend_reference import trend_probabilities

if TYPE_CHECKING:
    from seasonal.validation.under_way import JoinedForecast

# No category that can happen is ever given less than this, nor more than its complement.
LEAST_PROBABILITY = 1e-6


@dataclass(frozen=True)
class FoldForecast:
    """A fold's forecast in the predictand's own units. `probability` is `(new year, category, point)`.

    `no_signal` is the `(point,)` value that the model gives when it has nothing to say, and `trend_probability` the
    forecast of a trend alone. If all the model's predictors are `absent`, the forecast is climatology. The forecast of
    a season under way is of the whole season, and says what it was `joined` from.
    """

    distribution: Distribution | None
    probability: Array
    climatology: Climatology
    chosen: Mapping[str, Any]
    explained: Mapping[str, Diagnostic]
    notes: tuple[Finding, ...]
    no_signal: Array
    trend_probability: Array
    absent: bool = False
    joined: "JoinedForecast | None" = None

    @property
    def rest(self) -> "FoldForecast":
        """The forecast of the months still to come, which is all of them unless the season is under way."""
        return self if self.joined is None else self.joined.rest

    @property
    def reference_probability(self) -> Array:
        """`(new year or 1, category, point)`: the odds with no forecast."""
        return self.climatology.probability[None] if self.joined is None else self.joined.reference_probability


def forecast_fold(
    data: TrainingData,
    model: ModelSettings,
    rows: FoldRows,
    *,
    explain: bool = False,
    inner: Splits | None = None,
    sharing: Sharing | None = None,
    progress: Progress = SILENT,
) -> FoldForecast:
    """Learn everything from `rows.train`, and forecast `rows.new`. `inner` replaces the usual inner folds."""
    progress.check()
    if data.under_way is not None:
        from seasonal.validation.under_way import joined_forecast, rest_alone

        rest = forecast_fold(
            rest_alone(data), model, rows, explain=explain, inner=inner, sharing=sharing, progress=progress
        )
        return joined_forecast(data, rows, rest, gives_values=not get_method(model.method).classifier)
    key = (model, rows.train.tobytes(), rows.new.tobytes(), explain)
    if inner is None and key in data.member_forecasts:
        known: FoldForecast = data.member_forecasts[key]
        return known
    method, prepared = get_method(model.method), prepare_fold(data, model, rows, inner)
    pool = _pool(data, model, rows, explain, progress) if "members" in method.needs else None
    fold = prepared.fold if sharing is None else sharing.offer(prepared, rows)
    fold = replace(fold, pool=pool, explain=explain, progress=progress)
    absent = not (pool.forecasts if pool else present_blocks(data, model, rows))
    usual = np.repeat(fold.reference[None], len(rows.new), axis=0)
    fit = method.fit(model, fold) if prepared.varying.any() and not absent else Fit(usual)
    forecast = to_physical_units(fit, prepared, zero_bound=data.zero_bound, calibrated=data.validation.calibrate)
    if absent:
        cause = Text("None of its predictors has the year to forecast, so its forecast is climatology.")
        forecast = replace(forecast, absent=True, notes=(warning("", cause, code="predictors_absent"),))
    if inner is None and any(model in members_of(other, data.models) for other in data.models):
        data.member_forecasts[key] = forecast
    return forecast


def to_physical_units(fit: Fit, prepared: PreparedFold, *, zero_bound: bool, calibrated: bool) -> FoldForecast:
    """Carry the forecast over to the predictand's own values, and put the constant points back in."""
    climatology, points, trend = prepared.climatology, prepared.points, prepared.trend
    count = len(prepared.fold.new_years)
    probability = np.repeat(climatology.probability[None], count, axis=0)
    distribution: Distribution | None = None
    no_signal = climatology.mean.copy()
    if isinstance(fit.prediction, np.ndarray):
        probability[:, :, points] = fit.prediction
    else:
        null = fit.no_signal
        if null is None and isinstance(fit.prediction, CrossValidatedT):
            null = fit.prediction.no_signal(prepared.fold)
        if calibrated and null is not None:
            distribution = calibrate(fit.prediction, null, prepared, zero_bound=zero_bound)
        else:
            distribution = _untransformed(
                fit.prediction if trend is None else Shifted(fit.prediction, trend[-count:]), prepared
            )
            if null is not None:
                no_signal[points] = _untransformed(null.distribution, prepared).centre[0]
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
    by_trend = trend_probabilities(
        prepared.filled, prepared.fold.years, prepared.fold.new_years, prepared.normal, climatology
    )
    return FoldForecast(distribution, probability, climatology, fit.chosen, explained, fit.notes, no_signal, by_trend)


def _untransformed(distribution: Distribution, prepared: PreparedFold) -> Distribution:
    return distribution if prepared.transform is None else Transformed(distribution, prepared.transform)


def _pool(data: TrainingData, model: ModelSettings, rows: FoldRows, explain: bool, progress: Progress) -> Pool:
    members = [member for member in members_of(model, data.models) if present_blocks(data, member, rows)]

    def forecasts(source: TrainingData, part: FoldRows, explain: bool) -> list[Member]:
        made = [forecast_fold(source, member, part, explain=explain, progress=progress) for member in members]
        return [Member(m.name, one.probability, one.distribution) for m, one in zip(members, made, strict=True)]

    def inner_hindcasts(train: Array, test: Array) -> list[Member]:
        # The normal years beyond the training years include some that the outer fold withholds.
        afresh = replace(data, memo={}, member_forecasts={}, normal_years=data.normal_years[:0])
        return forecasts(afresh, FoldRows(rows.train[train], rows.train[test]), False)

    return Pool(forecasts(data, rows, explain), inner_hindcasts)


def _never_certain(probability: Array, climatology: Climatology) -> Array:
    probability = np.maximum(probability, np.where(climatology.probability > 0, LEAST_PROBABILITY, 0))
    return probability / probability.sum(1, keepdims=True)


def _on_all_points(part: Diagnostic, varying: Array) -> Diagnostic:
    if part.dims[-1:] != ("point",) or varying.all():
        return part
    values = np.full((*part.values.shape[:-1], len(varying)), np.nan)
    values[..., varying] = part.values
    return replace(part, values=values)
