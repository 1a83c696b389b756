"""Theil-Sen regression."""

from functools import partial

from seasonal.models.lines import forecast_line
from seasonal.models.method import Method
from seasonal.models.reduction import DesignSettings
from seasonal.models.resistant import theil_sen

METHOD = Method(
    "Theil-Sen regression: the median of the slopes between all pairs of years.",
    "Other regressions",
    DesignSettings,
    partial(forecast_line, solver=theil_sen),
    cost=0.2,
)
