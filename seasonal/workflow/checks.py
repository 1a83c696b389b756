"""Read a project's data, and check its settings against them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.errors import ProjectError, suggestion
from seasonal.findings import Finding, listing, note, warning
from seasonal.messages import Text, joined
from seasonal.models.method import ModelSettings
from seasonal.models.registry import get_method
from seasonal.models.transforms import NEED_NON_NEGATIVE
from seasonal.prepare.collocation import collocate
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.pipeline import prepare
from seasonal.progress import SILENT, Progress
from seasonal.project.monthly import monthly_tables
from seasonal.project.schema import Project
from seasonal.validation.climatology import climatology_rows
from seasonal.validation.folds import FoldRows, outer_folds
from seasonal.validation.members import members_of
from seasonal.workflow.products import check_issued
from seasonal.workflow.training_data import collocates

_LONG_RUN_SECONDS = 120


@contextmanager
def in_model_table(position: int, model: ModelSettings) -> Iterator[None]:
    """Say which `[[models]]` table a fault comes from."""
    try:
        yield
    except ProjectError as error:
        place = joined([f"[[models]] {position + 1} ({model.name})", error.place], ", ")
        raise error.replace(place=place, key=error.key or ("models", position)) from None


def check(
    project: Project,
    folder: Path,
    progress: Progress = SILENT,
    arrays: Mapping[str, Any] | None = None,
    *,
    prepare: Callable[..., Inputs] = prepare,
) -> Inputs:
    """The project's data, with every finding about them and the settings. Nothing is fitted.

    `prepare` may be one that remembers what it has read.
    """
    history = any("history" in get_method(model.method).needs for model in project.models)
    inputs = prepare(
        project, folder, history=history, monthly=monthly_tables(project), arrays=arrays, progress=progress
    )
    folds = outer_folds(inputs.years, project.validation)
    findings = [*_check_predictand(project, inputs), *_check_climatology(project, inputs, folds)]
    for position, model in enumerate(project.models):
        with in_model_table(position, model):
            findings += _check_model(project, model, inputs, len(folds))
    if project.categories.sets or project.forecast.ensemble:
        from seasonal.workflow.distribution_checks import check_distribution_products

        findings += check_distribution_products(project, inputs)
    check_issued(project, inputs)
    if project.triggers:
        from seasonal.workflow.trigger_checks import check_triggers

        findings += check_triggers(project, inputs)
    if project.judgements:
        from seasonal.workflow.judgements import check_judgements

        findings += check_judgements(project, inputs)
    if (
        project.consensus is not None
        and any(one.season is None for one in project.consensus.overrides)
        and len(inputs.forecast_years)
    ):
        season, year = inputs.predictand.season, int(inputs.forecast_years[-1])
        target = season.label(year) if season else year
        cause = Text("Its overrides are applied to {target}.", target=target)
        remedy = Text("Remove any that were meant for an earlier season.")
        findings.append(warning("consensus", cause, code="overrides_applied", remedy=remedy))
    if project.update is not None and project.consensus is not None and project.consensus.overrides:
        cause = Text("The overrides are of the whole season, so they must allow for the months already observed.")
        remedy = Text("Remove any that were made before the season began.")
        findings.append(warning("consensus", cause, code="overrides_in_update", remedy=remedy))
    names = [model.name for model in project.models]
    if (reference := project.validation.reference) is not None and reference not in names:
        raise ProjectError(
            Text("there is no model '{name}'.", name=reference),
            ("validation", "reference"),
            code="unknown_model",
            place="[validation], reference",
            remedy=suggestion(reference, names),
        )
    if not project.validation.nested:
        cause = Text("Settings are selected on the hindcasts that are then scored, so the skill shown is optimistic.")
        findings.append(warning("validation", cause, code="not_nested"))
    if not len(inputs.forecast_years):
        cause = Text("The predictors have no year after the training years, so none is forecast.")
        findings.append(note("forecast", cause, code="no_forecast_year"))
    return replace(inputs, findings=(*inputs.findings, *findings))


def _lowest(inputs: Inputs) -> float:
    return float(np.nanmin(inputs.predictand.values))


def _check_predictand(project: Project, inputs: Inputs) -> Iterator[Finding]:
    transform, values = project.predictand.transform, inputs.predictand.values
    if transform in NEED_NON_NEGATIVE and _lowest(inputs) < 0:
        raise ProjectError(
            Text(
                "'{transform}' needs values of zero or more, and the lowest is {lowest:g}.",
                transform=transform,
                lowest=_lowest(inputs),
            ),
            ("predictand", "transform"),
            place="[predictand], transform",
            code="negative_values",
            remedy=Text("Use 'empirical' or 'none'."),
        )
    if inputs.zero_bound and _lowest(inputs) < 0:
        raise ProjectError(
            Text("it is on, but the lowest value is {lowest:g}.", lowest=_lowest(inputs)),
            ("predictand", "zero_bound"),
            place="[predictand], zero_bound",
            code="negative_values",
            remedy=Text("Turn it off."),
        )
    if (limits := project.categories.thresholds) and (limits[0] > np.nanmax(values) or limits[1] <= _lowest(inputs)):
        raise ProjectError(
            Text(
                "every value, from {lowest:g} to {highest:g} {units}, is in one outer category.",
                lowest=_lowest(inputs),
                highest=np.nanmax(values),
                units=inputs.predictand.units,
            ),
            ("categories", "thresholds"),
            place="[categories], thresholds",
            code="thresholds_outside",
            remedy=Text("Give limits inside that range."),
        )
    if project.conventions == "cpt" and transform != "none":
        yield warning(
            "predictand",
            Text("With a transformation, the CPT conventions do not give CPT's exact numbers."),
            code="not_cpt_numbers",
        )


def _check_climatology(project: Project, inputs: Inputs, folds: list[FoldRows]) -> Iterator[Finding]:
    if (period := project.categories.climatology) is None:
        return
    years, label = inputs.years, f"{period[0]}-{period[1]}"
    inside = climatology_rows(years, project.categories)
    if inside is None:
        raise ProjectError(
            Text(
                "too little of {period} lies in the training years, {first}-{last}.",
                period=label,
                first=years[0],
                last=years[-1],
            ),
            ("categories", "climatology"),
            place="[categories], climatology",
            code="climatology_outside",
            remedy=Text("Choose a period inside them."),
        )
    others = np.setdiff1d(inputs.normal_years, inputs.forecast_years[-1:])
    observed = np.union1d(years[inside], others)
    if len(others):
        cause = Text(
            "The climatology also uses these years of {period}, which are not training years: {years}.",
            period=label,
            years=listing(others),
        )
        yield note("categories", cause, code="normal_years_added")
    if period[0] < observed[0] or period[1] > observed[-1]:
        yield warning(
            "categories",
            Text(
                "Only the {count} years of {period} that are observed before the forecast define the climatology.",
                count=len(observed),
                period=label,
            ),
            code="climatology_cut",
        )
    if inside.mean() < 0.8 and not project.validation.calibrate:
        yield note(
            "categories",
            Text(
                "Outside {period} the categories need not be equally likely. Skill scores against climatology give the "
                "models some credit for that alone; the verdict's test of skill does not.",
                period=label,
            ),
            code="outside_climatology",
        )
    if short := sum(climatology_rows(years[fold.train], project.categories) is None for fold in folds):
        yield note(
            "categories",
            Text(
                "{count} folds see too little of {period}, and take their climatology from all their years.",
                count=short,
                period=label,
            ),
            code="folds_lack_climatology",
        )


def _check_model(project: Project, model: ModelSettings, inputs: Inputs, folds: int) -> Iterator[Finding]:
    method, groups = get_method(model.method), dict.fromkeys(predictor.group for predictor in inputs.predictors)
    for name in model.predictors:
        if name not in groups:
            raise ProjectError(
                Text("there is no predictor named '{name}'.", name=name),
                code="unknown_predictor",
                remedy=suggestion(name, groups),
            )
    members_of(model, project.models)
    for one in inputs.predictors:
        unseen = project.predictors[one.position].training_only and one.group in (model.predictors or groups)
        if unseen and one.group != getattr(model, "observed", None) and "members" not in method.needs:
            raise ProjectError(
                Text("'{name}' is training_only.", name=one.group),
                code="training_only",
                remedy=Text("List this model's `predictors` without it."),
            )
    if method.check is not None:
        method.check(
            model, [one.field.values for one in inputs.predictors if one.group in (model.predictors or groups)]
        )
    distant: list[str] = []
    for one in inputs.predictors:
        if collocates(model, one):
            collocate(one.field.points, inputs.predictand.points, "nearest", distant.append)
    yield from (warning(model.name, text, code="predictor_far_away") for text in distant)
    if method.non_negative and _lowest(inputs) < 0:
        raise ProjectError(
            Text(
                "the method '{method}' needs values of zero or more, and the lowest is {lowest:g}.",
                method=model.method,
                lowest=_lowest(inputs),
            ),
            code="negative_values",
            remedy=Text("Choose another method."),
        )
    if method.classifier or method.raw:
        if project.predictand.transform != "none":
            yield note(
                model.name,
                Text("This method works on the values as they are, so the transformation is not applied."),
                code="transform_not_applied",
            )
        if project.predictand.detrend:
            yield note(
                model.name,
                Text("The predictand is not detrended for this method; the year is offered as a predictor."),
                code="year_as_predictor",
            )
    seconds = (
        method.cost * folds * max(inputs.predictand.points.size / 1000, 0.5) * (1 + project.validation.permutations)
    )
    if seconds > _LONG_RUN_SECONDS:
        yield warning(
            model.name,
            Text("Validation may take about {minutes:.0f} minutes.", minutes=seconds / 60),
            code="long_run",
            remedy=Text("Fewer points, or zones, would be quicker."),
        )
