"""Writing what `seasonal convert` made."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from seasonal.atomic import replacing
from seasonal.errors import DataError, ProjectError
from seasonal.prepare.conversion import Converted
from seasonal.prepare.finding_log import counted
from seasonal.prepare.pairing import period
from seasonal.spreadsheet import as_text


def _netcdf(converted: Converted, path: Path) -> None:
    from seasonal.results.netcdf import write_dataset

    write_dataset(converted.values.to_dataset().assign_attrs(season=converted.values.attrs.get("season")), path)


def _csv(converted: Converted, path: Path) -> None:
    """A row for each point and year. A grid's cells with no data at all are left out."""
    values = converted.values
    table = values.transpose(..., "year").to_dataframe().reset_index()
    if "lat" in values.dims:
        table = table[np.repeat(np.isfinite(values.values).any(0).ravel(), values.sizes["year"])]
    if converted.season:
        table = table.assign(season=str(converted.season))
        if converted.season.crosses_new_year:
            # In full, since a spreadsheet would turn 2001/02 into February 2001.
            table["year"] = table["year"].map({year: f"{year}/{year + 1}" for year in values["year"].values})
    for column in {"station", "station_name", "index"} & set(table):
        table[column] = table[column].astype(str).map(as_text)
    order = ("station", "station_name", "index", "lat", "lon", "year", "season", "value")
    table[[name for name in order if name in table]].to_csv(
        path, index=False, float_format="%.8g", encoding="utf-8-sig"
    )


def _cpt(converted: Converted, path: Path) -> None:
    from seasonal.formats.cpt.write import write_seasons

    write_seasons(converted.values.rename(converted.values.attrs["long_name"]), converted.season, path)


_WRITERS: dict[str, Callable[[Converted, Path], None]] = {".nc": _netcdf, ".csv": _csv, ".tsv": _cpt}


def check_target(out: Path, inputs: Iterable[Path]) -> None:
    if out.suffix.lower() not in _WRITERS:
        raise ProjectError(f"{out}: the name must end in .nc (NetCDF), .csv, or .tsv (CPT version 10).")
    if out.is_dir():
        raise ProjectError(f"{out} is a folder. Name the file to write.")
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise ProjectError(f"{out} is a file that is being read, and would be lost. Write to another name.")


def write_converted(converted: Converted, out: Path) -> str:
    """Write the file whole or not at all, and say what it holds."""
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with replacing(out) as draft:
            _WRITERS[out.suffix.lower()](converted, draft)
    except OSError as error:
        raise DataError(
            f"{out} cannot be written ({error.strerror}). Close it if it is open, or choose another place."
        ) from None
    values = converted.values
    points = counted(int(np.isfinite(values.values).any(0).sum()), "point")
    how = ", ".join(text for text in (values.attrs["aggregate"], values.attrs["units"]) if text)
    return f"Wrote {out}: {converted.season or 'yearly'} values ({how}), {period(values['year'].values)}, {points}."
