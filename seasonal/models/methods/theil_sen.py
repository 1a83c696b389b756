"""Theil-Sen regression."""

from functools import partial

from seasonal.models.families.robust_regression import LineSettings, forecast_line
from seasonal.models.method import Method
from seasonal.models.solvers.robust import theil_sen

METHOD = Method(
    "Theil-Sen regression: the median of the slopes between all pairs of years.",
    "Other regressions",
    LineSettings,
    partial(forecast_line, solver=theil_sen),
    cost=0.2,
)
