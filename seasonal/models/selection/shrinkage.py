"""Shrinkage towards climatology, and its search inside the fold.

Thirty years overstate any signal. One number, the shrinkage, says about how much of the fitted signal is given up:
0 is the textbook's method, and 1 is climatology. It is searched together with the method's other settings.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models.diagnostics import explain_search
from seasonal.models.features.designs import DesignSettings
from seasonal.models.fold import Fold
from seasonal.models.method import ModelSettings, Range
from seasonal.models.predictors import Design
from seasonal.models.selection.goodness import Selection, best, score_predictions, score_probabilities
from seasonal.settings import setting

_LADDER = (1.0, 0.9, 0.75, 0.6, 0.45, 0.3, 0.15, 0.05)
# Neighbouring points repeat each other, so a search that is pooled over more than these learns nothing new.
_POINTS_SEARCHED = 300


class ShrunkSettings(ModelSettings):
    shrinkage: float | None = setting(
        None, "How much of the fitted signal is given up: 0 none, 1 all. Default: searched.", ge=0, le=1
    )

    @property
    def shrinkages(self) -> tuple[float, ...]:
        return _LADDER if self.shrinkage is None else (self.shrinkage,)


class ShrunkDesignSettings(DesignSettings, ShrunkSettings):
    x_modes: Range = setting((1, 4), "The number of EOFs taken from each field, or a range to search.")


def searched_points(fold: Fold) -> Array:
    """The points on which a search is scored: spread evenly from the lowest mean to the highest."""
    count = fold.y.shape[1]
    order = np.argsort(fold.y.mean(0), kind="stable")
    return np.sort(order[np.linspace(0, count - 1, min(count, _POINTS_SEARCHED)).round().astype(int)])


def select_by_probabilities(
    options: Sequence[Mapping[str, Any]],
    shrinkages: Sequence[float],
    hindcasts: Callable[[int, Fold], Array | Sequence[Array]],
    fold: Fold,
) -> Selection:
    """`hindcasts(option, part of the fold)` gives `(inner fold, category, point)` probabilities for each shrinkage."""
    part = fold.at_points(searched_points(fold))
    goodness = np.zeros((len(options), len(shrinkages)))
    if goodness.size > 1 or fold.explain:
        for index in range(len(options)):
            fold.progress.check()
            goodness[index] = score_probabilities(np.asarray(hindcasts(index, part)), part)
    winner = divmod(best(goodness.ravel()), len(shrinkages))
    return _choice(options, shrinkages, winner, goodness, fold, "Ranked probability skill")


def select_by_values(
    options: Sequence[Mapping[str, Any]],
    shrinkages: Sequence[float],
    hindcasts: Callable[[int, Array], Array | Sequence[Array]],
    fold: Fold,
) -> Selection:
    """`hindcasts(option, numbers of points)` gives `(inner fold, point)` predictions for each shrinkage.

    A correlation is blind to the size of a forecast, so squared error always sets each option's shrinkage. The
    project's goodness then decides among the options that keep some signal.
    """
    points = searched_points(fold)
    part = fold.at_points(points)
    by_error = replace(part, rules=replace(fold.rules, goodness="mse"))
    goodness, columns = np.zeros((len(options), len(shrinkages))), np.zeros(len(options), int)
    if goodness.size > 1 or fold.explain:
        for index in range(len(options)):
            predictions = np.asarray(hindcasts(index, points))
            goodness[index] = score_predictions(predictions, by_error)
            columns[index] = best(goodness[index])
            if fold.rules.goodness != "mse":
                goodness[index] = score_predictions(predictions, part)
    has_signal = np.array(shrinkages)[columns] < 1
    index = best(np.where(has_signal, goodness[np.arange(len(options)), columns], -np.inf))
    return _choice(options, shrinkages, (index, int(columns[index])), goodness, fold, None)


def _choice(
    options: Sequence[Mapping[str, Any]],
    shrinkages: Sequence[float],
    winner: tuple[int, int],
    goodness: Array,
    fold: Fold,
    title: str | None,
) -> Selection:
    candidates = [{**option, "shrinkage": shrinkage} for option in options for shrinkage in shrinkages]
    index, shrinkage = winner[0], shrinkages[winner[1]]
    explained = explain_search(candidates, goodness.ravel(), fold, title)
    return Selection(index, {**options[index], "shrinkage": shrinkage}, explained)


def ridge_share(shrinkage: float) -> float:
    """The penalty, as a share of a slope's information, that takes `shrinkage` off it."""
    return shrinkage / max(1 - shrinkage, 1e-12)


def centred_in_splits(design: Design, fold: Fold) -> tuple[Array, Array]:
    """Each inner fold's `(split, year, term)` training anomalies, zero if withheld, and its `(split, term)` target."""
    mean = fold.inner.mean @ design.train
    return (design.train - mean[:, None, :]) * fold.inner.train[:, :, None], design.train[fold.inner.target] - mean


def ridge_weights(design: Design, shrinkages: Sequence[float], fold: Fold) -> Array:
    """The `(shrinkage, inner fold, year)` weights that give a ridge regression's anomaly from each split's mean."""
    train, target = centred_in_splits(design, fold)
    values, vectors = np.linalg.eigh(train.mT @ train)
    penalty = np.array([ridge_share(one) for one in shrinkages])[:, None] * (fold.inner.train.sum(1) - 1) + 1e-8
    slopes = (target[:, None, :] @ vectors)[:, 0] / (np.maximum(values, 0) + penalty[:, :, None])
    return (train @ vectors @ slopes[..., None])[..., 0]
