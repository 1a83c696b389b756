"""The predictand's climate: its annual cycle, its season at every point, and its record at a place."""

from typing import Any

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.exploration.records import Records, Where, in_years, on_all_points
from seasonal.exploration.series import (
    FALSE_DISCOVERY_RATE,
    area_mean,
    correlate,
    mean_of,
    spread_of,
    trend_line,
)
from seasonal.messages import Text
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.source_reader import label
from seasonal.statistics import Sample
from seasonal.validation.climatology import Climatology, learn_climatology
from seasonal.verification.moments import ratio

_LEVELS = (0.1, 0.25, 0.5, 0.75, 0.9)


def described(yearly: Yearly, years: Array | None = None) -> dict[str, Any]:
    """The attributes from which a figure makes its title."""
    field, years = yearly.field, yearly.years if years is None else years
    return {
        "name": field.name,
        "units": field.units,
        "quantity": field.quantity,
        "season": str(field.season or ""),
        "years": f"{years[0]}–{years[-1]}",
    }


def normals(records: Records) -> Climatology:
    """The mean and the category limits, over the project's climatological period."""
    target, categories = records.target, records.project.categories

    def learn() -> Climatology:
        whole = on_all_points(records.every_season) if categories.climatology else target
        unseen = (records.project.forecast.year or 0, *records.project.training.exclude)
        whole = in_years(whole, ~np.isin(whole.years, unseen))
        values = np.where(np.isfinite(target.field.values).any(0), whole.field.values, np.nan)
        return learn_climatology(values, whole.years, categories)

    return records.remembered("normals", learn)


def series_at(records: Records, where: Where) -> tuple[str, Array]:
    """A place's name and its `(year,)` values of the season."""
    name, weights = records.weights(where)
    series = area_mean(records.target.field.values, weights)
    if np.isnan(series).all():
        raise DataError(
            Text("{place} has too few values in this season.", place=name),
            code="place_without_data",
            remedy=Text("Choose another place, or raise `max_missing_years`."),
        )
    return name, series


def first_month(records: Records) -> int:
    def lowest() -> int:
        area = records.weights(None)[1]
        means = {month: np.nanmean(area_mean(one.field.values, area)) for month, one in records.months.items()}
        return min(means, key=means.__getitem__, default=1)

    return records.remembered("first_month", lowest)


def annual_cycle(records: Records, where: Where = None) -> xr.Dataset:
    """Each calendar month's `mean` and `quantile`s over the years.

    The months begin with the driest or coldest one of the area mean, so that the main season is in one piece.
    """
    if len(records.months) < 2:
        raise DataError(
            Text("{file} holds no single months, so it has no annual cycle.", file=label(records.project.predictand)),
            code="no_annual_cycle",
        )
    name, weights = records.weights(where)
    mean, quantile = np.full(12, np.nan), np.full((12, len(_LEVELS)), np.nan)
    for month, yearly in records.months.items():
        series = area_mean(yearly.field.values, weights)[:, None]
        mean[month - 1] = mean_of(series)[0]
        quantile[month - 1] = [Sample.of(series).quantile(level)[0] for level in _LEVELS]
    years = np.unique(np.concatenate([yearly.years for yearly in records.months.values()]))
    season = records.project.predictand.season or ""
    cycle = xr.Dataset(
        {"mean": ("month", mean), "quantile": (("month", "level"), quantile)},
        {"month": np.arange(1, 13), "level": list(_LEVELS)},
        described(next(iter(records.months.values())), years) | {"place": name, "season": season},
    )
    return cycle.roll(month=1 - first_month(records), roll_coords=True)


def climate(records: Records) -> xr.Dataset:
    """Maps of the season. The `trend` is per decade; `variation` and `share_of_year` are percentages, for rainfall."""
    target, normal = records.target, normals(records)
    values, years, season = target.field.values, target.years, target.field.season
    line = trend_line(values, years, np.array([0, 10]))
    maps = {
        "mean": mean_of(values),
        "standard_deviation": spread_of(values),
        "lower_tercile": normal.threshold[0],
        "upper_tercile": normal.threshold[1],
        "trend": line[1] - line[0],
        "trend_significant": correlate(values, years * 1.0, years, detrend=False).significant,
    }
    if target.field.quantity == "rainfall":
        maps["variation"] = 100 * ratio(maps["standard_deviation"], maps["mean"])
    if season and len(records.months) == 12 and records.months[1].field.quantity == "rainfall":
        monthly = {month: mean_of(yearly.field.values) for month, yearly in records.months.items()}
        inside = np.sum([monthly[month] for month in season.months], axis=0)
        share = 100 * ratio(inside, np.sum(list(monthly.values()), axis=0))
        maps["share_of_year"] = np.where(np.isfinite(maps["mean"]), share, np.nan)
    categories = records.project.categories
    attrs = described(target) | {"false_discovery_rate": FALSE_DISCOVERY_RATE}
    attrs["normal_years"] = "–".join(map(str, categories.climatology or (years[0], years[-1])))
    attrs["thirds"] = int(not (categories.quantiles or categories.thresholds))
    return xr.Dataset({name: target.field.points.unflatten(one) for name, one in maps.items()}, attrs=attrs)


def record(records: Records, where: Where = None) -> xr.Dataset:
    """The season's `value` in each year, with its `trend` line, the category `threshold`s, and the extreme years."""
    name, series = series_at(records, where)
    known = np.isfinite(series)
    years, values = records.target.years[known], series[known, None]
    order = years[np.argsort(values[:, 0], kind="stable")]
    count = min(3, len(years) // 2)
    return xr.Dataset(
        {
            "value": ("year", values[:, 0]),
            "trend": ("year", trend_line(values, years, years)[:, 0]),
            "threshold": ("limit", learn_climatology(values, years, records.project.categories).threshold[:, 0]),
            "lowest": ("rank", order[:count]),
            "highest": ("rank", order[::-1][:count]),
        },
        {"year": years},
        described(records.target, years) | {"place": name},
    )
