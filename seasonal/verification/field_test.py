"""Is there skill beyond chance, in the whole domain or in a region of it? Permutation tests that allow for the choice.

Where the predictors are known, a regression on them is repeated on shuffled years. For a kernel K of the predictors,
the fit to a point's values y is y' K y, so a region's is sum(K * G), with G the years-by-years Gram matrix of its
points, and a shuffle only reorders G. That null is exact whatever the model selected. Forecasts that come without their
predictors are held fixed while the observations are shuffled.

Trends are taken out first and tested apart. The best of the regions is compared with the best in each shuffle (Westfall
and Young 1993), with half of the weight on the whole domain.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.statistics import mean_ranks
from seasonal.validation.likeness import Likeness
from seasonal.verification.moments import centred, ratio
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.significance import MOST_PERSISTENCE, departures, gap_factor, shuffles, widening

# In leave-out hindcasts year a helps to forecast year b as b does a, which at most doubles the variance of their sum.
_RECIPROCITY = np.sqrt(2)


@dataclass(frozen=True)
class RegionalTest:
    """`p_value` is that of the best region, allowing for the choice. `own` has each region's, `(region,)`, alone."""

    p_value: float
    own: Array


@dataclass(frozen=True)
class FieldTest:
    """The tests of the year-to-year signal and of the trend. `refitted` says that the predictors were known."""

    signal: RegionalTest
    trend: RegionalTest
    refitted: bool


def field_test(cases: ForecastPairs, regions: Array, rng: np.random.Generator) -> FieldTest:
    """`regions` are `(region, point)` weights; the first is the whole domain."""
    if cases.likeness is None:
        return FieldTest(*_with_fixed_forecasts(cases, regions, rng), refitted=False)
    return FieldTest(*_with_predictors(cases, cases.likeness, regions, rng), refitted=True)


def _with_predictors(
    cases: ForecastPairs, likeness: Likeness, regions: Array, rng: np.random.Generator
) -> tuple[RegionalTest, RegionalTest]:
    observed = np.isfinite(cases.observed).any(1)
    years, ours, theirs = np.intersect1d(cases.years[observed], likeness.years, return_indices=True)
    values = cases.observed[observed][ours].astype(np.float32)
    valid = np.isfinite(values)
    # Normal scores, so that no one wet year decides.
    scores = special.ndtri((mean_ranks(values) - 0.5) / np.maximum(valid.sum(0), 1))
    flat, sloping = (departures(scores, valid, years, flatten) for flatten in (True, False))
    whiten = _whitening(flat, regions[0], years)
    terms = whiten @ np.column_stack([np.ones(len(years)), years - years.mean()])
    without_mean, without_trend = (np.eye(len(years)) - part @ np.linalg.pinv(part) for part in (terms[:, :1], terms))
    line = without_mean @ terms[:, 1]
    filtered = without_trend @ whiten
    kernels = filtered @ likeness.kernels[:, theirs][:, :, theirs] @ filtered.T
    orders = shuffles(len(years), rng)
    return (
        _regressions(kernels, likeness.prior, filtered @ flat, regions, orders),
        _regressions(np.outer(line, line)[None], np.ones(1), without_mean @ whiten @ sloping, regions, orders),
    )


def _whitening(flat: Array, area: Array, years: Array) -> Array:
    """The `(year, year)` filter that takes out the predictand's persistence, so that its years may be shuffled."""
    count, unit = len(years), _unit_length(flat)
    adjacent = np.flatnonzero(np.diff(years) == 1)
    lagged = (unit[adjacent] * unit[adjacent + 1]).sum(0) @ area / max(float((unit**2).sum(0) @ area), 1e-300)
    # Taking out a mean and a trend lowers the lag-one correlation by about (2 + 4 r) / n.
    persistence = float(np.clip(lagged + (2 + 4 * lagged) / count, 0, MOST_PERSISTENCE)) if len(adjacent) else 0.0
    matrix = np.eye(count) * np.sqrt(1 - persistence**2)
    matrix[adjacent + 1, adjacent + 1], matrix[adjacent + 1, adjacent] = 1, -persistence
    return matrix


def _unit_length(values: Array) -> Array:
    return np.nan_to_num(ratio(values, np.sqrt((values**2).sum(0))))


def _products(x: Array, y: Array, regions: Array) -> Array:
    """`(year × year, region)`: the weighted sums over each region's points of x in one year times y in another."""
    insides = (np.flatnonzero(weight) for weight in regions)
    return np.array([((x[:, at] * w[at]) @ y[:, at].T).ravel() for w, at in zip(regions, insides, strict=True)]).T


def _regressions(kernels: Array, prior: Array, values: Array, regions: Array, orders: Array) -> RegionalTest:
    unit = _unit_length(values)
    grams = _products(unit, unit, regions).astype(np.float32)
    cells = (orders[:, :, None] * len(unit) + orders[:, None, :]).reshape(len(orders), -1)
    evidence = np.full((len(orders), len(regions)), -np.inf)
    for weight, kernel in zip(prior, kernels.astype(np.float32), strict=True):
        # The cube root of a sum of squares is nearly normal (Wilson and Hilferty 1931).
        scores = _standardised(np.cbrt(kernel.take(cells) @ grams, dtype=float))
        evidence = np.logaddexp(evidence, np.log(weight) - special.log_ndtr(-scores))
    return _best_region(evidence)


def _with_fixed_forecasts(
    cases: ForecastPairs, regions: Array, rng: np.random.Generator
) -> tuple[RegionalTest, RegionalTest]:
    if cases.predicted is None:
        shift = cases.probability - cases.reference_probability
        signal = shift[:, 2] - shift[:, 0]
    else:
        # A fold's mean falls when the year that it withholds is high, so a forecast is taken from its own fold's mean.
        usual = cases.reference_value if cases.no_signal is None else cases.no_signal
        signal = cases.predicted - (usual if cases.leave_out and usual is not None else 0)
    valid = np.isfinite(signal + cases.observed)
    rows = valid.any(1)
    years, valid, signal, observed = cases.years[rows], valid[rows], signal[rows], cases.observed[rows]
    if cases.predicted is not None:
        # In units of the observations' spread, so that a point weighs more the bolder its forecasts are.
        signal = np.clip(np.nan_to_num(ratio(centred(signal, valid)[0], centred(observed, valid)[1])), -3, 3)
    ranks = mean_ranks(np.where(valid, observed, np.nan)) / np.maximum(valid.sum(0), 1)
    count, orders = len(years), shuffles(len(years), rng)
    cells, adjacent = np.arange(count) * count + orders, np.flatnonzero(np.diff(years) == 1)
    flat = [departures(values, valid, years, True) for values in (signal, ranks)]
    lines = [departures(values, valid, years, False) - rest for values, rest in zip((signal, ranks), flat, strict=True)]
    whole = _products(flat[0], flat[1], regions[:1]).reshape(count, count)
    lagged = whole[np.ix_(adjacent + 1, adjacent + 1)] * whole[np.ix_(adjacent, adjacent)]
    wider = widening(ratio(lagged.sum(), (whole**2).sum())) * (_RECIPROCITY if cases.leave_out else 1)
    tests = []
    for x, y in (flat, (lines[0], lines[1] + flat[1])):
        null = np.array([column[cells].sum(1) for column in _products(x * gap_factor(valid), y, regions).T]).T * wider
        null[0] = regions @ (x * y).sum(0)
        tests.append(_best_region(-special.log_ndtr(-_standardised(null))))
    return tests[0], tests[1]


def _standardised(statistic: Array) -> Array:
    """`(order, region)` values, in the mean and deviation of the shuffled orders; zero if they are all the same."""
    mean, spread = statistic[1:].mean(0), statistic[1:].std(0)
    return np.nan_to_num(ratio(statistic - mean, np.where(spread > 1e-6 * np.abs(mean), spread, 0)))


def _best_region(evidence: Array) -> RegionalTest:
    """`evidence` is `(order, region)`, as a log of odds; the true order is first, and counts as one of the shuffles."""
    weights = np.full(evidence.shape[1], 1 / max(evidence.shape[1] - 1, 1))
    weights[0] = 1
    best = (evidence + np.log(weights)).max(1)
    return RegionalTest(float((best >= best[0] - 1e-6).mean()), (evidence >= evidence[0] - 1e-6).mean(0))
