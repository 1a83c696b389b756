"""Scores of forecast values and of the distributions around them."""

from typing import NamedTuple, Self

import numpy as np

from seasonal.arrays import Array
from seasonal.verification.moments import NamedArrays, centred, correlation, covariances, moments, ratio, term


class Errors(NamedTuple):
    """The rows of the term "error", or of its sums."""

    cases: Array
    error: Array
    square: Array
    absolute: Array
    observed: Array

    @classmethod
    def means(cls, sums: Array) -> Self:
        return cls(*ratio(sums, cls(*sums).cases))


def correlation_term(valid: Array, forecast: Array, observed: Array) -> Array:
    """Moments of values standardised at each point, so that pooling them averages the points' correlations."""
    (x, x_spread), (y, y_spread) = centred(forecast, valid), centred(observed, valid)
    defined = valid & (x_spread > 0) & (y_spread > 0) & (valid.sum(axis=0) > 2)
    return moments(defined, ratio(x, x_spread), ratio(y, y_spread))


def signal_term(valid: Array, predicted: Array, no_signal: Array, observed: Array) -> Array:
    """`correlation_term` of the forecast's departure from its no-signal value. Mere rounding is no signal."""
    signal = predicted - no_signal
    signal = np.where(np.abs(signal) <= 1e-6 * np.abs(predicted), 0, signal)
    return correlation_term(valid & np.isfinite(signal), signal, observed)


def value_terms(observed: Array, parts: NamedArrays) -> NamedArrays:
    """The terms that the `(year, point)` `parts` allow.

    They are `predicted`, `climatology`, `reference_forecast`, `no_signal`, `variance`, `crps`, `reference_crps`,
    `lower` and `upper`.
    """
    terms = {}
    if "predicted" in parts:
        predicted = parts["predicted"]
        error = predicted - observed
        valid, square = np.isfinite(error), error * error
        terms["error"] = term(valid, *Errors(np.ones(1), error, square, np.abs(error), observed))
        terms["pearson"] = correlation_term(valid, predicted, observed)
        terms["variances"] = moments(valid, centred(predicted, valid)[0], centred(observed, valid)[0])
        for name in ("climatology", "reference_forecast"):
            if name in parts:
                terms[name] = _paired(square, (parts[name] - observed) ** 2)
        if "climatology" in parts:
            normal = parts["climatology"]
            terms["anomalies"] = moments(valid & np.isfinite(normal), predicted - normal, observed - normal)
        if "no_signal" in parts:
            terms["signal"] = signal_term(valid, predicted, parts["no_signal"], observed)
        if "variance" in parts:
            terms["spread"] = _paired(parts["variance"], square)
    if "crps" in parts:
        terms["crps"] = term(np.isfinite(parts["crps"]), parts["crps"], 1.0)
        if "reference_crps" in parts:
            terms["crpss"] = _paired(parts["crps"], parts["reference_crps"])
    if "lower" in parts and "upper" in parts:
        lower, upper = parts["lower"], parts["upper"]
        known = np.isfinite(observed) & ~np.isnan(lower) & ~np.isnan(upper)
        terms["coverage"] = term(known, (lower <= observed) & (observed <= upper), 1.0)
    return terms


def _paired(top: Array, bottom: Array) -> Array:
    return term(np.isfinite(top + bottom), top, bottom)


def value_scores(sums: NamedArrays) -> NamedArrays:
    scores = {}
    if "error" in sums:
        mean = Errors.means(sums["error"])
        forecast_variance, observed_variance, _ = covariances(sums["variances"])
        scores = {
            "mean_error": mean.error,
            "rmse": np.sqrt(mean.square),
            "error_sd": np.sqrt(np.maximum(mean.square - mean.error**2, 0)),
            "mae": mean.absolute,
            "pearson": correlation(sums["pearson"]),
            "spearman": correlation(sums["spearman"]),
            "variance_ratio": ratio(forecast_variance, observed_variance),
        }
    if "climatology" in sums:
        scores["msss"] = 1 - ratio(*sums["climatology"])
        scores["rmse_improvement"] = 1 - np.sqrt(ratio(*sums["climatology"]))
    if "reference_forecast" in sums:
        scores["rmse_improvement"] = 1 - np.sqrt(ratio(*sums["reference_forecast"]))
    if "signal" in sums:
        scores["signal_correlation"] = correlation(sums["signal"])
    if "spread" in sums:
        scores["spread_error_ratio"] = np.sqrt(ratio(*sums["spread"]))
    if "crpss" in sums:
        scores["crpss"] = 1 - ratio(*sums["crpss"])
    return scores | {name: ratio(*sums[name]) for name in ("crps", "coverage") if name in sums}
