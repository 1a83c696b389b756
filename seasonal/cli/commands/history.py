"""`seasonal history`."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seasonal.cli.speech import open_project
from seasonal.errors import InputError
from seasonal.language import say, tr
from seasonal.messages import Text

if TYPE_CHECKING:
    from seasonal.results.history import KeptRun

_WHY = {
    "other_season": Text("kept for good: the next run was for another season"),
    "observed": Text("kept for good: made before the latest observations"),
    "replaced": "",
}


def command(
    project: Annotated[Path, typer.Argument(help="The project file or its folder; or a results folder.")],
    prune: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Keep only the latest N runs, and those kept for good.")
    ] = None,
    remove: Annotated[list[str] | None, typer.Option(metavar="RUN", help="Delete this run. Repeatable.")] = None,
    restore: Annotated[
        str | None, typer.Option(metavar="RUN", help="Bring back this run's results, and a project's settings.")
    ] = None,
) -> None:
    """List what was issued and the earlier runs; prune them, or restore one. What was issued is never pruned."""
    from seasonal.cli.layout import section
    from seasonal.project.files import project_path
    from seasonal.results import history
    from seasonal.results.folder import is_results_folder
    from seasonal.results.issued import issued_for
    from seasonal.workflow import default_output

    if restore and (remove or prune is not None):
        raise InputError(Text("Give --restore alone, without --prune or --remove."), code="restore_with_prune")
    path = None if is_results_folder(project) else project_path(project)
    out = project if path is None else default_output(path)
    if restore:
        _restore(history.find_run(out, restore), out, path)
        return
    for kept in history.tidy(out, remove or (), prune):
        print(tr("Removed {name}", name=kept.name))
    issued = {
        one.path.name: tr(
            "{target}, issued {date}, overrides: {count}",
            target=one.results.target,
            date=f"{one.record.issued:%Y-%m-%d %H:%M}",
            count=one.record.overrides,
        )
        for one in (issued_for(path) if path else ())
    }
    runs = {kept.name: _described(kept) for kept in history.kept_runs(out)}
    if issued:
        print(section(tr("Issued"), issued), end="\n\n")
    print(
        section(tr("Earlier runs, in {folder}", folder=history.history_folder(out)), runs)
        if runs
        else tr("There are no earlier runs.")
    )


def _described(kept: "KeptRun") -> str:
    run = kept.results.run
    scores = [f"{name} RPSS {model.scores['rpss']:.2f}" for name, model in run.models.items() if "rpss" in model.scores]
    made = datetime.fromisoformat(run.created).astimezone()
    facts = [
        tr("run {date}", date=f"{made:%Y-%m-%d %H:%M}"),
        *scores,
        tr("{size:.1f} MB", size=kept.size / 1e6),
        say(_WHY[kept.why]),
    ]
    return ", ".join(filter(None, facts))


def _restore(kept: "KeptRun", out: Path, path: Path | None) -> None:
    from seasonal.cli.layout import print_findings
    from seasonal.issuing.next_month import keep_project
    from seasonal.project.editing import changed
    from seasonal.project.files import read_project_text, save_project_text
    from seasonal.results.publish import notices
    from seasonal.results.restoring import restore, settings_changes

    changes = settings_changes(open_project(path), kept.results.project) if path else {}
    results = restore(kept, out)
    print(tr("Restored {name} to {folder}", name=kept.name, folder=results.path))
    if path and changes:
        text = read_project_text(path)
        copy = keep_project(text, path, "before restoring")
        save_project_text(path, changed(text, changes))
        print(tr("{file} has its settings again. As it was, it is kept in {copy}", file=path.name, copy=copy))
    print_findings(notices(results))
