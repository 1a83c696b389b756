"""Forecasts in other people's files: probabilities or values, on a grid, at stations or by zone."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal import formats
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.named_period import GivenPeriod, named_season
from seasonal.formats.polygons import read_polygons
from seasonal.formats.probability_tables import read_probability_table
from seasonal.formats.record import Record
from seasonal.formats.zone_outlooks import read_zone_outlook
from seasonal.messages import Text
from seasonal.prepare.aggregation import aggregate, own_season
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.places import find_stations, names, only
from seasonal.prepare.points import Points
from seasonal.prepare.time_series import TimeSeries
from seasonal.prepare.units import identify, in_usual_units
from seasonal.project.reading import Reading
from seasonal.project.sources import Source
from seasonal.seasons import Season
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.options import VerifyOptions

_POLYGONS = (".geojson", ".json", ".shp", ".zip")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def foreign_forecast(path: Path, options: VerifyOptions, log: FindingLog) -> ForecastSet:
    if path.suffix.lower() in _POLYGONS:
        return _zone_forecast(path, options, log)
    record = read_probability_table(path, log.label, _given(options)) if _may_be_table(path) else None
    record = record or formats.read(path, Reading(variable=options.field))
    log.findings.extend(record.findings)
    if not record.terciles and options.quantiles is None:
        raise log.error(
            Text("The categories are not terciles."),
            "quantiles",
            code="not_terciles",
            remedy=Text("Give their limits, such as --quantiles 0.2 0.8."),
        )
    read = _probabilities if "category" in record.values.dims else _values
    forecast = read(record, path.stem, options, log)
    return forecast if options.zones is None else _with_shapes(forecast, options.zones, options.name_field, log)


def _given(options: VerifyOptions) -> GivenPeriod:
    return GivenPeriod(options.season, options.year)


def _zone_forecast(path: Path, options: VerifyOptions, log: FindingLog) -> ForecastSet:
    outlook = read_zone_outlook(
        path, log.label, _given(options), name_field=options.name_field, field=options.field, codes=options.codes
    )
    log.findings.extend(outlook.findings)
    points = Points(xr.DataArray(np.ones(len(outlook.names), bool), {"index": list(outlook.names)}, ("index",)))
    years, parts = np.array([outlook.year]), {"probability": outlook.probability[None]}
    return ForecastSet(path.stem, log.label, outlook.season, years, points, parts, shapes=outlook.shapes)


def _may_be_table(path: Path) -> bool:
    if path.suffix.lower() not in _TABLES or not path.is_file():
        return False
    with path.open("rb") as stream:
        return b"cpt:" not in stream.read(2000)


def _season(series: TimeSeries, name: str, options: VerifyOptions, log: FindingLog) -> Season | None:
    if series.undated:
        return named_season([name], _given(options), log.label, log.findings)
    if options.season is not None:
        return Season.parse(options.season)
    if len(series.seasons) > 1:
        raise log.error(
            Text("the file has forecasts for {seasons}.", seasons=listing(series.seasons, 12)),
            "season",
            code="several_forecast_seasons",
            remedy=Text("Choose with --season."),
        )
    return own_season(series, log)


def _probabilities(record: Record, name: str, options: VerifyOptions, log: FindingLog) -> ForecastSet:
    series = TimeSeries.of(record.values.isel(category=0, drop=True))
    season, rows = _season(series, name, options, log), np.arange(len(series.start))
    if season is not None and not series.undated:
        rows = rows[(series.first_month % 12 + 1 == season.first) & (series.length == season.length)]
        # One date a year, with nothing to say how long the period is, is read as a month.
        if (
            not len(rows)
            and series.seasons == [Season(season.first, 1)]
            and record.format.lower().startswith(("netcdf", "text", "workbook"))
        ):
            rows = np.arange(len(series.start))
            log.warn(
                Text(
                    "The forecasts are dated {dated}, and are taken to be for {season}, as asked.",
                    dated=series.seasons[0],
                    season=season,
                ),
                code="forecast_season_assumed",
            )
        if not len(rows):
            raise log.error(
                Text(
                    "the forecasts are for {seasons}, not {season}.", seasons=listing(series.seasons, 12), season=season
                ),
                "season",
                code="other_forecast_season",
                remedy=Text(
                    "Probabilities hold only for their own season, so leave out --season or choose one of these."
                ),
            )
    if series.issued is not None:
        rows = rows[np.argsort(series.issued[rows], kind="stable")]
    latest = dict(sorted(dict(zip((series.first_month[rows] // 12).tolist(), rows, strict=True)).items()))
    if len(latest) < len(rows):
        log.note(
            Text("Some seasons were forecast more than once. The latest forecast of each is scored."),
            code="latest_forecast_scored",
        )
    probability = record.values.values[list(latest.values())].reshape(len(latest), 3, -1).astype(float)
    issued = np.isfinite(probability).any(axis=(0, 1))
    parts = {"probability": probability[..., issued]}
    return ForecastSet(name, log.label, season, np.array(list(latest)), only(series.points, issued), parts)


def _values(record: Record, name: str, options: VerifyOptions, log: FindingLog) -> ForecastSet:
    series = TimeSeries.of(record.values)
    series, measure = in_usual_units(series, identify(record.values, series, None, log), log)
    season = _season(series, name, options, log)
    source = Source(aggregate=(options.observed or {}).get("aggregate"))
    yearly = aggregate(series, measure, season, source, log)
    log.warn(
        Text("The file holds values, not probabilities, so only the scores of values and categories are given."),
        code="values_not_probabilities",
    )
    issued = np.asarray(np.isfinite(yearly.field.values).any(axis=0))
    parts = {"predicted": yearly.field.values[:, issued]}
    return ForecastSet(name, log.label, season, yearly.years, only(series.points, issued), parts, yearly.field.units)


def _with_shapes(forecast: ForecastSet, path: Path, name_field: str | None, log: FindingLog) -> ForecastSet:
    """A table of zones' forecasts, placed by a file of polygons with the same names."""
    if forecast.points.kind == "grid":
        raise log.error(
            Text("--zones places a table of zones' forecasts, but this is a grid."),
            "zones",
            code="zones_with_grid",
            remedy=Text("Leave it out."),
        )
    polygons = read_polygons(path, name_field)
    log.findings.extend(polygons.findings)
    found = find_stations(polygons.names, polygons.names, names(forecast.points))
    if lacking := [name for name, places in found.items() if not places]:
        raise DataError(
            Text(
                "{file} has no zone named {lacking}; its zones are {names}.",
                file=path.name,
                lacking=listing(lacking),
                names=listing(polygons.names),
            ),
            ("zones",),
            code="unknown_zone",
            remedy=Text(
                "Use the same names in {table}, or choose the property that names them with --name-field.",
                table=log.label,
            ),
        )
    return replace(forecast, shapes=tuple(polygons.shapes[places[0]] for places in found.values()))
