"""A first project file for some data files, with the guesses that the app makes when they are added."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seasonal.errors import DataError, ProjectError
from seasonal.findings import listing
from seasonal.messages import Text
from seasonal.prepare.guessing import PREDICTAND, DataTable, guess_settings, tables_for
from seasonal.prepare.preview import Summary, describe, open_source
from seasonal.progress import Progress
from seasonal.project.editing import changed
from seasonal.project.files import save_project_text
from seasonal.project.schema import FORMAT
from seasonal.project.sources import Predictor
from seasonal.seasons import Season


def write_new_project(
    files: Sequence[Path], out: Path, season: str | None, progress: Progress
) -> tuple[Path, list[Text]]:
    """The file that was written, and the guesses in words. `out` may be a folder. No file is ever replaced."""
    path = out if out.suffix.lower() == ".toml" else out / "project.toml"
    if path.exists() or any(folder.is_file() for folder in path.parents):
        cause, remedy = Text("{file} exists already.", file=out), Text("Choose another name with --out.")
        raise ProjectError(cause, code="project_exists", remedy=remedy)
    target, folder = season and str(Season.parse(season)), path.absolute().parent
    tables = tables_for(list(dict.fromkeys(files)), lambda file: _written(file, folder), has_predictand=False)
    added, doubts = [], []
    for number, table in enumerate(tables):
        name, part = Path(table["file"]).name, progress.part(number / len(tables), (number + 1) / len(tables))
        part.step(0, Text("Reading {name}", name=name))
        try:
            added.append(DataTable(name, table, _summary(table, folder, part)))
        except DataError as error:
            # As in the app, the file is added all the same if a setting, such as `variable`, can mend the fault.
            if error.key[-1:] in ((), ("file",)):
                raise
            added.append(DataTable(name, table, None))
            doubts.append(error.text)
    changes, guesses = guess_settings(added, {}, target or None)
    if PREDICTAND not in changes or ("predictors", 0) not in changes:
        raise ProjectError(
            Text(
                "A project needs a predictand and a predictor. It was given {names}.",
                names=listing(d.name for d in added),
            ),
            code="too_few_files",
            remedy=Text("Give the observations that are to be forecast, and at least one file to forecast them from."),
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    save_project_text(path, changed(f"format = {FORMAT}\n", changes))
    return path, [*guesses, *doubts]


def _summary(table: dict[str, Any], folder: Path, progress: Progress) -> Summary:
    """The project's folder need not exist yet, so no path is followed through it."""
    file = os.path.normpath(folder / table["file"])
    return describe(open_source(Predictor(**table | {"file": file}), Path(), progress))


def _written(file: Path, folder: Path) -> str:
    """Relative to the project, so that it can move with its data."""
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # On Windows there is no way from one drive to another.
        return file.absolute().as_posix()
