"""No signal, no change of odds: a forecast is read against its own no-signal forecast, and carried to the climatology.

Let F be a method's distribution, F0 the one that it gives when it has nothing to say, and G the observed climatology,
linear between Hazen's plotting positions, or Weibull's in the tails. What is issued is

    H(y) = F(inv(F0)(G(y)))

so F = F0 gives H = G, whatever the skew, the rainless seasons or the sampling error of the category limits.

Two things refine it. F0 is learnt from all the training years, so where the normal period is another, F0 is first moved
and scaled as the model's own signal and trend say that period was; otherwise a warming would be counted twice. And a
sample's shape says little about the errors of a forecast that explains most of it, so G gives way to F0's own quantiles
as the share of the variance that is explained grows.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.models.distributions import Distribution, QuantileCurve, Shifted, StudentT, quantiles
from seasonal.models.error_variance import NoSignal
from seasonal.models.quadrature import mean_of, tabulated
from seasonal.models.transforms import Transformed
from seasonal.statistics import piecewise
from seasonal.validation.climatology import Climatology
from seasonal.validation.fold_data import PreparedFold

# Scores, in no-signal standard deviations, at which F0 is evaluated. It is taken to be linear between and beyond them.
_LADDER = np.array([-4, -3, *np.arange(-2.5, 2.6, 0.5), 3, 4])
_FARTHEST = 40.0
# Chance alone explains up to about this share of a few dozen years' variance.
_BY_CHANCE = 0.1


@dataclass(frozen=True)
class Calibrated:
    """`scores` is the forecast in no-signal standard deviations. The `(knot, point)` `knots` stand for `values`."""

    centre: Array
    scores: Distribution
    knots: Array
    values: Array

    def cdf(self, value: Array) -> Array:
        return self.scores.cdf(np.clip(piecewise(value, self.values, self.knots), -1e6, 1e6))

    def quantile(self, level: float) -> Array:
        return self.quantiles([level])[0]

    def quantiles(self, levels: Sequence[float]) -> Array:
        scores = quantiles(self.scores, levels)
        rows = np.clip(scores, -_FARTHEST, 1e3, out=scores).reshape(-1, scores.shape[-1])
        return piecewise(rows, self.knots, self.values).reshape(*scores.shape[:2], -1)


@dataclass(frozen=True)
class _Scaled:
    """`(base - shift) / scale`."""

    base: Distribution
    shift: Array
    scale: Array

    @property
    def centre(self) -> Array:
        return (self.base.centre - self.shift) / self.scale

    def cdf(self, value: Array) -> Array:
        return self.base.cdf(value * self.scale + self.shift)

    def quantile(self, level: float) -> Array:
        return (self.base.quantile(level) - self.shift) / self.scale

    def quantiles(self, levels: Sequence[float]) -> Array:
        found = quantiles(self.base, levels) - self.shift
        return np.divide(found, self.scale, out=found)


@dataclass(frozen=True)
class _Standardised:
    """A forecast as `scores`, in which no signal is the `standard` distribution. `value_at` takes scores back.

    `unit`, `(point,)`, is what one score is worth in the fold's values.
    """

    scores: Distribution
    standard: Callable[[Array], Array]
    value_at: Callable[[Array], Array]
    unit: Array


def fading(explained: Array) -> Array:
    """How far the climatology's own shape gives way to the model's, from 0 to 1."""
    return np.maximum(explained - _BY_CHANCE, 0) / (1 - _BY_CHANCE)


def calibrate(forecast: Distribution, no_signal: NoSignal, prepared: PreparedFold, *, zero_bound: bool) -> Calibrated:
    """`forecast` is in the fold's values, without its trend. The result is in the predictand's units."""
    climatology, points, count = prepared.climatology, prepared.points, len(prepared.fold.new_years)
    form = _standardised(forecast, no_signal.distribution, prepared)
    trend = None if prepared.trend is None else prepared.trend / form.unit
    shift, scale, explained = _normal_period(no_signal, trend, prepared)
    scores = _Scaled(form.scores if trend is None else Shifted(form.scores, trend[-count:]), shift, scale)
    own = form.value_at(np.column_stack([np.ones(len(_LADDER)), _LADDER]) @ np.array([shift, scale]))
    own = own if prepared.transform is None else prepared.transform.inverse(own)
    knots, values = _knots(climatology, points, form.standard, own, fading(explained), zero_bound)
    calibrated = Calibrated(np.zeros(1), scores, knots, values)
    if prepared.transform is None and prepared.normal is None:
        # A regression's own anomaly is kept, so that its parts still add up.
        anomaly = forecast.centre - no_signal.distribution.centre
        anomaly = anomaly if prepared.trend is None else anomaly + prepared.trend[-count:]
    else:
        usual = mean_of(lambda level: piecewise(form.standard(np.array([[level]])), knots, values))
        anomaly = mean_of(tabulated(calibrated)) - usual
    return replace(calibrated, centre=climatology.mean[points] + anomaly)


def climatological_forecast(climatology: Climatology, *, zero_bound: bool) -> Calibrated:
    """G as a `(1, point)` distribution: what any model issues with no signal, with a regression's tails."""
    ordered, count, mean = climatology.sample.ordered, climatology.sample.count, climatology.mean
    spread = np.sqrt(np.nansum((ordered - mean) ** 2, axis=0) / np.maximum(count - 1, 1))
    standard = StudentT(np.zeros((1, 1)), np.ones(1), max(int(count.max()) - 2, 3))
    own, fade = mean + spread * _LADDER[:, None], np.zeros(len(mean))
    knots, values = _knots(climatology, slice(None), partial(special.stdtrit, standard.dof), own, fade, zero_bound)
    return Calibrated(mean[None], standard, knots, values)


def _standardised(forecast: Distribution, null: Distribution, prepared: PreparedFold) -> _Standardised:
    if isinstance(forecast, Transformed) and isinstance(null, Transformed):
        inner, transform = _standardised(forecast.base, null.base, prepared), null.transform
        return replace(inner, value_at=lambda scores: transform.inverse(inner.value_at(scores)))
    if isinstance(forecast, StudentT) and isinstance(null, StudentT):
        centre, unit, dof = null.centre[0], np.maximum(null.scale[0], 1e-100), null.dof
        return _Standardised(
            _Scaled(forecast, centre, unit),
            lambda levels: special.stdtrit(dof, levels),
            lambda z: np.add(scaled := unit * z, centre, out=scaled),
            unit,
        )
    levels = special.ndtr(_LADDER)
    values = quantiles(null, levels.tolist())
    reached = [_cdf_at_level(forecast, null, *pair) for pair in zip(levels, values, strict=True)]
    curve = QuantileCurve(np.zeros(1), np.maximum.accumulate(reached), _LADDER[:, None, None])
    return _Standardised(
        curve, special.ndtri, lambda z: piecewise(z, _LADDER[:, None], values[:, 0]), prepared.fold.y.std(0, ddof=1)
    )


def _cdf_at_level(forecast: Distribution, null: Distribution, level: float, value: Array) -> Array:
    """F(inv(F0)(level)). Where both have a mass at `value`, as at zero or a count, it is shared out evenly."""
    step = 1e-9 * (1 + np.abs(value))
    (low, high), (null_low, null_high) = ((one.cdf(value - step), one.cdf(value + step)) for one in (forecast, null))
    return low + (high - low) * np.clip((level - null_low) / np.maximum(null_high - null_low, 1e-12), 0, 1)


def _normal_period(no_signal: NoSignal, trend: Array | None, prepared: PreparedFold) -> tuple[Array, Array, Array]:
    """The mean and deviation, in scores, that the model gives the normal period; and the share that it explains."""
    fold, error = prepared.fold, np.clip(no_signal.error_share, 1e-6, 1)
    shift, variance = np.zeros(len(error)), np.ones(len(error))
    if prepared.normal is not None:
        inside, signal = prepared.normal[fold.inner.target], no_signal.signal()
        drift = signal if trend is None else signal + trend[fold.inner.target]
        if inside.sum() > 2:
            shift = drift[inside].mean(0) - signal.mean(0)
            variance = (error + drift[inside].var(0)) / (error + signal.var(0))
    elif trend is not None:
        variance = 1 + trend[: len(fold.y)].var(0)
    return shift, np.sqrt(variance), np.clip(1 - error / variance, 0, 1)


def _knots(
    climatology: Climatology,
    points: Array | slice,
    standard: Callable[[Array], Array],
    own: Array,
    fade: Array,
    zero_bound: bool,
) -> tuple[Array, Array]:
    """The scores of the climatology's values, and those values with a tail at each end. `own` is on the ladder."""
    sample = climatology.sample
    ordered, count = sample.ordered[:, points], sample.count[points]
    size = int(count.max())
    ordered = ordered[:size]
    discrete = climatology.tied[points] | (zero_bound & (ordered[0] <= 0))
    outermost = float(np.abs(climatology.levels[:, points] - 0.5).max(initial=0, where=~discrete))
    scores = standard(_for_new_years((np.arange(size)[:, None] + 0.5) / size, np.array(size), outermost))
    # The largest array of a fold is made once, and worked on in place.
    values = np.empty((size + 4, len(count)))
    fitted = np.matmul(piecewise(scores, _LADDER[:, None], np.eye(len(_LADDER))), own, out=values[2:-2])
    if (odd := discrete | (count < size)).any():
        ordered, scores = ordered.copy(), np.repeat(scores, len(count), axis=1)
        ordered[:, odd], levels = _plotting_positions(ordered[:, odd], count[odd], discrete[odd])
        levels = np.where(discrete[odd], levels, _for_new_years(levels, count[odd], outermost))
        distinct, place = np.unique(levels, return_inverse=True)
        scores[:, odd] = standard(distinct)[place.reshape(levels.shape)]
        fitted[:, odd] = piecewise(scores[:, odd], _LADDER[:, None], own[:, odd])
    if zero_bound:
        fade = np.where(
            fitted[0] < 0, np.minimum(fade, 0.9 * ordered[0] / (np.abs(ordered[0] - fitted[0]) + 1e-300)), fade
        )
    # Beyond the record, the method's own tails carry on. Rain tapers off, and is never none if it has never been none.
    below, above = own[0] - fitted[0], own[-1] - fitted[-1]
    fitted -= ordered
    fitted *= np.where(discrete, 0, fade)
    fitted += ordered
    least, most = values[2], values[-3]
    beyond = np.array([-_FARTHEST, _LADDER[0], _LADDER[-1], _LADDER[-1] + 1])[:, None] + np.zeros(scores.shape[1])
    lowest = [least + below + (_FARTHEST + _LADDER[0]) * (own[0] - own[1]), least + below]
    if zero_bound:
        lowest = [np.maximum(lowest[0], 0), np.maximum(lowest[1], least / 10)]
    values[:2], values[-2:] = lowest, [most + above, most + above + own[-1] - own[-2]]
    return np.concatenate([beyond[:2], scores, beyond[2:]]), values


def _for_new_years(levels: Array, count: Array, outermost: float) -> Array:
    """Hazen's levels, moved to Weibull's in the tails, beyond the category limit that is `outermost` from the median.

    A new year falls below the i-th of n values with the chance i / (n + 1). Hazen's (i - 1/2) / n would make an 80%
    interval hold only about 77% of them.
    """
    beyond = np.abs(levels - 0.5) - outermost - 1 / np.maximum(count, 1)
    return levels + np.clip(beyond / 0.1, 0, 1) * (0.5 - levels) / (count + 1)


def _plotting_positions(ordered: Array, count: Array, discrete: Array) -> tuple[Array, Array]:
    """The values with the largest repeated in the gaps, and their levels. A run of ties gets its whole frequency."""
    rank = np.minimum(np.arange(len(ordered))[:, None], np.maximum(count - 1, 0))
    ordered = np.take_along_axis(ordered, rank, 0)
    same = np.pad((ordered[1:] == ordered[:-1]) & (rank[1:] > rank[:-1]), ((1, 1), (0, 0))) & discrete
    starts, ends = same[1:] & ~same[:-1] & (rank > 0), same[:-1] & ~same[1:] & (rank < count - 1)
    return ordered, (rank + 0.5 - 0.5 * starts + 0.5 * ends) / np.maximum(count, 1)
