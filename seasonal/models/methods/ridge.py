"""Ridge regression on all the predictors' points, solved in the space of years."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.diagnostics import explain_modes
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, ModelSettings, Scale
from seasonal.models.selection.linear import Candidate, select_by_weights
from seasonal.settings import setting

_PENALTIES = tuple(float(f"{10 ** (power / 2):.3g}") for power in range(6, -7, -1))
_TRACED = 6


class RidgeSettings(ModelSettings):
    penalty: float | None = setting(
        None, "The shrinkage, as a share of the predictors' sum of squares. Default: searched from 0.001 to 1000.", gt=0
    )
    scale: Scale = setting("correlation", "How the predictors' points are scaled.", advanced=True)


def _kept(modes: eofs.Modes, penalty: float) -> Array:
    """The share of each mode's least-squares slope that survives the penalty, `(split, mode)`."""
    variance = modes.singular**2
    return variance / np.maximum(variance + penalty * variance.sum(1, keepdims=True), 1e-300)


def _explain_trace(settings: RidgeSettings, modes: eofs.Modes, fold: Fold) -> dict[str, Diagnostic]:
    """The ridge trace of the area-mean predictand: on the series themselves, or on a field's leading components."""
    years = len(fold.y)
    target = eofs.standardise(fold.y, years) @ fold.point_weights
    fitted = np.array([modes.series[-1] @ (_kept(modes, p)[-1] * (target @ modes.series[-1])) for p in _PENALTIES])
    predictors = fold.predictors
    design = predictors.components(_TRACED, settings.scale) if predictors.fields() else predictors.series()
    coords = {"penalty": _PENALTIES, "term": design.names}
    trace = fitted @ np.linalg.pinv(design.train).T
    return {"coefficient_path": Diagnostic(trace, ("penalty", "term"), "Ridge trace for the area mean", coords)}


def forecast(settings: RidgeSettings, fold: Fold) -> Fit:
    modes = fold.predictors.modes(settings.scale)
    candidates = []
    for penalty in _PENALTIES if settings.penalty is None else (settings.penalty,):
        kept = _kept(modes, penalty)
        weights = (modes.series @ (kept * modes.target)[:, :, None])[:, :, 0]
        # The errors are cross-validated, so they keep their freedom even where the fit nearly interpolates.
        terms = min(float(kept[-1].sum()), len(fold.y) / 3)
        leverage = (weights**2).sum(1)
        usual = leverage[: len(fold.inner)].mean()
        candidates.append(
            Candidate({"penalty": penalty}, weights, terms, leverage * terms / len(fold.y) / max(usual, 1e-300))
        )
    choice, distribution = select_by_weights(candidates, fold)
    explained = choice.explained
    if fold.explain:
        explained |= explain_modes("x", modes, max(1, min(3, modes.rank)), fold) | _explain_trace(settings, modes, fold)
    return Fit(distribution, choice.chosen, explained)


METHOD = Method("Ridge regression: every predictor point, with shrunken slopes.", "Patterns", RidgeSettings, forecast)
