"""A linear inverse model of the predictors, with its principal oscillation patterns (Mason and Baddour 7.4.2).

The predictors' state moves on as `x(t + 1) = G x(t) + noise`. The eigenvectors of `G` are the patterns: each fades, and
a complex pair also oscillates, at a rate of its own. Whatever the lead time, the state that the model expects in the
target season is a linear function of the patterns' latest amplitudes, and the least damped ones dominate it. So the
predictand is regressed on the amplitudes of the least damped few.
"""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.models import eofs
from seasonal.models.diagnostics import explain_regression
from seasonal.models.families.least_squares import least_squares
from seasonal.models.features.lagged_eofs import lagged, states
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, ModelSettings, Range, choices, fit_note
from seasonal.models.predictors import Design, joined, standard_design
from seasonal.models.selection.linear import select_by_weights
from seasonal.settings import setting

_NO_LAGS = fit_note(
    Text(
        "No predictor has several lags, so the patterns describe the change from one year to the next. "
        "For the change within the year, give a predictor evenly spaced lags, such as lags = [0, 1, 2, 3]."
    ),
    code="no_lags",
)


class LimSettings(ModelSettings):
    x_modes: int = setting(5, "The number of EOFs of each field in the model's state.", ge=1, le=50)
    patterns: Range = setting((1, 5), "The number of least damped patterns to use, or a range to search.")


@dataclass(frozen=True)
class _Motion:
    """`before` and `after` are `(step, mode)` states. `latest` is `(training and new year, mode)`.

    `others` are the predictors that take no part. `step` names the time between the two states.
    """

    before: Array
    after: Array
    latest: Array
    others: list[Design]
    step: str


def _motion(settings: LimSettings, fold: Fold) -> _Motion:
    predictors, years = fold.predictors, len(fold.y)
    if not (groups := lagged(predictors)):
        state = predictors.design(min(settings.x_modes, predictors.most_modes(years // 3))).rows
        follows = np.flatnonzero(np.diff(fold.years) == 1)
        return _Motion(state[follows], state[follows + 1], state, [], "years")
    depth = min(len(lags) for lags in groups.values())
    state = np.concatenate([states(lags, years, settings.x_modes)[:, :depth] for lags in groups.values()], axis=2)
    state /= np.maximum(state[:years].std((0, 1)), 1e-100)
    before, after = (part.reshape(-1, state.shape[2]) for part in (state[:years, 1:], state[:years, :-1]))
    others = [block for block in predictors.blocks if block.group not in groups]
    return _Motion(before, after, state[:, 0], [predictors.only(others).design(1)] if others else [], "lag steps")


def _patterns(motion: _Motion) -> tuple[Array, Array]:
    """The eigenvalues of `G`, least damped first and one of each complex pair, and the `(row, pattern)` amplitudes."""
    # These are the eigenvectors of its transpose: the adjoint patterns, which measure the amplitudes.
    values, adjoints = np.linalg.eig(np.linalg.pinv(motion.before, rcond=1e-7) @ motion.after)
    order = [number for number in np.argsort(-np.abs(values), kind="stable") if values[number].imag >= 0]
    return values[order], motion.latest @ adjoints[:, order]


def _design(values: Array, amplitudes: Array, years: int) -> Design:
    # The phase is free. This one makes the two parts uncorrelated, and the real one the larger.
    amplitudes = amplitudes * np.exp(-0.5j * np.angle((amplitudes[:years] ** 2).sum(0)))
    columns: dict[str, Array] = {}
    for number, (value, amplitude) in enumerate(zip(values, amplitudes.T, strict=True), 1):
        parts = {" real": amplitude.real, " imaginary": amplitude.imag} if value.imag else {"": amplitude.real}
        columns |= {f"POP{number}{name}": part for name, part in parts.items()}
    return standard_design(np.column_stack(list(columns.values())), list(columns), years)


def _explain(values: Array, whole: Design, step: str, fold: Fold) -> dict[str, Diagnostic]:
    """The maps are the predictors' regression on all the amplitudes together, which gives the eigenvectors of `G`."""
    years, numbers = len(fold.y), {"pattern": np.arange(1, len(values) + 1)}
    maps = np.linalg.pinv(whole.train) @ eofs.standardise(fold.predictors.values[:years], years)
    size, turn = np.abs(values), np.abs(np.angle(values))
    decay = -1 / np.log(np.where((size > 0) & (size < 1), size, np.nan))
    period = 2 * np.pi / np.where(turn > 0, turn, np.nan)
    return {
        "pop_map": Diagnostic(maps, ("pop", "x_point"), "Principal oscillation pattern", {"pop": whole.names}),
        "pop_decay": Diagnostic(decay, ("pattern",), f"Time to fade to 1/e, in {step}", numbers),
        "pop_period": Diagnostic(period, ("pattern",), f"Period of the oscillation, in {step}", numbers),
    }


def forecast(settings: LimSettings, fold: Fold) -> Fit:
    motion, years = _motion(settings, fold), len(fold.y)
    values, amplitudes = _patterns(motion)
    every = [joined([_design(values[:k], amplitudes[:, :k], years), *motion.others]) for k in range(1, len(values) + 1)]
    counts = choices(settings.patterns, sum(len(design.names) <= fold.inner.fewest - 2 for design in every))
    candidates = [least_squares({"patterns": count}, every[count - 1], fold) for count in counts]
    choice, distribution = select_by_weights(candidates, fold)
    explained = choice.explained
    if fold.explain:
        explained |= _explain(values, _design(values, amplitudes, years), motion.step, fold)
        explained |= explain_regression(every[choice.chosen["patterns"] - 1], fold)
    return Fit(distribution, choice.chosen, explained, (_NO_LAGS,) if motion.step == "years" else ())


METHOD = Method(
    "A linear inverse model: forecasts from the predictor's longest-lived principal oscillation patterns.",
    "Time series",
    LimSettings,
    forecast,
    regression="least_squares",
)
