"""Load the wanted part of a variable, a block at a time, so that memory follows the part and not the file."""

from collections.abc import Iterator, Mapping
from itertools import product
from math import prod

import numpy as np

from seasonal.arrays import Array
from seasonal.formats.netcdf.source import Variable
from seasonal.formats.netcdf.space import DimensionLayout
from seasonal.messages import Text
from seasonal.progress import Progress

_BLOCK = 4_000_000  # values that are held at once, beyond the result


def load(
    variable: Variable,
    time_dims: tuple[str, ...],
    steps: Array,
    layout: DimensionLayout,
    progress: Progress,
    label: str,
) -> Array:
    """`(step, *layout.kept)`. `steps` are ascending places in the flattened time dimensions."""
    sizes = dict(zip(variable.dims, variable.shape, strict=True))
    result = np.empty((len(steps), *(len(places) for places in layout.kept.values())))
    inner = prod(sizes[dim] for dim in time_dims[1:])
    per_step = inner * prod(sizes[dim] for dim in layout.members) * prod(result.shape[1:])
    if variable.whole_fields:
        per_step = prod(size for dim, size in sizes.items() if dim not in time_dims[:1])
    outer = steps // inner
    for first, stop in _blocks(np.unique(outer), max(_BLOCK // per_step, 1), _chunk_length(variable, time_dims)):
        done, until = np.searchsorted(outer, (first, stop))
        progress.step(done / len(steps), Text("Reading {name}", name=label))
        block = _read(variable, dict.fromkeys(time_dims[:1], slice(first, stop)), time_dims, layout)
        block = block.reshape(-1, prod(sizes[dim] for dim in layout.members), *result.shape[1:])
        members = variable.decode(block[steps[done:until] - first * inner])
        result[done:until] = member_mean(members) if layout.members else members[:, 0]
    return result


def member_mean(values: Array) -> Array:
    """The mean along the second axis of the members that have a value."""
    count = np.isfinite(values).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(count, count, np.nan)


def _chunk_length(variable: Variable, time_dims: tuple[str, ...]) -> int:
    """How many steps are stored together, so that skipping fewer saves nothing."""
    if not time_dims:
        return 1
    axis = variable.dims.index(time_dims[0])
    if variable.chunks is not None:
        return variable.chunks[axis]
    return variable.shape[axis] if axis == len(variable.dims) - 1 else 1


def _blocks(places: Array, longest: int, reach: int = 1) -> Iterator[tuple[int, int]]:
    """Ranges of at most `longest` that cover ascending `places`, broken where the next is further than `reach`."""
    first = last = int(places[0])
    for place in places[1:].tolist():
        if place - last > reach or place - first >= longest:
            yield first, last + 1
            first = place
        last = place
    yield first, last + 1


def _read(variable: Variable, when: Mapping[str, slice], time_dims: tuple[str, ...], layout: DimensionLayout) -> Array:
    """Stored values on `(*time_dims, *members, *kept)`. A domain across the file's seam is read in two pieces."""
    order = (*time_dims, *layout.members, *layout.kept)
    axes = [[dim for dim in variable.dims if dim not in layout.fixed].index(dim) for dim in order]
    ranges = [list(_blocks(np.sort(places), len(places))) for places in layout.kept.values()]
    block = None
    for piece in product(*ranges):
        cuts: dict[str, slice | int] = {**layout.fixed, **when}
        cuts |= {dim: slice(*limits) for dim, limits in zip(layout.kept, piece, strict=True)}
        part = variable.fetch(tuple(cuts.get(dim, slice(None)) for dim in variable.dims)).transpose(axes)
        if block is None:
            block = np.empty((*part.shape[: len(order) - len(piece)], *map(len, layout.kept.values())), part.dtype)
        # Where each row and column of the piece, in the file's order, goes in the result.
        targets = [
            np.argsort(places)[np.searchsorted(np.sort(places), first) :][: stop - first]
            for places, (first, stop) in zip(layout.kept.values(), piece, strict=True)
        ]
        block[(slice(None),) * (len(order) - len(piece)) + np.ix_(*targets)] = part
    return np.asarray(block)
