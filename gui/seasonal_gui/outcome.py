"""A results folder, read ahead so that the window never waits for the disk, and compared with the project."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seasonal.figures.catalogue import model_figures
from seasonal.progress import Progress
from seasonal.project.schema import Project
from seasonal.results.folder import Results, open_results
from seasonal.results.regression import has_regression
from seasonal_gui.document import PATH_KEYS

# These tables say how results are shown, and change no number.
PRODUCTS = ("maps", "bulletin", "consensus")


@dataclass(frozen=True)
class Outcome:
    """`regressions` are the models that can be examined at a place."""

    results: Results
    regressions: frozenset[str]

    def looks_like(self, project: Project) -> bool:
        return all(getattr(self.results.project, name) == getattr(project, name) for name in PRODUCTS)

    def has_settings_of(self, project: Project) -> bool:
        return _fitted(self.results.project) == _fitted(project)

    def has_data(self, checksums: tuple[str, ...]) -> bool:
        return tuple(entry["sha256"] for entry in self.results.record["inputs"]) == checksums


def _fitted(project: Project) -> Any:
    """The settings that decide the numbers. Files count by their content, so that they can be moved."""

    def pathless(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: bool(inner) if key in PATH_KEYS else pathless(inner) for key, inner in value.items()}
        return [pathless(inner) for inner in value] if isinstance(value, list) else value

    return pathless(project.model_dump(mode="json", exclude=set(PRODUCTS)))


def read_outcome(folder: Path, progress: Progress) -> Outcome:
    results = open_results(folder)
    for model in results.models:
        progress.check()
        model_figures(results, model)  # reads every dataset that the lists of figures depend on
    results.zone_weights()
    return Outcome(results, frozenset(model for model in results.models if has_regression(results, model)))
