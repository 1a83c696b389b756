"""A model's hindcasts, forecast, scores and diagnostics as datasets on the predictand's points."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES, Array
from seasonal.models.distributions import quantiles
from seasonal.models.method import Diagnostic
from seasonal.outlook.anomalies import value_forms
from seasonal.prepare.inputs import Field, Inputs
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.likeness import Likeness
from seasonal.verification.catalogue import attributes
from seasonal.verification.pairs import ForecastPairs

LEVELS = (0.001, 0.005, 0.01, *(step / 40 for step in range(1, 40)), 0.99, 0.995, 0.999)
_LABELS = {"category": list(CATEGORIES), "boundary": ["lower", "upper"], "level": list(LEVELS)}
# Each variable's dimensions before the points, its long name, and its units if they are not the predictand's.
_VARIABLES: dict[str, tuple[tuple[str, ...], str, str | None]] = {
    "observed": (("year",), "Observed value", None),
    "predicted": (("year",), "Forecast value", None),
    "probability": (("year", "category"), "Forecast probability", "1"),
    "threshold": (("year", "boundary"), "Category limit", None),
    "forecast_threshold": (("year", "boundary"), "Category limit of the forecast values themselves", None),
    "climatological_probability": (("year", "category"), "Climatological probability", "1"),
    "lower": (("year",), "Lower limit of the prediction interval", None),
    "upper": (("year",), "Upper limit of the prediction interval", None),
    "no_signal": (("year",), "Forecast value with no signal", None),
    "trend_probability": (("year", "category"), "Probability from a trend alone", "1"),
    "judged": ((), "1 where a forecast is issued, and so counts in the regions' scores", "1"),
    "anomaly": (("year",), "Forecast anomaly", None),
    "standardised_anomaly": (("year",), "Forecast standardised anomaly", "1"),
    "percent_of_normal": (("year",), "Forecast percent of normal", "%"),
    "spi": (("year",), "Forecast standardised precipitation index", "1"),
    "quantile": (("year", "level"), "Forecast quantile", None),
    "climatological_quantile": (("level",), "Climatological quantile", None),
    "climatological_mean": ((), "Climatological mean", None),
    "so_far": (("year",), "The observed months' part of the value", None),
    "reference_probability": (("year", "category"), "Probability from the observed months plus climatology", "1"),
    "reference_mean": (("year",), "The observed months plus the climatological mean of the rest", None),
    "rest_share": (("year",), "Weight of the forecast months' own value in the whole", "1"),
    "rest_probability": (("year", "category"), "Forecast probability for the forecast months alone", "1"),
    "rest_threshold": (("year", "boundary"), "Category limit for the forecast months alone", None),
    "rest_climatological_probability": (("year", "category"), "Climatological probability for those months", "1"),
}


def _attributes(predictand: Field) -> dict[str, str]:
    return {"predictand": predictand.name, "season": str(predictand.season or "")}


def _on_points(arrays: Mapping[str, Array | None], predictand: Field, years: Array, level: float) -> xr.Dataset:
    variables = {}
    for name, values in arrays.items():
        if values is not None:
            dims, title, units = _VARIABLES[name]
            # Each hindcast has a climatology of its own.
            dims = ("year", *dims) if values.ndim > len(dims) + 1 else dims
            extra = {"level": level} if name in ("lower", "upper") else {}
            variables[name] = predictand.points.variable(values, dims)
            variables[name].attrs = {"long_name": title, "units": units or predictand.units, **extra}
    dims_used = {dim for variable in variables.values() for dim in variable.dims}
    labels = {dim: values for dim, values in _LABELS.items() if dim in dims_used}
    return xr.Dataset(variables, {**predictand.points.used.coords, "year": years, **labels}, _attributes(predictand))


def hindcast_dataset(cases: ForecastPairs, predictand: Field, span: Array) -> xr.Dataset:
    """`span` are the rising years to lay it out on; those with no case are NaN."""

    def spanning(values: Array) -> Array:
        if len(span) == len(cases.years):
            return values
        whole = np.full((len(span), *values.shape[1:]), np.nan)
        whole[np.searchsorted(span, cases.years)] = values
        return whole

    arrays = {name: spanning(values) for name, values in cases.parts.items() if name in _VARIABLES}
    dataset = _on_points(arrays | {"judged": (cases.area > 0) * 1.0}, predictand, span, cases.level)
    if cases.so_far is not None:
        dataset["climatological_probability"].attrs["long_name"] = _VARIABLES["reference_probability"][1]
    return dataset.assign_attrs(leave_out=int(cases.leave_out))


def likeness_dataset(likeness: Likeness) -> xr.Dataset:
    kernels = (("kernel", "year", "other_year"), likeness.kernels, {"long_name": "Likeness of two years' predictors"})
    prior = ("kernel", likeness.prior, {"long_name": "Weight of the kernel in the test of skill"})
    return xr.Dataset({"likeness": kernels, "prior": prior}, {"year": likeness.years})


def forecast_dataset(final: FoldForecast, inputs: Inputs, level: float) -> xr.Dataset:
    climatology, distribution, count = final.climatology, final.distribution, len(inputs.forecast_years)
    arrays = {
        # Where the upper limit is the lowest value, as where it hardly ever rains, every season would be "above
        # normal".
        "probability": np.where(climatology.has_categories, final.probability, np.nan),
        "threshold": np.repeat(climatology.threshold[None], count, axis=0),
        "climatological_probability": np.repeat(climatology.probability[None], count, axis=0),
        "climatological_quantile": np.array([climatology.sample.quantile(share) for share in LEVELS]),
        "climatological_mean": climatology.mean,
    }
    if final.joined is not None:
        arrays |= final.joined.parts | {"reference_mean": final.joined.reference_mean}
        arrays["reference_probability"] = np.where(climatology.has_categories, final.reference_probability, np.nan)
    if distribution is not None:
        arrays["predicted"] = distribution.centre
        arrays["lower"], arrays["upper"] = (distribution.quantile((1 + side * level) / 2) for side in (-1, 1))
        arrays |= value_forms(arrays["predicted"], climatology.sample.ordered, zero_bound=inputs.zero_bound)
        arrays["quantile"] = quantiles(distribution, LEVELS).swapaxes(0, 1)
    return _on_points(arrays, inputs.predictand, inputs.forecast_years, level)


def skill_dataset(scores: Mapping[str, Array], predictand: Field) -> xr.Dataset:
    variables = {name: predictand.points.variable(values) for name, values in scores.items()}
    for name, variable in variables.items():
        variable.attrs = dict(attributes(name, predictand.units))
    return xr.Dataset(variables, predictand.points.used.coords, _attributes(predictand))


def zones_dataset(names: Sequence[str], weights: Array, predictand: Field) -> xr.Dataset:
    weight = predictand.points.unflatten(weights, ("zone",)).assign_coords(zone=list(names))
    return xr.Dataset({"weight": weight.assign_attrs(long_name="Share in the zone's mean", units="1")})


def diagnostics_dataset(explained: Mapping[str, Diagnostic], inputs: Inputs, predictors: Sequence[Field]) -> xr.Dataset:
    """A diagnostic on the predictors' points becomes one variable for each: `x_eof` gives `x_eof_1`, `x_eof_2`..."""
    variables: dict[str, xr.DataArray] = {}
    years = {"year": inputs.years, "forecast_year": inputs.forecast_years}
    for name, part in explained.items():
        if "forecast_year" in part.dims and not len(inputs.forecast_years):
            continue
        coords = {
            **{dim: years[dim] for dim in part.dims if dim in years},
            **{k: np.array(v) for k, v in part.coords.items()},
        }
        if part.dims[-1:] == ("x_point",):
            arrays = {f"{name}_{number}": a for number, a in enumerate(_by_predictor(part, predictors), 1)}
        elif part.dims[-1:] == ("point",):
            arrays = {name: inputs.predictand.points.unflatten(part.values, part.dims[:-1])}
        else:
            arrays = {name: xr.DataArray(part.values, dims=part.dims)}
        variables |= {key: a.assign_coords(coords).assign_attrs(long_name=part.title) for key, a in arrays.items()}
    return xr.Dataset(variables, attrs=_attributes(inputs.predictand))


def _by_predictor(part: Diagnostic, predictors: Sequence[Field]) -> list[xr.DataArray]:
    """Each predictor has points of its own, so its coordinates get its number: `x1_lat`, `x1_lon`."""
    # What lies beyond the last edge is the year, where a fold has added it.
    pieces = np.split(part.values, np.cumsum([predictor.points.size for predictor in predictors]), axis=-1)[:-1]
    arrays = []
    for number, (predictor, values) in enumerate(zip(predictors, pieces, strict=True), 1):
        array = predictor.points.unflatten(values, part.dims[:-1]).assign_attrs(predictor=predictor.name)
        arrays.append(array.rename({name: f"x{number}_{name}" for name in predictor.points.used.coords}))
    return arrays
