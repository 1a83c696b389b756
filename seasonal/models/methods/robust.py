"""Robust regression by M-estimation."""

from functools import partial

from seasonal.models.families.robust_regression import LineSettings, forecast_line
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.models.solvers.robust import Loss, m_estimate
from seasonal.settings import setting


class RobustSettings(LineSettings):
    loss: Loss = setting("huber", "How large errors count: for less (huber), ever less (bisquare), or not (truncated).")


def forecast(settings: RobustSettings, fold: Fold) -> Fit:
    return forecast_line(settings, fold, partial(m_estimate, loss=settings.loss))


METHOD = Method(
    "Robust regression: least squares that gives less weight to the years that fit worst.",
    "Other regressions",
    RobustSettings,
    forecast,
    cost=0.1,
)
