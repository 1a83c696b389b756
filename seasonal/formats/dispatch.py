"""Hand a file, a pattern or an xarray object to its reader. A reader is imported only when its format is met."""

import re
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats import flags, limits
from seasonal.formats.joining import join
from seasonal.formats.overrides import as_yearly, at_lead, with_units
from seasonal.formats.patterns import find_files
from seasonal.formats.periods import NoWantedMonths
from seasonal.formats.recognition import recognise
from seasonal.formats.record import EVERYTHING, Record, WantedPart
from seasonal.formats.station_identity import check_same_stations
from seasonal.formats.unpacking import is_archive, unzipped
from seasonal.messages import Text
from seasonal.project.reading import Reading

_AS_FOUND = Reading()
_CPT_V10 = re.compile(r'[\s"]*(xmlns:cpt|cpt:\w+\s*=)', re.I)


def read(path: Path, reading: Reading = _AS_FOUND, selection: WantedPart = EVERYTHING) -> Record:
    """Read a data file of any known format, or all the files that match a pattern, joined in time."""
    path = Path(path)
    with limits.within_memory(path.name), ExitStack() as stack:
        origins: dict[Path, Path] = {}
        for file in find_files(path):
            parts = stack.enter_context(unzipped(file, selection.progress)) if is_archive(file) else [file]
            origins |= dict.fromkeys(_with_variable(parts, reading.variable, file.name), file)
        files = tuple(origins)
        if len(files) == 1:
            record = _finished(_read_file(files[0], reading, selection, None), reading, selection, files[0].name)
        else:
            record = _finished(_read_files(files, reading, selection, path.name), reading, selection, path.name)
    return replace(record, files=tuple(dict.fromkeys(origins.get(file, file) for file in record.files)))


def _with_variable(parts: list[Path], wanted: str | None, label: str) -> list[Path]:
    """Copernicus puts the variables of one request in several NetCDF files, and zips them."""
    if len(parts) == 1 or any(recognise(part) != "netcdf" for part in parts):
        return parts
    from seasonal.formats.netcdf.file import variables_in
    from seasonal.formats.netcdf.roles import match_name

    held = {part: variables_in(part) for part in parts}
    names = list(dict.fromkeys(name for some in held.values() for name in some))
    if all(some == names for some in held.values()):
        return parts
    if wanted is None and len(names) > 1:
        raise DataError(
            Text("{file} has several variables: {names}.", file=label, names=listing(names, 20)),
            ("variable",),
            code="several_variables",
            remedy=Text("Choose one with `variable`."),
        )
    name = match_name(wanted or names[0], names, label)
    return [part for part in parts if name in held[part]]


def _read_files(files: tuple[Path, ...], reading: Reading, selection: WantedPart, pattern: str) -> Record:
    dates = np.concatenate([_dates_in(file, reading, selection) for file in files])
    records, size = [], 0
    for number, file in enumerate(files):
        progress = selection.progress.part(number / len(files), (number + 1) / len(files))
        progress.step(0, Text("Reading {name}", name=file.name))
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
    check_same_stations(records)
    record = join(_starts_averaged(records), same_stations=False)
    first, last = (one.files[0].name for one in (records[0], records[-1]))
    used = Text("{count}, from {first} to {last}", count=len(records), first=first, last=last)
    seen = [one.overview for one in records if one.overview is not None]
    overview = np.concatenate([one for one in seen if one.shape[1] == seen[0].shape[1]]) if seen else None
    return replace(record, understood={Text("Files"): used, **record.understood}, overview=overview)


def _starts_averaged(records: list[Record]) -> list[Record]:
    """A lagged ensemble may have a file for each of its starts, and these then have the same nominal dates."""
    if not any(finding.code == "lagged_starts" for record in records for finding in record.findings):
        return records
    groups: dict[object, list[Record]] = {}
    for record in records:
        coords = record.values.coords.values()
        groups.setdefault(tuple(repr(coordinate.values.tolist()) for coordinate in coords), []).append(record)
    return [
        replace(
            group[0],
            values=group[0].values.copy(data=xr.concat([one.values for one in group], "start").mean("start").values),
            files=tuple(file for one in group for file in one.files),
            findings=tuple(finding for one in group for finding in one.findings),
        )
        for group in groups.values()
    ]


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
    record = flags.zero_traces(with_units(record, reading.units), reading.trace)
    record = flags.clean_overview(record, (*reading.missing, *reading.trace))
    return flags.mask_missing(record, reading.missing, evident=reading.flags == "evident")


def _dates_in(path: Path, reading: Reading, selection: WantedPart) -> Array:
    """One date alone does not tell a day from a month, so the readers are told those of all a pattern's files."""
    selection.progress.check()
    kind = recognise(path)
    if kind == "netcdf":
        from seasonal.formats.netcdf.file import dates_in

        return dates_in(path, reading)
    if kind == "geotiff":
        from seasonal.formats.file_dates import dates_in_name

        return dates_in_name(path.name)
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
    from seasonal.formats.text import is_markup, read_text

    text = read_text(path, reading.encoding)
    if is_markup(text):
        return None
    limits.check_lines(text, path.name)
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
