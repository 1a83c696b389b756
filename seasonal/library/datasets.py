"""Validate, fit and forecast an `ArrayProject`, with the results as datasets."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.findings import Finding
from seasonal.library.arguments import as_arguments
from seasonal.library.further import further_forecasts, further_hindcasts
from seasonal.library.problem import ArrayProject
from seasonal.prepare.inputs import Inputs
from seasonal.progress import SILENT
from seasonal.reporting import tell
from seasonal.results import datasets
from seasonal.validation.category_sets import read_sets
from seasonal.validation.fitting import FoldForecast, forecast_fold
from seasonal.validation.fold_data import present_blocks
from seasonal.validation.folds import final_rows
from seasonal.validation.hindcast import validate
from seasonal.validation.likeness import likeness
from seasonal.validation.members import is_optimistic
from seasonal.validation.training_data import TrainingData
from seasonal.workflow.evaluation import RunOptions, cases_of, explain, forecast_findings, search_p_value
from seasonal.workflow.judged import judged_points
from seasonal.workflow.training_data import training_data

# What `verify` needs of each hindcast's whole distribution. A run scores these at once, and does not save them.
_OF_DISTRIBUTIONS = {
    "crps": "Continuous ranked probability score of the forecast",
    "climatological_crps": "Continuous ranked probability score of the climatology",
    "variance": "Variance of the forecast distribution",
}


@dataclass(frozen=True)
class FittedModel:
    """`told` are the lines of all the findings so far."""

    problem: ArrayProject
    inputs: Inputs
    chosen: dict[str, object]
    patterns: xr.Dataset
    told: str


def hindcasts(problem: ArrayProject) -> xr.Dataset:
    problem = problem.for_training()
    project, model, inputs = problem.project, problem.model, problem.inputs()
    told, data, field = tell(inputs.findings, problem.known), training_data(project, inputs), inputs.predictand
    with as_arguments():
        readers = [lambda _, forecast: read_sets(data, forecast)] if project.categories.sets else []
        hindcast, final = validate(data, model, level=project.forecast.interval, readers=readers)
    judged = judged_points(final.climatology, inputs, project.maps, Path)
    cases, span = cases_of(hindcast, judged), np.arange(inputs.span[0], inputs.span[1] + 1)
    dataset = datasets.hindcast_dataset(cases, field, span)
    for name, title in _OF_DISTRIBUTIONS.items():
        if name in cases.parts:
            values = field.points.unflatten(cases.parts[name], ("year",)).assign_coords(year=cases.years)
            dataset[name] = values.assign_attrs(long_name=title)
    if project.categories.sets:
        dataset = dataset.assign(further_hindcasts(project, inputs, hindcast, cases.area))
    if (alike := likeness(data, model)) is not None:
        dataset = dataset.assign(datasets.likeness_dataset(alike).assign_coords(other_year=alike.years))
    if project.validation.permutations:
        dataset.attrs["search_p_value"] = search_p_value(data, model, judged, RunOptions(True, None), SILENT)
        dataset.attrs["search_cases"] = int(np.isfinite(cases.probability[:, 0]).sum())
    dataset.attrs |= {"optimistic": int(is_optimistic(model, project.validation)), "seed": project.seed}
    return _described(dataset, problem, inputs, tell(_notes(final, problem), told))


def fit(problem: ArrayProject) -> FittedModel:
    problem = problem.for_training()
    inputs, model = problem.inputs(), problem.model
    told, data = tell(inputs.findings, problem.known), training_data(problem.project, inputs)
    final = _final_fit(data, problem)
    used = [inputs.predictors[number].field for number in present_blocks(data, model, final_rows(data))]
    patterns = datasets.diagnostics_dataset(explain(data, model, final), inputs, used)
    return FittedModel(problem, inputs, dict(final.chosen), patterns, tell(_notes(final, problem), told))


def forecasts(fitted: FittedModel, new: Mapping[str, xr.DataArray]) -> xr.Dataset:
    """The later years are forecast together, as a project does. Any other is forecast by a fit that leaves it out."""
    problem, told, parts = fitted.problem, fitted.told, []
    years = np.unique(np.concatenate([problem.target_years(name, array) for name, array in new.items()]))
    if len(later := years[years > fitted.inputs.span[1]]) > 1:
        together = problem.forecasting(new, later, named=False)
        if len((inputs := together.inputs()).forecast_years):
            dataset, told = _forecast(together, inputs, told)
            parts, years = [dataset], np.setdiff1d(years, inputs.forecast_years)
    for year in years:
        alone = problem.forecasting(new, np.array([year]), named=True)
        dataset, told = _forecast(alone, alone.inputs(), told)
        parts.append(dataset)
    whole = parts[0]
    if len(parts) > 1:
        # Each fit has a climatology of its own.
        whole = xr.concat(parts, "year", data_vars="all", coords="minimal", compat="override", join="exact")
        if "pattern_year" in whole.coords:
            whole["pattern_year"] = (
                ("year", "member"),
                [one["pattern_year"].values for one in parts for _ in one["year"]],
            )
            whole = whole.set_coords("pattern_year")
    return _described(whole.sortby("year"), problem, fitted.inputs, told)


def _forecast(problem: ArrayProject, inputs: Inputs, told: str) -> tuple[xr.Dataset, str]:
    data = training_data(problem.project, inputs)
    final = _final_fit(data, problem)
    told = tell([*inputs.findings, *forecast_findings(data, inputs, final.climatology), *_notes(final, problem)], told)
    forecast = datasets.forecast_dataset(final, inputs, problem.project.forecast.interval)
    return forecast.assign(further_forecasts(problem.project, inputs, data, final, forecast)), told


def _final_fit(data: TrainingData, problem: ArrayProject) -> FoldForecast:
    with as_arguments():
        if data.validation.nested:
            return forecast_fold(data, problem.model, final_rows(data), explain=True)
        return validate(data, problem.model)[1]


def _notes(final: FoldForecast, problem: ArrayProject) -> Iterable[Finding]:
    return (replace(one, source=problem.model.name) for one in final.notes)


def _described(dataset: xr.Dataset, problem: ArrayProject, inputs: Inputs, told: str) -> xr.Dataset:
    """The probabilities say what they are of, since they are often taken out and drawn alone."""
    field, categories = inputs.predictand, problem.project.categories
    subject = {
        **{key: dataset.attrs[key] for key in ("predictand", "season")},
        "quantity": field.quantity,
        "terciles": int(not (categories.quantiles or categories.thresholds)),
    }
    dataset["probability"].attrs |= subject
    about = {"model": problem.model.name, "aggregate": field.aggregate, "zero_bound": int(inputs.zero_bound)}
    return dataset.assign_attrs(subject | about, findings=told)
