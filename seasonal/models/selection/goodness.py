"""How good each candidate's cross-validated predictions are. Larger is better."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic
from seasonal.statistics import Sample, mean_ranks, ranked_probability_score

_VALUES_AT_ONCE = 400_000
# A candidate is given up once it trails the leader by this many standard errors, over this many points or more.
_HOPELESS = 6
_FIRST_POINTS = 96


@dataclass(frozen=True)
class Selection:
    """The winner of a search: the `index` of its option, its settings for `Fit.chosen`, and the search's record."""

    index: int
    chosen: dict[str, Any]
    explained: dict[str, Diagnostic]

    @property
    def shrinkage(self) -> float:
        """The share of the fitted signal that was given up."""
        return float(self.chosen.get("shrinkage", 1 - self.chosen.get("damping", 1)))


def best(goodness: Array) -> int:
    """The first of the best candidates; a later one must win by more than rounding error."""
    goodness = np.where(np.isnan(goodness), -np.inf, goodness)
    return int(np.argmax(goodness >= goodness.max() - 1e-10))


def score_predictions(predictions: Array, fold: Fold) -> Array:
    """The goodness of `(candidate, inner fold, point)` predictions."""
    centre = Sample.of(fold.y).quantile(0.5)

    def predict(points: Array, running: Array) -> Array:
        return (predictions[:, :, points][running] - centre[points]).T

    return _score_with_early_stopping(predict, len(predictions), centre, fold, in_full=True)


def score_weights(weights: Array, fold: Fold, damping: Array | None = None) -> Array:
    """The goodness of predictions that are `(candidate, inner fold, year)` weights on the training years.

    The weights give the anomaly from each inner fold's mean, which `damping`, `(point,)`, multiplies.
    Only in the final fit is every goodness exact; elsewhere they serve to find the best.
    """
    candidates, inner, years = weights.shape
    mean = fold.inner.mean
    if fold.rules.goodness == "mse" and damping is None and fold.known is None and not _clips(fold):
        # The squared errors of all points add up inside one Gram matrix.
        y = (fold.y - fold.y.mean(0)) * np.sqrt(fold.point_weights / fold.y.var(0))
        errors = weights + mean - np.eye(years)[fold.inner.target]
        return 1 - np.einsum("cfy,cfy->c", errors @ (y @ y.T), errors) / inner
    # Single precision orders pairs of years twice as fast. Centring on the median keeps its digits for the anomalies,
    # and keeps the ties of a mostly dry point exact.
    precision = np.float32 if fold.rules.goodness == "kendall" else np.float64
    centre = Sample.of(fold.y).quantile(0.5)
    y = (fold.y - centre).T.astype(precision, order="C")
    matrix = (weights + mean if damping is None else weights).transpose(2, 1, 0).astype(precision, order="C")

    def predict(points: Array, running: Array) -> Array:
        predicted = (y[points] @ matrix.take(running, axis=2).reshape(years, -1)).reshape(len(points), inner, -1)
        if damping is None:
            return predicted
        return predicted * damping[points, None, None] + (y[points] @ mean.T)[:, :, None]

    return _score_with_early_stopping(predict, candidates, centre, fold, in_full=fold.explain)


def score_probabilities(probabilities: Array, fold: Fold) -> Array:
    """The ranked probability skill of `(candidate, inner fold, category, point)` probabilities."""
    happened = fold.category[fold.inner.target]
    weight = fold.point_weights * (1 if fold.known is None else fold.known[fold.inner.target])

    def loss(chance: Array) -> Array:
        return (ranked_probability_score(chance, happened) * weight).sum((-2, -1))

    return 1 - loss(probabilities) / max(float(loss(fold.reference)), 1e-12)


def _clips(fold: Fold) -> bool:
    return fold.rules.clip_in_search and fold.zero_bound


def _score_with_early_stopping(
    predict: Callable[[Array, Array], Array], candidates: int, centre: Array, fold: Fold, *, in_full: bool
) -> Array:
    """Average the candidates' scores over the points; -inf for one that was given up.

    `predict(points, running)` gives `(point, inner fold, candidate)` predictions, less `centre`. The points come in a
    shuffled order, so those seen are a fair sample of them all, and a candidate that is hopeless on them need not see
    the rest, unless all are to be scored `in_full`.
    """
    count = fold.y.shape[1]
    order, weights = np.random.default_rng(0).permutation(count), fold.point_weights * count
    running, scores = np.arange(candidates), np.empty((count, candidates))
    seen, look = 0, count if in_full else _FIRST_POINTS
    while seen < count and (len(running) > 1 or not seen or in_full):
        fold.progress.check()
        # Few enough at a time to be scored within the processor's cache.
        points = order[seen : min(look, seen + max(1, _VALUES_AT_ONCE // (len(running) * len(fold.inner))))]
        part = _score_points(predict(points, running), centre[points], points, fold)
        scores[seen : seen + len(points)] = part * weights[points, None]
        seen += len(points)
        if seen == look < count:
            behind = scores[:seen, [np.argmax(scores[:seen].sum(0))]] - scores[:seen]
            error = behind.std(0) * np.sqrt((1 - seen / count) / seen)
            # The last term allows for a rare kind of point that the sample has not met yet.
            hopeful = ~(behind.mean(0) > _HOPELESS * error + 1 / seen)
            running, scores, look = running[hopeful], scores[:, hopeful], 2 * look
    goodness, mean = np.full(candidates, -np.inf), scores[:seen].mean(0)
    goodness[running] = np.tanh(mean) if fold.rules.goodness in ("pearson", "spearman") else mean
    return goodness


def _score_points(predicted: Array, centre: Array, part: Array, fold: Fold) -> Array:
    """The `(point, candidate)` scores of `(point, inner fold, candidate)` predictions less `centre`."""
    observed = fold.y[:, part][fold.inner.target] - centre
    if fold.known is not None:
        observed = np.where(fold.known[:, part][fold.inner.target], observed, np.nan)
    if _clips(fold):
        predicted = np.maximum(predicted, -centre[:, None, None].astype(predicted.dtype))
    if fold.rules.goodness == "kendall":
        return _kendall(predicted, observed, tied_predictions=_clips(fold))
    predicted, observed = predicted.transpose(1, 0, 2), observed[:, :, None]
    known = np.isfinite(observed)
    count = np.maximum(known.sum(0), 1)
    if fold.rules.goodness == "mse":
        error = np.where(known, predicted - observed, 0)
        return 1 - (error**2).sum(0) / count / fold.y[:, part].var(0)[:, None]
    if fold.rules.goodness == "spearman":
        predicted, observed = mean_ranks(np.where(known, predicted, np.nan)), mean_ranks(observed)
    first, second = (
        np.where(known, side - np.where(known, side, 0).sum(0) / count, 0) for side in (predicted, observed)
    )
    spread = np.sqrt((first**2).sum(0) * (second**2).sum(0))
    correlation = (first * second).sum(0) / np.where(spread > 0, spread, np.inf)
    # Correlations are averaged on Fisher's scale.
    return np.arctanh(np.clip(correlation, -1 + 1e-12, 1 - 1e-12))


def _kendall(predicted: Array, observed: Array, *, tied_predictions: bool) -> Array:
    """Kendall's tau-a, `(point, candidate)`, of `(point, year, candidate)` predictions and `(year, point)` values.

    With each point's years in the order of its observations, a pair agrees if the later prediction is the larger, so
    one comparison of two contiguous arrays counts all the pairs that are a given distance apart.
    """
    points, years, candidates = predicted.shape
    order = np.argsort(observed, axis=0)
    observed = np.take_along_axis(observed, order, 0)
    ranked = predicted.reshape(-1, candidates).take(order + years * np.arange(points), axis=0)
    halves = np.zeros(ranked.shape, np.uint8 if years < 128 else np.uint16)
    larger = np.empty(ranked.shape, bool)
    pairs = np.full(points, years * (years - 1) / 2)
    # The points at which some pairs so far apart are tied or missing. They become fewer with the distance.
    odd = np.arange(points)
    for distance in range(1, years):
        span = years - distance
        if len(odd):
            uncounted = ~(observed[distance:, odd] > observed[:span, odd])
            rows, columns = np.nonzero(uncounted)
            pairs[odd] -= (counts := uncounted.sum(0))
            columns, odd = odd[columns], odd[counts > 0]
        for compare in (np.greater, np.greater_equal) if tied_predictions else (np.greater,):
            compare(ranked[distance:], ranked[:span], out=larger[:span])
            if len(odd):
                larger[rows, columns] = False
            halves[:span] += larger[:span].view(np.uint8)
    agreeing = halves.sum(0, dtype=np.uint32) * (0.5 if tied_predictions else 1.0)
    known = np.isfinite(observed).sum(0)
    return (2 * agreeing - pairs[:, None]) / np.maximum(known * (known - 1) / 2, 1)[:, None]
