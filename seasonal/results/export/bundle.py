"""What is exported of one model, and its values as plain columns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import xarray as xr

from seasonal.outlook.masks import rainless
from seasonal.results.folder import Results
from seasonal.results.standing import standing_of, trusted_points

# A file's name, and the function that writes its contents to a path.
File = tuple[str, Callable[[Path], object]]

# Whole distributions stay in forecast.nc: they would be a hundred more columns or bands.
_DISTRIBUTIONS = ("quantile", "climatological_quantile", "level")
# The references against which hindcasts are scored stay in hindcast.nc.
_FOR_SCORING = ("no_signal", "climatological_mean", "trend_probability", "judged")
_ODDS = ("probability", "reference_probability", "climatological_probability")
_FLAGS = {
    "dry_season": "1 where the season is normally dry, so that the maps give no forecast",
    "no_skill": "1 where past forecasts had no skill, so that the maps give no forecast",
    "trusted": "1 in the places where skill beyond chance was shown",
}


@dataclass(frozen=True)
class Bundle:
    """`parts` are datasets by name: forecast, hindcast and skill; or the consensus; or the ensemble.

    `stem` starts each file's name.
    """

    results: Results
    model: str
    stem: str
    parts: dict[str, xr.Dataset]

    def name(self, *words: object) -> str:
        return "_".join(dict.fromkeys(str(word) for word in (self.stem, *words) if word))


def model_bundle(results: Results, model: str, masks: dict[str, xr.DataArray]) -> Bundle:
    """`masks` join the forecast as variables that are 1 where a map would give no forecast.

    Where it hardly ever rains the categories mean nothing, so their probabilities are left empty.
    """
    parts = {}
    if (forecast := results.forecast(model)) is not None:
        parts["forecast"] = with_flags(forecast.drop_vars(_DISTRIBUTIONS, errors="ignore"), results, model, masks)
    parts["hindcast"] = results.hindcast(model).drop_vars(_FOR_SCORING, errors="ignore")
    if results.project.update is not None:
        from seasonal.results.update import spi_columns

        parts |= {name: parts[name].assign(more) for name, more in spi_columns(results, model).items()}
    # So do the parts by which the forecast months of a season under way are scored alone.
    parts = {
        name: data.drop_vars([one for one in data if str(one).startswith("rest_")]) for name, data in parts.items()
    }
    if results.run.predictand.zero_bound:
        parts = {
            name: data.assign({odds: data[odds].where(~rainless(data)) for odds in _ODDS if odds in data})
            for name, data in parts.items()
        }
    parts["skill"] = results.skill(model)
    return Bundle(results, model, results.folder(model).name, parts)


def with_flags(data: xr.Dataset, results: Results, model: str, masks: dict[str, xr.DataArray]) -> xr.Dataset:
    """A form of the model's forecast, with its `masks` and the places in which it is trusted."""
    present = cast(xr.Dataset, results.forecast(model))["climatological_mean"].notnull()
    flags = {name: (mask, _FLAGS.get(name, "1 where the maps mask")) for name, mask in masks.items()}
    if standing_of(results, model).places:
        flags["trusted"] = trusted_points(results, model), _FLAGS["trusted"]
    return data.assign(
        {
            name: flag.where(present).drop_attrs(deep=False).assign_attrs(long_name=meaning, units="1")
            for name, (flag, meaning) in flags.items()
        }
    )


def columns(data: xr.Dataset, *, members: bool = False) -> Iterator[tuple[str, xr.DataArray]]:
    """Each variable, split by category or boundary: `probability_below`, `threshold_lower`. Also by `members`."""
    for name, variable in data.data_vars.items():
        dim = next((dim for dim in ("category", "boundary", *["member"] * members) if dim in variable.dims), None)
        if dim is None:
            yield str(name), variable
            continue
        for at, label in enumerate(variable[dim].values):
            column = variable.isel({dim: at}, drop=True)
            if f"{dim}_name" in variable.coords:
                meaning = f"{variable.attrs['long_name']}: {variable[f'{dim}_name'].values[at]}"
                column = column.assign_attrs(long_name=meaning)
            yield f"{name}_{label}", column


def units_of(data: xr.Dataset) -> str | None:
    """The predictand's, if the part holds amounts."""
    return next((data[name].attrs.get("units", "") for name in ("threshold", "ensemble") if name in data), None)
