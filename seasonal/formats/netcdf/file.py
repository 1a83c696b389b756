"""Read NetCDF files with the netCDF4 library alone, which starts much faster than xarray's file machinery."""

import mmap
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats.file_dates import dates_in_name
from seasonal.formats.netcdf.categories import stack_categories
from seasonal.formats.netcdf.classic import is_whole
from seasonal.formats.netcdf.dates import holds_years, read_dates
from seasonal.formats.netcdf.interpret import interpret
from seasonal.formats.netcdf.roles import choose_variable, data_variables
from seasonal.formats.netcdf.source import Key, Variable, VariableSet
from seasonal.formats.netcdf.times import time_coordinates
from seasonal.formats.netcdf_lock import LOCK
from seasonal.formats.record import Record, WantedPart
from seasonal.formats.unpacking import unpacked
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress
from seasonal.project.reading import Reading

# What the library raises on a damaged file, depending on where the damage is.
_LIBRARY_ERRORS = (OSError, RuntimeError, UnicodeError, AttributeError, KeyError, IndexError, ValueError)


def read_netcdf(path: Path, reading: Reading, selection: WantedPart, others: Array | None = None) -> Record:
    """`others` are the dates in all the files of a pattern, which tell a file of one day from a file of one month."""
    with _opened(path, selection.progress) as source:
        return interpret(source, reading, selection, "NetCDF", (path,), others)


def variables_in(path: Path) -> list[str]:
    with _opened(path) as source:
        return data_variables(source)


def dates_in(path: Path, reading: Reading) -> Array:
    with _opened(path) as source:
        variable, _ = choose_variable(stack_categories(source, reading.variable), reading.variable)
        time = time_coordinates(source, variable).get("time")
        if time is None:
            return dates_in_name(path.name) if len(variable.dims) == 2 else np.empty(0, "datetime64[s]")
        if holds_years(time):
            return np.empty(0, "datetime64[s]")
        return read_dates(time, source.label).ravel()


@contextmanager
def _library(label: str) -> Iterator[None]:
    try:
        with LOCK:
            yield
    except _LIBRARY_ERRORS as error:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise DataError(
            Text("{file} is damaged or incomplete ({reason}).", file=label, reason=reason),
            code="damaged_netcdf",
            remedy=Text("Download or copy it again."),
        ) from error


@contextmanager
def _opened(path: Path, progress: Progress = SILENT) -> Iterator[VariableSet]:
    with unpacked(path, progress) as plain, ExitStack() as stack:
        if not is_whole(plain):
            raise DataError(
                Text("{file} is incomplete: it is shorter than its header says.", file=path.name),
                code="netcdf_cut_short",
                remedy=Text("Download or copy it again."),
            )
        with _library(path.name):
            dataset = _dataset(plain, stack)
            stack.callback(_close, dataset)
            dataset.set_auto_maskandscale(False)
            dataset.set_auto_chartostring(False)
            variables = {name: _variable(stored, path.name) for name, stored in _stored_variables(dataset).items()}
            source = VariableSet(path.name, variables, _attributes(dataset))
        yield source


def _dataset(path: Path, stack: ExitStack) -> netCDF4.Dataset:
    try:
        # An absolute path is never mistaken for an address on the network.
        return netCDF4.Dataset(path.absolute())
    except (OSError, UnicodeError):
        if str(path.absolute()).isascii():
            raise
    # On Windows the library cannot open every name with accents. Python can, and maps the file without loading it.
    file = stack.enter_context(path.open("rb"))
    return netCDF4.Dataset("mapped", memory=mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))


def _close(dataset: netCDF4.Dataset) -> None:
    with LOCK:
        dataset.close()


def _stored_variables(group: Any) -> dict[str, Any]:
    """With those of inner groups, where satellite products keep their grids."""
    inner = {name: one for child in group.groups.values() for name, one in _stored_variables(child).items()}
    return {**inner, **group.variables}


def _attributes(holder: Any) -> dict[str, Any]:
    return {name: holder.getncattr(name) for name in holder.ncattrs()}


def _variable(stored: Any, label: str) -> Variable:
    def fetch(key: Key) -> Array:
        with _library(label):
            return np.asarray(stored[key or ...])

    chunks = stored.chunking()
    dtype = np.dtype(object if stored.dtype is str else stored.dtype)
    return Variable(
        stored.name,
        stored.dimensions,
        stored.shape,
        dtype,
        _attributes(stored),
        fetch,
        tuple(chunks) if isinstance(chunks, list) else None,
        label=label,
    )
