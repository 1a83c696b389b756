"""A whole run: read, validate, score, forecast, write, draw."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.atomic import safe_names
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.prepare.inputs import Inputs
from seasonal.progress import SILENT, Progress
from seasonal.project.files import resolve
from seasonal.project.schema import Project
from seasonal.results import datasets
from seasonal.results.assets import keep_assets
from seasonal.results.folder import Results, open_results
from seasonal.results.netcdf import write_dataset
from seasonal.results.overrides import tie_overrides
from seasonal.results.publish import publishing
from seasonal.results.record import describe_run, write_record
from seasonal.results.run_record import ModelRecord
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.fold_data import present_blocks
from seasonal.validation.folds import final_rows
from seasonal.validation.hindcast import validate
from seasonal.validation.likeness import likeness
from seasonal.validation.training_data import TrainingData
from seasonal.verification.assess import Assessment
from seasonal.verification.pairs import ForecastPairs
from seasonal.workflow.checks import check, in_model_table
from seasonal.workflow.contributions import Pooled, write_contributions
from seasonal.workflow.evaluation import RunOptions, cases_of, explain, forecast_findings, score_model
from seasonal.workflow.judged import judged_points
from seasonal.workflow.products import check_maps, product_findings, write_products
from seasonal.workflow.training_data import training_data


def default_output(project_file: Path) -> Path:
    """`results` beside a `project.toml`; beside any other, one named after it, so that projects can share a folder."""
    return project_file.with_name("results" if project_file.stem == "project" else f"{project_file.stem}_results")


def run(
    project: Project,
    folder: Path,
    out: Path,
    *,
    figures: bool = True,
    significance: bool | None = None,
    threads: int | None = None,
    progress: Progress = SILENT,
    arrays: Mapping[str, Any] | None = None,
) -> Results:
    """Run a project whose paths are relative to `folder`, and replace the results in `out`.

    Without `figures` there are no figures or report. `significance`, the resampling tests, follows it by default.
    `arrays` stand in for the files that they name.
    """
    fitted = 0.65 if figures else 0.97
    with publishing(out) as draft:
        inputs = check(project, folder, progress.part(0, 0.1), arrays)
        if figures:
            check_maps(project.maps, partial(resolve, folder), inputs.predictand.points.used)
        record = describe_run(project, folder, out, inputs)
        record["assets"] = keep_assets(project.maps, partial(resolve, folder), draft)
        _write_zones(inputs, draft)
        job = _Run(
            project,
            folder,
            inputs,
            training_data(project, inputs),
            RunOptions(figures if significance is None else significance, threads),
        )
        outcome, findings = _run_models(job, draft, progress.part(0.1, fitted))
        findings = [*inputs.findings, *findings]
        write_record(draft, record | outcome, findings)
        if late := product_findings(open_results(draft), figures=figures):
            write_record(draft, record | outcome, [*findings, *late])
        tie_overrides(draft, out, folder)
        write_products(open_results(draft), progress.part(fitted, 1), figures=figures)
        progress.check()
    return open_results(out)


def _write_zones(inputs: Inputs, draft: Path) -> None:
    if (regions := inputs.regions) is None:
        return
    write_dataset(datasets.zones_dataset(regions.names, regions.weights, inputs.predictand), draft / "zones.nc")
    if regions.shapes is not None:
        from seasonal.formats.polygons import write_geojson

        write_geojson(draft / "zones.geojson", regions.shapes, [{"name": name} for name in regions.names])


@dataclass(frozen=True)
class _Run:
    """What every model of a run shares. Paths of the project are relative to `folder`."""

    project: Project
    folder: Path
    inputs: Inputs
    data: TrainingData
    options: RunOptions


@dataclass(frozen=True)
class _ModelOutcome:
    record: ModelRecord
    cases: ForecastPairs
    assessment: Assessment
    final: FoldForecast


def _run_models(job: _Run, draft: Path, progress: Progress) -> tuple[dict[str, Any], list[Finding]]:
    """Write every model's files. Returns their part of the record, and what they have to tell."""
    project, reference = job.project, job.project.validation.reference
    folders = safe_names(model.name for model in project.models)
    finished: dict[str, _ModelOutcome] = {}
    # The reference model runs first, since the others are scored against it.
    ordered = sorted(enumerate(project.models), key=lambda entry: entry[1].name != reference)
    for done, (position, model) in enumerate(ordered):
        share = progress.part(done / len(ordered), (done + 1) / len(ordered))
        against = finished[reference].cases if reference is not None and reference in finished else None
        with in_model_table(position, model):
            finished[model.name] = _run_model(job, model, against, draft / folders[model.name], share)
    outcomes = {model.name: finished[model.name] for model in project.models}
    findings = [*forecast_findings(job.data, job.inputs, outcomes[project.models[0].name].final.climatology)]
    for name, outcome in outcomes.items():
        findings += [replace(one, source=name) for one in outcome.final.notes]
    record: dict[str, Any] = {"models": {name: outcome.record.model_dump() for name, outcome in outcomes.items()}}
    if len(outcomes) > 1:
        from seasonal.verification.comparison import compare

        record["comparison"] = compare(
            {name: outcome.cases for name, outcome in outcomes.items()},
            resample=job.options.resample,
            seed=project.seed,
            assessed={name: outcome.assessment for name, outcome in outcomes.items()},
        ).model_dump()
    return record, findings


def _run_model(
    job: _Run, model: ModelSettings, reference: ForecastPairs | None, folder: Path, progress: Progress
) -> _ModelOutcome:
    project, data, inputs, options = job.project, job.data, job.inputs, job.options
    # With several predictors, each is also validated alone.
    groups = len(model.predictors or {block.group for block in data.blocks})
    own_share = 1 / groups if options.resample else 1
    whole, progress = progress, progress.part(0, own_share)
    began, level = time.perf_counter(), project.forecast.interval
    validated = 0.05 if options.resample and project.validation.permutations else 0.7
    hindcast, final = validate(data, model, level=level, threads=options.threads, progress=progress.part(0, validated))
    seconds = time.perf_counter() - began
    progress.step(validated, Text("Scoring {name}", name=model.name))
    judged = judged_points(final.climatology, inputs, project.maps, partial(resolve, job.folder))
    cases = replace(cases_of(hindcast, judged), likeness=likeness(data, model))
    assessment = score_model(data, model, cases, inputs, reference, options, progress.part(validated, 0.95))

    progress.step(0.95, Text("Saving {name}", name=model.name))
    folder.mkdir()
    used = [inputs.predictors[number].field for number in present_blocks(data, model, final_rows(data))]
    span = np.arange(inputs.span[0], inputs.span[1] + 1)
    write_dataset(datasets.hindcast_dataset(cases, inputs.predictand, span), folder / "hindcast.nc")
    write_dataset(datasets.skill_dataset(assessment.point_scores, inputs.predictand), folder / "skill.nc")
    write_dataset(assessment.summary, folder / "verification.nc")
    write_dataset(datasets.diagnostics_dataset(explain(data, model, final), inputs, used), folder / "diagnostics.nc")
    if cases.likeness is not None:
        write_dataset(datasets.likeness_dataset(cases.likeness), folder / "likeness.nc")
    if len(inputs.forecast_years):
        write_dataset(datasets.forecast_dataset(final, inputs, level), folder / "forecast.nc")
    if options.resample:
        pooled = Pooled(data, inputs, model, cases, final)
        found = write_contributions(pooled, folder, options.threads, whole.part(own_share, 1))
        final = replace(final, notes=(*final.notes, *found))
    record = ModelRecord(
        method=model.method,
        folder=folder.name,
        chosen=dict(final.chosen),
        optimistic=not project.validation.nested,
        seconds=round(seconds, 2),
        scores=assessment.scores,
        verdict=assessment.verdict,
        has_skill=assessment.has_skill,
        skill_source=assessment.skill_source,
        trusted_places=assessment.trusted_places,
    )
    return _ModelOutcome(record, cases, assessment, final)
