"""The scores and diagrams of one region: the whole domain, or a zone."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from seasonal.arrays import Array
from seasonal.threads import worker_threads
from seasonal.verification.accumulate import Accumulated, Outcomes, summed_scores
from seasonal.verification.bootstrap import limits
from seasonal.verification.catalogue import SCORES
from seasonal.verification.diagrams import WARNING_LEVELS, Discrimination, reliability_curve
from seasonal.verification.moments import NamedArrays, correlation, ratio
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.roulette import winnings
from seasonal.verification.scores import discrimination
from seasonal.verification.scores.continuous import Errors
from seasonal.verification.scores.probabilistic import MURPHY_BINS, binned, murphy_scores

# Enough for every block to count as a large sample, so that all class their probabilities alike.
_POINTS_IN_A_BLOCK = 2000


def score_region(
    cases: ForecastPairs,
    accumulated: Accumulated,
    region: int,
    weight: Array,
    samples: Array,
    bins: int,
    threads: int | None = None,
) -> tuple[NamedArrays, NamedArrays]:
    """The region's scores, and its diagrams' data with `bins` bins of probability.

    A score's values are for all years together, for each year, and then for each `(sample, year)` bootstrap sample.
    """
    years = len(cases.years)
    counts = np.vstack([np.ones(years), np.eye(years), samples])
    yearly = {name: values[..., region] for name, values in accumulated.sums.items()}
    sums = {name: values @ counts.T for name, values in yearly.items()}
    inside = np.flatnonzero(weight)
    curves, murphy_bins, histogram = _classed(cases, weight, accumulated.not_degenerate, bins, threads)

    scores = summed_scores(sums)
    scores |= murphy_scores(murphy_bins @ counts.T, sums)
    scores |= discrimination.roc_scores(np.stack([each.area(counts) for each in curves]))
    # A resample should weigh the pair (i, j) by the product of the years' counts, c_i c_j, but the sums weigh it by
    # (c_i + c_j) / 2. To first order the product departs from one twice as far, so the score's departure is doubled.
    for name in scores.keys() & discrimination.PAIR_SCORES:
        scores[name] = np.clip(2 * scores[name] - scores[name][0], *SCORES[name].range)
    if "anomalies" in yearly:
        each_year = correlation(yearly["anomalies"])
        scores["anomaly_correlation"] = ratio(counts @ np.nan_to_num(each_year), counts @ np.isfinite(each_year))

    share, issued, frequency = reliability_curve(histogram.sum(axis=-1))
    false_alarm_rate, hit_rate = np.stack([each.curve(WARNING_LEVELS) for each in curves], axis=1)
    table, scored = (
        sums["table"][..., 0],
        accumulated.points["years_scored"][inside] @ accumulated.not_degenerate[inside],
    )
    diagrams = {
        "contingency": ratio(table, table.sum()) * scored,
        "bin_share": share,
        "bin_probability": issued,
        "bin_frequency": frequency,
        "roc_false_alarm_rate": false_alarm_rate,
        "roc_hit_rate": hit_rate,
        "mean_probability": ratio(sums["issued"], sums["cases"])[:, 0],
        "observed_frequency": ratio(sums["occurred"], sums["cases"])[:, 0],
        "year_probability": ratio(yearly["issued"], yearly["cases"]).T,
        "year_frequency": ratio(yearly["occurred"], yearly["cases"]).T,
        **winnings(yearly["ignorance"], yearly["cases"]),
    }
    if "adjusted_table" in sums:
        diagrams["adjusted_contingency"] = ratio(sums["adjusted_table"][..., 0], table.sum()) * scored
    if len(samples):
        diagrams["bin_frequency_lower"], diagrams["bin_frequency_upper"] = limits(
            reliability_curve(histogram @ samples.T)[2]
        )
    if "error" in yearly:
        diagrams |= _mean_series(cases, yearly["error"], inside)
    return scores, diagrams


def _classed(
    cases: ForecastPairs, weight: Array, not_degenerate: Array, bins: int, threads: int | None
) -> tuple[list[Discrimination], Array, Array]:
    """The three curves, and the `binned` sums for Murphy's terms and for the diagram, in blocks of points."""

    def classed(points: Array) -> tuple[list[Discrimination], Array, Array]:
        is_run = len(points) and points[-1] - points[0] + 1 == len(points)
        outcomes = Outcomes.of(cases, slice(points[0], points[-1] + 1) if is_run else points)
        probability, occurred = outcomes.probability, outcomes.occurred
        every = outcomes.valid * weight[points]
        pooled = every * not_degenerate[points]
        return (
            [Discrimination.of(probability[k], occurred[k], pooled) for k in range(3)],
            binned(probability, occurred, every, MURPHY_BINS, axis=0),
            binned(probability, occurred, pooled, bins, axis=0),
        )

    inside = np.flatnonzero(weight)
    if len(inside) < 2 * _POINTS_IN_A_BLOCK:
        return classed(inside)
    with worker_threads(threads) as pool:
        curves, murphy_bins, histograms = zip(
            *pool.map(classed, np.array_split(inside, len(inside) // _POINTS_IN_A_BLOCK)), strict=True
        )
    return (
        [_merged(parts) for parts in zip(*curves, strict=True)],
        np.sum(murphy_bins, axis=0),
        np.sum(histograms, axis=0),
    )


def _merged(parts: Sequence[Discrimination]) -> Discrimination:
    levels = np.unique(np.concatenate([part.probability for part in parts]))
    events, others = np.zeros((2, len(levels), parts[0].events.shape[1]))
    for part in parts:
        rows = np.searchsorted(levels, part.probability)
        events[rows] += part.events
        others[rows] += part.others
    return Discrimination(levels, events, others)


def _mean_series(cases: ForecastPairs, sums: Array, points: Array) -> NamedArrays:
    """The region's mean observation and forecast in each year, with an interval.

    Errors partly cancel in a mean, so the mean of the points' intervals would be too wide. The interval comes instead
    from the errors of the mean in the other years.
    """
    mean = Errors.means(sums)
    error, observed = mean.error, mean.observed
    predicted = observed + error
    threshold = cases.threshold[..., points[0]] if len(points) == 1 else np.full((len(error), 2), np.nan)
    if len(points) == 1 and cases.lower is not None and cases.upper is not None:
        lower, upper = cases.lower[:, points[0]], cases.upper[:, points[0]]
    else:
        others = np.isfinite(error).sum() - 1
        variance = ratio(np.maximum(np.nansum(error**2) - error**2, 0), others)
        half = stdtrit(max(others, 1), (1 + cases.level) / 2) * np.sqrt(variance)
        lower, upper = predicted - half, predicted + half
        if cases.lower is not None and not (cases.lower < 0).any() and not (cases.observed < 0).any():
            lower = np.maximum(lower, 0)
    series = {"observed": observed, "predicted": predicted, "lower": lower, "upper": upper, "threshold": threshold}
    return {f"series_{name}": values for name, values in series.items()}
