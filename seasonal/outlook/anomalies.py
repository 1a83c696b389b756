"""A forecast value in the other forms that are issued: anomaly, standardised anomaly, percent of normal and SPI."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.transforms import fit_gamma


def value_forms(predicted: Array, climate: Array, *, zero_bound: bool) -> dict[str, Array]:
    """Each form of `(year, point)` values, against `(climatological year, point)` values that may hold NaN.

    A form is NaN where it has no meaning, as percent of normal has none where it never rains.
    """
    count = np.isfinite(climate).sum(0)
    mean = np.nansum(climate, axis=0) / np.where(count > 0, count, np.nan)
    spread = np.sqrt(np.nansum((climate - mean) ** 2, axis=0) / np.maximum(count - 1, 1))
    anomaly = predicted - mean
    forms = {"anomaly": anomaly, "standardised_anomaly": anomaly / np.where(spread > 0, spread, np.nan)}
    if zero_bound:
        forms["percent_of_normal"] = 100 * predicted / np.where(mean > 0, mean, np.nan)
        forms["spi"] = np.where((spread > 0) & np.isfinite(predicted), fit_gamma(climate).scores(predicted), np.nan)
    return forms
