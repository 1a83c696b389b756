"""Run a batch: skip what is up to date, hand out the rest, and sum up."""

import os
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from seasonal.batch.cluster import run_on_cluster
from seasonal.batch.jobs import Job
from seasonal.batch.processes import run_in_processes
from seasonal.batch.stamps import STAMP, checksum, is_current
from seasonal.batch.summary import TABLE, JobOutcome, is_summary, write_summary
from seasonal.batch.task import Task, perform
from seasonal.errors import InputError
from seasonal.findings import Finding
from seasonal.frozen import refuse_frozen
from seasonal.locking import lock_folder
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress
from seasonal.project.files import parse_project
from seasonal.results.folder import open_results
from seasonal.results.publish import notices

# Each job holds its own data, so on a laptop memory runs out before the cores do.
_MOST_DEFAULT_WORKERS = 4


def run_batch(
    jobs: Sequence[Job],
    out: Path,
    *,
    figures: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    progress: Progress = SILENT,
    told: list[Finding] | None = None,
) -> list[JobOutcome]:
    """Run the jobs into folders inside `out`, in `workers` local processes or on the dask cluster at `scheduler`.

    The outcomes are in the order of the jobs. A failed job raises nothing: its outcome says why it failed. `told`
    gains a finding for each earlier forecast or file of the user's that was moved to make way.
    """
    out, told = out.absolute(), [] if told is None else told
    with _claimed(out):
        outcomes, tasks = _triage(jobs, out, figures, force, progress.part(0, 0.02))
        if tasks:
            by_name = {job.name: job for job in jobs}
            running = progress.part(0.02, 0.98)
            running.step(0, Text("Running {count} of {total} jobs", count=len(tasks), total=len(jobs)))
            if scheduler is not None:
                answers = run_on_cluster(perform, tasks, scheduler, progress)
            else:
                count = workers or min(os.cpu_count() or 1, _MOST_DEFAULT_WORKERS)
                answers = run_in_processes(perform, tasks, count, progress)
            with closing(answers):
                for done, (task, fault) in enumerate(answers, 1):
                    outcomes[task.name] = JobOutcome(by_name[task.name], "failed" if fault else "done", fault)
                    running.step(done / len(tasks), f"{task.name}: {outcomes[task.name].status}")
        progress.step(0.98, Text("Summing up"))
        ordered = [outcomes[job.name] for job in jobs]
        for name in (outcome.job.name for outcome in ordered if outcome.status == "done"):
            told += notices(open_results(out / name))
        write_summary(ordered, out, told)
    return ordered


def _triage(
    jobs: Sequence[Job], out: Path, figures: bool, force: bool, progress: Progress
) -> tuple[dict[str, JobOutcome], list[Task]]:
    """The outcomes of the jobs that need no run or cannot have one, and a task for each of the others."""
    outcomes: dict[str, JobOutcome] = {}
    tasks = []
    known: dict[Path, str] = {}
    for number, job in enumerate(jobs):
        progress.step(number / len(jobs), Text("Checking what is up to date"))
        if job.tables is None:
            outcomes[job.name] = JobOutcome(job, "failed", job.fault)
            continue
        try:
            expected = checksum(parse_project(job.tables, job.name), job.folder, known)
            refuse_frozen(out / job.name)
            if force:
                (out / job.name / STAMP).unlink(missing_ok=True)
        except (InputError, OSError) as error:
            outcomes[job.name] = JobOutcome(job, "failed", error.text if isinstance(error, InputError) else str(error))
            continue
        if is_current(out / job.name, expected, figures=figures):
            outcomes[job.name] = JobOutcome(job, "up to date")
        else:
            tasks.append(Task(job.name, job.tables, job.folder, out / job.name, expected, figures))
    return outcomes, tasks


def _claimed(out: Path) -> ExitStack:
    try:
        if (out / TABLE).exists() and not is_summary(out / TABLE):
            raise InputError(
                Text("{file} has a {table} that no batch wrote, so it is left alone.", file=out, table=TABLE),
                code="foreign_folder",
                remedy=Text("Choose another folder."),
            )
        return lock_folder(out, out / ".batch.lock")
    except OSError as error:
        raise InputError(
            Text("The batch cannot write to {file} ({reason}).", file=out, reason=error.strerror),
            code="folder_not_writable",
            remedy=Text("Choose another folder."),
        ) from None
