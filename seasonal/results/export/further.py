"""What is exported of a model beside its terciles: further sets of categories, odds and the ensemble."""

from collections.abc import Iterator
from dataclasses import replace

import xarray as xr

from seasonal.outlook.odds import odds_of
from seasonal.results.category_sets import category_names, set_stem, sets_of
from seasonal.results.export.bundle import Bundle, with_flags
from seasonal.results.folder import Results


def with_odds(bundle: Bundle) -> Bundle:
    if (forecast := bundle.parts.get("forecast")) is None:
        return bundle
    return replace(bundle, parts=bundle.parts | {"forecast": forecast.assign(odds_of(forecast))})


def set_bundles(results: Results, model: str, masks: dict[str, xr.DataArray]) -> Iterator[Bundle]:
    for chosen in sets_of(results, model):
        names = ["forecast"] * bool(results.run.forecast_years) + ["hindcast", "skill"]
        meanings = [str(name) for name in category_names(chosen, results.run.predictand.units)]
        parts = {
            name: results.categories(chosen.name, name, model).assign_coords(category_name=("category", meanings))
            for name in names
        }
        if "forecast" in parts:
            parts["forecast"] = with_flags(parts["forecast"], results, model, masks)
        yield Bundle(results, model, f"{results.folder(model).name}_{set_stem(results, chosen)}", parts)


def ensemble_bundle(
    results: Results, model: str, masks: dict[str, xr.DataArray], size: int | None, order: str | None
) -> Bundle:
    """The names of its files say how many members they hold, and in which order."""
    data = with_flags(results.ensemble(size, order, model), results, model, masks)
    stem = f"{results.folder(model).name}_{data.sizes['member']}_{data.attrs['order']}"
    return Bundle(results, model, stem, {"ensemble": data})
