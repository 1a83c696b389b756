"""The values of a grid's blocks, which are laid out alike in CPT v9 and v10."""

from collections.abc import Sequence

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats import limits
from seasonal.formats.cpt.rows import Line, table
from seasonal.formats.grid import SAME_PLACE, Grid, arrange_grid
from seasonal.formats.record import WantedPart
from seasonal.messages import Text


def read_grids(
    blocks: Sequence[tuple[Array, Sequence[Line]]], selection: WantedPart, label: str, blanks: Sequence[object]
) -> tuple[Array, Grid]:
    """`(block, lat, lon)`, from each block's longitudes and its lines, one for each latitude."""
    lon, first_lines = blocks[0]
    lat = table(first_lines, len(lon), label, blanks)[:, 0]
    grid = arrange_grid(lat, lon, selection.domain, label)
    limits.check_values(len(blocks) * grid.lat.size * grid.lon.size, label)
    values = np.empty((len(blocks), grid.lat.size, grid.lon.size))
    for number, (own_lon, lines) in enumerate(blocks):
        selection.progress.step(number / len(blocks), Text("Reading {name}", name=label))
        rows = table(lines, len(own_lon), label, blanks)
        if not (_same(rows[:, 0], lat) and _same(own_lon, lon)):
            raise DataError(
                Text(
                    "this block's latitudes or longitudes differ from those at line {first_line}.",
                    first_line=first_lines[0][0],
                ),
                code="cpt_grids_differ",
                file=label,
                place=Text("line {line}", line=lines[0][0]),
                remedy=Text("All the dates of a field need the same grid; or the file is cut short."),
            )
        values[number] = grid.cut(rows[:, 1:])
    return values, grid


def overview(blocks: Sequence[Sequence[Line]], columns: int, label: str, blanks: Sequence[object]) -> Array:
    """`(block, point)`: a thin sample of whole grids, from the lines of their latitudes."""
    chosen = np.sort(np.random.default_rng(0).permutation(len(blocks))[:48])
    grids = [table(blocks[at][:: len(blocks[at]) // 40 + 1], columns, label, blanks)[:, 1:] for at in chosen]
    return np.array([grid[:, :: columns // 50 + 1].ravel() for grid in grids if grid.shape == grids[0].shape])


def _same(these: Array, those: Array) -> bool:
    return these.shape == those.shape and np.allclose(these, those, rtol=0, atol=SAME_PLACE)
