"""published.nc: the forecast on the points as the public saw it, beside the objective forecast."""

from typing import cast

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.outlook.consensus import agree
from seasonal.outlook.locations import point_dims
from seasonal.prepare.points import Points
from seasonal.results.consensus import flattened, zone_masks
from seasonal.results.folder import Results
from seasonal.results.masks import masks_of
from seasonal.workflow.products import outlook_of

_FLAGS = {
    "dry_season": "1 where no forecast was given because the season is dry",
    "no_skill": "1 where no forecast was given because the hindcasts had no skill",
    "overridden": "1 where the forecasters set the probabilities",
}


def published_dataset(results: Results) -> xr.Dataset:
    """The last year's forecast as in the bulletin: the consensus if it has one, with NaN where its map gave none.

    `objective` is what the model gave for the same places, before any override or mask.
    """
    settings = results.project.bulletin
    outlook = outlook_of(results) if settings.consensus else None
    model = (settings.model or results.models[0]) if outlook is None else outlook.attrs["model"]
    forecast = cast(xr.Dataset, results.forecast(model)).isel(year=[-1])
    points = Points(xr.ones_like(forecast["climatological_mean"], dtype=bool).transpose(*point_dims(forecast)))
    objective = points.flatten(forecast["probability"].transpose("year", "category", ...))
    masks = masks_of(results, model, results.project.maps)
    present = np.isfinite(points.flatten(forecast["climatological_mean"])) & _on_the_map(results, forecast)
    if outlook is None:
        probability, flags = objective, [flattened(masks.dry), flattened(masks.no_skill), np.zeros(points.size, bool)]
    else:
        weights, masks = results.zone_weights(), zone_masks(results, masks, outlook)
        zone = np.arange(points.size)
        if weights is not None:
            members = flattened(weights) > 0
            zone, present = members.argmax(axis=0), present & members.any(axis=0)
        probability = outlook["probability"].values[-1:, :, zone]
        # Rounded as it would have been published, so that only the forecasters' changes tell the two apart.
        objective = agree(outlook["objective"].values[-1:].swapaxes(1, 2), {}).swapaxes(1, 2)[..., zone]
        flags = [masks.dry.values[zone], masks.no_skill.values[zone], outlook["reason"].values[zone] != ""]

    def variable(values: Array, where: Array, title: str) -> xr.Variable:
        laid_out = points.unflatten(np.where(where, values, np.nan), ("year", "category")[: values.ndim - 1])
        return xr.Variable(laid_out.dims, laid_out.values, {"long_name": title, "units": "1"})

    variables = {
        "probability": variable(probability, present & ~flags[0] & ~flags[1], "Probability as published"),
        "objective": variable(objective, present, "Probability before the overrides and masks"),
        **{name: variable(flag, present, title) for (name, title), flag in zip(_FLAGS.items(), flags, strict=True)},
    }
    limits = forecast[["threshold", "climatological_probability"]]
    return limits.assign(variables)[[*variables, *limits]].assign_attrs(model=model)


def _on_the_map(results: Results, forecast: xr.Dataset) -> Array:
    """`(point,)`: false outside the area to which the maps are clipped."""
    from seasonal.figures.maps import load_context
    from seasonal.figures.maps.geometry import geometry_of

    geometry = geometry_of(forecast["climatological_mean"], results.zone_shapes())
    if not geometry.placed.any():
        return ~geometry.placed
    return load_context(results.project.maps, results.resolve).inside(geometry) | ~geometry.placed
