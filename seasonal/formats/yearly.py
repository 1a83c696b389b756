"""Write one value for each year and point as NetCDF, CSV or CPT, as `seasonal convert` does."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.errors import DataError, ProjectError
from seasonal.findings import Finding
from seasonal.formats.cpt.write import needs_name_key, write_name_key, write_seasons
from seasonal.messages import Text
from seasonal.own_files import replacing_own
from seasonal.seasons import Season
from seasonal.spreadsheet import as_text

_SUFFIXES = (".nc", ".csv", ".tsv")


def _write_csv(values: xr.DataArray, season: Season | None, path: Path) -> None:
    """A row for each point and year. A grid's cells with no data at all are left out."""
    table = values.transpose(..., "year").to_dataframe().reset_index()
    if "lat" in values.dims:
        table = table[np.repeat(np.isfinite(values.values).any(0).ravel(), values.sizes["year"])]
    if season:
        table = table.assign(season=str(season))
        if season.crosses_new_year:
            # In full, since a spreadsheet would turn 2001/02 into February 2001.
            table["year"] = table["year"].map({year: f"{year}/{year + 1}" for year in values["year"].values})
    for column in {"station", "station_name", "index"} & set(table):
        table[column] = table[column].astype(str).map(as_text)
    order = ("station", "station_name", "index", "lat", "lon", "year", "season", "value")
    table[[name for name in order if name in table]].to_csv(
        path, index=False, float_format="%.8g", encoding="utf-8-sig"
    )


def check_target(out: Path, inputs: Iterable[Path]) -> None:
    if out.suffix.lower() not in _SUFFIXES:
        raise ProjectError(
            Text("the name must end in .nc (NetCDF), .csv, or .tsv (CPT version 10)."),
            code="unknown_output_suffix",
            file=str(out),
        )
    if out.is_dir():
        raise ProjectError(
            Text("{file} is a folder.", file=out), code="output_is_folder", remedy=Text("Name the file to write.")
        )
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise ProjectError(
            Text("{file} is a file that is being read, and would be lost.", file=out),
            code="output_is_input",
            remedy=Text("Write to another name."),
        )


def write_yearly(
    values: xr.DataArray, season: Season | None, out: Path, *, write_netcdf: Callable[[xr.Dataset, Path], None]
) -> list[Finding]:
    """Write the file whole or not at all, in the format that its name ends in. Returns what was set aside for it."""
    told: list[Finding] = []
    try:
        with replacing_own(out, told) as draft:
            if out.suffix.lower() == ".nc":
                write_netcdf(values.to_dataset().assign_attrs(season=values.attrs.get("season")), draft)
            elif out.suffix.lower() == ".csv":
                _write_csv(values, season, draft)
            else:
                write_seasons(values.rename(values.attrs["long_name"]), season, draft)
        if out.suffix.lower() == ".tsv" and needs_name_key(values):
            with replacing_own(out.with_name(f"{out.stem}_names.csv"), told) as draft:
                write_name_key(values, draft)
    except OSError as error:
        raise DataError(
            Text("{file} cannot be written ({reason}).", file=out, reason=error.strerror),
            code="file_not_written",
            remedy=Text("Close it if it is open, or choose another place."),
        ) from None
    return told
