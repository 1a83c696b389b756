"""A scikit-learn regressor as a method. Only a program can make one; a project file never runs code."""

from functools import partial
from typing import Any

import numpy as np

from seasonal.library.arguments import project_of, refuse_unknown
from seasonal.models.families.machine_learning import LearnerSettings, LearningTask, Learnt, forecast_on_modes
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.models.registry import Unregistered


def is_regressor(candidate: object) -> bool:
    if isinstance(candidate, type) or not all(hasattr(candidate, name) for name in ("fit", "predict", "get_params")):
        return False
    from sklearn.base import is_classifier

    return not (hasattr(candidate, "__sklearn_tags__") and is_classifier(candidate))


def learner_settings(regressor: Any, settings: dict[str, Any]) -> LearnerSettings:
    """The table of a model whose method is this regressor. Later changes to the caller's own do not reach it."""
    from sklearn.base import clone

    refuse_unknown(settings, LearnerSettings.model_fields)
    # Every learner has these settings, so those of one that is registered serve to check them.
    checked = project_of(models=[{"method": "svr", "name": type(regressor).__name__, **settings}]).models[0]
    name = Unregistered(type(regressor).__name__)
    name.entry = Method(name, "Machine learning", LearnerSettings, partial(_forecast, clone(regressor)))
    own = {key: getattr(checked, key) for key in checked.model_fields_set}
    return LearnerSettings(**own).model_copy(update={"method": name})


def _forecast(regressor: Any, settings: LearnerSettings, fold: Fold) -> Fit:
    return forecast_on_modes(settings, fold, partial(_learn, regressor, fold))


def _learn(regressor: Any, fold: Fold, task: LearningTask) -> list[Learnt]:
    """A fresh copy learns each mode of each inner block, from that block's years alone."""
    from sklearn.base import clone

    x, predicted = task.design.rows, np.zeros((len(task.train), len(task.design.rows), task.scores.shape[2]))
    unseeded = [key for key, value in regressor.get_params().items() if key.endswith("random_state") and value is None]
    for block, (train, scores) in enumerate(zip(task.train, task.scores, strict=True)):
        fold.progress.check()
        rows = np.flatnonzero(train)
        for mode, target in enumerate(scores[rows].T):
            if (spread := target.std()) > 0:
                copy = clone(regressor).set_params(**dict.fromkeys(unseeded, fold.seed))
                copy.fit(x[rows], target / spread)
                predicted[block, :, mode] = spread * np.ravel(copy.predict(x))
    return [Learnt({}, predicted)]
