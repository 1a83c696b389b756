"""Which scores of a season under way are of the whole season, and which of the forecast months alone.

A score that is measured against the reference, which knows the observed months too, is of the whole season. So are the
errors, and the reliability of the probabilities that are issued. Any other, such as a correlation or a ROC area, would
be high with no forecast at all, and so is of the forecast months alone. So are the tests of significance.
"""

import xarray as xr

from seasonal.arrays import CATEGORIES

OF_THE_WHOLE = frozenset(
    {
        *("rpss", "rpss_over_trend", "effective_interest_rate", "crpss", "msss", "rmse_improvement"),
        *("mean_error", "rmse", "error_sd", "mae", "crps", "coverage", "spread_error_ratio", "reliability_slope"),
        *(f"{name}_{category}" for name in ("brier_skill", "probability_bias") for category in CATEGORIES),
    }
)


def is_of_rest(summary: xr.Dataset, name: str) -> bool:
    """Whether a score of verification.nc is of only the forecast months of its season."""
    return "under_way" in summary.attrs and name not in OF_THE_WHOLE
