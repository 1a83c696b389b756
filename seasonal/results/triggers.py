"""triggers.nc: the record of each rule for early action, and what it says of the season to come."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError, suggestion
from seasonal.messages import Text
from seasonal.project.schema import Project
from seasonal.project.triggers import Trigger
from seasonal.project.update import period_of
from seasonal.results.folder import Results
from seasonal.seasons import Season

TRIGGERS_FILE = "triggers.nc"
OUTCOMES = (Text("Acted rightly"), Text("Acted in vain"), Text("Missed"), Text("Rightly quiet"))


@dataclass(frozen=True, eq=False)
class TriggerRecord:
    """`number` is the rule's place in the project, from 1. `data` is its part of triggers.nc."""

    number: int
    rule: Trigger
    data: xr.Dataset

    @property
    def season(self) -> Season | None:
        return Season.parse(text) if (text := self.data.attrs.get("season")) else None

    @property
    def year(self) -> int | None:
        """The year that is forecast, if there is one."""
        return int(self.data.attrs["forecast_year"]) if "forecast_year" in self.data.attrs else None

    @property
    def target(self) -> str:
        return "" if self.year is None else self.season.label(self.year) if self.season else str(self.year)

    def titled(self, title: str) -> Text:
        return Text("{where}: {what}", where=self.rule.name, what=title)

    @property
    def triggered(self) -> bool | None:
        """None if there is no forecast for the area."""
        return None if np.isnan(flag := self["triggered"]) else bool(flag)

    @property
    def skill_source(self) -> str:
        return str(self.data["skill_source"].item())

    @property
    def has_value(self) -> bool:
        """Whether the rule has told bad years from others, beyond chance and beyond a trend."""
        return self.skill_source in ("predictors", "update")

    @property
    def observed_months(self) -> Season | None:
        """Those that were joined to the forecast, in a season that is under way."""
        return Season.parse(text) if (text := self.data.attrs.get("observed_months")) else None

    def __getitem__(self, name: str) -> Array:
        return self.data[name].values

    def year_label(self, year: int) -> str:
        return self.season.year_label(year) if self.season else str(year)


def rules_of(project: Project) -> list[Trigger]:
    """With bad years dated as the data are. An SPI may begin in the year before its season."""
    shift = period.shift if (period := period_of(project)) else 0
    return [
        rule.model_copy(update={"bad_years": tuple(year + shift for year in rule.bad_years)})
        for rule in project.triggers
    ]


def model_of(rule: Trigger, project: Project) -> str:
    return rule.model or project.models[0].name


def trigger_records(results: Results, model: str | None = None) -> list[TriggerRecord]:
    """The rules that rest on `model`, or on any model that has finished."""
    records = []
    for number, rule in enumerate(rules_of(results.project), 1):
        own = model_of(rule, results.project)
        if own in results.models and model in (None, own):
            data = results._dataset(results.folder(own) / TRIGGERS_FILE)
            records.append(TriggerRecord(number, rule, data.sel(trigger=rule.name)))
    return records


def needed_records(results: Results, model: str | None = None) -> list[TriggerRecord]:
    """`trigger_records`, for a caller that cannot do without."""
    if not (records := trigger_records(results, model)):
        raise DataError(
            Text("these results have no trigger.")
            if model is None
            else Text("no trigger rests on the model '{name}'.", name=model),
            code="no_trigger",
            file=str(results.path),
            remedy=Text("Add a [[triggers]] table to the project, and run it again."),
        )
    return records


def trigger_named(results: Results, name: str | None) -> TriggerRecord:
    records = {record.rule.name: record for record in needed_records(results)}
    if name is not None and name not in records:
        cause, remedy = Text("there is no trigger '{name}'.", name=name), suggestion(str(name), records)
        raise DataError(cause, code="unknown_trigger", file=str(results.path), remedy=remedy)
    return records[next(iter(records)) if name is None else name]
