"""The forecast that a trend alone would give: the reference that tells the predictors' skill from the trend's."""

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.statistics import shares_between
from seasonal.validation.calibration import fading
from seasonal.validation.climatology import Climatology

# The prior variance of the trend, as a multiple of the noise's, and its probability.
_STRENGTHS = np.array([0, 0.03, 0.125, 0.5, 2, 8])[:, None]
_PRIOR = np.array([0.5, 0.1, 0.1, 0.1, 0.1, 0.1])[:, None]


def _score(levels: Array) -> Array:
    return special.ndtri(np.clip(levels, 1e-12, 1 - 1e-12))


def trend_probabilities(
    values: Array, years: Array, new_years: Array, normal: Array | None, climatology: Climatology
) -> Array:
    """`(new year, category, point)`, from a straight line through each point's `(year, point)` values, without gaps.

    The slope is shrunk by its evidence, as in `solvers.bayesian_ridge`, so that with no trend this is climatology.
    The limits are read as `calibration` reads them; `normal` marks the years of the normal period, if it is not all.
    """
    count, mean = len(years), values.mean(0)
    time, ahead = ((one - years.mean()) / years.std() for one in (years, new_years))
    # A variance that is mere rounding beside the mean's square is none.
    variance = np.einsum("yp,yp->p", values, values) / count - mean**2
    spread = np.sqrt(np.where(variance > 1e-12 * mean**2, variance, np.inf))
    correlation = np.clip(time @ values / (count * spread), -1, 1)
    kept = count * _STRENGTHS / (1 + count * _STRENGTHS)
    unexplained = 1 - kept * correlation**2
    evidence = -np.log1p(count * _STRENGTHS) / 2 - (count - 1) / 2 * np.log(unexplained)
    weights = _PRIOR * np.exp(evidence - evidence.max(0))
    share = (weights * kept).sum(0) / weights.sum(0)
    slope, error = share * correlation, 1 - share * correlation**2

    period = time if normal is None or normal.sum() < 3 else time[normal]
    variance = error + slope**2 * period.var()
    levels = climatology.levels
    # Nearly everywhere they are the terciles' own.
    odd = (levels != levels[:, :1]).any(0)
    scores = np.repeat(_score(levels[:, :1]), len(odd), axis=1)
    scores[:, odd] = _score(levels[:, odd])
    fitted = slope * period.mean() + np.sqrt(variance) * scores
    fade = fading(1 - error / variance)
    limits = fitted + fade * (np.clip((climatology.threshold - mean) / spread, -10, 10) - fitted)
    width = np.sqrt(error * (1 + share * ahead[:, None] ** 2 / count))
    below = special.ndtr((limits - (slope * ahead[:, None])[:, None]) / width[:, None])
    below = np.where((levels > 0) & (levels < 1), below, levels)
    return shares_between(below[:, 0], below[:, 1], axis=1)
