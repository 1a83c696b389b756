"""Principal components regression."""

from seasonal.models.diagnostics import explain_modes, explain_regression
from seasonal.models.families.least_squares import forecast_least_squares
from seasonal.models.features.designs import DesignSettings
from seasonal.models.features.lagged_eofs import reduces, unreduced
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, Range, Scale, choices, shortfall
from seasonal.models.selection.linear import Candidate, select_by_weights
from seasonal.settings import setting


class PcrSettings(DesignSettings):
    joint_modes = True

    x_modes: Range = setting((1, 5), "The number of predictor EOFs, or a range to search.")
    scale: Scale = setting("correlation", "How points are scaled before the EOFs.", advanced=True)


def forecast(settings: PcrSettings, fold: Fold) -> Fit:
    if reduces(settings.reduction, fold):
        return forecast_least_squares(settings, fold)
    modes = fold.predictors.modes(settings.scale)
    counts = choices(settings.x_modes, min(modes.rank, fold.inner.fewest - 2))
    weights = (modes.series * modes.target[:, None, :])[:, :, : counts[-1]].cumsum(2)
    leverage = (modes.target**2).cumsum(1)
    candidates = [Candidate({"x_modes": k}, weights[:, :, k - 1], k, leverage[:, k - 1]) for k in counts]
    choice, distribution = select_by_weights(candidates, fold)
    explained = choice.explained
    if fold.explain:
        count = choice.chosen["x_modes"]
        explained |= explain_modes("x", modes, count, fold)
        explained |= explain_regression(fold.predictors.components(count, settings.scale), fold)
    notes = shortfall("x_modes", settings.x_modes, counts) + unreduced(settings.reduction, fold)
    return Fit(distribution, choice.chosen, explained, notes)


METHOD = Method(
    "Principal components regression: each point on the predictor's leading EOFs.",
    "Start here",
    PcrSettings,
    forecast,
    regression="least_squares",
)
