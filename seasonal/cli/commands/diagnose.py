"""`seasonal diagnose`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.findings import Finding
from seasonal.language import tr


def command(
    results: Annotated[Path, typer.Argument(help="A results folder.")],
    place: Annotated[
        str | None, typer.Option(help='A station, a zone, or a position such as "-3.5, 36.7". Default: the first.')
    ] = None,
    model: Annotated[str | None, typer.Option(help="The model. Default: the first.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The residual plots: .png, .svg or .pdf.")] = None,
) -> None:
    """Show a regression's tables and residuals at one place."""
    import textwrap

    from seasonal.report.tables import regression_tables
    from seasonal.results.folder import open_results
    from seasonal.results.regression import diagnose_regression

    diagnostics = diagnose_regression(open_results(results), model, place)
    for table in regression_tables(diagnostics):
        rows = [table.columns, *table.rows]
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]
        if table.rows:
            print("\n".join([table.title, *lines, *textwrap.wrap(table.note, 100), ""]))
    if out is not None:
        from seasonal.cli.layout import print_findings
        from seasonal.figures.regression import residual_figure
        from seasonal.workflow.export import save_figure

        told: list[Finding] = []
        print(tr("Wrote {file}", file=save_figure(residual_figure(diagnostics), out, told)))
        print_findings(told)
