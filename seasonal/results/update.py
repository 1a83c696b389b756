"""What the results of a season under way say of an area, a zone or a place: its course so far, and the forecast's."""

from typing import cast

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES, Array
from seasonal.errors import InputError, suggestion
from seasonal.messages import Text
from seasonal.outlook.consensus import zone_mean
from seasonal.outlook.locations import Place, find_place, place_at, point_dims
from seasonal.prepare.points import Points
from seasonal.project.update import JoinedPeriod, period_of
from seasonal.results.consensus import flattened
from seasonal.results.folder import Results
from seasonal.results.masks import masks_of

FILE = "update.nc"
DROUGHTS = ("moderate", "severe", "extreme")
DROUGHT_LIMITS = (-1.0, -1.5, -2.0)
FAN_LEVELS = (0.1, 0.25, 0.5, 0.75, 0.9)
_FEWEST_PATTERNS = 10

# None is the whole area. Text is a zone, a station or a position, and a pair is a latitude and a longitude.
Where = Place | str | tuple[float, float] | None


def joined_period_of(results: Results) -> JoinedPeriod:
    if (period := period_of(results.project)) is None:
        raise InputError(
            Text("These results are not of a season under way."),
            code="not_an_update",
            remedy=Text("Add an [update] table to the project, and run it again."),
        )
    return period


def update_of(results: Results, model: str | None = None) -> xr.Dataset:
    joined_period_of(results)
    return cast(xr.Dataset, results.update(model))


def forecast_of(results: Results, model: str, year: int | None = None) -> tuple[int, xr.Dataset]:
    """By default, of the last year forecast."""
    years = results.run.forecast_years
    if not years or year not in (None, *years):
        raise InputError(
            Text("There is no forecast for {year}.", year=year) if years else Text("This run has no year to forecast."),
            code="year_not_forecast" if years else "no_forecast_year",
            remedy=Text("Choose from: {choices}.", choices=", ".join(map(str, years))) if years else "",
        )
    year = years[-1] if year is None else year
    return year, cast(xr.Dataset, results.forecast(model)).sel(year=year, drop=True)


def spi_columns(results: Results, model: str) -> dict[str, dict[str, xr.DataArray]]:
    """What an SPI adds to the exports of the `forecast` and of the `hindcast`."""
    data = update_of(results, model)
    past = data.sel(year=results.run.training_years).reindex(year=results.hindcast(model)["year"])
    columns = {"hindcast": {name: past[name] for name in ("observed_spi", "spi") if name in data}}
    if "drought_probability" in data:
        chances = data["drought_probability"].sel(year=results.run.forecast_years)
        columns["forecast"] = {
            f"{name}_drought_probability": chances.sel(spi_limit=limit, drop=True).assign_attrs(
                long_name=f"Probability that the SPI ends below {limit:g}"
            )
            for name, limit in zip(DROUGHTS, DROUGHT_LIMITS, strict=True)
        }
    return columns


def issued_area(results: Results, model: str) -> Array:
    """`(point,)` weights: the area where a forecast is issued, without what is dry or off the map."""
    judged = results.hindcast(model)["judged"]
    area = Points(xr.ones_like(judged, bool).transpose(*point_dims(judged))).area
    return area * (flattened(judged) > 0)


def present_area(results: Results, model: str) -> Array:
    """`(point,)` weights of the places that have a forecast in the last year."""
    return issued_area(results, model) * np.isfinite(flattened(forecast_of(results, model)[1]["probability"]).sum(0))


def _weights(results: Results, model: str, where: Where) -> tuple[str, Array]:
    area, zones = issued_area(results, model), results.zone_weights()
    skill = results.skill(model)
    if where is None and area.size > 1:
        return Text("Area mean"), area
    names = [] if zones is None else zones["zone"].values.tolist()
    if zones is not None and isinstance(where, str) and where in names:
        return where, np.nan_to_num(flattened(zones.sel(zone=where)))
    numbers = skill["rpss"].copy(data=np.arange(area.size).reshape(skill["rpss"].shape))
    try:
        place = place_at(skill, 0) if where is None else find_place(skill, where)
    except InputError as error:
        if error.code == "unknown_place" and names:
            raise error.replace(remedy=suggestion(str(where), names)) from None
        raise
    return place.name, (flattened(numbers) == int(place.select(numbers))) * 1.0


def accumulation(
    results: Results, where: Where = None, model: str | None = None, year: int | None = None
) -> xr.Dataset:
    """The running total, or running mean, at the end of each month: in past years, and in the year forecast.

    `fan` has the forecast's quantiles, and `reference_fan` those of the observed months plus climatology. A classifier
    gives no amounts, and so has only the second.
    """
    model, period = model or results.models[0], joined_period_of(results)
    data, (year, forecast) = update_of(results, model), forecast_of(results, model, year)
    name, weights = _weights(results, model, where)
    weights = weights * np.isfinite(flattened(forecast["so_far"]))
    if not weights.any():
        cause = Text("There is no forecast for {place}.", place=name)
        raise InputError(cause, code="place_without_data", remedy=Text("Choose another place."))
    inside = np.flatnonzero(weights)
    weights, years, count = weights[inside] / weights.sum(), data["year"].values, period.count
    by_point = flattened(data["monthly"].transpose("year", "month", ...))[..., inside].astype(float)
    is_past = np.isfinite(by_point.sum(1)) @ weights >= 0.5 - 1e-9
    past = _area_mean(by_point[is_past], weights)
    now, shares = by_point[years == year][0, :count] @ weights, data["weight"].sel(year=year).values
    first, last = results.run.climatology
    is_normal = (years[is_past] >= first) & (years[is_past] <= last)
    is_normal |= is_normal.sum() < _FEWEST_PATTERNS
    is_mean = results.run.predictand.aggregate == "mean"

    def running(parts: Array) -> Array:
        return parts.cumsum(-1) / (shares.cumsum() if is_mean else 1)

    def fan(rest: Array) -> Array:
        """`(level, month)` quantiles of the courses that go on with each of the `(year, month)` parts."""
        courses = running(np.column_stack([np.tile(now, (len(rest), 1)), rest]))
        return np.quantile(courses, FAN_LEVELS, axis=0, method="hazen")

    limits = flattened(forecast["threshold"])[:, inside[0]]
    if len(inside) > 1:
        settings = results.project.categories
        levels = settings.quantiles or (1 / 3, 2 / 3)
        limits = np.array(settings.thresholds or np.quantile(past[is_normal].sum(1), levels, method="hazen"))
    variables = {
        "past": (("year", "month"), running(past)),
        "normal": ("month", running(past[is_normal]).mean(0)),
        "observed": ("month", running(np.concatenate([now, np.full(len(shares) - count, np.nan)]))),
        "reference_fan": (("level", "month"), fan(past[is_normal, count:])),
        "threshold": ("boundary", np.array(limits, float)),
    }
    if "quantile" in forecast:
        hindcast = results.hindcast(model).reindex(year=years[is_past])
        errors = flattened((hindcast["observed"] - hindcast["predicted"]).transpose("year", ...))[:, inside]
        rows, members = _members(forecast, errors, by_point[is_past, count:].sum(1), inside)
        rest = members @ weights - now.sum()
        variables["fan"] = (("level", "month"), fan(_by_month(rest, past[rows, count:], results)))
        if len(inside) == 1:
            own = flattened(forecast["quantile"])[:, inside[0]]
            variables["fan"][1][:, -1] = np.interp(FAN_LEVELS, forecast["level"].values, own)
    coords = {"year": years[is_past], "month": data["month"].values, "level": list(FAN_LEVELS)}
    about = {"place": name, "forecast_year": year, "model": model, "units": results.run.predictand.units}
    return xr.Dataset(variables, coords | {"boundary": ["lower", "upper"]}, about)


def _area_mean(values: Array, weights: Array) -> Array:
    """Of `(year, month, point)` values. It averages anomalies, so as not to drop when a wet place is missing."""
    values = np.where(np.isnan(values).any(1, keepdims=True), np.nan, values)
    usual = np.nansum(values, axis=0) / np.maximum(np.isfinite(values).sum(0), 1)
    mean = zone_mean(values - usual, weights[None])[..., 0] + usual @ weights
    return mean if (values < 0).any() else np.maximum(mean, 0)


def _members(forecast: xr.Dataset, errors: Array, rest: Array, inside: Array) -> tuple[Array, Array]:
    """Equally likely `(member, point)` values of the forecast, and the rows of the years that give them their patterns.

    Neighbours do not all turn out equally wet, so the mean of their quantiles would be too wide for an area. Each
    member takes at each point the quantile at which one year's hindcast error ranks there, as in the Schaake shuffle.
    With few hindcasts, the years' own values are ranked instead.
    """
    rows = np.flatnonzero(np.isfinite(errors).mean(1) >= 0.5)
    rows, patterns = (rows, errors[rows]) if len(rows) >= _FEWEST_PATTERNS else (np.arange(len(rest)), rest)
    known, saved = np.isfinite(patterns), forecast["level"].values
    levels = np.where(known, (patterns.argsort(0).argsort(0) + 0.5) / np.maximum(known.sum(0), 1), 0.5)
    lower, share = np.divmod(np.interp(levels, saved, np.arange(len(saved))), 1)
    quantiles = flattened(forecast["quantile"])[:, inside].astype(float)
    low, high = (np.take_along_axis(quantiles, np.minimum(lower.astype(int) + up, len(saved) - 1), 0) for up in (0, 1))
    return rows, low + share * (high - low)


def _by_month(totals: Array, past: Array, results: Results) -> Array:
    """The `(member,)` totals of the rest, shared among its months as in the `(member, month)` past years."""
    if not results.run.predictand.zero_bound:
        return past + (totals - past.sum(1))[:, None] / past.shape[1]
    # A rainless year says nothing of when the rain falls.
    past = np.where(past.sum(1, keepdims=True) > 0, past, past.mean(0) + 1e-12)
    return np.maximum(totals, 0)[:, None] * past / past.sum(1, keepdims=True)


def so_far(results: Results, model: str, year: int | None = None) -> xr.Dataset:
    """On the points: the observed months' `value` and its `normal`, and which category is `settled` already."""
    (year, forecast), data = forecast_of(results, model, year), update_of(results, model)
    seen = data.isel(month=slice(joined_period_of(results).count))
    values = seen["monthly"].sum("month", skipna=False)
    if results.run.predictand.aggregate == "mean":
        values = values / seen["weight"].sum("month")
    normal = values.sel(year=slice(*results.run.climatology)).drop_sel(year=year, errors="ignore").mean("year")
    settled = (forecast["reference_probability"] == 1).sel(category=list(CATEGORIES))
    dry = masks_of(results, model, results.project.maps).dry
    return xr.Dataset({"value": values.sel(year=year, drop=True), "normal": normal, "settled": settled & ~dry})
