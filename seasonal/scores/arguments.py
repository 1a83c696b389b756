"""Line up the arguments of a score by their labels, and leave out the cases that any of them lacks."""

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES
from seasonal.errors import DataError, InputError, suggestion
from seasonal.findings import listing
from seasonal.formats.category_names import category_columns
from seasonal.messages import Text

Dims = str | tuple[str, ...] | list[str]

_INSIDE_A_CASE = ("category", "boundary", "level")
# Probabilities that were rounded to whole percentages need not add up to exactly one.
_ROUNDING = 0.021


def _array(given: object, name: str) -> xr.DataArray:
    if not isinstance(given, xr.DataArray):
        cause = Text("`{name}` cannot be of the type {kind}.", name=name, kind=type(given).__name__)
        raise InputError(
            cause, code="wrong_type", remedy=Text("Give an xarray DataArray, such as `hindcast.observed`.")
        )
    return given


def by_category(array: xr.DataArray, name: str) -> xr.DataArray:
    """In the order below, normal, above, whichever of their usual names the labels are."""
    labels = [str(one) for one in array["category"].values] if "category" in _array(array, name).dims else []
    if len(labels) != len(CATEGORIES) or (order := category_columns(labels)) is None:
        cause = Text("it needs a dimension `category` with the labels below, normal and above.")
        remedy = Text("Check the order of the arguments, or label it with `assign_coords`.")
        raise DataError(cause, code="no_categories", place=name, remedy=remedy)
    return array.isel(category=order).assign_coords(category=list(CATEGORIES))


def as_fractions(probability: xr.DataArray, name: str) -> xr.DataArray:
    total = probability.sum("category", skipna=False)
    if (abs(total - 1) > _ROUNDING).any() or (probability < -1e-9).any():
        cause = Text("the three probabilities must be fractions that add up to 1.")
        raise DataError(cause, code="not_fractions", place=name, remedy=Text("Divide percentages by 100."))
    return probability


def by_boundary(threshold: xr.DataArray) -> xr.DataArray:
    """The lower and upper category limits. They may be on `quantile`, as xarray's own `quantile` leaves them."""
    if "quantile" in _array(threshold, "threshold").dims:
        threshold = threshold.sortby("quantile").rename(quantile="boundary")
    if threshold.sizes.get("boundary") == 2:
        labelled = set(threshold["boundary"].values) == {"lower", "upper"}
        threshold = threshold.sel(boundary=["lower", "upper"]) if labelled else threshold
        if not (threshold.isel(boundary=0) > threshold.isel(boundary=1)).any():
            return threshold.assign_coords(boundary=["lower", "upper"])
    cause = Text("it needs a dimension `boundary` with the lower and then the upper limit of near normal.")
    raise DataError(cause, code="no_boundaries", place="threshold", remedy=Text("Check the order of the arguments."))


def same_points(over: Dims = "year", /, **arrays: xr.DataArray) -> list[xr.DataArray]:
    """The arrays on the points of the first, which the others must all have. Dimensions in `over` are left alone."""
    labels: dict[object, xr.DataArray] = {}
    placed = []
    for name, array in arrays.items():
        for dim in _array(array, name).dims:
            if dim in (*_INSIDE_A_CASE, *as_list(over)):
                continue
            wanted = labels.setdefault(dim, array[dim])
            if array.indexes.get(dim) is None:
                lacking = wanted.values[: abs(wanted.size - array.sizes[dim])]
            else:
                lacking = wanted.values[~np.isin(wanted.values, array[dim].values)]
            if len(lacking):
                cause = Text("it lacks these labels of `{dim}`: {labels}.", dim=dim, labels=listing(lacking))
                remedy = Text("Put the forecasts and the observations on the same points first.")
                raise DataError(cause, code="other_points", place=name, remedy=remedy)
            if dim in array.indexes and not np.array_equal(array[dim], wanted):
                array = array.sel({dim: wanted.values})
        placed.append(array)
    return placed


def as_list(dim: Dims) -> list[str]:
    return [dim] if isinstance(dim, str) else list(dim)


def cases(dim: Dims, /, **arrays: xr.DataArray) -> list[xr.DataArray]:
    """The arrays on the labels that they share along `dim`, and NaN in every case that one of them lacks."""
    placed = same_points([*as_list(dim), "year"], **arrays)
    for name, array in list(zip(arrays, placed, strict=True)):
        if name == "observed" and (odd := set(array.dims) & set(_INSIDE_A_CASE)):
            cause = Text("it has the dimension `{dim}`.", dim=odd.pop())
            raise DataError(cause, code="not_values", place=name, remedy=Text("Check the order of the arguments."))
        if "year" in array.dims and not ("year" in array.indexes and array.indexes["year"].is_unique):
            cause, remedy = Text("each year needs a label of its own."), Text("Label them with `assign_coords`.")
            raise DataError(cause, code="years_unlabelled", place=name, remedy=remedy)
        absent = [one for one in as_list(dim) if one not in array.dims]
        if absent and (name == "observed" or array is placed[0]):
            cause = Text("it has no dimension `{dim}`.", dim=absent[0])
            remedy = Text("Set `dim`. {choices}", choices=suggestion(absent[0], map(str, array.dims)))
            raise DataError(cause, code="no_such_dimension", place=name, remedy=remedy)
    own = [set(array.dims) - set(_INSIDE_A_CASE) for array in placed]
    if set().union(*own) not in own:
        cause = Text("The arrays are on different points: {dims}.", dims=listing(sorted(map(str, set().union(*own)))))
        remedy = Text("Put the forecasts and the observations on the same points first.")
        raise DataError(cause, code="other_points", remedy=remedy)
    aligned = xr.align(*placed, join="inner", exclude=["level"])
    if not all(array.size for array in aligned):
        cause, remedy = Text("The forecasts and the observations share no case."), Text("Check their years.")
        raise DataError(cause, code="no_shared_years", remedy=remedy)
    valid = xr.DataArray(True)
    for array in aligned:
        valid = valid & array.notnull().all([one for one in array.dims if one in _INSIDE_A_CASE])
    return [array.astype(float).where(valid).drop_attrs(deep=False) for array in aligned]


def ratio(top: xr.DataArray, bottom: xr.DataArray) -> xr.DataArray:
    """NaN where `bottom` is zero, or is no more than rounding away from it."""
    return top / bottom.where(bottom > 1e-14)


def occurred(values: xr.DataArray, threshold: xr.DataArray) -> xr.DataArray:
    """1 for the category that each value is in and 0 for the others. A value on a limit is in the higher category."""
    lower, upper = (threshold.sel(boundary=side, drop=True) for side in ("lower", "upper"))
    number = 1 * (values >= lower) + (values >= upper)
    return (number == categories(range(3))).where(values.notnull())


def categories(values: object) -> xr.DataArray:
    return xr.DataArray(np.array(values), {"category": list(CATEGORIES)}, ("category",))


def one_category(score: xr.DataArray, category: str | None) -> xr.DataArray:
    """With no `category`, all three."""
    if category is None:
        return score.transpose("category", ...)
    if category not in CATEGORIES:
        cause = Text("there is no category '{name}'.", name=category)
        raise InputError(cause, code="unknown_category", remedy=suggestion(str(category), CATEGORIES))
    return score.sel(category=category, drop=True)
