"""First settings for files that were just added. Each guess comes with a sentence for the user."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.errors import DataError, Key, ProjectError
from seasonal.fetch.catalogue import find
from seasonal.findings import listing
from seasonal.formats.model_files import group_files
from seasonal.formats.patterns import set_files
from seasonal.messages import Text
from seasonal.prepare.preview import Summary
from seasonal.seasons import Season

Guess = tuple[dict[str, Any], Text]

PREDICTAND: Key = ("predictand",)
_TROPICS = {"south": -30, "north": 30, "west": 0, "east": 360}


@dataclass(frozen=True)
class DataTable:
    """A table that names a file or a source, and what it holds if it could be read."""

    name: str
    table: dict[str, Any]
    summary: Summary | None


def _is_wide(summary: Summary) -> bool:
    """Whether it is a grid that reaches well beyond the tropics on both sides, and round most of the globe."""
    if summary.kind != "grid":
        return False
    lat, lon = summary.mean["lat"].values, summary.mean["lon"].values
    return bool(lat.min() < -40 and lat.max() > 40 and np.ptp(lon) > 300)


def _likeness(data: DataTable) -> int:
    """Above zero for what is usually forecast, and below for what it is usually forecast from."""
    if "source" in data.table:
        return 1 if find(data.table["source"]).predictand else -1
    if data.table.get("model_set"):
        return -9
    if data.summary is None:
        return -1 if re.search("sst|nino", data.name, re.IGNORECASE) else 0
    summary = data.summary
    words = f"{data.name} {summary.variable} {summary.long_name}"
    ocean = re.search(r"sst|sea.surface|ni[nñ]o|\b(oni|soi|dmi|iod)\b", words, re.IGNORECASE)
    return (
        2 * (summary.quantity == "rainfall")
        + 2 * (summary.kind == "station")
        - 2 * _is_wide(data.summary)
        - 3 * bool(ocean)
        - 5 * bool(summary.starts)
    )


def season_in(table: Mapping[str, Any]) -> Season | None:
    """The season of a table that is not yet checked; None if it has none, or a wrong one."""
    try:
        return Season.parse(str(table.get("season", "")))
    except ProjectError:
        return None


def _only_season(season: Season, name: str) -> Guess:
    return {"season": str(season)}, Text("{season} is the only season in {name}.", season=season, name=name)


def _target_season(data: DataTable, others: Sequence[Summary | None]) -> Guess | None:
    summary, name = data.summary, data.name
    if summary is None or not (seasons := summary.seasons):
        return None
    if len(seasons) == 1:
        return _only_season(seasons[0], name)
    for other in others:
        if other and other.starts and len(other.seasons) == 1:
            season = other.seasons[0]
            return {"season": str(season)}, Text("{season} is the season that the model forecasts.", season=season)
    spans = [Season(first, 3) for first in range(1, 13)] if seasons[0].length == 1 else list(seasons)
    spans = [span for span in spans if set(span.months) <= set(summary.months)] or list(seasons)
    if len(spans) == 1:
        return _only_season(spans[0], name)
    if summary.quantity != "rainfall":
        why = Text("The season of {name} is {season} for now: choose your own.", name=name, season=spans[0])
        return {"season": str(spans[0])}, why
    wettest = max(spans, key=lambda span: np.nansum([summary.annual_cycle[month - 1] for month in span.months]))
    return {"season": str(wettest)}, Text("{season} is the wettest season in {name}.", season=wettest, name=name)


def _predictor_season(data: DataTable, target: Season | None) -> Guess | None:
    """A source that is not yet downloaded is taken to be monthly."""
    summary, name, source = data.summary, data.name, data.table.get("source")
    seasons = summary.seasons if summary else tuple(Season(month, 1) for month in range(1, 13))
    if target and (summary.starts if summary else source and find(source).is_model):
        season = seasons[0] if len(seasons) == 1 else target
        why = Text("{name} is a model's forecast of {season}.", name=name, season=season)
        return {"season": str(season), "synchronous": True}, why
    if len(seasons) == 1:
        return _only_season(seasons[0], name)
    if not seasons or target is None:
        return None
    # The month just before the target is not yet over, or not yet published, when a forecast is issued.
    latest = min(seasons, key=lambda season: (target.first - 2 - season.months[-1]) % 12)
    why = Text("{season} is the latest season of {name} that is known in time.", season=latest, name=name)
    return {"season": str(latest)}, why


def observations_in(folder: Path) -> Path | None:
    """The file in a folder of models that is named as observations, if there is just one such record."""
    try:
        observed = [group for group in group_files(set_files(folder)) if group.named_as_observed]
    except DataError:
        return None
    return observed[0].files[0] if len(observed) == 1 else None


def tables_for(paths: Sequence[Path], written: Callable[[Path], str], *, has_predictand: bool) -> list[dict[str, Any]]:
    """A folder is a set of models. Its observations are added too, if nothing else is there to be forecast."""
    tables: list[dict[str, Any]] = []
    if not has_predictand and all(path.is_dir() for path in paths):
        tables += [{"file": written(observed)} for path in paths[:1] if (observed := observations_in(path))]
    as_set = {"model_set": True, "synchronous": True}
    return tables + [{"file": written(path), **(as_set if path.is_dir() else {})} for path in paths]


def _is_model(data: DataTable) -> bool:
    return bool(data.table.get("model_set") or (data.summary and data.summary.starts))


def _with_forecasts(
    added: Sequence[DataTable], present: Mapping[Key, DataTable]
) -> tuple[list[DataTable], dict[Key, Any], list[Text]]:
    """The added tables without the models' forecast files, which go into the tables of their hindcasts."""
    keys = {
        Path(data.table["file"]): key for key, data in present.items() if key != PREDICTAND and "file" in data.table
    }
    new = {Path(data.table["file"]): data for data in added if "file" in data.table and "model_set" not in data.table}
    rest, changes, reasons = list(added), dict[Key, Any](), []
    for first, *later in (group.files for group in group_files([*keys, *new])):
        hindcasts = new.get(first) or present[keys[first]]
        if not later or later[-1] not in new or not _is_model(hindcasts):
            continue
        forecast, skipped = new[later[-1]], [new[path] for path in later[:-1] if path in new]
        rest = [data for data in rest if all(data is not other for other in (forecast, *skipped))]
        if first in new:
            joined = replace(hindcasts, table=hindcasts.table | {"forecast_file": forecast.table["file"]})
            rest = [joined if data is hindcasts else data for data in rest]
        else:
            changes[(*keys[first], "forecast_file")] = forecast.table["file"]
        reasons.append(Text("{forecast} is the forecast of {name}.", forecast=forecast.name, name=hindcasts.name))
        if skipped:
            names = listing(data.name for data in skipped)
            reasons.append(Text("To use {names} too, add the whole folder as a set of models.", names=names))
    if sum(map(_is_model, rest)) > 1:
        rest = [replace(data, table=data.table | {"optional": True}) if _is_model(data) else data for data in rest]
        reasons.append(Text("The models are optional: a year that one lacks is forecast from the others."))
    return rest, changes, reasons


def guess_settings(
    added: Sequence[DataTable], present: Mapping[Key, DataTable], season: str | None = None
) -> tuple[dict[Key, Any], list[Text]]:
    """The tables to write, and the guesses in words. Tables already `present` that lack a season are given one.

    `season` is that of a predictand among the `added`, if the user has chosen it.
    """
    rest, forecasts, reasons = _with_forecasts(added, present)
    entries = dict(present)
    if rest and PREDICTAND not in entries:
        best = max(rest, key=_likeness)
        could_be = "file" in best.table and not _is_model(best) and len(rest) + len(present) > 1
        if _likeness(best) >= 0 or could_be:
            entries[PREDICTAND] = replace(best, table=best.table | {"season": season}) if season else best
            rest = [data for data in rest if data is not best]
            reasons.append(Text("{name} is the predictand.", name=best.name))
    for data in rest:
        if data.summary and (models := data.summary.understood.get("Models")):
            reasons.append(Text("{name} is a set of models: {models}.", name=data.name, models=models))
        else:
            reasons.append(Text("{name} is a predictor.", name=data.name))
        if _is_wide(data.summary) if data.summary else "sst" in data.table.get("source", ""):
            data = replace(data, table=data.table | {"domain": _TROPICS})
            reasons.append(Text("Its domain is the tropics."))
        entries["predictors", len(entries.keys() - {PREDICTAND})] = data
    changes: dict[Key, Any] = {key: entry.table for key, entry in entries.items() if key not in present}
    tables = {key: entry.table for key, entry in entries.items()}
    # The predictand comes first, since the predictors' seasons depend on its.
    for key, entry in sorted(entries.items(), key=lambda item: item[0] != PREDICTAND):
        if "season" in entry.table or not (entry.summary or "source" in entry.table):
            continue
        if key == PREDICTAND:
            guess = _target_season(entry, [other.summary for other in entries.values()])
        else:
            guess = _predictor_season(entry, season_in(tables.get(PREDICTAND, {})))
        if guess:
            more, why = guess
            tables[key] = entry.table | more
            changes |= {key: tables[key]} if key in changes else {(*key, name): value for name, value in more.items()}
            reasons.append(why)
    return changes | forecasts, reasons
