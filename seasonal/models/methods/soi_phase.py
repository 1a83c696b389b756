"""Phases of an index: the years in which it stood and moved as it does now (Mason and Baddour 7.4.3).

The five names are those of the SOI phase system. Its boundaries are not reproduced here, so a year's phase comes either
from plain cut-offs, which every run says, or from a published list that the user gives as the predictor.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models.eofs import standardise
from seasonal.models.families.composites import Composite, CompositeSettings, explain_years, forecast_from
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, fit_note
from seasonal.models.predictors import PredictorBlock
from seasonal.settings import setting

_PHASES = ("negative", "positive", "rapidly falling", "rapidly rising", "near zero")
_OWN_CUT_OFFS = fit_note(
    Text("The phases come from this model's own cut-offs. They are not the published SOI phases, and may differ."),
    code="own_phases",
    remedy=Text('To use those, give their numbers as the predictor, and set phases = "listed".'),
)


class PhaseSettings(CompositeSettings):
    phases: Literal["cut-offs", "listed"] = setting(
        "cut-offs", "Find the phases by cut-offs of our own, or take the published SOI phases that a predictor lists."
    )
    rapid: float = setting(0.8, "The change between the two months that is rapid, in standard deviations.", gt=0)
    near_zero: float = setting(0.5, "The two months' mean is near zero within this many standard deviations.", gt=0)


def _unused(used: str) -> Finding:
    cause = Text("The phases are those of {used}; the other predictors play no part.", used=used)
    return fit_note(cause, code="predictor_unused")


def _index(fold: Fold) -> tuple[Array, tuple[Finding, ...]]:
    """The standardised `(row, month)` index, latest month first, and notes on whatever stood in for one."""
    blocks = fold.predictors.blocks
    groups: dict[str, list[PredictorBlock]] = {}
    for block in blocks:
        groups.setdefault(block.group, []).append(block)
    # An index before a field, and two months before one.
    lags = min(groups.values(), key=lambda lags: (lags[0].is_field, len(lags) < 2))[:2]
    notes = []
    if lags[0].is_field:
        leading = fold.predictors.only(lags[:1]).components(1)
        values, name = np.concatenate([leading.train, leading.new]), leading.names[0]
        notes.append(
            fit_note(Text("No predictor is an index, so the phases are those of {name}.", name=name), code="no_index")
        )
    else:
        values, name = np.column_stack([block.values[:, 0] for block in lags]), lags[0].labels[0]
        if sum(block.values.shape[1] for block in blocks) > len(lags):
            notes.append(_unused(", ".join(block.labels[0] for block in lags)))
    if values.shape[1] < 2:
        cause = Text(
            "With {name} at one time only, there are three phases: negative, near zero and positive.", name=name
        )
        remedy = Text(
            "For the rising and falling phases, give an index in two consecutive months, as two lags of one predictor."
        )
        notes.append(fit_note(cause, code="three_phases", remedy=remedy))
    return standardise(values, len(fold.y)), tuple(notes)


def _by_cut_offs(settings: PhaseSettings, fold: Fold) -> tuple[Array, tuple[Finding, ...]]:
    index, notes = _index(fold)
    level, change = index.mean(1), index[:, 0] - index[:, -1]
    tests = [change < -settings.rapid, change > settings.rapid, level < -settings.near_zero, level > settings.near_zero]
    return np.select(tests, [2, 3, 0, 1], 4), (_OWN_CUT_OFFS, *notes)


def _is_phase(values: Array) -> Array:
    return np.isin(values, np.arange(len(_PHASES)) + 1)


def _no_list() -> ProjectError:
    return ProjectError(
        Text('phases = "listed" needs a predictor that is one series of the numbers 1 to 5, and there is none.'),
        code="phases_not_listed",
        remedy=Text(
            "Give the phase of one month, with no `detrend`: 1 negative, 2 positive, 3 rapidly falling, 4 rapidly "
            "rising, 5 near zero."
        ),
    )


def check(settings: PhaseSettings, predictors: Sequence[Array]) -> None:
    series = (values[np.isfinite(values)] for values in predictors if values.shape[1] == 1)
    if settings.phases == "listed" and not any(_is_phase(values).all() for values in series):
        raise _no_list()


def _as_listed(fold: Fold) -> tuple[Array, tuple[Finding, ...]]:
    """A gap that was filled with a mean is no phase, and gets -1."""
    blocks = fold.predictors.blocks
    shares = [_is_phase(block.values[: len(fold.y)]).mean() * (block.values.shape[1] == 1) for block in blocks]
    if max(shares) == 0:
        raise _no_list()
    block = blocks[int(np.argmax(shares))]
    phase = np.where(_is_phase(block.values), block.values - 1, -1)[:, 0].astype(int)
    return phase, (_unused(block.name),) if len(blocks) > 1 else ()


def forecast(settings: PhaseSettings, fold: Fold) -> Fit:
    years = len(fold.y)
    phase, notes = _as_listed(fold) if settings.phases == "listed" else _by_cut_offs(settings, fold)
    members = (phase[fold.splits.target, None] == phase[:years]) & fold.splits.train & (phase[:years] >= 0)
    counted = settings.probabilities == "counted"
    fit, _ = forecast_from([Composite({}, members)], settings.shrinkages, fold, counted=counted)
    alike = members[len(fold.inner) :]
    listed = np.sort(np.where(alike, fold.years, np.nan), axis=1)[:, : max(alike.sum(1).max(), 1)]
    explained = {**fit.explained, **explain_years(listed, "Years in the same phase", fold)}
    if fold.explain:
        key = ", ".join(f"{number} {name}" for number, name in enumerate(_PHASES, 1))
        explained["phase"] = Diagnostic(np.where(phase < 0, np.nan, phase + 1)[:years], ("year",), f"Phase: {key}")
    names = list(map(str, fold.new_years))
    chosen = {
        **fit.chosen,
        "phase": {name: _PHASES[one] for name, one in zip(names, phase[years:], strict=True) if one >= 0},
        "analogue_years": {name: fold.years[one].tolist() for name, one in zip(names, alike, strict=True)},
    }
    return replace(fit, chosen=chosen, explained=explained, notes=notes)


METHOD = Method(
    "Index phases: the years in which an index was likewise high, low, rising or falling, by our cut-offs or your "
    "list.",
    "Analogues",
    PhaseSettings,
    forecast,
    cost=0.01,
    check=check,
)
