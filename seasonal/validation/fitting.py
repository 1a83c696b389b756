"""One model on one fold. This is the only place where rows are handed to a method, so it is where leaks are stopped."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models.distributions import BoundedAtZero, Distribution, Shifted, WithConstants, category_probabilities
from seasonal.models.eofs import varies
from seasonal.models.fold import Fold, Member, Pool, Rules
from seasonal.models.method import Diagnostic, Fit, Method, ModelSettings
from seasonal.models.predictors import YEAR, PredictorBlock, Predictors
from seasonal.models.registry import get_method
from seasonal.models.splits import Splits
from seasonal.models.transforms import Transformed, fit_transform
from seasonal.progress import SILENT, Progress
from seasonal.validation.climatology import Climatology, categorise, learn_climatology
from seasonal.validation.folds import FoldRows, inner_folds
from seasonal.validation.gaps import fill_gaps
from seasonal.validation.members import members_of
from seasonal.validation.training_data import TrainingData

# No category that can happen is ever given less than this, nor more than its complement.
_LEAST_PROBABILITY = 1e-6


@dataclass(frozen=True)
class FoldForecast:
    """A fold's forecast in the predictand's own units. `probability` is `(new year, category, point)`."""

    distribution: Distribution | None
    probability: Array
    climate: Climatology
    chosen: Mapping[str, Any]
    explained: Mapping[str, Diagnostic]
    notes: tuple[str, ...]


def predictand_values(problem: TrainingData, train: Array) -> Array:
    """All the `(training year, point)` values, as a fold that learns from the rows `train` defines them."""
    return problem.y if problem.restate is None else problem.restate(train)


def forecast_fold(
    problem: TrainingData,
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
    if inner is None and key in problem.issued:
        known: FoldForecast = problem.issued[key]
        return known
    method, treatment = get_method(model.method), problem.treatment
    years, new_years = problem.years[rows.train], problem.years[rows.new]
    observed = predictand_values(problem, rows.train)[rows.train]
    climate = learn_climatology(observed, years, problem.categories)
    filled = fill_gaps(observed, len(years), treatment.fill)
    if problem.zero_bound and filled is not observed:
        filled = np.maximum(filled, 0)
    pools = "members" in method.needs
    varying = np.ones(filled.shape[1], bool) if pools else varies(filled)
    points = slice(None) if varying.all() else varying
    as_it_is = method.classifier or method.raw or pools

    y, transform, trend = filled[:, points], None, None
    if treatment.transform != "none" and not as_it_is and varying.any():
        transform = fit_transform(treatment.transform, y)
        y = transform.scores(y)
    if treatment.detrend and not as_it_is:
        trend = _trend(y, problem.years[np.concatenate([rows.train, rows.new])])
        y = y - trend[: len(years)]

    splits = inner_folds(years, problem.validation) if inner is None else inner
    gaps = np.isnan(observed[:, points])
    fold = Fold(
        years=years,
        new_years=new_years,
        y=y,
        known=~gaps if gaps.any() else None,
        zero_bound=problem.zero_bound and transform is None and trend is None,
        area=problem.area[points],
        category=categorise(filled[:, points], climate.threshold[:, points]),
        reference=climate.probability[:, points],
        predictors=fold_predictors(problem, model, rows, splits, points, with_year=treatment.detrend and as_it_is),
        inner=splits,
        rules=Rules(**{name: getattr(problem.validation, name) for name in Rules.__dataclass_fields__}),
        history=_history(problem, method, rows, points),
        pool=_pool(problem, model, rows, explain, progress) if pools else None,
        explain=explain,
        seed=problem.seed,
        progress=progress,
    )
    fit = method.forecast(model, fold) if varying.any() else Fit(np.zeros((len(new_years), 3, 0)))

    probability = np.repeat(climate.probability[None], len(new_years), axis=0)
    distribution = None
    if isinstance(fit.prediction, np.ndarray):
        probability[:, :, points] = fit.prediction
    else:
        distribution = fit.prediction if trend is None else Shifted(fit.prediction, trend[len(years) :])
        distribution = distribution if transform is None else Transformed(distribution, transform)
        distribution = BoundedAtZero(distribution) if problem.zero_bound else distribution
        if fit.probability is not None and trend is None:
            probability[:, :, points] = fit.probability
        else:
            probability[:, :, points] = category_probabilities(distribution, climate.threshold[:, points])
        if not varying.all():
            distribution = WithConstants(distribution, varying, np.repeat(climate.mean[None], len(new_years), axis=0))
    explained = {name: _on_all_points(part, varying) for name, part in fit.explained.items()}
    if not explain:
        # Every fold's sample is kept for the reference forecast's CRPS, and together they are a run's largest array.
        climate = replace(climate, sample=replace(climate.sample, ordered=climate.sample.ordered.astype(np.float32)))
    issued = FoldForecast(distribution, _never_certain(probability, climate), climate, fit.chosen, explained, fit.notes)
    if inner is None and any(model in members_of(other, problem.models) for other in problem.models):
        problem.issued[key] = issued
    return issued


def _trend(values: Array, years: Array) -> Array:
    """The straight line through `values`, the first of `years`, at all of `years`; zero in mid-training."""
    time = years - years[: len(values)].mean()
    return time[:, None] * (time[: len(values)] @ values / (time[: len(values)] ** 2).sum())


def fold_predictors(
    problem: TrainingData,
    model: ModelSettings,
    rows: FoldRows,
    inner: Splits,
    points: Array | slice = slice(None),
    *,
    with_year: bool = False,
) -> Predictors:
    """The model's predictors in the fold's rows, filled and detrended by its training years."""
    seen, count = np.concatenate([rows.train, rows.new]), len(rows.train)
    blocks = []
    for block, treatment in zip(problem.blocks, problem.treatments, strict=True):
        if not model.predictors or block.group in model.predictors:
            values = fill_gaps(block.values[seen], count, treatment.fill)
            if treatment.detrend:
                values = values - _trend(values[:count], problem.years[seen])
            links = {how: (index[points], weight[points]) for how, (index, weight) in block.links.items()}
            blocks.append(replace(block, values=values, links=links))
    if with_year:
        blocks.append(PredictorBlock(YEAR, YEAR, problem.years[seen, None] * 1.0, np.ones(1), False, ("year",)))
    # The decompositions of a long record take much memory, so only a permutation test keeps them.
    keep = problem.validation.permutations > 0
    memo = problem.memo.setdefault((rows.train.tobytes(), rows.new.tobytes()), {}) if keep else {}
    return Predictors(tuple(blocks), inner.with_new_years(len(rows.new)), problem.validation.balance_fields, memo)


def _history(problem: TrainingData, method: Method, rows: FoldRows, points: Array | slice) -> Array | None:
    if problem.history is None or "history" not in method.needs:
        return None
    history = problem.history[np.concatenate([rows.train, rows.new])][:, :, points]
    return fill_gaps(history.reshape(len(history), -1), len(rows.train), "mean").reshape(history.shape)


def _pool(problem: TrainingData, model: ModelSettings, rows: FoldRows, explain: bool, progress: Progress) -> Pool:
    members = members_of(model, problem.models)

    def forecasts(source: TrainingData, part: FoldRows, explain: bool) -> list[Member]:
        issued = [forecast_fold(source, member, part, explain=explain, progress=progress) for member in members]
        return [Member(m.name, one.probability, one.distribution) for m, one in zip(members, issued, strict=True)]

    def rehearse(train: Array, test: Array) -> list[Member]:
        return forecasts(replace(problem, memo={}, issued={}), FoldRows(rows.train[train], rows.train[test]), False)

    return Pool(forecasts(problem, rows, explain), rehearse)


def _never_certain(probability: Array, climate: Climatology) -> Array:
    probability = np.maximum(probability, np.where(climate.probability > 0, _LEAST_PROBABILITY, 0))
    return probability / probability.sum(1, keepdims=True)


def _on_all_points(part: Diagnostic, varying: Array) -> Diagnostic:
    if part.dims[-1:] != ("point",) or varying.all():
        return part
    values = np.full((*part.values.shape[:-1], len(varying)), np.nan)
    values[..., varying] = part.values
    return replace(part, values=values)
