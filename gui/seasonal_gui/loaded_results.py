"""A results folder, read ahead so that the window never waits for the disk, and compared with the project."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from seasonal import workflow
from seasonal.progress import SILENT, Progress
from seasonal.project.schema import Project
from seasonal.results.folder import Results, is_results_folder, open_results, previous_copy
from seasonal.results.freshness import PRODUCTS, changed_tables
from seasonal.workflow.memory import Memory
from seasonal.workflow.products import model_figures
from seasonal.workflow.stages import awaits_contributions, run_numbers


@dataclass(frozen=True)
class LoadedResults:
    results: Results

    @property
    def awaits_contributions(self) -> bool:
        return awaits_contributions(self.results)

    def looks_like(self, project: Project) -> bool:
        return all(getattr(self.results.project, name) == getattr(project, name) for name in PRODUCTS)

    def has_settings_of(self, project: Project) -> bool:
        return not changed_tables(self.results, project)

    def has_data(self, checksums: tuple[str, ...]) -> bool:
        return tuple(entry.sha256 for entry in self.results.run.inputs) == checksums


def load_results(folder: Path, progress: Progress) -> LoadedResults:
    return _read(open_results(folder), progress)


def _read(results: Results, progress: Progress) -> LoadedResults:
    for model in results.models:
        progress.check()
        model_figures(results, model)  # reads every dataset that the lists of figures depend on
        results.hindcast(model)
    results.zone_weights()
    return LoadedResults(results)


def earlier_results(project_file: Path, progress: Progress) -> LoadedResults | None:
    out = workflow.default_output(project_file)
    return load_results(out, progress) if is_results_folder(out) or is_results_folder(previous_copy(out)) else None


def new_results(
    project: Project, project_file: Path, memory: Memory, show: Callable[[LoadedResults], object], progress: Progress
) -> tuple[LoadedResults, Callable[[Progress], Results] | None]:
    """The numbers, and what will add their report. `show` is given the models so far, while others are fitted."""
    out = workflow.default_output(project_file)
    numbers = run_numbers(
        project, project_file.parent, out, memory, lambda so_far: show(_read(so_far, progress)), progress
    )
    # Once the results are in place, it is too late to cancel.
    return _read(numbers.results, SILENT), numbers.finish
