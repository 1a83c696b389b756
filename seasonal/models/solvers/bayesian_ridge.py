"""Ridge regressions with a trend, for a whole grid of shrinkages at once, with the evidence for each.

A series is taken to be noise of unknown variance, plus a slope on each of the predictors' EOFs, plus a slope on the
year. The slopes are Gaussian, with variances that are multiples of the noise's. In the basis of the EOFs the series'
covariance is then diagonal but for the trend, which is a rank-one update, so nothing is ever inverted.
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
