"""Scores that compare every pair of years at a point. Pair arrays are `(year, year, point)`."""

import numpy as np

from seasonal.arrays import Array
from seasonal.verification.moments import NamedArrays, by_category, ratio
from seasonal.verification.scores.categorical import TIE

PAIR_SCORES = ("kendall", "two_afc", "groc")


def order(values: Array) -> Array:
    """The sign of the difference between each two years; zero if either is NaN."""
    higher = (values[:, None] > values).view(np.int8)
    return higher - higher.transpose(1, 0, 2)


def centred_ranks(signs: Array) -> Array:
    """Mean ranks less their mean, `(year, point)`, from `order`."""
    return signs.sum(axis=1, dtype=np.int16) / 2


def probability_ranks(probability: Array, valid: Array) -> Array:
    """`centred_ranks` of one category's probabilities, in which differences of mere rounding are ties."""
    return centred_ranks(order(np.where(valid, np.rint(probability / TIE), np.nan).astype(np.float32)))


def probability_order(probability: Array) -> Array:
    """Which of two forecasts is the likelier to give the higher category (Mason and Weigel 2009)."""
    below, normal, above = probability.astype(np.float32)
    lead = normal[:, None] * below
    lead += above[:, None]
    higher = (lead - lead.transpose(1, 0, 2) > TIE).view(np.int8)
    return higher - higher.transpose(1, 0, 2)


def point_roc_scores(probability: Array, occurred: Array) -> NamedArrays:
    """Each point's ROC areas, as Mann-Whitney statistics."""
    valid = np.asarray(occurred.any(axis=0))
    events = occurred.sum(axis=1)
    rank_sums = np.stack([(probability_ranks(probability[k], valid) * occurred[k]).sum(axis=0) for k in range(3)])
    return roc_scores(0.5 + ratio(rank_sums, events * (valid.sum(axis=0) - events)))


def roc_scores(area: Array) -> NamedArrays:
    return by_category(roc_area=area, roc_skill=2 * area - 1)


def pair_terms(forecast_order: Array, observed_order: Array, years: Array) -> tuple[Array, Array]:
    """The terms of Somers' D and of Kendall's tau-b, from `order`s and each point's number of years.

    A term holds each year's part in the balance of pairs in the right and the wrong order, and in the pairs compared.
    Both are scaled at each point so that pooling them averages the points' scores.

    With f and o the signs of the forecast and observed differences, summed over all ordered pairs of years:
    D = sum(f o) / sum(o^2), and tau-b = sum(f o) / sqrt(sum(f^2) sum(o^2)). The 2AFC score is (1 + D) / 2.
    """
    agreed, compared, forecast = (
        (one * other).sum(axis=1, dtype=np.int16)
        for one, other in ((forecast_order, observed_order), (observed_order,) * 2, (forecast_order,) * 2)
    )
    pairs = compared.sum(axis=0).astype(float)
    somers, kendall = (
        np.stack([agreed * (years / np.maximum(scale, 1)), compared * (years * (scale > 0) / np.maximum(pairs, 1))])
        for scale in (pairs, np.sqrt(pairs * forecast.sum(axis=0)))
    )
    return somers, kendall


def pair_scores(sums: NamedArrays) -> NamedArrays:
    balances = {name: np.clip(ratio(*sums[name]), -1, 1) for name in PAIR_SCORES if name in sums}
    return {name: balance if name == "kendall" else (1 + balance) / 2 for name, balance in balances.items()}
