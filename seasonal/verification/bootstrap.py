"""Bootstrap samples of whole years, so that the correlation between points is kept."""

import numpy as np

from seasonal.arrays import Array
from seasonal.verification.moments import centred

SAMPLES = 1000
CONFIDENCE = 0.9
FEWEST_TO_RESAMPLE = 8


def block_length(series: Array, years: Array) -> int:
    """Years to a block for the most persistent of `(year, n)` series, by Wilks's (1997) rule; 1 if none clearly is."""
    departure, spread = centred(series, np.isfinite(series))
    adjacent = np.diff(years) == 1
    if not adjacent.any() or not spread.any():
        return 1
    lagged = (departure[1:] * departure[:-1])[adjacent].mean(axis=0)
    persistence = min(float((lagged[spread > 0] / spread[spread > 0] ** 2).max()), 0.95)
    count = len(years)
    if persistence < 1.645 / np.sqrt(count):
        return 1
    length = 1.0
    for _ in range(10):
        length = (count - length + 1) ** (4 / 3 * persistence / (1 + persistence))
    return int(np.clip(round(length), 1, max(1, count // 5)))


def year_counts(years: int, length: int, rng: np.random.Generator) -> Array:
    """How often each year is drawn, `(sample, year)`, in blocks of `length` that wrap round the record's end."""
    starts = rng.integers(years, size=(SAMPLES, -(-years // length), 1))
    drawn = (starts + np.arange(length)).reshape(SAMPLES, -1)[:, :years] % years
    cell = drawn + years * np.arange(SAMPLES)[:, None]
    return np.bincount(cell.ravel(), minlength=SAMPLES * years).reshape(SAMPLES, years).astype(float)


def limits(samples: Array) -> Array:
    """The percentile interval `(2, ...)` over the last axis; NaN where under half of the samples have a value."""
    count = np.isfinite(samples).sum(axis=-1, keepdims=True)
    ordered = np.sort(samples, axis=-1)
    tail = ((1 - CONFIDENCE) / 2 * count).astype(int)
    ends = [np.take_along_axis(ordered, place, axis=-1) for place in (tail, np.maximum(count - 1 - tail, 0))]
    return np.where(2 * count >= samples.shape[-1], ends, np.nan)[..., 0]
