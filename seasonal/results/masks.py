"""The masks of a run's forecast, which its maps and its exports share."""

from typing import cast

import xarray as xr

from seasonal.outlook.masks import Masks, predictand_masks, usual_dry_limit
from seasonal.project.maps import Maps
from seasonal.results.folder import Results


def masks_of(results: Results, model: str, options: Maps) -> Masks:
    """The run must have a year to forecast."""
    predictand = results.run.predictand
    return predictand_masks(
        cast(xr.Dataset, results.forecast(model)).sel(year=results.run.forecast_years[-1], drop=True),
        results.skill(model),
        options,
        quantity=predictand.quantity,
        zero_bound=predictand.zero_bound,
        usual_limit=usual_dry_limit(predictand.units, results.season, predictand.aggregate),
    )
