"""Quadratic discriminant analysis, with Friedman's blend of each category's covariance and the pooled one."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.families.discriminant import Classes, classify, gaussian_likelihood
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.models.selection.shrinkage import ShrunkDesignSettings
from seasonal.settings import setting


class QdaSettings(ShrunkDesignSettings):
    pooling: float = setting(
        0.25, "The weight of the other categories' years in each one's covariance: 0 none, 1 as 'lda'.", ge=0, le=1
    )


def forecast(settings: QdaSettings, fold: Fold) -> Fit:
    def likelihood(classes: Classes, target: Array) -> Array:
        own, every = classes.freedom, classes.freedom.sum(0)
        # A category with too few years for a covariance of its own takes the pooled one.
        pooling = np.where((own < len(target)) & (settings.pooling == 0), 1, settings.pooling)
        scatter = (1 - pooling) * classes.scatter + pooling * every * classes.pooled
        covariance = scatter / np.maximum((1 - pooling) * own + pooling * every, 1e-12)
        return gaussian_likelihood(covariance, target - classes.mean)

    return classify(settings, fold, [({}, likelihood)])[0]


METHOD = Method(
    "Quadratic discriminant analysis: as linear, but the predictors may vary differently in each category.",
    "Probabilities",
    QdaSettings,
    forecast,
    classifier=True,
    cost=0.07,
)
