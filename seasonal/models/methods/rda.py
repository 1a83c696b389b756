"""Redundancy analysis."""

from functools import partial

from seasonal.models.families.cca_mca_rda import CoupledSettings, forecast_coupled
from seasonal.models.method import Method

METHOD = Method(
    "Redundancy analysis: the predictor patterns that explain most of the predictand's variance.",
    "Patterns",
    CoupledSettings,
    partial(forecast_coupled, whiten_x=True, whiten_y=False),
)
