"""First settings for files that were just added. Every guess is told to the user, who can change or undo it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seasonal.seasons import Season
from seasonal_gui.document import Key, season_of
from seasonal_gui.reading import Preview
from seasonal_gui.words import tr

Table = dict[str, Any]

_TROPICS = {"south": -30, "north": 30, "west": 0, "east": 360}


@dataclass(frozen=True)
class Arrival:
    """A table that names a file or a source, and what it holds if it could be read."""

    name: str
    table: Table
    preview: Preview | None


def _is_wide(preview: Preview) -> bool:
    """Whether it is a grid that reaches well beyond the tropics on both sides, and round most of the globe."""
    mean = preview.summary.mean
    if preview.summary.kind != "grid":
        return False
    return bool(mean["lat"].min() < -40 and mean["lat"].max() > 40 and np.ptp(mean["lon"].values) > 300)


def _likeness(arrival: Arrival) -> int:
    """Above zero for what is usually forecast, and below for what it is usually forecast from."""
    if arrival.preview is None:
        return -1 if re.search("sst|nino", arrival.name, re.IGNORECASE) else 0
    summary = arrival.preview.summary
    words = f"{arrival.name} {summary.variable} {summary.long_name}"
    ocean = re.search(r"sst|sea.surface|ni[nñ]o|\b(oni|soi|dmi|iod)\b", words, re.IGNORECASE)
    return (
        2 * (summary.quantity == "rainfall")
        + 2 * (summary.kind == "station")
        - 2 * _is_wide(arrival.preview)
        - 3 * bool(ocean)
        - 5 * bool(summary.starts)
    )


def _target_season(preview: Preview) -> tuple[Season | None, str]:
    seasons = preview.summary.seasons
    if len(seasons) <= 1:
        return next(iter(seasons), None), tr("{season} is the only season in {name}.")
    spans = [Season(first, 3) for first in range(1, 13)] if seasons[0].length == 1 else list(seasons)
    spans = [span for span in spans if set(span.months) <= set(preview.summary.months)] or list(seasons)
    if preview.summary.quantity != "rainfall":
        return spans[0], tr("The season of {name} is {season} for now: choose your own.")
    wetness = [np.nansum([preview.cycle[month - 1] for month in span.months]) for span in spans]
    return spans[int(np.argmax(wetness))], tr("{season} is the wettest season in {name}.")


def _predictor_season(preview: Preview | None, target: Season | None) -> tuple[Table, str]:
    seasons = preview.summary.seasons if preview else (Season(1, 1), Season(2, 1))
    if preview and preview.summary.starts and target:
        season = seasons[0] if len(seasons) == 1 else target
        return {"season": str(season), "synchronous": True}, tr("{name} is a model's forecast of {season}.")
    if len(seasons) == 1:
        return {"season": str(seasons[0])}, tr("{season} is the only season in {name}.")
    if not seasons or target is None:
        return {}, ""
    # The month just before the target is not yet over, or not yet published, when a forecast is issued.
    offered = seasons if preview else [Season(month, 1) for month in range(1, 13)]
    latest = min(offered, key=lambda season: (target.first - 2 - season.months[-1]) % 12)
    return {"season": str(latest)}, tr("{season} is the latest season of {name} that is known in time.")


def place(
    arrivals: Sequence[Arrival], predictand: Table, predictors: Sequence[Arrival]
) -> tuple[dict[Key, Table], list[str]]:
    """The tables to write, and the guesses in words. Earlier `predictors` that lack a season are given one."""
    changes: dict[Key, Table] = {}
    told, rest = [], list(arrivals)
    best = max(rest, key=_likeness)
    if not predictand and (len(rest) > 1 or predictors or _likeness(best) >= 0):
        rest = [arrival for arrival in rest if arrival is not best]
        predictand = changes["predictand",] = dict(best.table)
        told.append(tr("{name} is the predictand.").format(name=best.name))
        season, why = _target_season(best.preview) if best.preview else (None, "")
        if season:
            predictand["season"] = str(season)
            told.append(why.format(season=season, name=best.name))
    target = season_of(predictand)
    for position, arrival in enumerate([*predictors, *rest]):
        key, more = ("predictors", position), {}
        if position >= len(predictors):
            changes[key] = dict(arrival.table)
            told.append(tr("{name} is a predictor.").format(name=arrival.name))
            if arrival.preview and _is_wide(arrival.preview):
                changes[key]["domain"] = _TROPICS
                told.append(tr("Its domain is the tropics."))
        if "season" not in arrival.table and (arrival.preview or "source" in arrival.table):
            more, why = _predictor_season(arrival.preview, target)
        if more:
            changes[key] = changes.get(key, arrival.table) | more
            told.append(why.format(season=more["season"], name=arrival.name))
    return changes, told
