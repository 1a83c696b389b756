"""Canonical correlation analysis."""

from functools import partial

from seasonal.models.families.cca_mca_rda import CoupledSettings, forecast_coupled
from seasonal.models.method import Method

METHOD = Method(
    "Canonical correlation analysis: the pairs of patterns that correlate best.",
    "Start here",
    CoupledSettings,
    partial(forecast_coupled, whiten_x=True, whiten_y=True),
)
