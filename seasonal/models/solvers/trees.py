"""Scikit-learn's regression tree, grown many times and in several threads at once."""

from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models.predictors import Design


def tree_inputs(design: Design) -> Array:
    """`(training and new year, term)` in the form that a tree takes unchecked."""
    return np.ascontiguousarray(design.rows, np.float32)


def grow(x: Array, scores: Array, counts: Array, rng: np.random.RandomState, **shape: Any) -> Any:
    """A fitted `DecisionTreeRegressor`, for a sample that holds each training year `counts` times.

    The checks of the inputs are skipped: they take longer than the fit, and change the process's warning filters.
    """
    from sklearn import config_context
    from sklearn.tree import DecisionTreeRegressor

    rows, tree = np.repeat(np.arange(len(counts)), counts), DecisionTreeRegressor(random_state=rng, **shape)
    with config_context(skip_parameter_validation=True):
        # Rounded, so that the order of the points cannot decide a tie between two splits.
        return tree.fit(x[rows], scores[rows].round(7), check_input=False)
