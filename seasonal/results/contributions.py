"""contributions.nc: what each predictor gives alone, what it adds to the rest, and the raw ensembles."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES
from seasonal.prepare.inputs import Field
from seasonal.results.folder import Results
from seasonal.results.netcdf import read_dataset

FILE = "contributions.nc"
_POINTS = "point"
# Each variable's dimensions after that of its rows, and its long name. Forecasts are for the last forecast year.
_VARIABLES: dict[str, tuple[tuple[str, ...], str]] = {
    "years": ((), "Years with a hindcast"),
    "rpss": ((), "RPSS for the whole domain"),
    "pooled_rpss": ((), "RPSS of the forecast from all the predictors, in the same cases"),
    "skill": ((_POINTS,), "RPSS"),
    "gain": (("estimate",), "RPSS that is lost when it is left out"),
    "weight": ((), "Weight in the fit to all the training years"),
    "probability": (("category", _POINTS), "Forecast probability"),
    "mean_probability": (("category",), "Forecast probability, averaged over the domain"),
    "lean": ((_POINTS,), "Probability of above normal less that of below, beyond what is usual"),
    "agreement": ((_POINTS,), "Predictors that lean to above normal, less those that lean to below"),
    "members": ((), "Ensemble members in a hindcast"),
    "spread": ((), "Ensemble spread"),
    "error": ((), "Root mean squared error of the ensemble mean, without its bias"),
    "spread_ratio": ((), "Spread over error, allowing for the number of members"),
}
_LABELS = {"category": list(CATEGORIES), "estimate": ["value", "lower", "upper"]}

Rows = Mapping[str, Mapping[str, Any]]


def contributions_dataset(
    pooled: Mapping[str, Any], tables: Mapping[str, Rows], kinds: Sequence[str], predictand: Field
) -> xr.Dataset:
    """`tables` has the rows along `predictor`, `kind` and `ensemble`, whose names begin those of their variables."""
    variables = {name: _variable(name, np.asarray(values, float), (), predictand) for name, values in pooled.items()}
    coords: dict[Any, Any] = {**predictand.points.used.coords, **_LABELS}
    for dim, rows in tables.items():
        if rows:
            coords[dim] = list(rows)
            for name in next(iter(rows.values())):
                values = np.array([row[name] for row in rows.values()], float)
                variables[f"{dim}_{name}"] = _variable(name, values, (dim,), predictand)
    if "predictor" in coords:
        coords["predictor_kind"] = ("predictor", list(kinds))
    return xr.Dataset(variables, coords, {"predictand": predictand.name, "season": str(predictand.season or "")})


def _variable(name: str, values: Any, first: tuple[str, ...], predictand: Field) -> xr.Variable:
    dims, title = _VARIABLES[name]
    if dims[-1:] == (_POINTS,):
        variable = predictand.points.unflatten(values, (*first, *dims[:-1])).variable
    else:
        variable = xr.Variable((*first, *dims), values)
    variable.attrs = {"long_name": title, "units": predictand.units if name in ("spread", "error") else "1"}
    return variable


def has_contributions(results: Results, model: str | None = None) -> bool:
    return (results.folder(model) / FILE).is_file()


def read_contributions(results: Results, model: str | None = None) -> xr.Dataset | None:
    """None for a run without figures, and for a model with one predictor and no ensemble members."""
    return read_dataset(results.folder(model) / FILE) if has_contributions(results, model) else None
