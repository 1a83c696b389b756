"""The project that a model, its arrays and its keywords amount to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, warning
from seasonal.library.arguments import as_arguments, project_of, refuse_unknown
from seasonal.library.monthly import prepare_with_months
from seasonal.library.yearly_arrays import (
    PredictorArrays,
    as_read,
    named_predictors,
    opened,
    predictor_arrays,
    season_in,
    table_of,
    unused,
    zero_bound_of,
)
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.models.registry import get_method
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.pairing import served_years
from seasonal.project.schema import Categories, Project, Validation
from seasonal.seasons import pair
from seasonal.workflow.checks import check

# The table of the project file that each keyword belongs to; None is its top.
_TABLES = {
    **dict.fromkeys(Validation.model_fields.keys() - {"reference"}, "validation"),
    **dict.fromkeys(Categories.model_fields, "categories"),
    "years": "training",
    "exclude": "training",
    **dict.fromkeys(("interval", "odds", "ensemble", "ensemble_order"), "forecast"),
    "conventions": None,
    "seed": None,
}
# `read` has said these already, or they are about a project's forecast year.
_NOT_NEWS = ("typical_total", "no_forecast_year")


@dataclass(frozen=True)
class ArrayProject:
    """`arrays` are under the names of the project's files. The first of its models is the caller's.

    `given` are the predictors as the caller gave them, which may be by month.
    """

    project: Project
    arrays: Mapping[str, xr.DataArray]
    findings: tuple[Finding, ...]
    given: Mapping[str, Any]

    @classmethod
    def of(cls, models: tuple[ModelSettings, ...], x: PredictorArrays, y: object, keys: Mapping[str, Any]) -> Self:
        refuse_unknown(keys, _TABLES)
        tables: dict[str, Any] = {}
        for key, value in keys.items():
            (tables.setdefault(table, {}) if (table := _TABLES[key]) else tables)[key] = value
        predictors, predictand = predictor_arrays(x), as_read(y, "y")
        file, (zero_bound, findings) = unused(str(predictand.name), predictors), zero_bound_of(predictand)
        title = str(predictand.attrs.get("long_name") or predictand.name)
        project = project_of(
            predictand=table_of(predictand, file, title) | {"zero_bound": zero_bound},
            predictors=[table_of(array, name, name) for name, array in predictors.items()],
            **tables,
        )
        cause = Text("An array holds no months before the season, so this method uses the seasons of earlier years.")
        remedy = Text("To use the latest months, give the monthly data to `seasonal.forecast`.")
        findings += [
            warning(model.name, cause, code="months_not_in_array", remedy=remedy)
            for model in models
            if "history" in get_method(model.method).needs
        ]
        project = project.model_copy(update={"models": models})
        return cls(project, {file: predictand, **predictors}, tuple(findings), named_predictors(x))

    @property
    def model(self) -> ModelSettings:
        return self.project.models[0]

    @property
    def predictors(self) -> dict[str, xr.DataArray]:
        return {str(table.file): self.arrays[str(table.file)] for table in self.project.predictors}

    @property
    def known(self) -> str:
        """The findings that were told when the arrays were read."""
        return "\n".join(filter(None, (array.attrs.get("findings") for array in self.arrays.values())))

    def inputs(self) -> Inputs:
        arrays = {name: opened(one) for name, one in self.arrays.items()}
        with as_arguments():
            inputs = check(self.project, Path(), arrays=arrays, prepare=partial(prepare_with_months, self.given))
        news = (finding for finding in inputs.findings if finding.code not in _NOT_NEWS)
        return replace(inputs, findings=(*self.findings, *news))

    def target_years(self, name: str, array: xr.DataArray) -> Array:
        """The year of the target season that each year of a predictor forecasts."""
        table = next(table for table in self.project.predictors if table.file == name)
        own, target = season_in(self.arrays[name]), season_in(self.arrays[str(self.project.predictand.file)])
        return array["year"].values - (pair(own, target, synchronous=table.synchronous).offset if own and target else 0)

    def for_training(self) -> Self:
        """Without the predictors' later years, and with the training years fixed, so that new values add none."""
        held = [
            (table, self.target_years(name, array)[_has_values(array)])
            for table, (name, array) in zip(self.project.predictors, self.predictors.items(), strict=True)
        ]
        predictand = self.arrays[str(self.project.predictand.file)]
        shared = np.intersect1d(served_years(held), predictand["year"].values[_has_values(predictand)])
        if (asked := self.project.training.years) is not None:
            shared = shared[(shared >= asked[0]) & (shared <= asked[1])]
        if not len(shared):
            return self  # `inputs` says why
        training = self.project.training.model_copy(update={"years": asked or (int(shared[0]), int(shared[-1]))})
        earlier = {name: self.target_years(name, one) <= shared[-1] for name, one in self.predictors.items()}
        cut = {name: self.arrays[name].isel(year=rows) for name, rows in earlier.items() if rows.any()}
        return replace(
            self, project=self.project.model_copy(update={"training": training}), arrays={**self.arrays, **cut}
        )

    def matched(self, x: PredictorArrays) -> dict[str, xr.DataArray]:
        """New values of the predictors, on the points that were fitted. Several are matched by their names."""
        new, fitted = predictor_arrays(x), self.predictors
        needed = [str(one.file) for one in self.project.predictors if not (one.optional or one.training_only)]
        if len(new) == len(fitted) == 1:
            new = dict(zip(fitted, new.values(), strict=True))
        if new.keys() - fitted.keys() or set(needed) - new.keys():
            cause = Text(
                "the model was fitted to {fitted}, and was given {new}.", fitted=listing(fitted), new=listing(new)
            )
            raise DataError(cause, code="other_predictors", place="X", remedy=Text("Give the same predictors."))
        return {name: _like(array, fitted[name]) for name, array in new.items()}

    def forecasting(self, new: Mapping[str, xr.DataArray], years: Array, *, named: bool) -> Self:
        """With the predictors' `new` values for these target `years`. If `named`, the one year is `[forecast] year`."""
        arrays = dict(self.arrays)
        for name, old in self.predictors.items():
            parts = [old.isel(year=~np.isin(self.target_years(name, old), years))]
            if name in new:
                parts.append(new[name].isel(year=np.isin(self.target_years(name, new[name]), years)))
            arrays[name] = xr.concat(parts, "year", coords="minimal", compat="override", join="exact").sortby("year")
        forecast = self.project.forecast.model_copy(update={"year": int(years[0]) if named else None})
        return replace(self, project=self.project.model_copy(update={"forecast": forecast}), arrays=arrays)


def _has_values(array: xr.DataArray) -> Array:
    return np.asarray(np.isfinite(array.values).reshape(len(array), -1).any(1))


def _like(new: xr.DataArray, fitted: xr.DataArray) -> xr.DataArray:
    name, remedy = str(fitted.name), Text("Read the new values with the same keys as those that were fitted.")
    for key in ("season", "units", "months_ahead"):
        ours, theirs = (str(array.attrs.get(key, "")) for array in (fitted, new))
        if ours and theirs and ours != theirs:
            cause = Text("its `{key}` is {new}, but the model was fitted to {old}.", key=key, new=theirs, old=ours)
            raise DataError(cause, code="predictor_differs", file=name, remedy=remedy)
    if new.dims == fitted.dims:
        if new.dims[1:] == ("index",) and new.shape[1] == fitted.shape[1] == 1:
            new = new.assign_coords(index=fitted["index"].values)
        if "lon" in new.dims:
            west = float(fitted["lon"].min()) - 1e-4
            new = new.assign_coords(lon=new["lon"] - 360 * np.floor((new["lon"] - west) / 360)).sortby("lon")
        places = {dim: fitted[dim].values for dim in fitted.dims[1:]}
        near: dict[str, Any] = {"method": "nearest", "tolerance": 1e-4} if "lon" in new.dims else {}
        # A station or a cell that is absent is a gap, which the checks report or refuse.
        if (placed := new.reindex(places, **near)).notnull().any() or new.isnull().all():
            coords = {**fitted.isel(year=0, drop=True).coords, "year": new["year"]}
            return xr.DataArray(placed.values, coords, fitted.dims, name, fitted.attrs)
    raise DataError(Text("its points are not those that were fitted."), code="other_points", file=name, remedy=remedy)
