"""GrADS files: a control file and a binary file for each part."""

import csv
import re
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.errors import InputError
from seasonal.findings import listing
from seasonal.formats.grads import GradsData, station_ids, write_binary, write_control
from seasonal.messages import Text
from seasonal.outlook.locations import point_dims, point_names, positions
from seasonal.results.export.bundle import Bundle, File, columns
from seasonal.spreadsheet import as_text


def grads_files(bundle: Bundle) -> Iterator[File]:
    results = bundle.results
    for part, data in bundle.parts.items():
        if part == "consensus":
            continue
        is_grid = len(point_dims(data)) == 2
        if not is_grid:
            _check_positions(data, results.path)
        # Station data have no axis of members. What holds for all years has the date of the last training season.
        split = dict(columns(data, members=not is_grid))
        years = data["year"].values if "year" in data.dims else results.run.training_years[-1:]
        every_year = np.arange(years[0], years[-1] + 1)
        shape = {"year": every_year} | ({"member": data["member"].values} if is_grid and "member" in data.dims else {})
        variables = {name: _spread(values, shape) for name, values in split.items()}
        title = ", ".join(filter(None, [results.run.title, bundle.model, data.attrs.get("categories"), part]))
        whole, stem = (
            GradsData(variables, results.season.first if results.season else 1, title),
            _stem(bundle.name(part)),
        )
        yield f"{stem}.ctl", partial(write_control, whole, stem)
        yield f"{stem}.dat", partial(write_binary, whole)
        if not is_grid and part in ("hindcast", "ensemble"):
            yield f"{_stem(bundle.name('stations'))}.csv", partial(_write_key, data)


def _spread(values: xr.DataArray, shape: dict[str, np.ndarray]) -> xr.DataArray:
    if "year" in values.dims and values.sizes["year"] < len(shape["year"]):
        values = values.reindex(year=shape["year"])
    return values.expand_dims({dim: labels for dim, labels in shape.items() if dim not in values.dims})


def _stem(name: str) -> str:
    """GrADS cannot open a name with a space, so such a name is changed, and marked to keep it apart from any other."""
    plain = re.sub(r"[^A-Za-z0-9_-]", "_", name)
    return name if plain == name else f"{plain}_{zlib.crc32(name.encode()) % 0x10000:04x}"


def _check_positions(data: xr.Dataset, folder: Path) -> None:
    if (unplaced := np.isnan(np.add(*positions(data)))).any():
        names = np.array(point_names(data))[unplaced]
        raise InputError(
            Text("GrADS needs coordinates for every station, and {names} have none.", names=listing(names)),
            code="no_coordinates",
            file=str(folder),
            remedy=Text("Export them as csv, or give the predictand a file of `coordinates` and run again."),
        )


def _write_key(data: xr.Dataset, path: Path) -> None:
    labels = data[point_dims(data)[0]].values.astype(str).tolist()
    rows = zip(station_ids(labels), map(as_text, labels), map(as_text, point_names(data)), strict=True)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([("grads_id", "station", "name"), *rows])
