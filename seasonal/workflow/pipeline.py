"""A whole run: read, validate, score, forecast, write, draw."""

import time
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.atomic import safe_names
from seasonal.findings import Finding
from seasonal.models.method import ModelSettings
from seasonal.prepare.inputs import Inputs
from seasonal.progress import SILENT, Progress
from seasonal.project.files import resolve
from seasonal.project.schema import Project
from seasonal.results import datasets
from seasonal.results.assets import keep_assets
from seasonal.results.folder import Results, open_results
from seasonal.results.netcdf import write_dataset
from seasonal.results.publish import publishing
from seasonal.results.record import describe_run, write_record
from seasonal.validation.hindcast import validate
from seasonal.validation.training_data import TrainingData
from seasonal.verification.pairs import ForecastPairs
from seasonal.workflow.checks import check, in_model_table
from seasonal.workflow.evaluation import RunOptions, cases_of, explain, score_model
from seasonal.workflow.products import check_maps, write_products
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
    threads: int | None = None,
    progress: Progress = SILENT,
    arrays: Mapping[str, Any] | None = None,
) -> Results:
    """Run a project whose paths are relative to `folder`, and replace the results in `out`.

    Without `figures` there are no figures, report or resampling tests. `arrays` stand in for the files that they name.
    """
    fitted = 0.65 if figures else 0.97
    with publishing(out) as draft:
        inputs = check(project, folder, progress.part(0, 0.1), arrays)
        if figures:
            check_maps(project.maps, partial(resolve, folder), inputs.predictand.points.used)
        record = describe_run(project, folder, out, inputs)
        record["assets"] = keep_assets(project.maps, partial(resolve, folder), draft)
        _write_zones(inputs, draft)
        outcome, findings = _run_models(
            project, inputs, draft, RunOptions(figures, threads), progress.part(0.1, fitted)
        )
        write_record(draft, record | outcome, [*inputs.findings, *findings])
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


def _run_models(
    project: Project, inputs: Inputs, draft: Path, options: RunOptions, progress: Progress
) -> tuple[dict[str, Any], list[Finding]]:
    """Write every model's files. Returns their part of the record, and what they have to tell."""
    data, reference = training_data(project, inputs), project.validation.reference
    folders = safe_names(model.name for model in project.models)
    entries: dict[str, Any] = {model.name: {} for model in project.models}
    cases: dict[str, ForecastPairs] = {}
    findings: list[Finding] = []
    # The reference model runs first, since the others are scored against it.
    ordered = sorted(enumerate(project.models), key=lambda entry: entry[1].name != reference)
    for done, (position, model) in enumerate(ordered):
        share = progress.part(done / len(ordered), (done + 1) / len(ordered))
        against = cases.get(reference) if reference else None
        with in_model_table(position, model):
            entry, cases[model.name], notes = _run_model(
                project, data, model, inputs, against, draft / folders[model.name], options, share
            )
        entries[model.name] = entry
        findings += [replace(one, source=model.name) for one in notes]
    if len(cases) == 1:
        return {"models": entries}, findings
    from seasonal.verification.comparison import compare

    comparison = compare({name: cases[name] for name in entries}, resample=options.resample, seed=project.seed)
    return {"models": entries, "comparison": comparison.model_dump()}, findings


def _run_model(
    project: Project,
    data: TrainingData,
    model: ModelSettings,
    inputs: Inputs,
    reference: ForecastPairs | None,
    folder: Path,
    options: RunOptions,
    progress: Progress,
) -> tuple[dict[str, Any], ForecastPairs, tuple[Finding, ...]]:
    began = time.perf_counter()
    validated = 0.05 if options.resample and project.validation.permutations else 0.7
    hindcast, final = validate(
        data, model, level=project.forecast.interval, threads=options.threads, progress=progress.part(0, validated)
    )
    seconds = time.perf_counter() - began
    progress.step(validated, f"Scoring {model.name}")
    cases = cases_of(hindcast)
    assessment = score_model(data, model, cases, inputs, reference, options, progress.part(validated, 0.95))

    progress.step(0.95, f"Saving {model.name}")
    folder.mkdir()
    used = [one.field for one in inputs.predictors if not model.predictors or one.group in model.predictors]
    span = np.arange(inputs.span[0], inputs.span[1] + 1)
    write_dataset(datasets.hindcast_dataset(cases, inputs.predictand, span), folder / "hindcast.nc")
    write_dataset(datasets.skill_dataset(assessment.point_scores, inputs.predictand), folder / "skill.nc")
    write_dataset(assessment.summary, folder / "verification.nc")
    write_dataset(datasets.diagnostics_dataset(explain(data, model, final), inputs, used), folder / "diagnostics.nc")
    if len(inputs.forecast_years):
        write_dataset(datasets.forecast_dataset(final, inputs, project.forecast.interval), folder / "forecast.nc")
    entry = {
        "method": model.method,
        "folder": folder.name,
        "chosen": final.chosen,
        "optimistic": not project.validation.nested,
        "seconds": round(seconds, 2),
        "scores": assessment.scores,
        "verdict": assessment.verdict,
        "has_skill": assessment.has_skill,
    }
    return entry, cases, final.notes
