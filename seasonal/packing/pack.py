"""Gather the files that a project names, and write them with a project that names them in their new places."""

import json
import os
import zipfile
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from seasonal.atomic import replacing, safe_name
from seasonal.errors import DataError, InputError, Key
from seasonal.fetch import locate, table_request
from seasonal.findings import Finding, note
from seasonal.formats.patterns import set_files
from seasonal.messages import Text
from seasonal.packing.names import FORMAT, MARK, PROJECT, folded, is_portable
from seasonal.packing.unpack import is_packed
from seasonal.prepare.source_reader import placed, reading_of
from seasonal.progress import SILENT, Progress
from seasonal.project.editing import changed
from seasonal.project.files import parse_project, parse_toml, resolve
from seasonal.project.needs import named_files
from seasonal.project.sources import Source
from seasonal.results.assets import file_parts
from seasonal.version import __version__

_BUILT_IN_OR_FILE = ("style", "clip")


def pack(text: str, folder: Path, out: Path, progress: Progress = SILENT) -> list[Finding]:
    """Pack the project `text`, whose paths are relative to `folder`. Only an earlier pack is ever replaced.

    The data are not read, so a project whose data have a fault can be sent to someone who may help.
    """
    if os.path.lexists(out) and not is_packed(out):
        cause = Text("{file} exists and is not a packed project, so it is left alone.", file=out)
        raise InputError(cause, code="pack_would_overwrite", remedy=Text("Choose another name."))
    tables = parse_toml(text, PROJECT)
    project = parse_project(tables, PROJECT)
    contents = _Contents(Path(os.path.abspath(folder)), out)  # noqa: PTH100 (links keep the names that they have)
    for key, path in named_files(tables):
        contents.add_named(key, path)
    sources: list[tuple[Key, Source]] = [(("predictand",), project.predictand)]
    sources += [(("predictors", position), table) for position, table in enumerate(project.predictors)]
    for key, table in sources:
        if table.source and not table.file:
            contents.add_source(key, table)
    remarks = "".join(f"# {' '.join(str(finding).split())}\n" for finding in contents.findings)
    try:
        _write(out, remarks + changed(text, contents.changes), contents.files, progress)
    except OSError as error:
        cause = Text(
            "The project cannot be packed: {file}: {reason}.", file=error.filename or out, reason=error.strerror
        )
        raise InputError(cause, code="pack_failed", remedy=Text("Check the folder and its free space.")) from error
    return contents.findings


@dataclass
class _Contents:
    """`files` by their names in the pack, and the `changes` that the project needs to find them there."""

    folder: Path
    out: Path
    files: dict[str, Path] = field(default_factory=dict)
    changes: dict[Key, Any] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    _taken: dict[str, str] = field(default_factory=lambda: {PROJECT: "", MARK: ""})
    _homes: dict[Path, str] = field(default_factory=dict)

    def add_named(self, key: Key, text: str) -> None:
        path = Path(os.path.normpath(resolve(self.folder, text)))
        if any(part in _BUILT_IN_OR_FILE for part in key) and not os.path.isfile(path):  # noqa: PTH113 (never raises)
            return
        with placed(key[:-1], str(key[-1])):
            files = [part for file in set_files(path) for part in file_parts(file)]
        name = self._name(path, files)
        self._add({self._name(file, files, path): file for file in files if file != self.out.absolute()})
        if name != text:
            self.changes[key] = name

    def add_source(self, key: Key, table: Source) -> None:
        """A source becomes plain files, so that the pack opens with no network and never touches another's cache."""
        request = table_request(table)
        with placed(key, "source"):
            located = locate(request.source, request.months, request.domain)
        data = located.path if located.models else located.path.parent
        home = self._new_home("downloaded", request.source)
        self._add({f"{home}/{file.relative_to(data).as_posix()}": file for file in located.files})
        reading = {name: value for name, value in reading_of(located, table).items() if value}
        self.changes |= {
            (*key, name): list(value) if type(value) is tuple else value for name, value in reading.items()
        }
        self.changes |= {
            (*key, "source"): None,
            (*key, "file"): home if located.models else f"{home}/{located.path.name}",
        }
        if left_out := getattr(table, "leave_out", ()):
            self.changes[*key, "leave_out"] = located.models_called(left_out)
        fetched = next((one.message for one in located.findings if one.code == "source_fetched"), "")
        self.findings.append(
            note(request.source, Text("Packed as files. {origin}", origin=fetched), code="source_packed")
        )

    def _name(self, path: Path, files: list[Path], named: Path | None = None) -> str:
        """What is in the project's folder keeps its place. Another folder keeps its name, which may be a model's."""
        named = named or path
        top = next(place for place in (named, *named.parents) if all(place in file.parents for file in files))
        if named.is_relative_to(self.folder):
            return path.relative_to(self.folder).as_posix()
        if top not in self._homes:
            self._homes[top] = self._new_home("elsewhere", top.name)
        return (Path(self._homes[top]) / path.relative_to(top)).as_posix()

    def _new_home(self, group: str, name: str) -> str:
        """A project that was itself unpacked has such folders already."""
        places = (f"{group}/{number}" for number in count(1))
        free = next(place for place in places if place not in self._taken and not (self.folder / place).exists())
        self._taken[free] = ""
        return f"{free}/{safe_name(name)}"

    def _add(self, files: dict[str, Path]) -> None:
        for name, file in files.items():
            same = self._taken.setdefault(folded(name), name) == name and self.files.setdefault(name, file) == file
            if not (same and is_portable(name)):
                raise DataError(
                    Text("{file} cannot be packed: Windows forbids its name, or takes it for another's.", file=file),
                    code="name_not_portable",
                    remedy=Text("Rename it."),
                )


def _write(out: Path, project: str, files: dict[str, Path], progress: Progress) -> None:
    with replacing(out) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(MARK, json.dumps({"format": FORMAT, "seasonal": __version__}))
        archive.writestr(PROJECT, project)
        for number, (name, file) in enumerate(files.items()):
            progress.step(number / len(files), Text("Packing the data"))
            archive.write(file, name)
