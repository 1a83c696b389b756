"""Screening a field by its correlation with the predictand, on a fold's training years.

Points that were picked for following the predictand go on following it in those same years, even if they are noise. A
method would take that for skill. So the points are reduced to one index, and each training year's value of the index
comes from a screening that did not see that year. This is pre-validation (Tibshirani and Efron 2002).
"""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.models.eofs import NEGLIGIBLE, standardise
from seasonal.models.predictors import PredictorBlock
from seasonal.models.splits import Splits


def split_correlations(values: Array, series: Array, years: Array, train: Array) -> Array:
    """`(split, point)` correlations of `(year, point)` values with a series, each without its trend in that split."""
    level = train / np.sqrt(train.sum(1, keepdims=True))
    slope = train * (years - (train @ years / train.sum(1))[:, None])
    slope /= np.linalg.norm(slope, axis=1, keepdims=True)
    rest = train * series - level * (level @ series)[:, None] - slope * (slope @ series)[:, None]
    squares = train @ values**2 - (level @ values) ** 2 - (slope @ values) ** 2
    scale = squares * (rest**2).sum(1, keepdims=True)
    return rest @ values / np.sqrt(np.where(scale > NEGLIGIBLE, scale, np.inf))


def screened(block: PredictorBlock, y: Array, area: Array, years: Array, inner: Splits, least: float) -> PredictorBlock:
    """The block as one pattern times its index. `inner` withholds each of the training `years` in turn.

    A point is kept if its correlation with the area mean of the standardised `(year, point)` predictand `y` is at least
    `least` in size; if none is, the best is kept. It weighs in the index by that correlation.
    """
    count, splits = len(years), inner.with_new_years(len(block.values) - len(years))
    values = standardise(block.values, count)
    series = standardise(y, count) @ area / area.sum()
    correlation = split_correlations(values[:count], series, years.astype(float), splits.train)
    size = np.abs(correlation)
    pattern = np.where(size >= np.minimum(least, size.max(1, keepdims=True)), correlation, 0)
    weights = pattern * block.area
    index = (weights * values[splits.target]).sum(1) / np.maximum(np.abs(weights).sum(1), NEGLIGIBLE)
    return replace(block, values=np.outer(index, pattern[-1]))
