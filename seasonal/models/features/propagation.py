"""A linear inverse model of monthly anomalies: `x(t + step) = x(t) G + noise`, where x is the leading EOFs' amplitudes.

G is the least-squares fit to all the pairs of months that are `step` apart. The state that is expected `h` months on is
`x(t) G^(h / step)`, and a season's is the mean over its months.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.fold import Fold
from seasonal.models.predictors import PredictorBlock
from seasonal.monthly_values import Months

# A predictor gets at most one EOF for so many of its months, so that G is well determined.
_MONTHS_PER_MODE = 10
FEWEST_MONTHS = 36


@dataclass(frozen=True)
class State:
    """One predictor as the amplitudes of its monthly EOFs, which have a total variance of one.

    `monthly` is `(year, month, mode)`, with NaN in the months that are absent. `start` is `(training and new year,
    mode)`, from the predictor's own season. `maps`, `(mode, point)`, take amplitudes back to anomalies.
    """

    block: PredictorBlock
    months: Months
    monthly: Array
    start: Array
    maps: Array


@dataclass(frozen=True)
class Motion:
    """Some `states` that move together. `propagator` is G, `(split, mode, mode)`, in each of the fold's splits.

    `expected` is `(split, training and new year, mode)`: the state that each split forecasts for the target season.
    """

    states: Sequence[State]
    start: Array
    propagator: Array
    expected: Array


def months_held(months: Months) -> Array:
    """`(year, month)`: true where there is any value."""
    return np.asarray(np.isfinite(months.values).any(2))


def state_of(block: PredictorBlock, months: Months, count: int) -> State:
    """A field's EOFs are those of its covariance, weighted by area. Separate series are standardised."""
    held, years = months_held(months), len(months.values)
    anomalies = months.values[held]
    anomalies[np.isnan(anomalies)] = 0
    variance = np.einsum("mp,mp->p", anomalies, anomalies) / len(anomalies)
    weight = block.area if block.is_field else 1 / np.where(variance > 0, variance, np.inf)
    weight = np.sqrt(weight / max(weight @ variance, 1e-300))
    anomalies *= weight
    patterns = _leading_patterns(anomalies, min(count, len(anomalies) // _MONTHS_PER_MODE))
    monthly = np.full((years, 12, len(patterns)), np.nan)
    monthly[held] = anomalies @ patterns.T
    start = (eofs.standardise(block.values, years, scale=False) * weight) @ patterns.T
    return State(block, months, monthly, start, patterns / np.where(weight > 0, weight, np.inf))


def _leading_patterns(anomalies: Array, count: int) -> Array:
    """At most `count` `(mode, point)` EOFs of unit length, found in the smaller of the two spaces."""
    from scipy.linalg import eigh

    by_month = anomalies.shape[0] < anomalies.shape[1]
    gram = anomalies @ anomalies.T if by_month else anomalies.T @ anomalies
    values, vectors = eigh(gram, subset_by_index=(max(len(gram) - count, 0), len(gram) - 1))
    real = values >= eofs.NEGLIGIBLE * values[-1]
    values, vectors = values[real][::-1], vectors[:, real][:, ::-1].T
    return vectors @ anomalies / np.sqrt(np.maximum(values, 1e-300))[:, None] if by_month else vectors


def motions(states: Sequence[State], step: int, fold: Fold) -> list[Motion]:
    """Predictors of the same season form one state, so that each can drive the others."""
    together: dict[tuple[bytes, int], list[State]] = {}
    for state in states:
        together.setdefault((state.months.ahead.tobytes(), state.months.reach), []).append(state)
    return [_motion(some, step, fold) for some in together.values()]


def _motion(states: Sequence[State], step: int, fold: Fold) -> Motion:
    """Each inner fold fits its own G, so that its errors are those of a forecast."""
    months, start = states[0].months, np.concatenate([state.start for state in states], axis=1)
    # In the order of time, each month with its date.
    series = np.concatenate([state.monthly for state in states], axis=2)[:, ::-1].reshape(-1, start.shape[1])
    dates = (12 * fold.years[:, None] + np.arange(12)).ravel()
    seen = months.visible(fold.years, fold.splits.train)[:, :, ::-1].reshape(len(fold.splits), -1)
    seen = seen & np.isfinite(series).all(1)
    pairs = seen[:, :-step] & seen[:, step:] & (dates[step:] - dates[:-step] == step)
    series = np.nan_to_num(series)
    before = series[:-step].T * pairs[:, None, :]
    propagator = np.linalg.pinv(before @ series[:-step], rcond=1e-10, hermitian=True) @ (before @ series[step:])
    return Motion(states, start, propagator, start @ _mean_power(propagator, months.ahead / step))


def _mean_power(propagator: Array, powers: Array) -> Array:
    """The mean of the `(split, mode, mode)` matrices' `powers`. A pattern that would grow keeps its size instead."""
    values, vectors = np.linalg.eig(propagator)
    values = values.astype(complex) / np.maximum(np.abs(values), 1)
    factors = (values[:, None, :] ** powers[:, None]).mean(1)
    return np.asarray(((vectors * factors[:, None, :]) @ np.linalg.pinv(vectors)).real)
