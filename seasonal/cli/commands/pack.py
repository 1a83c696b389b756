"""`seasonal pack`."""

from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.cli.terminal import progress_bar
from seasonal.language import tr


def command(
    project: Annotated[Path, typer.Argument(help="The project file, or its folder.")],
    out: Annotated[Path | None, typer.Argument(help="The ZIP file to write. Default: named after the project.")] = None,
) -> None:
    """Put a project and all its data in one file, to carry or to send."""
    from seasonal.cli.layout import print_findings
    from seasonal.packing.pack import pack
    from seasonal.project.files import naming, project_path, read_project_text

    path = project_path(project)
    open_project(path)
    name = f"{path.absolute().parent.name if path.stem == 'project' else path.stem}.zip"
    out = out / name if out and out.is_dir() else out or Path(name)
    with naming(path), progress_bar() as progress:
        findings = pack(read_project_text(path), path.parent, out, progress)
    print(tr("Wrote {file} ({size:,.1f} MB).", file=out, size=out.stat().st_size / 1e6))
    print_findings(findings)
