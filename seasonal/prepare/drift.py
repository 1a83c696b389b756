"""Whether a dynamical model's forecast belongs to the climate of its own hindcasts."""

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import listing
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.inputs import Field

# A forecast must be this much further out than the furthest hindcast, and further than chance often takes a new year.
_BEYOND_HINDCASTS, _LEAST_SIZE, _LEAST_SHIFT = 1.25, 2.0, 4.0


def departures(values: Array, years: Array, training: int) -> Array:
    """`(year, point)` departures from the training years' trend line, in units of the error that such a line makes.

    Each training year is measured against a line and a spread that were fitted without it, as a new year is.
    """
    time = years - years[:training].mean()
    leverage = (1 / training + time**2 / (time[:training] ** 2).sum())[:, None]
    anomalies = values - np.nanmean(values[:training], axis=0)
    past = np.nan_to_num(anomalies[:training])
    residuals = anomalies - np.outer(time, time[:training] @ past / (time[:training] ** 2).sum())
    squares = np.nansum(residuals[:training] ** 2, axis=0)
    without = (squares - residuals[:training] ** 2 / (1 - leverage[:training])) / (training - 3)
    variance = np.vstack([without * (1 - leverage[:training]), squares / (training - 2) * (1 + leverage[training:])])
    return residuals / np.sqrt(np.where(variance > 0, variance, np.nan))


def flag_drift(field: Field, years: Array, training: int, log: FindingLog) -> bool:
    """Warn of the rows after the first `training` whose whole map, or whose area mean, is unlike any hindcast's."""
    present = np.asarray(np.isfinite(field.values).any(1))
    values, years, training = field.values[present], years[present].astype(float), int(present[:training].sum())
    if training == len(years) or training < 5:
        return False
    known = np.isfinite(values) * field.points.area
    mean = (np.nan_to_num(values - np.nanmean(values[:training], axis=0)) * known).sum(1) / known.sum(1)
    shift = np.nan_to_num(np.abs(departures(mean[:, None], years, training)[:, 0]))
    # The median, since a desert's rare rain is always many deviations from its mean.
    size = np.ma.median(np.ma.masked_invalid(np.abs(departures(values, years, training))), axis=1).filled(0)
    least_size = _LEAST_SIZE if field.points.size > 1 else _LEAST_SHIFT
    far = (size > max(least_size, _BEYOND_HINDCASTS * size[:training].max())) | (
        shift > max(_LEAST_SHIFT, _BEYOND_HINDCASTS * shift[:training].max())
    )
    if far.any():
        log.warn(
            Text(
                "The forecast of {name} for {years} is {distance:.1f} standard deviations from the climate of its own "
                "hindcasts, further than any of them. The season may be extreme, or the model's version or units may "
                "have changed.",
                name=field.name,
                years=listing(years[far].astype(int)),
                distance=np.maximum(size, shift)[far].max(),
            ),
            code="model_drift",
            remedy=Text("Check that the forecast and the hindcasts come from the same version; if not, leave it out."),
        )
    return bool(far.any())
