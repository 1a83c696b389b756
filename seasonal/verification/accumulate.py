"""One pass over the points, in blocks: each point's scores, and the sums from which regions are scored."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array, runs
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.statistics import ranked_probability_score
from seasonal.threads import worker_threads
from seasonal.verification.moments import NamedArrays, ratio, term
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.scores import discrimination
from seasonal.verification.scores.categorical import category_scores, likeliest, occurrence
from seasonal.verification.scores.continuous import (
    Errors,
    correlation_term,
    value_scores,
    value_terms,
)
from seasonal.verification.scores.probabilistic import (
    MURPHY_BINS,
    binned,
    murphy_scores,
    probability_scores,
    probability_terms,
)

_PAIRS_IN_A_BLOCK = 1_200_000
EMPTY_CATEGORY = 0.02
_POINTS_FOR_THREADS = 5000
_OF_TABLES = ("table", "adjusted_table", "climatological_probability")


@dataclass(frozen=True)
class Outcomes:
    """`(category, year, point)` arrays, zero or false in the cases that cannot be scored."""

    probability: Array
    reference: Array
    occurred: Array

    @classmethod
    def of(cls, cases: ForecastPairs, points: slice | Array = slice(None)) -> "Outcomes":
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
        return np.asarray(self.occurred.any(axis=0))


@dataclass(frozen=True)
class Accumulated:
    """`points` are `(point,)` scores, and `sums` the terms summed over each region, `(..., year, region)`.

    `not_degenerate` marks the points that count in a pooled table or diagram.
    """

    points: NamedArrays
    sums: NamedArrays
    not_degenerate: Array


def blocks(cases: ForecastPairs) -> Iterator[slice]:
    years, points = cases.observed.shape
    size = int(np.clip(_PAIRS_IN_A_BLOCK // max(years, 1) ** 2, 16, 4096))
    return runs(points, size)


def _scored_and_degenerate(cases: ForecastPairs) -> tuple[Array, Array]:
    """The points with any case; and those where ties leave a category empty in over a quarter of the years."""
    empty = cases.reference_probability.min(axis=1) < EMPTY_CATEGORY
    empty |= cases.threshold[:, 0] >= cases.threshold[:, 1]
    forecast = cases.probability[:, 0] if cases.predicted is None else cases.predicted
    known = np.isfinite(cases.threshold[:, 0] + cases.observed + forecast)
    return known.sum(axis=0) > 0, 4 * (empty & known).sum(axis=0) > known.sum(axis=0)


def accumulate(
    cases: ForecastPairs,
    weights: Array,
    reference_forecast: Array | None,
    progress: Progress,
    threads: int | None = None,
) -> Accumulated:
    """`weights` is `(region, point)`; the RMSE is to improve on the `(year, point)` `reference_forecast`."""
    parts = _value_parts(cases, reference_forecast)
    scored, tied = _scored_and_degenerate(cases)
    # Where a category cannot occur, even climatology tells the others apart, which would pass for skill when pooled.
    not_degenerate = ~tied if (scored & ~tied).any() else np.ones_like(tied)
    points: NamedArrays = {}
    point_sums: NamedArrays = {}
    sums: NamedArrays = {}

    def score(block: slice) -> tuple[Array, NamedArrays, NamedArrays, NamedArrays]:
        """The regions that the block touches, its terms summed over each and over the years, and its own scores."""
        regions = np.flatnonzero(weights[:, block].any(axis=1))
        weight, outcomes, pooled = weights[regions, block].T, Outcomes.of(cases, block), {}
        terms = _terms(cases, block, outcomes, {name: values[:, block] for name, values in parts.items()})
        for name, values in terms.items():
            share = weight * not_degenerate[block, None] if name in _OF_TABLES else weight
            pooled[name] = (values.reshape(-1, len(weight)) @ share).reshape(*values.shape[:-1], len(regions))
        totals = {name: values.sum(axis=-2) for name, values in terms.items()}
        bins = binned(outcomes.probability, outcomes.occurred, terms["cases"], MURPHY_BINS, axis=1)
        scores = murphy_scores(bins, totals) | discrimination.point_roc_scores(outcomes.probability, outcomes.occurred)
        return regions, pooled, totals, scores

    every = list(blocks(cases))
    with worker_threads(threads if len(tied) >= _POINTS_FOR_THREADS else 1) as pool:
        for block, (regions, pooled, totals, scores) in zip(every, pool.map(score, every), strict=True):
            progress.step(block.start / len(tied), Text("Scoring"))
            for name, values in pooled.items():
                sums.setdefault(name, np.zeros((*values.shape[:-1], len(weights))))[..., regions] += values
            _place(totals, point_sums, block, len(tied))
            _place(scores, points, block, len(tied))
    points |= summed_scores(point_sums)
    years = np.maximum(point_sums["cases"], Errors(*point_sums["error"]).cases if "error" in point_sums else 0)
    return Accumulated(points | {"years_scored": years, "degenerate": tied.astype(float)}, sums, not_degenerate)


def _place(parts: NamedArrays, whole: NamedArrays, block: slice, points: int) -> None:
    for name, values in parts.items():
        if name not in whole:
            whole[name] = np.empty((*values.shape[:-1], points))
        whole[name][..., block] = values


def _value_parts(cases: ForecastPairs, reference_forecast: Array | None) -> NamedArrays:
    parts = {
        "predicted": cases.predicted,
        "climatology": cases.reference_value,
        "reference_forecast": reference_forecast,
        "lower": cases.lower,
        "upper": cases.upper,
        "no_signal": cases.reference_value if cases.no_signal is None else cases.no_signal,
        "crps": cases.crps,
        "variance": cases.variance,
        "reference_crps": cases.reference_crps,
    }
    return {name: values for name, values in parts.items() if values is not None}


def _terms(cases: ForecastPairs, block: slice, outcomes: Outcomes, parts: NamedArrays) -> NamedArrays:
    observed = np.array(cases.observed[:, block], dtype=float)
    parts = {name: np.array(values, dtype=float) for name, values in parts.items()}
    probability, occurred, valid = outcomes.probability, outcomes.occurred, outcomes.valid
    terms = value_terms(observed, parts) | probability_terms(probability, outcomes.reference, occurred)
    if cases.trend_probability is not None:
        happened, rivals = occurred.argmax(axis=0), (probability.swapaxes(0, 1), cases.trend_probability[..., block])
        losses = [ranked_probability_score(one, happened) for one in rivals]
        terms["over_trend"] = term(valid & np.isfinite(losses[1]), *losses)
    category = np.where(valid, occurred[2].astype(np.float32) - occurred[0], np.float32(np.nan))
    terms["groc"] = discrimination.pair_terms(
        discrimination.probability_order(probability), discrimination.order(category), valid.sum(axis=0)
    )[0]
    if "predicted" in parts:
        predicted, threshold = parts["predicted"], cases.threshold[..., block]
        both = np.isfinite(predicted + observed)
        forecast_order, observed_order = (
            discrimination.order(np.where(both, each, np.nan)) for each in (predicted, observed)
        )
        terms["spearman"] = correlation_term(both, *map(discrimination.centred_ranks, (forecast_order, observed_order)))
        terms["two_afc"], terms["kendall"] = discrimination.pair_terms(forecast_order, observed_order, both.sum(axis=0))
        table = occurrence(predicted, threshold)[:, None] & occurrence(observed, threshold)
        if cases.forecast_threshold is not None:
            own = occurrence(predicted, cases.forecast_threshold[..., block])
            terms["adjusted_table"] = (own[:, None] & occurrence(observed, threshold)).astype(float)
    else:
        table = likeliest(probability)[:, None] * occurred
    climatological_probability = cases.reference_probability[..., block].transpose(1, 0, 2)
    return terms | {
        "table": table.astype(float),
        "climatological_probability": np.where(np.isnan(climatological_probability), 0.0, climatological_probability),
    }


def summed_scores(sums: NamedArrays) -> NamedArrays:
    """Every score that is a function of the terms' sums alone."""
    categories = category_scores(
        sums["table"], ratio(sums["climatological_probability"], sums["climatological_probability"].sum(axis=0))
    )
    return value_scores(sums) | categories | probability_scores(sums) | discrimination.pair_scores(sums)
