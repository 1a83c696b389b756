"""Logistic regression of the categories."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.models.diagnostics import explain_regression
from seasonal.models.families.classifiers import TRACE, floor_probabilities, observed
from seasonal.models.features.designs import designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method
from seasonal.models.predictors import Design
from seasonal.models.selection.shrinkage import (
    ShrunkDesignSettings,
    centred_in_splits,
    ridge_share,
    ridge_weights,
    select_by_probabilities,
)
from seasonal.models.solvers.glm import GlmFit, LinkName, Ordinal, fit_glm, lasso_solve
from seasonal.settings import setting

# A prior deviation of ten on a slope: nothing in an ordinary fit, but it keeps a perfect separation finite.
_LEAST_RIDGE = 0.01


class LogisticSettings(ShrunkDesignSettings):
    link: LinkName = setting("logit", "The curve from the linear predictor to a probability.", advanced=True)
    fitting: Literal["parallel", "nested"] = setting(
        "parallel", "One set of slopes for both thresholds; or below normal first, then above normal among the rest."
    )
    penalty: Literal["ridge", "lasso"] = setting(
        "ridge", "The ridge shrinks every slope. The lasso drops predictors whose correlation is under the shrinkage."
    )


@dataclass(frozen=True)
class _Stage:
    """One regression of the model, with its fit to no predictor.

    `y` and `weight` end in one made-up year for each category, of slight weight and average predictors. `score` is
    each real year's pull on the linear predictor, and `information`, `(point,)`, that of an average year.
    """

    family: Ordinal
    y: Array
    weight: Array
    intercepts: Array
    score: Array
    information: Array


def _stage(family: Ordinal, y: Array, weight: Array) -> _Stage:
    years, made_up = len(y), np.repeat(np.arange(family.cuts + 1)[:, None], y.shape[1], axis=1)
    y, weight = np.concatenate([y, made_up]), np.concatenate([weight, np.full(made_up.shape, TRACE)])
    intercepts = family.intercepts(y, weight)
    _, score, information = family.terms(intercepts[:, None, :], y[:years])
    average = information.sum((0, 1))[0] * weight.sum(0) / years
    return _Stage(family, y, weight, intercepts, score.sum(0) * weight[:years], average)


def _stages(settings: LogisticSettings, fold: Fold) -> list[_Stage]:
    weight, category = observed(fold), fold.category
    if settings.fitting == "parallel":
        return [_stage(Ordinal(settings.link, 2), category, weight)]
    binary = Ordinal(settings.link)
    return [_stage(binary, category > 0, weight), _stage(binary, category > 1, weight * (category > 0))]


def _probabilities(stages: Sequence[_Stage], predictors: Sequence[Array]) -> Array:
    """`(year, category, point)`, from each stage's `(intercept, year, point)` linear predictors."""
    first, *rest = (stage.family.probabilities(eta) for stage, eta in zip(stages, predictors, strict=True))
    return (np.concatenate([first[:1], first[1] * rest[0]]) if rest else first).transpose(1, 0, 2)


def _one_step(settings: LogisticSettings, stage: _Stage, design: Design, fold: Fold) -> Iterator[Array]:
    """For each shrinkage, the inner folds' linear predictors after one Newton step from the fit to no predictor."""
    response, start = stage.score / stage.information, stage.intercepts[:, None, :]
    if settings.penalty == "ridge":
        yield from (start + weights @ response for weights in ridge_weights(design, settings.shrinkages, fold))
        return
    train, target = centred_in_splits(design, fold)
    count = fold.inner.train.sum(1)[:, None, None]
    curvature, pull = (
        (train.mT @ train / count).transpose(1, 2, 0)[..., None],
        (train.mT @ response / count).swapaxes(0, 1),
    )
    slopes = np.zeros(pull.shape)
    for shrinkage in settings.shrinkages:
        fold.progress.check()
        if shrinkage < 1:
            penalty = np.broadcast_to(shrinkage / np.sqrt(stage.information), pull.shape)
            slopes = lasso_solve(curvature, pull, penalty, slopes, 1e-2)
        yield start + np.einsum("st,tsp->sp", target, slopes)


def _fit(settings: LogisticSettings, stage: _Stage, design: Design, shrinkage: float, fold: Fold) -> GlmFit:
    years, is_lasso = len(fold.y), settings.penalty == "lasso" and shrinkage < 1
    rows = np.concatenate([design.train, np.zeros((len(stage.y) - years, len(design.names)))])
    ridge = _LEAST_RIDGE + (0 if is_lasso else ridge_share(shrinkage) * years * stage.information)
    lasso = shrinkage * years * np.sqrt(stage.information) if is_lasso else 0.0
    return fit_glm(stage.family, rows, stage.y, stage.weight, ridge=ridge, lasso=lasso, progress=fold.progress)


def _explain(design: Design, fits: Sequence[GlmFit], fold: Fold) -> dict[str, Diagnostic]:
    if not fold.explain:
        return {}
    explained = explain_regression(design, fold, fits[0].slopes)
    if len(fits) > 1:
        title = "Change per standard deviation of the predictor, for above normal against normal"
        explained["upper_coefficient"] = replace(explained["coefficient"], values=fits[1].slopes, title=title)
    category = np.where(observed(fold) > 0, fold.category, np.nan)
    return explained | {"category": Diagnostic(category, ("year", "point"), "The category as fitted, from 0 to 2")}


def forecast(settings: LogisticSettings, fold: Fold) -> Fit:
    tried = designs_to_try(settings, fold)

    def hindcasts(index: int, part: Fold) -> list[Array]:
        stages = _stages(settings, part)
        steps = [_one_step(settings, stage, tried.designs[index], part) for stage in stages]
        return [_probabilities(stages, predictors) for predictors in zip(*steps, strict=True)]

    choice = select_by_probabilities(tried.options, settings.shrinkages, hindcasts, fold)
    design, stages = tried.designs[choice.index], _stages(settings, fold)
    fits = [_fit(settings, stage, design, choice.shrinkage, fold) for stage in stages]
    probability = floor_probabilities(
        _probabilities(stages, [fit.predictor(design.new) for fit in fits]), choice.shrinkage, fold
    )
    explained = choice.explained | tried.explain(choice.index, fold) | _explain(design, fits, fold)
    return Fit(probability, choice.chosen, explained, tried.notes)


METHOD = Method(
    "Logistic regression: the categories' probabilities directly, whatever the predictand's distribution.",
    "Probabilities",
    LogisticSettings,
    forecast,
    classifier=True,
    cost=0.1,
    regression="logistic",
)
