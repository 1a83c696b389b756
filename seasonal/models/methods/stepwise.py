"""Screening regression: each point takes the predictors that help it."""

from dataclasses import replace
from math import comb
from typing import Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.models.families.screening import Scaled, explain_screening, predict, spread
from seasonal.models.features.candidates import PoolSettings, candidate_pool
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.models.predictors import Design
from seasonal.models.selection.inner_cv import InnerBlock, inner_blocks
from seasonal.models.solvers.stepwise import CrossProducts, Search, search, size_penalty
from seasonal.settings import setting

_MOST_SUBSETS = 25_000


class StepwiseSettings(PoolSettings):
    search: Search = setting("stepwise", "How the predictors are searched.")
    stop: Literal["f", "adjusted-r2", "aic", "aicc", "bic", "cross-validation"] = setting(
        "f", "What ends the search. Cross-validation takes the fewest predictors within a standard error of the best."
    )
    max_predictors: int = setting(4, "The most predictors that a point may take.", ge=1, le=50)
    significance: float = setting(0.05, "The level of the F test.", advanced=True, gt=0, lt=1)
    multiplicity: bool = setting(
        True, "Divide that level by the number of predictors on offer, since the best of many is tested.", advanced=True
    )


def _check_size(settings: StepwiseSettings, terms: int, most: int, years: int) -> None:
    if settings.search == "backward" and terms > years - 3:
        raise ProjectError(
            Text(
                "backward elimination starts from all {terms} predictors, which are too many for {years} years.",
                terms=terms,
                years=years,
            ),
            code="too_many_predictors",
            remedy=Text("Offer fewer, or use search = 'stepwise'."),
        )
    if settings.search == "all-subsets" and (count := sum(comb(terms, k + 1) for k in range(most))) > _MOST_SUBSETS:
        raise ProjectError(
            Text(
                "{terms} predictors have {count:,} subsets of up to {size}, and at most {most:,} can be tried.",
                terms=terms,
                count=count,
                size=most,
                most=_MOST_SUBSETS,
            ),
            code="too_many_subsets",
            remedy=Text("Lower max_predictors, or use search = 'swapping'."),
        )


def _fit(settings: StepwiseSettings, design: Design, one: InnerBlock, limits: range, fold: Fold) -> tuple[Array, Array]:
    """For each limit on the size: `(limit, target, point)` predictions and `(limit, term, point)` slopes."""
    x, y = Scaled.of(design.train[one.train]), Scaled.of(fold.y[one.train])
    years, terms = x.values.shape
    if settings.stop != "cross-validation":
        penalty = size_penalty(settings.stop, years, settings.significance / (terms if settings.multiplicity else 1))
    else:
        # With no penalty at all nothing would ever leave, and the stepwise search would be the forward one.
        penalty = size_penalty("adjusted-r2", years) * (settings.search == "stepwise")
    moments = CrossProducts.of(x.values, y.values)

    def slopes_at(part: slice) -> Array:
        some = replace(moments, cross=moments.cross[part])
        points = np.arange(len(some.cross))
        slopes = np.zeros((len(limits), terms + 1, len(points)))
        for number, limit in enumerate(limits):
            if limit:
                subsets = search(some, settings.search, penalty, limit, fold.progress)
                taken = points[subsets[:, 0] >= 0]
                subsets = subsets[taken, : (subsets >= 0).sum(1).max()]
                slopes[number, subsets, taken[:, None]] = some.solve(subsets, taken)[1]
        return slopes[:, :-1]

    slopes = fold.in_parts(slopes_at, terms * (terms if settings.search == "backward" else limits[-1]))
    return predict(slopes, x, y, design, one), slopes


def one_standard_error(count: Array, sums: Array, squares: Array) -> Array:
    """The first candidate, along the first axis, whose mean loss is within a standard error of the least.

    `sums` and `squares` are the sums of `count` losses and of their squares.
    """
    mean = sums / np.maximum(count, 1)
    variance = np.maximum(squares / np.maximum(count, 1) - mean**2, 0) / np.maximum(count - 1, 1)
    ceiling = np.take_along_axis(mean + np.sqrt(variance), mean.argmin(0)[None], 0)
    return (mean <= ceiling * (1 + 1e-9)).argmax(0)


def _cross_validated(predicted: Array, fold: Fold) -> Array:
    """The `(split, point)` choice among `(limit, split, point)` predictions. A year's own error has no say in it."""
    inner = len(fold.inner)
    counted = np.zeros(predicted.shape[1:])
    counted[:inner] = 1 if fold.known is None else fold.known[fold.inner.target]
    losses = np.zeros(predicted.shape)
    losses[:, :inner] = (predicted[:, :inner] - fold.y[fold.inner.target]) ** 2 * counted[:inner]
    return one_standard_error(*(part.sum(-2, keepdims=True) - part for part in (counted, losses, losses**2)))


def forecast(settings: StepwiseSettings, fold: Fold) -> Fit:
    (design, notes), every = candidate_pool(settings, fold), inner_blocks(fold)
    terms, fewest = len(design.names), min(int(one.train.sum()) for one in every)
    most = max(1, min(settings.max_predictors, terms, fewest - 3))
    _check_size(settings, terms, most, fewest)
    limits = range(0 if settings.stop == "cross-validation" else most, most + 1)
    parts, used = [], np.zeros((len(limits), terms, fold.y.shape[1]), np.uint8)
    for one in every:
        values, slopes = _fit(settings, design, one, limits, fold)
        parts.append(values)
        used += (slopes != 0) & (one is not every[-1])
    predicted = np.concatenate(parts, axis=1)
    pick = _cross_validated(predicted, fold) if len(limits) > 1 else np.zeros(predicted.shape[1:], int)
    predicted = np.take_along_axis(predicted, pick[None], 0)[0]
    slopes, used = (np.take_along_axis(part, pick[None, -1:], 0)[0] for part in (slopes, used))
    shares = (slopes != 0) @ fold.point_weights
    usual = [design.names[term] for term in np.argsort(-shares, kind="stable") if shares[term] >= 0.25]
    chosen = {"terms": usual, "mean_terms": round(float(shares.sum()), 2)}
    explained = explain_screening(design, slopes, used @ fold.point_weights / (len(every) - 1), settings.x_modes, fold)
    inner = len(fold.inner)
    return Fit(spread(predicted[inner:].copy(), predicted[:inner], slopes, fold), chosen, explained, notes)


METHOD = Method(
    "Screening regression: forward, backward, stepwise, swapping or all-subsets selection at each point.",
    "Other regressions",
    StepwiseSettings,
    forecast,
    cost=0.1,
    regression="least_squares",
    screens=True,
)
