"""Least absolute deviation regression."""

from functools import partial

from seasonal.models.families.robust_regression import LineSettings, forecast_line
from seasonal.models.method import Method
from seasonal.models.solvers.robust import regression_quantile

METHOD = Method(
    "Least absolute deviations: a regression for the median, which extreme years do not sway.",
    "Other regressions",
    LineSettings,
    partial(forecast_line, solver=regression_quantile),
    cost=0.1,
)
