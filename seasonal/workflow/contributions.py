"""Validate a model again on each predictor alone and without each, and score the raw ensembles beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, InputError
from seasonal.findings import Finding, note
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.models.registry import get_method
from seasonal.prepare.collocation import collocate
from seasonal.prepare.inputs import Inputs, PairedPredictor
from seasonal.progress import Progress
from seasonal.results.contributions import FILE, contributions_dataset
from seasonal.results.netcdf import write_dataset
from seasonal.validation.climatology import TERCILES
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.folds import final_rows, outer_folds
from seasonal.validation.hindcast import validate
from seasonal.validation.raw_ensemble import counted_probabilities, spread_and_error
from seasonal.validation.training_data import TrainingData
from seasonal.verification.bootstrap import CONFIDENCE
from seasonal.verification.contributions import LEAST_LEAN, Rival, agreement, lean
from seasonal.verification.pairs import ForecastPairs

_MOST_SECONDS = 120
_IGNORE_PREDICTORS = ("climatology", "ocn", "persistence")

Row = dict[str, Any]


@dataclass(frozen=True)
class Pooled:
    """A model with all its predictors: its hindcasts, and its fit to all the training years."""

    data: TrainingData
    inputs: Inputs
    model: ModelSettings
    cases: ForecastPairs
    final: FoldForecast

    @property
    def predictors(self) -> dict[str, PairedPredictor]:
        """Each group that the model uses, at its latest lag."""
        groups: dict[str, PairedPredictor] = {}
        for one in self.inputs.predictors:
            if not self.model.predictors or one.group in self.model.predictors:
                groups.setdefault(one.group, one)
        return groups

    def row(self, hindcasts: Array, forecast: Array) -> Row:
        """A rival's scores and its last forecast, from its `(year, category, point)` probabilities."""
        rival = Rival.of(hindcasts, self.cases)
        row = {"years": len(rival.years), "rpss": rival.rpss[0], "pooled_rpss": rival.rpss[1], "skill": rival.rpss_map}
        if not len(self.inputs.forecast_years):
            return row
        weight = np.isfinite(forecast[-1, 0]) * self.data.area
        return row | {
            "probability": forecast[-1],
            "mean_probability": np.nan_to_num(forecast[-1]) @ weight / (weight.sum() or np.nan),
            "lean": lean(forecast[-1], self.final.reference_probability[-1]),
        }


def write_contributions(pooled: Pooled, folder: Path, threads: int | None, progress: Progress) -> list[Finding]:
    """Write contributions.nc in the model's folder, if it has several predictors or any ensemble members."""
    method, findings = get_method(pooled.model.method), list[Finding]()
    if "members" in method.needs or pooled.model.method in _IGNORE_PREDICTORS:
        return findings
    # The observed field of perfect prog is no source of a forecast, and every trial needs it.
    kinds = {
        name: one.kind for name, one in pooled.predictors.items() if name != getattr(pooled.model, "observed", None)
    }
    seconds = method.cost * len(pooled.data.y) * max(len(pooled.data.area) / 1000, 0.5) * 2 * len(kinds)
    predictors: dict[str, Row] = {}
    by_kind: dict[str, Row] = {}
    if len(kinds) > 1 and seconds > _MOST_SECONDS:
        cause = Text("This method is too slow to be validated again for each predictor, so their parts are not shown.")
        findings.append(note(pooled.model.name, cause, code="contributions_skipped"))
    elif len(kinds) > 1:
        predictors, by_kind = _trials(pooled, kinds, threads, progress, findings)
    ensembles = dict(_ensembles(pooled, progress))
    if predictors or ensembles:
        whole = pooled.row(pooled.cases.probability, pooled.final.probability)
        del whole["pooled_rpss"]
        if predictors and "lean" in whole:
            whole["agreement"] = agreement(np.array([row["lean"] for row in predictors.values()]))
        tables = {"predictor": predictors, "kind": by_kind, "ensemble": ensembles}
        dataset = contributions_dataset(whole, tables, [*kinds.values()], pooled.inputs.predictand)
        write_dataset(dataset.assign_attrs(confidence=CONFIDENCE, least_lean=LEAST_LEAN), folder / FILE)
    return findings


def _trials(
    pooled: Pooled, kinds: dict[str, Any], threads: int | None, progress: Progress, findings: list[Finding]
) -> tuple[dict[str, Row], dict[str, Row]]:
    """The rows of the predictors; and those of their kinds, if there are several."""
    everything = frozenset(kinds)
    singly = {name: frozenset({name}) for name in kinds}
    by_kind = {kind: frozenset(name for name in kinds if kinds[name] == kind) for kind in kinds.values()}
    by_kind = by_kind if len(by_kind) > 1 else {}
    parts = [*singly.values(), *by_kind.values()]
    subsets = list(dict.fromkeys([*parts, *(everything - part for part in parts)]))
    alone, gains = {}, {}
    for done, subset in enumerate(subsets):
        progress.step(done / len(subsets), Text("Measuring what each predictor adds to {name}", name=pooled.model.name))
        left_out = everything - subset
        try:
            hindcasts, forecast = _validated(pooled, left_out, threads, Progress(cancelled=progress.cancelled))
        except InputError as error:
            cause = Text("It cannot be run on only some of its predictors. {reason}", reason=error.cause)
            findings.append(note(pooled.model.name, cause, code="contributions_incomplete"))
            hindcasts, forecast = pooled.cases.probability * np.nan, pooled.final.probability * np.nan
        else:
            # In a year that none of the others has, leaving a predictor out leaves climatology.
            rest = np.where(np.isnan(hindcasts), pooled.cases.reference_probability, hindcasts)
            gains[left_out] = Rival.of(rest, pooled.cases).pooled_lead(pooled.data.seed)
        if subset in parts:
            alone[subset] = pooled.row(hindcasts, forecast)
    weights = pooled.final.chosen.get("predictor_weights", {})

    def row(part: frozenset[str]) -> Row:
        weight = sum(weights.get(name, 0.0) for name in part) if weights else np.nan
        return alone[part] | {"gain": gains.get(part, np.full(3, np.nan)), "weight": weight}

    return {name: row(part) for name, part in singly.items()}, {kind: row(part) for kind, part in by_kind.items()}


def _validated(
    pooled: Pooled, left_out: frozenset[str], threads: int | None, progress: Progress
) -> tuple[Array, Array]:
    """The hindcasts' and the forecasts' probabilities; NaN in the years that none of the predictors kept has."""
    kept = {name: one for name, one in pooled.predictors.items() if name not in left_out}
    model = pooled.model.model_copy(update={"predictors": tuple(kept)})
    hindcast, final = validate(pooled.data, model, threads=threads, progress=progress)
    present = np.any([one.present for one in kept.values()], axis=0)[:, None, None]
    hindcasts = hindcast.parts.get("probability", pooled.cases.probability * np.nan)
    new = final_rows(pooled.data).new
    return np.where(present[: len(hindcasts)], hindcasts, np.nan), np.where(present[new], final.probability, np.nan)


def _ensembles(pooled: Pooled, progress: Progress) -> Iterator[tuple[str, Row]]:
    """The models whose members forecast the predictand's own quantity at its own places."""
    data, target, regions = pooled.data, pooled.inputs.predictand, pooled.inputs.regions
    if data.categories.thresholds or data.under_way or (regions and regions.indexed):
        return
    folds, levels = outer_folds(data.training_years, data.validation), data.categories.quantiles or TERCILES
    for name, one in pooled.predictors.items():
        alike = one.field.quantity == target.quantity and (
            target.quantity != "other" or one.field.units == target.units
        )
        if one.members is None or not alike or one.field.season != target.season:
            continue
        progress.check()
        try:
            nearest = collocate(one.field.points, target.points, "nearest")[0][:, 0]
        except DataError:  # The model's field lies elsewhere, and serves only as a pattern.
            continue
        points, back = np.unique(nearest, return_inverse=True)
        members = one.members(points)
        if members.shape[1] < 2:
            continue
        hindcasts = np.full(pooled.cases.probability.shape, np.nan)
        for rows in folds:
            hindcasts[rows.new] = counted_probabilities(members, rows, levels)[..., back]
        sizes = np.isfinite(members[: len(data.y)]).any(2).sum(1)
        row = pooled.row(hindcasts, counted_probabilities(members, final_rows(data), levels)[..., back])
        observed = data.y if one.field.units == target.units else data.y * np.nan
        spread, error, ratio = spread_and_error(members, observed, folds, data.area, back)
        yield name, row | {"members": sizes.max(), "spread": spread, "error": error, "spread_ratio": ratio}
