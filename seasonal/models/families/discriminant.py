"""Discriminant analysis of every point and split at once.

Each point has its own categories, and so its own small covariance matrices. Their two axes come first, so that the
algebra is a few operations on long arrays rather than a library call for each matrix.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seasonal.arrays import Array, runs
from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.models.families.classifiers import floor_probabilities, frequencies, occurrences
from seasonal.models.features.designs import designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit
from seasonal.models.predictors import Design
from seasonal.models.selection.shrinkage import ShrunkDesignSettings, select_by_probabilities
from seasonal.models.splits import Splits

_VALUES_AT_ONCE = 300_000
# Three means, and one year more so that the pooled covariance has full rank.
_SPARE_YEARS = 4


@dataclass(frozen=True)
class Classes:
    """The predictors' statistics in each category.

    `count` is `(category, split, point)`. `mean` has a term's axis before those, and `scatter`, the sums of products
    about the mean, has two. An empty category has the mean of all the years.
    """

    count: Array
    mean: Array
    scatter: Array

    @property
    def freedom(self) -> Array:
        return np.maximum(self.count - 1, 0)

    @property
    def pooled(self) -> Array:
        """The `(term, term, 1, split, point)` covariance within the categories."""
        return self.scatter.sum(2, keepdims=True) / np.maximum(self.freedom.sum(0), 1)


# From the classes and the `(term, 1, split, 1)` predictors of each split's target, the `(category, split, point)`
# log-likelihoods.
Likelihood = Callable[[Classes, Array], Array]


def classes_of(design: Array, train: Array, fold: Fold) -> Classes:
    """From a `(year, term)` design and each split's `(split, year)` training years."""
    member = occurrences(fold)
    count = train @ member
    sums = (design.T[:, None, None, :] * train) @ member
    products = (np.einsum("yi,yj->ijy", design, design)[:, :, None, None, :] * train) @ member
    overall = sums.sum(1, keepdims=True) / np.maximum(count.sum(0), 1)
    mean = np.where(count > 0, sums / np.maximum(count, 1), overall)
    return Classes(count, mean, products - sums[:, None] * mean)


def cholesky(covariance: Array) -> Array:
    """The lower factor of `(term, term, ...)` matrices. A direction with no variance is given a little."""
    factor = np.zeros(covariance.shape)
    for k in range(len(covariance)):
        column = covariance[k:, k] - (factor[k:, :k] * factor[k, :k]).sum(1)
        factor[k, k] = np.sqrt(np.maximum(column[0], 1e-8))
        factor[k + 1 :, k] = column[1:] / factor[k, k]
    return factor


def whiten(factor: Array, vectors: Array) -> Array:
    """`(term, ...)` vectors in the coordinates in which the covariance with this Cholesky factor is the identity."""
    solved = np.zeros(np.broadcast_shapes(vectors.shape, factor.shape[1:]))
    for k in range(len(factor)):
        solved[k] = (vectors[k] - (factor[k, :k] * solved[:k]).sum(0)) / factor[k, k]
    return solved


def gaussian_likelihood(covariance: Array, departures: Array) -> Array:
    """The normal log-density of `(term, ...)` departures, less its constant."""
    factor = cholesky(covariance)
    return -(whiten(factor, departures) ** 2).sum(0) / 2 - np.log(np.diagonal(factor)).sum(-1)


def runs_of_points(values_per_point: int, fold: Fold) -> Iterator[Fold]:
    """The fold in pieces that keep the arrays small."""
    return map(fold.at_points, runs(fold.y.shape[1], _VALUES_AT_ONCE // values_per_point, fold.progress))


def _log_likelihoods(likelihood: Likelihood, design: Design, splits: Splits, fold: Fold) -> Array:
    """`(split, category, point)`, with the likeliest category at zero."""
    target = design.rows[splits.target].T[:, None, :, None]
    parts = [
        likelihood(classes_of(design.train, splits.train * 1.0, part), target)
        for part in runs_of_points(3 * len(splits) * len(target) ** 2, fold)
    ]
    whole = np.concatenate(parts, axis=2)
    return (whole - whole.max(0)).transpose(1, 0, 2)


def _posterior(log_likelihood: Array, shrinkage: float, prior: Array) -> Array:
    joint = prior * np.exp((1 - shrinkage) * log_likelihood)
    return joint / joint.sum(1, keepdims=True)


def classify(
    settings: ShrunkDesignSettings, fold: Fold, variants: Sequence[tuple[Mapping[str, Any], Likelihood]]
) -> tuple[Fit, Design]:
    """Bayes' rule with the likelihood raised to the power 1 - shrinkage, for the best design and variant."""
    tried = designs_to_try(settings, fold, fold.inner.fewest - _SPARE_YEARS)
    if (terms := len(tried.designs[0].names)) > max(fold.inner.fewest - _SPARE_YEARS, 1):
        raise ProjectError(
            Text(
                "{terms} predictors are too many for a discriminant analysis of {years} years.",
                terms=terms,
                years=fold.inner.fewest,
            ),
            code="too_many_predictors",
            remedy=Text("Use fewer, or the method 'logistic'."),
        )
    pairs = [(design, likelihood) for design in tried.designs for _, likelihood in variants]
    options = [{**option, **variant} for option in tried.options for variant, _ in variants]

    def hindcasts(index: int, part: Fold) -> list[Array]:
        evidence, prior = _log_likelihoods(pairs[index][1], pairs[index][0], fold.inner, part), frequencies(part)
        return [_posterior(evidence, shrinkage, prior) for shrinkage in settings.shrinkages]

    choice = select_by_probabilities(options, settings.shrinkages, hindcasts, fold)
    design, likelihood = pairs[choice.index]
    evidence = _log_likelihoods(likelihood, design, fold.predictors.without_inner_folds().splits, fold)
    probability = floor_probabilities(_posterior(evidence, choice.shrinkage, frequencies(fold)), choice.shrinkage, fold)
    explained = choice.explained | tried.explain(choice.index // len(variants), fold) | _explain_means(design, fold)
    return Fit(probability, choice.chosen, explained, tried.notes), design


def _explain_means(design: Design, fold: Fold) -> dict[str, Diagnostic]:
    if not fold.explain:
        return {}
    member = occurrences(fold)
    count = member.sum(1, keepdims=True)
    means = design.train.T @ member / np.where(count > 0, count, np.nan)
    coords = {"class": ("below", "normal", "above"), "term": design.names}
    title = "Mean of the standardised predictor in each category"
    return {"class_mean": Diagnostic(means, ("class", "term", "point"), title, coords)}
