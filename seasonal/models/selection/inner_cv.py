"""The cross-validation inside a fold, for methods that must be fitted afresh each time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models.diagnostics import explain_search
from seasonal.models.fold import Fold
from seasonal.models.method import ModelSettings
from seasonal.models.selection.goodness import Selection, best, score_predictions
from seasonal.models.selection.shrinkage import searched_points
from seasonal.settings import setting

_BLOCKS = 9


class DampedSettings(ModelSettings):
    damp: bool = setting(True, "Shrink the forecast anomaly as far as the cross-validation advises.", advanced=True)


@dataclass(frozen=True)
class InnerBlock:
    """One fit: it learns from the training years where `train` is true, and predicts the rows `targets`."""

    train: Array
    targets: Array


def inner_blocks(fold: Fold, most: int = _BLOCKS) -> list[InnerBlock]:
    """Neighbouring inner folds merged into at most `most` fits, followed by the fit that predicts the new years.

    A merged fit learns only from the years that all its folds may see. The targets, end to end, are `fold.splits`'s.
    """
    inner, years = fold.inner, len(fold.y)
    runs = np.array_split(np.arange(len(inner)), min(most, len(inner)))
    merged = [InnerBlock(np.logical_and.reduce(inner.train[run]), inner.target[run]) for run in runs]
    return [*merged, InnerBlock(np.ones(years, bool), years + np.arange(len(fold.new_years)))]


def _weights(fold: Fold) -> Array:
    """`(inner fold, point)`: the weight of each squared error, so that wet and dry points count alike."""
    known = np.ones((len(fold.inner), 1)) if fold.known is None else fold.known[fold.inner.target]
    return known * fold.point_weights / fold.y.var(0)


def _damping(predicted: Array, fold: Fold) -> Array:
    """The `(candidate, split)` factors, from 0 to 1, for the anomalies of `(candidate, split, point)` predictions.

    Each is the least-squares slope of the observed on the hindcast anomalies, over all points. A hindcast has the
    factor that the other years give, so that its error stays honest.
    """
    inner, mean = len(fold.inner), fold.splits.mean @ fold.y
    anomalies = predicted - mean
    weighted = anomalies[:, :inner] * _weights(fold)
    products = np.einsum("csp,sp->cs", weighted, fold.y[fold.inner.target] - mean[:inner])
    squares = np.einsum("csp,csp->cs", weighted, anomalies[:, :inner])
    padding = ((0, 0), (0, len(fold.new_years)))
    above, below = (sums.sum(1, keepdims=True) - np.pad(sums, padding) for sums in (products, squares))
    return np.clip(above / np.where(below > 1e-12, below, np.inf), 0, 1)


def _damped(predicted: Array, factors: Array, mean: Array) -> Array:
    return mean + factors[..., None] * (predicted - mean)


def at_each(parts: Sequence[Array]) -> Callable[[Array | slice], Array]:
    """The `predict` of `select_by_refit`, from each block's `(candidate, target, point)` predictions."""
    return lambda points: np.concatenate([part[:, :, points] for part in parts], axis=1)


def select_by_refit(
    candidates: Sequence[Mapping[str, Any]],
    predict: Callable[[Array | slice], Array],
    fold: Fold,
    *,
    damp: bool = False,
) -> tuple[Selection, Array, Array]:
    """The best candidate, its `(new year, point)` forecast, and `(inner fold, point)` hindcasts for the spread.

    `predict(points)` gives `(candidate, split, point)` predictions at some of the points.

    The winner's own errors are a little too small, since it won by them. So each year's hindcast is taken from the
    candidate with the least squared error in the other years.
    """
    inner, points = len(fold.inner), searched_points(fold)
    part, predicted = fold.at_points(points), predict(points)
    factors = _damping(predicted, part) if damp else np.ones(predicted.shape[:2])
    hindcasts = _damped(predicted, factors, fold.splits.mean @ part.y)[:, :inner]
    goodness = score_predictions(hindcasts, part)
    winner = best(goodness)
    losses = np.einsum("csp,sp->cs", (hindcasts - part.y[fold.inner.target]) ** 2, _weights(part))
    picks = [best(losses[:, year] - losses.sum(1)) for year in range(inner)] + [winner] * len(fold.new_years)
    picked = np.array(picks), np.arange(len(picks))
    values = fold.in_parts(lambda some: predict(some)[picked], factors.size)
    values = _damped(values, factors[picked], fold.splits.mean @ fold.y)
    chosen = dict(candidates[winner]) | ({"damping": round(float(factors[winner, -1]), 2)} if damp else {})
    return Selection(winner, chosen, explain_search(candidates, goodness, fold)), values[inner:].copy(), values[:inner]
