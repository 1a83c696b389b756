"""A linear inverse model (Mason and Baddour 7.4.2): it forecasts the predictors, and from them the predictand.

The predictors' months teach how their state moves on, and that carries each year's state to the target season. The
predictand is regressed on the leading principal components of those forecasts. On all of them it would be a regression
on the starting state again; the leading few hold what the motion keeps or amplifies.

Where there are no months nothing is propagated, and the predictand is regressed on the least damped patterns.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag

from seasonal.arrays import Array
from seasonal.findings import Finding, listing, warning
from seasonal.messages import Text
from seasonal.models import eofs
from seasonal.models.diagnostics import explain_regression
from seasonal.models.families.least_squares import least_squares, least_squares_in_splits
from seasonal.models.features.oscillation_patterns import amplitude_design, explain_patterns, least_damped, steps_of
from seasonal.models.features.propagation import FEWEST_MONTHS, Motion, State, months_held, motions, state_of
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, ModelSettings, Range, choices, fit_note
from seasonal.models.predictors import Design, joined, standard_design
from seasonal.models.selection.linear import select_by_weights
from seasonal.settings import setting

_MONTHLY_MODES, _YEARLY_MODES = 15, 5
_REMEDY = Text("To propagate a predictor to the target season, give it in every month, and leave `monthly` on.")
_NOT_PROPAGATED = {
    "years": warning(
        "",
        Text(
            "No predictor's months are used, so nothing is propagated to the target season. The predictand is "
            "regressed on the patterns that fade most slowly from one year to the next."
        ),
        code="no_lags",
        remedy=_REMEDY,
    ),
    "lag steps": warning(
        "",
        Text(
            "No predictor's months are used, so nothing is propagated to the target season. The predictand is "
            "regressed on the patterns that fade most slowly from one lag to the next."
        ),
        code="not_propagated",
        remedy=_REMEDY,
    ),
}


class LimSettings(ModelSettings):
    x_modes: int | None = setting(
        None, "The number of EOFs of each field in the model's state. Default: 15, or 5 without months.", ge=1, le=50
    )
    patterns: Range = setting((1, 5), "The number of patterns that forecast the predictand, or a range to search.")
    step: int = setting(1, "The months between the two states from which the motion is learnt.", ge=1, le=6)
    monthly: bool = setting(
        True, "Learn from every month, and propagate the predictors to the target season.", advanced=True
    )


def _states(count: int, fold: Fold) -> list[State]:
    """Those of the predictors that have months. Of several lags, the latest is the start."""
    found, memo = [], fold.predictors.memo
    for group, months in fold.months.items():
        if months_held(months).sum() >= FEWEST_MONTHS:
            if (key := (group, "monthly state", count)) not in memo:
                memo[key] = state_of(next(one for one in fold.predictors.blocks if one.group == group), months, count)
            found.append(memo[key])
    return found


def _components(expected: Array, fold: Fold) -> tuple[Array, int]:
    """The `(split, row, mode)` principal components of the forecast states, and how many every split has."""
    splits, years = fold.splits, len(fold.y)
    anomalies = expected - splits.mean[:, None, :] @ expected[:, :years]
    _, size, patterns = np.linalg.svd(anomalies[:, :years] * splits.train[:, :, None], full_matrices=False)
    real = size**2 > eofs.NEGLIGIBLE * size[:, :1] ** 2
    return anomalies @ patterns.mT / np.where(real, size, np.inf)[:, None, :], int(real.sum(1).min())


def _explain(moving: Sequence[Motion], design: Design, step: int, fold: Fold) -> dict[str, Diagnostic]:
    start = np.concatenate([motion.start for motion in moving], axis=1)
    values, amplitudes = least_damped(block_diag(*(motion.propagator[-1] for motion in moving)), start)
    maps = {}
    for motion in moving:
        edges = np.cumsum([len(state.maps) for state in motion.states])[:-1]
        for state, part in zip(motion.states, np.split(motion.expected[-1, len(fold.y) :], edges, axis=1), strict=True):
            maps[state.block.name] = part @ state.maps
    anomalies = [maps.get(block.name, block.values[len(fold.y) :] * np.nan) for block in fold.predictors.blocks]
    title = "The predictor's anomaly that is forecast for the target season"
    return {
        "propagated": Diagnostic(np.concatenate(anomalies, axis=1), ("forecast_year", "x_point"), title),
        **explain_patterns(values.astype(complex) ** (1 / step), amplitudes, "months", fold),
        **explain_regression(design, fold),
    }


def _notes(states: Sequence[State], others: Sequence[str], fold: Fold) -> tuple[Finding, ...]:
    notes = []
    if others:
        cause = Text("These predictors are not propagated, and enter as they are: {names}.", names=listing(others))
        notes.append(fit_note(cause, code="partly_propagated"))
    used = {state.block.name for state in states}
    if unused := [one.name for one in fold.predictors.blocks if one.name not in used and one.group not in others]:
        cause = Text("The state starts from the latest lag, so these play no part: {names}.", names=listing(unused))
        notes.append(fit_note(cause, code="lags_unused"))
    return tuple(notes)


def _propagated(settings: LimSettings, states: Sequence[State], fold: Fold) -> Fit:
    predictors, moving = fold.predictors, motions(states, settings.step, fold)
    components, rank = _components(np.concatenate([motion.expected for motion in moving], axis=2), fold)
    others = [group for group in predictors.groups if group not in {state.block.group for state in states}]
    still = [predictors.only([one for one in predictors.blocks if one.group in others]).design(1)] if others else []
    fixed = [np.broadcast_to(part.rows, (len(components), *part.rows.shape)) for part in still]
    counts = choices(settings.patterns, min(rank, fold.inner.fewest - 2 - sum(len(part.names) for part in still)))
    candidates = [
        least_squares_in_splits({"patterns": count}, np.concatenate([components[:, :, :count], *fixed], axis=2), fold)
        for count in counts
    ]
    choice, distribution = select_by_weights(candidates, fold)
    explained = choice.explained
    if fold.explain:
        series = components[-1, :, : counts[choice.index]]
        series = series * eofs.stable_signs(eofs.correlation_maps(series[: len(fold.y)], predictors.values))
        names = [f"LIM PC{number + 1}" for number in range(series.shape[1])]
        design = joined([standard_design(series, names, len(fold.y)), *still])
        explained |= _explain(moving, design, settings.step, fold)
    return Fit(distribution, choice.chosen, explained, _notes(states, others, fold))


def _from_patterns(settings: LimSettings, fold: Fold) -> Fit:
    steps, years = steps_of(settings.x_modes or _YEARLY_MODES, fold), len(fold.y)
    values, amplitudes = least_damped(np.linalg.pinv(steps.before, rcond=1e-7) @ steps.after, steps.latest)
    every = [
        joined([amplitude_design(values[:k], amplitudes[:, :k], years), *steps.others])
        for k in range(1, len(values) + 1)
    ]
    counts = choices(settings.patterns, sum(len(design.names) <= fold.inner.fewest - 2 for design in every))
    candidates = [least_squares({"patterns": count}, every[count - 1], fold) for count in counts]
    choice, distribution = select_by_weights(candidates, fold)
    explained = choice.explained
    if fold.explain:
        explained |= explain_patterns(values, amplitudes, steps.step, fold)
        explained |= explain_regression(every[choice.chosen["patterns"] - 1], fold)
    return Fit(distribution, choice.chosen, explained, (_NOT_PROPAGATED[steps.step],))


def forecast(settings: LimSettings, fold: Fold) -> Fit:
    states = _states(settings.x_modes or _MONTHLY_MODES, fold) if settings.monthly else []
    return _propagated(settings, states, fold) if states else _from_patterns(settings, fold)


METHOD = Method(
    "A linear inverse model: it carries a monthly predictor forward to the target season, and forecasts from that.",
    "Time series",
    LimSettings,
    forecast,
    needs=frozenset({"months"}),
    regression="least_squares",
)
