"""`seasonal batch`: run many projects, or one over seasons, leads and predictands."""

import re
import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from seasonal.cli.terminal import progress_bar
from seasonal.errors import InputError, SeasonalError
from seasonal.findings import Finding, listing
from seasonal.language import tr
from seasonal.messages import Text, joined
from seasonal.seasons import Season


def command(
    projects: Annotated[list[Path], typer.Argument(metavar="PROJECT...", help="Project files, or their folders.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for all the results.")] = Path("batch-results"),
    seasons: Annotated[
        str, typer.Option(metavar="LIST", help="Target seasons, such as MAM,OND; 'all' is the twelve of three months.")
    ] = "",
    leads: Annotated[str, typer.Option(metavar="LIST", help="Lead times in months, such as 0,1,3 or 0-3.")] = "",
    predictand: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="A data file or source in place of the project's predictand. Repeat it."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Jobs to run at once. Default: the cores, up to 4.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the jobs to this dask.distributed scheduler.")
    ] = None,
    fetch: Annotated[bool, typer.Option("--fetch", help="First download the sources that the jobs need.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Run even the jobs that are up to date.")] = False,
    no_figures: Annotated[
        bool, typer.Option("--no-figures", help="Skip each job's figures, report and resampling tests.")
    ] = False,
) -> None:
    """Run many projects, or one over seasons, leads and predictands."""
    from seasonal import fetch as sources
    from seasonal.batch.jobs import Sweep, plan
    from seasonal.batch.running import run_batch
    from seasonal.batch.summary import FIGURE, TABLE
    from seasonal.cli.fetching import fetch_aloud
    from seasonal.cli.layout import print_findings
    from seasonal.project.files import parse_project

    if jobs and scheduler:
        raise InputError(
            Text("--jobs counts local processes; a cluster uses all its workers."),
            code="jobs_with_scheduler",
            remedy=Text("Leave out one of the two."),
        )
    planned = plan(projects, Sweep(_seasons(seasons), _leads(leads), tuple(predictand or ())))
    faults = []
    told: list[Finding] = []
    if fetch:
        wanted = [need for job in planned if job.tables for need in sources.project_requests(parse_project(job.tables))]
        try:
            for finding in fetch_aloud(wanted):
                if finding.level == "warning":
                    print(tr("Warning: {finding}", finding=finding), file=sys.stderr)
        except SeasonalError as error:
            faults.append(joined([Text("The jobs ran on what the cache already held."), error.text]))
    with progress_bar() as progress:
        outcomes = run_batch(
            planned,
            out,
            figures=not no_figures,
            workers=jobs,
            scheduler=scheduler,
            force=force,
            progress=progress,
            told=told,
        )
    counts = Counter(outcome.status for outcome in outcomes)
    tally = {"done": counts["done"], "current": counts["up to date"], "failed": counts["failed"]}
    print(tr("Jobs: {done} run, {current} up to date, {failed} failed.", **tally))
    if counts["failed"] < len(outcomes):
        print(tr("Skill by season and lead: {table} and {figure}", table=out / TABLE, figure=out / FIGURE))
    else:
        print(tr("Skill by season and lead: {table}", table=out / TABLE))
    print_findings(told)
    by_cause: dict[str, list[str]] = {}
    for outcome in outcomes:
        if outcome.status == "failed":
            by_cause.setdefault(outcome.error, []).append(outcome.job.name)
    if by_cause:
        failed = [Text("  {jobs}: {cause}", jobs=listing(names), cause=cause) for cause, names in by_cause.items()]
        faults += [Text("These jobs failed ({table} lists each):", table=TABLE), *failed]
    if faults:
        raise SeasonalError(joined(faults, "\n"), code="batch_failed")


def _seasons(text: str) -> tuple[Season, ...]:
    if text.strip().lower() == "all":
        return tuple(Season(first, 3) for first in range(1, 13))
    return tuple(Season.parse(word) for word in text.replace(",", " ").split())


def _leads(text: str) -> tuple[int, ...]:
    leads: list[int] = []
    for word in text.replace(",", " ").split():
        span = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", word)
        if span is None or int(span[1]) > int(span[2] or span[1]):
            raise InputError(
                Text("'{word}' is not a lead time.", word=word),
                code="bad_lead",
                place="--leads",
                remedy=Text("Give months, such as 0,1,3 or 0-3."),
            )
        leads += range(int(span[1]), int(span[2] or span[1]) + 1)
    return tuple(leads)
