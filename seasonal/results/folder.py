"""Open a results folder."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr
from pydantic import ValidationError

from seasonal.atomic import replacing, safe_name
from seasonal.errors import DataError, InputError, suggestion
from seasonal.messages import Text
from seasonal.project.files import parse_project, resolve
from seasonal.project.schema import Project
from seasonal.reporting import html_table
from seasonal.results.netcdf import read_dataset
from seasonal.results.run_record import RunRecord
from seasonal.seasons import Season

FORMAT = 1
RECORD = "run.json"
_ESSENTIAL = frozenset({"format", "settings", "models", "versions"})


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """A results folder. `record` is its run.json; datasets are read when first asked for.

    `model` is a model's name, and defaults to the first.
    """

    path: Path
    record: dict[str, Any] = field(repr=False)
    _read: dict[Path, xr.Dataset] = field(default_factory=dict, repr=False)

    @cached_property
    def run(self) -> RunRecord:
        """`record`, with its types."""
        try:
            return RunRecord.model_validate(self.record)
        except ValidationError as error:
            key = ".".join(map(str, error.errors()[0]["loc"]))
            cause = Text("{file} is damaged at '{key}'.", file=self.path / RECORD, key=key)
            raise DataError(cause, code="damaged_results", remedy=Text("Run the project again.")) from None

    @property
    def models(self) -> tuple[str, ...]:
        return tuple(self.run.models)

    def __repr__(self) -> str:
        return "\n".join([f"Results at {self.path}", *(f"  {name}: {text}" for name, text in self._facts().items())])

    def _repr_html_(self) -> str:
        return html_table(f"Results at {self.path}", self._facts())

    def _facts(self) -> dict[str, str]:
        predictand, season = self.run.predictand, self.target or str(self.season or "")
        facts: dict[str, str] = {
            Text("Predictand"): ", ".join(filter(None, [predictand.name, season])),
            Text("Predictors"): ", ".join(one.name for one in self.run.predictors),
        }
        for name, model in self.run.models.items():
            rpss = f"RPSS {model.scores['rpss']:.3f}. " if "rpss" in model.scores else ""
            facts[Text("Model: {name}", name=name)] = rpss + "".join(model.verdict[:1])
        return facts

    def hindcast(self, model: str | None = None) -> xr.Dataset:
        return self._dataset(self.folder(model) / "hindcast.nc")

    def forecast(self, model: str | None = None) -> xr.Dataset | None:
        """None if the run had no year to forecast."""
        return self._dataset(self.folder(model) / "forecast.nc") if self.run.forecast_years else None

    def skill(self, model: str | None = None) -> xr.Dataset:
        return self._dataset(self.folder(model) / "skill.nc")

    def verification(self, model: str | None = None) -> xr.Dataset:
        return self._dataset(self.folder(model) / "verification.nc")

    def diagnostics(self, model: str | None = None) -> xr.Dataset:
        return self._dataset(self.folder(model) / "diagnostics.nc")

    def update(self, model: str | None = None) -> xr.Dataset | None:
        """Each year's months, and any SPI, if the season is under way."""
        return self._of_model(model, "update.nc")

    def accumulation(
        self, place: str | tuple[float, float] | None = None, model: str | None = None, year: int | None = None
    ) -> xr.Dataset:
        """A season under way, month by month, beside past years and with the forecast's quantiles.

        `place` is a zone, a station, or a latitude and a longitude. By default it is the whole area.
        """
        from seasonal.results.update import accumulation

        return accumulation(self, place, model, year)

    def categories(self, name: str, part: str = "forecast", model: str | None = None) -> xr.Dataset:
        """One of the project's further sets of categories. `part` may also be hindcast, skill or verification."""
        from seasonal.results.category_sets import read_set

        return read_set(self, name, part, model)

    def odds(self, model: str | None = None) -> xr.Dataset:
        """The forecast's `odds`, p / (1 - p), and its `relative_odds`, which are those over the climatological odds."""
        from seasonal.results.ensemble import odds_in

        return odds_in(self, model)

    def ensemble(self, size: int | None = None, order: str | None = None, model: str | None = None) -> xr.Dataset:
        """The forecast as `size` equally likely values, "shuffled" to the patterns of past years or "ranked"."""
        from seasonal.results.ensemble import ensemble_in

        return ensemble_in(self, size, order, model)

    def consensus(self) -> xr.Dataset | None:
        """The consensus outlook by zone, if the project has one."""
        return self._optional("consensus.nc")

    def trigger(self, name: str | None = None) -> xr.Dataset:
        """The record and the decision of one of the project's `[[triggers]]`; by default the first."""
        from seasonal.results.triggers import trigger_named

        return trigger_named(self, name).data

    def judgements(self) -> xr.Dataset | None:
        """The forecaster's own intervals and distributions beside the model's, if the project has any."""
        return self._optional("judgements.nc")

    def zone_weights(self) -> xr.DataArray | None:
        """Each point's share in each zone's mean, if the project has zones."""
        zones = self._optional("zones.nc")
        return None if zones is None else zones["weight"]

    def zone_shapes(self) -> dict[str, Any]:
        """Each zone's shapely polygon; empty if the project has none."""
        if not (self.path / "zones.geojson").is_file():
            return {}
        from shapely.geometry import shape

        features = _read_json(self.path / "zones.geojson")["features"]
        return {feature["properties"]["name"]: shape(feature["geometry"]) for feature in features}

    def seen_as(self, other: "Results") -> "Results":
        """The record of `other`, which is this run restyled, with the datasets that have been read here."""
        return Results(self.path, other.record, self._read)

    def folder(self, model: str | None = None) -> Path:
        """Where a model's files are."""
        name = self.models[0] if model is None else model
        if name not in self.models:
            raise DataError(
                Text("there is no model '{name}'.", name=name),
                code="unknown_model",
                file=str(self.path),
                remedy=suggestion(name, self.models),
            )
        return self.path / safe_name(self.run.models[name].folder)

    @cached_property
    def project(self) -> Project:
        """The settings of the run."""
        # A run that does not mention calibration was made before there was any.
        validation = {"calibrate": False} | self.run.settings.get("validation", {})
        return parse_project(self.run.settings | {"validation": validation}, RECORD)

    @property
    def season(self) -> Season | None:
        """The target season; None for a yearly series that names no months."""
        text = self.run.predictand.season
        return Season.parse(text) if text else None

    @property
    def target(self) -> str:
        """The last season forecast, such as "DJF 2020/21"; empty if the run forecast none."""
        if not self.run.forecast_years:
            return ""
        year = self.run.forecast_years[-1]
        return self.season.label(year) if self.season else str(year)

    @property
    def target_name(self) -> str:
        """`target` as a folder's name: "DJF_2020". With no year forecast, the season alone.

        An update is another forecast than the outlook that came before it: "DJF_2020_after_Dec".
        """
        update = self.run.settings.get("update")
        after = update and f"after_{Season.parse(update['observed_until'])}"
        return "_".join(str(part) for part in (self.season, *self.run.forecast_years[-1:], after) if part)

    def resolve(self, text: str) -> Path:
        """A path that the project names, such as its logo. The run's own copy comes first, so results can travel."""
        kept = self.run.assets.get(text)
        if kept and (self.path / "assets" / Path(kept).name).is_file():
            return self.path / "assets" / Path(kept).name
        return resolve((self.path / self.run.project.folder).resolve(), text)

    def _of_model(self, model: str | None, name: str) -> xr.Dataset | None:
        """A file that only some projects ask of a model."""
        return self._optional(f"{self.folder(model).name}/{name}")

    def _optional(self, name: str) -> xr.Dataset | None:
        return self._dataset(self.path / name) if (self.path / name).is_file() else None

    def _dataset(self, path: Path) -> xr.Dataset:
        if path not in self._read:
            self._read[path] = read_dataset(path)
        # A shallow copy, so that a caller who adds or drops variables does not change what others get.
        return self._read[path].copy()


def _read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise DataError(
            Text("{file} cannot be read ({reason}).", file=path, reason=error),
            code="damaged_results",
            remedy=Text("Run the project again."),
        ) from None


def amend_record(folder: Path, changes: dict[str, Any]) -> None:
    """Replace some keys of a folder's run.json, whole or not at all."""
    record = _read_json(folder / RECORD)
    if record | changes != record:
        with replacing(folder / RECORD) as draft:
            draft.write_text(json.dumps(record | changes, indent=1), encoding="utf-8")


def is_results_folder(path: Path) -> bool:
    try:
        record = _read_json(path / RECORD)
    except DataError:
        return False
    return isinstance(record, dict) and record.keys() >= _ESSENTIAL and isinstance(record["format"], int)


def previous_copy(path: Path) -> Path:
    """Where the old results stand for the instant in which the new ones take their place."""
    return path.with_name(f".{path.name}.previous")


def open_results(path: str | PathLike[str]) -> Results:
    """Open the results folder that a run wrote."""
    if not isinstance(path, str | PathLike):
        cause = Text("`{name}` cannot be of the type {kind}.", name="path", kind=type(path).__name__)
        raise InputError(cause, code="wrong_type", remedy=Text("Give a path."))
    folder = Path(path).absolute()
    folder = folder.parent if folder.name == RECORD else folder
    if not folder.exists() and is_results_folder(previous_copy(folder)):
        folder = previous_copy(folder)
    if not is_results_folder(folder):
        cause = (
            Text("{file} is not a results folder: it has no readable {record}.", file=path, record=RECORD)
            if folder.is_dir()
            else Text("{file} is not a results folder: there is no such folder.", file=path)
        )
        raise DataError(cause, code="not_results", remedy=Text("Give the folder that `seasonal run` wrote."))
    record = _read_json(folder / RECORD)
    if record["format"] > FORMAT:
        raise DataError(
            Text(
                "{file} has format {found}; this version reads up to {known}.",
                file=path,
                found=record["format"],
                known=FORMAT,
            ),
            code="newer_results",
            remedy=Text("Upgrade Seasonal."),
        )
    return Results(folder, record)
