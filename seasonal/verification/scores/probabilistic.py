"""Scores of category probabilities."""

import numpy as np

from seasonal.arrays import Array
from seasonal.verification.moments import NamedArrays, by_category, covariances, moments, ratio, term
from seasonal.verification.scores.categorical import TIE

# A probability of zero for what happened would make a whole domain's ignorance infinite.
_LEAST_PROBABILITY = 1e-6
MURPHY_BINS = 11


def probability_terms(probability: Array, reference: Array, occurred: Array) -> NamedArrays:
    """The three are `(category, year, point)`, and zero or false in the cases that are not scored."""
    valid = np.asarray(occurred.any(axis=0))
    given, usual = (probability * occurred).sum(axis=0), (reference * occurred).sum(axis=0)
    shift, surprise = probability - reference, occurred - reference
    return {
        "cases": valid.astype(float),
        "brier": (probability - occurred) ** 2,
        "reference_brier": surprise * surprise,
        "issued": probability,
        "occurred": occurred.astype(float),
        "ignorance": term(valid, *-np.log2(np.maximum([given, usual], _LEAST_PROBABILITY))),
        "ranked_hits": _ranked_hits(probability, given) * valid,
        "slope": moments(valid, shift[0], surprise[0]) + moments(valid, shift[2], surprise[2]),
    }


def _ranked_hits(probability: Array, given: Array) -> Array:
    """`(rank, year, point)`: the rank of the probability given to what happened, shared among ties."""
    higher = (probability > given + TIE).sum(axis=0, dtype=np.int8)
    not_lower = (probability >= given - TIE).sum(axis=0, dtype=np.int8)
    rank = np.arange(3, dtype=np.int8)[:, None, None]
    return ((higher <= rank) & (rank < not_lower)) / np.maximum(not_lower - higher, 1)


def probability_scores(sums: NamedArrays) -> NamedArrays:
    brier, reference = ratio(sums["brier"], sums["cases"]), ratio(sums["reference_brier"], sums["cases"])
    ignorance, reference_ignorance = ratio(sums["ignorance"], sums["cases"])
    variance, _, covariance = covariances(sums["slope"])
    hits = ratio(sums["ranked_hits"], sums["cases"])
    trend = {"rpss_over_trend": 1 - ratio(*sums["over_trend"])} if "over_trend" in sums else {}
    # The two cumulative errors of `ranked_probability_score` are the Brier scores of the outer categories.
    return {
        "rps": (brier[0] + brier[2]) / 2,
        "rpss": 1 - ratio(brier[0] + brier[2], reference[0] + reference[2]),
        **trend,
        "ignorance": ignorance,
        "effective_interest_rate": 2 ** (reference_ignorance - ignorance) - 1,
        "reliability_slope": ratio(covariance, np.where(variance > TIE**2, variance, 0)),
        **{f"hits_rank_{rank}": share for rank, share in enumerate(hits, 1)},
    } | by_category(
        brier=brier,
        brier_skill=1 - ratio(brier, reference),
        probability_bias=ratio(sums["issued"] - sums["occurred"], sums["cases"]),
    )


def binned(probability: Array, occurred: Array, weight: Array, bins: int, *, axis: int) -> Array:
    """Weighted cases, events and probabilities in bins centred on 0, 1/(bins - 1), ... 1.

    `weight` is `(year, point)`. The result is `(3, category, bin, n)`; n runs over years (`axis` 0) or points (1).
    """
    size = weight.shape[axis]
    place = np.arange(size)[:, None] if axis == 0 else np.arange(size)
    sums = np.empty((3, 3, bins, size))
    for k in range(3):
        nearest = np.minimum((probability[k] * (bins - 1) + (0.5 + TIE)).astype(np.intp), bins - 1)
        cell = (nearest * size + place).ravel()
        for row, values in enumerate((weight, weight * occurred[k], weight * probability[k])):
            sums[row, k] = np.bincount(cell, values.ravel(), bins * size).reshape(bins, size)
    return sums


def murphy_scores(bins: Array, sums: NamedArrays) -> NamedArrays:
    """Murphy's (1973) terms, from `binned` sums.

    The resolution is the generalised one of Stephenson et al. (2008). It takes in the variation within bins, without
    which the terms add up to the Brier score only for forecasts that are already rounded.
    """
    cases, events, issued = bins
    total = cases.sum(axis=1)
    reliability = ratio(((issued - events) ** 2 / np.where(cases > 0, cases, 1)).sum(axis=1), total)
    frequency = ratio(events.sum(axis=1), total)
    uncertainty = frequency * (1 - frequency)
    resolution = reliability + uncertainty - ratio(sums["brier"], sums["cases"])
    return by_category(reliability=reliability, resolution=resolution, uncertainty=uncertainty)
