"""A pool of the project's other models."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.models.distributions import Mixture
from seasonal.models.fold import Fold, Member, Pool
from seasonal.models.method import Diagnostic, Fit, Method, ModelSettings
from seasonal.settings import OneOrMany, setting

_BLOCKS = 4
_STEPS = 200


class CombinationSettings(ModelSettings):
    models: Annotated[tuple[str, ...], OneOrMany] = setting(
        (), "The names of the models to pool. Default: all the others; with none, auto, pcr and cca."
    )
    weights: Literal["equal", "skill"] = setting("equal", "Equal weights, or weights learnt inside each fold.")


def _learn_weights(pool: Pool, fold: Fold) -> Array:
    """The mixture weights that best forecast blocks of the training years from the rest.

    Expectation-maximisation of the probability given to what happened. Each year counts once however many points there
    are, and each member starts with two years' credit, since weights learnt from thirty years are mostly noise.
    """
    rows, members = np.arange(len(fold.y)), len(pool.forecasts)
    given = np.empty((members, *fold.y.shape))
    for test in np.array_split(rows, _BLOCKS if len(rows) >= 16 else len(rows) // 2):
        for number, member in enumerate(pool.inner_hindcasts(np.setdiff1d(rows, test), test)):
            given[number, test] = np.take_along_axis(member.probability, fold.category[test, None, :], 1)[:, 0]
    given = np.nan_to_num(given) + 1e-9
    counted = fold.point_weights * (1 if fold.known is None else fold.known)
    weights = np.full(members, 1 / members)
    for _ in range(_STEPS):
        fold.progress.check()
        credit = weights * np.einsum("myp,yp->m", given, counted / np.tensordot(weights, given, 1)) + 2
        weights, before = credit / credit.sum(), weights
        if np.abs(weights - before).max() < 1e-4:
            break
    return weights


def _pooled(members: Sequence[Member], weights: Array, fold: Fold) -> Mixture | Array:
    """The mixture of the members' distributions; of their probabilities alone if one is a classifier."""
    distributions = tuple(member.distribution for member in members if member.distribution is not None)
    if len(distributions) == len(members):
        # Calibrated members follow the bumps of the climatology, and the final fit's quantiles are published.
        fine = fold.explain and fold.rules.calibrate
        return Mixture(distributions, weights, 641) if fine else Mixture(distributions, weights)
    return np.tensordot(weights, [member.probability for member in members], 1)


def forecast(settings: CombinationSettings, fold: Fold) -> Fit:
    assert fold.pool is not None
    members = fold.pool.forecasts
    learn = settings.weights == "skill" and len(members) > 1
    weights = _learn_weights(fold.pool, fold) if learn else np.full(len(members), 1 / len(members))
    names = [member.name for member in members]
    chosen = {"member_weights": {name: round(float(weight), 3) for name, weight in zip(names, weights, strict=True)}}
    explained = {"member_weight": Diagnostic(weights, ("member",), "Weight in the combination", {"member": names})}
    probability = np.tensordot(weights, [member.probability for member in members], 1)
    return Fit(_pooled(members, weights, fold), chosen, explained, probability=probability)


METHOD = Method(
    "A multi-model ensemble: pools the forecasts of the project's other models.",
    "Dynamical models and ensembles",
    CombinationSettings,
    forecast,
    needs=frozenset({"members"}),
)
