"""The observations of the season that was forecast, on the points where the forecasts are scored."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from seasonal.errors import DataError, InputError
from seasonal.formats.record import WantedPart
from seasonal.geo import unbroken, wrap
from seasonal.messages import Text
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.opened_source import OpenedSource, open_table, season_of, seasonal_values
from seasonal.prepare.places import only
from seasonal.prepare.source_reader import SourceReader
from seasonal.prepare.zones.assign import zone_indices
from seasonal.progress import Progress
from seasonal.project.domain import Domain
from seasonal.project.needs import months_needed
from seasonal.project.sources import Predictand
from seasonal.results.folder import Results
from seasonal.seasons import ALL_MONTHS, Season
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.from_results import is_indexed
from seasonal.verifier.match_points import sampled_at
from seasonal.verifier.options import VerifyOptions

# What a run's predictand means, as against how its file is laid out.
_DEFINITION = {"name", "aggregate", "statistic", "rain_day", "heavy_rain_day", "onset", "min_days"}
_LARGE_FORMATS = (".nc", ".nc4", ".grib", ".grb", ".grib2", ".tif", ".tiff")
_FEWEST_YEARS_TO_STANDARDISE = 10
_MARGIN = 2.5  # degrees: half of a coarse cell


def observe(
    path: Path, forecasts: Sequence[ForecastSet], options: VerifyOptions, log: FindingLog, progress: Progress
) -> Yearly:
    """One value for each year and point, of the forecasts' season and no other."""
    forecast = forecasts[0]
    source = _source(path, forecast, options)
    box = _around(forecasts) if source.domain is None and path.suffix.lower() in _LARGE_FORMATS else None
    try:
        opened = _open(source.model_copy(update={"domain": box or source.domain}), forecast, log, progress)
    except InputError as error:
        if box is None or "domain" not in error.key:
            raise
        # The box is ours and not the user's, so the matching is left to say what does not meet.
        opened = _open(source, forecast, log, progress)
    season = forecast.season
    if season is None:
        if len(opened.series.seasons) > 1 and not opened.series.undated:
            raise DataError(
                Text("{file} does not say which season it forecasts.", file=forecast.label),
                ("season",),
                code="forecast_season_unknown",
                remedy=Text("Add, for example, --season OND."),
            )
        if (season := season_of(opened)) is not None:
            log.warn(
                Text(
                    "The forecasts name no season, and are taken to be for that of these observations, {season}.",
                    season=season,
                ),
                code="forecast_season_assumed",
            )
    elif not opened.series.undated and not opened.series.submonthly:
        _check_season(season, opened.series.seasons, forecast, log)
    yearly = seasonal_values(opened, season)
    field = yearly.field
    known = np.asarray(np.isfinite(field.values).any(axis=0))
    yearly = replace(yearly, field=replace(field, values=field.values[:, known], points=only(field.points, known)))
    if forecast.results is not None and is_indexed(forecast.results) and field.points.kind != "index":
        return _zone_indices(yearly, forecast.results, log)
    if field.points.kind == "grid" and forecast.points.kind != "grid" and forecast.shapes is None:
        return sampled_at(yearly, forecast, log)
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
    west, east = (float(wrap(end)) for end in (lon.min() - _MARGIN, lon.max() + _MARGIN))
    return Domain(south=max(lat.min() - _MARGIN, -90), north=min(lat.max() + _MARGIN, 90), west=west, east=east)


def _open(source: Predictand, forecast: ForecastSet, log: FindingLog, progress: Progress) -> OpenedSource:
    reader, months = SourceReader(Path()), months_needed(source)
    selection = WantedPart(source.domain, None if months == ALL_MONTHS else months, progress)
    values = reader.read(source, selection).values
    if "category" in values.dims:
        raise log.error(
            Text("this file holds probabilities."),
            code="observations_are_probabilities",
            remedy=Text("Name the forecasts first, and the observations last."),
        )
    # One season's values are too few to guess their units from.
    derived = source.statistic is not None or (forecast.results is not None and is_indexed(forecast.results))
    if forecast.units and not derived and not values.attrs.get("units"):
        log.note(
            Text("No units are given, so they are taken to be the forecasts', {units}.", units=forecast.units),
            code="units_from_forecasts",
            remedy=Text("If not, add --units."),
        )
        source = source.model_copy(update={"units": forecast.units})
    return open_table(source, months, reader, log, progress)


def _source(path: Path, forecast: ForecastSet, options: VerifyOptions) -> Predictand:
    settings = {}
    if (results := forecast.results) is not None:
        trained = results.project.predictand
        same_file = trained.file is not None and results.resolve(trained.file).resolve() == path.resolve()
        settings = trained.model_dump(include=None if same_file else _DEFINITION, exclude={"source"})
        if (how := results.run.predictand.aggregate) in ("sum", "mean") and trained.statistic is None:
            settings["aggregate"] = how
        if settings.get("coordinates"):
            settings["coordinates"] = str(results.resolve(settings["coordinates"]))
    season = None if forecast.season is None else str(forecast.season)
    try:
        return Predictand.model_validate({**settings, **(options.observed or {}), "file": str(path), "season": season})
    except ValidationError as error:
        fault = error.errors()[0]
        key = str(fault["loc"][0])
        raise InputError(
            Text("The observations' setting '{key}' is wrong: {reason}.", key=key, reason=fault["msg"]),
            (key,),
            code="bad_observations_setting",
        ) from None


def _check_season(season: Season, held: list[Season], forecast: ForecastSet, log: FindingLog) -> None:
    inside = {month for each in held if set(each.months) <= set(season.months) for month in each.months}
    if inside != set(season.months):
        raise log.error(
            Text(
                "the observations are for {held}, but the forecasts in {forecasts} are for {season}.",
                held=", ".join(map(str, held)),
                forecasts=forecast.label,
                season=season,
            ),
            "season",
            code="other_observed_season",
            remedy=Text(
                "A forecast can be scored only on its own season: give observations of {season}, or of each of "
                "its months.",
                season=season,
            ),
        )


def _zone_indices(yearly: Yearly, results: Results, log: FindingLog) -> Yearly:
    """The zones' indices, defined as in the run."""
    zones, field = results.project.zones, yearly.field
    if zones is None:
        return yearly
    where: dict[str, object]
    if zones.file or field.points.kind == "grid" or not any(results.run.zones.values()):
        where = {"file": str(results.path / "zones.geojson"), "name_field": "name", "stations": {}}
    else:
        present = set(field.points.used[field.points.kind].values.tolist())
        lists = {
            zone: tuple(name for name in members if name in present) for zone, members in results.run.zones.items()
        }
        where = {"file": None, "stations": lists}
    training = np.flatnonzero(np.isin(yearly.years, results.run.training_years))
    if zones.index == "standardised" and len(training) < _FEWEST_YEARS_TO_STANDARDISE:
        raise log.error(
            Text("the forecasts are of standardised zone indices, which need each point's history."),
            code="indices_need_history",
            remedy=Text("Give observations that include the training years."),
        )
    placed = zones.model_copy(update={**where, "method": None, "names": {}})
    indices = zone_indices(field, placed, training, log, zero_bound=results.run.predictand.zero_bound)
    return replace(yearly, field=indices)
