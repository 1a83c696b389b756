"""What a run issues besides its numbers: the consensus, the standard figures and the report.

The drawing code is imported only when figures are wanted, since it takes a second to load.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import xarray as xr

from seasonal.errors import ProjectError, suggestion
from seasonal.findings import Finding
from seasonal.language import known
from seasonal.messages import Text
from seasonal.outlook.consensus import placed_overrides, starting_model, zone_labels
from seasonal.outlook.disagreement import disagreement_finding
from seasonal.outlook.locations import Place, places
from seasonal.painters import Painters
from seasonal.prepare.inputs import Inputs
from seasonal.progress import Progress
from seasonal.project.maps import Maps
from seasonal.project.schema import Project
from seasonal.results.consensus import consensus_of
from seasonal.results.folder import Results
from seasonal.results.netcdf import write_dataset
from seasonal.results.regression import diagnose_regression, has_regression
from seasonal.results.standing import disagreements_of
from seasonal.verification.catalogue import SCORES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from seasonal.figures.catalogue import Entry

__all__ = [
    "check_bulletin_model",
    "check_issued",
    "check_maps",
    "diagnose_regression",
    "has_regression",
    "model_figures",
    "outlook_of",
    "place_chart",
    "product_findings",
    "shared_figures",
    "write_products",
]

# The forecast maps are published as they are; the rest are read on a screen.
_DPI = {"forecast": 170, "skill": 130, "predictors": 120, "diagnostics": 120}
# Each process that draws holds its own copy of the results.
_MOST_POINTS_SHARED = 30_000


def check_issued(project: Project, inputs: Inputs) -> None:
    """Raise any fault of `[consensus]` or `[bulletin]`. Nothing need have been fitted."""
    models = [model.name for model in project.models]
    check_bulletin_model(project.bulletin.model, models)
    if project.consensus is not None:
        starting_model(project.consensus, models)
        zones = inputs.regions.names if inputs.regions else None
        placed_overrides(
            project.consensus,
            zone_labels(inputs.predictand.points.used, zones),
            derived=bool(project.zones and project.zones.method),
        )


def check_bulletin_model(model: str | None, models: list[str]) -> None:
    if model is not None and model not in models:
        raise ProjectError(
            Text("there is no model '{name}'.", name=model),
            ("bulletin", "model"),
            code="unknown_model",
            place="[bulletin], model",
            remedy=suggestion(model, models),
        )


def check_maps(options: Maps, resolve: Callable[[str], Path], points: xr.DataArray) -> None:
    """Raise any fault of `[maps]` that can be known before the models are fitted."""
    if options == Maps():  # nothing is asked for, so the drawing code need not be loaded yet
        return
    from seasonal.figures.maps import load_context
    from seasonal.figures.maps.geometry import geometry_of

    known(options.language)
    context, geometry = load_context(options, resolve), geometry_of(points)
    # Regional indices are clipped by their polygons, of which these points are only the middles.
    if geometry.placed.any() and points.dims != ("index",):
        context.inside(geometry)
    if options.skill_mask and options.skill_score not in SCORES:
        raise ProjectError(
            Text("there is no score '{score}'.", score=options.skill_score),
            ("maps", "skill_score"),
            code="unknown_score",
            place="[maps], skill_score",
            remedy=suggestion(options.skill_score, SCORES),
        )


def product_findings(results: Results, *, figures: bool) -> list[Finding]:
    """What only the finished forecasts can tell: that models contradict each other, or a name cannot be drawn."""
    found = [disagreement_finding(disagreements_of(results))]
    if figures:
        run, project, skill = results.run, results.project, results.skill()
        words = [project.maps.title, project.bulletin.title, project.bulletin.service, project.bulletin.contact]
        words += [project.bulletin.text, *(field.name for field in (run.predictand, *run.predictors))]
        words += [*run.models, *run.zones, *(place.name for place in places(skill))]
        words += [word for one in project.categories.sets for word in (one.name, *one.labels)]
        if foreign := [word for word in words if word and not word.isascii()]:
            from seasonal.figures.fonts import missing_font

            found.append(missing_font(foreign))
    return [finding for finding in found if finding is not None]


def outlook_of(results: Results) -> xr.Dataset | None:
    """The consensus that the results' settings ask for, if there is a year to forecast."""
    settings = results.project.consensus
    return consensus_of(results, settings) if settings and results.run.forecast_years else None


def write_products(results: Results, progress: Progress, *, figures: bool, painters: Painters | None = None) -> None:
    """Add the consensus to a results folder, and with `figures`, the figures and the report."""
    if (outlook := outlook_of(results)) is not None:
        write_dataset(outlook, results.path / "consensus.nc")
    if results.project.judgements:
        from seasonal.workflow.judgements import save_judgements

        save_judgements(results)
    if results.project.forecast.odds or results.project.forecast.ensemble:
        from seasonal.results.ensemble import write_forms

        for model in results.models:
            write_forms(results, model)
    if figures:
        _draw(results, outlook, progress, painters or Painters(1))


def model_figures(results: Results, model: str, options: Maps | None = None) -> list["Entry"]:
    """Every figure of one model. `options` restyle the maps; by default they are the project's."""
    from seasonal.figures.catalogue import model_entries
    from seasonal.figures.contributions import contribution_figures

    regression = partial(diagnose_regression, results, model) if has_regression(results, model) else None
    entries = [*model_entries(results, model, options, regression), *contribution_figures(results, model)]
    if results.project.update is not None:
        from seasonal.figures.update import update_figures

        entries += update_figures(results, model, options)
    if results.project.triggers:
        from seasonal.figures.triggers import trigger_figures

        entries += trigger_figures(results, model)
    if results.project.judgements:
        from seasonal.workflow.judgements import judgement_figures

        entries += judgement_figures(results, model)
    if results.project.categories.sets:
        from seasonal.figures.category_sets import set_figures

        entries += set_figures(results, model, options)
    return _speaking((options or results.project.maps).language, entries)


def _speaking(language: str, entries: Iterable["Entry"]) -> list["Entry"]:
    from seasonal.figures.speech import in_language

    return [replace(entry, draw=in_language(language, entry.draw)) for entry in entries]


def place_chart(
    chart: Callable[..., "Figure"], results: Results, model: str, place: Place | None, *, reuse: "Figure | None" = None
) -> "Figure":
    """One of `figures.verification`'s charts for a place, whose hindcasts are scored now; with none, for the domain."""
    from seasonal.figures.verification import Scored
    from seasonal.verification.place import place_summary

    scored = Scored.of(results, model)
    if place is not None:
        summary = place_summary(place.select(results.hindcast(model)), seed=results.run.seed)
        scored = replace(scored, summary=summary.assign_coords(region=[place.name]))
    return chart(scored, reuse=reuse)


def shared_figures(results: Results, outlook: xr.Dataset | None) -> list["Entry"]:
    """The figures that belong to the whole run and to no one model."""
    return _speaking(results.project.maps.language, _shared_entries(results, outlook))


def _shared_entries(results: Results, outlook: xr.Dataset | None) -> Iterator["Entry"]:
    from seasonal.figures.catalogue import Entry
    from seasonal.figures.consensus import consensus_map
    from seasonal.figures.verification import model_comparison

    if outlook is not None:
        yield Entry(
            "consensus", "forecast", Text("Consensus outlook"), lambda on: consensus_map(results, outlook, figure=on)
        )
        yield Entry(
            "consensus_objective",
            "forecast",
            Text("The objective forecast by zone"),
            lambda on: consensus_map(results, outlook, objective=True, figure=on),
        )
    if results.run.comparison is not None:
        yield Entry("comparison", "skill", Text("The models compared"), lambda on: model_comparison(results, reuse=on))


@dataclass(frozen=True)
class StandardFigure:
    """A figure that a run draws. `file` is its place in the results, and `model` is None if it is the whole run's."""

    file: str
    model: str | None
    entry: "Entry"

    def png(self) -> bytes:
        from seasonal.figures.canvas import finished, to_bytes

        return to_bytes(finished(self.entry.draw(None)), dpi=_DPI.get(self.entry.section, _DPI["skill"]))


def standard_figures(results: Results, outlook: xr.Dataset | None) -> list[StandardFigure]:
    shared = [StandardFigure(f"figures/{entry.name}.png", None, entry) for entry in shared_figures(results, outlook)]
    return shared + [
        StandardFigure(f"{results.folder(model).name}/figures/{entry.name}.png", model, entry)
        for model in results.models
        for entry in model_figures(results, model)
        if entry.standard
    ]


def _draw(results: Results, outlook: xr.Dataset | None, progress: Progress, painters: Painters) -> None:
    if results.run.predictand.points > _MOST_POINTS_SHARED:
        painters.close()
    painters.begin(results.path)
    from seasonal.report.page import ReportFigure, consensus_table, render_report

    figures, pictures = standard_figures(results, outlook), []

    def draw(number: int, done: int) -> bytes:
        progress.step(0.9 * done / len(figures), Text("Drawing the figures"))
        return figures[number].png()

    for figure, png in zip(figures, painters.share(results.path, [one.file for one in figures], draw), strict=True):
        (results.path / figure.file).parent.mkdir(exist_ok=True)
        (results.path / figure.file).write_bytes(png)
        pictures.append(ReportFigure(figure.model, figure.entry.section, figure.entry.title, png))
    progress.step(0.9, Text("Writing the report"))
    regressions = {name: diagnose_regression(results, name) for name in results.models if has_regression(results, name)}
    page = render_report(results, pictures, regressions, None if outlook is None else consensus_table(outlook))
    (results.path / "report.html").write_text(page, encoding="utf-8")
