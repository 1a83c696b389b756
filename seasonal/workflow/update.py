"""update.nc: the months of a season under way, year by year, and its SPI if that is what is forecast."""

from functools import partial

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.findings import note
from seasonal.messages import Text
from seasonal.models.transforms import fit_gamma
from seasonal.prepare.inputs import Inputs, UnderWay
from seasonal.progress import Progress
from seasonal.results.update import DROUGHT_LIMITS, FILE
from seasonal.validation.under_way import spi_of
from seasonal.workflow.further import FurtherProduct, ProductFiles, ValidatedModel


def update_product(inputs: Inputs, under_way: UnderWay) -> FurtherProduct:
    return FurtherProduct(partial(_files, inputs, under_way))


def _files(inputs: Inputs, under_way: UnderWay, model: ValidatedModel, progress: Progress) -> ProductFiles:
    field, period = inputs.predictand, under_way.period
    # A year to forecast may also be a year of the normal period. It is given as the forecast knew it.
    years, rows = np.unique([*inputs.years, *inputs.forecast_years, *inputs.normal_years], return_index=True)

    def variable(values: Array, dims: tuple[str, ...], title: str, units: str) -> xr.Variable:
        laid_out = field.points.variable(values, dims)
        laid_out.attrs = {"long_name": title, "units": units}
        return laid_out

    def in_years(*parts: tuple[Array, Array | None]) -> Array:
        given = [(own, values) for own, values in parts if values is not None]
        whole = np.full((len(years), *given[0][1].shape[1:]), np.nan)
        for own, values in given:
            whole[np.searchsorted(years, own)] = values
        return whole

    variables = {
        "monthly": variable(under_way.months[rows], ("year", "month"), "Each month's part of the value", field.units),
        "weight": xr.Variable(("year", "month"), under_way.weights[rows], {"long_name": "Weight of each month"}),
    }
    coords = {**field.points.used.coords, "year": years, "month": list(period.whole.months)}
    parts, final = model.hindcast.parts, model.final
    if "observed_spi" in parts:
        past, coming = inputs.years, inputs.forecast_years
        distribution = final.distribution if len(coming) else None
        variables["observed_spi"] = variable(in_years((past, parts["observed_spi"])), ("year",), "Observed SPI", "1")
        if "spi" in parts:
            issued = None if distribution is None else spi_of(distribution.centre, final.climatology)
            spi = in_years((past, parts["spi"]), (coming, issued))
            variables["spi"] = variable(spi, ("year",), "Hindcast or forecast SPI", "1")
        if distribution is not None:
            climate = final.climatology.sample.ordered
            amounts = fit_gamma(climate).inverse(np.array(DROUGHT_LIMITS)[:, None])
            # Where more seasons than that are rainless, none is as rare as the limit asks.
            chances = np.stack([np.where(one > 0, distribution.cdf(one[None]), np.nan) for one in amounts], axis=1)
            chances = np.where(np.fmax.reduce(climate) > climate[0], chances, np.nan)
            variables["drought_probability"] = variable(
                in_years((coming, chances)), ("year", "spi_limit"), "Probability that the SPI ends below the limit", "1"
            )
            coords["spi_limit"] = list(DROUGHT_LIMITS)
    about = {"predictand": field.name, "season": str(period.whole), "observed": str(period.observed)}
    cause = Text("This method gives no amounts, so it forecasts the categories of the SPI but not its value.")
    findings = [note("", cause, code="spi_without_values")] if "observed_spi" in parts and "spi" not in parts else []
    return ProductFiles({FILE: xr.Dataset(variables, coords, about)}, findings)
