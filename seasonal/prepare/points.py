"""The points of a field, and the way between `(..., point)` arrays and maps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import xarray as xr

from seasonal.arrays import Array


@dataclass(frozen=True)
class Points:
    """`used` is a boolean array on `(lat, lon)`, `(station,)` or `(index,)`, with the coordinates.

    The `point` axis of plain arrays runs over its true cells, in C order. Regional indices are on `index`.
    """

    used: xr.DataArray

    @property
    def kind(self) -> Literal["grid", "station", "index"]:
        return "grid" if self.used.ndim == 2 else "station" if self.used.dims == ("station",) else "index"

    @property
    def size(self) -> int:
        return int(self.used.values.sum())

    def coordinate(self, name: str) -> Array:
        """A coordinate's value at each point, `(point,)`; NaN if there is no such coordinate."""
        if name not in self.used.coords:
            return np.full(self.size, np.nan)
        return self.used[name].variable.set_dims(dict(self.used.sizes)).values[self.used.values]

    @property
    def area(self) -> Array:
        """Relative area of each point, `(point,)`: the cosine of latitude on a grid, otherwise 1."""
        if self.kind != "grid":
            return np.ones(self.size)
        return np.maximum(np.cos(np.deg2rad(self.coordinate("lat").astype(float))), 1e-6)

    def flatten(self, array: xr.DataArray) -> Array:
        """`(..., point)` values of an array that is on the same grid or stations."""
        return array.transpose(..., *self.used.dims).values[..., self.used.values]

    def unflatten(self, values: Array, dims: Sequence[str] = ()) -> xr.DataArray:
        """`(*dims, point)` values laid out on the grid or stations, with NaN at the points left out."""
        return xr.DataArray(self.variable(values, dims), coords=self.used.coords)

    def variable(self, values: Array, dims: Sequence[str] = ()) -> xr.Variable:
        """`unflatten` without the coordinates, which is much quicker."""
        kind = values.dtype if values.dtype.kind == "f" else np.dtype(float)
        shape = values.shape[:-1] + self.used.shape
        if self.used.values.all():
            full = values.astype(kind, copy=False).reshape(shape)
        else:
            full = np.full(shape, np.nan, dtype=kind)
            full[..., self.used.values] = values
        return xr.Variable((*dims, *self.used.dims), full)
