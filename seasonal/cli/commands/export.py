"""`seasonal export`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.cli.terminal import progress_bar
from seasonal.errors import InputError, suggestion
from seasonal.findings import Finding
from seasonal.messages import Text


def command(
    results: Annotated[Path, typer.Argument(help="The results folder.")],
    file_format: Annotated[
        str,
        typer.Option(
            "--format", help="cpt, csv, xlsx, geojson, geotiff, netcdf, grads, png, svg, pdf, bulletin or triggers."
        ),
    ],
    out: Annotated[Path | None, typer.Option(help="The folder to write in. Default: exports, in the results.")] = None,
    model: Annotated[str | None, typer.Option(help="Export only this model.")] = None,
    project: Annotated[
        Path | None, typer.Option(help="Take the maps, bulletin and consensus settings from this project file.")
    ] = None,
    style: Annotated[str | None, typer.Option(help="default, icpac, acmad, iri, sarcof or a style file.")] = None,
    language: Annotated[str | None, typer.Option(help="en, fr, es or pt.")] = None,
    kind: Annotated[
        list[str] | None, typer.Option(help="A figure, such as tercile, anomaly or skill_rpss; or all. Repeatable.")
    ] = None,
    amount: Annotated[float | None, typer.Option(help="Map the probability of more than this amount.")] = None,
    percentile: Annotated[float | None, typer.Option(help="Map the probability of passing this percentile.")] = None,
    place: Annotated[
        list[str] | None, typer.Option(help='Chart a station, a zone or a position such as "3.5S 36.7E". Repeatable.')
    ] = None,
    members: Annotated[
        int | None, typer.Option(help="Export only the forecast, as this many equally likely values.")
    ] = None,
    order: Annotated[
        str | None, typer.Option(help="shuffled gives each member the pattern of a past year; ranked sorts them.")
    ] = None,
    odds: Annotated[bool, typer.Option("--odds", help="Add the odds and the relative odds to the forecasts.")] = False,
) -> None:
    """Write data files, figures or the bulletin from a results folder, without refitting."""
    from seasonal.cli.layout import print_findings
    from seasonal.issuing.last_outlook import with_last_outlook
    from seasonal.language import languages
    from seasonal.project.files import project_path
    from seasonal.results.folder import open_results
    from seasonal.results.overrides import not_applied
    from seasonal.workflow.export import DataSelection, FigureSelection, default_exports, export, with_project

    opened = open_results(results)
    if project is not None:
        opened = with_project(opened, open_project(project), project_path(project).parent)
    changes = {}
    if style is not None:
        changes["style"] = str(Path(style).absolute()) if Path(style).is_file() else style
    if language is not None:
        if language.lower() not in languages():
            raise InputError(
                Text("there is no language '{language}'.", language=language),
                code="unknown_language",
                place="--language",
                remedy=suggestion(language, languages()),
            )
        changes["language"] = language.lower()
    with progress_bar() as progress:
        told: list[Finding] = []
        if file_format.lower() == "bulletin":
            opened, told = with_last_outlook(opened, project and project_path(project), progress.part(0, 0))
        written = export(
            opened,
            file_format.lower(),
            out or default_exports(opened),
            model=model,
            options=opened.project.maps.model_copy(update=changes),
            choice=FigureSelection(tuple(kind or ()), amount, percentile, tuple(place or ())),
            data=DataSelection(members, order and order.lower(), odds),
            progress=progress,
            told=told,
        )
    print("\n".join(map(str, written)))
    print_findings([*told, *not_applied(opened)], aside=True)
