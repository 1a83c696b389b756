"""Export or restyle a results folder. Nothing here refits a model."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import xarray as xr

from seasonal.atomic import safe_name
from seasonal.errors import DataError, InputError, suggestion
from seasonal.findings import Finding, note
from seasonal.frozen import ISSUED, is_issued
from seasonal.messages import Text
from seasonal.own_files import replacing_own
from seasonal.progress import SILENT, Progress
from seasonal.project.files import resolve
from seasonal.project.products import Bulletin, Consensus, Maps
from seasonal.project.schema import Project
from seasonal.results.assets import keep_assets
from seasonal.results.export.bundle import Bundle, File, model_bundle
from seasonal.results.export.cpt import cpt_files
from seasonal.results.export.gis import geojson_files, geotiff_files
from seasonal.results.export.grads import grads_files
from seasonal.results.export.netcdf import netcdf_files
from seasonal.results.export.tables import csv_files, unsuited_to_excel, xlsx_files
from seasonal.results.folder import RECORD, Results, open_results
from seasonal.results.manifest import MODEL_FILES, SHARED_FILES
from seasonal.results.masks import masks_of
from seasonal.results.overrides import override_findings, remembering, with_judgements
from seasonal.results.publish import publishing, without_notices
from seasonal.results.record import relative
from seasonal.results.restoring import copy_files
from seasonal.workflow.products import check_bulletin_model, model_figures, outlook_of, shared_figures, write_products

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DATA: dict[str, Callable[[Bundle], Iterator[File]]] = {
    "cpt": cpt_files,
    "csv": csv_files,
    "xlsx": xlsx_files,
    "geojson": geojson_files,
    "geotiff": geotiff_files,
    "netcdf": netcdf_files,
    "grads": grads_files,
}
_PICTURES = ("png", "svg", "pdf")
DATA_FORMATS = tuple(_DATA)
FORMATS = (*_DATA, *_PICTURES, "bulletin", "triggers")

_PRINT_DPI = 250


@dataclass(frozen=True)
class FigureSelection:
    """Which figures to export; by default the standard ones of the forecast and its skill.

    `kinds` are kinds of forecast map, names of other figures, or "all". `amount` and `percentile` ask for a map of
    exceedance, and `places` for the charts of those places.
    """

    kinds: tuple[str, ...] = ()
    amount: float | None = None
    percentile: float | None = None
    places: tuple[str, ...] = ()


@dataclass(frozen=True)
class DataSelection:
    """Which data to export; by default all that the project asks for.

    `members` or their `order` ask for an ensemble, and nothing else. `odds` adds them to the forecasts.
    """

    members: int | None = None
    order: str | None = None
    odds: bool = False


STANDARD, AS_RUN = FigureSelection(), DataSelection()


def export(
    results: Results,
    file_format: str,
    out: Path,
    *,
    model: str | None = None,
    options: Maps | None = None,
    bulletin: Bulletin | None = None,
    consensus: Consensus | None = None,
    choice: FigureSelection = STANDARD,
    data: DataSelection = AS_RUN,
    progress: Progress = SILENT,
    told: list[Finding] | None = None,
) -> list[Path]:
    """Write one of `FORMATS` into the folder `out`, for `model` or for every model, and return the files.

    `options`, `bulletin` and `consensus` take the place of the run's own tables. A file of the same name that is for
    another season, or is not ours, is moved out of the way, and `told` gains a finding that says where.
    """
    if file_format not in FORMATS:
        raise InputError(
            Text("There is no format '{name}'.", name=file_format),
            code="unknown_format",
            remedy=suggestion(file_format, FORMATS),
        )
    if choice != STANDARD and file_format not in _PICTURES:
        raise InputError(
            Text("A kind, amount, percentile or place chooses figures."),
            code="selection_needs_figures",
            remedy=Text("Export one of {formats}.", formats=", ".join(_PICTURES)),
        )
    if data != AS_RUN and file_format not in _DATA:
        raise InputError(
            Text("Members, their order and odds choose data."),
            code="selection_needs_data",
            remedy=Text("Export one of {formats}.", formats=", ".join(_DATA)),
        )
    results.folder(model)  # refuses a model that the run lacks
    told = [] if told is None else told
    given = {"maps": options, "bulletin": bulletin, "consensus": consensus}
    results = _with_tables(results, {key: table for key, table in given.items() if table is not None})
    if file_format in _DATA:
        bundles = _bundles(results, model, data, told)
        files = [file for bundle in bundles for file in _DATA[file_format](bundle)]
        if file_format == "grads" and results.run.predictand.kind != "grid":
            cause = Text("GrADS opens station data only after its program stnmap has made an index of them.")
            remedy = Text("Run `stnmap -i NAME.ctl` once for each control file.")
            told.append(note("grads", cause, code="stnmap_needed", remedy=remedy))
    elif file_format in _PICTURES:
        drawings = _drawings(results, model, choice).items()
        files = [(f"{name}.{file_format}", partial(_write_figure, draw)) for name, draw in drawings]
    elif file_format == "triggers":
        from seasonal.workflow.trigger_export import trigger_exports

        files = trigger_exports(results, model)
    else:
        files = [bulletin_file(results, model)]
    doing = Text("Exporting")
    if file_format == "xlsx" and (unsuited := unsuited_to_excel(results)):
        # Said at once, so that the user can cancel.
        doing = unsuited.message
        told.append(unsuited)
    for done, (name, write) in enumerate(files):
        progress.step(done / len(files), doing)
        _save(out / name, write, results.target_name, told)
    return [out / name for name, _ in files]


def default_exports(results: Results) -> Path:
    """`exports` in the results. An issued forecast never changes, so its exports go beside the folder of issues."""
    path = results.path.resolve()
    if not is_issued(path):
        return results.path / "exports"
    return (path.parents[1] if path.parent.name == ISSUED else path.parent) / "exports" / path.name


def _save(path: Path, write: Callable[[Path], object], season: str, told: list[Finding]) -> None:
    try:
        with replacing_own(path, told, season) as draft:
            try:
                write(draft)
            except DataError as error:  # a writer knows only the draft's name
                raise error.replace(file=path.name) if error.file == draft.name else error from None
    except OSError as error:
        raise InputError(
            Text("{file} cannot be written ({reason}).", file=path, reason=error.strerror or error),
            code="cannot_write",
            remedy=Text("Close it if it is open in another program, free some disk space, or choose another folder."),
        ) from None


def with_project(results: Results, project: Project, folder: Path | None = None) -> Results:
    """The results as seen with the `[maps]`, `[bulletin]` and `[consensus]` of `project`. Nothing is written.

    The project's paths are relative to `folder`; by default, where they were for the run.
    """
    folder = (folder or results.path / results.run.project.folder).resolve()
    changed = _with_tables(results, {key: getattr(project, key) for key in ("maps", "bulletin", "consensus")})
    changed = with_judgements(changed, project.judgements)
    # The project's own files may have been edited since the run, so a copy serves only where they are gone.
    copies = results.run.assets.items()
    assets = {text: name for text, name in copies if not resolve(folder, text).is_file()}
    place = {"folder": relative(folder, results.path.resolve())}
    return Results(results.path, changed.record | {"assets": assets, "project": place})


def restyle(
    results: Results,
    project: Project,
    folder: Path | None = None,
    progress: Progress = SILENT,
    *,
    figures: bool = False,
) -> Results:
    """Save what `with_project` shows into the results folder, whole or not at all, and open it again.

    The figures and the report are drawn again if the run had them, and with `figures` in any case.
    """
    with publishing(results.path) as draft:
        # Read again under the lock, in case another run has replaced the folder since it was opened.
        changed = with_project(open_results(results.path), project, folder)
        copy_run(changed, draft)
        write_products(open_results(draft), progress, figures=figures or (changed.path / "report.html").is_file())
        progress.check()
    return open_results(results.path)


def copy_run(results: Results, draft: Path) -> None:
    """Put the numbers, the record and the maps' files into an empty folder. What is drawn from them is left out."""
    check_bulletin_model(results.project.bulletin.model, list(results.models))
    names = [f"{results.folder(model).name}/{name}" for model in results.models for name in MODEL_FILES]
    copy_files(results.path, [name for name in (*names, *SHARED_FILES) if (results.path / name).is_file()], draft)
    told = override_findings(Results(results.path, results.record | without_notices(results)))
    record = results.record | told | {"assets": keep_assets(results.project.maps, results.resolve, draft)}
    (draft / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")


def _with_tables(results: Results, tables: dict[str, Maps | Bulletin | Consensus | None]) -> Results:
    dumped = {key: table and table.model_dump(mode="json") for key, table in tables.items()}
    consensus = tables.get("consensus")
    memory = remembering(results, consensus if isinstance(consensus, Consensus) else None)
    return Results(results.path, results.record | memory | {"settings": results.run.settings | dumped})


def _flags(results: Results, model: str) -> dict[str, xr.DataArray]:
    masks = masks_of(results, model, results.project.maps) if results.run.forecast_years else None
    return {"dry_season": masks.dry, "no_skill": masks.no_skill} if masks else {}


def _ensembles(results: Results, models: Sequence[str], data: DataSelection, told: list[Finding]) -> Iterator[Bundle]:
    """A classifier has none, which is an error only if no model has one."""
    from seasonal.outlook.ensemble import meaning
    from seasonal.results.category_sets import any_forecast, no_distribution
    from seasonal.results.export.further import ensemble_bundle

    able = [name for name in models if "quantile" in any_forecast(results, name)] or models
    for name in models:
        if name in able:
            yield ensemble_bundle(results, name, _flags(results, name), data.members, data.order)
        else:
            told.append(note(name, no_distribution(name).cause, code="no_distribution"))
    told.append(note("ensemble", meaning(data.order or results.project.forecast.ensemble_order), code="ensemble_order"))


def _bundles(results: Results, model: str | None, data: DataSelection, told: list[Finding]) -> Iterator[Bundle]:
    from seasonal.results.ensemble import has_ensemble
    from seasonal.results.export.further import set_bundles, with_odds

    models = [model] if model else results.models
    if data.members is not None or data.order is not None:
        yield from _ensembles(results, models, data, told)
        return
    for name in models:
        flags = _flags(results, name)
        for bundle in (model_bundle(results, name, flags), *set_bundles(results, name, flags)):
            yield with_odds(bundle) if data.odds or results.project.forecast.odds else bundle
    if any(has_ensemble(results, name) for name in models):
        yield from _ensembles(results, models, data, told)
    outlook = outlook_of(results)
    if outlook is not None and model in (None, outlook.attrs["model"]):
        is_taken = any(results.folder(name).name.casefold() == "consensus" for name in results.models)
        yield Bundle(results, outlook.attrs["model"], "consensus" + "_by_zone" * is_taken, {"consensus": outlook})


def _drawings(results: Results, model: str | None, choice: FigureSelection) -> dict[str, Callable[[], "Figure"]]:
    """The chosen figures, by their files' names without the suffix."""
    from seasonal.figures.maps import forecast_map
    from seasonal.figures.place import place_figure
    from seasonal.figures.speech import in_language

    limits = {key: limit for key in ("amount", "percentile") if (limit := getattr(choice, key)) is not None}
    years = results.run.forecast_years
    outlook = outlook_of(results)
    shared = shared_figures(results, outlook if outlook and model in (None, outlook.attrs["model"]) else None)
    entries = [("", entry) for entry in shared]
    drawings: dict[str, Callable[[], Figure]] = {}
    for name in [model] if model else results.models:
        stem = f"{results.folder(name).name}_"
        entries += [(stem, entry) for entry in model_figures(results, name)]
        for key, limit in limits.items():
            draw = partial(forecast_map, results, name, "exceedance", **{key: limit})
            drawings[f"{stem}forecast_exceedance_{key}_{limit:g}"] = draw
        for number, place in enumerate(choice.places, 1):
            drawings[f"{stem}place_{number}_{safe_name(place)}"] = partial(place_figure, results, name, place)
    kinds = {
        entry.name: entry.name.removeprefix("forecast_").removesuffix(f"_{years[-1]}" if years else "")
        for _, entry in entries
    }
    for kind in choice.kinds:
        if kind not in ("all", *kinds, *kinds.values()):
            raise InputError(
                Text("These results have no figure '{name}'.", name=kind),
                code="unknown_figure",
                remedy=suggestion(kind, ["all", *kinds.values()]),
            )
    wanted = set(choice.kinds) - ({"exceedance"} if limits else set())
    for stem, entry in entries:
        is_standard = choice == STANDARD and entry.standard and entry.section != "diagnostics"
        if is_standard or wanted & {"all", entry.name, kinds[entry.name]}:
            drawings[stem + entry.name] = partial(entry.draw, None)
    return {name: in_language(results.project.maps.language, draw) for name, draw in drawings.items()}


def save_figure(figure: "Figure", path: Path, told: list[Finding]) -> Path:
    """Write it in the format that the suffix names. `told` gains a finding if a file of the user's was set aside."""
    from seasonal.figures.canvas import to_bytes

    contents = to_bytes(figure, path.suffix[1:].lower())
    _save(path, lambda draft: draft.write_bytes(contents), "", told)
    return path


def _write_figure(draw: Callable[[], "Figure"], path: Path) -> None:
    from seasonal.figures.canvas import to_bytes

    path.write_bytes(to_bytes(draw(), path.suffix[1:], dpi=_PRINT_DPI))


def _bulletin_outlook(results: Results) -> xr.Dataset | None:
    check_bulletin_model(results.project.bulletin.model, list(results.models))
    return outlook_of(results) if results.project.bulletin.consensus else None


def bulletin_preview(results: Results) -> list["Figure"]:
    """The pages of the bulletin that would be issued."""
    from seasonal.report.bulletin import bulletin_pages

    return bulletin_pages(results, results.project.bulletin.model, _bulletin_outlook(results))


def bulletin_file(results: Results, model: str | None) -> File:
    from seasonal.report.bulletin import bulletin_pdf

    settings, outlook = results.project.bulletin, _bulletin_outlook(results)
    if outlook is not None and model not in (None, outlook.attrs["model"]):
        outlook = None
    contents = bulletin_pdf(results, model or settings.model, outlook)
    own = [results.folder(model).name] if model and outlook is None and len(results.models) > 1 else []
    words = ["bulletin", *own, results.target_name, results.project.maps.language]
    return f"{'_'.join(map(str, words))}.pdf", lambda path: path.write_bytes(contents)
