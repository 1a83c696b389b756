"""From three probabilities to what is announced. Arrays of probabilities are `(point, category)` fractions."""

import numpy as np

from seasonal.arrays import Array

NO_SIGNAL = -1
# Probabilities closer than this are a tie.
_TIE = 0.005


def whole_percentages(probability: Array, step: int = 1) -> Array:
    """Multiples of `step` per cent that still add to 100, by the largest remainders. NaN stays NaN."""
    shares = np.round(probability / probability.sum(axis=-1, keepdims=True) * 100 / step, 6)
    whole = np.floor(shares)
    rank = np.argsort(np.argsort(whole - shares, axis=-1, kind="stable"), axis=-1)
    return step * (whole + (rank < 100 / step - whole.sum(axis=-1, keepdims=True)))


def most_likely(probability: Array, least: float = 0.4, climatological: Array | None = None) -> Array:
    """0, 1 or 2 for below, normal or above, `(point,)`; `NO_SIGNAL` where no category is favoured or there are no data.

    A category is favoured if its probability, to the nearest per cent, reaches `least`. Below or above wins a tie with
    normal, and a tie between below and above favours neither. Where the `climatological` odds are unequal, as when many
    years have no rain, only the categories that are likelier than usual compete.
    """
    rise = np.inf if climatological is None else probability - climatological
    eligible = (whole_percentages(probability) >= 100 * least - 1e-6) & (rise >= (least - 1 / 3) / 2)
    below, normal, above = np.where(eligible, probability, 0).T
    category = np.where(normal > np.maximum(below, above) + _TIE, 1, np.where(above > below, 2, 0))
    is_clear = (category == 1) | (np.abs(probability[:, 2] - probability[:, 0]) > _TIE)
    return np.where(eligible.any(axis=1) & is_clear, category, NO_SIGNAL)


def nearest_class(probability: Array, classes: Array) -> Array:
    """The nearest of `classes`, `(class, category)`; `NO_SIGNAL` where equal odds are nearer or there are no data."""
    candidates = np.vstack([np.full(3, 1 / 3), classes])
    return np.argmin(((probability[:, None] - candidates) ** 2).sum(axis=-1), axis=1) - 1
