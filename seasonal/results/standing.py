"""How far a model's forecast can be trusted, and where. The maps, the bulletin and the report all ask here."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Literal, cast
from weakref import WeakKeyDictionary

import xarray as xr

from seasonal.outlook.disagreement import Disagreement, disagreements
from seasonal.results.folder import Results
from seasonal.results.masks import masks_of
from seasonal.results.run_record import FindingRecord

# Warnings about the forecast itself, which must reach everyone who sees it.
FORECAST_WARNINGS = ("extrapolation", "models_disagree")

_disagreements: WeakKeyDictionary[Results, list[Disagreement]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Standing:
    """`source` is what the skill comes from. `places` is where it was shown; with none, the whole domain.

    Predictors may have skill that is real, and yet add little to a trend's: then it is `mostly_trend`.
    """

    source: Literal["predictors", "trend", "none", "untested"]
    places: tuple[str, ...] = ()
    mostly_trend: bool = False


def standing_of(results: Results, model: str) -> Standing:
    """Results of earlier releases say only whether the whole domain had skill."""
    record = results.run.models[model]
    if (source := record.skill_source) is None:
        return Standing("untested" if record.has_skill is None else "predictors" if record.has_skill else "none")
    rpss = record.scores.get("rpss", 0)
    mostly_trend = source == "predictors" and rpss >= 0.05 and record.scores.get("rpss_over_trend", rpss) < rpss / 2
    return Standing(source, () if source == "none" else tuple(record.trusted_places), mostly_trend)


def trusted_points(results: Results, model: str) -> xr.DataArray:
    """True where skill has been shown, and everywhere if it has not been tested."""
    skill, standing = results.skill(model), standing_of(results, model)
    if standing.places and "trusted" in skill:
        return skill["trusted"] == 1
    return xr.full_like(skill["rpss"], standing.source != "none", dtype=bool)


def headline_correlation(scores: Container[str]) -> str:
    """The correlation that heads a summary. Results of earlier releases have only Pearson's."""
    return "signal_correlation" if "signal_correlation" in scores else "pearson"


def forecast_warnings(results: Results) -> list[FindingRecord]:
    return [finding for finding in results.run.findings if finding.code in FORECAST_WARNINGS]


def extrapolates(results: Results, model: str) -> bool:
    """Whether a predictor that the model uses is beyond its training years. The warning's source is the predictor."""
    sources = {finding.source for finding in results.run.findings if finding.code == "extrapolation"}
    settings = next((one for one in results.project.models if one.name == model), None)
    if settings is None or not settings.predictors:
        return bool(sources) and results.run.models[model].method != "climatology"
    return bool(sources & set(settings.predictors))


def disagreements_of(results: Results) -> list[Disagreement]:
    """Among the last year's forecasts. A model that has shown no skill contradicts nothing."""
    if results not in _disagreements:
        names = [name for name in results.models if standing_of(results, name).source != "none"]
        names = names if len(names) > 1 and results.run.forecast_years else []
        forecasts = {name: cast(xr.Dataset, results.forecast(name)).isel(year=-1, drop=True) for name in names}
        masks = {name: masks_of(results, name, results.project.maps) for name in names}
        _disagreements[results] = disagreements(forecasts, {name: m.dry | m.no_skill for name, m in masks.items()})
    return _disagreements[results]
