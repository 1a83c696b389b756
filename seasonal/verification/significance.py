"""Permutation tests of each point, and of the whole model search. The test of the field is in `field_test`.

A point's test shuffles the observed years against fixed forecasts, with one shuffle for all points. Straight-line
trends are removed first, and the null distribution is widened for persistence, since two series that merely drift
alike would otherwise pass.
"""

from collections.abc import Callable

import numpy as np

from seasonal.arrays import Array, runs
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress
from seasonal.statistics import false_discovery_marks, ranked_probability_score
from seasonal.threads import worker_threads
from seasonal.verification.accumulate import Outcomes, blocks
from seasonal.verification.bootstrap import FEWEST_TO_RESAMPLE
from seasonal.verification.catalogue import SCORES
from seasonal.verification.moments import NamedArrays, centred, ratio
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.scores import discrimination

PERMUTATIONS = 999
SIGNIFICANCE = 0.05
FALSE_DISCOVERY_RATE = 0.05
MOST_PERSISTENCE = 0.8
# Few enough for their shuffled sums to stay in the processor's cache.
_POINTS_AT_ONCE = 80


def shuffles(years: int, rng: np.random.Generator) -> Array:
    """`(order, year)`: the true order of the years, and then the shuffled ones."""
    return np.vstack([np.arange(years), rng.permuted(np.tile(np.arange(years), (PERMUTATIONS, 1)), axis=1)])


def domain_statistic(cases: ForecastPairs) -> float:
    """The area-weighted RPSS of the whole domain: what `search_test` compares."""
    outcomes = Outcomes.of(cases)
    category = outcomes.occurred.argmax(axis=0)
    loss, reference = (
        (ranked_probability_score(values.swapaxes(0, 1), category) * outcomes.valid).sum(axis=0) @ cases.area
        for values in (outcomes.probability, outcomes.reference)
    )
    return float(1 - ratio(loss, reference))


def search_test(
    statistic: Callable[[Array], float], years: Array, *, permutations: int, seed: int, progress: Progress = SILENT
) -> float:
    """The chance that the whole model search scores as well on shuffled years.

    `statistic(order)` repeats the validation with the predictand's rows in that order; it is called first with the
    true order. Years move in runs of up to three, so that the shuffled records keep some of their persistence.
    """
    rng = np.random.default_rng(seed)
    actual = statistic(np.arange(len(years)))
    run = np.unique((years - years[0]) // np.clip(len(years) // 10, 1, 3), return_inverse=True)[1]
    as_good = 0
    for done in range(permutations):
        progress.step(done / permutations, Text("Repeating the model search on shuffled years"))
        # An undefined score counts against the model.
        as_good += not statistic(np.argsort(rng.permutation(run[-1] + 1)[run], kind="stable")) < actual
    return (1 + as_good) / (1 + permutations)


def significance_marks(scores: NamedArrays, p_values: NamedArrays) -> NamedArrays:
    """The p-values, and for each score with a test, 1 where it both survives and is better than no skill."""
    survives = {test: false_discovery_marks(values, FALSE_DISCOVERY_RATE) for test, values in p_values.items()}
    marks = {f"{test}_p_value": values for test, values in p_values.items()}
    for name, score in SCORES.items():
        if name in scores and score.test in survives:
            tested = np.isfinite(p_values[score.test] + scores[name])
            marks[f"{name}_significant"] = np.where(
                tested, survives[score.test] & (scores[name] > score.no_skill), np.nan
            )
    return marks


def point_tests(
    cases: ForecastPairs, rng: np.random.Generator, progress: Progress, threads: int | None = None
) -> NamedArrays:
    """Each test's `(point,)` p-values. No year of `cases` is wholly missing."""
    years, points = cases.observed.shape
    orders, adjacent = np.ascontiguousarray(shuffles(years, rng)[1:].T), np.diff(cases.years) == 1

    def tests(block: slice) -> NamedArrays:
        found = {}
        for name, (valid, pairs) in _series(cases, block).items():
            flat = [[departures(values, valid, cases.years, True) for values in pair] for pair in pairs]
            found[name] = _point_p_values(flat, valid, adjacent, orders)
        return found

    every, p_values = list(blocks(cases)), dict[str, Array]()
    with worker_threads(threads) as pool:
        for block, found in zip(every, pool.map(tests, every), strict=True):
            progress.step(block.start / points, Text("Testing significance"))
            for name, values in found.items():
                p_values.setdefault(name, np.empty(points))[block] = values

    # A fold's thresholds move away from the year that it withholds, which alone can make probabilities lean the right
    # way. Values have no such bias, so the probabilities pass only where the values do.
    if "spearman" in p_values:
        for name in p_values.keys() - {"pearson", "spearman"}:
            p_values[name] = np.maximum(p_values[name], p_values["spearman"])
    return p_values


def _series(cases: ForecastPairs, block: slice) -> dict[str, tuple[Array, list[tuple[Array, Array]]]]:
    """For each test, the cases that count and the forecast and observed series whose products it sums."""
    outcomes = Outcomes.of(cases, block)
    probability, occurred, valid = outcomes.probability, outcomes.occurred, outcomes.valid
    series = {
        "rpss": (valid, [(probability[k], occurred[k]) for k in (0, 2)]),
        "roc_area_below": (valid, [(discrimination.probability_ranks(probability[0], valid), occurred[0])]),
        "roc_area_above": (valid, [(discrimination.probability_ranks(probability[2], valid), occurred[2])]),
    }
    if cases.predicted is not None:
        observed, predicted = cases.observed[:, block], cases.predicted[:, block]
        valid = np.isfinite(predicted + observed)
        orders = (discrimination.order(np.where(valid, values, np.nan)) for values in (predicted, observed))
        first, second = map(discrimination.centred_ranks, orders)
        series |= {"pearson": (valid, [(predicted, observed)]), "spearman": (valid, [(first, second)])}
    return series


def departures(values: Array, valid: Array, years: Array, flatten: bool) -> Array:
    """Departures from each point's mean or, with `flatten`, from its straight line; zero where not `valid`."""
    departure, spread = centred(values, valid)
    if not flatten:
        return departure
    time = centred(years[:, None].astype(float), valid)[0]
    rest = departure - time * np.nan_to_num(ratio((time * departure).sum(axis=0), (time * time).sum(axis=0)))
    return rest * (np.abs(rest).max(axis=0) > 1e-9 * spread)


def gap_factor(valid: Array) -> Array:
    """What restores the spread of shuffled sums at a point with gaps, where a shuffle pairs some years with nothing."""
    return np.sqrt((len(valid) - 1) / np.maximum(valid.sum(axis=0) - 1, 1))


def widening(persistence: Array) -> Array:
    """Bartlett's factor for a sum of products; `persistence` is the product of two lag-one autocorrelations."""
    persistence = np.clip(np.nan_to_num(persistence), 0, MOST_PERSISTENCE)
    return np.sqrt((1 + persistence) / (1 - persistence))


def _point_p_values(pairs: list[list[Array]], valid: Array, adjacent: Array, orders: Array) -> Array:
    x, y = np.array(pairs).transpose(1, 0, 2, 3)
    x, y = (np.nan_to_num(ratio(values, np.sqrt((values**2).sum(axis=(0, 1))))) for values in (x, y))
    persistence = np.prod([(values[:, 1:] * values[:, :-1])[:, adjacent].sum(axis=(0, 1)) for values in (x, y)], axis=0)
    first, second = x.astype(np.float32), y.astype(np.float32)
    parts = runs(valid.shape[1], _POINTS_AT_ONCE)
    null = np.concatenate([_shuffled_sums(first[..., part], second[..., part], orders) for part in parts], axis=1)
    actual = (x * y).sum(axis=(0, 1)) / (widening(persistence) * gap_factor(valid))
    tested = (valid.sum(axis=0) >= FEWEST_TO_RESAMPLE) & y.any(axis=(0, 1))
    return np.where(tested, _p_value(null, actual), np.nan)


def _shuffled_sums(x: Array, y: Array, orders: Array) -> Array:
    """`(shuffle, point)` sums of the products of `(pair, year, point)` x and y, with y in `(year, shuffle)` orders."""
    sums, picked = np.zeros((2, orders.shape[1], x.shape[-1]), np.float32)
    for products, order in zip(np.einsum("kip,kjp->ijp", x, y, order="C"), orders, strict=True):
        sums += products.take(order, axis=0, out=picked, mode="clip")
    return sums


def _p_value(null: Array, actual: Array) -> Array:
    """The actual order counts as one of the shuffles, and so does a tie."""
    return (1 + (null >= (actual - 1e-5 * np.abs(actual)).astype(null.dtype)).sum(axis=0)) / (1 + len(null))
