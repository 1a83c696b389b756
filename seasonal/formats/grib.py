"""Read GRIB files through cfgrib, which the `grib` extra installs."""

import atexit
import logging
import os
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import IO, Any

from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.damage import reason
from seasonal.formats.netcdf.interpret import interpret
from seasonal.formats.netcdf.objects import source_of
from seasonal.formats.netcdf.roles import match_name
from seasonal.formats.netcdf_lock import LOCK
from seasonal.formats.record import Record, WantedPart
from seasonal.formats.unpacking import unpacked
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.project.reading import Reading


@dataclass(frozen=True)
class _Field:
    """A variable of the file: the keys that pick out its messages, and the dimensions that date them."""

    keys: dict[str, Any]
    short_name: str
    time_dims: tuple[str, ...]


def read_grib(path: Path, reading: Reading, selection: WantedPart) -> Record:
    label = path.name
    try:
        import cfgrib
        import eccodes
    except (ImportError, RuntimeError) as error:  # the second, where the ecCodes library itself is not found
        raise DataError(
            Text(
                '{file} is a GRIB file, which needs an extra part: pip install "seasonal-workbench[grib]".', file=label
            ),
            code="grib_not_installed",
            remedy=Text("Or download the data as NetCDF."),
        ) from error
    with unpacked(path, selection.progress) as plain, LOCK:
        _quieten()
        try:
            fields = _fields(plain, label, selection.progress)
            field = _choose(fields, reading.variable, label)
            # With no index path, cfgrib writes nothing beside the user's file.
            options = {"indexpath": "", "errors": "raise", "filter_by_keys": field.keys, "time_dims": field.time_dims}
            with cfgrib.open_dataset(plain, backend_kwargs=options, decode_timedelta=False, cache=False) as dataset:
                source = source_of(dataset, label)
                variables = {name: replace(one, whole_fields=True) for name, one in source.variables.items()}
                chosen = reading.model_copy(update={"variable": str(next(iter(dataset.data_vars)))})
                record = interpret(replace(source, variables=variables), chosen, selection, "GRIB", (path,))
        except (eccodes.CodesInternalError, EOFError, ValueError, LookupError, TypeError, ArithmeticError) as error:
            raise DataError(
                Text(
                    "{file} is damaged or incomplete, or mixes different grids ({reason}).",
                    file=label,
                    reason=reason(error),
                ),
                code="damaged_grib",
                remedy=Text("Download it again."),
            ) from error
    return replace(record, variables=tuple(fields))


@cache
def _quieten() -> IO[bytes]:
    """ecCodes and cfgrib print their own account of a fault. ecCodes keeps the file that takes it, so it stays open."""
    import eccodes

    sink = Path(os.devnull).open("wb")  # noqa: SIM115
    atexit.register(sink.close)
    if hasattr(eccodes, "codes_context_set_logging"):
        eccodes.codes_context_set_logging(sink)
    logging.getLogger("cfgrib").addHandler(logging.NullHandler())
    return sink


def _fields(path: Path, label: str, progress: Progress) -> dict[str, _Field]:
    import eccodes

    fields: dict[str, _Field] = {}
    with path.open("rb") as file:
        while (message := eccodes.codes_grib_new_from_file(file)) is not None:
            try:
                progress.check()
                name, field = _describe(message, label)
            finally:
                eccodes.codes_release(message)
            if fields.setdefault(name, field).keys != field.keys:
                fields.setdefault(f"{name}_{field.keys['typeOfLevel']}", field)
    if not fields:
        raise ValueError(Text("it holds no whole message"))
    return fields


def _describe(message: Any, label: str) -> tuple[str, _Field]:
    import eccodes

    def get(key: str) -> Any:
        return eccodes.codes_get(message, key) if eccodes.codes_is_defined(message, key) else None

    if get("gridType") is None:
        raise ValueError(Text("a message has no grid"))
    if get("gridType") not in ("regular_ll", "regular_gg"):
        raise DataError(
            Text("{file} is on a '{kind}' grid.", file=label, kind=get("gridType")),
            code="projected_grid",
            remedy=Text("Download it on a regular latitude-longitude grid instead."),
        )
    time_dims = ("time", "step")
    if get("forecastMonth"):
        # Some centres start their members on different days; `indexingDate` is the start that they count as.
        time_dims = ("indexing_time" if get("indexingDate") else "time", "forecastMonth")
    keys = {key: get(key) for key in ("paramId", "typeOfLevel")}
    name = get("cfVarName") if get("cfVarName") not in (None, "unknown") else get("shortName")
    return str(name), _Field(keys, str(get("shortName")), time_dims)


def _choose(fields: dict[str, _Field], wanted: str | None, label: str) -> _Field:
    if wanted is not None:
        known = {field.short_name: field for field in fields.values()} | fields
        return known[match_name(wanted, list(known), label)]
    if len(fields) > 1:
        raise DataError(
            Text("{file} has several variables: {fields}.", file=label, fields=listing(fields, 20)),
            ("variable",),
            code="several_variables",
            remedy=Text("Choose one with `variable`."),
        )
    return next(iter(fields.values()))
