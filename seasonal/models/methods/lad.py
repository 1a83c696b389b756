"""Least absolute deviation regression."""

from functools import partial

from seasonal.models.lines import forecast_line
from seasonal.models.method import Method
from seasonal.models.reduction import DesignSettings
from seasonal.models.resistant import regression_quantile

METHOD = Method(
    "Least absolute deviations: a regression for the median, which extreme years do not sway.",
    "Other regressions",
    DesignSettings,
    partial(forecast_line, solver=regression_quantile),
    cost=0.1,
)
