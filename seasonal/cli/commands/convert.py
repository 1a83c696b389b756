"""`seasonal convert`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from seasonal.cli.data_flags import naming_flags, source_from, with_data_flags
from seasonal.cli.terminal import progress_bar
from seasonal.errors import ProjectError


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
    from seasonal.cli.converted import check_target, write_converted
    from seasonal.cli.layout import finding_sections
    from seasonal.prepare.conversion import convert
    from seasonal.project.sources import Predictand, Predictor

    if statistic and index:
        raise ProjectError("Give --statistic or --index, not both.")
    flags |= {"season": season, "aggregate": aggregate, "start_month": start_month, "min_days": min_days}
    flags |= {"statistic": statistic, "index": index}
    source = source_from(Predictor if index else Predictand, file, flags)
    check_target(out, [Path(name) for name in (file, source.coordinates) if name])
    with naming_flags(flags), progress_bar() as progress:
        converted = convert(source, Path(), progress)
    check_target(out, converted.files)
    print("\n\n".join([*finding_sections(converted.findings), write_converted(converted, out)]))
