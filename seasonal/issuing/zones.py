"""Freeze the zones that a run drew from the data, and rename zones. Both give edits to the project file."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seasonal.atomic import free_name, replacing
from seasonal.errors import Key, ProjectError, suggestion
from seasonal.messages import Text
from seasonal.outlook.consensus import zone_position
from seasonal.project.editing import Changes
from seasonal.project.schema import Project
from seasonal.results.folder import Results
from seasonal.results.overrides import Stated, stamp, why_not_applied
from seasonal.spelling import name_key


def zone_changes(results: Results, project: Project, folder: Path, names: Mapping[str, str]) -> Changes:
    """The edits that fix the zones of `results` for every later season, with new `names` for some.

    Stations are listed in the project. The outlines of a grid's zones are saved as a file in `folder`.
    """
    zones, titles = project.zones, list(results.run.zones)
    if zones is None or not (zones.method or zones.file or zones.stations):
        raise ProjectError(Text("This project has no zones."), code="no_zones", remedy=Text("Add a [zones] table."))
    if zones != results.project.zones:
        raise ProjectError(
            Text("The zones have been changed since the last run."),
            code="stale_results",
            remedy=Text("Run the project, and look at its zones first."),
        )
    new = _new_names(titles, names, derived=zones.method is not None)
    changes: dict[Key, Any] = {}
    if zones.method:
        changes |= {("zones", key): None for key in ("method", "count", "naming")}
    if zones.stations or (zones.method and any(results.run.zones.values())):
        lists = [zones.stations.get(old, ()) for old in _originals(titles, zones.names)] if zones.stations else None
        members = lists or [tuple(held) for held in results.run.zones.values()]
        changes["zones", "stations"] = {new[title]: list(held) for title, held in zip(titles, members, strict=True)}
        changes["zones", "names"] = None
    else:
        if zones.method:
            changes |= {("zones", "file"): _save_outlines(results, folder).name, ("zones", "name_field"): "name"}
        pairs = zip(_originals(titles, zones.names), titles, strict=True)
        changes["zones", "names"] = {old: new[title] for old, title in pairs if old != new[title]} or None
    return changes | _followed(results, project, new) | _renamed_areas(project, new)


def _originals(titles: list[str], names: Mapping[str, str]) -> list[str]:
    """What the zones were called before the project's `names`."""
    back = {new.strip(): old for old, new in names.items()}
    return [back.get(title, title) for title in titles]


def _new_names(titles: list[str], names: Mapping[str, str], *, derived: bool) -> dict[str, str]:
    new = {title: title for title in titles}
    for old, name in names.items():
        if (at := zone_position(old, {title: title for title in titles}, derived=derived)) is None:
            cause = Text("There is no zone '{zone}'.", zone=old)
            raise ProjectError(cause, code="unknown_zone", remedy=suggestion(old, titles))
        new[titles[at]] = name.strip()
    if len({name.casefold() for name in new.values()} - {""}) < len(titles):
        cause = Text("Every zone needs a name of its own.")
        raise ProjectError(cause, code="zone_name_twice", remedy=Text("Change one of the new names."))
    return new


def _save_outlines(results: Results, folder: Path) -> Path:
    path = free_name(folder / f"zones_{results.target_name or 'frozen'}.geojson")
    with replacing(path) as draft:
        shutil.copyfile(results.path / "zones.geojson", draft)
    return path


def _followed(results: Results, project: Project, new: Mapping[str, str]) -> dict[Key, Any]:
    """The overrides and judgements in force stay with their ground under its new name, and with their season."""
    changes: dict[Key, Any] = {}
    derived, labels = bool(project.zones and project.zones.method), {title: title for title in new}
    overrides = project.consensus.overrides if project.consensus else ()
    stated: dict[Key, Stated] = {("consensus", "overrides", number): one for number, one in enumerate(overrides)}
    stated |= {("judgements", number): one for number, one in enumerate(project.judgements)}
    for table, override in stated.items() if results.target else ():
        at = zone_position(override.zone, labels, derived=derived)
        if at is not None and why_not_applied(results, override) is None:
            keys = {"zone": list(new.values())[at], **stamp(results, override.zone)}
            changes |= {(*table, key): value for key, value in keys.items()}
    return changes


def _renamed_areas(project: Project, new: Mapping[str, str]) -> dict[Key, Any]:
    """A trigger keeps its zones under their new names."""
    renamed = {name_key(old): name for old, name in new.items() if name != old}
    return {
        ("triggers", at, "zones"): [renamed.get(name_key(zone), zone) for zone in rule.zones]
        for at, rule in enumerate(project.triggers)
        if any(name_key(zone) in renamed for zone in rule.zones)
    }
