"""xarray objects as a source, so that they are understood just as files are."""

from collections.abc import Hashable

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.formats.netcdf.source import Key, Variable, VariableSet
from seasonal.formats.netcdf_lock import LOCK

_RANGE = ("valid_range", "valid_min", "valid_max")


def source_of(dataset: xr.Dataset, label: str) -> VariableSet:
    coordinates = " ".join(map(str, dataset.coords))
    variables = {
        str(name): _variable(name, one, coordinates if name in dataset.data_vars else "")
        for name, one in dataset.variables.items()
    }
    return VariableSet(label, variables, {str(key): value for key, value in dataset.attrs.items()})


def _variable(name: Hashable, variable: xr.Variable, coordinates: str) -> Variable:
    def fetch(key: Key) -> Array:
        with LOCK:  # the values may still be in a file
            return np.asarray(variable[key].values)

    # A valid range outlives the arithmetic that makes it wrong, such as taking anomalies.
    attrs = {"coordinates": coordinates} | {key: value for key, value in variable.attrs.items() if key not in _RANGE}
    if "bounds" in variable.encoding:
        attrs["bounds"] = variable.encoding["bounds"]
    dtype = variable.dtype if isinstance(variable.dtype, np.dtype) else np.dtype(object)
    return Variable(str(name), tuple(map(str, variable.dims)), variable.shape, dtype, attrs, fetch)
