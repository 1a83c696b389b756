"""A table that stands for a set of dynamical models: a folder, a pattern, or a file with named models."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from seasonal.errors import DataError, suggestion
from seasonal.fetch import locate, table_request
from seasonal.fetch.catalogue import is_set_source
from seasonal.findings import listing
from seasonal.formats.model_files import ModelFiles, group_files, short_names
from seasonal.formats.named_models import SeveralModels
from seasonal.formats.patterns import is_folder, set_files
from seasonal.formats.record import Record, WantedPart
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.opened_source import OpenedSource, open_table
from seasonal.prepare.source_reader import SetModel, SourceReader, label, later_files, placed, reading_of
from seasonal.progress import Progress
from seasonal.project.files import resolve
from seasonal.project.sources import Predictor, Source
from seasonal.seasons import ALL_MONTHS


@dataclass(frozen=True)
class _Candidate:
    """Files that may be a model's, with their data or with what is wrong with them."""

    words: tuple[str, ...]
    table: SetModel
    opened: OpenedSource | None = None
    fault: DataError | None = None

    @property
    def has_starts(self) -> bool:
        return self.opened is not None and (
            self.opened.series.issued is not None
            or any(finding.code == "join_starts_incomplete" for finding in self.opened.record.findings)
        )


def is_set(table: Source, folder: Path) -> bool:
    if not isinstance(table, Predictor) or bool(table.file) == bool(table.source):
        return False
    if not table.file:
        return is_set_source(table.source or "")
    return table.model_set or is_folder(resolve(folder, table.file))


def files_of_set(table: Source, folder: Path) -> list[ModelFiles]:
    """The files that the table's `file` and `forecast_file` reach, model by model."""
    forecasts = [file for name in later_files(table) for file in set_files(resolve(folder, name))]
    return group_files(set_files(resolve(folder, table.file or "")), forecasts)


def open_models(
    table: Predictor,
    months: frozenset[int],
    reader: SourceReader,
    log: FindingLog,
    progress: Progress,
    observed: Sequence[Path] = (),
) -> list[OpenedSource]:
    """The table's data; or, for a set, those of each model. `observed` are the predictand's files."""
    alone = {"model_set": False, "leave_out": (), "synchronous": True, "optional": table.optional is not False}
    model = SetModel.model_construct(**dict(table)).model_copy(update=alone)
    others: list[str] = []
    if table.source and is_set(table, reader.folder):
        table, wanted = _downloaded(table, model, log)
    elif table.file not in reader.arrays and is_set(table, reader.folder):
        with placed(log.key, "file"):
            files = files_of_set(table, reader.folder)
        groups, others = _apart_from_observations(files, observed)
        wanted = [(group.words, _with_files(model, group)) for group in groups]
    else:
        try:
            opened = open_table(table, months, reader, log, progress)
        except SeveralModels:
            wanted = [((), model)]
        else:
            if table.leave_out:
                cause, remedy = Text("this is not a set of models."), Text("Remove `leave_out`, or name a folder.")
                raise log.error(cause, "leave_out", code="not_a_set", remedy=remedy)
            return [opened]
    found: list[_Candidate] = []
    for number, (words, one) in enumerate(wanted):
        part = progress.part(number / len(wanted), (number + 1) / len(wanted))
        part.step(0, Text("Reading {name}", name=label(one)))
        found += _candidates(words, one, months, reader, log, part)
    # Observations taken for a model would show a skill that no forecast has.
    if any(one.has_starts for one in found):
        others += [label(one.table) for one in found if one.opened and not one.has_starts]
        found = [one for one in found if one.fault or one.has_starts]
    if others:
        log.note(
            Text(
                "Not taken as models, being observations or having no start dates: {files}.", files=listing(others, 12)
            ),
            code="not_models",
            remedy=Text("To use one as a predictor, give it a table of its own."),
        )
    return _chosen(found, table, log)


def _downloaded(
    table: Predictor, model: SetModel, log: FindingLog
) -> tuple[Predictor, list[tuple[tuple[str, ...], SetModel]]]:
    """The models of a source, and its table with those to leave out under their full names."""
    request = table_request(table)
    with placed(log.key, "source"):
        located = locate(request.source, request.months, request.domain)
    log.findings.extend(located.findings)
    model = model.model_copy(update={"source": None, **reading_of(located, table)})
    table = table.model_copy(update={"leave_out": tuple(located.models_called(table.leave_out))})
    return table, [((name,), _with_files(model, ModelFiles((name,), files))) for name, files in located.models.items()]


def _apart_from_observations(groups: list[ModelFiles], observed: Sequence[Path]) -> tuple[list[ModelFiles], list[str]]:
    known = {path.resolve() for path in observed}
    models = [
        group
        for group in groups
        if not group.named_as_observed and known.isdisjoint(path.resolve() for path in group.files)
    ]
    return models, [path.name for group in groups if group not in models for path in group.files]


def _with_files(model: SetModel, group: ModelFiles) -> SetModel:
    first, *later = (path.absolute().as_posix() for path in group.files)
    last = later.pop() if later else None
    return model.model_copy(update={"file": first, "between": tuple(later), "forecast_file": last})


def _candidates(
    words: tuple[str, ...],
    table: SetModel,
    months: frozenset[int],
    reader: SourceReader,
    log: FindingLog,
    progress: Progress,
) -> Iterator[_Candidate]:
    try:
        yield _Candidate(words, table, open_table(table, months, reader, FindingLog(label(table), log.key), progress))
    except SeveralModels as several:
        for name in several.names:
            one = table.model_copy(update={"select": {**table.select, several.dimension: name}})
            yield from _candidates((name, *words), one, months, reader, log, progress)
    except DataError as error:
        yield _Candidate(words, table, fault=error)


def _chosen(found: Sequence[_Candidate], table: Predictor, log: FindingLog) -> list[OpenedSource]:
    """The models that can be read and are wanted, each under its name."""
    readable = [one for one in found if one.opened]
    found = [*readable, *(one for one in found if one.fault)]
    names = short_names([one.words for one in readable]) if readable else []
    names = [
        f"{table.name or ''} {name}".strip() or label(one.table) for name, one in zip(names, readable, strict=True)
    ]
    names += [label(one.table) for one in found[len(readable) :]]
    unwanted: set[int] = set()
    for asked in table.leave_out:
        matches = {
            at
            for at, one in enumerate(found)
            if asked.casefold() in (word.casefold() for word in (names[at], label(one.table), *one.words))
        }
        if not matches:
            cause = Text("the set has no model '{name}'.", name=asked)
            raise log.error(cause, "leave_out", code="unknown_set_model", remedy=suggestion(asked, names))
        unwanted |= matches
    kept = [(name, one) for at, (name, one) in enumerate(zip(names, found, strict=True)) if at not in unwanted]
    models = [
        replace(one.opened, source=one.table.model_copy(update={"name": name})) for name, one in kept if one.opened
    ]
    for name, one in kept:
        if one.fault:
            leave_out_or_raise(one.fault, name, log, may_lack=bool(models) and table.optional is not False)
    if not models:
        remedy = Text("Name the folder, or a pattern, that holds the models' hindcasts and forecasts.")
        raise log.error(Text("no dynamical model was found among these files."), code="no_models", remedy=remedy)
    listed = listing((one.source.name for one in models), 40)
    log.note(Text("The models of this set are {names}.", names=listed), code="model_set")
    return models


def leave_out_or_raise(fault: DataError, name: str, log: FindingLog, *, may_lack: bool) -> None:
    """One faulty model does not stop the rest of its set."""
    if not may_lack:
        raise fault
    log.warn(joined([Text("Left out of the set: {name}.", name=name), fault.text]), code="model_left_out")


def example_record(source: Source, reader: SourceReader, selection: WantedPart) -> Record:
    """A table's data, to be shown. For a set they are those of its first model, and name the others."""
    if not is_set(source, reader.folder):
        try:
            return reader.read(source, selection)
        except SeveralModels:
            if not isinstance(source, Predictor):
                raise
    assert isinstance(source, Predictor)
    log = FindingLog(label(source))
    models = open_models(source, selection.months or ALL_MONTHS, reader, log, selection.progress)
    first, names = models[0].record, [str(one.source.name) for one in models]
    understood = {Text("Models"): ", ".join(names), Text("Shown here"): names[0], **first.understood}
    return replace(first, understood=understood, findings=(*log.findings, *first.findings))
