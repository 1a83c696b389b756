"""Go back to a run of the history: its results, and the settings that made them."""

import shutil
from pathlib import Path
from typing import Any

from seasonal.errors import Key
from seasonal.project.editing import Changes
from seasonal.project.schema import Project
from seasonal.results.folder import Results, amend_record, open_results
from seasonal.results.history import KeptRun
from seasonal.results.manifest import MANIFEST, files_of_run
from seasonal.results.publish import publishing, without_notices
from seasonal.results.record import relative


def restore(kept: KeptRun, out: Path) -> Results:
    """Copy a kept run back into `out`. What was there joins the history, as after any run."""
    old = kept.results
    with publishing(out) as draft:
        copy_files(old.path, [name for name in files_of_run(old.path) if name != MANIFEST], draft)
        place = {"folder": relative((old.path / old.run.project.folder).resolve(), draft)}
        amend_record(draft, {"project": place, **without_notices(old)})
    return open_results(out)


def copy_files(source: Path, names: list[str], target: Path) -> None:
    """The content alone, so that the copies have the rights of any new file."""
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, target / name)


def written_tables(project: Project) -> dict[str, Any]:
    """The project's tables, without what need not be said."""
    tables = project.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
    for table, model in zip(tables["models"], project.models, strict=True):
        table["method"] = model.method
    if project.conventions == "cpt":  # which has defaults of its own
        tables["validation"] = project.validation.model_dump(mode="json", exclude_none=True)
    return tables


def settings_changes(now: Project | None, then: Project) -> Changes:
    """The edits that give a project file the settings of `then`. Tables that agree are left as they are written."""
    tables = written_tables(then)
    changes: dict[Key, Any] = {}
    for name in Project.model_fields:
        if now is None or getattr(now, name) != getattr(then, name):
            changes[name,] = tables.get(name)
    return changes
