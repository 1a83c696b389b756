"""Forecasts in other people's files: probabilities or values, on a grid, at stations or by zone."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from seasonal import formats
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.polygons import read_polygons
from seasonal.formats.record import Record
from seasonal.prepare.aggregation import aggregate, own_season
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.places import find_stations, names, only
from seasonal.prepare.time_series import TimeSeries
from seasonal.prepare.units import identify, in_usual_units
from seasonal.project.reading import Reading
from seasonal.project.sources import Source
from seasonal.seasons import Season
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.options import VerifyOptions
from seasonal.verifier.outlooks import named_season, zone_outlook
from seasonal.verifier.tables import probability_table

_POLYGONS = (".geojson", ".json", ".shp", ".zip")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def foreign_forecast(path: Path, request: VerifyOptions, origin: FindingLog) -> ForecastSet:
    if path.suffix.lower() in _POLYGONS:
        return zone_outlook(path, request, origin)
    record = probability_table(path, request, origin) if _may_be_table(path) else None
    record = record or formats.read(path, Reading(variable=request.field))
    origin.findings.extend(record.findings)
    if not record.terciles and request.quantiles is None:
        told = "The categories are not terciles. Give their limits, such as --quantiles 0.2 0.8."
        raise origin.error(told, "quantiles")
    read = _probabilities if "category" in record.values.dims else _values
    forecast = read(record, path.stem, request, origin)
    return forecast if request.zones is None else _with_shapes(forecast, request.zones, request.name_field, origin)


def _may_be_table(path: Path) -> bool:
    if path.suffix.lower() not in _TABLES or not path.is_file():
        return False
    with path.open("rb") as stream:
        return b"cpt:" not in stream.read(2000)


def _season(steps: TimeSeries, name: str, request: VerifyOptions, origin: FindingLog) -> Season | None:
    if steps.undated:
        return named_season([name], request, origin)
    if request.season is not None:
        return Season.parse(request.season)
    if len(steps.seasons) > 1:
        raise origin.error(f"the file has forecasts for {listing(steps.seasons, 12)}. Choose with --season.", "season")
    return own_season(steps, origin)


def _probabilities(record: Record, name: str, request: VerifyOptions, origin: FindingLog) -> ForecastSet:
    steps = TimeSeries.of(record.values.isel(category=0, drop=True))
    season, rows = _season(steps, name, request, origin), np.arange(len(steps.start))
    if season is not None and not steps.undated:
        rows = rows[(steps.first_month % 12 + 1 == season.first) & (steps.length == season.length)]
        # One date a year, with nothing to say how long the period is, is read as a month.
        if (
            not len(rows)
            and steps.seasons == [Season(season.first, 1)]
            and record.format.lower().startswith(("netcdf", "text", "workbook"))
        ):
            rows = np.arange(len(steps.start))
            origin.warn(f"The forecasts are dated {steps.seasons[0]}, and are taken to be for {season}, as asked.")
        if not len(rows):
            raise origin.error(
                f"the forecasts are for {listing(steps.seasons, 12)}, not {season}. Probabilities hold only for their "
                "own season, so leave out --season or choose one of these.",
                "season",
            )
    if steps.issued is not None:
        rows = rows[np.argsort(steps.issued[rows], kind="stable")]
    latest = dict(sorted(dict(zip((steps.first_month[rows] // 12).tolist(), rows, strict=True)).items()))
    if len(latest) < len(rows):
        origin.note("Some seasons were forecast more than once. The latest forecast of each is scored.")
    probability = record.values.values[list(latest.values())].reshape(len(latest), 3, -1).astype(float)
    issued = np.isfinite(probability).any(axis=(0, 1))
    parts = {"probability": probability[..., issued]}
    return ForecastSet(name, origin.label, season, np.array(list(latest)), only(steps.points, issued), parts)


def _values(record: Record, name: str, request: VerifyOptions, origin: FindingLog) -> ForecastSet:
    steps = TimeSeries.of(record.values)
    steps, measure = in_usual_units(steps, identify(record.values, steps, None, origin), origin)
    season = _season(steps, name, request, origin)
    source = Source(aggregate=(request.observed or {}).get("aggregate"))
    yearly = aggregate(steps, measure, season, source, origin)
    origin.warn("The file holds values, not probabilities, so only the scores of values and categories are given.")
    issued = np.asarray(np.isfinite(yearly.field.values).any(axis=0))
    parts = {"predicted": yearly.field.values[:, issued]}
    return ForecastSet(name, origin.label, season, yearly.years, only(steps.points, issued), parts, yearly.field.units)


def _with_shapes(forecast: ForecastSet, path: Path, name_field: str | None, origin: FindingLog) -> ForecastSet:
    """A table of zones' forecasts, placed by a file of polygons with the same names."""
    if forecast.points.kind == "grid":
        raise origin.error("--zones places a table of zones' forecasts, but this is a grid. Leave it out.", "zones")
    polygons = read_polygons(path, name_field)
    origin.findings.extend(polygons.findings)
    found = find_stations(polygons.names, polygons.names, names(forecast.points))
    if lacking := [name for name, places in found.items() if not places]:
        raise DataError(
            f"{path.name} has no zone named {listing(lacking)}; its zones are {listing(polygons.names)}. Use the "
            f"same names in {origin.label}, or choose the property that names them with --name-field.",
            ("zones",),
        )
    return replace(forecast, shapes=tuple(polygons.shapes[places[0]] for places in found.values()))
