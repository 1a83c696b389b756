"""The phases of the Southern Oscillation: the years in which an index stood and moved as it does now."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models.eofs import standardise
from seasonal.models.families.composites import Composite, CompositeSettings, explain_years, forecast_from
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, fit_note
from seasonal.models.predictors import PredictorBlock
from seasonal.settings import setting

_PHASES = ("negative", "positive", "rapidly falling", "rapidly rising", "near zero")


class PhaseSettings(CompositeSettings):
    rapid: float = setting(0.8, "The change between the two months that is rapid, in standard deviations.", gt=0)
    near_zero: float = setting(0.5, "The two months' mean is near zero within this many standard deviations.", gt=0)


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
            used = ", ".join(block.labels[0] for block in lags)
            notes.append(
                fit_note(
                    Text("The phases are those of {used}; the other predictors play no part.", used=used),
                    code="predictor_unused",
                )
            )
    if values.shape[1] < 2:
        cause = Text(
            "With {name} at one time only, there are three phases: negative, near zero and positive.", name=name
        )
        remedy = Text(
            "For the rising and falling phases, give an index in two consecutive months, as two lags of one predictor."
        )
        notes.append(fit_note(cause, code="three_phases", remedy=remedy))
    return standardise(values, len(fold.y)), tuple(notes)


def forecast(settings: PhaseSettings, fold: Fold) -> Fit:
    index, notes = _index(fold)
    years, level, change = len(fold.y), index.mean(1), index[:, 0] - index[:, -1]
    tests = [change < -settings.rapid, change > settings.rapid, level < -settings.near_zero, level > settings.near_zero]
    phase = np.select(tests, [2, 3, 0, 1], 4)
    members = (phase[fold.splits.target, None] == phase[:years]) & fold.splits.train
    counted = settings.probabilities == "counted"
    fit, _ = forecast_from([Composite({}, members)], settings.shrinkages, fold, counted=counted)
    alike = members[len(fold.inner) :]
    listed = np.sort(np.where(alike, fold.years, np.nan), axis=1)[:, : max(alike.sum(1).max(), 1)]
    explained = {**fit.explained, **explain_years(listed, "Years in the same phase", fold)}
    if fold.explain:
        key = ", ".join(f"{number} {name}" for number, name in enumerate(_PHASES, 1))
        explained["phase"] = Diagnostic(phase[:years] + 1, ("year",), f"Phase: {key}")
    names = list(map(str, fold.new_years))
    chosen = {
        **fit.chosen,
        "phase": {name: _PHASES[one] for name, one in zip(names, phase[years:], strict=True)},
        "analogue_years": {name: fold.years[one].tolist() for name, one in zip(names, alike, strict=True)},
    }
    return replace(fit, chosen=chosen, explained=explained, notes=notes)


METHOD = Method(
    "SOI phases: what followed the years in which an index was likewise high, low, rising, falling or near zero.",
    "Analogues",
    PhaseSettings,
    forecast,
    cost=0.01,
)
