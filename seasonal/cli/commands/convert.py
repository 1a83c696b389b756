"""`seasonal convert`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seasonal.cli.data_flags import naming_flags, source_from, with_data_flags
from seasonal.cli.terminal import progress_bar
from seasonal.errors import ProjectError
from seasonal.given_names import named
from seasonal.language import say, tr
from seasonal.messages import Text

if TYPE_CHECKING:
    from seasonal.prepare.conversion import Converted


@with_data_flags
def command(
    file: Annotated[str, typer.Argument(help="The data file, or a pattern in quotes such as 'chirps/*.tif'.")],
    out: Annotated[Path, typer.Argument(help="The file to write: .nc (NetCDF), .csv, or .tsv (CPT version 10).")],
    season: Annotated[str | None, typer.Option(help="The months: DJF, Dec-Feb or Oct.")] = None,
    aggregate: Annotated[str | None, typer.Option(help="sum or mean. Default: from the units.")] = None,
    statistic: Annotated[
        str | None, typer.Option(help="From daily rainfall: total, rain-days, heavy-rain-days, dry-spell or onset.")
    ] = None,
    index: Annotated[str | None, typer.Option(help="Reduce a field to an index, such as nino3.4 or box.")] = None,
    start_month: Annotated[str | None, typer.Option(help="The month in which a dynamical model was started.")] = None,
    min_days: Annotated[float | None, typer.Option(help="Percent of its days that a month needs. Default: 90.")] = None,
    **flags: Any,
) -> None:
    """Write a data file's seasonal values, in its own units, as NetCDF, CSV or CPT."""
    from seasonal.cli.layout import finding_sections
    from seasonal.formats.yearly import check_target, write_yearly
    from seasonal.prepare.conversion import convert
    from seasonal.project.sources import Predictand, Predictor
    from seasonal.results.netcdf import write_dataset

    if statistic and index:
        raise ProjectError(Text("Give --statistic or --index, not both."), code="statistic_with_index")
    flags |= {"season": season, "aggregate": aggregate, "start_month": start_month, "min_days": min_days}
    flags |= {"statistic": statistic, "index": index}
    source = source_from(Predictor if index else Predictand, file, flags)
    check_target(out, [Path(name) for name in (file, source.coordinates) if name])
    with naming_flags(flags), progress_bar() as progress:
        converted = convert(source, Path(), progress)
    check_target(out, converted.files)
    moved = write_yearly(converted.values, converted.season, out, write_netcdf=write_dataset)
    print("\n\n".join([*finding_sections([*converted.findings, *moved]), _describe(converted, out)]))


def _describe(converted: "Converted", out: Path) -> str:
    import numpy as np

    from seasonal.prepare.finding_log import counted
    from seasonal.prepare.pairing import period

    values = converted.values
    points = counted(int(np.isfinite(values.values).any(0).sum()), "point")
    how = ", ".join(say(named(text)) for text in (values.attrs["aggregate"], values.attrs["units"]) if text)
    return tr(
        "Wrote {file}: {season} values ({how}), {years}, {points}.",
        file=out,
        season=converted.season or tr("yearly"),
        how=how,
        years=period(values["year"].values),
        points=points,
    )
