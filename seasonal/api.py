"""The functions that `seasonal` exports."""

import tempfile
import weakref
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from seasonal import workflow
from seasonal.errors import InputError, suggestion
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.project.files import load_project, naming, parse_project, project_path
from seasonal.project.maps import Maps
from seasonal.results.folder import Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from seasonal.workflow.exploration import Exploration


def run(
    project: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    figures: bool = True,
    progress: Callable[[float, str], None] | None = None,
    significance: bool | None = None,
) -> Results:
    """Run a project file, as `seasonal run` does. `progress` is called with the fraction done and the stage.

    `significance` asks for the resampling tests; by default it follows `figures`.
    """
    path = project_path(Path(project))
    target = workflow.default_output(path) if out is None else Path(out)
    with naming(path):
        return workflow.run(
            load_project(path),
            path.parent,
            target,
            figures=figures,
            significance=significance,
            progress=Progress(progress),
        )


def forecast(
    settings: Mapping[str, Any],
    data: Mapping[str, xr.DataArray | xr.Dataset] | None = None,
    out: str | PathLike[str] | None = None,
    *,
    figures: bool = False,
    progress: Callable[[float, str], None] | None = None,
    significance: bool | None = None,
) -> Results:
    """Run a project given as a dictionary with the project file's tables, on xarray objects.

    A table's `file` is a key of `data`, or else a path from the working directory. Without `out`, the results are in a
    temporary folder for as long as the returned object lives. `significance` is as in `run`.
    """
    project = parse_project(settings, "settings")
    work = partial(
        workflow.run,
        project,
        Path.cwd(),
        figures=figures,
        significance=significance,
        progress=Progress(progress),
        arrays=data,
    )
    if out is not None:
        return work(Path(out))
    with ExitStack() as stack:
        results = work(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="seasonal-"))) / "results")
        weakref.finalize(results, stack.pop_all().close)
    return results


def explore(
    project: str | PathLike[str] | Mapping[str, Any], data: Mapping[str, xr.DataArray | xr.Dataset] | None = None
) -> "Exploration":
    """A project's climate, correlations, composites, analogues and reasons, as datasets and as figures.

    `project` is a project file, or settings with their `data` as in `forecast`. Nothing is written.
    """
    from seasonal.workflow.exploration import Exploration, Records

    if isinstance(project, Mapping):
        return Exploration(Records(parse_project(project, "settings"), Path.cwd(), arrays=data))
    path = project_path(Path(project))
    return Exploration(Records(load_project(path), path.parent, arrays=data))


def _restyled(results: Results, maps: Mapping[str, Any] | None) -> Maps:
    settings = results.run.settings
    return parse_project(settings | {"maps": settings["maps"] | dict(maps or {})}, "maps").maps


def export(
    results: Results,
    format: str,
    out: str | PathLike[str],
    *,
    model: str | None = None,
    maps: Mapping[str, Any] | None = None,
) -> list[Path]:
    """Write data, figures or the bulletin into the folder `out`, as `seasonal export` does, and return the files.

    `maps` holds keys of the project's `[maps]` table, to use in place of the run's own.
    """
    from seasonal.workflow.export import export as write

    return write(results, format, Path(out), model=model, options=_restyled(results, maps))


def figure(results: Results, name: str, *, model: str | None = None, maps: Mapping[str, Any] | None = None) -> "Figure":
    """One of a model's figures, such as "forecast_tercile_2016", "skill_rpss" or "reliability", for matplotlib."""
    from seasonal.workflow.products import model_figures

    entries = {
        entry.name: entry for entry in model_figures(results, model or results.models[0], _restyled(results, maps))
    }
    if name not in entries:
        raise InputError(
            Text("These results have no figure '{name}'.", name=name),
            code="unknown_figure",
            remedy=suggestion(name, entries),
        )
    return entries[name].draw(None)
