"""Rules for early action: each one's record, for a run or for someone who is designing it."""

from collections import OrderedDict
from collections.abc import Hashable
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.findings import warning
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.prepare.areas import area_choices, area_weights
from seasonal.prepare.inputs import Inputs
from seasonal.progress import Progress
from seasonal.project.schema import Project
from seasonal.project.triggers import Trigger
from seasonal.results.triggers import OUTCOMES, TRIGGERS_FILE, TriggerRecord, model_of, rules_of
from seasonal.validation.triggers import EventChances, area_data, event_chances, happened, passes
from seasonal.verification import triggers as scores
from seasonal.verification.bootstrap import CONFIDENCE
from seasonal.workflow.checks import check
from seasonal.workflow.further import ProductFiles, ValidatedModel
from seasonal.workflow.memory import Memory, data_settings
from seasonal.workflow.setup import RunSetup
from seasonal.workflow.training_data import training_data
from seasonal.workflow.trigger_checks import in_trigger_table

_FITS_KEPT = 40
_EVENT_KEYS = {"event", "one_year_in", "amount", "bad_years"}
_TITLES = {
    "observed": "Observed mean of the area",
    "limit": "Limit of the event, learnt without the year",
    "chance": "Chance of the event, learnt without the year",
    "level": "Trigger level, learnt without the year",
    "outcome": "0 acted rightly, 1 acted in vain, 2 missed, 3 rightly quiet",
    "count": "Years of each outcome",
    "hit_rate": "Share of the bad years in which the rule acted",
    "false_alarm_ratio": "Share of the actions that were in vain",
    "false_alarm_rate": "Share of the other years in which the rule acted",
    "action_rate": "Share of all years in which the rule acted",
    "event_rate": "Share of all years that were bad",
    "value": "Economic value",
    "own_value": "Economic value at the rule's own cost-loss ratio",
    "p_value": "Chance of as many right actions in years drawn at random",
    "skill_source": "predictors, update (with the observed months), trend or none",
    "count_so_far": "Years of each outcome, for a rule on the observed months and climatology alone",
    "has_trend": "Whether the bad years gather at one end of the record",
    "forecast_limit": "Limit of the event in the year forecast",
    "forecast_usual": "Chance of the event with no forecast",
    "forecast_chance": "Chance of the event in the year forecast",
    "forecast_level": "Trigger level in the year forecast",
    "triggered": "1 if the rule triggers in the year forecast",
    "weight": "Share in the area's mean",
    "point_mean": "Mean of the training years",
}


def trigger_files(job: RunSetup, model: ModelSettings, _validated: ValidatedModel, progress: Progress) -> ProductFiles:
    """The rules that rest on a model. Its fit to the points is no use to them, since each has a series of its own."""
    project, records = job.project, []
    own = [(at, rule) for at, rule in enumerate(rules_of(project)) if model_of(rule, project) == model.name]
    fits: dict[Hashable, EventChances] = {}
    for done, (position, rule) in enumerate(own):
        weights, share = area_weights(rule, job.inputs), progress.part(done / len(own), (done + 1) / len(own))
        with in_trigger_table(position, rule):
            if (key := _fit_key(rule, weights)) not in fits:
                fits[key] = event_chances(area_data(job.data, weights), model, rule, job.options.threads, share)
            records.append(_record(project, job.inputs, position, weights, fits[key]))
    findings = [
        warning(
            model.name,
            Text("The trigger '{name}' has not proved better than chance.", name=record.rule.name),
            code="trigger_no_skill",
        )
        for record in records
        if record.skill_source == "none"
    ]
    dataset = xr.concat([record.data for record in records], "trigger", coords="minimal", compat="override")
    return ProductFiles({TRIGGERS_FILE: dataset}, findings)


def _fit_key(rule: Trigger, weights: Array) -> Hashable:
    """Rules that differ only in how often they act, or in their cost, share their hindcasts."""
    return weights.tobytes(), rule.model_dump_json(include=_EVENT_KEYS)


class TriggerDesigner:
    """Gives a rule's record as a run would, and writes nothing. It remembers its hindcasts, and is for one thread."""

    def __init__(self) -> None:
        self._fits: OrderedDict[Hashable, EventChances] = OrderedDict()

    def choices(self, project: Project, folder: Path, memory: Memory, progress: Progress) -> dict[str, list[str]]:
        """The names that `regions`, `zones` and `stations` may have. A rule that is at fault does not stop this."""
        plain = project.model_copy(update={"triggers": ()})
        return area_choices(check(plain, folder, progress, prepare=memory.prepare))

    def record(
        self, project: Project, folder: Path, position: int, memory: Memory, progress: Progress
    ) -> TriggerRecord:
        inputs, rule = check(project, folder, progress.part(0, 0), prepare=memory.prepare), rules_of(project)[position]
        model = next(one for one in project.models if one.name == model_of(rule, project))
        weights, checksums = area_weights(rule, inputs), memory.checksums(inputs.files, progress)
        models = tuple(one.model_dump_json() for one in (model, *project.models))
        key = (data_settings(project), checksums, models, _fit_key(rule, weights))
        with in_trigger_table(position, rule):
            if key not in self._fits:
                data = area_data(training_data(project, inputs), weights)
                self._fits[key] = event_chances(data, model, rule, None, progress)
                if len(self._fits) > _FITS_KEPT:
                    self._fits.popitem(last=False)
            return _record(project, inputs, position, weights, self._fits[key])


def _record(project: Project, inputs: Inputs, position: int, weights: Array, fit: EventChances) -> TriggerRecord:
    rule, years, field = rules_of(project)[position], inputs.years, inputs.predictand
    level = fit.levels(rule)
    acts, scored = passes(fit.chance, level), np.isfinite(fit.observed + fit.chance + level)[:-1]
    if not scored.any():
        cause = Text("no year of this area could be forecast from the other years.")
        raise ProjectError(cause, code="area_too_short", remedy=Text("Choose another area, or another model."))
    bad = happened(rule, years, fit.observed[:-1], fit.limit[:-1])
    series = {"observed": fit.observed, "limit": fit.limit, "chance": fit.chance, "level": level}
    known = np.isfinite(field.values)
    variables = {
        **{name: ("year", values[:-1]) for name, values in series.items()},
        "outcome": ("year", np.where(scored, scores.outcome_numbers(acts[:-1], bad), np.nan)),
        **_scores(rule, years[scored], acts[:-1][scored], bad[scored], project.seed),
        **{
            f"forecast_{name}": values[-1]
            for name, values in (series | {"usual": fit.usual}).items()
            if name != "observed"
        },
        "triggered": float(acts[-1]) if np.isfinite(fit.chance[-1] + level[-1]) else np.nan,
        "weight": field.points.variable(weights, ()),
        "point_mean": field.points.variable(np.nansum(field.values, 0) / np.maximum(known.sum(0), 1), ()),
    }
    if fit.so_far is not None:
        without = passes(fit.so_far.chance, fit.so_far.levels(rule))[:-1]
        variables["count_so_far"] = ("kind", scores.ActionTable.of(without[scored], bad[scored]).counts)
        # What was already observed is a good reason to act, but it is no skill of the predictors.
        variables["skill_source"] = str(variables["skill_source"]).replace("predictors", "update")
    coords = {
        **field.points.used.coords,
        "trigger": rule.name,
        "year": years,
        "kind": [name.lower().replace(" ", "_") for name in OUTCOMES],
        "estimate": ["value", "lower", "upper"],
        "cost_loss_ratio": scores.COST_LOSS,
    }
    about: dict[str, object] = {"predictand": field.name, "quantity": field.quantity, "season": str(field.season or "")}
    about |= {"model": model_of(rule, project), "confidence": CONFIDENCE}
    if inputs.under_way is not None:
        about["observed_months"] = str(inputs.under_way.period.observed)
    ahead = {"forecast_year": int(inputs.forecast_years[-1])} if len(inputs.forecast_years) else {}
    data = xr.Dataset(variables, coords, about | ahead)
    for name, variable in data.data_vars.items():
        has_units = name in ("observed", "limit", "forecast_limit", "point_mean")
        variable.attrs = {"long_name": _TITLES[str(name)], "units": field.units if has_units else "1"}
    return TriggerRecord(position + 1, rule, data)


def _scores(rule: Trigger, years: Array, acted: Array, bad: Array, seed: int) -> dict[str, object]:
    table = scores.ActionTable.of(acted, bad)
    value = scores.value_interval(table, np.append(scores.COST_LOSS, rule.cost_loss_ratio or np.nan), seed)
    return {
        "count": ("kind", table.counts),
        **{name: ("estimate", list(scores.exact_interval(*rate))) for name, rate in table.rates().items()},
        "value": (("estimate", "cost_loss_ratio"), value[:, :-1]),
        "own_value": ("estimate", value[:, -1]),
        "p_value": scores.p_value_of_record(years, acted, bad),
        "skill_source": scores.skill_source(years, acted, bad),
        "has_trend": scores.has_trend(years, bad),
    }
