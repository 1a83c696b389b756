"""Support vector regression (Wilks 7.8.3)."""

from functools import partial
from typing import Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.models.families.machine_learning import LearnerSettings, LearningTask, Learnt, forecast_on_modes
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.models.solvers.fista import minimise
from seasonal.settings import setting

_COSTS = (0.3, 1.0, 3.0)


class SvrSettings(LearnerSettings):
    kernel: Literal["radial", "linear"] = setting("radial", "A curved response to the predictors, or a straight one.")
    cost: float | None = setting(
        None, "The price of an error, against a smooth response. Default: searched from 0.3 to 3.", gt=0, le=100
    )
    margin: float = setting(0.2, "Errors within this many standard deviations are free.", advanced=True, ge=0, le=2)
    width: float = setting(1.5, "The reach of the radial kernel, in standard deviations.", advanced=True, ge=0.1, le=20)


def _kernel(settings: SvrSettings, x: Array) -> Array:
    """The likeness of each pair of years. The 1 that is added gives the fit its intercept."""
    if settings.kernel == "linear":
        return 1 + x @ x.T / x.shape[1]
    return 1 + np.exp(-((x[:, None] - x) ** 2).mean(2) / (2 * settings.width**2))


def _learn(settings: SvrSettings, fold: Fold, task: LearningTask) -> list[Learnt]:
    """The dual problems of all blocks, modes and costs share one kernel: a withheld year's weight is bound to zero."""
    years, costs = len(fold.y), _COSTS if settings.cost is None else (settings.cost,)
    kernel = _kernel(settings, task.design.rows)[:, :years]
    values, vectors = np.linalg.eigh(kernel[:years])
    spread = np.sqrt((task.scores**2).sum(1) / task.train.sum(1, keepdims=True))
    target = task.scores.transpose(1, 0, 2)[:, None] / np.where(spread > 0, spread, np.inf)
    target, bound = np.broadcast_arrays(target, np.array(costs)[:, None, None] * task.train.T[:, None, :, None])
    root = (vectors * np.sqrt(np.maximum(values, 0))).T
    weights = minimise(
        root,
        target.reshape(years, -1),
        settings.margin,
        bound.reshape(years, -1),
        tolerance=1e-3,
        progress=fold.progress,
    )
    predicted = (kernel @ weights).reshape(-1, *target.shape[1:]) * spread
    return [Learnt({"cost": cost}, predicted[:, number].transpose(1, 0, 2)) for number, cost in enumerate(costs)]


def forecast(settings: SvrSettings, fold: Fold) -> Fit:
    return forecast_on_modes(settings, fold, partial(_learn, settings, fold))


METHOD = Method(
    "Support vector regression: a smooth, curved response that ignores small errors.",
    "Machine learning",
    SvrSettings,
    forecast,
    cost=0.02,
)
