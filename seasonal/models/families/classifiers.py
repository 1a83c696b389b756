"""What the methods that forecast categories directly have in common."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.fold import Fold

# The years' worth of each category that keeps an empty one from having no probability at all.
TRACE = 1e-3


def observed(fold: Fold) -> Array:
    """`(year, point)`: one where a value was observed. A filled value is mostly normal, and must not be counted."""
    return np.ones(fold.y.shape) if fold.known is None else fold.known.astype(float)


def occurrences(fold: Fold) -> Array:
    """`(category, year, point)`: one where that category was observed."""
    return (fold.category == np.arange(3)[:, None, None]) * observed(fold)


def frequencies(fold: Fold) -> Array:
    """The `(category, point)` shares of the training years, which need not be the climatological probabilities."""
    counts = occurrences(fold).sum(1) + TRACE
    return counts / counts.sum(0)


def linear_probabilities(weights: Array, fold: Fold) -> Array:
    """The frequencies, moved by `(..., year)` weights on each year's departure from them: `(..., category, point)`.

    Below and above normal are kept within 0 and 1, and share the whole between them if they would cross.
    """
    frequency = frequencies(fold)[::2, None, :]
    departures = occurrences(fold)[::2] - frequency * observed(fold)
    below, above = (np.clip(frequency[side] + weights @ departures[side], 0, 1) for side in (0, 1))
    total = np.maximum(below + above, 1)
    return np.stack([below / total, 1 - (below + above) / total, above / total], axis=-2)


def floor_probabilities(probability: Array, shrinkage: Array | float, fold: Fold) -> Array:
    """`(new year, category, point)` probabilities that were learnt round the training frequencies, made fit to issue.

    As far as they are shrunk, they rest on the climatological probabilities instead. A record of n years cannot show
    that a category is less than 1 / (n + 1) times as likely as usual, so none that can happen is given less.
    """
    moved = (np.maximum(probability, 0) + 1e-12) * (fold.reference / frequencies(fold)) ** shrinkage
    moved = moved * (fold.reference > 0)
    least = fold.reference / (len(fold.y) + 1)
    spare = np.maximum(moved / moved.sum(1, keepdims=True) - least, 0)
    return least + spare * (1 - least.sum(0)) / spare.sum(1, keepdims=True)
