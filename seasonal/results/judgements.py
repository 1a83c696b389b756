"""The forecaster's judgements that belong to a run, and the points that each is about."""

from typing import cast

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.outlook.judgements import JudgedPlace, judged_places, placed_judgements
from seasonal.outlook.locations import point_dims
from seasonal.results.consensus import flattened
from seasonal.results.folder import Results
from seasonal.results.overrides import is_derived, why_not_applied

SOURCES = ("forecaster", "model", "climatology")


def published_model(results: Results) -> str:
    """The model of the bulletin, beside which the judgements are shown and scored."""
    bulletin, consensus = results.project.bulletin, results.project.consensus
    name = consensus.model if consensus and bulletin.consensus else bulletin.model
    return name if name in results.models and name else results.models[0]


def places_of(results: Results) -> list[JudgedPlace]:
    weights = results.zone_weights()
    return judged_places(results.skill(), [] if weights is None else weights["zone"].values.tolist())


def judgements_in_force(results: Results) -> dict[JudgedPlace, int]:
    """By place, the position in the project of each judgement that is for these results."""
    if not (results.project.judgements and results.target):
        return {}
    return placed_judgements(
        results.project.judgements,
        places_of(results),
        lambda one: why_not_applied(results, one) is None,
        derived=is_derived(results),
    )


def place_weights(results: Results, model: str, place: JudgedPlace) -> tuple[Array, Array]:
    """Each point's share in the place's mean, and its climatological mean; both `(point,)`, in C order."""
    usual = cast(xr.Dataset, results.forecast(model))["climatological_mean"]
    if place.is_zone:
        weights = np.nan_to_num(flattened(cast(xr.DataArray, results.zone_weights()).sel(zone=place.label)))
    else:
        weights = usual[point_dims(usual)[0]].values.astype(str) == place.label
    weights = weights * np.isfinite(flattened(usual))
    return weights / (weights.sum() or 1), flattened(usual).astype(float)
