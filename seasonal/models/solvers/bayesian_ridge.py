"""Ridge regressions with a trend, for a whole grid of shrinkages at once, with the evidence for each.

A series z of n yearly anomalies is modelled on the predictors' unit-length EOF series U and on the centred years t:

    z = U b + t c + e,    e ~ N(0, v I),    b_k ~ N(0, v s_k),    c ~ N(0, v r),    p(v) ~ 1 / v

A hypothesis is one choice of the signal s, (mode,), and the trend r. Under it z ~ N(0, v K), with
K = I + U diag(s) U' + r t t'. Integrating v out gives the log marginal likelihood, or evidence,

    L = -log det(K) / 2 - (n - 1) / 2 * log(z' inv(K) z)

For a new year with scores u and time t0, let k = U diag(s) u + r t t0. Its forecast is Student's t, with

    mean = k' inv(K) z
    scale^2 = (1 + 1 / n + u' diag(s) u + r t0^2 - k' inv(K) k) * z' inv(K) z / (n - 1)

This is the conjugate linear model, written as a Gaussian process (Rasmussen and Williams 2006, sections 2.1 and 5.4).
In the basis U, K is diagonal but for the trend, which is a rank-one update, so nothing is ever inverted.
"""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.eofs import Modes


class Ridges:
    """The regressions of `(year, series)` anomalies of unit length under every pair of a signal and a trend.

    `modes` has one split for each new year. `time` is the centred training and new years. `signals` is
    `(signal, mode)`, the prior variance of the slope on each unit-length EOF, and `trends` that of the slope on `time`.
    `evidence` is the `(signal, trend, series)` log marginal likelihood, up to a constant. The methods take weights of
    the same shape, and give weighted sums over the hypotheses.
    """

    def __init__(self, modes: Modes, time: Array, series: Array, signals: Array, trends: Array) -> None:
        years, rank = len(series), max(modes.rank, 1)
        self._basis, self._new, self._time = modes.series[-1, :, :rank], modes.target[:, :rank], time
        self._z, self._t = z, t = self._basis.T @ series, self._basis.T @ time[:years]
        self._fitted = fitted = signals[:, :rank] / (1 + signals[:, :rank])
        # Inner products under the inverse covariance without the trend: the plain ones, less what the EOFs absorb.
        zz = (series**2).sum(0) - fitted @ z**2
        self._tz = time[:years] @ series - (fitted * t) @ z
        tt = (time[:years] ** 2).sum() - fitted @ t**2
        self._gain = trends / (1 + trends * tt[:, None])
        unexplained = self._gain[:, :, None] * self._tz[:, None] ** 2
        self._unexplained = np.maximum(np.subtract(zz[:, None], unexplained, out=unexplained), 1e-12, out=unexplained)
        volume = np.log1p(signals).sum(1)[:, None] + np.log1p(trends * tt[:, None])
        self.evidence = np.log(self._unexplained)
        self.evidence *= -(years - 1) / 2
        self.evidence -= volume[:, :, None] / 2

    def moments(self, weights: Array) -> tuple[Array, Array, Array]:
        """The `(new year, series)` mean and mean square of the forecast, and the `(series,)` share of noise."""
        years, gain = len(self._basis), self._gain[:, None, :]
        # The slope on time is gain * tz, so the sums over the trends need only the powers of the gain.
        whole, once, twice = (np.concatenate([gain**0, gain, gain**2], axis=1) @ weights).swapaxes(0, 1)
        noise, by_gain = (np.concatenate([gain**0, gain], axis=1) @ (weights * self._unexplained)).swapaxes(0, 1)
        ahead = self._time[years:] - (self._fitted * self._t) @ self._new.T
        flat = (self._fitted[:, None, :] * self._new) @ self._z
        slope = (once * self._tz)[:, None] * ahead[:, :, None]
        spread = (1 + 1 / years + self._fitted @ self._new.T**2).T @ noise + (ahead**2).T @ by_gain
        square = (flat * (whole[:, None] * flat + 2 * slope)).sum(0) + (ahead**2).T @ (twice * self._tz**2)
        return (whole[:, None] * flat + slope).sum(0), square + spread / (years - 1), noise.sum(0)

    def fitted(self, weights: Array) -> Array:
        """The `(year, series)` signal and trend in the training years."""
        slope = (weights * self._gain[:, :, None]).sum(1) * self._tz
        on_modes = self._fitted.T @ weights.sum(1) * self._z - (self._fitted * self._t).T @ slope
        return self._basis @ on_modes + np.outer(self._time[: len(self._basis)], slope.sum(0))
