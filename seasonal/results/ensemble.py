"""A run's forecast as odds and as an ensemble. Both are read from forecast.nc, so any results folder can give them."""

import xarray as xr

from seasonal.outlook.ensemble import ensemble_of
from seasonal.outlook.odds import odds_of
from seasonal.results.category_sets import any_forecast, whole_forecast
from seasonal.results.folder import Results
from seasonal.results.netcdf import write_dataset


def ensemble_in(results: Results, size: int | None, order: str | None, model: str | None) -> xr.Dataset:
    """The project's settings stand in for those not given."""
    settings, forecast = results.project.forecast, whole_forecast(results, model)
    size = usual_size(results) if size is None else size
    past, zero_bound = results.hindcast(model), results.run.predictand.zero_bound
    # In a season under way, the members differ only in the months still to come.
    observed = (past["observed"] - past["so_far"]) / past["rest_share"] if "so_far" in past else past["observed"]
    return ensemble_of(forecast, observed, size, order or settings.ensemble_order, zero_bound=zero_bound)


def usual_size(results: Results) -> int:
    """The project's; or else a member for each training year."""
    return results.project.forecast.ensemble or len(results.run.training_years)


def odds_in(results: Results, model: str | None) -> xr.Dataset:
    return odds_of(any_forecast(results, model))


def has_ensemble(results: Results, model: str) -> bool:
    """Whether the project asks for one, and the model can give it."""
    forecast = results.forecast(model) if results.project.forecast.ensemble else None
    return forecast is not None and "quantile" in forecast


def write_forms(results: Results, model: str) -> None:
    """Write those that the project asks for."""
    folder = results.folder(model)
    if results.project.forecast.odds and results.run.forecast_years:
        write_dataset(odds_in(results, model), folder / "odds.nc")
    if has_ensemble(results, model):
        write_dataset(ensemble_in(results, None, None, model), folder / "ensemble.nc")
