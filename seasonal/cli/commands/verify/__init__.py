"""`seasonal verify`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.terminal import progress_bar
from seasonal.errors import InputError
from seasonal.language import tr
from seasonal.messages import Text


def command(
    forecasts: Annotated[
        list[Path], typer.Argument(help="The folder `issued`, results folders, or files: CPT, NetCDF, tables or zones.")
    ],
    observed: Annotated[Path, typer.Argument(help="The observations, in any format that a predictand may have.")],
    out: Annotated[Path | None, typer.Option(help="A folder for the scores and figures.")] = None,
    no_figures: Annotated[bool, typer.Option("--no-figures", help="With --out, write the scores alone.")] = False,
    climatology: Annotated[
        str | None, typer.Option(help="Take the category limits from these observed years, such as 1991-2020.")
    ] = None,
    quantiles: Annotated[
        tuple[float, float] | None, typer.Option(help="The categories' limits if not terciles, such as 0.2 0.8.")
    ] = None,
    season: Annotated[str | None, typer.Option(help="The season, if the forecasts name none or several.")] = None,
    year: Annotated[int | None, typer.Option(help="The one year to score: that of the season's first month.")] = None,
    model: Annotated[str | None, typer.Option(help="Score only this model of a results folder.")] = None,
    hindcasts: Annotated[bool, typer.Option("--hindcasts", help="Score a results folder's hindcasts.")] = False,
    field: Annotated[str | None, typer.Option(help="The forecasts' variable, or the zones' property.")] = None,
    code: Annotated[
        list[str] | None, typer.Option(help="What a zone's class means, such as 3=25/40/35, or sarcof. Repeatable.")
    ] = None,
    zones: Annotated[Path | None, typer.Option(help="Polygons for a table of zones' forecasts.")] = None,
    name_field: Annotated[str | None, typer.Option(help="The property that names the polygons.")] = None,
    variable: Annotated[str | None, typer.Option(help="The observations' variable.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The observations' sheet.")] = None,
    missing: Annotated[list[str] | None, typer.Option(help="A value that means 'missing'. Repeatable.")] = None,
    units: Annotated[str | None, typer.Option(help="The observations' units, if the file's are wrong.")] = None,
    aggregate: Annotated[str | None, typer.Option(help="How months make the season: sum or mean.")] = None,
    coordinates: Annotated[str | None, typer.Option(help="A file with the stations' positions.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="The seed of the intervals and tests.")] = 0,
) -> None:
    """Score forecasts, issued earlier or made elsewhere, against observations."""
    from seasonal.cli.commands.verify.printing import describe
    from seasonal.verifier import VerifyOptions, verify

    given = {
        "variable": variable,
        "sheet": sheet,
        "missing": missing,
        "units": units,
        "aggregate": aggregate,
        "coordinates": coordinates,
    }
    options = VerifyOptions(
        model=model,
        hindcasts=hindcasts,
        season=season,
        year=year,
        climatology=None if climatology is None else _period(climatology),
        quantiles=quantiles,
        field=field,
        codes=tuple(code or ()),
        zones=zones,
        name_field=name_field,
        observed={key: value for key, value in given.items() if value},
        seed=seed,
    )
    with progress_bar() as progress:
        verification = verify(forecasts, observed, options, out=out, figures=not no_figures, progress=progress)
    print(describe(verification))
    if out is not None:
        print("\n" + tr("Written to {folder}", folder=out))


def _period(text: str) -> tuple[int, int]:
    if not (years := re.fullmatch(r"\s*(\d{4})\s*[-–:,/ ]\s*(\d{4})\s*", text)):
        raise InputError(
            Text("--climatology {text} is not a period.", text=text),
            code="bad_period",
            remedy=Text("Write the first and last year, such as 1991-2020."),
        )
    return int(years[1]), int(years[2])
