"""Scores of forecasts of any number of ordered categories, at each point and for all points together."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.verification import bootstrap
from seasonal.verification.diagrams import reliability_curve
from seasonal.verification.moments import NamedArrays, ratio
from seasonal.verification.scores.categorical import TIE
from seasonal.verification.scores.probabilistic import MURPHY_BINS


@dataclass(frozen=True)
class SetScores:
    """`points` are `(..., point)` and `pooled` are without that axis. The first axis, if any, is the category.

    `intervals` are the `(2, ...)` limits of the pooled scores, if the years were resampled. `bins` are the
    `(category, bin)` parts of the reliability diagram.
    """

    points: NamedArrays
    pooled: NamedArrays
    intervals: NamedArrays
    bins: NamedArrays


def observed_categories(observed: Array, threshold: Array) -> Array:
    """`(year, point)` numbers from 0, for `(year, limit, point)` limits. A value on a limit is in the higher category.

    Where there is no observation or no limit, it is -1.
    """
    known = np.isfinite(observed) & np.isfinite(threshold[:, 0])
    return np.where(known, (observed[:, None] >= threshold).sum(1), -1)


def score_set(
    probability: Array, reference: Array, category: Array, area: Array, years: Array, seed: int | None
) -> SetScores:
    """`probability` and its `reference` are `(year, category, point)`. With a `seed`, whole years are resampled.

    A point has no skill score for a category that it had in every year or in none, since the reference is then all but
    perfect. Its cases still count in the pooled scores.
    """
    category = np.where(np.isfinite(probability[:, 0]), category, -1)
    rows = np.flatnonzero((category >= 0).any(1))
    if len(rows) < len(years):
        probability, reference, category, years = probability[rows], reference[rows], category[rows], years[rows]
    count, valid = probability.shape[1], category >= 0
    weight = valid * area
    by_point, by_year = np.zeros((2, 2, count, len(area))), np.zeros((2, 2, count, len(years)))
    for source, forecast in enumerate((probability, reference)):
        cumulative = np.zeros(category.shape)
        for k in range(count):
            cumulative += forecast[:, k]
            for kind, error in enumerate((forecast[:, k] - (category == k), cumulative - (category <= k))):
                squares = np.where(valid, error * error, 0)
                by_point[source, kind, k], by_year[source, kind, k] = squares.sum(0), squares @ area
    events = np.array([(category == k).sum(0) for k in range(count)])
    varied = (events > 0) & (events < valid.sum(0))
    point_wins, pair_wins, pairs = _ranked_pairs(probability, category, area)
    skill = _skill(by_point)
    points = {
        "rpss": np.where(varied.any(0), skill["rpss"], np.nan),
        "brier_skill": np.where(varied, skill["brier_skill"], np.nan),
        "roc_area": ratio(point_wins, events * (valid.sum(0) - events)),
        "events": np.where(valid.any(0), events, np.nan),
    }

    def pooled_scores(counts: Array) -> NamedArrays:
        """For each row of `(sample, year)` counts."""
        wins, compared = (((counts @ matrix) * counts).sum(-1) for matrix in (pair_wins, pairs))
        scores = _skill(by_year @ counts.T) | {"roc_area": ratio(wins, compared)}
        return scores | {"brier_skill": np.where(compared > 0, scores["brier_skill"], np.nan)}

    pooled = {name: values[..., 0] for name, values in pooled_scores(np.ones((1, len(years)))).items()}
    sums = _binned(probability, category, weight)
    share, issued, frequency = reliability_curve(sums)
    pooled |= {
        "reliability": ratio(np.nansum(sums[0] * (issued - frequency) ** 2, axis=1), sums[0].sum(1)),
        "mean_probability": ratio(sums[2].sum(1), sums[0].sum(1)),
        "observed_frequency": ratio(sums[1].sum(1), sums[0].sum(1)),
        "cases": np.array(float((weight > 0).sum())),
    }
    intervals = {}
    if seed is not None and len(years) >= bootstrap.FEWEST_TO_RESAMPLE:
        gain = ratio((by_year[1, 1] - by_year[0, 1]).sum(0), weight.sum(1))
        length = bootstrap.block_length(np.stack([gain, ratio((category * weight).sum(1), weight.sum(1))], 1), years)
        samples = pooled_scores(bootstrap.year_counts(len(years), length, np.random.default_rng(seed)))
        intervals = {name: bootstrap.limits(values) for name, values in samples.items()}
    return SetScores(points, pooled, intervals, {"share": share, "probability": issued, "frequency": frequency})


def _skill(sums: Array) -> NamedArrays:
    """From squared errors, `(forecast or reference, single or cumulative, category, n)`."""
    (brier, ranked), (usual_brier, usual_ranked) = sums
    return {
        "rpss": 1 - ratio(ranked[:-1].sum(0), usual_ranked[:-1].sum(0)),
        "brier_skill": 1 - ratio(brier, usual_brier),
    }


def _ranked_pairs(probability: Array, category: Array, area: Array) -> tuple[Array, Array, Array]:
    """How often a year in a category was given a higher probability of it than a year that was not; a tie is a half.

    These are the wins at each point, `(category, point)`; and the weighted wins and pairs, `(category, year, year)`.
    Years are compared only at one and the same point. Across points, a forecast that knew only which places are dry
    would have a large ROC area for any amount (Hamill and Juras 2006).
    """
    years, count, size = probability.shape
    at_points, (wins, pairs) = np.zeros((count, size)), np.zeros((2, count, years, years))
    for year, own in enumerate(category):
        given = np.take_along_axis(probability, np.maximum(own, 0)[None, None], 1)[:, 0]
        other, lead = (category >= 0) & (category != own), given[year] - given
        won = other * ((lead > TIE) + 0.5 * (np.abs(lead) <= TIE))
        member = own == np.arange(count)[:, None]
        at_points += member * won.sum(0)
        wins[:, year], pairs[:, year] = (member * area) @ won.T, (member * area) @ other.T
    return at_points, wins, pairs


def _binned(probability: Array, category: Array, weight: Array) -> Array:
    """Weighted cases, events and probabilities, `(3, category, bin)`, in bins centred on 0, 10, ... 100%."""
    counted, sums = weight > 0, np.empty((3, probability.shape[1], MURPHY_BINS))
    weight, category = weight[counted], category[counted]
    for k in range(probability.shape[1]):
        issued = probability[:, k][counted]
        nearest = (issued * (MURPHY_BINS - 1) + (0.5 + TIE)).astype(np.intp)
        sums[:, k] = [np.bincount(nearest, weight * part, MURPHY_BINS) for part in (1, category == k, issued)]
    return sums
