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
from seasonal.errors import DataError, InputError, suggestion
from seasonal.library.arguments import map_settings, wrong_type
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.project.files import load_project, naming, parse_project, project_path, resolve
from seasonal.project.schema import Project
from seasonal.results.folder import Results, open_results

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
    """Run a project file, as ``seasonal run`` does.

    Parameters
    ----------
    project : path
        The project file, or its folder.
    out : path, optional
        The results folder; by default ``results`` beside the project.
    figures : bool, default True
        Whether to draw the figures and write the report.
    progress : callable, optional
        Called with the fraction done and the stage.
    significance : bool, optional
        Whether to make the resampling tests, which give the verdict. By default it follows `figures`.

    Returns
    -------
    Results

    Examples
    --------
    >>> seasonal.run("project.toml", figures=False).forecast().year.values.tolist()
    [2012]
    """
    path = project_path(_path(project, "project"))
    target = workflow.default_output(path) if out is None else _path(out, "out")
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

    To fit one model to arrays, `Model` is simpler.

    Parameters
    ----------
    settings : dict
        The tables. A table's ``file`` is a key of `data`, or else a path from the working directory.
    data : dict of DataArray or Dataset, optional
        Each is understood as a NetCDF file would be.
    out : path, optional
        The results folder. Without it, the results are temporary, and last as long as the returned object.
    figures, progress, significance
        As in `run`, but by default no figures are drawn.

    Returns
    -------
    Results

    Examples
    --------
    >>> tables = {"predictand": {"file": "y", "season": "JFM"}, "models": [{"method": "pcr"}]}
    >>> tables["predictors"] = [{"file": "x", "season": "NDJFM", "synchronous": True}]
    >>> seasonal.forecast(tables, {"y": rain, "x": sst}).models
    ('pcr',)
    """
    if not isinstance(settings, Mapping) or isinstance(settings, xr.Dataset):
        remedy = Text("Give a dictionary of the project file's tables. To fit arrays, use `seasonal.Model`.")
        raise wrong_type("settings", settings, remedy)
    project = parse_project(settings, "settings")
    _check_data(project, data)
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
        return work(_path(out, "out"))
    with ExitStack() as stack:
        results = work(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="seasonal-"))) / "results")
        weakref.finalize(results, stack.pop_all().close)
    return results


def _check_data(project: Project, data: object) -> None:
    if data is None:
        return
    if not isinstance(data, Mapping):
        raise wrong_type("data", data, Text("Give a dictionary of xarray objects, under the names used as `file`."))
    named = [table.file for table in (project.predictand, *project.predictors) if table.file]
    spare = [str(key) for key in data if key not in named]
    for file in named:
        if spare and file not in data and not Path(file).suffix and not resolve(Path(), file).exists():
            cause = Text("'{name}' is neither a key of `data` nor a file.", name=file)
            raise DataError(cause, code="unknown_array", remedy=suggestion(file, spare))


def explore(
    project: str | PathLike[str] | Mapping[str, Any], data: Mapping[str, xr.DataArray | xr.Dataset] | None = None
) -> "Exploration":
    """A project's climate, correlations, composites, analogues and reasons, as datasets and as figures.

    Nothing is written.

    Parameters
    ----------
    project : path or dict
        A project file, or settings as in `forecast`.
    data : dict of DataArray or Dataset, optional
        As in `forecast`.
    """
    from seasonal.workflow.exploration import Exploration, Records

    if isinstance(project, Mapping):
        return Exploration(Records(parse_project(project, "settings"), Path.cwd(), arrays=data))
    path = project_path(_path(project, "project"))
    return Exploration(Records(load_project(path), path.parent, arrays=data))


def _opened(results: Results | str | PathLike[str]) -> Results:
    if isinstance(results, str | PathLike):
        return open_results(results)
    if not isinstance(results, Results):
        raise wrong_type(
            "results", results, Text("Give what `seasonal.run` returned, or the path of a results folder.")
        )
    return results


def _path(given: object, name: str) -> Path:
    if not isinstance(given, str | PathLike):
        raise wrong_type(name, given, Text("Give a path."))
    return Path(given)


def export(
    results: Results | str | PathLike[str],
    format: str,
    out: str | PathLike[str],
    *,
    model: str | None = None,
    maps: Mapping[str, Any] | None = None,
    members: int | None = None,
    order: str | None = None,
    odds: bool = False,
) -> list[Path]:
    """Write data, figures or the bulletin, as ``seasonal export`` does.

    Parameters
    ----------
    results : Results or path
        What `run` returned, or a results folder.
    format : str
        One of the formats of ``seasonal export``, such as "csv", "geojson" or "bulletin".
    out : path
        The folder to write into.
    model : str, optional
        The name of one of the run's models.
    maps : dict, optional
        Keys of the project's ``[maps]`` table, to use in place of the run's own.
    members : int, optional
        Write only the forecast, as this many equally likely values.
    order : {"shuffled", "ranked"}, optional
        Whether each member follows the pattern of a past year, or they rise from the lowest at every place.
    odds : bool, default False
        Add the odds and the relative odds to the forecasts.

    Returns
    -------
    list of Path
        The files that were written.

    Examples
    --------
    >>> {file.suffix for file in seasonal.export("results", "csv", "tables")}
    {'.csv'}
    """
    from seasonal.workflow.export import DataSelection
    from seasonal.workflow.export import export as write

    results = _opened(results)
    options = map_settings(maps, results.run.settings["maps"])
    data = DataSelection(members, order, odds)
    return write(results, format, _path(out, "out"), model=model, options=options, data=data)


def figure(
    results: Results | str | PathLike[str],
    name: str,
    *,
    model: str | None = None,
    maps: Mapping[str, Any] | None = None,
) -> "Figure":
    """Draw one of a run's figures.

    Parameters
    ----------
    results : Results or path
        What `run` returned, or a results folder.
    name : str
        The figure's name under ``figures/``, such as "forecast_tercile_2016", "skill_rpss", "reliability",
        "comparison" or "consensus".
    model : str, optional
        The name of one of the run's models; by default the first.
    maps : dict, optional
        Keys of the project's ``[maps]`` table, to use in place of the run's own.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> seasonal.figure("results", "reliability").savefig("reliability.png")
    """
    from seasonal.figures.speech import in_language
    from seasonal.library.plotting import displayable
    from seasonal.workflow.products import model_figures, outlook_of, shared_figures

    results = _opened(results)
    settings = results.run.settings
    options = map_settings(maps, settings["maps"])
    entries = {entry.name: entry for entry in model_figures(results, model or results.models[0], options)}
    if name not in entries:
        record = results.record | {"settings": settings | {"maps": options.model_dump(mode="json")}}
        restyled = results.seen_as(Results(results.path, record))
        entries |= {entry.name: entry for entry in shared_figures(restyled, outlook_of(restyled))}
    if name not in entries:
        raise InputError(
            Text("These results have no figure '{name}'.", name=name),
            code="unknown_figure",
            remedy=suggestion(str(name), entries),
        )
    return displayable(in_language(options.language, entries[name].draw)(None))
