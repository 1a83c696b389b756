"""`seasonal markov`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from seasonal.cli.data_flags import naming_flags, source_from, with_data_flags
from seasonal.cli.terminal import progress_bar
from seasonal.language import tr


@with_data_flags
def command(
    file: Annotated[str, typer.Argument(help="A file of monthly values, such as sea surface temperatures.")],
    out: Annotated[Path, typer.Option(metavar="MAP", help="The map to write: .png, .svg or .pdf.")],
    years: Annotated[tuple[int, int] | None, typer.Option(metavar="FIRST LAST", help="Test only these years.")] = None,
    **flags: Any,
) -> None:
    """Map where a monthly field behaves as a first-order Markov process."""
    from seasonal.cli.layout import finding_sections, section
    from seasonal.figures.markov import VERDICTS, markov_figure
    from seasonal.project.sources import Source
    from seasonal.workflow.export import save_figure
    from seasonal.workflow.markov import LEVEL, map_markov

    with naming_flags(flags), progress_bar() as progress:
        found = map_markov(source_from(Source, file, flags), Path(), years, progress)
    title = tr("Hasselmann's test of {file}, {years}", file=Path(file).name, years=f"{found.years[0]}–{found.years[1]}")
    told = list(found.findings)
    save_figure(markov_figure(found.tests, title, LEVEL), out, told)
    verdict = found.tests["verdict"]
    facts: dict[str, str] = {
        name: tr("{count} of {total}", count=int((verdict == code).sum()), total=int(verdict.count()))
        for code, name in enumerate(VERDICTS)
    }
    heading = tr("Points where a first-order Markov spectrum is, at the {level:.0%} level", level=LEVEL)
    print("\n\n".join([section(heading, facts), *finding_sections(told), tr("Wrote {file}", file=out)]))
