"""How alike each two training years' predictors are. It is all that the test of skill needs to know of them."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.models.eofs import NEGLIGIBLE, standardise
from seasonal.models.method import ModelSettings
from seasonal.models.predictors import PredictorBlock, Predictors
from seasonal.models.registry import get_method
from seasonal.models.splits import Splits
from seasonal.validation.gaps import fill_gaps
from seasonal.validation.members import members_of
from seasonal.validation.training_data import TrainingData

_LEADING = 4


@dataclass(frozen=True)
class Likeness:
    """`kernels` are `(kernel, year, year)` inner products. Each stands for a regression that the model might make.

    `prior`, `(kernel,)`, is how much each counts, and adds to one.
    """

    years: Array
    kernels: Array
    prior: Array


def likeness(data: TrainingData, model: ModelSettings) -> Likeness | None:
    """None for a model that forecasts from the predictand's own training years alone."""
    count, years = len(data.y), data.training_years
    blocks = [replace(block, values=fill_gaps(block.values[:count], count, "mean")) for block in _blocks(data, model)]
    if not blocks:
        return None
    time = (years - years.mean()) / years.std()
    detrend = np.eye(count) - np.outer(time, time) / count
    views = Predictors(tuple(blocks), Splits(np.ones((1, count), bool), np.zeros(1, int))).views()
    found: list[tuple[float, Array]] = []
    for view in views:
        own = _kernels(detrend @ view.gram()[0] @ detrend)
        if (indices := view.indices()) is not None:
            each = [np.outer(one, one) for one in (detrend @ standardise(indices.values, count)).T]
            own = [(0.5 * prior, kernel) for prior, kernel in own] + list(zip(0.5 * indices.prior, each, strict=True))
        share = 1 if view is views[0] else 1 / (len(views) - 1)
        found += [(share * prior, kernel) for prior, kernel in own]
    prior = np.array([prior for prior, _ in found])
    return Likeness(years, np.array([kernel for _, kernel in found]), prior / prior.sum())


def _blocks(data: TrainingData, model: ModelSettings) -> list[PredictorBlock]:
    """What the model, or each of its members, forecasts from."""
    blocks: dict[str, PredictorBlock] = {}
    for one in members_of(model, data.models) or (model,):
        method = get_method(one.method)
        if "history" in method.needs and data.history is not None:
            latest = data.history[:, 0]
            blocks[""] = PredictorBlock("", "", latest, data.area, True)
        if not method.ignores_predictors:
            blocks |= {block.name: block for block in data.blocks if block.group in (one.predictors or [block.group])}
    return list(blocks.values())


def _kernels(gram: Array) -> list[tuple[float, Array]]:
    """A ridge that favours the large EOFs, one that does not, each leading EOF alone, and a curved response."""
    variance, series = (part[..., ::-1] for part in np.linalg.eigh(gram))
    variance = np.maximum(variance, 0) / max(variance[0], 1e-300)
    leading = series[:, : max(1, min(_LEADING, int((variance > NEGLIGIBLE).sum())))]
    scores = leading[:, :2] * np.sqrt(len(gram))
    curved = np.exp(-((scores[:, None] - scores) ** 2).sum(2) / 2)
    alone = [(0.3 / leading.shape[1], np.outer(one, one)) for one in leading.T]
    return [(0.55, (series * variance**2) @ series.T), (0.1, (series * variance) @ series.T), *alone, (0.05, curved)]
