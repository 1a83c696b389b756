"""The further variables that the keys `sets`, `odds` and `ensemble` add to a model's datasets."""

from collections.abc import Mapping

import xarray as xr

from seasonal.arrays import Array
from seasonal.outlook.ensemble import ensemble_of
from seasonal.outlook.odds import odds_of
from seasonal.prepare.inputs import Inputs
from seasonal.project.schema import Project
from seasonal.results.category_sets import no_distribution, one_set
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.hindcast import Hindcast
from seasonal.validation.training_data import TrainingData
from seasonal.workflow.category_sets import forecast_of_sets, hindcasts_of_sets
from seasonal.workflow.distribution_checks import has_distribution


def further_hindcasts(project: Project, inputs: Inputs, hindcast: Hindcast, area: Array) -> dict[str, xr.DataArray]:
    """Each set's hindcasts, and its scores at each point."""
    _need_distribution(project)
    parts = hindcasts_of_sets(hindcast, inputs, area, None)
    return _by_name(parts["hindcast"].drop_vars("observed").assign(parts["skill"]), project)


def further_forecasts(
    project: Project, inputs: Inputs, data: TrainingData, final: FoldForecast, forecast: xr.Dataset
) -> dict[str, xr.DataArray]:
    settings, variables = project.forecast, dict[str, xr.DataArray]()
    if project.categories.sets or settings.ensemble:
        _need_distribution(project)
    if project.categories.sets:
        variables |= _by_name(forecast_of_sets(data, inputs, final), project)
    if settings.odds:
        variables |= _named(odds_of(forecast), {})
    if settings.ensemble:
        field = inputs.predictand
        observed = field.points.unflatten(field.values, ("year",)).assign_coords(year=inputs.years)
        made = ensemble_of(forecast, observed, settings.ensemble, settings.ensemble_order, zero_bound=inputs.zero_bound)
        variables["ensemble"] = made["ensemble"].assign_attrs(comment=made.attrs["comment"])
    return variables


def _need_distribution(project: Project) -> None:
    if not has_distribution(project.models[0], project):
        raise no_distribution(project.models[0].name)


def _by_name(data: xr.Dataset, project: Project) -> dict[str, xr.DataArray]:
    """Each set's variables and dimensions start with its name: `quintiles_probability`, on `quintiles_category`."""
    variables: dict[str, xr.DataArray] = {}
    for chosen in project.categories.sets:
        own = one_set(data, chosen)
        variables |= _named(own, {name: f"{chosen.name}_{name}" for name in (*map(str, own), "category", "boundary")})
    return variables


def _named(data: xr.Dataset, names: Mapping[str, str]) -> dict[str, xr.DataArray]:
    return {str(name): values for name, values in data.rename(names).items()}
