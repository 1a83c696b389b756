"""A binary regression tree (Wilks 7.8.1)."""

from functools import partial

import numpy as np

from seasonal.models.families.machine_learning import LearnerSettings, LearningTask, Learnt, forecast_on_modes
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, Range, choices
from seasonal.models.solvers.trees import grow, tree_inputs
from seasonal.settings import setting


class TreeSettings(LearnerSettings):
    splits: Range = setting((1, 3), "The number of times that the years are divided, or a range to search.")
    min_years: int = setting(5, "The fewest years in a leaf.", advanced=True, ge=1)


def _learn(settings: TreeSettings, fold: Fold, task: LearningTask) -> list[Learnt]:
    x, learnt = tree_inputs(task.design), []
    for splits in choices(settings.splits, len(fold.y) // settings.min_years - 1):
        predicted, rng = np.empty((len(task.train), len(x), task.scores.shape[2])), np.random.RandomState(fold.seed)
        for number, (train, scores) in enumerate(zip(task.train, task.scores, strict=True)):
            fold.progress.check()
            tree = grow(x, scores, train * 1, rng, max_leaf_nodes=splits + 1, min_samples_leaf=settings.min_years).tree_
            predicted[number] = tree.value[tree.apply(x), :, 0]
        forks = np.flatnonzero(tree.feature >= 0)
        rules = [f"{task.design.names[tree.feature[fork]]} at {tree.threshold[fork]:+.2f} s.d." for fork in forks]
        learnt.append(Learnt({"splits": splits}, predicted, {"divided_by": rules}))
    return learnt


def forecast(settings: TreeSettings, fold: Fold) -> Fit:
    return forecast_on_modes(settings, fold, partial(_learn, settings, fold))


METHOD = Method(
    "A regression tree: divides the years at thresholds of the predictors, and forecasts each group's mean.",
    "Machine learning",
    TreeSettings,
    forecast,
    cost=0.01,
)
