"""The points by which a model is judged: those where a forecast is issued."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import InputError
from seasonal.outlook.masks import predictand_masks, usual_dry_limit
from seasonal.prepare.inputs import Inputs
from seasonal.project.maps import Maps
from seasonal.validation.climatology import Climatology


def judged_points(climatology: Climatology, inputs: Inputs, options: Maps, resolve: Callable[[str], Path]) -> Array:
    """`(point,)`: false under the dry mask and outside the maps' clip. If that leaves none, all are judged."""
    field = inputs.predictand
    normal = xr.Dataset(
        {
            "climatological_mean": ("point", climatology.mean),
            "threshold": (("boundary", "point"), climatology.threshold),
        },
        {"boundary": ["lower", "upper"]},
    )
    masks = predictand_masks(
        normal,
        xr.Dataset(),
        options.model_copy(update={"skill_mask": False}),
        quantity=field.quantity,
        zero_bound=inputs.zero_bound,
        usual_limit=usual_dry_limit(field.units, field.season, field.aggregate),
    )
    judged = ~masks.dry.values
    if options.clip and field.points.kind != "index":
        from seasonal.figures.maps import load_context
        from seasonal.figures.maps.geometry import geometry_of

        # A fault in the clip is reported when a map is to be drawn, and does not stop a run that draws none.
        with suppress(InputError):
            used = field.points.used
            judged &= load_context(options, resolve).inside(geometry_of(used))[used.values.ravel()]
    return judged if judged.any() else np.ones(len(judged), bool)
