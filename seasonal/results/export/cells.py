"""Numbers with sensible digits, and whole columns of values as text."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from seasonal.arrays import Array

_DIGITS = 5
# A larger power of ten is not exact as a float.
_POWERS = 10.0 ** np.arange(23)


def rounded(values: Array) -> Array:
    """Floats to five significant digits, or to the unit if they have more than that. What is not finite becomes NaN."""
    if values.dtype.kind != "f":
        return values
    values = np.where(np.isfinite(values), values, np.nan).astype(float, copy=False)
    size = np.floor(np.log10(np.abs(values), out=np.zeros(values.shape), where=np.abs(values) > 0))
    scale = _POWERS[np.clip(_DIGITS - 1 - size, 0, len(_POWERS) - 1).astype(int)]
    return np.rint(values * scale) / scale + 0.0  # which turns -0 into 0


def written(values: Array, number: Callable[[Any], str], text: Callable[[str], str], missing: str) -> Array:
    """The values as an array of strings. A long column repeats itself, so each different value is written once."""
    codes, distinct = pd.factorize(values.ravel())
    write = number if values.dtype.kind in "fiu" else lambda value: text(str(value))
    return np.array([*map(write, distinct.tolist()), missing], object)[codes].reshape(values.shape)
