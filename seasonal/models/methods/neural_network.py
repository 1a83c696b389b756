"""A feed-forward neural network with one hidden layer (Wilks 7.8.2)."""

from functools import partial

import numpy as np

from seasonal.arrays import Array
from seasonal.models.families.machine_learning import LearnerSettings, LearningTask, Learnt, forecast_on_modes
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.settings import setting

_DECAYS = (8.0, 3.0, 1.0)
_MOMENTUM = 0.9


class NetworkSettings(LearnerSettings):
    hidden: int = setting(5, "The number of hidden nodes.", ge=1, le=100)
    decay: float | None = setting(
        None, "The penalty on the squared weights. Default: searched from 1 to 8.", gt=0, le=1000
    )
    networks: int = setting(2, "The number of networks averaged, from different starts.", advanced=True, ge=1, le=50)
    steps: int = setting(200, "The steps of gradient descent.", advanced=True, ge=10, le=100_000)


def _train(settings: NetworkSettings, decays: Array, task: LearningTask, fold: Fold) -> Array:
    """`(decay, block, row, mode)` predictions. Each network minimises its squared errors plus `decay` times its squared
    weights, by Nesterov's descent. All are trained at once, since one alone is far too small to keep a processor busy.
    """
    x, years, rng = task.design.rows, len(fold.y), np.random.default_rng(fold.seed)
    stack, terms, modes = (len(decays), settings.networks, len(task.train)), x.shape[1], task.scores.shape[2]
    shapes = (terms, settings.hidden), (1, settings.hidden), (settings.hidden, modes), (1, modes)
    starts = [rng.normal(0, 0.4 / np.sqrt(max(shape)), (settings.networks, 1, *shape)) for shape in shapes]
    weights = [np.broadcast_to(start, (*stack, *start.shape[2:])).copy() for start in starts]
    velocities = [np.zeros_like(weight) for weight in weights]
    count = task.train.sum(1)[:, None, None]
    share, pull = task.train[:, :, None] / count, decays[:, None, None, None, None] / count
    # The step shortens where correlated predictors, many nodes or a heavy penalty make the loss steep.
    rate = 0.4 / (1 + np.linalg.norm(x[:years], 2) ** 2 / years + settings.hidden / 10 + pull)
    first, first_bias, second, second_bias = weights
    for _ in range(settings.steps):
        fold.progress.check()
        hidden = np.tanh(x[:years] @ first + first_bias)
        error = (hidden @ second + second_bias - task.scores) * share
        blame = (error @ second.mT) * (1 - hidden**2)
        ones = np.ones((1, years))
        slopes = x[:years].T @ blame + pull * first, ones @ blame, hidden.mT @ error + pull * second, ones @ error
        for weight, velocity, slope in zip(weights, velocities, slopes, strict=True):
            change = -rate * np.clip(slope, -1, 1)
            velocity *= _MOMENTUM
            velocity += change
            weight += _MOMENTUM * velocity + change
    return (np.tanh(x @ first + first_bias) @ second + second_bias).mean(1)


def _learn(settings: NetworkSettings, fold: Fold, task: LearningTask) -> list[Learnt]:
    decays = _DECAYS if settings.decay is None else (settings.decay,)
    predicted = _train(settings, np.array(decays), task, fold)
    return [Learnt({"decay": decay}, values) for decay, values in zip(decays, predicted, strict=True)]


def forecast(settings: NetworkSettings, fold: Fold) -> Fit:
    return forecast_on_modes(settings, fold, partial(_learn, settings, fold))


METHOD = Method(
    "A small neural network, for a curved response to several predictors.",
    "Machine learning",
    NetworkSettings,
    forecast,
    cost=0.03,
)
