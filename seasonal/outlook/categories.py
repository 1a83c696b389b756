"""From probabilities to what is announced. Arrays of probabilities are `(point, category)` fractions."""

import numpy as np

from seasonal.arrays import Array

NO_SIGNAL = -1
# Probabilities closer than this are a tie.
_TIE = 0.005
# Among any number of categories, one is favoured if it is this much more likely than usual.
FAVOURED = 0.05


def whole_percentages(probability: Array, step: int = 1) -> Array:
    """Multiples of `step` per cent that still add to 100, by the largest remainders. NaN stays NaN.

    Every published probability is rounded here. What is possible gets at least one step, so that nothing reads as
    certain. A zero beside a near certainty is a tail too thin to be computed, and so counts as possible.
    """
    fractions = probability / probability.sum(axis=-1, keepdims=True)
    shares = np.round(fractions * 100 / step, 4)
    least = (fractions > 0) | (fractions.max(axis=-1, keepdims=True) > 0.99)
    whole = np.maximum(np.floor(shares), least)
    spare = 100 / step - whole.sum(axis=-1, keepdims=True)
    rank = np.argsort(np.argsort(whole - shares, axis=-1, kind="stable"), axis=-1)
    is_likeliest = np.arange(whole.shape[-1]) == np.argmax(whole, axis=-1)[..., None]
    whole = whole + (rank < spare) + is_likeliest * np.minimum(spare, 0)
    if step == 1 and whole.shape[-1] == 3:
        # Equal odds lean to neither side: 33, 34, 33.
        outer = np.clip(np.rint(shares[..., :1]), least[..., :1], 50 - least[..., 1:2])
        even = np.concatenate([outer, 100 - 2 * outer, outer], axis=-1)
        whole = np.where(shares[..., :1] == shares[..., 2:], even, whole)
    return step * whole


def share_in_percent(share: float) -> int:
    """One fraction as a whole percentage, which is 0 or 100 only for exactly none or all."""
    return round(100 * share) if share in (0, 1) else min(max(round(100 * share), 1), 99)


def most_likely(probability: Array, least: float = 0.4, climatological: Array | None = None) -> Array:
    """0, 1 or 2 for below, normal or above, `(point,)`; `NO_SIGNAL` where no category is favoured or there are no data.

    A category is favoured if its probability, to the nearest per cent, reaches `least`. Below or above wins a tie with
    normal, and a tie between below and above favours neither. Where the `climatological` odds are unequal, as when many
    years have no rain, only the categories that are likelier than usual compete.
    """
    rise = probability - (1 / 3 if climatological is None else climatological)
    eligible = (whole_percentages(probability) >= 100 * least - 1e-6) & (rise >= max((least - 1 / 3) / 2, _TIE))
    below, normal, above = np.where(eligible, probability, 0).T
    category = np.where(normal > np.maximum(below, above) + _TIE, 1, np.where(above > below, 2, 0))
    is_clear = (category == 1) | (np.abs(probability[:, 2] - probability[:, 0]) > _TIE)
    return np.where(eligible.any(axis=1) & is_clear, category, NO_SIGNAL)


def most_favoured(probability: Array, usual: Array) -> Array:
    """Of any number of categories, the favoured one that is the most times as likely as `usual`; or `NO_SIGNAL`."""
    times = np.where(probability - usual >= FAVOURED - 1e-9, probability / np.maximum(usual, 1e-6), 0)
    return np.where(times.any(axis=1), np.argmax(times, axis=1), NO_SIGNAL)


def nearest_class(probability: Array, classes: Array) -> Array:
    """The nearest of `classes`, `(class, category)`; `NO_SIGNAL` where equal odds are nearer or there are no data."""
    candidates = np.vstack([np.full(3, 1 / 3), classes])
    return np.argmin(((probability[:, None] - candidates) ** 2).sum(axis=-1), axis=1) - 1
