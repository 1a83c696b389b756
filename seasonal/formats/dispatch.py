"""Hand a file, a pattern or an xarray object to its reader. A reader is imported only when its format is met."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats import flags, limits
from seasonal.formats.joining import join
from seasonal.formats.overrides import as_yearly, at_lead, with_units
from seasonal.formats.patterns import find_files
from seasonal.formats.periods import NoWantedMonths
from seasonal.formats.recognition import recognise
from seasonal.formats.record import EVERYTHING, Record, WantedPart
from seasonal.messages import Text
from seasonal.project.reading import Reading

_AS_FOUND = Reading()
_CPT_V10 = re.compile(r'[\s"]*(xmlns:cpt|cpt:\w+\s*=)', re.I)


def read(path: Path, reading: Reading = _AS_FOUND, selection: WantedPart = EVERYTHING) -> Record:
    """Read a data file of any known format, or all the files that match a pattern, joined in time."""
    path = Path(path)
    files = find_files(path)
    if len(files) == 1:
        return _finished(_read_file(files[0], reading, selection, None), reading, selection, files[0].name)
    return _finished(_read_files(files, reading, selection, path.name), reading, selection, path.name)


def _read_files(files: tuple[Path, ...], reading: Reading, selection: WantedPart, pattern: str) -> Record:
    dates = np.concatenate([_dates_in(file, reading, selection) for file in files])
    records, size = [], 0
    for number, file in enumerate(files):
        progress = selection.progress.part(number / len(files), (number + 1) / len(files))
        progress.step(0, f"Reading {file.name}")
        try:
            record = _read_file(file, reading, replace(selection, progress=progress), dates)
        except NoWantedMonths:
            continue
        records.append(with_units(record, reading.units))
        size += record.values.size
        limits.check_values(size, pattern)
    if not records:
        raise DataError(
            Text(
                "None of the {count} files that match {pattern} has the season's months.",
                count=len(files),
                pattern=pattern,
            ),
            ("season",),
            code="no_file_in_season",
            remedy=Text("Change the season or the pattern."),
        )
    record = join(records, same_stations=False)
    used = f"{len(records)}, from {records[0].files[0].name} to {records[-1].files[0].name}"
    return replace(record, understood={"Files": used, **record.understood})


def from_xarray(
    obj: xr.DataArray | xr.Dataset, reading: Reading = _AS_FOUND, selection: WantedPart = EVERYTHING, name: str = "data"
) -> Record:
    """Understand an xarray object as a NetCDF file would be. `name` is what messages call it."""
    from seasonal.formats.netcdf.interpret import interpret
    from seasonal.formats.netcdf.objects import source_of

    if not isinstance(obj, xr.DataArray | xr.Dataset):
        raise DataError(
            Text("{file} is a {kind}.", file=name, kind=type(obj).__name__),
            code="not_an_array",
            remedy=Text("It must be an xarray DataArray or Dataset."),
        )
    chosen = reading
    if isinstance(obj, xr.DataArray):
        variable = "value" if obj.name is None or obj.name in obj.coords else str(obj.name)
        obj, chosen = obj.to_dataset(name=variable), reading.model_copy(update={"variable": variable})
    return _finished(interpret(source_of(obj, name), chosen, selection, "xarray", ()), reading, selection, name)


def _finished(record: Record, reading: Reading, selection: WantedPart, label: str) -> Record:
    if reading.lead is not None:
        record = at_lead(record, reading.lead, label)
    if reading.step == "year":
        record = as_yearly(record, selection.months, label)
    return flags.mask_missing(with_units(record, reading.units), reading.missing, evident=reading.flags == "evident")


def _dates_in(path: Path, reading: Reading, selection: WantedPart) -> Array:
    """One date alone does not tell a day from a month, so the readers are told those of all a pattern's files."""
    selection.progress.check()
    kind = recognise(path)
    if kind == "netcdf":
        from seasonal.formats.netcdf.file import dates_in

        return dates_in(path, reading)
    if kind == "geotiff":
        from seasonal.formats.file_dates import day_in_name

        return day_in_name(path.name)
    return np.empty(0, "datetime64[s]")


def _read_file(path: Path, reading: Reading, selection: WantedPart, dates: Array | None) -> Record:
    kind = recognise(path)
    if kind == "netcdf":
        from seasonal.formats.netcdf.file import read_netcdf

        return read_netcdf(path, reading, selection, dates)
    if kind == "grib":
        from seasonal.formats.grib import read_grib

        return read_grib(path, reading, selection)
    if kind == "geotiff":
        from seasonal.formats.geotiff.read import read_geotiff

        return read_geotiff(path, selection, dates)
    if kind == "text" and (record := _read_text_format(path, reading, selection)) is not None:
        return record
    from seasonal.formats.tables import read_table

    return read_table(path, reading)


def _read_text_format(path: Path, reading: Reading, selection: WantedPart) -> Record | None:
    """None for text that is to be read as a table."""
    from seasonal.formats.cpt.v9 import is_v9_grid, read_v9_grid
    from seasonal.formats.text import read_text

    text = read_text(path, reading.encoding)
    if _CPT_V10.match(text):
        from seasonal.formats.cpt.v10 import read_v10

        return read_v10(text, path, reading, selection)
    if text.lstrip().startswith("Goodness Index"):
        raise DataError(
            Text("{file} is CPT's record of its search for modes, not a data file.", file=path.name),
            code="cpt_search_record",
            remedy=Text("Use a file of values by year."),
        )
    if is_v9_grid(text):
        return read_v9_grid(text, path, reading, selection)
    from seasonal.formats.indices import is_index_file, read_index

    return read_index(path, reading) if is_index_file(text) else None
