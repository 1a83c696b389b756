"""Zones drawn from the data: points that vary together (Mason and Baddour 7.3.1).

Neither method draws at random, and neither depends on the order of the points.
"""

import numpy as np

from seasonal.arrays import Array

_MOST_ROUNDS = 200


def unit_series(values: Array) -> Array:
    """`(year, point)` anomalies of unit length, zero in the gaps, so that products are correlations."""
    anomalies = np.nan_to_num(values - np.nanmean(values, axis=0))
    return anomalies / np.linalg.norm(anomalies, axis=0)


def cluster(series: Array, count: int) -> Array:
    """Each point's group by k-means, begun by splitting the most varied group along its leading component."""
    groups = np.zeros(series.shape[1], dtype=int)
    for new in range(1, count):
        splits = []
        for group in np.unique(groups):
            members = series[:, groups == group]
            centred = members - members.mean(1, keepdims=True)
            variances, axes = np.linalg.eigh(centred @ centred.T)
            splits.append((variances[-1], group, axes[:, -1] @ centred > 0))
        variance, group, side = max(splits, key=lambda split: split[0])
        if variance < 1e-10:
            break
        groups[np.flatnonzero(groups == group)[side]] = new
        groups = _k_means(series, groups)
    return groups


def _k_means(series: Array, groups: Array) -> Array:
    for _ in range(_MOST_ROUNDS):
        labels = np.unique(groups)
        members = groups[:, None] == labels
        centres = series @ (members / members.sum(0))
        nearest = labels[(series.T @ centres - 0.5 * (centres**2).sum(0)).argmax(1)]
        if (nearest == groups).all():
            break
        groups = nearest
    return groups


def varimax(loadings: Array) -> Array:
    """`(point, mode)` loadings, rotated so that the variance of their squares is greatest (Kaiser 1958)."""
    rotated, reached = loadings, 0.0
    for _ in range(5 * _MOST_ROUNDS):
        left, singular, right = np.linalg.svd(loadings.T @ (rotated * (rotated**2 - (rotated**2).mean(0))))
        rotated = loadings @ (left @ right)
        if singular.sum() <= reached * (1 + 1e-12):
            break
        reached = singular.sum()
    return rotated


def rotated_components(series: Array, count: int) -> Array:
    """Each point's group: the rotated principal component on which it loads highest."""
    variances, axes = np.linalg.eigh(series @ series.T)
    kept = min(count, int((variances > 1e-10 * variances[-1]).sum()))
    loadings = varimax(series.T @ axes[:, -kept:])
    # By signed loading, since points of opposite sign would cancel in an index.
    return (loadings * np.where((loadings**3).sum(0) < 0, -1, 1)).argmax(1)
