"""The engine's oracle: every fit of every fold is made afresh from an SVD of the data, as a textbook would."""

from itertools import combinations

import numpy as np
from scipy import stats


def eofs(train, area, scale):
    """Unit-length series, singular values, loadings, and the function that scales any row as the training rows were."""
    mean, spread = train.mean(0), train.std(0, ddof=1) if scale == "correlation" else np.ones(train.shape[1])

    def scaled(rows):
        return (rows - mean) / spread * np.sqrt(area)

    series, singular, loadings = np.linalg.svd(scaled(train), full_matrices=False)
    return series, singular, loadings, scaled, spread


def predict(method, chosen, x, y, new, x_area, y_area, scale):
    """The prediction and leverage of one new row."""
    if method == "mlr":
        design, row = np.c_[np.ones(len(x)), x], np.r_[1, new]
        return row @ np.linalg.lstsq(design, y, rcond=None)[0], row @ np.linalg.inv(design.T @ design) @ row
    series, singular, loadings, scaled, _ = eofs(x, x_area, scale)
    kx = chosen[0]
    scores = (scaled(new) @ loadings.T / singular)[:kx]
    if method == "pcr":
        return y.mean(0) + scores @ series[:, :kx].T @ y, 1 / len(x) + scores @ scores
    _, ky, kc = chosen
    y_series, y_singular, y_loadings, _, spread = eofs(y, y_area, scale)
    left, correlations, right = np.linalg.svd(y_series[:, :ky].T @ series[:, :kx])
    variates = right[:kc] @ scores
    amplitudes = y_singular[:ky] * (left[:, :kc] @ (correlations[:kc] * variates))
    return y.mean(0) + amplitudes @ y_loadings[:ky] / np.sqrt(y_area) * spread, 1 / len(x) + variates @ variates


def goodness(measure, predicted, y, area):
    columns = list(zip(predicted.T, y.T, strict=True))
    if measure == "mse":
        return np.average([1 - np.mean((f - o) ** 2) / o.var() for f, o in columns], weights=area)
    if measure == "kendall":
        first, second = np.array(list(combinations(range(len(y)), 2))).T
        agreement = np.sign(predicted[first] - predicted[second]) * np.sign(y[first] - y[second])
        return np.average(agreement.mean(0), weights=area)
    correlate = stats.pearsonr if measure == "pearson" else stats.spearmanr
    return np.tanh(np.average([np.arctanh(correlate(f, o)[0]) for f, o in columns], weights=area))


def candidates(method, x_modes, y_modes, modes):
    if method != "cca":
        return [(kx,) for kx in range(1, x_modes + 1)] if method == "pcr" else [()]
    pairs = [(kx, ky) for kx in range(1, x_modes + 1) for ky in range(1, y_modes + 1)]
    return [(kx, ky, kc) for kx, ky in pairs for kc in range(1, min(modes, kx, ky) + 1)]


def forecast(method, options, x, y, years, new, x_area, y_area, *, window, measure, scale="correlation"):
    """Search by leave-k-out, and forecast one row: the choice, every goodness, the value and the probabilities."""
    hindcasts = np.empty((len(options), *y.shape))
    for row, year in enumerate(years):
        train = np.abs(years - year) > window // 2
        for number, chosen in enumerate(options):
            hindcasts[number, row] = predict(method, chosen, x[train], y[train], x[row], x_area, y_area, scale)[0]
    scores = [goodness(measure, hindcast, y, y_area) for hindcast in hindcasts]
    best = int(np.argmax(np.array(scores) >= max(scores) - 1e-10))
    value, leverage = predict(method, options[best], x, y, new, x_area, y_area, scale)
    count, terms = len(y), options[best][0] if options[best] else x.shape[1]
    variance = ((hindcasts[best] - y) ** 2).mean(0) * (1 + leverage) / (1 + (terms + 1) / count)
    limits = np.quantile(y, [1 / 3, 2 / 3], axis=0, method="hazen")
    below = stats.t.cdf(limits, count - terms - 1, value, np.sqrt(variance))
    return options[best], scores, value, np.diff(below, axis=0, prepend=0, append=1)
