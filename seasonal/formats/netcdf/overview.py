"""A thin sample of a whole variable, by which its units are judged whichever part of it is read."""

from math import ceil, prod

import numpy as np

from seasonal.arrays import Array
from seasonal.formats.netcdf.source import Variable

_STEPS, _POINTS = 48, 2000
_UNPACKED = 50_000_000  # values that the library may have to unpack for it


def overview(variable: Variable, time_dims: tuple[str, ...]) -> Array:
    """`(step, point)`. Leads and members count as points."""
    sizes = dict(zip(variable.dims, variable.shape, strict=True))
    length = sizes.pop(time_dims[0]) if time_dims else 1
    strides = dict.fromkeys(sizes, 1)
    while prod((kept := {dim: ceil(sizes[dim] / strides[dim]) for dim in sizes}).values()) > _POINTS:
        strides[max(kept, key=kept.__getitem__)] *= 2
    count = min(length, _STEPS, max(_UNPACKED // prod(sizes.values()), 2))
    # Steps that are evenly spaced could all fall in one month.
    steps = np.sort(np.random.default_rng(0).choice(length, count, replace=False)).tolist()
    keys = (tuple(slice(None, None, strides[dim]) if dim in sizes else at for dim in variable.dims) for at in steps)
    return np.array([variable.decode(variable.fetch(key).ravel()) for key in keys])
