"""The observations of the season that was forecast, on the points where the forecasts are scored."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from seasonal.errors import DataError, InputError
from seasonal.formats.record import Selection
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.opened_source import OpenedSource, open_table, season_of, seasonal_values
from seasonal.prepare.places import only, unbroken
from seasonal.prepare.source_reader import SourceReader
from seasonal.prepare.zones.assign import with_zones
from seasonal.progress import Progress
from seasonal.project.domain import Domain
from seasonal.project.needs import months_needed
from seasonal.project.sources import Predictand
from seasonal.results.folder import Results
from seasonal.seasons import ALL_MONTHS, Season
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.from_results import is_indexed
from seasonal.verifier.match_points import FEWEST_YEARS, sampled_at
from seasonal.verifier.options import VerifyOptions

# What a run's predictand means, as against how its file is laid out.
_DEFINITION = {"name", "aggregate", "statistic", "rain_day", "heavy_rain_day", "onset", "min_days"}
_LARGE_FORMATS = (".nc", ".nc4", ".grib", ".grb", ".grib2", ".tif", ".tiff")
_MARGIN = 2.5  # degrees: half of a coarse cell


def observe(
    path: Path, forecasts: Sequence[ForecastSet], request: VerifyOptions, origin: FindingLog, progress: Progress
) -> Yearly:
    """One value for each year and point, of the forecasts' season and no other."""
    forecast = forecasts[0]
    source = _source(path, forecast, request)
    box = _around(forecasts) if source.domain is None and path.suffix.lower() in _LARGE_FORMATS else None
    try:
        table = _open(source.model_copy(update={"domain": box or source.domain}), forecast, origin, progress)
    except InputError as error:
        if box is None or "domain" not in error.key:
            raise
        # The box is ours and not the user's, so the matching is left to say what does not meet.
        table = _open(source, forecast, origin, progress)
    season = forecast.season
    if season is None:
        if len(table.steps.seasons) > 1 and not table.steps.undated:
            raise DataError(
                f"{forecast.label} does not say which season it forecasts. Add, for example, --season OND.", ("season",)
            )
        if (season := season_of(table)) is not None:
            origin.warn(f"The forecasts name no season, and are taken to be for that of these observations, {season}.")
    elif not table.steps.undated and not table.steps.submonthly:
        _check_season(season, table.steps.seasons, forecast, origin)
    yearly = seasonal_values(table, season)
    field = yearly.field
    known = np.asarray(np.isfinite(field.values).any(axis=0))
    yearly = replace(yearly, field=replace(field, values=field.values[:, known], points=only(field.points, known)))
    if forecast.results is not None and is_indexed(forecast.results) and field.points.kind != "index":
        return _zone_indices(yearly, forecast.results, origin)
    if field.points.kind == "grid" and forecast.points.kind != "grid" and forecast.shapes is None:
        return sampled_at(yearly, forecast, origin)
    return yearly


def _around(forecasts: Sequence[ForecastSet]) -> Domain | None:
    """A box round the forecasts' grids or polygons, so that no more of a global file is read than can be scored."""
    corners = []
    for forecast in forecasts:
        if forecast.shapes is not None:
            corners.append(np.reshape([shape.bounds for shape in forecast.shapes], (-1, 2)))
        elif forecast.points.kind == "grid":
            corners.append(np.column_stack([forecast.points.coordinate(axis) for axis in ("lon", "lat")]))
        else:
            return None
    lon, lat = np.concatenate(corners).astype(float).T
    lon = unbroken(lon)
    if not len(lon) or np.ptp(lon) > 150:
        return None
    west, east = ((end + 180) % 360 - 180 for end in (lon.min() - _MARGIN, lon.max() + _MARGIN))
    return Domain(south=max(lat.min() - _MARGIN, -90), north=min(lat.max() + _MARGIN, 90), west=west, east=east)


def _open(source: Predictand, forecast: ForecastSet, origin: FindingLog, progress: Progress) -> OpenedSource:
    library, months = SourceReader(Path()), months_needed(source)
    selection = Selection(source.domain, None if months == ALL_MONTHS else months, progress)
    values = library.read(source, selection).values
    if "category" in values.dims:
        raise origin.error("this file holds probabilities. Name the forecasts first, and the observations last.")
    # One season's values are too few to guess their units from.
    derived = source.statistic is not None or (forecast.results is not None and is_indexed(forecast.results))
    if forecast.units and not derived and not values.attrs.get("units"):
        origin.note(
            f"No units are given, so they are taken to be the forecasts', {forecast.units}. If not, add --units."
        )
        source = source.model_copy(update={"units": forecast.units})
    return open_table(source, months, library, origin, progress)


def _source(path: Path, forecast: ForecastSet, request: VerifyOptions) -> Predictand:
    settings = {}
    if (results := forecast.results) is not None:
        trained = results.project.predictand
        same_file = trained.file is not None and results.resolve(trained.file).resolve() == path.resolve()
        settings = trained.model_dump(include=None if same_file else _DEFINITION, exclude={"source"})
        if (how := results.record["predictand"]["aggregate"]) in ("sum", "mean") and trained.statistic is None:
            settings["aggregate"] = how
        if settings.get("coordinates"):
            settings["coordinates"] = str(results.resolve(settings["coordinates"]))
    season = None if forecast.season is None else str(forecast.season)
    try:
        return Predictand.model_validate({**settings, **(request.observed or {}), "file": str(path), "season": season})
    except ValidationError as error:
        fault = error.errors()[0]
        key = str(fault["loc"][0])
        raise InputError(f"The observations' setting '{key}' is wrong: {fault['msg']}.", (key,)) from None


def _check_season(season: Season, held: list[Season], forecast: ForecastSet, origin: FindingLog) -> None:
    inside = {month for each in held if set(each.months) <= set(season.months) for month in each.months}
    if inside != set(season.months):
        raise origin.error(
            f"the observations are for {', '.join(map(str, held))}, but the forecasts in {forecast.label} are for "
            f"{season}. A forecast can be scored only on its own season: give observations of {season}, or of each of "
            "its months.",
            "season",
        )


def _zone_indices(yearly: Yearly, results: Results, origin: FindingLog) -> Yearly:
    """The zones' indices, defined as in the run."""
    zones, field = results.project.zones, yearly.field
    if zones is None:
        return yearly
    where: dict[str, object]
    if zones.file or field.points.kind == "grid" or not any(results.record["zones"].values()):
        where = {"file": str(results.path / "zones.geojson"), "name_field": "name", "stations": {}}
    else:
        present = set(field.points.used[field.points.kind].values.tolist())
        lists = {
            zone: tuple(name for name in members if name in present)
            for zone, members in results.record["zones"].items()
        }
        where = {"file": None, "stations": lists}
    training = np.flatnonzero(np.isin(yearly.years, results.record["training_years"]))
    if zones.index == "standardised" and len(training) < FEWEST_YEARS:
        raise origin.error(
            "the forecasts are of standardised zone indices, which need each point's history. Give observations that "
            "include the training years."
        )
    span = (int(yearly.years[0]), int(yearly.years[-1]))
    inputs = Inputs(field, (), yearly.years, span, np.empty(0, int), results.record["predictand"]["zero_bound"])
    inputs = with_zones(inputs, zones.model_copy(update={**where, "method": None}), Path(), origin)
    values = inputs.restate(training) if inputs.restate is not None and len(training) else inputs.predictand.values
    return replace(yearly, field=replace(inputs.predictand, values=values))
