"""The further sets of categories in a results folder, and what their categories are called."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr

from seasonal.atomic import safe_names
from seasonal.errors import InputError, suggestion
from seasonal.given_names import named
from seasonal.messages import Text, joined
from seasonal.project.category_sets import CategorySet
from seasonal.results.folder import Results

SET_FILES = {part: f"categories_{part}.nc" for part in ("forecast", "hindcast", "skill", "verification")}
_TITLES = {"quartiles": Text("Quartiles"), "quintiles": Text("Quintiles"), "deciles": Text("Deciles")}


def set_coordinates(sets: Sequence[CategorySet]) -> dict[str, Any]:
    """The labels of a file that holds all the sets: "quintiles 1", "quintiles 2" and so on."""
    return {
        "set": [one.name for one in sets],
        "category": [label for one in sets for label in _numbered(one, one.size)],
        "boundary": [label for one in sets for label in _numbered(one, one.size - 1)],
    }


def _numbered(chosen: CategorySet, count: int) -> list[str]:
    return [f"{chosen.name} {number}" for number in range(1, count + 1)]


def one_set(data: xr.Dataset, chosen: CategorySet) -> xr.Dataset:
    """Its part of such a file, with the categories and their limits numbered from 1 for the lowest."""
    sizes = {"category": chosen.size, "boundary": chosen.size - 1}
    own = data.sel({dim: _numbered(chosen, size) for dim, size in sizes.items()}).sel(set=chosen.name, drop=True)
    own = own.assign_coords({dim: np.arange(1, size + 1) for dim, size in sizes.items()})
    unused = [dim for dim in sizes if not any(dim in values.dims for values in own.values())]
    return own.drop_vars(unused).assign_attrs(categories=chosen.name)


def sets_of(results: Results, model: str | None) -> tuple[CategorySet, ...]:
    """Those that the model has. A classifier has none."""
    sets = results.project.categories.sets
    return sets if sets and results._of_model(model, SET_FILES["verification"]) is not None else ()


def set_named(results: Results, name: str) -> CategorySet:
    sets = {one.name.casefold(): one for one in results.project.categories.sets}
    if (chosen := sets.get(str(name).casefold())) is None:
        add = Text("Add it under [[categories.sets]], and run the project again.")
        raise InputError(
            Text("These results have no set of categories '{name}'.", name=name),
            code="unknown_set",
            remedy=suggestion(str(name), [one.name for one in sets.values()]) if sets else add,
        )
    return chosen


def read_set(results: Results, name: str, part: str, model: str | None) -> xr.Dataset:
    chosen = set_named(results, name)
    if part not in SET_FILES:
        cause = Text("A set of categories has no part '{name}'.", name=part)
        raise InputError(cause, code="unknown_part", remedy=suggestion(str(part), SET_FILES))
    if part == "forecast":
        whole_forecast(results, model)
    elif "predicted" not in results.hindcast(model):
        raise no_distribution(model or results.models[0])
    return one_set(results._dataset(results.folder(model) / SET_FILES[part]), chosen)


def any_forecast(results: Results, model: str | None) -> xr.Dataset:
    """forecast.nc, which the run must have."""
    if (forecast := results.forecast(model)) is None:
        raise InputError(
            Text("This run has no year to forecast."),
            code="no_forecast_year",
            remedy=Text("Add newer predictor data, or set `year` under [forecast]."),
        )
    return forecast


def whole_forecast(results: Results, model: str | None) -> xr.Dataset:
    """forecast.nc, which must hold a distribution."""
    if "quantile" not in (forecast := any_forecast(results, model)):
        raise no_distribution(model or results.models[0])
    return forecast


def no_distribution(model: str) -> InputError:
    return InputError(
        Text(
            "The model '{name}' gives only the probabilities of the three main categories, and no distribution from "
            "which other categories or an ensemble could be read.",
            name=model,
        ),
        code="no_distribution",
        remedy=Text("Use a method that forecasts amounts, such as auto or cca."),
    )


def set_stem(results: Results, chosen: CategorySet) -> str:
    """The set's part of a file's name, such as "set_quintiles"."""
    # A tab is not safe, so it becomes an underscore, and a name with no spaces is easier in scripts.
    names = {one.name: one.name.replace(" ", "\t") for one in results.project.categories.sets}
    return f"set_{safe_names(names.values())[names[chosen.name]]}"


def set_title(chosen: CategorySet) -> str:
    return _TITLES.get(chosen.name.casefold(), chosen.name)


def category_names(chosen: CategorySet, units: str) -> list[str]:
    """What each category holds, after the user's label for it if there is one."""
    if chosen.thresholds:
        ends = [joined([Text("{value:.10g}", value=value), named(units)], " ") for value in chosen.thresholds]
        spans = [
            Text("Under {amount}", amount=ends[0]),
            *(Text("{low} to under {high}", low=low, high=high) for low, high in pairwise(ends)),
            Text("{amount} or more", amount=ends[-1]),
        ]
    else:
        shares = [100 * level for level in chosen.levels]
        spans = [
            Text("Lowest {share:.3g}% of years", share=shares[0]),
            *(Text("Percentile {low:.3g} to {high:.3g}", low=low, high=high) for low, high in pairwise(shares)),
            Text("Highest {share:.3g}% of years", share=100 - shares[-1]),
        ]
    if not chosen.labels:
        return list(spans)
    return [Text("{where}: {what}", where=own, what=span) for own, span in zip(chosen.labels, spans, strict=True)]
