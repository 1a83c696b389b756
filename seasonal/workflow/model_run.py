"""One model's part of a run: its fit and scores, and its files."""

import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.progress import Progress
from seasonal.project.schema import Project
from seasonal.results import datasets
from seasonal.results.contributions import FILE
from seasonal.results.netcdf import write_dataset
from seasonal.results.run_record import ModelRecord
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.fold_data import present_blocks
from seasonal.validation.folds import final_rows
from seasonal.validation.hindcast import validate
from seasonal.validation.likeness import likeness
from seasonal.validation.members import is_optimistic
from seasonal.verification.assess import Assessment
from seasonal.verification.pairs import ForecastPairs
from seasonal.workflow.contributions import Pooled, write_contributions
from seasonal.workflow.evaluation import cases_of, explain, score_model
from seasonal.workflow.further import ProductFiles, ValidatedModel, further_products
from seasonal.workflow.setup import RunSetup


@dataclass(eq=False)
class ScoredModel:
    """A model validated, scored and fitted. `contributions` are their file and findings, once they are measured."""

    model: ModelSettings
    cases: ForecastPairs
    assessment: Assessment
    final: FoldForecast
    diagnostics: xr.Dataset
    judged: Array
    seconds: float
    further: tuple[ProductFiles, ...] = ()
    contributions: tuple[bytes | None, list[Finding]] | None = field(default=None, init=False)

    def record(self, project: Project, folder: str) -> ModelRecord:
        return ModelRecord(
            method=self.model.method,
            folder=folder,
            chosen=dict(self.final.chosen),
            optimistic=is_optimistic(self.model, project.validation),
            seconds=round(self.seconds, 2),
            scores=self.assessment.scores,
            verdict=self.assessment.verdict,
            has_skill=self.assessment.has_skill,
            skill_source=self.assessment.skill_source,
            trusted_places=self.assessment.trusted_places,
        )

    @property
    def findings(self) -> list[Finding]:
        return [*self.final.notes, *(finding for files in self.further for finding in files.findings)]

    def pooled(self, job: RunSetup) -> Pooled:
        return Pooled(job.data, job.inputs, self.model, self.cases, self.final)


def fit_model(job: RunSetup, model: ModelSettings, reference: ForecastPairs | None, progress: Progress) -> ScoredModel:
    project, data, inputs, options = job.project, job.data, job.inputs, job.options
    began, level = time.perf_counter(), project.forecast.interval
    validated = 0.05 if options.resample and project.validation.permutations else 0.7
    products = further_products(job, model)
    ending, progress = progress.part(0.8, 1), progress.part(0, 0.8 if products else 1)
    readers = [product.read_fold for product in products if product.read_fold is not None]
    hindcast, final = validate(
        data, model, level=level, readers=readers, threads=options.threads, progress=progress.part(0, validated)
    )
    seconds = time.perf_counter() - began
    progress.step(validated, Text("Scoring {name}", name=model.name))
    judged = job.judged(final)
    cases = replace(cases_of(hindcast, judged), likeness=likeness(data, model))
    assessment = score_model(data, model, cases, inputs, reference, options, progress.part(validated, 1))
    used = [inputs.predictors[number].field for number in present_blocks(data, model, final_rows(data))]
    diagnostics = datasets.diagnostics_dataset(explain(data, model, final), inputs, used)
    further = tuple(
        product.make(
            ValidatedModel(hindcast, cases, final), ending.part(done / len(products), (done + 1) / len(products))
        )
        for done, product in enumerate(products)
    )
    return ScoredModel(model, cases, assessment, final, diagnostics, judged, seconds, further)


def write_fit(job: RunSetup, fit: ScoredModel, folder: Path) -> None:
    inputs, cases, assessment = job.inputs, fit.cases, fit.assessment
    folder.mkdir()
    span = np.arange(inputs.span[0], inputs.span[1] + 1)
    write_dataset(datasets.hindcast_dataset(cases, inputs.predictand, span), folder / "hindcast.nc")
    write_dataset(datasets.skill_dataset(assessment.point_scores, inputs.predictand), folder / "skill.nc")
    write_dataset(assessment.summary, folder / "verification.nc")
    write_dataset(fit.diagnostics, folder / "diagnostics.nc")
    if cases.likeness is not None:
        write_dataset(datasets.likeness_dataset(cases.likeness), folder / "likeness.nc")
    if len(inputs.forecast_years):
        forecast = datasets.forecast_dataset(fit.final, inputs, job.project.forecast.interval)
        write_dataset(forecast, folder / "forecast.nc")
    for files in fit.further:
        for name, dataset in files.datasets.items():
            write_dataset(dataset, folder / name)


def add_contributions(job: RunSetup, fit: ScoredModel, folder: Path, progress: Progress) -> list[Finding]:
    """Write what each predictor gives alone, which is measured only once for a fit."""
    if fit.contributions is None:
        found = write_contributions(fit.pooled(job), folder, job.options.threads, progress)
        fit.contributions = (folder / FILE).read_bytes() if (folder / FILE).is_file() else None, found
    elif fit.contributions[0] is not None:
        (folder / FILE).write_bytes(fit.contributions[0])
    return fit.contributions[1]
