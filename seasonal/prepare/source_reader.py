"""Finding and reading the files that a project's tables name."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath

import xarray as xr

from seasonal import formats
from seasonal.errors import DataError, InputError, Key, ProjectError
from seasonal.fetch import Located, locate, source_of
from seasonal.findings import Finding, warning
from seasonal.formats.record import Record, WantedPart
from seasonal.formats.station_identity import check_same_stations
from seasonal.messages import Text
from seasonal.project.files import resolve
from seasonal.project.reading import Reading
from seasonal.project.sources import Predictor, Source

Arrays = Mapping[str, xr.DataArray | xr.Dataset]


class SetModel(Predictor):
    """One model of a set, as the table that would describe it alone. `between` are its files besides the two named."""

    between: tuple[str, ...] = ()


def later_files(source: Source) -> tuple[str, ...]:
    """The files that continue a table's `file`."""
    between = source.between if isinstance(source, SetModel) else ()
    return (*between, source.forecast_file) if isinstance(source, Predictor) and source.forecast_file else ()


def label(source: Source) -> str:
    """What messages call a table's data. A Windows path splits at either kind of slash."""
    return PureWindowsPath(source.file).name if source.file else source.source or "data"


def latest_label(source: Predictor) -> str:
    """What messages call the file that should hold a predictor's latest values."""
    return PureWindowsPath(source.forecast_file).name if source.forecast_file else label(source)


def identity(source: Source) -> str:
    """The same for two tables that read the same variable of the same files in the same way."""
    later = []
    if isinstance(source, Predictor) and (source.forecast_file or source.model_set or source.leave_out):
        later = [later_files(source), source.optional, source.model_set, source.leave_out]
    return repr((source.file, source_of(source), later, [getattr(source, name) for name in Reading.model_fields]))


def reading_of(located: Located, source: Source) -> dict[str, object]:
    """How to read a downloaded source: as its table says, or else as the catalogue does."""
    return {name: getattr(source, name) or getattr(located, name) for name in ("variable", "units", "missing")}


@contextmanager
def placed(key: Key, setting: str) -> Iterator[None]:
    """Gives errors their place in the project file: the table, and the setting that they name or else this one."""
    try:
        yield
    except InputError as error:
        error.key = (*key, *((setting,) if error.key in ((), ("file",)) else error.key))
        raise


@dataclass(frozen=True)
class SourceReader:
    """Reads relative to `folder`, and remembers what it read. `arrays` stand in for the files of those names."""

    folder: Path
    arrays: Arrays = field(default_factory=dict)
    _records: dict[tuple[object, ...], Record] = field(default_factory=dict)

    def read(self, source: Source, selection: WantedPart, key: Key = ()) -> Record:
        request = (identity(source), selection.domain, selection.months)
        if request not in self._records:
            self._records[request] = self._read(source, selection, key)
        return self._records[request]

    def _read(self, source: Source, selection: WantedPart, key: Key) -> Record:
        if bool(source.file) == bool(source.source):
            table = "[[predictors]]" if isinstance(source, Predictor) else "[predictand]"
            if source.file:
                raise ProjectError(
                    Text("this table has both a file and a source."),
                    (*key, "file"),
                    place=table,
                    code="file_and_source",
                    remedy=Text('Remove one, such as file = "data.csv".'),
                )
            raise ProjectError(
                Text("this table names no file."),
                (*key, "file"),
                place=table,
                code="no_data_file",
                remedy=Text('Add one, such as file = "data.csv".'),
            )
        reading = Reading.model_construct(**{name: getattr(source, name) for name in Reading.model_fields})
        if source.coordinates:
            reading = reading.model_copy(update={"coordinates": str(resolve(self.folder, source.coordinates))})
        findings: tuple[Finding, ...] = ()
        with placed(key, "file" if source.file else "source"):
            if source.file:
                record = self._file(source.file, reading, selection)
            else:
                located = locate(source_of(source), selection.months, selection.domain)
                if located.models:
                    raise ProjectError(
                        Text(
                            "The source '{source}' is a set of models, which can only be a predictor.",
                            source=source.source,
                        ),
                        code="set_as_predictand",
                        remedy=Text("Choose a source of observations."),
                    )
                reading = reading.model_copy(update=reading_of(located, source))
                record, findings = formats.read(Path(located.path), reading, selection), tuple(located.findings)
        for name in later_files(source):
            called = PureWindowsPath(name).name
            try:
                with placed(key, "forecast_file"):
                    later = self._file(name, reading, selection)
                    check_same_stations([record, later])
                    record = formats.join([record, later])
            except DataError as error:
                if not (isinstance(source, Predictor) and source.optional):
                    raise
                cause = Text("This forecast file is not used. {reason}", reason=error.cause)
                findings += (warning(called, cause, code="forecast_file_unusable", remedy=error.remedy),)
            else:
                if later.values.isnull().all():
                    cause, remedy = Text("Every value in this forecast file is missing."), Text("Download it again.")
                    findings += (warning(called, cause, code="forecast_file_empty", remedy=remedy),)
        return replace(record, findings=findings + record.findings)

    def _file(self, name: str, reading: Reading, selection: WantedPart) -> Record:
        if name in self.arrays:
            return formats.from_xarray(self.arrays[name], reading, selection, name)
        return formats.read(resolve(self.folder, name), reading, selection)
