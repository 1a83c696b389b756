"""Datasets to and from CF NetCDF files.

Python does the reading and the last step of writing, because the netCDF library fails on some Windows paths with
accents, and reports a full disk as an HDF error.
"""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats.netcdf_lock import LOCK
from seasonal.messages import Text
from seasonal.version import __version__

# Arrays with more values than this are kept in single precision, which halves the largest files.
_LARGE = 2_000_000
_AXES = {
    "lat": {"standard_name": "latitude", "long_name": "Latitude", "units": "degrees_north"},
    "lon": {"standard_name": "longitude", "long_name": "Longitude", "units": "degrees_east"},
    "year": {"long_name": "Year of the season's first month"},
    "boundary": {"long_name": "Limit between two categories"},
}


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """The library makes a file that other programs can add to only on a disk. Memory serves where that fails."""
    with suppress(OSError, RuntimeError, UnicodeError), tempfile.TemporaryDirectory() as folder:
        made = Path(folder) / "results.nc"
        with LOCK, netCDF4.Dataset(made, "w") as target:
            _fill(target, dataset)
        shutil.copyfile(made, path)
        return
    with LOCK:
        target = netCDF4.Dataset("results.nc", "w", memory=1)
        try:
            _fill(target, dataset)
        finally:
            content = target.close()
    path.write_bytes(content)


def _fill(target: netCDF4.Dataset, dataset: xr.Dataset) -> None:
    target.set_fill_off()  # every value is written, so the file need not be filled first
    order = " ".join(map(str, dataset.data_vars))
    target.setncatts({"Conventions": "CF-1.8", "source": f"Seasonal {__version__}", **_attributes(dataset.attrs)})
    # Files made in memory list their variables alphabetically.
    target.setncattr("variable_order", order)
    for dimension, size in dataset.sizes.items():
        target.createDimension(str(dimension), size)
    labels = {str(name): set(dataset.variables[name].dims) for name in dataset.coords if name not in dataset.dims}
    contents = []
    for name, variable in dataset.variables.items():
        values = _storable(variable.values)
        is_data = name in dataset.data_vars
        fill = np.nan if values.dtype.kind == "f" and name not in dataset.dims else None
        kind = str if values.dtype.kind == "O" else values.dtype
        stored = target.createVariable(str(name), kind, tuple(map(str, variable.dims)), fill_value=fill)
        attributes = {**({} if is_data else _described(str(name))), **variable.attrs}
        if is_data and (own := [label for label, dims in labels.items() if dims <= set(variable.dims)]):
            attributes["coordinates"] = " ".join(own)
        if variable.dtype.kind == "b":
            attributes["dtype"] = "bool"
        stored.setncatts(_attributes(attributes))
        contents.append((stored, values))
    # The library flushes the file whenever it turns from defining to writing, so everything is defined first.
    for stored, values in contents:
        if values.size:
            stored[...] = values


def _described(coordinate: str) -> dict[str, str]:
    """CF asks that every coordinate has a name for people."""
    return {"long_name": coordinate.replace("_", " ").capitalize(), **_AXES.get(coordinate.rpartition("_")[2], {})}


def _storable(values: Array) -> Array:
    if values.dtype.kind in "OUST":
        return np.array([str(text) for text in values.flat], dtype=object).reshape(values.shape)
    if values.dtype.kind == "b":
        return values.astype(np.int8)
    if values.dtype.kind in "iu":
        return values.astype(np.int32)
    return values.astype(np.float32, copy=False) if values.size > _LARGE else values


def _attributes(attributes: dict[Any, Any]) -> dict[str, Any]:
    return {
        str(key): int(value) if isinstance(value, bool | np.bool_) else value
        for key, value in attributes.items()
        if value is not None
    }


def read_dataset(path: Path) -> xr.Dataset:
    """A file that `write_dataset` wrote, whole."""
    try:
        content = path.read_bytes()
        with LOCK, netCDF4.Dataset("results.nc", memory=content) as source:
            source.set_auto_mask(False)
            attributes = source.__dict__
            variables = {name: _variable(stored) for name, stored in source.variables.items()}
    except (OSError, RuntimeError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise DataError(
            Text("{file} is missing or damaged ({reason}).", file=path, reason=cause),
            code="damaged_results",
            remedy=Text("Run the project again."),
        ) from None
    labels = {label for variable in variables.values() for label in variable.attrs.pop("coordinates", "").split()}
    data = attributes.pop("variable_order", "").split() or [
        name for name, variable in variables.items() if name not in labels and variable.dims != (name,)
    ]
    coords = {name: variable for name, variable in variables.items() if name not in data}
    return xr.Dataset({name: variables[name] for name in data if name in variables}, coords, attributes)


def _variable(stored: netCDF4.Variable) -> xr.Variable:
    attributes = {key: value for key, value in stored.__dict__.items() if key != "_FillValue"}
    values = np.asarray(stored[...])
    if attributes.pop("dtype", None) == "bool":
        values = values.astype(bool)
    return xr.Variable(stored.dimensions, values.astype(str) if values.dtype.kind == "O" else values, attributes)
