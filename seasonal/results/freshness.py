"""Whether a run of a project would now give other results than it did."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from seasonal.atomic import checksum
from seasonal.project.schema import Project
from seasonal.results.folder import Results

# These tables say how results are shown, and change no number.
PRODUCTS = ("maps", "bulletin", "consensus", "judgements")
_PATH_KEYS = ("file", "forecast_file", "coordinates")


def changed_tables(results: Results, project: Project) -> list[str]:
    """Those that decide the numbers, and differ. Files count by their content, so that they can be moved."""
    then, now = (_pathless(each.model_dump(mode="json", exclude=set(PRODUCTS))) for each in (results.project, project))
    return [name for name in now if now[name] != then[name]]


def _pathless(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: bool(inner) if key in _PATH_KEYS else _pathless(inner) for key, inner in value.items()}
    return [_pathless(inner) for inner in value] if isinstance(value, list) else value


def changed_files(results: Results, files: Iterable[Path]) -> list[str]:
    """The names of those among the project's data `files` that the run did not read, or else of those now lacking."""
    now = [(path.name, checksum(path)) for path in dict.fromkeys(files)]
    then = [(Path(entry.path).name, entry.sha256) for entry in results.run.inputs]
    before, after = [sha for _, sha in then], [sha for _, sha in now]
    if before == after:
        return []
    new, gone = [name for name, sha in now if sha not in before], [name for name, sha in then if sha not in after]
    return new or gone or [name for name, _ in now]
