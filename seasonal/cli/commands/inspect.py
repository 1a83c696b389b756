"""`seasonal inspect`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from seasonal.cli.data_flags import naming_flags, source_from, with_data_flags
from seasonal.cli.terminal import progress_bar
from seasonal.language import tr


@with_data_flags
def command(
    file: Annotated[str, typer.Argument(help="The data file, or a pattern in quotes such as 'chirps/*.tif'.")],
    **flags: Any,
) -> None:
    """Say what a data file holds and how it was understood."""
    from seasonal.cli.layout import finding_sections, section
    from seasonal.prepare.preview import describe, open_source
    from seasonal.project.sources import Source

    with naming_flags(flags), progress_bar() as progress:
        summary = describe(open_source(source_from(Source, file, flags), Path(), progress))
    understood = {label: text for label, text in summary.understood.items() if summary.facts.get(label) != text}
    how = [section(tr("How it was read"), understood, own_labels=True)] if understood else []
    print("\n\n".join([section(file, summary.facts, own_labels=True), *how, *finding_sections(summary.findings)]))
