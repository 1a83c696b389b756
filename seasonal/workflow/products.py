"""What a run issues besides its numbers: the consensus, the standard figures and the report.

The drawing code is imported only when figures are wanted, since it takes a second to load.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import xarray as xr

from seasonal.errors import ProjectError, suggestion
from seasonal.outlook.consensus import placed_overrides, starting_model, zone_labels
from seasonal.prepare.inputs import Inputs
from seasonal.progress import Progress
from seasonal.project.maps import Maps
from seasonal.project.schema import Project
from seasonal.results.consensus import consensus_of
from seasonal.results.folder import Results
from seasonal.results.netcdf import write_dataset
from seasonal.verification.catalogue import SCORES

if TYPE_CHECKING:
    from seasonal.figures.catalogue import Entry

# The forecast maps are published as they are; the rest are read on a screen.
_DPI = {"forecast": 170, "skill": 130, "diagnostics": 120}


def check_issued(project: Project, inputs: Inputs) -> None:
    """Raise any fault of `[consensus]` or `[bulletin]`. Nothing need have been fitted."""
    models = [model.name for model in project.models]
    check_bulletin_model(project.bulletin.model, models)
    if project.consensus is not None:
        starting_model(project.consensus, models)
        zones = inputs.regions.names if inputs.regions else None
        placed_overrides(project.consensus, zone_labels(inputs.predictand.points.used, zones))


def check_bulletin_model(model: str | None, models: list[str]) -> None:
    if model is not None and model not in models:
        message = f"[bulletin], model: there is no model '{model}'. {suggestion(model, models)}"
        raise ProjectError(message, ("bulletin", "model"))


def check_maps(options: Maps, resolve: Callable[[str], Path], points: xr.DataArray) -> None:
    """Raise any fault of `[maps]` that can be known before the models are fitted."""
    from seasonal.figures.maps import load_context
    from seasonal.figures.maps.geometry import sites_of

    ground, sites = load_context(options, resolve), sites_of(points)
    # Regional indices are clipped by their polygons, of which these points are only the middles.
    if sites.placed.any() and points.dims != ("index",):
        ground.inside(sites)
    if options.skill_mask and options.skill_score not in SCORES:
        message = f"[maps] skill_score: there is no score '{options.skill_score}'. "
        raise ProjectError(message + suggestion(options.skill_score, SCORES), ("maps", "skill_score"))


def outlook_of(results: Results) -> xr.Dataset | None:
    """The consensus that the results' settings ask for, if there is a year to forecast."""
    settings = results.project.consensus
    return consensus_of(results, settings) if settings and results.record["forecast_years"] else None


def write_products(results: Results, progress: Progress, *, figures: bool) -> None:
    """Add the consensus to a results folder, and with `figures`, the figures and the report."""
    if (outlook := outlook_of(results)) is not None:
        write_dataset(outlook, results.path / "consensus.nc")
    if figures:
        _draw(results, outlook, progress)


def shared_figures(results: Results, outlook: xr.Dataset | None) -> Iterator["Entry"]:
    """The figures that belong to the whole run and to no one model."""
    from seasonal.figures.catalogue import Entry
    from seasonal.figures.consensus import consensus_map
    from seasonal.figures.verification import model_comparison

    if outlook is not None:
        yield Entry("consensus", "forecast", "Consensus outlook", lambda on: consensus_map(results, outlook, figure=on))
        yield Entry(
            "consensus_objective",
            "forecast",
            "The objective forecast by zone",
            lambda on: consensus_map(results, outlook, objective=True, figure=on),
        )
    if "comparison" in results.record:
        yield Entry("comparison", "skill", "The models compared", lambda on: model_comparison(results, reuse=on))


def _draw(results: Results, outlook: xr.Dataset | None, progress: Progress) -> None:
    from seasonal.figures.canvas import to_bytes
    from seasonal.figures.catalogue import model_figures
    from seasonal.report.page import ReportFigure, consensus_table, render_report

    entries: list[tuple[str | None, Entry]] = [(None, entry) for entry in shared_figures(results, outlook)]
    entries += [(name, entry) for name in results.models for entry in model_figures(results, name) if entry.standard]
    pictures = []
    for done, (model, entry) in enumerate(entries):
        progress.step(0.9 * done / len(entries), "Drawing the figures")
        png = to_bytes(entry.draw(None), dpi=_DPI[entry.section])
        folder = (results.path if model is None else results.folder(model)) / "figures"
        folder.mkdir(exist_ok=True)
        (folder / f"{entry.name}.png").write_bytes(png)
        pictures.append(ReportFigure(model, entry.section, entry.title, png))
    progress.step(0.9, "Writing the report")
    page = render_report(results, pictures, None if outlook is None else consensus_table(outlook))
    (results.path / "report.html").write_text(page, encoding="utf-8")
