"""One pass over the points, in blocks: each point's scores, and the sums from which regions are scored."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.progress import Progress
from seasonal.verification import ranks
from seasonal.verification.cases import Cases
from seasonal.verification.categories import category_scores, likeliest, occurrence
from seasonal.verification.probabilities import (
    MURPHY_BINS,
    binned,
    murphy_scores,
    probability_scores,
    probability_terms,
)
from seasonal.verification.sums import Named, ratio
from seasonal.verification.values import correlation_term, crps_and_variance, value_scores, value_terms

_PAIRS_IN_A_BLOCK = 500_000
EMPTY_CATEGORY = 0.02


@dataclass(frozen=True)
class Outcomes:
    """`(category, year, point)` arrays, zero or false in the cases that cannot be scored."""

    probability: Array
    reference: Array
    occurred: Array

    @classmethod
    def of(cls, cases: Cases, points: slice | Array = slice(None)) -> "Outcomes":
        probability, reference = (
            np.ascontiguousarray(values[..., points].transpose(1, 0, 2), dtype=float)
            for values in (cases.probability, cases.reference_probability)
        )
        occurred = occurrence(cases.observed[:, points], cases.threshold[..., points])
        valid = occurred.any(axis=0) & np.isfinite(probability.sum(axis=0) + reference.sum(axis=0))
        if valid.all():
            return cls(probability, reference, occurred)
        return cls(np.where(valid, probability, 0), np.where(valid, reference, 0), occurred & valid)

    @property
    def valid(self) -> Array:
        return self.occurred.any(axis=0)


@dataclass(frozen=True)
class Tally:
    """`points` are `(point,)` scores; `sums` are `(..., year, region)` and `pairs` `(2, year, year, region)`.

    `sound` marks the points that count in a pooled table or diagram.
    """

    points: Named
    sums: Named
    pairs: Named
    sound: Array


def blocks(cases: Cases) -> Iterator[slice]:
    years, points = cases.observed.shape
    size = int(np.clip(_PAIRS_IN_A_BLOCK // max(years, 1) ** 2, 16, 4096))
    return (slice(start, start + size) for start in range(0, points, size))


def degenerate(cases: Cases) -> Array:
    """The points where ties leave a category empty in over a quarter of the years."""
    empty = cases.reference_probability.min(axis=1) < EMPTY_CATEGORY
    empty |= cases.threshold[:, 0] >= cases.threshold[:, 1]
    return 4 * empty.sum(axis=0) > np.isfinite(cases.threshold[:, 0]).sum(axis=0)


def tally(cases: Cases, weights: Array, rival: Array | None, progress: Progress) -> Tally:
    """`weights` is `(region, point)`; `rival` is the `(year, point)` forecast that the RMSE is to improve on."""
    parts = _value_parts(cases, rival, progress)
    tied = degenerate(cases)
    # Where a category cannot occur, even climatology tells the others apart, which would pass for skill when pooled.
    sound = ~tied if (~tied & np.isfinite(cases.observed).any(axis=0)).any() else np.ones_like(tied)
    points: Named = {}
    sums: Named = {}
    pairs: Named = {}
    for block in blocks(cases):
        progress.step(block.start / len(tied), "Scoring")
        regions = np.flatnonzero(weights[:, block].any(axis=1))
        weight = weights[regions, block].T
        terms, scores, concordances = _score_block(cases, block, {name: v[:, block] for name, v in parts.items()})
        for name, values in terms.items():
            share = weight * sound[block, None] if name in ("table", "usual") else weight
            _add(sums, name, values.reshape(-1, len(weight)) @ share, values.shape[:-1], regions, len(weights))
        for name, (concordance, forecast_pairs, years) in concordances.items():
            scores[name], pooled = _pool_pairs(name, concordance, forecast_pairs, weight * years[:, None])
            _add(pairs, name, pooled, (2, *concordance.agreed.shape[:2]), regions, len(weights))
        for name, values in scores.items():
            if name not in points:
                points[name] = np.empty(len(tied))
            points[name][block] = values
    return Tally(points | {"degenerate": tied.astype(float)}, sums, pairs, sound)


def _add(totals: Named, name: str, values: Array, shape: tuple[int, ...], regions: Array, count: int) -> None:
    if name not in totals:
        totals[name] = np.zeros((*shape, count))
    totals[name][..., regions] += values.reshape(*shape, len(regions))


def _value_parts(cases: Cases, rival: Array | None, progress: Progress) -> Named:
    parts = {
        "predicted": cases.predicted,
        "climatology": cases.reference_value,
        "rival": rival,
        "lower": cases.lower,
        "upper": cases.upper,
    }
    if cases.quantile is not None:
        parts["crps"], parts["variance"] = crps_and_variance(cases.quantile, cases.observed, progress)
        if cases.reference_quantile is not None:
            parts["reference_crps"] = crps_and_variance(cases.reference_quantile, cases.observed, progress)[0]
    return {name: values for name, values in parts.items() if values is not None}


def _score_block(
    cases: Cases, block: slice, parts: Named
) -> tuple[Named, Named, dict[str, tuple[ranks.Concordance, Array | None, Array]]]:
    """A block's terms, its points' scores, and for each pair score its pairs, untied forecast pairs and years."""
    observed = np.asarray(cases.observed[:, block], dtype=float)
    parts = {name: np.asarray(values, dtype=float) for name, values in parts.items()}
    outcomes = Outcomes.of(cases, block)
    probability, occurred, valid = outcomes.probability, outcomes.occurred, outcomes.valid
    terms = value_terms(observed, parts) | probability_terms(probability, outcomes.reference, occurred)

    category = np.where(valid, occurred[2].astype(np.float32) - occurred[0], np.float32(np.nan))
    years = valid.sum(axis=0)
    groc = ranks.Concordance.of(ranks.probability_order(probability), ranks.order(category))
    concordances: dict[str, tuple[ranks.Concordance, Array | None, Array]] = {"groc": (groc, None, years)}
    if "predicted" in parts:
        both = np.isfinite(parts["predicted"] + observed)
        forecast_order, observed_order = (
            ranks.order(np.where(both, v, np.nan)) for v in (parts["predicted"], observed)
        )
        terms["spearman"] = correlation_term(both, *map(ranks.centred_ranks, (forecast_order, observed_order)))
        concordance = ranks.Concordance.of(forecast_order, observed_order)
        untied = np.abs(forecast_order).sum(axis=1, dtype=np.int16).sum(axis=0) / 2
        concordances["two_afc"] = (concordance, None, both.sum(axis=0))
        concordances["kendall"] = (concordance, untied, both.sum(axis=0))
        years = np.maximum(years, both.sum(axis=0))
        threshold = cases.threshold[..., block]
        table = occurrence(parts["predicted"], threshold)[:, None] & occurrence(observed, threshold)
    else:
        table = likeliest(probability)[:, None] * occurred
    terms["table"] = table.astype(float)
    terms["usual"] = np.nan_to_num(cases.reference_probability[..., block].transpose(1, 0, 2))

    sums = {name: values.sum(axis=-2) for name, values in terms.items()}
    bins = binned(probability, occurred, terms["cases"], MURPHY_BINS, axis=1)
    scores = summed_scores(sums) | murphy_scores(bins, sums) | ranks.point_roc_scores(probability, occurred)
    return terms, scores | {"years_scored": years}, concordances


def summed_scores(sums: Named) -> Named:
    """Every score that is a function of the terms' sums alone."""
    usual = ratio(sums["usual"], sums["usual"].sum(axis=0))
    return value_scores(sums) | category_scores(sums["table"], usual) | probability_scores(sums)


def _pool_pairs(
    name: str, concordance: ranks.Concordance, forecast_pairs: Array | None, weight: Array
) -> tuple[Array, Array]:
    """Points' scores, and pairs pooled so that the ratio of their sums is the weighted mean of the points' balances."""
    agreed, compared = (values.reshape(-1, len(weight)) for values in (concordance.agreed, concordance.compared))
    ones = np.ones(len(agreed), dtype=np.float32)
    count = (ones @ compared).astype(float)
    scale = count if forecast_pairs is None else np.sqrt(count * forecast_pairs)
    shares = (
        np.nan_to_num(ratio(weight, (total * (scale > 0))[:, None])).astype(np.float32) for total in (scale, count)
    )
    pooled = np.stack([values @ share for values, share in zip((agreed, compared), shares, strict=True)])
    return ranks.pair_score(name, ratio(ones @ agreed, scale)), pooled
