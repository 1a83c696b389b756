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
    years have no rain, a category must also be likelier than usual.
    """
    below, normal, above = probability.T
    category = np.where(normal > np.maximum(below, above) + _TIE, 1, np.where(above > below, 2, 0))
    chosen = np.arange(len(category)), category
    favoured = whole_percentages(probability)[chosen] >= 100 * least - 1e-6
    favoured &= (category == 1) | (np.abs(above - below) > _TIE)
    if climatological is not None:
        favoured &= ~(probability[chosen] - climatological[chosen] < (least - 1 / 3) / 2)
    return np.where(favoured, category, NO_SIGNAL)


def nearest_class(probability: Array, classes: Array) -> Array:
    """The nearest of `classes`, `(class, category)`; `NO_SIGNAL` where equal odds are nearer or there are no data."""
    candidates = np.vstack([np.full(3, 1 / 3), classes])
    return np.argmin(((probability[:, None] - candidates) ** 2).sum(axis=-1), axis=1) - 1
