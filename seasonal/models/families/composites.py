"""Forecasts made from a set of training years: analogues, the years of one phase, or the most recent ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.models.distributions import QuantileCurve
from seasonal.models.error_variance import no_signal_from, student_t
from seasonal.models.families.classifiers import floor_probabilities, linear_probabilities, observed
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit
from seasonal.models.selection.goodness import Selection
from seasonal.models.selection.shrinkage import ShrunkSettings, select_by_probabilities, select_by_values
from seasonal.settings import setting


class CompositeSettings(ShrunkSettings):
    probabilities: Literal["counted", "fitted"] = setting(
        "fitted", "Fit a distribution round the mean of the years chosen, or count their categories, which is noisier."
    )


@dataclass(frozen=True)
class Composite:
    """The `(split, year)` members of each of `fold.splits`, and the settings that give them."""

    settings: Mapping[str, Any]
    members: Array


def _trust(members: Array, shrinkage: float, fold: Fold) -> Array:
    """The members' `(split, 1)` weight against climatology: 1 - shrinkage at their usual number, less if fewer."""
    count = members.sum(1, keepdims=True)
    own = (1 - shrinkage) * count
    return own / np.maximum(own + shrinkage * count[: len(fold.inner)].mean(), 1e-12)


def _weights(members: Array, shrinkage: float, fold: Fold) -> Array:
    """`(split, year)` weights that give the anomaly from each split's mean."""
    equal = members / np.maximum(members.sum(1, keepdims=True), 1)
    return _trust(members, shrinkage, fold) * (equal - fold.splits.mean)


def _empirical(weights: Array, fold: Fold) -> QuantileCurve:
    """The distribution of the training values under `(new year, year)` weights."""
    # Every year keeps a little weight, so that the tails reach beyond a few members.
    share = (weights + 1 / len(fold.y) ** 2).T[:, :, None] * (observed(fold) + 1e-9)[:, None, :]
    order = np.argsort(fold.y, axis=0, kind="stable")[:, None, :]
    share, values = np.take_along_axis(share, order, 0), np.take_along_axis(fold.y[:, None, :], order, 0)
    return QuantileCurve(weights @ fold.y, (share.cumsum(0) - share / 2) / share.sum(0), values)


def forecast_from(
    composites: Sequence[Composite], shrinkages: Sequence[float], fold: Fold, *, counted: bool
) -> tuple[Fit, Selection]:
    """The forecast of the best composite, blended with climatology."""
    inner, options = len(fold.inner), [composite.settings for composite in composites]

    def tried(index: int) -> Array:
        return np.array([_weights(composites[index].members, shrinkage, fold)[:inner] for shrinkage in shrinkages])

    if counted:
        choice = select_by_probabilities(
            options, shrinkages, lambda index, part: linear_probabilities(tried(index), part), fold
        )
    else:
        choice = select_by_values(
            options, shrinkages, lambda index, points: (fold.inner.mean + tried(index)) @ fold.y[:, points], fold
        )
    members = composites[choice.index].members
    weights = _weights(members, choice.shrinkage, fold)
    whole = fold.splits.mean + weights
    if not counted:
        fitted = student_t(whole[inner:] @ fold.y, whole[:inner] @ fold.y, fold, 1)
        return Fit(fitted, choice.chosen, choice.explained), choice
    shrunk = 1 - _trust(members, choice.shrinkage, fold)[inner:, :, None]
    probability = floor_probabilities(linear_probabilities(weights[inner:], fold), shrunk, fold)
    null = no_signal_from(_empirical(fold.splits.mean[-1:], fold), whole[:inner] @ fold.y, fold)
    distribution = _empirical(whole[inner:], fold)
    return Fit(distribution, choice.chosen, choice.explained, probability=probability, no_signal=null), choice


def explain_years(ranked: Array, title: str, fold: Fold) -> dict[str, Diagnostic]:
    """The `(new year, rank)` calendar years behind each forecast."""
    ranks = {"rank": np.arange(1, ranked.shape[1] + 1)}
    return {"analogue_years": Diagnostic(ranked, ("forecast_year", "rank"), title, ranks)} if fold.explain else {}


def split_years(fold: Fold) -> Array:
    """The calendar year that each of `fold.splits` predicts."""
    return np.concatenate([fold.years, fold.new_years])[fold.splits.target]
