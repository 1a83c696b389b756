"""First settings for files that were just added. Every guess is told to the user, who can change or undo it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seasonal.fetch.catalogue import find
from seasonal.seasons import Season
from seasonal_gui.document import PREDICTAND, Key, season_of
from seasonal_gui.i18n import tr
from seasonal_gui.reading import Preview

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
    if "source" in arrival.table:
        return 1 if find(arrival.table["source"]).kind == "monthly" else -1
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


def _target_season(preview: Preview | None, others: Sequence[Preview | None]) -> tuple[Table, str]:
    if preview is None or not (seasons := preview.summary.seasons):
        return {}, ""
    if len(seasons) == 1:
        return {"season": str(seasons[0])}, tr("{season} is the only season in {name}.")
    for other in others:
        if other and other.summary.starts and len(other.summary.seasons) == 1:
            return {"season": str(other.summary.seasons[0])}, tr("{season} is the season that the model forecasts.")
    spans = [Season(first, 3) for first in range(1, 13)] if seasons[0].length == 1 else list(seasons)
    spans = [span for span in spans if set(span.months) <= set(preview.summary.months)] or list(seasons)
    if len(spans) == 1:
        return {"season": str(spans[0])}, tr("{season} is the only season in {name}.")
    if preview.summary.quantity != "rainfall":
        return {"season": str(spans[0])}, tr("The season of {name} is {season} for now: choose your own.")
    wetness = [np.nansum([preview.cycle[month - 1] for month in span.months]) for span in spans]
    return {"season": str(spans[int(np.argmax(wetness))])}, tr("{season} is the wettest season in {name}.")


def _predictor_season(arrival: Arrival, target: Season | None) -> tuple[Table, str]:
    """A source that is not yet downloaded is taken to be monthly."""
    preview, source = arrival.preview, arrival.table.get("source")
    seasons = preview.summary.seasons if preview else tuple(Season(month, 1) for month in range(1, 13))
    if target and (preview.summary.starts if preview else source and find(source).kind == "model"):
        season = seasons[0] if len(seasons) == 1 else target
        return {"season": str(season), "synchronous": True}, tr("{name} is a model's forecast of {season}.")
    if len(seasons) == 1:
        return {"season": str(seasons[0])}, tr("{season} is the only season in {name}.")
    if not seasons or target is None:
        return {}, ""
    # The month just before the target is not yet over, or not yet published, when a forecast is issued.
    latest = min(seasons, key=lambda season: (target.first - 2 - season.months[-1]) % 12)
    return {"season": str(latest)}, tr("{season} is the latest season of {name} that is known in time.")


def place(arrivals: Sequence[Arrival], present: Mapping[Key, Arrival]) -> tuple[dict[Key, Any], list[str]]:
    """The tables to write, and the guesses in words. Tables already `present` that lack a season are given one."""
    entries, told, rest = dict(present), [], list(arrivals)
    if rest and PREDICTAND not in entries:
        best = max(rest, key=_likeness)
        if _likeness(best) >= 0 or ("file" in best.table and len(rest) + len(present) > 1):
            entries[PREDICTAND], rest = best, [arrival for arrival in rest if arrival is not best]
            told.append(tr("{name} is the predictand.").format(name=best.name))
    for arrival in rest:
        told.append(tr("{name} is a predictor.").format(name=arrival.name))
        if _is_wide(arrival.preview) if arrival.preview else "sst" in arrival.table.get("source", ""):
            arrival = replace(arrival, table=arrival.table | {"domain": _TROPICS})
            told.append(tr("Its domain is the tropics."))
        entries["predictors", len(entries.keys() - {PREDICTAND})] = arrival
    changes: dict[Key, Any] = {key: entry.table for key, entry in entries.items() if key not in present}
    tables = {key: entry.table for key, entry in entries.items()}
    # The predictand comes first, since the predictors' seasons depend on its.
    for key, entry in sorted(entries.items(), key=lambda item: item[0] != PREDICTAND):
        if "season" in entry.table or not (entry.preview or "source" in entry.table):
            continue
        if key == PREDICTAND:
            more, why = _target_season(entry.preview, [other.preview for other in entries.values()])
        else:
            more, why = _predictor_season(entry, season_of(tables.get(PREDICTAND, {})))
        if more:
            tables[key] = entry.table | more
            changes |= {key: tables[key]} if key in changes else {(*key, name): value for name, value in more.items()}
            told.append(why.format(season=more["season"], name=entry.name))
    return changes, told
