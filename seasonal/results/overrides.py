"""An override belongs to one season, year and set of zones, and is never applied to another.

It may say which, in its `season` and `zones`. What it leaves unsaid is settled by the first results that apply it:
their record remembers, and each later run inherits that memory.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from seasonal.errors import DataError, ProjectError
from seasonal.findings import Finding, warning
from seasonal.frozen import ISSUE_RECORD, ISSUED
from seasonal.messages import Text
from seasonal.outlook.consensus import zone_position
from seasonal.project.products import Consensus, Override
from seasonal.results.folder import Results, amend_record, open_results
from seasonal.results.publish import told_as
from seasonal.results.run_record import FindingRecord

_KEY = "override_owners"
_APPLIED = "overrides_applied"


class Owner(BaseModel):
    """`season` is as `Results.target`, and `zones` is a `zones_mark`."""

    season: str
    zones: str


class _Memory(BaseModel):
    override_owners: dict[str, Owner] | None = None


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:8]


def _identity(override: Override) -> str:
    return _digest([override.zone.strip().casefold(), override.probabilities, override.reason, override.season])


def _grounds(results: Results) -> dict[str, str]:
    """A digest of the points that each zone holds, whatever it is called."""
    if (weights := results.zone_weights()) is None:
        return {}
    if any(results.run.zones.values()) and "index" not in weights.dims:
        return {zone: _digest(sorted(members)) for zone, members in results.run.zones.items()}
    if "index" in weights.dims:
        shapes = results.zone_shapes()
        return {
            zone: _digest(sorted(members) or (np.round([*shapes[zone].bounds, shapes[zone].area], 3).tolist()))
            for zone, members in results.run.zones.items()
            if members or zone in shapes
        }
    cells = {zone: np.nonzero(weights.sel(zone=zone).transpose("lat", "lon").values > 0) for zone in results.run.zones}
    lat, lon = (np.round(weights[axis].values.astype(float), 3) for axis in ("lat", "lon"))
    return {zone: _digest([lat[rows].tolist(), lon[columns].tolist()]) for zone, (rows, columns) in cells.items()}


def zones_mark(results: Results, zone: str) -> str:
    """Stands for the ground that `zone` covers among the run's zones. It changes if they are drawn differently."""
    grounds = _grounds(results)
    if not grounds:
        return "none"
    at = zone_position(zone, {name: name for name in grounds}, derived=is_derived(results))
    return _digest([None if at is None else list(grounds.values())[at], sorted(grounds.values())])


def is_derived(results: Results) -> bool:
    return results.project.zones is not None and results.project.zones.method is not None


def stamp(results: Results, zone: str) -> dict[str, str]:
    """The keys that tie a new override of `zone` to these results."""
    return {"season": results.target, "zones": zones_mark(results, zone)}


def _memory(results: Results) -> dict[str, Owner]:
    """Results with no memory, as those of older versions, own the overrides of their settings."""
    if (remembered := _Memory.model_validate(results.record).override_owners) is not None:
        return remembered
    overrides = results.project.consensus.overrides if results.project.consensus and results.target else ()
    return {_identity(one): Owner(**stamp(results, one.zone)) for one in overrides}


def _owner(results: Results, override: Override) -> Owner:
    known = _memory(results).get(_identity(override)) or Owner(**stamp(results, override.zone))
    return Owner(season=override.season or known.season, zones=override.zones or known.zones)


def why_not_applied(results: Results, override: Override) -> Finding | None:
    """None if the override belongs to these results."""
    owner, key = _owner(results, override), ("consensus", "overrides")
    if owner.season != results.target:
        cause = Text(
            "The override of '{zone}' is for {season}, and is not applied to {target}.",
            zone=override.zone,
            season=owner.season,
            target=results.target,
        )
        remedy = Text(
            'Remove it; or, if you mean it for this season, give it season = "{target}".', target=results.target
        )
        return warning("consensus", cause, code="override_not_applied", remedy=remedy, key=key)
    if owner.zones != (mark := zones_mark(results, override.zone)):
        cause = Text("The override of '{zone}' is for other zones than these, and is not applied.", zone=override.zone)
        remedy = Text('Remove it; or, if you mean it for the zone as it is now, give it zones = "{mark}".', mark=mark)
        return warning("consensus", cause, code="override_not_applied", remedy=remedy, key=key)
    return None


def not_applied(results: Results, settings: Consensus | None = None) -> list[Finding]:
    """A warning for each override of `settings`, by default the results' own, that belongs elsewhere."""
    settings = settings or results.project.consensus
    overrides = settings.overrides if settings and results.target else ()
    return [why for override in overrides if (why := why_not_applied(results, override))]


def remembering(results: Results, settings: Consensus | None) -> dict[str, object]:
    """The keys of the record with which these results take on the overrides of `settings`, and keep their memory."""
    overrides = settings.overrides if settings and results.target else ()
    owners = _memory(results) | {_identity(one): _owner(results, one) for one in overrides}
    return {_KEY: {name: owner.model_dump() for name, owner in owners.items()}} if owners else {}


def override_findings(results: Results) -> dict[str, list[object]]:
    """The record's findings and warnings, with the truth about which of its overrides are applied."""
    refused, settings = not_applied(results), results.project.consensus
    is_any = settings is not None and len(settings.overrides) > len(refused)
    kept = [
        entry
        for entry in results.run.findings
        if entry.code != "override_not_applied" and (entry.code != _APPLIED or (is_any and not refused))
    ]
    return told_as([*kept, *map(FindingRecord.of, refused)])


def tie_overrides(draft: Path, out: Path, folder: Path) -> None:
    """Settle whom the overrides of a new run belong to. `out` has the last results, and `folder` the project."""
    new = open_results(draft)
    if not (new.project.consensus and new.project.consensus.overrides):
        return
    own = _memory(new)
    inherited: dict[str, Owner] = {}
    for earlier in _earlier(out, folder):
        with suppress(DataError, ProjectError):
            inherited = {name: owner for name, owner in _memory(earlier).items() if name in own} | inherited
    amend_record(draft, {_KEY: {name: owner.model_dump() for name, owner in (own | inherited).items()}})
    if new.target:
        amend_record(draft, override_findings(open_results(draft)))


def _earlier(out: Path, folder: Path) -> Iterator[Results]:
    issued = sorted((record.parent for record in (folder / ISSUED).glob(f"*/{ISSUE_RECORD}")), reverse=True)
    for path in (out, folder / "results", *issued):
        with suppress(DataError):
            yield open_results(path)
