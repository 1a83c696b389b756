"""Multiple linear regression."""

import numpy as np

from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.models.diagnostics import explain_components, explain_regression
from seasonal.models.families.least_squares import forecast_least_squares
from seasonal.models.features.designs import DesignSettings
from seasonal.models.features.lagged_eofs import reduces, unreduced
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, choices, shortfall
from seasonal.models.selection.linear import Candidate, select_by_weights


def _candidate(settings: DesignSettings, fold: Fold, count: int) -> Candidate:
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


def forecast(settings: DesignSettings, fold: Fold) -> Fit:
    if fold.first_series or reduces(settings.reduction, fold):
        return forecast_least_squares(settings, fold)
    room, fields = fold.inner.fewest - 2, len(fold.predictors.fields())
    if (needed := len(fold.predictors.series().names) + fields) > room:
        raise ProjectError(
            Text(
                "{terms} predictors are too many for a regression on {years} years.",
                terms=needed,
                years=fold.inner.fewest,
            ),
            code="too_many_predictors",
            remedy=Text("Use fewer, or the method 'pcr' or 'ridge'."),
        )
    counts = choices(settings.x_modes, fold.predictors.most_modes(room))
    choice, distribution = select_by_weights([_candidate(settings, fold, count) for count in counts], fold)
    explained = choice.explained
    if fold.explain:
        count = choice.chosen.get("x_modes", 1)
        explained |= explain_components(fold, count, settings.scale)
        explained |= explain_regression(fold.predictors.design(count, settings.scale), fold)
    notes = shortfall("x_modes", settings.x_modes, counts) if fields else ()
    return Fit(distribution, choice.chosen, explained, notes + unreduced(settings.reduction, fold))


METHOD = Method(
    "Multiple linear regression on indices, and on the leading EOFs of any field.",
    "Start here",
    DesignSettings,
    forecast,
    regression="least_squares",
)
