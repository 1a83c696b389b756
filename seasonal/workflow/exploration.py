"""Explore a project: the numbers and the figures that the app, `seasonal explore` and the library all show."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from seasonal.atomic import safe_name
from seasonal.errors import InputError, suggestion
from seasonal.exploration import composites, predictand
from seasonal.exploration.composites import Phase
from seasonal.exploration.predictor import anomaly, correlation, indices
from seasonal.exploration.reasons import reasons
from seasonal.exploration.records import Records, Shelf, Where
from seasonal.exploration.series import area_mean
from seasonal.findings import Finding, note
from seasonal.messages import Text
from seasonal.outlook.locations import find_place, point_dims
from seasonal.prepare.points import Points
from seasonal.progress import SILENT, Progress
from seasonal.seasons import Season
from seasonal.workflow.checks import check
from seasonal.workflow.training_data import training_data

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Exploration", "Phase", "Records", "Shelf", "Where"]

When = Season | str | None
# Some data have no such figure, which is no fault of the user's.
_DOES_NOT_APPLY = ("no_annual_cycle", "no_indices", "no_forecast_year", "no_such_map")


def _season(when: When) -> Season | None:
    return Season.parse(when) if isinstance(when, str) else when


def _one_of(word: str, choices: Iterable[str], cause: Text, code: str) -> str:
    if word not in (choices := list(choices)):
        raise InputError(cause, code=code, remedy=suggestion(word, choices) if choices else "")
    return word


class Exploration:
    """Each method gives an xarray dataset, and `figure` draws it.

    `place` is a zone, a station, a position as "-18, 31" or `(lat, lon)`, or None for the area mean. `predictor` counts
    the project's predictors from 1. `season` is the predictor's, such as "Sep", and by default the project's.
    """

    def __init__(self, records: Records) -> None:
        self.records = records
        self.told: list[Finding] = []

    def annual_cycle(self, place: Where = None) -> xr.Dataset:
        """The predictand's mean and quantiles in each calendar month."""
        return predictand.annual_cycle(self.records, place)

    def climate(self) -> xr.Dataset:
        """Maps of the season's mean, variability, share of the year's total, terciles and trend."""
        return self.records.remembered("climate", partial(predictand.climate, self.records)).copy()

    def record(self, place: Where = None) -> xr.Dataset:
        """The season in each year, with the lowest and the highest years."""
        return predictand.record(self.records, place)

    def correlation(
        self, place: Where = None, season: When = None, predictor: int = 1, detrend: bool = True
    ) -> xr.Dataset:
        """The correlation of each of a predictor's points with the predictand, and whether it is beyond chance."""
        return correlation(self.records, predictor - 1, _season(season), place, detrend=detrend)

    def anomaly(self, season: When = None, predictor: int = 1, detrend: bool = True) -> xr.Dataset:
        """A predictor's anomaly before the season to forecast."""
        return anomaly(self.records, predictor - 1, _season(season), detrend=detrend)

    def indices(self, predictor: int = 1) -> xr.Dataset:
        """The recent course of the standard indices of an SST field, or of a file's own series."""
        return self.records.remembered(("indices", predictor), partial(indices, self.records, predictor - 1)).copy()

    def phases(self, season: When = None, predictor: int = 1, concurrent: bool = False) -> dict[str, Phase]:
        """The years of "el-nino", "la-nina" and so on: in the predictor's season, or with `concurrent` the target's."""
        return composites.phases(self.records, predictor - 1, _season(season), concurrent=concurrent)

    def _phase(self, years: Phase | str | Iterable[int], season: When, predictor: int) -> Phase:
        if isinstance(years, str):
            known = self.phases(season, predictor)
            return known[_one_of(years, known, Text("These data have no phase '{name}'.", name=years), "unknown_phase")]
        return years if isinstance(years, Phase) else Phase(Text("Chosen years"), tuple(sorted(set(years))))

    def composite(self, years: Phase | str | Iterable[int], season: When = None, predictor: int = 1) -> xr.Dataset:
        """The predictand's anomaly and tercile frequencies in a phase's years, or in the years given."""
        return composites.composite(self.records, self._phase(years, season, predictor))

    def predictor_composite(
        self, years: Phase | str | Iterable[int], season: When = None, predictor: int = 1, detrend: bool = True
    ) -> xr.Dataset:
        """A predictor's mean anomaly before those years' seasons."""
        chosen = self._phase(years, season, predictor).years
        return composites.predictor_composite(self.records, predictor - 1, _season(season), chosen, detrend=detrend)

    def analogues(self, count: int = 5, season: When = None, predictor: int = 1, detrend: bool = True) -> xr.Dataset:
        """The past years whose predictor was most like this year's, and what followed them."""
        return composites.analogues(self.records, predictor - 1, _season(season), max(count, 1), detrend=detrend)

    def reasons(self, model: str | None = None, year: int | None = None, progress: Progress = SILENT) -> xr.Dataset:
        """Each predictor's, ocean region's and the trend's part in a model's forecast, at every point."""
        records, models = self.records, {one.name: one for one in self.records.project.models}
        name = model or next(iter(models))
        _one_of(name, models, Text("The project has no model '{name}'.", name=name), "unknown_model")

        def make() -> xr.Dataset:
            inputs = check(records.as_given, records.folder, progress, records.arrays)
            coming = inputs.forecast_years.tolist()
            if not coming or year not in (None, *coming):
                raise InputError(
                    Text("The project does not forecast {year}.", year=year)
                    if year
                    else Text("There is no year to forecast."),
                    code="no_forecast_year",
                    remedy=Text("Add newer predictor data, or choose the forecast year."),
                )
            seas = {one.position for one in inputs.predictors if one.field.points.kind == "grid"}
            seas = {position for position in seas if records.is_sea(position)}
            data = training_data(records.as_given, inputs)
            return reasons(data, inputs, models[name], year or coming[-1], seas, progress)

        return records.remembered(("reasons", name, year), make).copy()

    def reasons_at(self, place: Where = None, model: str | None = None, year: int | None = None) -> xr.Dataset:
        """`reasons` at a place, or their mean over a zone or the whole area."""
        data = self.reasons(model, year)
        points = Points(xr.ones_like(data["probability"].isel(category=0, drop=True), bool))
        name: str
        if place is None:
            name, weights = Text("Area mean"), points.area
        elif isinstance(place, str) and "index" not in data.dims and place in self.records.zones:
            name, weights = self.records.weights(place)
        else:
            found = find_place(data, place)
            return found.select(data).assign_attrs(place=found.name).pipe(_with_forecast)

        def mean(array: xr.DataArray) -> xr.DataArray:
            rest = array.isel(dict.fromkeys(point_dims(array), 0), drop=True)
            return rest.copy(data=area_mean(points.flatten(array).reshape(rest.size, -1), weights).reshape(rest.shape))

        return data.map(mean).assign_attrs(data.attrs, place=name)

    def figure(self, name: str, **options: Any) -> "Figure":
        """The figure of the method `name`, which takes the `options`; or of one of the maps of `climate`."""
        return self.draw(name, options, None)

    def draw(self, name: str, options: Mapping[str, Any], reuse: "Figure | None", **view: Any) -> "Figure":
        """As `figure`, in a window's own figure. `view` is passed on to the drawing."""
        from seasonal.figures.exploration import composites as sets
        from seasonal.figures.exploration import predictand as climate
        from seasonal.figures.exploration import predictor as fields
        from seasonal.figures.exploration.reasons import cause_map, reasons_chart

        if name in climate.CLIMATE_MAPS:
            if name not in (data := self.climate(**options)):
                raise InputError(Text("This map needs rainfall in every month of the year."), code="no_such_map")
            return climate.climate_map(data, name, reuse=reuse)
        drawings: dict[str, tuple[Callable[..., xr.Dataset], Callable[..., Figure]]] = {
            "annual_cycle": (self.annual_cycle, climate.annual_cycle_chart),
            "record": (self.record, climate.record_chart),
            "correlation": (self.correlation, fields.correlation_map),
            "anomaly": (self.anomaly, fields.anomaly_map),
            "indices": (self.indices, fields.indices_chart),
            "composite": (self.composite, sets.composite_maps),
            "predictor_composite": (self.predictor_composite, sets.predictor_composite_map),
            "analogues": (self.analogues, sets.analogue_maps),
            "reasons": (self.reasons, cause_map),
            "reasons_at": (self.reasons_at, reasons_chart),
        }
        _one_of(
            name, [*drawings, *climate.CLIMATE_MAPS], Text("There is no figure '{name}'.", name=name), "unknown_figure"
        )
        compute, draw = drawings[name]
        data = compute(**options)
        if name in ("correlation", "anomaly", "predictor_composite", "analogues"):
            view["boxes"] = self.records.boxes(options.get("predictor", 1) - 1)
        return draw(data, reuse=reuse, **view)

    def save(
        self,
        folder: str | PathLike[str],
        *,
        place: Where = None,
        season: When = None,
        years: Iterable[int] = (),
        detrend: bool = True,
        progress: Progress = SILENT,
    ) -> list[Path]:
        """Write every figure that these data allow as a PNG file. With `years`, there is also their composite."""
        from seasonal.workflow.export import save_figure

        wanted, written = self._every_figure(place, season, tuple(years), detrend), []
        for done, (file, (name, options)) in enumerate(wanted.items()):
            progress.step(done / len(wanted), Text("Drawing"))
            try:
                figure = self.figure(name, **options)
            except InputError as error:
                if error.code not in _DOES_NOT_APPLY:
                    raise
            else:
                written.append(save_figure(figure, Path(folder, f"{safe_name(file)}.png"), self.told))
        return written

    def _every_figure(
        self, place: Where, season: When, chosen: tuple[int, ...], detrend: bool
    ) -> dict[str, tuple[str, dict[str, Any]]]:
        """Each file's figure and options. A wrong place or year is refused here, before anything is written."""
        from seasonal.figures.exploration.predictand import CLIMATE_MAPS

        project, at = self.records.project, {"place": place}
        try:
            self.record(place)
        except InputError as error:
            if error.code != "season_needed":
                raise
            cause, remedy = Text("No season is chosen, so only the annual cycle is drawn."), Text("Set `season`.")
            self.told.append(note(error.file, cause, code="season_needed", remedy=remedy))
            return {"annual_cycle": ("annual_cycle", at)}
        wanted: dict[str, tuple[str, dict[str, Any]]] = {name: (name, at) for name in ("annual_cycle", "record")}
        wanted |= {name: (name, {}) for name in CLIMATE_MAPS}
        if chosen:
            self.composite(chosen)
            wanted["composite_chosen"] = "composite", {"years": chosen}
        for number in range(1, len(project.predictors) + 1):
            which, stem = {"predictor": number, "season": season}, f"predictor{number}"
            field = which | {"detrend": detrend}
            wanted |= {f"{stem}_{name}": (name, field) for name in ("anomaly", "analogues")}
            wanted[f"{stem}_correlation"] = "correlation", field | at
            wanted[f"{stem}_indices"] = "indices", {"predictor": number}
            for key, phase in self.phases(season, number).items():
                wanted[f"{stem}_composite_{key}"] = "composite", {"years": phase}
        for model in project.models:
            wanted[f"why_{model.name}"] = "reasons_at", {"model": model.name} | at
        return wanted


def _with_forecast(data: xr.Dataset) -> xr.Dataset:
    if np.isnan(data["probability"]).all():
        cause = Text("There is no forecast for {place}.", place=data.attrs["place"])
        raise InputError(cause, code="place_without_data", remedy=Text("Choose another place."))
    return data
