"""A project's inputs as the plain arrays that the folds work on."""

from dataclasses import replace

import numpy as np

from seasonal.models.method import ModelSettings
from seasonal.models.predictors import PredictorBlock
from seasonal.models.registry import get_method
from seasonal.prepare.collocation import collocate
from seasonal.prepare.inputs import Inputs, PairedPredictor
from seasonal.prepare.neighbourhoods import neighbourhoods
from seasonal.prepare.standard_indices import standard_indices
from seasonal.project.schema import Project
from seasonal.validation.training_data import ObservedPart, TrainingData, Treatment


def collocates(model: ModelSettings, predictor: PairedPredictor) -> bool:
    return "collocation" in get_method(model.method).needs and predictor.group in (
        model.predictors or [predictor.group]
    )


def training_data(project: Project, inputs: Inputs) -> TrainingData:
    tables = [project.predictors[predictor.position] for predictor in inputs.predictors]
    data = TrainingData(
        years=np.concatenate([inputs.years, inputs.forecast_years]).astype(int),
        y=inputs.predictand.values,
        area=inputs.predictand.points.area,
        blocks=tuple(_block(project, predictor, inputs) for predictor in inputs.predictors),
        treatments=tuple(
            Treatment(table.fill, table.detrend, optional=one.optional, screen=table.screen)
            for table, one in zip(tables, inputs.predictors, strict=True)
        ),
        treatment=Treatment(project.predictand.fill, project.predictand.detrend, project.predictand.transform),
        zero_bound=inputs.zero_bound,
        categories=project.categories,
        validation=project.validation,
        models=project.models,
        seed=project.seed,
        history=inputs.history,
        months=inputs.months,
        neighbourhoods=neighbourhoods(*(inputs.predictand.points.coordinate(axis) for axis in ("lat", "lon"))),
        normal_years=inputs.normal_years,
        normal_values=inputs.normal_values,
        predictand_for_fold=inputs.predictand_for_fold,
    )
    if project.update is None or (parts := inputs.under_way) is None:
        return data
    y, normal = np.split(parts.rest, [len(inputs.years)])
    observed = ObservedPart(parts.so_far, parts.share, parts.so_far_for_fold, project.update.product == "spi")
    return replace(data, y=y, normal_values=normal, predictand_for_fold=parts.rest_for_fold, under_way=observed)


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
    if any(collocates(model, predictor) for model in project.models):
        # `check` has reported the distant points already.
        links = {
            how: collocate(points, inputs.predictand.points, how, lambda _: None) for how in ("nearest", "bilinear")
        }
    # A screened field is no longer a map of temperatures.
    indices = None if project.predictors[predictor.position].screen else standard_indices(field)
    return PredictorBlock(
        field.name,
        predictor.group,
        field.values,
        points.area,
        is_field,
        labels,
        links,
        indices,
        predictor.kind == "model",
    )
