"""Freeze a forecast with its settings, zones, consensus, masks, maps, bulletin and the checksums of its inputs."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from seasonal.atomic import checksum, flush, free_name, rename
from seasonal.errors import InputError, ProjectError, SeasonalError
from seasonal.findings import Finding, listing, note, warning
from seasonal.frozen import ISSUE_RECORD, ISSUED, PUBLISHED
from seasonal.issuing.kept_inputs import write_inputs
from seasonal.issuing.last_outlook import with_last_outlook
from seasonal.issuing.published import published_dataset
from seasonal.locking import lock_folder
from seasonal.messages import Text
from seasonal.prepare.inputs import Inputs
from seasonal.progress import SILENT, Progress
from seasonal.project.schema import Project
from seasonal.results.folder import Results, amend_record, open_results
from seasonal.results.freshness import changed_files, changed_tables
from seasonal.results.history import is_over
from seasonal.results.issued import KEPT_INPUTS, Issued, IssueRecord, issued_for, open_issued
from seasonal.results.manifest import files_in
from seasonal.results.netcdf import write_dataset
from seasonal.results.overrides import not_applied
from seasonal.results.record import relative
from seasonal.workflow.checks import check
from seasonal.workflow.export import bulletin_file, copy_run, with_project
from seasonal.workflow.products import write_products


@dataclass(frozen=True)
class Proposal:
    """What an issue would freeze: the results as the bulletin shows them, and what the forecaster should know first."""

    results: Results
    findings: tuple[Finding, ...]
    corrects: Issued | None


def propose(results: Results, project: Project, project_file: Path, progress: Progress = SILENT) -> Proposal:
    """Nothing is written. The maps, bulletin and consensus are the project's, dated today unless it gives a date."""
    if not results.target:
        raise ProjectError(
            Text("this run has no year to forecast."),
            code="no_forecast_year",
            file=str(results.path),
            remedy=Text("Add newer predictor data, or set `year` under [forecast]."),
        )
    dated = project.maps.model_copy(update={"issue_date": project.maps.issue_date or date.today()})
    shown = with_project(results, project.model_copy(update={"maps": dated}), project_file.parent)
    shown, findings = with_last_outlook(shown, project_file, progress)
    findings += not_applied(shown)
    if any(model.has_skill is None for model in results.run.models.values()):
        cause = Text("The skill of this run was not tested, so the bulletin cannot say how far to trust it.")
        remedy = Text("Run it without --no-figures.")
        findings.append(warning(results.path.name, cause, code="skill_untested", remedy=remedy))
    findings += [entry.finding() for entry in results.run.findings if entry.code == "trigger_no_skill"]
    if is_over(results, datetime.now().astimezone()):
        cause = Text(
            "{season} is already over. The track record will say that it was issued late.", season=shown.target
        )
        findings.append(note(project_file.name, cause, code="issued_late"))
    earlier = [one for one in issued_for(project_file) if one.results.target_name == results.target_name]
    return Proposal(shown, tuple(findings), earlier[-1] if earlier else None)


def issue(
    results: Results, project: Project, project_file: Path, *, keep_inputs: bool = False, progress: Progress = SILENT
) -> tuple[Issued, list[Finding]]:
    """Write a new folder in `issued`, beside the project, whole or not at all. Stale results are refused."""
    folder = project_file.parent.resolve()
    if tables := changed_tables(results, project):
        raise _stale(results, Text("the project has changed since this run: {tables}.", tables=listing(tables)))
    inputs = _same_inputs(results, project, folder, progress.part(0, 0.1))
    proposal = propose(results, project, project_file, progress.part(0.1, 0.15))
    findings = list(proposal.findings)
    with _drafting(folder / ISSUED) as draft:
        copy_run(proposal.results, draft)
        if open_results(results.path).run.models != results.run.models:
            raise _stale(results, Text("another run has just replaced these results."))
        amend_record(draft, {"project": {"folder": relative(folder, draft)}})
        frozen = open_results(draft)
        write_products(frozen, progress.part(0.15, 0.8), figures=True)
        progress.step(0.8, Text("Making the bulletin"))
        bulletin, write = bulletin_file(frozen, None)
        write(draft / bulletin)
        if project.triggers:
            from seasonal.workflow.trigger_export import trigger_exports

            for name, write in trigger_exports(frozen):
                write(draft / name)
        write_dataset(published_dataset(frozen), draft / PUBLISHED)
        if keep_inputs:
            progress.step(0.9, Text("Keeping the inputs"))
            findings += write_inputs(frozen.project, inputs, folder, draft / KEPT_INPUTS)
        settings, before = project.consensus, proposal.corrects
        overrides = (
            len(settings.overrides) - len(not_applied(frozen, settings))
            if settings and project.bulletin.consensus
            else 0
        )
        record = IssueRecord(
            issued=datetime.now().astimezone().replace(microsecond=0),
            project=project_file.name,
            number=before.record.number + 1 if before else 1,
            bulletin=bulletin,
            overrides=overrides,
            files={name: checksum(draft / name) for name in files_in(draft)},
        )
        (draft / ISSUE_RECORD).write_text(record.model_dump_json(indent=1), encoding="utf-8")
        for name in files_in(draft):
            flush(draft / name)
        progress.check()
        rename(draft, target := free_name(draft.with_name(results.target_name), is_folder=True))
    if before:
        cause = Text("This corrects {name}, which stays as it was.", name=before.path.name)
        findings.append(note(target.name, cause, code="correction"))
    return open_issued(target), findings


def _stale(results: Results, cause: str) -> InputError:
    remedy = Text("Nothing was issued. Run the project again, look at the results, and then issue them.")
    return InputError(cause, code="stale_results", file=str(results.path), remedy=remedy)


def _same_inputs(results: Results, project: Project, folder: Path, progress: Progress) -> Inputs:
    inputs = check(project, folder, progress)
    if files := changed_files(results, inputs.files):
        raise _stale(results, Text("the data have changed since this run: {files}.", files=listing(files)))
    return replace(inputs, findings=())


@contextmanager
def _drafting(issued: Path) -> Iterator[Path]:
    draft = issued / ".draft"
    try:
        with lock_folder(issued, issued / ".lock"):
            try:
                shutil.rmtree(draft, ignore_errors=True)
                draft.mkdir()
                yield draft
            finally:
                shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise SeasonalError(
            Text(
                "the forecast could not be written ({reason}), so nothing was issued.", reason=error.strerror or error
            ),
            code="not_issued",
            file=str(issued),
            remedy=Text("Free some disk space, check that you may write there, and issue it again."),
        ) from error
