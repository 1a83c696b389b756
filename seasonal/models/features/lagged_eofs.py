"""Ways to reduce a predictor and its lags to a few series: EOFs, singular spectrum analysis and complex EOFs.

The last two look along a predictor's lags within each year, all of which are known when the forecast is issued. Along
the years they would need neighbours that a fold withholds, or that have not yet happened.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models import eofs
from seasonal.models.fold import Fold
from seasonal.models.method import ModelSettings, fit_note
from seasonal.models.predictors import Design, PredictorBlock, Predictors, joined, standard_design
from seasonal.settings import setting

_CHANNELS = 10


class ReductionSettings(ModelSettings):
    reduction: Literal["eof", "ssa", "complex"] = setting(
        "eof",
        "How a predictor with several lags is reduced: by EOFs, singular spectrum analysis or complex EOFs.",
        advanced=True,
    )


def lagged(predictors: Predictors) -> dict[str, list[PredictorBlock]]:
    """The predictors that have the same points at several lags."""
    groups: dict[str, list[PredictorBlock]] = {}
    for block in predictors.blocks:
        groups.setdefault(block.group, []).append(block)
    return {
        name: lags
        for name, lags in groups.items()
        if len(lags) > 1 and len({block.values.shape for block in lags}) == 1
    }


def states(lags: Sequence[PredictorBlock], years: int, count: int) -> Array:
    """`(row, lag, mode)`, latest lag first: scores on at most `count` EOFs that all the lags share."""
    values = np.stack([eofs.standardise(block.values, years) * np.sqrt(block.area) for block in lags], axis=1)
    rows = values.reshape(-1, values.shape[2])
    gram = rows @ rows[: years * len(lags)].T
    variance, vectors = _leading(gram[: years * len(lags)], count)
    return (gram @ vectors / np.sqrt(np.maximum(variance, 1e-300))).reshape(len(values), len(lags), -1)


def _leading(matrix: Array, count: int) -> tuple[Array, Array]:
    """At most `count` eigenvalues and vectors, largest first, each turned so that its largest element is positive."""
    values, vectors = np.linalg.eigh(matrix)
    count = max(1, min(count, int((values > eofs.NEGLIGIBLE * values[-1]).sum())))
    values, vectors = values[::-1][:count], vectors[:, ::-1][:, :count]
    # The first of the largest, since SSA's vectors are symmetric and rounding would choose between their two ends.
    size = np.abs(vectors)
    largest = vectors[(size >= size.max(0) * (1 - 1e-6)).argmax(0), np.arange(count)]
    return values, vectors * np.abs(largest) / largest


def _singular_spectrum(state: Array, years: int, count: int) -> tuple[Array, list[str]]:
    """Components of the lagged covariance, taken to depend on the lags' distance alone (a block Toeplitz matrix)."""
    _, lags, channels = state.shape
    apart = [np.einsum("ylm,yln->mn", state[:years, : lags - d], state[:years, d:]) / (lags - d) for d in range(lags)]
    matrix = np.block([[apart[j - i] if j >= i else apart[i - j].T for j in range(lags)] for i in range(lags)])
    series = state.reshape(-1, lags * channels) @ _leading(matrix, count)[1]
    return series, [f"SSA{number + 1}" for number in range(series.shape[1])]


def _complex_modes(state: Array, years: int, count: int) -> tuple[Array, list[str]]:
    """The latest lag's complex principal components. The imaginary part is the Hilbert transform along the lags."""
    distance = np.arange(state.shape[1]) - np.arange(state.shape[1])[:, None]
    hilbert = (distance % 2) * 2 / (np.pi * np.where(distance, distance, 1))
    analytic = state + 1j * (hilbert @ state)
    rows = analytic[:years].reshape(-1, state.shape[2])
    series = analytic[:, 0] @ _leading(rows.conj().T @ rows, count)[1]
    names = [f"CEOF{number + 1} {part}" for number in range(series.shape[1]) for part in ("real", "imaginary")]
    return np.stack([series.real, series.imag], axis=2).reshape(len(series), -1), names


def reduce(predictors: Predictors, reduction: str, count: int, scale: str = "correlation") -> Design:
    """Like `predictors.design(count)`, but with `reduction` for each predictor that has lags."""
    groups = {} if reduction == "eof" else lagged(predictors)
    others = [block for block in predictors.blocks if block.group not in groups]
    parts = [predictors.only(others).design(count, scale)] if others else []
    for group, lags in groups.items():
        if (key := (group, "states")) not in predictors.memo:
            predictors.memo[key] = states(lags, predictors.years, _CHANNELS)
        analyse = _singular_spectrum if reduction == "ssa" else _complex_modes
        series, names = analyse(predictors.memo[key], predictors.years, count)
        parts.append(standard_design(series, [f"{group} {name}" for name in names], predictors.years))
    return joined(parts)


def reduces(reduction: str, fold: Fold) -> bool:
    """Whether anything but ordinary EOFs will be used."""
    return reduction != "eof" and bool(lagged(fold.predictors))


def unreduced(reduction: str, fold: Fold) -> tuple[Finding, ...]:
    """A note for the user if the reduction has nothing to work on."""
    if reduction == "eof" or lagged(fold.predictors):
        return ()
    cause = Text(
        "reduction = '{reduction}' needs a predictor with the same points at several lags, such as "
        "lags = [0, 1, 2, 3]. There is none, so ordinary EOFs were used.",
        reduction=reduction,
    )
    return (fit_note(cause, code="reduction_needs_lags"),)
