"""Multiple linear regression."""

import numpy as np

from seasonal.errors import ProjectError
from seasonal.models.diagnostics import explain_components, explain_regression
from seasonal.models.features.lagged_eofs import ReductionSettings, forecast_reduced, reduces, unreduced
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, Range, Scale, choices, shortfall
from seasonal.models.selection.linear import Candidate, select
from seasonal.settings import setting


class MlrSettings(ReductionSettings):
    x_modes: Range = setting((1, 3), "The number of EOFs taken from each field, or a range to search.")
    scale: Scale = setting("correlation", "How a field's points are scaled before the EOFs.", advanced=True)


def _candidate(settings: MlrSettings, fold: Fold, count: int) -> Candidate:
    """Least squares in every split, on the series and on `count` of that split's own EOFs of each field."""
    splits, series = fold.splits, fold.predictors.series()
    mean = splits.mean @ series.train
    columns = [(series.train - mean[:, None, :]) * splits.train[:, :, None]]
    targets = [np.concatenate([series.train, series.new])[splits.target] - mean]
    for field in fold.predictors.fields():
        modes = field.modes(settings.scale)
        columns.append(modes.series[:, :, :count])
        targets.append(modes.target[:, :count])
    design = np.concatenate(columns, axis=2)
    weights = (np.concatenate(targets, axis=1)[:, None, :] @ np.linalg.pinv(design, rcond=1e-9))[:, 0]
    terms = int(np.linalg.matrix_rank(design[-1], rtol=1e-9))
    return Candidate({"x_modes": count} if len(columns) > 1 else {}, weights, terms, (weights**2).sum(1))


def forecast(settings: MlrSettings, fold: Fold) -> Fit:
    if reduces(settings.reduction, fold):
        return forecast_reduced(settings, fold)
    room, fields = fold.inner.fewest - 2, len(fold.predictors.fields())
    if (needed := len(fold.predictors.series().names) + fields) > room:
        raise ProjectError(
            f"{needed} predictors are too many for a regression on {fold.inner.fewest} years. "
            "Use fewer, or the method 'pcr' or 'ridge'."
        )
    counts = choices(settings.x_modes, fold.predictors.most_modes(room))
    winner, distribution, explained = select([_candidate(settings, fold, count) for count in counts], fold)
    if fold.explain:
        count = winner.settings.get("x_modes", 1)
        explained |= explain_components(fold, count, settings.scale)
        explained |= explain_regression(fold.predictors.design(count, settings.scale), fold)
    notes = shortfall("x_modes", settings.x_modes, counts) if fields else ()
    return Fit(distribution, winner.settings, explained, notes + unreduced(settings.reduction, fold))


METHOD = Method(
    "Multiple linear regression on indices, and on the leading EOFs of any field.",
    "Start here",
    MlrSettings,
    forecast,
    regression="least_squares",
)
