"""The consensus outlook of a run, with the objective forecast beside it."""

from dataclasses import replace

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES, Array
from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.outlook.consensus import agree, placed_overrides, starting_model, zone_labels, zone_mean
from seasonal.outlook.locations import point_dims
from seasonal.outlook.masks import Masks
from seasonal.project.products import Consensus
from seasonal.results.folder import Results
from seasonal.results.masks import masks_of
from seasonal.results.overrides import is_derived, why_not_applied


def flattened(data: xr.DataArray) -> Array:
    """`(..., point)` values, with the points in C order."""
    dims = point_dims(data)
    values = data.transpose(..., *dims).values
    return values.reshape(*values.shape[: -len(dims)], -1)


def by_zone(results: Results, data: xr.DataArray) -> Array:
    """`(..., zone)` means of values on the points. With no zones, each point is its own."""
    values, weights = flattened(data).astype(float), results.zone_weights()
    return values if weights is None else zone_mean(values, np.nan_to_num(flattened(weights)))


def zone_masks(results: Results, found: Masks, outlook: xr.Dataset, *, objective: bool = False) -> Masks:
    """From the masks `found` on the points: a zone is masked if most of it is, unless a forecaster has set it."""
    reason = outlook["reason"]
    dry, no_skill = (np.nan_to_num(by_zone(results, mask)) for mask in (found.dry, found.no_skill))
    masked = (dry + no_skill > 0.5) & (objective | (reason.values == ""))
    is_dry = masked & (dry >= no_skill)
    return replace(found, dry=reason.copy(data=is_dry), no_skill=reason.copy(data=masked & ~is_dry))


def consensus_of(results: Results, settings: Consensus) -> xr.Dataset:
    """`probability` and `objective` on (year, category, zone), and each zone's `reason`: empty unless overridden.

    `dry_season` and `no_skill` are 1 for the zones where the map gives no forecast.
    """
    model = starting_model(settings, results.models)
    forecast, weights = results.forecast(model), results.zone_weights()
    if forecast is None:
        raise ProjectError(
            Text("this run has no year to forecast."),
            ("forecast", "year"),
            code="no_forecast_year",
            place="[consensus]",
            remedy=Text("Add newer predictor data, or set `year` under [forecast]."),
        )
    labels = zone_labels(forecast, None if weights is None else weights["zone"].values.tolist())
    overrides = placed_overrides(
        settings, labels, lambda one: why_not_applied(results, one) is None, derived=is_derived(results)
    )
    objective = by_zone(results, forecast["probability"].transpose("year", "category", ...))
    probability = agree(objective.swapaxes(1, 2), overrides).swapaxes(1, 2)
    reasons = [overrides[zone].reason if zone in overrides else "" for zone in range(len(labels))]
    dims = ("year", "category", "zone")
    outlook = xr.Dataset(
        {
            "probability": (dims, probability, {"long_name": "Consensus probability", "units": "1"}),
            "objective": (dims, objective, {"long_name": "Objective probability", "units": "1"}),
            "reason": ("zone", reasons, {"long_name": "Why the last year's consensus departs from the model"}),
        },
        {"year": forecast["year"].values, "category": list(CATEGORIES), "zone": list(labels)},
        {"model": model, "predictand": results.run.predictand.name, "season": str(results.season or "")},
    )
    masks = zone_masks(results, masks_of(results, model, results.project.maps), outlook)
    for name, mask in (("dry_season", masks.dry), ("no_skill", masks.no_skill)):
        outlook[name] = ("zone", mask.values.astype(float), {"long_name": "1 where the maps mask", "units": "1"})
    known = [name for name in ("lat", "lon", "station_name") if weights is None and name in forecast.coords]
    return outlook.assign_coords({name: ("zone", forecast[name].values) for name in known})
