"""Read a project's data, check its settings against them, and pose the problem for the folds."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.errors import ProjectError, suggestion
from seasonal.findings import Finding, note, warning
from seasonal.models.method import ModelSettings
from seasonal.models.predictors import PredictorBlock
from seasonal.models.registry import get_method
from seasonal.models.transforms import NEED_NON_NEGATIVE
from seasonal.prepare.collocation import collocate
from seasonal.prepare.inputs import Inputs, PairedPredictor
from seasonal.prepare.pipeline import prepare
from seasonal.progress import SILENT, Progress
from seasonal.project.schema import Project
from seasonal.validation.climatology import climatology_rows
from seasonal.validation.folds import FoldRows, outer_folds
from seasonal.validation.members import members_of
from seasonal.validation.training_data import TrainingData, Treatment
from seasonal.workflow.products import check_issued

_LONG_RUN_SECONDS = 120


@contextmanager
def in_model_table(position: int, model: ModelSettings) -> Iterator[None]:
    """Say which `[[models]]` table a fault comes from."""
    try:
        yield
    except ProjectError as error:
        key = error.key or ("models", position)
        raise ProjectError(f"[[models]] {position + 1} ({model.name}): {error}", key) from None


def check(
    project: Project, folder: Path, progress: Progress = SILENT, arrays: Mapping[str, Any] | None = None
) -> Inputs:
    """The project's data, with every finding about them and the settings. Nothing is fitted."""
    history = any("history" in get_method(model.method).needs for model in project.models)
    inputs = prepare(project, folder, history=history, arrays=arrays, progress=progress)
    folds = outer_folds(inputs.years, project.validation)
    findings = [*_check_predictand(project, inputs), *_check_climatology(project, inputs, folds)]
    for position, model in enumerate(project.models):
        with in_model_table(position, model):
            findings += _check_model(project, model, inputs, len(folds))
    check_issued(project, inputs)
    if project.consensus is not None and project.consensus.overrides and len(inputs.forecast_years):
        season, year = inputs.predictand.season, int(inputs.forecast_years[-1])
        target = season.label(year) if season else year
        text = f"Its overrides are applied to {target}. Remove any that were meant for an earlier season."
        findings.append(warning("consensus", text))
    names = [model.name for model in project.models]
    if (reference := project.validation.reference) is not None and reference not in names:
        message = f"[validation], reference: there is no model '{reference}'. {suggestion(reference, names)}"
        raise ProjectError(message, ("validation", "reference"))
    if not project.validation.nested:
        text = "Settings are selected on the hindcasts that are then scored, so the skill shown is optimistic."
        findings.append(warning("validation", text))
    if not len(inputs.forecast_years):
        findings.append(note("forecast", "The predictors have no year after the training years, so none is forecast."))
    return replace(inputs, findings=(*inputs.findings, *findings))


def _lowest(inputs: Inputs) -> float:
    return float(np.nanmin(inputs.predictand.values))


def _check_predictand(project: Project, inputs: Inputs) -> Iterator[Finding]:
    transform, values = project.predictand.transform, inputs.predictand.values
    if transform in NEED_NON_NEGATIVE and _lowest(inputs) < 0:
        raise ProjectError(
            f"[predictand], transform: '{transform}' needs values of zero or more, and the lowest is "
            f"{_lowest(inputs):g}. Use 'empirical' or 'none'.",
            ("predictand", "transform"),
        )
    if inputs.zero_bound and _lowest(inputs) < 0:
        raise ProjectError(
            f"[predictand], zero_bound: it is on, but the lowest value is {_lowest(inputs):g}. Turn it off.",
            ("predictand", "zero_bound"),
        )
    if (limits := project.categories.thresholds) and (limits[0] > np.nanmax(values) or limits[1] <= _lowest(inputs)):
        raise ProjectError(
            f"[categories], thresholds: every value, from {_lowest(inputs):g} to {np.nanmax(values):g} "
            f"{inputs.predictand.units}, is in one outer category. Give limits inside that range.",
            ("categories", "thresholds"),
        )
    if project.conventions == "cpt" and transform != "none":
        yield warning("predictand", "With a transformation, the CPT conventions do not give CPT's exact numbers.")


def _check_climatology(project: Project, inputs: Inputs, folds: list[FoldRows]) -> Iterator[Finding]:
    if (period := project.categories.climatology) is None:
        return
    years, label = inputs.years, f"{period[0]}-{period[1]}"
    inside = climatology_rows(years, project.categories)
    if inside is None:
        raise ProjectError(
            f"[categories], climatology: too little of {label} lies in the training years, {years[0]}-{years[-1]}. "
            "Choose a period inside them.",
            ("categories", "climatology"),
        )
    if period[0] < years[0] or period[1] > years[-1]:
        yield warning("categories", f"Only the {inside.sum()} training years within {label} define the climatology.")
    if inside.mean() < 0.8:
        yield note(
            "categories",
            f"Outside {label} the categories need not be equally likely. Skill scores against climatology give the "
            "models some credit for that alone; the verdict's test of skill does not.",
        )
    if short := sum(climatology_rows(years[fold.train], project.categories) is None for fold in folds):
        yield note(
            "categories", f"{short} folds see too little of {label}, and take their climatology from all their years."
        )


def _check_model(project: Project, model: ModelSettings, inputs: Inputs, folds: int) -> Iterator[Finding]:
    method, groups = get_method(model.method), dict.fromkeys(predictor.group for predictor in inputs.predictors)
    for name in model.predictors:
        if name not in groups:
            raise ProjectError(f"there is no predictor named '{name}'. {suggestion(name, groups)}")
    members_of(model, project.models)
    for one in inputs.predictors:
        unseen = project.predictors[one.position].training_only and one.group in (model.predictors or groups)
        if unseen and one.group != getattr(model, "observed", None) and "members" not in method.needs:
            raise ProjectError(f"'{one.group}' is training_only. List this model's `predictors` without it.")
    distant: list[str] = []
    for one in inputs.predictors:
        if _collocates(model, one):
            collocate(one.field.points, inputs.predictand.points, "nearest", distant.append)
    yield from (warning(model.name, text) for text in distant)
    if method.non_negative and _lowest(inputs) < 0:
        raise ProjectError(
            f"the method '{model.method}' needs values of zero or more, and the lowest is {_lowest(inputs):g}. "
            "Choose another method."
        )
    if method.classifier or method.raw:
        if project.predictand.transform != "none":
            yield note(model.name, "This method works on the values as they are, so the transformation is not applied.")
        if project.predictand.detrend:
            yield note(
                model.name, "The predictand is not detrended for this method; the year is offered as a predictor."
            )
    seconds = (
        method.cost * folds * max(inputs.predictand.points.size / 1000, 0.5) * (1 + project.validation.permutations)
    )
    if seconds > _LONG_RUN_SECONDS:
        mend = "Fewer points, or zones, would be quicker."
        yield warning(model.name, f"Validation may take about {seconds / 60:.0f} minutes. {mend}")


def _collocates(model: ModelSettings, predictor: PairedPredictor) -> bool:
    return "collocation" in get_method(model.method).needs and predictor.group in (
        model.predictors or [predictor.group]
    )


def training_data(project: Project, inputs: Inputs) -> TrainingData:
    tables = [project.predictors[predictor.position] for predictor in inputs.predictors]
    return TrainingData(
        years=np.concatenate([inputs.years, inputs.forecast_years]).astype(int),
        y=inputs.predictand.values,
        area=inputs.predictand.points.area,
        blocks=tuple(_block(project, predictor, inputs) for predictor in inputs.predictors),
        treatments=tuple(Treatment(table.fill, table.detrend) for table in tables),
        treatment=Treatment(project.predictand.fill, project.predictand.detrend, project.predictand.transform),
        zero_bound=inputs.zero_bound,
        categories=project.categories,
        validation=project.validation,
        models=project.models,
        seed=project.seed,
        history=inputs.history,
        restate=inputs.restate,
    )


def _block(project: Project, predictor: PairedPredictor, inputs: Inputs) -> PredictorBlock:
    field, points = predictor.field, predictor.field.points
    # A table of series is taken one by one while a regression could afford that.
    is_field = points.size > (1 if points.kind == "grid" else len(inputs.years) // 3)
    labels: tuple[str, ...] = ()
    if points.kind != "grid" or not is_field:
        labels = (
            (field.name,) if points.size == 1 else tuple(f"{field.name} {n}" for n in points.coordinate(points.kind))
        )
    links = {}
    if any(_collocates(model, predictor) for model in project.models):
        # `check` has reported the distant points already.
        links = {
            how: collocate(points, inputs.predictand.points, how, lambda _: None) for how in ("nearest", "bilinear")
        }
    return PredictorBlock(field.name, predictor.group, field.values, points.area, is_field, labels, links)
