"""A run for someone who is waiting: the numbers are published first, and the report follows.

Each stage replaces the results folder whole, so whatever is cancelled or killed, the folder can be opened.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from seasonal.errors import Cancelled, DataError
from seasonal.findings import Finding, note
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.project.schema import Project
from seasonal.results.folder import Results, amend_record, open_results
from seasonal.results.manifest import files_in
from seasonal.results.publish import publishing, told_as
from seasonal.results.restoring import copy_files
from seasonal.results.run_record import FindingRecord
from seasonal.results.triggers import model_of
from seasonal.workflow.checks import check
from seasonal.workflow.evaluation import RunOptions
from seasonal.workflow.export import copy_run
from seasonal.workflow.memory import Memory, data_settings
from seasonal.workflow.model_run import ScoredModel
from seasonal.workflow.pipeline import DraftRun
from seasonal.workflow.products import write_products

_PENDING = "contributions_pending"


@dataclass(frozen=True)
class PublishedNumbers:
    """Published results. `finish` adds each predictor's part, the figures and the report; None if they are there."""

    results: Results
    finish: Callable[[Progress], Results] | None


def run_numbers(
    project: Project, folder: Path, out: Path, memory: Memory, show: Callable[[Results], object], progress: Progress
) -> PublishedNumbers:
    """As `run` does, with the resampling tests, but fitting only the models that `memory` lacks.

    While there is more to wait for, `show` is given the models so far, in a temporary folder.
    """
    with publishing(out) as path:
        draft = _begun(project, folder, out, path, memory, progress.part(0, 0.1))
        keys = _keys(draft)
        memory.fits = {key: fit for key, fit in memory.fits.items() if key in keys.values()}
        known = {name: fit for name, key in keys.items() if (fit := memory.fits.get(key))}
        if not all((draft.job.judged(fit.final) == fit.judged).all() for fit in known.values()):
            known = {}
        # Results with no report would push these same results, which have one, into the history as another try.
        at_once, scratch = _repeats(draft, out), memory.scratch()
        for fit in draft.fit_models(progress.part(0.1, 0.5 if at_once else 0.97), known):
            memory.fits[keys[fit.model.name]] = fit
            waiting = keys.keys() - draft.fits.keys()
            if waiting - known.keys() or (at_once and not waiting):
                show(_so_far(draft, scratch))
        if at_once:
            draft.settle(draft.contribute(path, progress.part(0.5, 0.7)), out, figures=True)
        else:
            draft.settle({name: _pending(draft, fit) for name, fit in draft.fits.items()}, out, figures=True)
        write_products(open_results(path), progress.part(0.7, 1), figures=at_once)
        progress.check()
    results = open_results(out)
    return PublishedNumbers(results, None if at_once else partial(_finish, draft, results))


def _begun(project: Project, folder: Path, out: Path, path: Path, memory: Memory, progress: Progress) -> DraftRun:
    def begin() -> DraftRun:
        inputs = check(project, folder, progress, prepare=memory.prepare)
        return DraftRun(project, folder, inputs, RunOptions(resample=True, threads=None), path, out)

    draft = begin()
    # A file can be changed and keep its size and its date.
    if draft.checksums != memory.checksums(draft.job.inputs.files, progress):
        memory.forget_data()
        draft = begin()
    draft.start(figures=True)
    return draft


def _keys(draft: DraftRun) -> dict[str, tuple[object, ...]]:
    """For each model, all that decides its numbers, but for the points that the maps leave to be judged."""
    project = draft.job.project
    own = {model.name: model.model_dump_json() for model in project.models}
    shared = (data_settings(project), draft.checksums, own.get(project.validation.reference or ""))
    rules = {name: tuple(one for one in project.triggers if model_of(one, project) == name) for name in own}
    return {name: (*shared, settings, rules[name]) for name, settings in own.items()}


def _repeats(draft: DraftRun, out: Path) -> bool:
    with suppress(DataError):
        last = open_results(out).run
        is_same = last.settings == draft.record["settings"] and draft.checksums == tuple(i.sha256 for i in last.inputs)
        return is_same and (out / "report.html").is_file()
    return False


def _so_far(draft: DraftRun, scratch: Path) -> Results:
    copy_files(draft.path, [name for name in files_in(draft.path) if not (scratch / name).exists()], scratch)
    draft.write_record(scratch, {})
    return open_results(scratch)


def awaits_contributions(results: Results) -> bool:
    return any(entry.code == _PENDING for entry in results.run.findings)


def _pending(draft: DraftRun, fit: ScoredModel) -> list[Finding]:
    predictors = fit.pooled(draft.job).predictors.values()
    if len(predictors) < 2 and all(one.members is None for one in predictors):
        return []
    cause = Text("What each predictor adds is measured after the forecast, and is not in these results yet.")
    return [note(fit.model.name, cause, code=_PENDING, remedy=Text("If that work was stopped, run again."))]


def _finish(draft: DraftRun, numbers: Results, progress: Progress) -> Results:
    progress.check()
    with publishing(numbers.path) as path:
        now = open_results(numbers.path)
        if (now.run.created, now.run.models) != (numbers.run.created, numbers.run.models):
            raise Cancelled(Text("Cancelled."), code="cancelled")  # another run has taken their place
        copy_run(now, path)
        found, entries = draft.contribute(path, progress.part(0, 0.5)), list[FindingRecord]()
        for entry in now.run.findings:
            entries += map(FindingRecord.of, dict.fromkeys(found[entry.source])) if entry.code == _PENDING else [entry]
        amend_record(path, told_as(entries))
        write_products(open_results(path), progress.part(0.5, 1), figures=True)
        progress.check()
    return open_results(numbers.path)
