"""The contingency table and its scores."""

import numpy as np

from seasonal.arrays import Array
from seasonal.statistics import categorise
from seasonal.verification.moments import NamedArrays, by_category, ratio

# Probabilities closer than this are equal: files round them, and so does arithmetic.
TIE = 1e-6


def occurrence(values: Array, threshold: Array) -> Array:
    """`(category, year, point)` truth of each category; all false where a value or its thresholds are missing."""
    lower, upper = threshold[:, 0], threshold[:, 1]
    known = np.isfinite(values) & ~np.isnan(lower) & ~np.isnan(upper)
    return known & (categorise(values, lower, upper) == np.arange(3, dtype=np.int8)[:, None, None])


def likeliest(probability: Array) -> Array:
    """Each category's share of being the forecast one, `(category, year, point)`; ties share equally."""
    top = probability >= probability.max(axis=0) - TIE
    return top / np.maximum(top.sum(axis=0), 1)


def category_scores(table: Array, climatology: Array) -> NamedArrays:
    """Scores of `(forecast category, observed category, n)` tables; `climatology` is `(category, n)` probabilities."""
    table = ratio(table, table.sum(axis=(0, 1)))
    forecast, observed = table.sum(axis=1), table.sum(axis=0)
    hits = np.einsum("kkn->kn", table)
    false_alarms, misses = forecast - hits, observed - hits
    accuracy, chance = 1 - false_alarms - misses, forecast * observed
    chance_accuracy = chance + (1 - forecast) * (1 - observed)
    return {
        "accuracy": hits.sum(axis=0),
        "heidke": ratio(hits.sum(axis=0) - chance.sum(axis=0), _rest(chance.sum(axis=0))),
        "gerrity": _gerrity(table),
        "leps": _leps(table, climatology),
    } | by_category(
        accuracy=accuracy,
        false_alarm_ratio=ratio(false_alarms, forecast),
        miss_rate=ratio(misses, observed),
        hit_rate=ratio(hits, observed),
        false_alarm_rate=ratio(false_alarms, _rest(observed)),
        bias_score=ratio(forecast, observed),
        threat_score=ratio(hits, forecast + misses),
        equitable_threat_score=ratio(hits - chance, np.round(forecast + misses - chance, 14)),
        heidke=ratio(accuracy - chance_accuracy, _rest(chance_accuracy)),
    )


def _rest(share: Array) -> Array:
    """1 - share, exactly zero where only rounding is left."""
    return np.round(1 - share, 14)


def _gerrity(table: Array) -> Array:
    """Gerrity's (1992) score is the mean of the Peirce scores at the two thresholds."""
    peirce = [
        ratio(table[:k, :k].sum(axis=(0, 1)), table[:, :k].sum(axis=(0, 1)))
        - ratio(table[:k, k:].sum(axis=(0, 1)), table[:, k:].sum(axis=(0, 1)))
        for k in (1, 2)
    ]
    return (peirce[0] + peirce[1]) / 2


def _leps(table: Array, width: Array) -> Array:
    """Potts et al. (1996), averaged over pairs of categories: (8, -1, -7; -1, 2, -1; -7, -1, 8) / 9 for terciles.

    A forecast at the cumulative probability f, of an observation at o, earns 3 (1 - |f - o| + f^2 - f + o^2 - o) - 1.
    `distance` is the mean of |f - o| over two categories, and `bend` that of f^2 - f over one.
    """
    middle = np.cumsum(width, axis=0) - width / 2
    distance = np.abs(middle[:, None] - middle) + np.eye(3)[..., None] * width / 3
    bend = middle * middle + width * width / 12 - middle
    reward = 3 * (1 - distance + bend[:, None] + bend) - 1
    observed, total = table.sum(axis=0), (reward * table).sum(axis=(0, 1))
    best = (np.einsum("kkn->kn", reward) * observed).sum(axis=0)
    worst = -(reward.min(axis=0) * observed).sum(axis=0)
    return ratio(total, np.round(np.where(total >= 0, best, worst), 12))
