"""Linear discriminant analysis."""

from seasonal.arrays import Array
from seasonal.models.families.discriminant import Classes, classify, gaussian_likelihood
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.models.selection.shrinkage import ShrunkDesignSettings


def _likelihood(classes: Classes, target: Array) -> Array:
    return gaussian_likelihood(classes.pooled, target - classes.mean)


def forecast(settings: ShrunkDesignSettings, fold: Fold) -> Fit:
    return classify(settings, fold, [({}, _likelihood)])[0]


METHOD = Method(
    "Linear discriminant analysis: how like each category's past years the predictors are.",
    "Probabilities",
    ShrunkDesignSettings,
    forecast,
    classifier=True,
    cost=0.05,
)
