"""Maximum covariance analysis."""

from functools import partial

from seasonal.models.families.cca_mca_rda import CoupledSettings, forecast_coupled
from seasonal.models.method import Method

METHOD = Method(
    "Maximum covariance analysis: the pairs of patterns that covary most.",
    "Patterns",
    CoupledSettings,
    partial(forecast_coupled, whiten_x=False, whiten_y=False),
)
