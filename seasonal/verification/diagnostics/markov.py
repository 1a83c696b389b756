"""Hasselmann's test of whether monthly anomalies have the spectrum of a first-order Markov process (his section 7).

The logarithm of the model's spectrum is fitted to that of the data's. Each band's error is weighted by the inverse of
its sampling variance, so that if the model is valid the misfit is chi-squared, with as many degrees of freedom as there
are bands less parameters.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress

FEWEST_YEARS_FOR_SPECTRUM = 15
_MOST_BANDS = 24
_FEWEST_IN_BAND = 7
_POINTS_AT_ONCE = 200
# Even steps on Fisher's scale, on which a long record resolves a correlation equally well everywhere.
_MEMORIES = np.tanh(np.arange(0, 3.01, 0.0125))
_SMOOTHINGS = np.arange(-0.9, 0.91, 0.03)


@dataclass(frozen=True)
class MarkovTest:
    """All are `(point,)`. A small p-value rejects a model.

    `memory` is `a` in `x(t + 1) = a x(t) + z(t + 1)`, with `z` white. The extended model adds `b z(t)`, as the
    averaging over a month or an error of measurement would.
    """

    p_value: Array
    memory: Array
    extended_p_value: Array


def relaxation_time(memory: Array) -> Array:
    """The months in which an anomaly fades to 1/e."""
    return -1 / np.log(np.maximum(memory, 1e-300))


def anomalies(values: Array) -> Array:
    """`(month, point)` values of whole years, less their annual cycle and linear trend; gaps are bridged by lines."""
    by_month = values.reshape(-1, 12, values.shape[1])
    known = np.isfinite(by_month)
    normal = np.where(known, by_month, 0).sum(0) / np.maximum(known.sum(0), 1)
    series, months = (by_month - normal).reshape(values.shape), np.arange(len(values))
    for point in np.flatnonzero(~known.all((0, 1))):
        seen = np.isfinite(series[:, point])
        series[:, point] = np.interp(months, months[seen], series[seen, point])
    time = months // 12 - (months // 12).mean()
    return series - np.outer(months - months.mean(), time @ series / (12 * time @ time))


def _expected(memory: Array, smoothing: Array, bands: list[Array], months: int) -> tuple[Array, Array]:
    """The mean and the inverse variance of the logarithm of each band's power, `(model, band)`, at unit forcing."""
    means, weights = [], []
    for band in bands:
        cosine = np.cos(2 * np.pi * band / months)
        power = (1 + smoothing**2 + 2 * smoothing * cosine) / (1 + memory**2 - 2 * memory * cosine)
        # A band's mean power is near enough a gamma variable of this shape.
        shape = power.sum(1) ** 2 / (power**2).sum(1)
        means.append(np.log(power.mean(1) / shape) + special.digamma(shape))
        weights.append(1 / special.polygamma(1, shape))
    return np.column_stack(means), np.column_stack(weights)


def _best_fit(
    observed: Array, smoothings: Array, bands: list[Array], months: int, progress: Progress
) -> tuple[Array, Array]:
    """The p-value and the memory of the model that best fits `(band, point)` logarithms of power."""
    memory, smoothing = (grid.reshape(-1, 1) for grid in np.meshgrid(_MEMORIES, smoothings))
    mean, weight = _expected(memory, smoothing, bands, months)
    total = weight.sum(1, keepdims=True)
    # The strength of the forcing only shifts a spectrum's logarithm, so taking out the weighted means fits it.
    mean -= (weight * mean).sum(1, keepdims=True) / total
    least, best = [], []
    for start in range(0, observed.shape[1], _POINTS_AT_ONCE):
        progress.step(start / observed.shape[1], Text("Fitting the spectra"))
        part = observed[:, start : start + _POINTS_AT_ONCE]
        misfit = weight @ part**2 - (weight @ part) ** 2 / total - 2 * (weight * mean) @ part
        misfit += (weight * mean**2).sum(1, keepdims=True)
        least.append(misfit.min(0))
        best.append(memory[misfit.argmin(0), 0])
    parameters = 2 if len(smoothings) == 1 else 3
    return special.chdtrc(len(bands) - parameters, np.maximum(np.concatenate(least), 0)), np.concatenate(best)


def markov_test(series: Array, progress: Progress = SILENT) -> MarkovTest:
    """Test the `(month, point)` result of `anomalies`, which must span at least `FEWEST_YEARS_FOR_SPECTRUM` years."""
    months = len(series)
    harmonics = np.arange(1, months // 2)
    # Taking out the annual cycle has emptied its harmonics, and the trend most of the first.
    harmonics = harmonics[(harmonics % (months // 12) != 0) & (harmonics > 1)]
    bands = np.array_split(harmonics, min(_MOST_BANDS, len(harmonics) // _FEWEST_IN_BAND))
    power = np.abs(np.fft.rfft(series, axis=0)) ** 2
    observed = np.log(np.maximum([power[band].mean(0) for band in bands], 1e-300))
    p_value, memory = _best_fit(observed, np.zeros(1), bands, months, progress.part(0, 0.1))
    return MarkovTest(p_value, memory, _best_fit(observed, _SMOOTHINGS, bands, months, progress.part(0.1, 1))[0])
