"""What the app keeps from one run to the next: the prepared data, and the models that were fitted to them."""

import shutil
import tempfile
import threading
import weakref
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

from seasonal.atomic import checksum
from seasonal.errors import DataError
from seasonal.formats.patterns import set_files
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.pipeline import prepare
from seasonal.progress import Progress
from seasonal.project.files import resolve
from seasonal.project.products import numbers_zones
from seasonal.project.schema import Project
from seasonal.project.sources import Source
from seasonal.workflow.model_run import ScoredModel

Stamp = tuple[tuple[Path, int, int], ...]

# Any other table, also one that is added later, counts as deciding the data.
_NOT_DATA = {"title", "models", "maps", "bulletin", "triggers", "judgements"}


def stamp_of(files: Iterable[Path]) -> Stamp:
    """Enough to tell that a file was changed or removed, without reading it."""
    states = ((path, path.stat() if path.is_file() else None) for path in dict.fromkeys(files))
    return tuple((path, state.st_size, state.st_mtime_ns) if state else (path, -1, -1) for path, state in states)


def files_of(source: Source, folder: Path) -> tuple[Path, ...]:
    """Those that a data table names, or that its patterns match now."""
    names = filter(None, (source.file, source.coordinates, getattr(source, "forecast_file", None)))
    try:
        return tuple(path for name in names for path in set_files(resolve(folder, name)))
    except DataError:
        return ()  # the reader says what is wrong


def data_settings(project: Project) -> str:
    """All the settings that the data, and every model's numbers, may depend on. Overrides come after the numbers."""
    return project.model_dump_json(exclude=_NOT_DATA | {"consensus"}) + str(numbers_zones(project.consensus))


class Memory:
    """`fits` are by all that decided them, and are for one thread. The rest may be used from several."""

    def __init__(self) -> None:
        self.fits: dict[Hashable, ScoredModel] = {}
        self._checksums: dict[tuple[Path, int, int], str] = {}
        self._prepared: tuple[object, Stamp, Inputs] | None = None
        self._reading = threading.Lock()
        self._scratch: weakref.finalize[Any, Any] | None = None

    def prepare(self, project: Project, folder: Path, *, progress: Progress, **options: Any) -> Inputs:
        """As `prepare` does, unless the settings and the files are as they were the last time."""
        tables = (project.predictand, *project.predictors)
        named = stamp_of(path for table in tables for path in files_of(table, folder))
        key = (data_settings(project), folder, named, options)
        while not self._reading.acquire(timeout=0.05):
            progress.check()
        try:
            # Which files a download has can change with no change of those that were read.
            last = None if any(table.source for table in tables) else self._prepared
            if last and last[:2] == (key, stamp_of(last[2].files)):
                return last[2]
            last = self._prepared = None
            inputs = prepare(project, folder, progress=progress, **options)
            self.checksums(inputs.files, progress)
            self._prepared = key, stamp_of(inputs.files), inputs
            return inputs
        finally:
            self._reading.release()

    def checksums(self, files: Iterable[Path], progress: Progress) -> tuple[str, ...]:
        """Those that the files had when they were first seen with their present sizes and dates."""
        known, stamp = self._checksums, stamp_of(files)
        for state in stamp:
            progress.check()
            if state not in known:
                known[state] = checksum(state[0])
        return tuple(known[state] for state in stamp)

    def forget_data(self) -> None:
        self._prepared, self._checksums = None, {}

    def scratch(self) -> Path:
        """An empty folder, which lasts until the next is asked for or the memory is dropped."""
        if self._scratch:
            self._scratch()
        folder = tempfile.mkdtemp(prefix="seasonal-")
        self._scratch = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)
