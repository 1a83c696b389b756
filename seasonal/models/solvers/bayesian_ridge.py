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

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models.eofs import Modes


@dataclass(frozen=True)
class Posterior:
    """`evidence` is the `(hypothesis, series)` log marginal likelihood, up to a constant.

    `mean` and `variance` are `(hypothesis, new year, series)`. Hypotheses run over signals, and in each over trends.
    """

    evidence: Array
    mean: Array
    variance: Array


def posterior(modes: Modes, time: Array, series: Array, signals: Array, trends: Array) -> Posterior:
    """Regress `(year, series)` anomalies of unit length under every pair of a signal and a trend.

    `modes` has one split for each new year. `time` is the centred training and new years. `signals` is
    `(signal, mode)`, the prior variance of the slope on each unit-length EOF, and `trends` that of the slope on `time`.
    """
    years = len(series)
    basis, new = modes.series[-1], modes.target
    z, t = basis.T @ series, basis.T @ time[:years]
    fitted = signals / (1 + signals)
    # Inner products under the inverse covariance without the trend: the plain ones, less what the EOFs absorb.
    zz = (series**2).sum(0) - fitted @ z**2
    tz = time[:years] @ series - (fitted * t) @ z
    tt = (time[:years] ** 2).sum() - fitted @ t**2
    gain = trends / (1 + trends * tt[:, None])
    unexplained = np.maximum(zz[:, None] - gain[:, :, None] * tz[:, None] ** 2, 1e-12)
    volume = np.log1p(signals).sum(1)[:, None] + np.log1p(trends * tt[:, None])
    evidence = -volume[:, :, None] / 2 - (years - 1) / 2 * np.log(unexplained)

    ahead = (time[years:] - (fitted * t) @ new.T)[:, None, :]
    mean = ((fitted[:, None, :] * new) @ z)[:, None] + (gain[:, :, None] * ahead)[..., None] * tz[:, None, None, :]
    leverage = 1 / years + (fitted @ new.T**2)[:, None, :] + gain[:, :, None] * ahead**2
    variance = (1 + leverage)[..., None] * unexplained[:, :, None, :] / (years - 1)
    count = len(signals) * len(trends)
    return Posterior(*(part.reshape(count, *part.shape[2:]) for part in (evidence, mean, variance)))
