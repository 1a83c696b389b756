"""The scores and diagrams of one region: the whole domain, or a zone."""

import numpy as np
from scipy.special import stdtrit

from seasonal.arrays import Array
from seasonal.verification.accumulate import Accumulated, Outcomes, summed_scores
from seasonal.verification.bootstrap import limits
from seasonal.verification.catalogue import SCORES
from seasonal.verification.diagrams import WARNING_LEVELS, Discrimination, reliability_curve
from seasonal.verification.moments import NamedArrays, correlation, ratio
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.scores import discrimination
from seasonal.verification.scores.continuous import Errors
from seasonal.verification.scores.probabilistic import MURPHY_BINS, binned, murphy_scores


def score_region(
    cases: ForecastPairs, accumulated: Accumulated, region: int, weight: Array, samples: Array, bins: int
) -> tuple[NamedArrays, NamedArrays]:
    """The region's scores, and its diagrams' data with `bins` bins of probability.

    A score's values are for all years together, for each year, and then for each `(sample, year)` bootstrap sample.
    """
    years = len(cases.years)
    counts = np.vstack([np.ones(years), np.eye(years), samples])
    yearly = {name: values[..., region] for name, values in accumulated.sums.items()}
    sums = {name: values @ counts.T for name, values in yearly.items()}
    inside = slice(None) if weight.all() else np.flatnonzero(weight)
    outcomes = Outcomes.of(cases, inside)
    probability, occurred = outcomes.probability, outcomes.occurred
    every = outcomes.valid * weight[inside]
    not_degenerate = every * accumulated.not_degenerate[inside]
    curves = [Discrimination.of(probability[k], occurred[k], not_degenerate) for k in range(3)]

    scores = summed_scores(sums)
    scores |= murphy_scores(binned(probability, occurred, every, MURPHY_BINS, axis=0) @ counts.T, sums)
    scores |= discrimination.roc_scores(np.stack([each.area(counts) for each in curves]))
    # A resample should weigh the pair (i, j) by the product of the years' counts, c_i c_j, but the sums weigh it by
    # (c_i + c_j) / 2. To first order the product departs from one twice as far, so the score's departure is doubled.
    for name in scores.keys() & discrimination.PAIR_SCORES:
        scores[name] = np.clip(2 * scores[name] - scores[name][0], *SCORES[name].range)
    if "anomalies" in yearly:
        each_year = correlation(yearly["anomalies"])
        scores["anomaly_correlation"] = ratio(counts @ np.nan_to_num(each_year), counts @ np.isfinite(each_year))

    histogram = binned(probability, occurred, not_degenerate, bins, axis=0)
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
    }
    if len(samples):
        diagrams["bin_frequency_lower"], diagrams["bin_frequency_upper"] = limits(
            reliability_curve(histogram @ samples.T)[2]
        )
    if "error" in yearly:
        diagrams |= _mean_series(cases, yearly["error"], np.flatnonzero(weight))
    return scores, diagrams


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
