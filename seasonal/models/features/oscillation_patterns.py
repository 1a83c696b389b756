"""Principal oscillation patterns (Mason and Baddour 7.4.2): the eigenvectors of G in `x(t + 1) = x(t) G + noise`.

Each fades, and a complex pair also oscillates, at a rate of its own.
"""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.features.lagged_eofs import lagged, states
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic
from seasonal.models.predictors import Design, standard_design


@dataclass(frozen=True)
class Steps:
    """`before` and `after` are `(step, mode)` states. `latest` is `(training and new year, mode)`.

    `others` are the predictors that take no part. `step` names the time between the two states.
    """

    before: Array
    after: Array
    latest: Array
    others: list[Design]
    step: str


def steps_of(x_modes: int, fold: Fold) -> Steps:
    """From each lag of a predictor to the next; or, if none has lags, from each year to the next."""
    predictors, years = fold.predictors, len(fold.y)
    if not (groups := lagged(predictors)):
        state = predictors.design(min(x_modes, predictors.most_modes(years // 3))).rows
        follows = np.flatnonzero(np.diff(fold.years) == 1)
        return Steps(state[follows], state[follows + 1], state, [], "years")
    depth = min(len(lags) for lags in groups.values())
    state = np.concatenate([states(lags, years, x_modes)[:, :depth] for lags in groups.values()], axis=2)
    state /= np.maximum(state[:years].std((0, 1)), 1e-100)
    before, after = (part.reshape(-1, state.shape[2]) for part in (state[:years, 1:], state[:years, :-1]))
    others = [block for block in predictors.blocks if block.group not in groups]
    return Steps(before, after, state[:, 0], [predictors.only(others).design(1)] if others else [], "lag steps")


def least_damped(propagator: Array, state: Array) -> tuple[Array, Array]:
    """G's eigenvalues, least damped first and one of each complex pair, and the `(row, pattern)` amplitudes."""
    # These are the adjoint patterns, which measure the amplitudes.
    values, adjoints = np.linalg.eig(propagator)
    order = [number for number in np.argsort(-np.abs(values), kind="stable") if values[number].imag >= 0]
    return values[order], state @ adjoints[:, order]


def amplitude_design(values: Array, amplitudes: Array, years: int) -> Design:
    """One term for each real pattern, and two for each that oscillates."""
    # The phase is free. This one makes the two parts uncorrelated, and the real one the larger.
    amplitudes = amplitudes * np.exp(-0.5j * np.angle((amplitudes[:years] ** 2).sum(0)))
    columns: dict[str, Array] = {}
    for number, (value, amplitude) in enumerate(zip(values, amplitudes.T, strict=True), 1):
        parts = {" real": amplitude.real, " imaginary": amplitude.imag} if value.imag else {"": amplitude.real}
        columns |= {f"POP{number}{name}": part for name, part in parts.items()}
    return standard_design(np.column_stack(list(columns.values())), list(columns), years)


def explain_patterns(values: Array, amplitudes: Array, step: str, fold: Fold) -> dict[str, Diagnostic]:
    """The maps are the predictors' regression on all the amplitudes together, which gives the eigenvectors of `G`."""
    years, numbers = len(fold.y), {"pattern": np.arange(1, len(values) + 1)}
    whole = amplitude_design(values, amplitudes, years)
    maps = np.linalg.pinv(whole.train) @ eofs.standardise(fold.predictors.values[:years], years)
    # A pattern's size is arbitrary, and those that nearly cancel each other would dwarf the rest.
    maps /= np.maximum(np.abs(maps).max(1, keepdims=True), 1e-100)
    size, turn = np.abs(values), np.abs(np.angle(values))
    decay = -1 / np.log(np.where((size > 0) & (size < 1), size, np.nan))
    period = 2 * np.pi / np.where(turn > 0, turn, np.nan)
    return {
        "pop_map": Diagnostic(maps, ("pop", "x_point"), "Principal oscillation pattern", {"pop": whole.names}),
        "pop_decay": Diagnostic(decay, ("pattern",), f"Time to fade to 1/e, in {step}", numbers),
        "pop_period": Diagnostic(period, ("pattern",), f"Period of the oscillation, in {step}", numbers),
    }
