"""A results folder, read ahead so that the window never waits for the disk, and compared with the project."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seasonal import workflow
from seasonal.progress import SILENT, Progress
from seasonal.project.schema import Project
from seasonal.results.folder import Results, is_results_folder, open_results, previous_copy
from seasonal.workflow.products import model_figures
from seasonal_gui.document import PATH_KEYS

# These tables say how results are shown, and change no number.
PRODUCTS = ("maps", "bulletin", "consensus")


@dataclass(frozen=True)
class LoadedResults:
    results: Results

    def looks_like(self, project: Project) -> bool:
        return all(getattr(self.results.project, name) == getattr(project, name) for name in PRODUCTS)

    def has_settings_of(self, project: Project) -> bool:
        return _fitted(self.results.project) == _fitted(project)

    def has_data(self, checksums: tuple[str, ...]) -> bool:
        return tuple(entry.sha256 for entry in self.results.run.inputs) == checksums


def _fitted(project: Project) -> Any:
    """The settings that decide the numbers. Files count by their content, so that they can be moved."""

    def pathless(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: bool(inner) if key in PATH_KEYS else pathless(inner) for key, inner in value.items()}
        return [pathless(inner) for inner in value] if isinstance(value, list) else value

    return pathless(project.model_dump(mode="json", exclude=set(PRODUCTS)))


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
