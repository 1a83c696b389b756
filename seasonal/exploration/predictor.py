"""A predictor: where it follows the predictand, how it stands this year, and the course of its indices."""

from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.exploration.predictand import described, series_at
from seasonal.exploration.records import Records, Where
from seasonal.exploration.series import FALSE_DISCOVERY_RATE, FEWEST_YEARS, correlate, mean_of, trend_line
from seasonal.given_names import of_season
from seasonal.messages import Text
from seasonal.outlook.locations import point_names
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.inputs import Field
from seasonal.prepare.pairing import Lagged, dated
from seasonal.prepare.points import Points
from seasonal.prepare.sst_indices import box_index
from seasonal.project.indices import INDICES
from seasonal.project.sources import Predictor
from seasonal.seasons import Season

_STANDARD = ("nino3.4", "iod", "tna", "tsa")
_MOST_SERIES = 4
_RECENT_STEPS = 36
_NORMAL_YEARS = 30


def shared_years(records: Records, lagged: Lagged) -> Array:
    """The target years that the predictand and the predictor both have."""
    years = np.intersect1d(records.target.years, lagged.target_years)
    if len(years) < FEWEST_YEARS:
        raise DataError(
            Text(
                "it shares {count} years with the predictand, and {least} are needed.",
                count=len(years),
                least=FEWEST_YEARS,
            ),
            code="too_few_shared_years",
            file=lagged.opened.log.label,
            remedy=Text("Use a longer record, or more training years."),
        )
    return years


def timing(records: Records, lagged: Lagged, years: Array) -> dict[str, Any]:
    """The attributes of a predictor's dataset."""
    target = records.target.field
    attrs = described(lagged.yearly, years) | {
        "target": of_season(target.name, target.season.text if target.season else "")
    }
    return attrs | ({} if lagged.lead is None else {"lead": lagged.lead})


def correlation(records: Records, position: int, season: Season | None, where: Where, *, detrend: bool) -> xr.Dataset:
    """Each of the predictor's points' `correlation` with the predictand at a place, and its test.

    A single series also has both anomalies by year, and its `local_correlation` at each of the predictand's points,
    which are named `y_lat` and so on.
    """
    lagged, (name, series) = records.paired(position, season), series_at(records, where)
    years = shared_years(records, lagged)
    series = series[np.searchsorted(records.target.years, years)]
    values = lagged.yearly.at(years + lagged.offset)
    found = correlate(values, series, years, detrend=detrend)
    attrs = {"place": name, "detrended": int(detrend), "false_discovery_rate": FALSE_DISCOVERY_RATE}
    data = xr.Dataset(
        {name: lagged.yearly.field.points.unflatten(values) for name, values in vars(found).items()},
        attrs=timing(records, lagged, years[np.isfinite(series)] if np.isfinite(series).any() else years) | attrs,
    )
    if values.shape[1] > 1:
        return data
    target, pairs = records.target, np.column_stack([values, series])
    local = correlate(target.at(years), values[:, 0], years, detrend=detrend)
    pairs = pairs - (trend_line(pairs, years, years) if detrend else mean_of(pairs))
    renamed = {name: f"y_{name}" for name in target.field.points.used.coords}
    return data.assign(
        predictor=("year", pairs[:, 0]),
        predictand=("year", pairs[:, 1], {"units": target.field.units}),
        local_correlation=target.field.points.unflatten(local.correlation).rename(renamed),
        local_significant=target.field.points.unflatten(local.significant).rename(renamed),
    ).assign_coords(year=years)


def departures(records: Records, lagged: Lagged, years: Array, *, detrend: bool) -> Array:
    """The predictor's `(year, point)` anomalies for target `years`, from the training years' mean or trend."""
    training = shared_years(records, lagged)
    values = lagged.yearly.at(training + lagged.offset)
    return lagged.yearly.at(years + lagged.offset) - (
        trend_line(values, training, years) if detrend else mean_of(values)
    )


def anomaly(records: Records, position: int, season: Season | None, *, detrend: bool) -> xr.Dataset:
    """The predictor's `anomaly` before the season to forecast."""
    lagged = records.paired(position, season)
    year = records.coming_year(lagged)
    values = departures(records, lagged, np.array([year]), detrend=detrend)[0]
    attrs = {"date": lagged.label(year), "before": dated(records.target.field.season, year), "detrended": int(detrend)}
    return xr.Dataset(
        {"anomaly": lagged.yearly.field.points.unflatten(values)},
        attrs=timing(records, lagged, shared_years(records, lagged)) | attrs,
    )


def index_series(records: Records, position: int, values: Array, points: Points) -> dict[str, Array]:
    """From `(row, point)` values: the standard indices whose boxes a grid of SST covers, or a file's own few series."""
    if points.kind != "grid":
        return dict(zip(point_names(points.used), values.T, strict=True)) if points.size <= _MOST_SERIES else {}
    found: dict[str, Array] = {}
    if records.is_sea(position) and records.predictor(position).measure.quantity == "temperature":
        rows = Yearly(np.arange(len(values)), Field("", values, points, None, "", "temperature", ""))
        for key in _STANDARD:
            with suppress(DataError):
                index = box_index(rows, Predictor(index=key), log := FindingLog(""))
                if not any(finding.code == "box_partly_covered" for finding in log.findings):
                    found[INDICES[key].title] = index.field.values[:, 0]
    return found


def indices(records: Records, position: int) -> xr.Dataset:
    """The latest `anomaly` of each index, from its calendar month's mean over the last thirty years."""
    opened, season, year = records.predictor(position), records.target.field.season, records.project.forecast.year
    series = opened.series
    found = {} if series.submonthly else index_series(records, position, series.values, series.points)
    # A forecast of a past year must be seen as it was then.
    known = series.first_month + series.length <= (season.start(year) if season and year else np.inf)
    if not found or series.issued is not None or not known.any():
        raise DataError(
            Text(
                "{file} is neither monthly SST that covers a standard index, nor a few series.", file=opened.log.label
            ),
            code="no_indices",
        )
    month, values = series.first_month[known], np.array(list(found.values())).T[known]
    normal = month > month[-1] - 12 * _NORMAL_YEARS
    usual = np.array([mean_of(values[normal & (month % 12 == calendar)]) for calendar in range(12)])
    recent = slice(-_RECENT_STEPS, None)
    return xr.Dataset(
        {"anomaly": (("time", "index"), (values - usual[month % 12])[recent])},
        {"time": series.start[known][recent].astype("datetime64[s]"), "index": list(found)},
        {"units": opened.measure.units, "years": f"{month[normal][0] // 12}–{month[-1] // 12}"},
    )
