"""A whole run: read, validate, score, forecast, write, draw."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from seasonal.atomic import safe_names
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.painters import Painters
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
from seasonal.workflow.checks import check, in_model_table
from seasonal.workflow.evaluation import RunOptions, forecast_findings
from seasonal.workflow.model_run import ScoredModel, add_contributions, fit_model, write_fit
from seasonal.workflow.products import check_maps, product_findings, write_products
from seasonal.workflow.setup import RunSetup
from seasonal.workflow.training_data import training_data

# By the name of the model that they are about.
Notes = Mapping[str, Sequence[Finding]]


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
    painters: Painters | None = None,
) -> Results:
    """Run a project whose paths are relative to `folder`, and replace the results in `out`.

    Without `figures` there are no figures or report. `significance`, the resampling tests, follows it by default.
    `arrays` stand in for the files that they name. `painters` are for a caller that could start them sooner.
    """
    options = RunOptions(figures if significance is None else significance, threads)
    drawn = 0.7 if figures else 0.97
    with publishing(out) as path, painters or Painters(threads if figures else 1) as others:
        draft = DraftRun(project, folder, check(project, folder, progress.part(0, 0.1), arrays), options, path, out)
        draft.start(figures=figures)
        # With several predictors, each is also validated alone.
        groups = len({block.group for block in draft.job.data.blocks}) if options.resample else 1
        fitted = 0.1 + (drawn - 0.1) / groups
        for _ in draft.fit_models(progress.part(0.1, fitted), {}):
            progress.check()
        notes = draft.contribute(path, progress.part(fitted, drawn)) if options.resample else {}
        draft.settle(notes, out, figures=figures)
        del draft  # its arrays are in the files now, and drawing needs the memory
        write_products(open_results(path), progress.part(drawn, 1), figures=figures, painters=others)
        progress.check()
    return open_results(out)


class DraftRun:
    """A run under way, which is written in `path` and will be published as `out`. `fits` are its finished models."""

    def __init__(
        self, project: Project, folder: Path, inputs: Inputs, options: RunOptions, path: Path, out: Path
    ) -> None:
        self.job, self.path = RunSetup(project, folder, inputs, training_data(project, inputs), options), path
        self.record = describe_run(project, folder, out, inputs)
        self.fits: dict[str, ScoredModel] = {}
        self._folders = safe_names(model.name for model in project.models)

    @property
    def checksums(self) -> tuple[str, ...]:
        return tuple(entry["sha256"] for entry in self.record["inputs"])

    def start(self, *, figures: bool) -> None:
        """Check the maps, and write what belongs to no model."""
        maps, locate = self.job.project.maps, partial(resolve, self.job.folder)
        if figures:
            check_maps(maps, locate, self.job.inputs.predictand.points.used)
        self.record["assets"] = keep_assets(maps, locate, self.path)
        _write_zones(self.job.inputs, self.path)

    def fit_models(self, progress: Progress, known: Mapping[str, ScoredModel]) -> Iterator[ScoredModel]:
        """Each model when its files are written. Those that are `known` are not fitted again."""
        project, reference = self.job.project, self.job.project.validation.reference
        # The reference model runs first, since the others are scored against it.
        ordered = sorted(enumerate(project.models), key=lambda entry: entry[1].name != reference)
        for done, (position, model) in enumerate(ordered):
            share = progress.part(done / len(ordered), (done + 1) / len(ordered))
            against = self.fits[reference].cases if reference is not None and reference in self.fits else None
            with in_model_table(position, model):
                fit = known.get(model.name) or fit_model(self.job, model, against, share.part(0, 0.95))
                share.step(0.95, Text("Saving {name}", name=model.name))
                write_fit(self.job, fit, self.path / self._folders[model.name])
            self.fits[model.name] = fit
            yield fit

    def contribute(self, path: Path, progress: Progress) -> Notes:
        """Add each predictor's part to the models' folders in `path`."""
        notes, models = {}, self.job.project.models
        for position, model in enumerate(models):
            share, folder = (
                progress.part(position / len(models), (position + 1) / len(models)),
                self._folders[model.name],
            )
            with in_model_table(position, model):
                notes[model.name] = add_contributions(self.job, self.fits[model.name], path / folder, share)
        return notes

    def write_record(self, path: Path, notes: Notes, late: Sequence[Finding] = ()) -> None:
        """Write run.json in `path`, for the models that are finished."""
        job, project = self.job, self.job.project
        fits = {model.name: self.fits[model.name] for model in project.models if model.name in self.fits}
        findings = [
            *job.inputs.findings,
            *forecast_findings(job.data, job.inputs, next(iter(fits.values())).final.climatology),
        ]
        for name, fit in fits.items():
            findings += [replace(one, source=name) for one in (*fit.findings, *notes.get(name, ()))]
        models = {name: fit.record(project, self._folders[name]).model_dump() for name, fit in fits.items()}
        write_record(path, self.record | {"models": models}, [*findings, *late])

    def settle(self, notes: Notes, out: Path, *, figures: bool) -> None:
        """Compare the models and complete the record."""
        project = self.job.project
        if len(self.fits) > 1:
            from seasonal.verification.comparison import compare

            self.record["comparison"] = compare(
                {model.name: self.fits[model.name].cases for model in project.models},
                resample=self.job.options.resample,
                seed=project.seed,
                assessed={model.name: self.fits[model.name].assessment for model in project.models},
            ).model_dump()
        self.write_record(self.path, notes)
        if late := product_findings(open_results(self.path), figures=figures):
            self.write_record(self.path, notes, late)
        tie_overrides(self.path, out, self.job.folder)


def _write_zones(inputs: Inputs, draft: Path) -> None:
    if (regions := inputs.regions) is None:
        return
    write_dataset(datasets.zones_dataset(regions.names, regions.weights, inputs.predictand), draft / "zones.nc")
    if regions.shapes is not None:
        from seasonal.formats.polygons import write_geojson

        write_geojson(draft / "zones.geojson", regions.shapes, [{"name": name} for name in regions.names])
