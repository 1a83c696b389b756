"""`read`: any data file as one value for each year and point."""

from os import PathLike, fspath
from pathlib import Path, PurePath
from typing import Any, cast

import xarray as xr

from seasonal.errors import ProjectError
from seasonal.formats.limits import within_memory
from seasonal.library.arguments import project_of, refuse_unknown, wrong_type
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.model_sets import open_models
from seasonal.prepare.opened_source import OpenedSource, all_seasons, open_table, season_of
from seasonal.prepare.source_reader import SetModel, SourceReader, label
from seasonal.progress import SILENT
from seasonal.project.needs import months_needed
from seasonal.project.sources import Predictand, Predictor, Source
from seasonal.reporting import tell

# The keys that act only when a model is fitted. They wait in the array's attributes.
LATER_KEYS = (
    "max_missing_years",
    "max_missing_points",
    "fill",
    "detrend",
    "transform",
    "synchronous",
    "optional",
    "screen",
    "training_only",
)
_KEYS = [key for key in Predictand.model_fields | Predictor.model_fields if key not in ("file", "source")]
_UNNAMED = ("", "None", "value")


def read(file: str | PathLike[str] | xr.DataArray | xr.Dataset, **keys: Any) -> Any:
    """Read a data file as one value for each year and point.

    The file is understood and checked as a project's is. Kelvin become °C, and rates of rain become totals.

    Parameters
    ----------
    file : path, DataArray or Dataset
        A file in any format that Seasonal reads, a pattern such as ``"chirps/*.tif"``, a folder of dynamical models,
        or an xarray object with a time or ``year`` dimension.
    **keys
        The keys of the project file's ``[predictand]`` or ``[[predictors]]`` table, such as ``season``, ``variable``,
        ``units``, ``domain``, ``index`` or ``synchronous``. Those that act inside the folds, such as ``detrend`` and
        ``transform``, are kept as attributes, and `Model` obeys them.

    Returns
    -------
    DataArray
        On ``year`` and on ``lat`` and ``lon``, ``station`` or ``index``. A season's year is that of its first month.
        Gaps are NaN. The attribute ``findings`` lists all that was guessed or left out, and the doubtful things are
        also raised as `SeasonalWarning`. A set of models gives a list of such arrays.

    Examples
    --------
    >>> rain = seasonal.read("rainfall.nc", season="JFM")
    >>> rain.dims, rain.units
    (('year', 'station'), 'mm')
    """
    arrays: dict[str, xr.DataArray | xr.Dataset] = {}
    if isinstance(file, xr.DataArray | xr.Dataset):
        name = str(getattr(file, "name", None) or "array")
        arrays[name] = file
    elif isinstance(file, str | PathLike):
        name = fspath(file)
    else:
        raise wrong_type("file", file, Text("Give the name of a file, or an xarray DataArray or Dataset."))
    source, reader = _table(name, keys, is_folder=not arrays and Path(name).is_dir()), SourceReader(Path(), arrays)
    log, months = FindingLog(label(source)), months_needed(source)
    with within_memory(log.label):
        if not isinstance(source, Predictor):
            return _seasonal_array(open_table(source, months, reader, log, SILENT), keys)
        models = open_models(source, months, reader, log, SILENT)
        if not isinstance(models[0].source, SetModel):
            return _seasonal_array(models[0], keys)
        known = tell(log.findings)
        return [_seasonal_array(one, {"synchronous": True, "optional": True} | keys, known) for one in models]


def _table(file: str, keys: dict[str, Any], *, is_folder: bool) -> Source:
    refuse_unknown(keys, _KEYS)
    if "lags" in keys:
        cause, remedy = Text("`read` gives one season."), Text("Read each season in turn, and give the model a list.")
        raise ProjectError(cause, code="lags_in_read", place="lags", remedy=remedy)
    table = {"file": file, **keys}
    if is_folder or keys.keys() - Predictand.model_fields.keys():
        return project_of(predictors=[table]).predictors[0]
    return project_of(predictand=table).predictand


def _seasonal_array(opened: OpenedSource, keys: dict[str, Any], known: str = "") -> xr.DataArray:
    source, yearly = opened.source, all_seasons(opened, season_of(opened))
    field, zero_bound = yearly.field, getattr(source, "zero_bound", None)
    if zero_bound is None:
        zero_bound = field.quantity in ("rainfall", "count") and not opened.measure.signed
    attributes = {
        "long_name": field.name,
        "units": field.units,
        "season": field.season and str(field.season),
        "quantity": field.quantity,
        "aggregate": field.aggregate,
        "zero_bound": zero_bound,
        "months_ahead": yearly.ahead,
        **{key: getattr(source, key) for key in LATER_KEYS if key in keys},
        "findings": tell(opened.log.findings, known),
    }
    variable = str(opened.record.values.name)
    name = PurePath(opened.log.label).stem if variable in _UNNAMED else variable
    array = field.points.unflatten(field.values, ("year",)).assign_coords(year=yearly.years)
    # NetCDF has no attribute that is true, false or nothing.
    array.attrs = {
        key: int(one) if isinstance(one, bool) else one for key, one in attributes.items() if one is not None
    }
    return cast(xr.DataArray, array.rename(field.name if source.name or isinstance(source, Predictor) else name))
