"""Scores that compare every pair of years at a point. Pair arrays are `(year, year, point)`."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.verification.categories import TIE
from seasonal.verification.sums import Named, by_category, ratio


@dataclass(frozen=True)
class Concordance:
    """`compared` is 1 where the first year's observation is the higher; `agreed` is there the forecasts' sign."""

    compared: Array
    agreed: Array

    @classmethod
    def of(cls, forecast_order: Array, observed_order: Array) -> "Concordance":
        compared = (observed_order > 0).view(np.int8)
        return cls(compared.astype(np.float32), (compared * forecast_order).astype(np.float32))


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


def point_roc_scores(probability: Array, occurred: Array) -> Named:
    """Each point's ROC areas, as Mann-Whitney statistics."""
    valid = occurred.any(axis=0)
    events = occurred.sum(axis=1)
    rank_sums = np.stack([(probability_ranks(probability[k], valid) * occurred[k]).sum(axis=0) for k in range(3)])
    return roc_scores(0.5 + ratio(rank_sums, events * (valid.sum(axis=0) - events)))


def roc_scores(area: Array) -> Named:
    return by_category(roc_area=area, roc_skill=2 * area - 1)


def pair_score(name: str, balance: Array) -> Array:
    """A score from the balance of pairs in the right and the wrong order, which runs from -1 to 1."""
    return balance if name == "kendall" else (1 + balance) / 2
