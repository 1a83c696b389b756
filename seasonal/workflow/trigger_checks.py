"""Check the `[[triggers]]` against the data. Nothing is fitted."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError, suggestion
from seasonal.findings import Finding, listing, note, warning
from seasonal.messages import Text, joined
from seasonal.prepare.areas import area_weights
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.pairing import dated
from seasonal.prepare.places import mention
from seasonal.project.schema import Project
from seasonal.project.triggers import Trigger
from seasonal.results.triggers import rules_of
from seasonal.validation.training_data import TrainingData
from seasonal.validation.triggers import area_data, area_values, events_on_record
from seasonal.workflow.training_data import training_data

_FEWEST_YEARS = 15
# With fewer bad years, even a rule that catches most of them seldom passes the test against chance.
_FEW_EVENTS = 5


@contextmanager
def in_trigger_table(position: int, rule: Trigger) -> Iterator[None]:
    """Say which `[[triggers]]` table a fault comes from."""
    try:
        yield
    except ProjectError as error:
        own = error.key if error.key[:1] and error.key[0] in Trigger.model_fields else ()
        place = joined([f"[[triggers]] {position + 1}", *map(str, own)], ", ")
        raise error.replace(place=place, key=("triggers", position, *own)) from None


def check_triggers(project: Project, inputs: Inputs) -> list[Finding]:
    data, models, findings = training_data(project, inputs), [model.name for model in project.models], []
    for position, rule in enumerate(rules_of(project)):
        with in_trigger_table(position, rule):
            if rule.model is not None and rule.model not in models:
                cause = Text("there is no model '{name}'.", name=rule.model)
                raise ProjectError(cause, ("model",), code="unknown_model", remedy=suggestion(rule.model, models))
            weights = area_weights(rule, inputs)
            area = area_data(data, weights)
            findings += [*_check_area(rule, inputs, weights, area), *_check_event(rule, inputs, area)]
    return findings


def _check_area(rule: Trigger, inputs: Inputs, weights: Array, area: TrainingData) -> Iterator[Finding]:
    field, absent = inputs.predictand, np.isnan(area_values(area))
    if (~absent).sum() < _FEWEST_YEARS:
        raise ProjectError(
            Text(
                "the area has a value in {count} years, and a trigger needs at least {needed}.",
                count=(~absent).sum(),
                needed=_FEWEST_YEARS,
            ),
            code="area_too_short",
            remedy=Text("Choose another area, or use more years."),
        )
    points = mention(field.points, weights > 0)
    yield note(rule.name, Text("The trigger is on the mean of {points}.", points=points), code="trigger_area")
    lat, lon = (field.points.coordinate(axis) for axis in ("lat", "lon"))
    if (rule.regions or rule.domain) and (unplaced := np.isnan(lat + lon) & (weights == 0)).any():
        cause = Text("Not in the area, for lack of a position: {points}.", points=mention(field.points, unplaced))
        yield warning(rule.name, cause, code="trigger_points_unplaced")
    if (partial := np.isnan(field.values[:, weights > 0]).any(1) & ~absent).any():
        cause = Text(
            "In these years part of the area is missing, so the anomalies of the rest are averaged: {years}.",
            years=listing(inputs.years[partial], 10),
        )
        yield note(rule.name, cause, code="trigger_area_gaps")
    if absent.any():
        cause = Text(
            "In these years over half of the area is missing, so they are not scored: {years}.",
            years=listing(inputs.years[absent], 10),
        )
        yield warning(rule.name, cause, code="trigger_years_missing")


def _check_event(rule: Trigger, inputs: Inputs, area: TrainingData) -> Iterator[Finding]:
    field, known = inputs.predictand, np.isfinite(area_values(area))
    values, years, events = area_values(area)[known], inputs.years[known], events_on_record(area, rule)
    if rule.bad_years:
        if not 0 < events.mean() <= 0.5:
            raise ProjectError(
                Text(
                    "{count} of the area's {total} years, {first}-{last}, are in this list.",
                    count=events.sum(),
                    total=len(years),
                    first=years[0],
                    last=years[-1],
                ),
                ("bad_years",),
                code="bad_years_unusable",
                remedy=Text("List at least one of them, and at most half."),
            )
        cause = Text(
            "The bad seasons are {seasons}. Every other training year counts as not bad.",
            seasons=listing((dated(field.season, year) for year in years[events]), 20),
        )
        yield note(rule.name, cause, code="bad_years_read")
        if len(unused := np.setdiff1d(rule.bad_years, years)):
            cause = Text(
                "These bad years are not in the area's record, and are not scored: {years}.", years=listing(unused, 10)
            )
            yield warning(rule.name, cause, code="bad_years_unused")
    elif events.all() or not events.any():
        raise ProjectError(
            Text("the event happened in every year.") if events.any() else Text("the event never happened."),
            ("one_year_in" if rule.amount is None else "amount",),
            code="event_not_on_record",
            remedy=Text(
                "The area's values run from {lowest:.4g} to {highest:.4g} {units}. Give an `amount` inside that range.",
                lowest=values.min(),
                highest=values.max(),
                units=field.units,
            ),
        )
    elif (
        rule.event_share
        and (np.unique(values, return_counts=True)[1].max() > 2)
        and (abs(events.mean() - rule.event_share) > 1.5 / len(events))
    ):
        cause = Text(
            "Many years have the same value, so the event happened in {count} of the {total} years.",
            count=events.sum(),
            total=len(events),
        )
        yield warning(rule.name, cause, code="event_tied")
    if events.sum() < _FEW_EVENTS:
        cause = Text("Bad years on record: {count}. That is too few to judge a rule well.", count=events.sum())
        yield warning(rule.name, cause, code="few_events", remedy=Text("Choose a less rare event, or use more years."))
