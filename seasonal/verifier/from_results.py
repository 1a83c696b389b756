"""Forecasts from our own results: each model's, and the consensus beside the objective forecast."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError, suggestion
from seasonal.messages import Text
from seasonal.outlook.locations import point_dims
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.points import Points
from seasonal.results.folder import RECORD, Results, is_results_folder, open_results
from seasonal.results.issued import Issued
from seasonal.results.netcdf import read_dataset
from seasonal.seasons import Season
from seasonal.verification.pairs import UNDER_WAY
from seasonal.verifier.forecast import ForecastSet, SavedHindcasts
from seasonal.verifier.options import VerifyOptions

_LIMITS = ("threshold", "climatological_probability")
_PARTS = ("probability", "predicted", "lower", "upper", "quantile", "climatological_mean", "climatological_quantile")
_TESTED = ("no_signal", "trend_probability", "judged", "forecast_threshold")
_REFERENCES = {"reference_probability": "climatological_probability", "reference_mean": "climatological_mean"}
CONSENSUS, OBJECTIVE, PUBLISHED = "consensus", "objective", "published"


def own_forecasts(path: Path, options: VerifyOptions, log: FindingLog) -> list[ForecastSet] | None:
    """The forecasts of a results folder, a model's folder or a model's file; None if `path` is none of these."""
    path = path.resolve()
    if path.is_file() and path.name != RECORD:
        if path.name in ("forecast.nc", "hindcast.nc") and is_results_folder(path.parents[1]):
            return own_forecasts(path.parent, replace(options, hindcasts=path.name == "hindcast.nc"), log)
        if path.name == "consensus.nc" and is_results_folder(path.parent):
            return _consensus(open_results(path.parent), log)
        return _stray(path, log)
    if path.is_dir() and not is_results_folder(path) and is_results_folder(path.parent):
        results = open_results(path.parent)
        names = [name for name in results.models if results.folder(name).name == path.name]
        if names:
            return [_model(results, names[0], options.hindcasts, log)]
    if not path.exists():
        return None
    results = open_results(path)
    agreed = [] if options.hindcasts or results.consensus() is None else [_free(CONSENSUS, results)]
    if options.model is not None and options.model not in (*results.models, *agreed):
        choices = suggestion(options.model, [*results.models, *agreed])
        raise log.error(
            Text("there is no model '{name}'.", name=options.model), "model", code="unknown_model", remedy=choices
        )
    if not options.hindcasts:
        log.note(
            Text("Each forecast in these results is scored at every point, even where its map gave none."),
            code="not_as_published",
            remedy=Text("To score what the public saw, verify the issued forecast."),
        )
    models = [name for name in results.models if options.model in (None, name)]
    forecasts = [_model(results, name, options.hindcasts, log) for name in models]
    return (_consensus(results, log) if agreed and options.model in (None, *agreed) else []) + forecasts


def issued_forecasts(issued: Issued, log: FindingLog) -> tuple[list[ForecastSet], dict[str, Array]]:
    """What the public saw, and the objective forecast; and which points were overridden or masked, `(point,)`."""
    data = issued.published()
    base = _model(issued.results, data.attrs["model"], False, log)
    limits = {key: base.points.flatten(data[key]) for key in _LIMITS}
    if "so_far" in base.parts:
        limits = {key: values[-1:] for key, values in _limits(base).items()}
    forecasts = [
        replace(base, name=name, years=data["year"].values, levels=None, parts=limits | {"probability": values})
        for name, variable in ((PUBLISHED, "probability"), (OBJECTIVE, "objective"))
        for values in [base.points.flatten(data[variable])]
    ]
    return forecasts, {name: base.points.flatten(data[name]) == 1 for name in ("overridden", "dry_season", "no_skill")}


def _limits(forecast: ForecastSet) -> dict[str, Array]:
    """What any probabilities for the same season are scored with."""
    return {key: forecast.parts[key] for key in (*_LIMITS, *UNDER_WAY) if key in forecast.parts}


def _free(name: str, results: Results) -> str:
    return f"{name} by zone" if name in results.models else name


def _stray(path: Path, log: FindingLog) -> list[ForecastSet] | None:
    """A forecast.nc or hindcast.nc that has been copied out of its folder."""
    if path.suffix.lower() != ".nc":
        return None
    try:
        data = read_dataset(path)
    except DataError:
        return None  # The general reader says better what is wrong with it.
    ours = str(data.attrs.get("source")).startswith("Seasonal ") and {"probability", *_LIMITS} <= data.keys()
    return [_from_dataset(path.stem, data, log)] if ours else None


def _from_dataset(name: str, data: xr.Dataset, log: FindingLog) -> ForecastSet:
    dims = point_dims(data)
    used = data["probability"].notnull().any(("year", "category")).transpose(*dims)
    points, years = Points(used), data["year"].values
    parts = {}
    for key in (*_PARTS, *_TESTED, *_LIMITS, *UNDER_WAY, *_REFERENCES):
        if key in data:
            values = points.flatten(data[key])
            parts[key] = values if "year" in data[key].dims else np.broadcast_to(values, (len(years), *values.shape))
    if "reference_probability" in parts:
        # A season under way is scored against its observed months plus climatology, of which no quantiles are kept.
        parts |= {usual: parts.pop(own) for own, usual in _REFERENCES.items()}
        del parts["climatological_quantile"]
    season = data.attrs.get("season")
    return ForecastSet(
        name,
        log.label,
        Season.parse(season) if season else None,
        years,
        points,
        parts,
        units=data["threshold"].attrs.get("units", ""),
        level=float(data["lower"].attrs["level"]) if "lower" in data else ForecastSet.level,
        levels=data["level"].values if "quantile" in data else None,
    )


def _model(results: Results, model: str, hindcasts: bool, log: FindingLog) -> ForecastSet:
    data = results.hindcast(model) if hindcasts else results.forecast(model)
    if data is None:
        raise log.error(
            Text("this run made no forecast."),
            code="no_forecast",
            remedy=Text("To score its hindcasts, add --hindcasts."),
        )
    forecast, weights = _from_dataset(model, data, log), results.zone_weights()
    zones = {}
    if weights is not None and not is_indexed(results):
        zones = dict(zip(weights["zone"].values.tolist(), forecast.points.flatten(weights.fillna(0)), strict=True))
    period = results.run.climatology
    return replace(
        forecast,
        zones=zones,
        categories=results.project.categories.model_copy(update={"climatology": period}),
        results=results,
        hindcasts=SavedHindcasts.of(results, model) if hindcasts else None,
        optimistic=hindcasts and results.run.models[model].optimistic,
    )


def is_indexed(results: Results) -> bool:
    """Whether the run forecast one index for each zone."""
    return results.project.zones is not None and results.project.zones.index is not None


def _consensus(results: Results, log: FindingLog) -> list[ForecastSet]:
    """Each zone's probabilities, given to every point in the zone, with the models' category limits."""
    outlook, base = results.consensus(), _model(results, results.models[0], False, log)
    if outlook is None:
        return []
    names = outlook["zone"].values.tolist()
    if base.zones:
        members = np.array([base.zones.get(name, np.zeros(base.points.size)) > 0 for name in names])
    elif base.points.kind != "grid":
        members = np.array(names)[:, None] == base.points.coordinate(base.points.kind)
    else:
        members = np.ones((1, base.points.size), bool)
    if (members.sum(axis=0) > 1).any():
        log.note(
            Text("A point that is in several zones is given the consensus of the first of them."), code="zones_overlap"
        )
    forecasts = []
    for name, variable in ((CONSENSUS, "probability"), (OBJECTIVE, "objective")):
        by_zone = outlook[variable].reindex(year=base.years).transpose("year", "category", "zone").values
        probability = np.where(members.any(axis=0), by_zone[..., members.argmax(axis=0)], np.nan)
        parts = {"probability": probability, **_limits(base)}
        forecasts.append(replace(base, name=_free(name, results), parts=parts, levels=None))
    return forecasts
