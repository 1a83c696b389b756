"""A results folder, read ahead so that the window never waits for the disk, and compared with the project."""

from dataclasses import dataclass
from pathlib import Path

from seasonal import workflow
from seasonal.progress import SILENT, Progress
from seasonal.project.schema import Project
from seasonal.results.folder import Results, is_results_folder, open_results, previous_copy
from seasonal.results.freshness import PRODUCTS, changed_tables
from seasonal.workflow.products import model_figures


@dataclass(frozen=True)
class LoadedResults:
    results: Results

    def looks_like(self, project: Project) -> bool:
        return all(getattr(self.results.project, name) == getattr(project, name) for name in PRODUCTS)

    def has_settings_of(self, project: Project) -> bool:
        return not changed_tables(self.results, project)

    def has_data(self, checksums: tuple[str, ...]) -> bool:
        return tuple(entry.sha256 for entry in self.results.run.inputs) == checksums


def load_results(folder: Path, progress: Progress) -> LoadedResults:
    results = open_results(folder)
    for model in results.models:
        progress.check()
        model_figures(results, model)  # reads every dataset that the lists of figures depend on
    results.zone_weights()
    return LoadedResults(results)


def earlier_results(project_file: Path, progress: Progress) -> LoadedResults | None:
    out = workflow.default_output(project_file)
    return load_results(out, progress) if is_results_folder(out) or is_results_folder(previous_copy(out)) else None


def new_results(project: Project, project_file: Path, progress: Progress) -> LoadedResults:
    results = workflow.run(project, project_file.parent, workflow.default_output(project_file), progress=progress)
    # Once the results are in place, it is too late to cancel.
    return load_results(results.path, SILENT)
